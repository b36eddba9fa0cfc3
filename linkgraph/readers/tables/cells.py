"""A table: the cells of a grid below its headers."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.opening import read_bytes
from linkgraph.readers.tables.grid import Grid, IsKnown, Row, filled, fitness
from linkgraph.readers.tables.grids import named_grid, open_grids
from linkgraph.readers.tables.headers import squeezed


class NoRecords(InputError):
    """A table that is empty, names nobody or does not fit its mapping.

    Among other sheets or files, it is left out.
    """

    def __init__(self, file: Path, cause: str, advice: str = "") -> None:
        super().__init__(file, cause + advice)
        self.cause = cause


@dataclass(frozen=True)
class Table:
    """The cells below the headers.

    Cells are trimmed, in NFC, and null where empty. Empty rows are left out.

    A column is named by its header. One whose header is missing, or stands further left too, is
    named with its position: `Surname (column 6)`.
    """

    cells: pl.DataFrame
    rows: pl.Series
    """Where each row stands in the file, counted as in a spreadsheet."""
    warnings: list[str]
    origins: dict[str, tuple[str, int]] = field(default_factory=dict)
    """For each column, its header as written and its position in the sheet, from 1."""

    def refuse(self, path: Path, wrong: pl.Series, column: str, causes: pl.Series | str) -> None:
        """Raise an error for the first row that is `wrong`, if there is one."""
        for n in wrong.arg_true().head(1):
            cause = causes if isinstance(causes, str) else causes[n]
            raise InputError(path, cause, row=self.rows[n], column=column)

    def with_repeats_numbered(self) -> "Table":
        """The first of several columns under one header is named with its position too."""
        counts = Counter(header for header, _ in self.origins.values())
        names = {
            name: _numbered(header, position) if counts[header] > 1 else name
            for name, (header, position) in self.origins.items()
        }
        if len(set(names.values())) < len(names):
            return self
        origins = {names[name]: origin for name, origin in self.origins.items()}
        return replace(self, cells=self.cells.rename(names), origins=origins)

    def column(self, path: Path, header: str) -> str:
        """The name of the column that a mapping means. Case and punctuation may differ."""
        if header in self.cells.columns:
            return header
        found = [
            name
            for name, (written, position) in self.origins.items()
            if squeezed(header) in map(squeezed, (written, _numbered(written, position)))
        ]
        if len(found) == 1:
            return found[0]
        if found:
            choices = " or ".join(map(repr, found))
            raise InputError(path, f"the mapping's {header!r} is ambiguous; write {choices}")
        headers = ", ".join(self.cells.columns)
        raise NoRecords(path, f"the mapping names {header!r}, but the headers are: {headers}")


def read_table(
    path: Path, is_known: IsKnown, *, encoding: str | None = None, sheet: str | None = None
) -> Table:
    """The one table of a file. Its header is the row with the most names that `is_known` takes."""
    return parse_table(path, read_bytes(path), is_known, encoding=encoding, sheet=sheet)


def parse_table(
    path: Path,
    content: bytes,
    is_known: IsKnown,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """As `read_table`, for a file that has been read. Of several sheets, the likeliest is taken."""
    grids = open_grids(path, content, is_known, encoding)
    grids = [named_grid(path, grids, sheet)] if sheet else [g for g in grids if not g.is_hidden]
    headers = [
        (fitness(row, is_known), grid, n) for grid in grids for n, row in enumerate(grid.top())
    ]
    if not headers:
        raise InputError(path, "is empty")
    _, grid, header = max(headers, key=lambda found: found[0])
    table = table_below(path, grid, grid.cells.row(header), header + 1)
    unread = {str(other.name) for (known, _), other, _ in headers if known and other is not grid}
    notes = [f"only sheet {grid.name!r} was read, and not {name!r}" for name in sorted(unread)]
    return replace(table, warnings=[*table.warnings, *left_out_above(grid, header), *notes])


def table_below(path: Path, grid: Grid, headers: Row, start: int) -> Table:
    """The rows of the grid from the index `start` on, with a header for each of its columns."""
    cells, rows = grid.cells[start:], grid.rows[start:]
    if start and grid.widths is not None:
        _refuse_overflow(path, cells, rows, max(grid.widths[start - 1], len(filled(headers))))
    origins: dict[str, tuple[str, int]] = {}
    for written, column in zip(headers, cells, strict=True):
        header, position = " ".join((written or "").split()), int(column.name)
        name = header
        # Polars would take `*` and `^a$` for patterns.
        while name in ("", "*") or name in origins or (name[0], name[-1]) == ("^", "$"):
            name = _numbered(name, position)
        if header or column.count():
            origins[name] = header, position
    cells = pl.DataFrame({name: cells[str(position)] for name, (_, position) in origins.items()})
    if start and len(origins) > 1:
        # Files that were joined, or printed in pages, repeat their header.
        above = grid.cells.row(start - 1, named=True)
        is_header = pl.select(
            pl.all_horizontal(
                cells[name].eq_missing(pl.Series([above[str(position)]], dtype=pl.String))
                for name, (_, position) in origins.items()
            )
        ).to_series()
        cells, rows = cells.filter(~is_header), rows.filter(~is_header)
    return Table(cells, rows, list(grid.notes), origins)


def left_out_above(grid: Grid, header: int) -> list[str]:
    """A warning if a row above the header is as full as the header, and so more than a title."""
    *above, own = (len(filled(row)) for row in grid.cells.head(header + 1).rows())
    if any(count >= max(own, 2) for count in above):
        return [f"row {grid.rows[header]} was taken for the header, and the rows above left out"]
    return []


def unguarded(cells: pl.DataFrame) -> pl.DataFrame:
    """Without the apostrophe that linkgraph writes before what a spreadsheet would run."""
    return cells.select(pl.all().str.replace(r"^'(\s*[=+@-])", "$1"))


def _numbered(header: str, position: int) -> str:
    return f"{header} (column {position})".lstrip()


def _refuse_overflow(path: Path, cells: pl.DataFrame, rows: pl.Series, width: int) -> None:
    for column in cells.get_columns()[width:]:
        for n in column.is_not_null().arg_true().head(1):
            cause = (
                f"has more cells than the {width} headers; a separator within a cell needs quotes"
            )
            raise InputError(path, cause, row=rows[n])
