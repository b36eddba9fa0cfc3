"""Take each sheet of a file through the steps from cells to a collection."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.catalogue import title_table
from linkgraph.readers.collection import Collection
from linkgraph.readers.genealogy import normform
from linkgraph.readers.inputs import Input
from linkgraph.readers.sheets import Sheet
from linkgraph.readers.stacks import PART
from linkgraph.readers.tables import cards
from linkgraph.readers.tables.cells import NoRecords, Table
from linkgraph.readers.tables.code_pages import likely_encoding
from linkgraph.readers.tables.grid import Grid, IsKnown
from linkgraph.readers.tables.grids import is_workbook, open_grids
from linkgraph.readers.tables.headers import Headers, squeezed
from linkgraph.readers.tables.layout import apply_layout, find_layout, has_date, titles
from linkgraph.readers.tables.mapping import NAME_FIELDS, PERSON_FIELDS, Mapping, Use
from linkgraph.readers.tables.meanings import meaning_of
from linkgraph.readers.tables.name_cells import NameCells
from linkgraph.readers.tables.persons import Applied, read_person_table
from linkgraph.readers.tables.recognition import recognise
from linkgraph.readers.tables.report import ColumnReading, Reading
from linkgraph.readers.tables.rows import without_errors
from linkgraph.readers.tables.samples import Sample
from linkgraph.readers.tables.vocabulary import Vocabulary
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold

_EXAMPLES = 3
_ADVICE = ".\nSave a mapping like this one as mapping.toml, and add --mapping mapping.toml:\n\n"
_HEADER_TEMPLATE = """\
# Give every column a header, from left to right. docs/input.md tells the rest.
header = ["Date", "Groom's surname", "Groom's forename", "Notes"]
"""
_TEMPLATE = """\
# Put in your headers. docs/input.md tells the rest.
[columns]
given = "HEADER"
surname = "HEADER"
# For a table of titles, name instead: title = "HEADER"
"""


@dataclass(frozen=True)
class Read:
    """A collection, and how it came about."""

    collection: Collection
    reading: Reading
    sheet: Callable[[], Sheet] | None = None
    """Gives a table of persons as it was saved."""
    cells: pl.DataFrame | None = None
    """The cells of such a table, below its headers."""

    def named(self, name: str) -> "Read":
        reading = replace(self.reading, collection=name)
        return replace(self, collection=replace(self.collection, name=name), reading=reading)

    def noted(self, note: str) -> "Read":
        return replace(self, reading=replace(self.reading, notes=(*self.reading.notes, note)))


def grids_of(path: Path, content: bytes, lexicon: Lexicon, mapping: Mapping) -> list[Grid]:
    """The sheets of a file, or its one table."""
    guessed = None
    if not mapping.encoding and not is_workbook(content):
        guessed = likely_encoding(content, lexicon)
    is_listed, vocabulary = is_listed_in(lexicon, mapping), Vocabulary.of(lexicon)

    def is_known(cell: str) -> bool:
        found = None if is_listed(cell) else meaning_of(cell, vocabulary)
        return is_listed(cell) or bool(found and (found.field or found.role))

    grids = open_grids(path, content, is_known, mapping.encoding or guessed)
    note = f"not UTF-8, and read as {guessed}; if letters look wrong, state its encoding"
    return [replace(grid, notes=(*grid.notes, note)) if guessed else grid for grid in grids]


def read_grid(path: Path, grid: Grid, lexicon: Lexicon, given: Mapping) -> Read:
    """Read one sheet. The `given` mapping may be empty or partial, and the rest is recognised."""
    if grid.cells.is_empty():
        raise NoRecords(path, "is empty")
    vocabulary = Vocabulary.of(lexicon)
    mapping = find_layout(grid, given, is_listed_in(lexicon, given), vocabulary)
    table = apply_layout(path, grid, mapping, vocabulary)
    reading = Reading(path, grid.name, notes=tuple(table.warnings))
    if other := other_kind(path, table, lexicon, mapping):
        layout, collection = other[0], replace(other[1], date_order=mapping.date_order)
        return Read(collection, described(collection, replace(reading, layout=layout), lexicon))
    table = without_errors(table.with_repeats_numbered())
    mapping = person_mapping(path, table, mapping, given, titles_of(path, grid, mapping), lexicon)
    applied = read_person_table(path, table, lexicon, mapping)
    reading = replace(
        reading,
        layout="a row an entry" if mapping.roles else "a row a person",
        columns=column_readings(table, mapping, applied.unused),
        skipped_rows=dict(applied.skipped.select("row", "why").rows()),
        notes=(*table.warnings, *unread_names(table, applied, lexicon)),
        mapping=mapping,
    )
    return Read(
        replace(applied.collection, date_order=mapping.date_order),
        described(applied.collection, reading, lexicon),
        lambda: as_saved(grid, table, mapping, applied.named_in),
        table.cells,
    )


def titles_of(path: Path, grid: Grid, layout: Mapping) -> list[str]:
    """The texts that may say what a table holds, the nearest first."""
    # A file such as `Taufen/1801.csv` leaves it to its folder to say what it holds.
    folder = "" if any(map(str.isalpha, path.stem)) else path.parent.name
    return [*titles(grid, layout), grid.name or "", path.stem, folder]


def person_mapping(
    path: Path, table: Table, layout: Mapping, given: Mapping, names: list[str], lexicon: Lexicon
) -> Mapping:
    """The whole mapping of a table of persons. `names` are its titles."""
    mapping = layout.renamed(lambda header: table.column(path, header))
    if not (given.header or given.headers()) and _lacks_headers(table, Vocabulary.of(lexicon)):
        cause = f"has no headers: row {mapping.header_rows[0]} holds a date"
        raise NoRecords(path, cause, _ADVICE + _HEADER_TEMPLATE)
    if mapping.recognise:
        mapping = recognise(path, table, mapping, names, lexicon)
    if not any(field in NAME_FIELDS for _, own in mapping.groups() for field in own):
        cause = f"no column holds a name. The headers are: {', '.join(table.cells.columns)}"
        raise NoRecords(path, cause, _ADVICE + _TEMPLATE)
    return mapping


def unrecognised(
    file: Input, name: str, lexicon: Lexicon, given: Mapping
) -> tuple[Reading, pl.DataFrame]:
    """The columns and cells of a file's longest sheet, for a user who is to say what they mean."""
    grids = grids_of(file.path, file.content or b"", lexicon, given)
    grid = max(grids, key=lambda grid: (grid.name == given.sheet, len(grid.rows)), default=None)
    if grid is None or grid.cells.width < 2:
        raise NoRecords(file.path, "is no table")
    vocabulary = Vocabulary.of(lexicon)
    mapping = find_layout(grid, given, is_listed_in(lexicon, given), vocabulary)
    table = apply_layout(file.path, grid, mapping, vocabulary)
    if not mapping.header and _lacks_headers(table, vocabulary):
        width = int(grid.cells.columns[-1])
        mapping = mapping.changed(header_rows=[], header=[f"column {n + 1}" for n in range(width)])
        table = apply_layout(file.path, grid, mapping, vocabulary)
    table, mapping = table.with_repeats_numbered(), mapping.changed(sheet=grid.name)
    columns = column_readings(table, mapping, table.cells.columns)
    return Reading(file.path, grid.name, name, columns=columns, mapping=mapping), table.cells


def described(collection: Collection, reading: Reading, lexicon: Lexicon) -> Reading:
    """The reading with the counts of the collection's records."""
    reading = replace(reading, collection=collection.name, records=len(collection.records))
    if collection.kind != "person":
        return reading
    return replace(reading, **counted(collection, lexicon).get(0, {}))


def counted(persons: Collection, lexicon: Lexicon) -> dict[int, dict[str, Any]]:
    """The counts in the `Reading` of each part of a stack."""
    terms, placeholders = lexicon.terms("roles"), lexicon.terms("placeholders")
    dates = pl.col("date", "death_date", "birth_date")
    is_undated = pl.col("age").is_not_null() & pl.all_horizontal(dates.is_null())
    counts = persons.records.group_by(PART, "role").agg(pl.len(), is_undated.sum())
    roles: dict[int, Counter[str]] = defaultdict(Counter)
    unknown: dict[int, Counter[str]] = defaultdict(Counter)
    undated: Counter[int] = Counter()
    for part, word, count, ages in counts.sort("role").rows():
        undated[part] += 0 if persons.is_tree else ages
        if word and (role := terms.get(fold(word))):
            roles[part][role] += count
        elif word and fold(word) and fold(word) not in placeholders:
            unknown[part][word] = count
    return {
        part: {
            "roles": dict(roles[part].most_common()),
            "unknown_roles": dict(unknown[part].most_common()),
            "undated_ages": ages,
        }
        for part, ages in undated.items()
    }


def is_listed_in(lexicon: Lexicon, mapping: Mapping) -> IsKnown:
    headers = Headers(lexicon, (*title_table.SECTIONS, *cards.SECTIONS))
    named = {squeezed(header) for header in mapping.headers()}
    return lambda cell: (
        headers.knows(cell) or squeezed(cell) in named or normform.is_normform_header(cell)
    )


def other_kind(
    path: Path, table: Table, lexicon: Lexicon, mapping: Mapping
) -> tuple[str, Collection] | None:
    """Tables of titles, the Normform and card indexes have readers of their own."""
    if title_table.is_title_table(table, lexicon, mapping) and not _has_people(
        table, lexicon, mapping
    ):
        return "a table of titles", title_table.read_title_table(path, table, lexicon, mapping)
    fields = {field for _, own in mapping.groups() for field in own} | set(mapping.values)
    for field in sorted(fields - set(PERSON_FIELDS)):
        raise InputError(path, f"the mapping names {field!r}, which needs a column `title`")
    if fields or mapping.evidence:
        return None
    if normform.is_normform(table):
        return "Normform", normform.read_normform(path, table, lexicon)
    if cards.is_card_index(table, lexicon):
        return "a card index", cards.read_cards(path, table, lexicon, mapping.date_order)
    return None


def _has_people(table: Table, lexicon: Lexicon, mapping: Mapping) -> bool:
    """Whether a table with a column of titles is a register, whose entries have titles."""
    if "title" in mapping.columns:
        return False
    found = [meaning_of(header, Vocabulary.of(lexicon)) for header in table.cells.columns]
    roles = {m.role for m in found if m and m.field in (None, *NAME_FIELDS)}
    return bool(mapping.person) or len(roles - {None}) > 1


def _lacks_headers(table: Table, vocabulary: Vocabulary) -> bool:
    headers = [header for header, _ in table.origins.values()]
    found = (meaning_of(header, vocabulary) for header in headers)
    return has_date(headers) and not any(m and m.field in NAME_FIELDS for m in found)


def column_readings(table: Table, mapping: Mapping, unused: list[str]) -> tuple[ColumnReading, ...]:
    uses = mapping.uses()
    return tuple(
        ColumnReading(
            cells.name,
            tuple(uses.get(cells.name, () if cells.name in unused else [Use("place id")])),
            examples_in(cells),
        )
        for cells in table.cells
    )


def examples_in(cells: pl.Series) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, cells.head(100).to_list())))[:_EXAMPLES]


def unread_names(table: Table, applied: Applied, lexicon: Lexicon) -> list[str]:
    """A note on the columns that seem to name people who got no record."""
    names, vocabulary = NameCells.of(lexicon), Vocabulary.of(lexicon)
    found = []
    for header in applied.unused:
        words = vocabulary.words(header)
        is_meant = any(w.role == "officiant" or w.uses & {"variant", "other"} for w in words)
        sample = Sample(table.cells[header], names)
        if not is_meant and sample.given_names() > 0.5 and not sample.have_digits():
            found.append(f"“{header}”")
    note = (
        f"names seem to stand in {', '.join(found)}; to link them, give them a role in the mapping"
    )
    return [note] if found else []


def as_saved(grid: Grid, table: Table, mapping: Mapping, named_in: pl.DataFrame) -> Sheet:
    """The sheet as its maker saved it, with the cell in which each record is named.

    Empty columns of a workbook are not in the grid, and so not in the sheet.
    """
    every = pl.int_range(1, grid.rows[-1] + 1, eager=True).to_frame("row")
    cells = grid.cells
    if len(cells) < len(every):
        cells = every.join(
            cells.with_columns(row=grid.rows), "row", how="left", maintain_order="left"
        ).drop("row")
    positions = grid.cells.columns
    places = {name: positions.index(str(n)) for name, (_, n) in table.origins.items()}
    columns = pl.Series(
        "column", [places.get(header, 0) for header in named_in["header"]], pl.Int64
    )
    names = pl.DataFrame([named_in["id"], named_in["row"], columns])
    if grid.rows[0] == 0:  # Parquet keeps its headers apart from its rows.
        return Sheet(grid.name, grid.cells, 1, names.with_columns(pl.col("row") + 1))
    return Sheet(grid.name, cells, max(mapping.header_rows, default=0), names)
