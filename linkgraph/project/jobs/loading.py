"""The job of loading: from files to collections in the project."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from linkgraph import readers
from linkgraph.errors import InputError, LinkgraphError
from linkgraph.kinds.registry import problems_of
from linkgraph.progress import Progress
from linkgraph.project.jobs.reloading import Reloader
from linkgraph.project.storage.files import atomic_write
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.mappings import SavedMappings
from linkgraph.publish.tables import problems_table, write_csv
from linkgraph.readers.collection import Collection
from linkgraph.readers.inputs import Input, input_at, inputs_of, joined_name, outermost_file
from linkgraph.readers.sheets import Sheet
from linkgraph.readers.stacks import changed_in_batches
from linkgraph.readers.tables.batching import FEWEST_FILES
from linkgraph.readers.tables.cells import NoRecords
from linkgraph.readers.tables.mapping import Mapping, read_mapping
from linkgraph.readers.tables.reading import Read
from linkgraph.readers.tables.report import Reading


class Prepared(NamedTuple):
    """A large table that has been read elsewhere."""

    start: bytes
    """Its first rows, which stand in for the file."""
    reading: Reading
    tables: Path
    """A folder with the tables of its collection."""


def load_files(
    folder: Folder,
    files: Sequence[Path],
    mapping: Path | None,
    unique: bool,
    progress: Progress,
    prepared: dict[Path, Prepared] | None = None,
) -> tuple[Reading, ...]:
    """Load files, folders and archives: all or none. Returns how each file and sheet was read."""
    if not files:
        raise LinkgraphError("Name at least one file to load.")
    reloader = Reloader(folder, read_mapping(mapping) if mapping else None)
    reads: dict[str, Read] = {}
    left_out: list[Reading] = []
    prepared = prepared or {}
    inputs = inputs_of(files, {path: table.start for path, table in prepared.items()})
    if is_many := len(inputs) >= FEWEST_FILES:
        progress.begin(f"Reading {len(inputs):,} files", len(inputs))
    reloader.read_ahead(inputs)
    for file in inputs:
        if file.content is None:
            left_out.append(Reading(file.path, notes=("its suffix is of no format that is read",)))
            continue
        if is_many:
            progress.advance(1)
        else:
            progress.begin(f"Reading {file.path.name}")
        try:
            found, unread = reloader.read(file)
        except NoRecords as error:
            if not file.is_found:
                raise
            found, unread = [], [Reading(file.path, notes=(error.cause,))]
        except InputError as error:
            # A text among the files of a folder is more often a remark on them than a table.
            if not file.is_found or file.path.suffix.lower() != ".txt":
                raise
            found, unread = [], [Reading(file.path, notes=(f"it is no table ({error})",))]
        left_out += unread
        for read in found:
            if table := prepared.get(file.path):
                reading = replace(table.reading, file=file.path, collection=read.collection.name)
                read = replace(read, reading=reading)
            if reads.setdefault(name := read.collection.name, read) is not read:
                raise InputError(file.path, f"another file is named {name!r} too; rename one")
    if not reads:
        raise LinkgraphError("\n".join(line for unread in left_out for line in unread.lines()))
    with folder.locked(progress, create=True):
        loaded = [(r.reading.file, replace(r.collection, unique=unique)) for r in reads.values()]
        ready = {c.name: prepared[file].tables for file, c in loaded if file in prepared}
        folder.store(loaded, mapping, ready)
        return (*map(reloader.with_mapping_saved, reads.values()), *left_out)


def read_again(
    folder: Folder, name: str, ahead: dict[str, Read] | None = None
) -> tuple[Collection, Sheet | None]:
    """A collection as its file has it now, and its table as saved if that is one of persons.

    `ahead` is what `read_batches_again` gave.
    """
    if ahead and name in ahead:
        read = ahead[name].named(name)
    else:
        file = input_at(Path(folder.config().collections[name].file))
        mapping = _applied_mapping(folder, name)
        reads, _ = readers.read_input(file, folder.lexicon(), lambda _: mapping)
        own = [read for read in reads if name.endswith(joined_name(read.reading.sheet or name))]
        read = (own or reads)[0].named(name)
    return read.collection, read.sheet() if read.sheet else None


def read_batches_again(folder: Folder) -> dict[str, Read]:
    """The collections that were read together, as their files have them now."""
    sources = folder.config().collections
    sizes = Counter(source.records for source in sources.values())
    names = {Path(own.file): name for name, own in sources.items() if sizes[own.records] > 1}
    files: list[tuple[Input, Mapping]] = []
    for outer in dict.fromkeys(map(outermost_file, names)):
        with suppress(InputError):
            found = (file for file in inputs_of([outer]) if file.path in names)
            files += [(file, _applied_mapping(folder, names[file.path])) for file in found]
    reads = readers.read_alike(files, folder.lexicon())
    return {names[path]: read for path, (_, read) in reads.items()}


def _applied_mapping(folder: Folder, name: str) -> Mapping:
    given = folder.config().collections[name].mapping
    saved = SavedMappings(folder.path).applied(name)
    return saved or (read_mapping(Path(given)) if given else Mapping())


def list_problems(folder: Folder) -> int:
    """Write `problems.csv` without linking. Returns how many there are."""
    lexicon = folder.lexicon()
    checked = changed_in_batches(
        folder.collections(), lambda own: replace(own, problems=problems_of(own, lexicon))
    )
    problems = problems_table(collection.problems for collection in checked)
    with atomic_write(folder.out / "problems.csv") as partial:
        write_csv(problems, partial)
    return len(problems)
