"""From text with separators, such as CSV and TSV, to a grid."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.opening import BLANK
from linkgraph.readers.tables.grid import MOST_COLUMNS, Grid, IsKnown, fitness, refuse_wide

_SEPARATORS = ",;\t|"
_TOP_LINES = 60
_BATCH = 50_000
_LINE_ENDS = "\r\n"
_PIECE = 2**20
_SHORT = 2**14


def delimited_grid(path: Path, text: str, is_known: IsKnown) -> Grid:
    """The separator is the one that brings out the most known headers, or else the most cells."""
    if not re.search(r"[^\s,;|]", text):
        return Grid.of(pl.DataFrame())
    top = [line[:100_000] for line in text[:1_000_000].split("\n", _TOP_LINES)[:_TOP_LINES]]
    top = [part for line in top for part in line.splitlines()][:_TOP_LINES]
    separator = _separator(top, is_known)
    if len(text) <= _SHORT:
        with suppress(InputError):
            few = list(_rows(path, unicodedata.normalize("NFC", text), separator, '"'))
            if max(map(len, few)) <= MOST_COLUMNS:
                return Grid.of_rows(few)
    if (cells := _plain_cells(text, separator)) is not None:
        return Grid.of(cells, is_tidy=_is_tidy(text, separator))
    try:
        cells = _cells(path, _rows(path, text, separator, '"'))
    except InputError:
        if separator == "\t":
            # Such files mostly have no quoting, and then a quote is a letter like any other.
            cells = _cells(path, _rows(path, text, separator, None))
        elif rows := _rows_with_stray_quotes(text, separator):
            cells = _cells(path, iter(rows))
        else:
            raise
    widths = cells.select(pl.sum_horizontal(pl.all().is_not_null())).to_series()
    return Grid.of(cells, widths=widths)


def _separator(lines: list[str], is_known: IsKnown) -> str:
    """Only a line that is as wide as most can be the header, so the rest need not be looked up."""

    def score(separator: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=separator), []) for line in lines]
        widths = sorted(len(row) for row in rows if row)
        usual = widths[len(widths) // 2] if widths else 0
        wide = [row for row in rows if len(row) >= max(usual, 2)]
        known = max((fitness(row, is_known)[0] for row in wide[:3]), default=0)
        return known if known > 1 else 0, usual if usual > 1 else int(known > 0)

    present = [mark for mark in _SEPARATORS if any(mark in line for line in lines)]
    if len(present) < 2:
        return next(iter(present), ",")
    for mark in present:
        first = next(csv.reader(lines[:1], delimiter=mark), [])
        if len(first) > 3 and fitness(first, is_known)[0] > len(first) * 0.6:
            return mark
    return max(present, key=score)


def _plain_cells(text: str, separator: str) -> pl.DataFrame | None:
    """Ten times as fast as `_cells`, for a text with regular quotes, rows and line ends."""
    text, edge = text.replace("\r\n", "\n"), f"[^{re.escape(separator)}\n]"
    quoted = "".join(re.findall(f'"(?<!{edge}")(?:[^"]|"")*+"(?!{edge})', text))
    if quoted.count('"') != text.count('"') or "\r" in text:
        return None
    try:
        grid = pl.read_csv(text.encode(), has_header=False, separator=separator, infer_schema=False)
    except pl.exceptions.PolarsError:
        return None
    lines = text.count("\n") - quoted.count("\n") + (not text.endswith("\n"))
    longest = grid.select(pl.max_horizontal(pl.all().str.len_chars().max())).item() or 0
    is_sound = grid.width <= MOST_COLUMNS and longest <= csv.field_size_limit()
    return grid if is_sound and len(grid) == lines else None


def _is_tidy(text: str, separator: str) -> bool:
    """Whether no cell needs trimming or composing. One search is quicker than one for each cell."""
    blank = f"[{''.join(mark for mark in BLANK if mark not in (separator, *_LINE_ENDS))}]"
    edge = f"[{separator}{_LINE_ENDS}]"
    untidy = rf'"|\p{{M}}|{edge}{blank}|{blank}{edge}'
    ends = text[0] + text[-1].strip(_LINE_ENDS)
    pieces = (text[start : start + _PIECE + 1] for start in range(0, len(text), _PIECE))
    is_untidy = any(pl.Series([piece]).str.contains(untidy).item() for piece in pieces)
    return not is_untidy and set(ends).isdisjoint(BLANK)


def _rows(path: Path, text: str, separator: str, quote: str | None) -> Iterator[list[str]]:
    lines, done = io.StringIO(text.replace("\r\r\n", "\n"), newline=None), 0
    try:
        for row in csv.reader(
            lines, delimiter=separator, quotechar=quote, strict=True, skipinitialspace=True
        ):
            done += 1
            yield row
    except csv.Error as error:
        cause = "a quoted cell is not closed, or text follows its closing quote"
        if "limit" in str(error):
            cause = (
                f"a cell has over {csv.field_size_limit():,} characters, or a quote is not closed"
            )
        raise InputError(path, cause, row=done + 1) from error


def _rows_with_stray_quotes(text: str, separator: str) -> list[list[str]] | None:
    """Reads `"Big" John` and `"John "Jack" Holt"`, if each line is then a row of the same width."""
    lines = text.splitlines()
    try:
        rows = list(csv.reader(lines, delimiter=separator))
    except csv.Error:
        return None
    is_closed = all(line.count('"') % 2 == 0 for line in lines)
    is_regular = len(rows) == len(lines) and len({len(row) for row in rows if row}) == 1
    return rows if is_closed and is_regular else None


def _cells(path: Path, rows: Iterator[list[str]]) -> pl.DataFrame:
    """An empty cell is an empty text, and a row that ends early is filled up with nulls."""
    batches = [pl.DataFrame()]
    while batch := list(islice(rows, _BATCH)):
        width = max(*map(len, batch), 1)
        refuse_wide(path, width)
        columns = zip(*([*row, *[None] * (width - len(row))] for row in batch), strict=True)
        batches.append(
            pl.DataFrame([pl.Series(str(n), c, pl.String) for n, c in enumerate(columns)])
        )
    return pl.concat(batches, how="diagonal")
