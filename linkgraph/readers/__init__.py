"""Read files into collections. Each format has a module, and all yield the same tables."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from linkgraph.errors import InputError
from linkgraph.readers.catalogue.formats import read_catalogue
from linkgraph.readers.collection import Collection
from linkgraph.readers.genealogy.a2a import read_a2a
from linkgraph.readers.genealogy.gedcom import read_gedcom
from linkgraph.readers.genealogy.gedcom_lines import is_gedcom, unzipped
from linkgraph.readers.inputs import Input
from linkgraph.readers.opening import collection_name, first_text, read_bytes
from linkgraph.readers.tables.batching import FEWEST_FILES, MOST_BYTES, read_batches
from linkgraph.readers.tables.books import read_sheets
from linkgraph.readers.tables.html import is_html
from linkgraph.readers.tables.mapping import Mapping, read_mapping
from linkgraph.readers.tables.reading import Read, described
from linkgraph.readers.tables.report import Reading
from linkgraph.readers.xml import is_xml
from linkgraph.values.lexicon import Lexicon

_TABLES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet")


def read(path: Path, lexicon: Lexicon, mapping_file: Path | None = None) -> Collection:
    """The collection of a file that holds one. `read_input` reads any file."""
    mapping = read_mapping(mapping_file) if mapping_file else Mapping()
    file = Input(path, collection_name(path), read_bytes(path))
    first, *others = read_input(file, lexicon, lambda _: mapping)[0]
    if others:
        raise InputError(path, "has several sheets of records; name one in a mapping")
    return first.collection


def read_input(
    file: Input, lexicon: Lexicon, mapping_for: Callable[[str | None], Mapping]
) -> tuple[list[Read], list[Reading]]:
    """A collection for each sheet that has records, and why the other sheets were left out.

    `mapping_for` gives the mapping of a sheet by its name, and that of the file for None.
    """
    mapping = mapping_for(None)
    found = _read_document(file.path, file.content or b"", lexicon, mapping.encoding)
    if found is None:
        return read_sheets(file, lexicon, mapping_for)
    layout, collection = found
    collection = replace(collection, name=file.name, date_order=mapping.date_order)
    reading = described(collection, Reading(file.path, layout=layout), lexicon)
    return [Read(collection, reading)], []


def read_alike(
    files: Sequence[tuple[Input, Mapping]], lexicon: Lexicon
) -> dict[Path, tuple[Mapping, Read]]:
    """Those of the files that are quicker to read together: many small tables with one header."""
    small = [
        (file, mapping)
        for file, mapping in files
        if file.content and len(file.content) <= MOST_BYTES and file.path.suffix.lower() in _TABLES
    ]
    if len(small) < FEWEST_FILES:
        return {}
    by_mapping: dict[str, tuple[Mapping, list[Input]]] = {}
    for file, mapping in small:
        with suppress(InputError):
            if not _read_document(file.path, file.content or b"", lexicon, mapping.encoding):
                by_mapping.setdefault(mapping.model_dump_json(), (mapping, []))[1].append(file)
    return {
        path: (mapping, read)
        for mapping, tables in by_mapping.values()
        if len(tables) >= FEWEST_FILES
        for path, read in read_batches(tables, lexicon, mapping).items()
    }


def _read_document(
    path: Path, content: bytes, lexicon: Lexicon, encoding: str | None
) -> tuple[str, Collection] | None:
    """The format and the collection, or None for a table.

    The format is told by the content, and by the suffix where that is damaged.
    """
    start, suffix = first_text(content), path.suffix.lower()
    if (packed := unzipped(path, content)) is not None or is_gedcom(start) or suffix == ".ged":
        return "GEDCOM", read_gedcom(path, content if packed is None else packed, lexicon, encoding)
    if catalogue := read_catalogue(path, content, encoding):
        return "a catalogue" if catalogue.kind == "title" else "an authority file", catalogue
    if (is_xml(start) and not is_html(start)) or suffix == ".xml":
        return "A2A", read_a2a(path, content, lexicon, encoding)
    return None
