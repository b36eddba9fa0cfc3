"""Read every sheet of a workbook that has records. Any other table is a book of one sheet."""

from collections.abc import Callable
from dataclasses import replace

from linkgraph.readers.inputs import Input, joined_name
from linkgraph.readers.tables.cells import NoRecords
from linkgraph.readers.tables.grid import Grid
from linkgraph.readers.tables.grids import named_grid
from linkgraph.readers.tables.mapping import Mapping
from linkgraph.readers.tables.reading import Read, grids_of, read_grid
from linkgraph.readers.tables.report import Reading
from linkgraph.values.lexicon import Lexicon


def read_sheets(
    file: Input, lexicon: Lexicon, mapping_for: Callable[[str | None], Mapping]
) -> tuple[list[Read], list[Reading]]:
    """Of several collections, each is named by the file and its sheet: `parish-Burials`."""
    path, whole = file.path, mapping_for(None)
    grids = grids_of(path, file.content or b"", lexicon, whole)
    if whole.sheet:
        grids = [replace(named_grid(path, grids, whole.sheet), is_hidden=False)]
    reads: list[Read] = []
    causes, errors, before = {}, [], None
    for grid in (grid for grid in grids if not grid.cells.is_empty()):
        if grid.is_hidden:
            causes[grid.name] = "it is hidden; to load it, name it as `sheet` in a mapping"
            continue
        mapping = mapping_for(grid.name)
        try:
            reads.append(read_grid(path, grid, lexicon, mapping))
            before = grid
        except NoRecords as error:
            if before and (continued := _continued(grid, before, reads[-1], lexicon)):
                reads.append(continued)
            else:
                causes[grid.name] = error.cause
                errors.append((len(grid.rows), error))
    if not reads:
        empty = NoRecords(path, "has only hidden sheets" if causes else "is empty")
        raise max(errors, key=lambda found: found[0], default=(0, empty))[1]
    if any(not _is_slight(read) for read in reads):
        causes |= {
            r.reading.sheet: "it has names, but nothing else of a register"
            for r in reads
            if _is_slight(r)
        }
        reads = [read for read in reads if not _is_slight(read)]
    sheets = [read.reading.sheet or "" for read in reads]
    names = [joined_name(file.name, sheet) for sheet in sheets] if reads[1:] else [file.name]
    return (
        [read.named(name) for read, name in zip(reads, names, strict=True)],
        [Reading(path, sheet, notes=(cause,)) for sheet, cause in causes.items()],
    )


def _is_slight(read: Read) -> bool:
    """Whether only a column `Name` is understood among several, as in a list of abbreviations."""
    columns = read.reading.columns
    used = [use.field for column in columns for use in column.uses]
    return len(columns) > 1 and used == ["name"]


def _continued(grid: Grid, before: Grid, read: Read, lexicon: Lexicon) -> Read | None:
    """A sheet without headers goes on with the one before, if it has digits in the same columns."""
    mapping = read.reading.mapping
    if not mapping or not mapping.header_rows or grid.cells.columns != before.cells.columns:
        return None
    numeric = [
        [bool(cell and any(map(str.isdigit, cell))) for cell in row]
        for row in (grid.cells.row(0), before.cells.row(-1))
    ]
    headers = [column.header for column in read.reading.columns]
    if numeric[0] != numeric[1] or not any(numeric[0]) or len(headers) != grid.cells.width:
        return None
    by_position = dict(zip(map(int, grid.cells.columns), headers, strict=True))
    header = [by_position.get(n, "") for n in range(1, max(by_position) + 1)]
    note = f"it has no headers, and was read with those of sheet “{before.name}”"
    continued = mapping.changed(header=header, header_rows=[], skip_rows=[], keep_rows=[])
    return read_grid(
        read.reading.file, replace(grid, notes=(*grid.notes, note)), lexicon, continued
    )
