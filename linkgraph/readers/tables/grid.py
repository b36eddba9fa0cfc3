"""The cells of one sheet, before anything is known about its headers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.opening import BLANK

MOST_COLUMNS = 2000
TOP_ROWS = 200
"""The headers are looked for in this many rows."""

IsKnown = Callable[[str], bool]
Row = Sequence[str | None]


@dataclass(frozen=True)
class Grid:
    """The cells of one sheet.

    Cells are trimmed, in NFC, and null where empty. Empty rows are left out.

    Each column is named by its position in the sheet, from "1". Empty ones may be missing.
    """

    cells: pl.DataFrame
    rows: pl.Series
    """Where each row stands in the file, counted as in a spreadsheet."""
    name: str | None = None
    is_hidden: bool = False
    widths: pl.Series | None = None
    """How many cells each row has, where the lines of a text differ in that."""
    notes: tuple[str, ...] = ()
    """What had to be guessed or left out to get the cells."""

    @staticmethod
    def of(cells: pl.DataFrame, widths: pl.Series | None = None, is_tidy: bool = False) -> "Grid":
        """From all rows and columns of a sheet."""
        cells = cells.rename({name: str(n) for n, name in enumerate(cells.columns, 1)})
        if not is_tidy:
            cells = _tidied(cells)
        if not cells.width:
            return Grid(cells, pl.Series("row", [], pl.Int64))
        is_filled = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
        return Grid(
            cells.filter(is_filled),
            is_filled.arg_true().cast(pl.Int64) + 1,
            widths=None if widths is None else widths.filter(is_filled),
        )

    @staticmethod
    def of_rows(rows: Sequence[Sequence[str]]) -> "Grid":
        """As `of`, and far quicker for a few rows. The texts must be in NFC."""
        tidied = ([cell.strip(BLANK) or None for cell in row] for row in rows)
        kept = {n: row for n, row in enumerate(tidied, 1) if any(row)}
        width = max(map(len, rows))
        columns = zip_longest([None] * width, *kept.values())
        every = pl.Series([cell for column in columns for cell in column[1:]], dtype=pl.String)
        cells = pl.DataFrame(
            [every.slice(n * len(kept), len(kept)).alias(str(n + 1)) for n in range(width)]
        )
        widths = pl.Series(list(map(len, kept.values()))) if width > len(rows[0]) else None
        return Grid(cells, pl.Series("row", list(kept), pl.Int64), widths=widths)

    @staticmethod
    def of_columns(path: Path, columns: Mapping[int, Mapping[int, str]]) -> "Grid":
        """From the filled cells alone, by column and row, so that a stray cell costs nothing."""
        refuse_wide(path, len(columns))
        rows = sorted({row for cells in columns.values() for row in cells})
        positions = sorted(columns)
        packed = Grid.of(
            pl.DataFrame(
                [pl.Series(str(n), list(map(columns[n].get, rows)), pl.String) for n in positions]
            )
        )
        names = dict(zip(packed.cells.columns, map(str, positions), strict=True))
        return Grid(packed.cells.rename(names), pl.Series(rows, dtype=pl.Int64)[packed.rows - 1])

    def top(self) -> list[Row]:
        return list(self.cells.head(TOP_ROWS).rows())


def filled(row: Row) -> list[str]:
    return [cell for cell in row if cell and cell.strip(BLANK)]


def fitness(row: Row, is_known: IsKnown) -> tuple[int, int]:
    """How much a row looks like the header: by its known headers, or else by its filled cells."""
    cells = filled(row)
    known = len(set(filter(is_known, cells)))
    return known, known or len(cells)


def refuse_wide(path: Path, width: int) -> None:
    if width > MOST_COLUMNS:
        raise InputError(path, f"has more than {MOST_COLUMNS:,} columns")


def _tidied(cells: pl.DataFrame) -> pl.DataFrame:
    text = pl.all().str.strip_chars(BLANK)
    cells = cells.select(pl.when(text != "").then(text))
    # Composing is slow, and only a text with a combining mark needs it.
    marks = cells.select(pl.all().str.contains(r"\p{M}").any())
    return cells.with_columns(pl.col(c.name).str.normalize("NFC") for c in marks if c[0])
