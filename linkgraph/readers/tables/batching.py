"""Read many small tables that have the same headers as one, and part their records afterwards.

Each file is opened, and its headers are found, by itself. The rows below them make a stack (see
`readers.stacks`), which is recognised and read once. Whatever cannot be read so is left out of the
result, and the caller reads it alone.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.collection import PROBLEMS, Collection
from linkgraph.readers.inputs import Input
from linkgraph.readers.sheets import Sheet
from linkgraph.readers.stacks import (
    MARK,
    MOST_PARTS,
    PART,
    STRIDE,
    joined_tables,
    split_table,
    unstacked,
)
from linkgraph.readers.tables.cells import NoRecords, Table, left_out_above
from linkgraph.readers.tables.events import census_year
from linkgraph.readers.tables.grid import Grid
from linkgraph.readers.tables.layout import apply_layout, find_layout
from linkgraph.readers.tables.mapping import Mapping
from linkgraph.readers.tables.meanings import event_in, meaning_of
from linkgraph.readers.tables.persons import Applied, read_person_table
from linkgraph.readers.tables.reading import (
    Read,
    as_saved,
    column_readings,
    counted,
    grids_of,
    is_listed_in,
    other_kind,
    person_mapping,
    titles_of,
    unread_names,
)
from linkgraph.readers.tables.report import Reading
from linkgraph.readers.tables.rows import error_note, errors_by_row, without_errors
from linkgraph.readers.tables.vocabulary import Vocabulary
from linkgraph.values.lexicon import Lexicon

FEWEST_FILES = 8
MOST_BYTES = 2**18
_NUMBERING = ("id", "document", "number", "house")
_DAY_FIRST = r"^(1[3-9]|2\d|3[01])[-./ ]+\d\d?[-./ ]+\d"
_MONTH_FIRST = r"^\d\d?[-./ ]+(1[3-9]|2\d|3[01])[-./ ]+\d"

Item = TypeVar("Item")


@dataclass(frozen=True)
class _Member:
    file: Input
    grid: Grid
    layout: Mapping
    start: int
    """The index of the grid's first row below the headers."""
    titles: list[str]


def read_batches(files: Sequence[Input], lexicon: Lexicon, given: Mapping) -> dict[Path, Read]:
    """The tables of persons among these files whose headers many others have too."""
    vocabulary, is_listed = Vocabulary.of(lexicon), is_listed_in(lexicon, given)
    alike: dict[Hashable, list[_Member]] = defaultdict(list)
    for n, file in enumerate(files):
        try:
            grids = grids_of(file.path, file.content or b"", lexicon, given)
        except InputError:
            continue
        grids = [grid for grid in grids if not grid.cells.is_empty()]
        if len(grids) != 1 or grids[0].is_hidden or given.sheet not in (None, grids[0].name):
            continue
        layout = find_layout(grid := grids[0], given, is_listed, vocabulary)
        rows = grid.rows.to_list()
        start = sum(row <= max(layout.header_rows, default=0) for row in rows)
        if start == len(rows) or not set(layout.header_rows) <= set(rows):
            continue
        titles = titles_of(file.path, grid, layout)
        key = (
            tuple(grid.cells.row(rows.index(row)) for row in layout.header_rows),
            *map(tuple, (layout.header, layout.comments, grid.cells.columns)),
            tuple(dict.fromkeys(filter(None, (event_in(text, vocabulary) for text in titles)))),
            grid.widths[start - 1] if start and grid.widths is not None else grid.cells.width,
            n // MOST_PARTS,
        )
        alike[key].append(_Member(file, grid, layout, start, titles))
    found = (members for members in alike.values() if len(members) >= FEWEST_FILES)
    return {r.reading.file: r for members in found for r in _reads(members, lexicon, given)}


def _reads(members: list[_Member], lexicon: Lexicon, given: Mapping) -> Iterator[Read]:
    """A fault in one file is narrowed down by halves, so that the user soon hears of it."""
    try:
        yield from _read_stack(members, lexicon, given)
    except NoRecords:
        return
    except InputError:
        if (half := len(members) // 2) >= FEWEST_FILES:
            yield from _reads(members[:half], lexicon, given)
            yield from _reads(members[half:], lexicon, given)


def _read_stack(members: list[_Member], lexicon: Lexicon, given: Mapping) -> list[Read]:
    """Files whose cells call for different mappings are parted first."""
    first, vocabulary = members[0], Vocabulary.of(lexicon)
    path = first.file.path
    written = apply_layout(path, _stacked_grid(members), first.layout, vocabulary)
    if other_kind(path, written, lexicon, first.layout):
        return []
    written = written.with_repeats_numbered()
    table = replace(without_errors(written), warnings=[])
    habits = _habits(table, given, vocabulary)
    groups = _grouped(members, lambda n: habits.get(n))
    if len(groups) == 1:
        mapping = person_mapping(path, table, first.layout, given, first.titles, lexicon)
        groups = _grouped(members, lambda n: _peculiarity(members[n], mapping, lexicon))
    if len(groups) > 1:
        return [read for group in groups for read in _reads(group, lexicon, given)]
    applied = read_person_table(path, table, lexicon, mapping, is_stack=True)
    return _parted(members, table, errors_by_row(written), mapping, applied, lexicon)


def _stacked_grid(members: list[_Member]) -> Grid:
    """The first grid whole, and the others from below their headers."""
    bodies = [(member.grid, member.start if n else 0) for n, member in enumerate(members)]
    cells, parts = joined_tables([grid.cells.slice(start) for grid, start in bodies])
    rows = pl.concat([grid.rows.slice(start) for grid, start in bodies]) + parts * STRIDE
    # Only the width of the header is ever asked for.
    if (widths := members[0].grid.widths) is not None:
        widths = widths.extend_constant(cells.width, len(rows) - len(widths))
    return Grid(cells, rows, widths=widths)


def _grouped(items: list[Item], key: Callable[[int], Hashable]) -> list[list[Item]]:
    groups: dict[Hashable, list[Item]] = defaultdict(list)
    for n, item in enumerate(items):
        groups[key(n)].append(item)
    return list(groups.values())


def _habits(table: Table, given: Mapping, vocabulary: Vocabulary) -> dict[int, Hashable]:
    """What files must agree in to be one register, for each part.

    That is whether their numbers have gaps or repeats, which decides the ids; their events; and
    the order of day and month, where the files show both orders.
    """
    habits, uses = [pl.lit(None)], given.uses()
    cells = table.cells.rename({name: str(n) for n, name in enumerate(table.origins)})
    for n, (name, (header, _)) in enumerate(table.origins.items()):
        meaning, column = meaning_of(header, vocabulary), pl.col(str(n))
        field = uses[name][0].field if name in uses else meaning and meaning.field
        if field in _NUMBERING:
            habits += [column.has_nulls(), column.drop_nulls().is_duplicated().any()]
        elif field == "event":
            habits.append(column.drop_nulls().unique().sort().str.join("\n"))
    orders = [
        pl.any_horizontal(pl.col(cells.columns).str.contains(order)).any()
        for order in (_DAY_FIRST, _MONTH_FIRST)
    ]
    if all(cells.select(order).item() for order in orders):
        habits += orders
    found = cells.group_by(table.rows // STRIDE).agg(h.alias(f"h{n}") for n, h in enumerate(habits))
    return {part: tuple(own) for part, *own in found.rows()}


def _peculiarity(member: _Member, mapping: Mapping, lexicon: Lexicon) -> Hashable:
    """A census may have its year from its name, and couples in two rows need an even count."""
    event = mapping.values.get("event")
    if event in (None, "census") and "date" not in mapping.columns:
        return census_year(member.titles, lexicon)
    if event == "marriage" and not mapping.roles and "role" not in mapping.columns:
        return (len(member.grid.rows) - member.start) % 2
    return None


def _parted(
    members: list[_Member],
    table: Table,
    errors: pl.Series,
    mapping: Mapping,
    applied: Applied,
    lexicon: Lexicon,
) -> list[Read]:
    count, parts = len(members), table.rows // STRIDE
    error_counts = dict(pl.DataFrame({"p": parts, "n": errors}).group_by("p").sum().rows())
    warnings = [_warnings(member, error_counts.get(n, 0)) for n, member in enumerate(members)]
    noted = [{"row": n * STRIDE, "problem": text} for n, own in enumerate(warnings) for text in own]
    problems = pl.concat([pl.DataFrame(noted, PROBLEMS), applied.collection.problems])
    stack = replace(
        applied.collection,
        problems=problems,
        date_order=mapping.date_order,
        batch=str(members[0].file.path),
    )
    collections: list[Collection] = unstacked(stack, [member.file.name for member in members])
    skipped: dict[int, dict[int, str]] = defaultdict(dict)
    for row, why in applied.skipped.select("row", "why").rows():
        skipped[row // STRIDE][row % STRIDE] = why
    named_in = split_table(
        applied.named_in.with_columns(pl.col("id").str.replace(MARK, ""), pl.col("row") % STRIDE),
        applied.named_in.select(PART).to_series(),
        count,
    )
    shared = Reading(
        members[0].file.path,
        layout="a row an entry" if mapping.roles else "a row a person",
        columns=column_readings(table, mapping, applied.unused),
    )
    notes = unread_names(table, applied, lexicon)
    cells, counts = split_table(table.cells, parts, count), counted(stack, lexicon)
    reads = []
    for n, (member, collection) in enumerate(zip(members, collections, strict=True)):
        own = mapping
        if member.layout.header_rows != mapping.header_rows:
            own = mapping.changed(header_rows=member.layout.header_rows)
        reading = replace(
            shared,
            file=member.file.path,
            sheet=member.grid.name,
            collection=collection.name,
            records=len(collection.records),
            skipped_rows=skipped[n],
            notes=(*warnings[n], *notes),
            mapping=own,
            **counts.get(n, {}),
        )
        sheet: Callable[[], Sheet] = partial(as_saved, member.grid, table, own, named_in[n])
        reads.append(Read(collection, reading, sheet, cells[n]))
    return reads


def _warnings(member: _Member, errors: int) -> list[str]:
    grid, headers = member.grid, member.layout.header_rows
    warnings = list(grid.notes)
    if headers and member.start > len(headers) and not member.layout.comments:
        warnings += left_out_above(grid, member.start - len(headers))
    return [*warnings, error_note(errors)] if errors else warnings
