"""Show how a file would be read without loading it, and save a mapping that the user changed."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.progress import Progress
from linkgraph.project.jobs.reloading import Reloader
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.mappings import SavedMappings
from linkgraph.readers.collection import Collection
from linkgraph.readers.inputs import Input, inputs_of
from linkgraph.readers.tables.mapping import PERSON_FIELDS, Mapping
from linkgraph.readers.tables.reading import Read, examples_in, unrecognised
from linkgraph.readers.tables.report import Reading
from linkgraph.values.lexicon import Lexicon

_ROWS = 10


@dataclass(frozen=True)
class Preview:
    """How one file or sheet is understood."""

    reading: Reading
    """Has the meaning of each column, and the `mapping` if the user can change it."""
    rows: pl.DataFrame = field(default_factory=pl.DataFrame)
    """The first rows of a table of persons, under the headers of `reading.columns`."""
    collection: Collection | None = None
    """All that was read. None for a sheet that is left out, or that has a question."""
    question: str | None = None
    """Why the table cannot be loaded until its mapping is changed."""


def preview(folder: Folder, path: Path) -> list[Preview]:
    """Reads a file as loading would, and changes nothing. The project need not exist yet."""
    reloader, previews = Reloader(folder, None), []
    reloader.read_ahead(files := inputs_of([path]))
    for file in files:
        if file.content is None:
            continue
        try:
            reads, left_out = reloader.read(file)
        except InputError as error:
            previews.append(_in_question(folder, file, reloader.name_for(file), error))
        else:
            previews += [*map(_of_read, reads), *map(Preview, left_out)]
    return previews


def choices(lexicon: Lexicon) -> tuple[list[str], list[str]]:
    """The fields and the roles that a column can be given."""
    roles = dict.fromkeys(role for role, _ in lexicon.entries("roles") if role != "officiant")
    return list(PERSON_FIELDS), list(roles)


def save_mapping(folder: Folder, collection: str, mapping: Mapping, progress: Progress) -> None:
    """From now on, previews and loads of the collection's file use this mapping."""
    with folder.locked(progress, create=True):
        SavedMappings(folder.path).save(collection, mapping.as_toml(), is_given=True)


def _of_read(read: Read) -> Preview:
    rows = pl.DataFrame() if read.cells is None else read.cells.head(_ROWS)
    columns = read.reading.columns
    if read.collection.batch and read.cells is not None:
        columns = tuple(replace(c, examples=examples_in(read.cells[c.header])) for c in columns)
    return Preview(replace(read.reading, columns=columns), rows, read.collection)


def _in_question(folder: Folder, file: Input, name: str, error: InputError) -> Preview:
    """Raises the error again if the file is no table, so that no mapping could help."""
    saved = SavedMappings(folder.path).chosen(name)
    try:
        reading, cells = unrecognised(file, name, folder.lexicon(), saved or Mapping())
    except InputError:
        raise error from None
    return Preview(reading, cells.head(_ROWS), question=str(error))
