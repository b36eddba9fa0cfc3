"""Find the headers of a grid: one row, two rows, or none in a layout that is published."""

import re
from bisect import bisect_left
from dataclasses import replace
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.tables import freereg
from linkgraph.readers.tables.cells import Table, left_out_above, table_below
from linkgraph.readers.tables.grid import Grid, IsKnown, Row, filled
from linkgraph.readers.tables.mapping import Mapping
from linkgraph.readers.tables.meanings import Meaning, Rank, meaning_of
from linkgraph.readers.tables.vocabulary import Vocabulary

_NUMBER_OR_DATE = re.compile(r"[\d\W]+|.*\b1\d{3}\b.*")
_YEAR = re.compile(r"1[4-9]\d\d")
_DATE = re.compile(r"\d\d?[-./ ]+\w{1,9}[-./ ]+\d{4}|\d{4}-\d\d-\d\d")


def find_layout(grid: Grid, mapping: Mapping, is_known: IsKnown, vocabulary: Vocabulary) -> Mapping:
    """The mapping with its `header_rows` or `header`, if it has neither.

    `is_known` tells the headers that need no taking apart, such as those of titles.
    """
    if mapping.header or mapping.header_rows:
        return mapping
    top = grid.top()
    if freereg.is_freereg(top):
        mapping = mapping.changed(comments=freereg.COMMENTS)
        if header := freereg.fixed_header(top):
            return mapping.changed(header=header)
    if mapping.comments:
        grid = without_comments(grid, mapping)
        top = grid.top()
    if not top:
        return mapping
    n = _header_row(top, is_known, vocabulary)
    rows = [n]
    if n + 1 < len(top) and _is_second_row(top[n], top[n + 1], vocabulary):
        rows = [n, n + 1]
    elif n and _is_second_row(top[n - 1], top[n], vocabulary):
        rows = [n - 1, n]
    return mapping.changed(header_rows=[grid.rows[n] for n in rows])


def apply_layout(path: Path, grid: Grid, mapping: Mapping, vocabulary: Vocabulary) -> Table:
    """The table below the mapping's `header_rows`, or under its `header`."""
    grid = without_comments(grid, mapping)
    if grid.cells.is_empty():
        raise InputError(path, "is empty")
    if mapping.header:
        names = dict(enumerate(mapping.header, start=1))
        headers = [names.get(int(position)) for position in grid.cells.columns]
        start = grid.rows.search_sorted(max(mapping.header_rows, default=0), side="right")
        return table_below(path, grid, headers, start)
    places = [grid.rows.index_of(row) for row in sorted(mapping.header_rows)]
    found = [n for n in places if n is not None]
    if len(found) < len(places):
        raise InputError(path, f"the mapping's header_rows {mapping.header_rows} are empty")
    upper, lower = grid.cells.row(found[0]), grid.cells.row(found[-1])
    headers = _joined(upper, lower, vocabulary) if found[1:] else list(upper)
    table = table_below(path, grid, headers, found[-1] + 1)
    return replace(table, warnings=[*table.warnings, *left_out_above(grid, found[0])])


def titles(grid: Grid, mapping: Mapping) -> list[str]:
    """The texts above the headers, which often say what the register is."""
    if mapping.header and not mapping.comments:
        return []
    above = bisect_left(grid.rows.head(10).to_list(), min(mapping.header_rows, default=2))
    return [" ".join(filled(grid.cells.row(n))) for n in range(above)]


def without_comments(grid: Grid, mapping: Mapping) -> Grid:
    if not mapping.comments or grid.cells.is_empty():
        return grid
    first = grid.cells.to_series().fill_null("")
    is_kept = ~pl.select(pl.any_horizontal(map(first.str.starts_with, mapping.comments)))[:, 0]
    widths = None if grid.widths is None else grid.widths.filter(is_kept)
    return replace(
        grid, cells=grid.cells.filter(is_kept), rows=grid.rows.filter(is_kept), widths=widths
    )


def has_date(row: Row) -> bool:
    """Whether a cell is a whole date, which shows that the row is no header."""
    return any(map(_DATE.fullmatch, filled(row)))


def _header_row(top: list[Row], is_known: IsKnown, vocabulary: Vocabulary) -> int:
    """The row with the most known headers. Where none is known, the first that is not short."""
    sizes = [len(row) - row.count(None) for row in top]
    usual, best = sorted(sizes)[len(sizes) // 2], (0, 0)
    for n, row in enumerate(top):
        is_below = any(size >= sizes[n] for size in sizes[:n])
        is_dated = has_date(row) or (is_below and any(map(_YEAR.fullmatch, filled(row))))
        if is_dated and sizes[n] >= max(usual * 0.8, 3):
            break
        count = _known_headers(row, is_known, vocabulary)
        if count > best[0]:
            best = count, n
        is_clear = best[0] >= 2 and sizes[best[1]] >= usual * 0.6
        if is_clear and n > best[1] + 1:
            break
    return best[1] if best[0] else next(n for n, size in enumerate(sizes) if size >= usual * 0.8)


def _known_headers(row: Row, is_known: IsKnown, vocabulary: Vocabulary) -> int:
    """Roles and events stand in cells too, so they count only in a row without dates or numbers."""
    cells = set(filled(row))
    texts = {cell for cell in cells if not _NUMBER_OR_DATE.fullmatch(cell) or is_known(cell)}
    if len(texts) < len(cells) * 0.8 or has_date(row):
        return sum(map(is_known, texts)) // 2
    meanings = {cell: _sure_meaning(cell, vocabulary) for cell in texts}
    fields = {cell for cell, found in meanings.items() if is_known(cell) or (found and found.field)}
    others = [found for cell, found in meanings.items() if found and cell not in fields]
    has_roles = len({found.role for found in others} - {None}) > 1
    if fields or (has_roles and len(others) * 2 >= len(cells)):
        return len(fields) + len(others)
    return 0


def _sure_meaning(cell: str | None, vocabulary: Vocabulary) -> Meaning | None:
    found = meaning_of(cell, vocabulary) if cell else None
    return found if found and found.rank < Rank.GUESSED else None


def _is_second_row(upper: Row, lower: Row, vocabulary: Vocabulary) -> bool:
    """Whether two rows are one header: groups above their fields, or one in two languages."""
    cells = filled(lower)
    if any(_NUMBER_OR_DATE.fullmatch(cell) and cell not in upper for cell in cells):
        return False
    above, below = ([_sure_meaning(cell, vocabulary) for cell in row] for row in (upper, lower))
    fields = sum(bool(found and (found.field or found.role)) for found in below)
    has_field = any(found and found.field for found in below)
    if not has_field or fields < 2 or fields * 2 < len(cells) or list(upper) == list(lower):
        return False
    is_title = len(filled(upper)) == 1 and upper[0] is not None and not _is_role(above[0])
    if is_title or not any(above):
        return False
    joined = [_sure_meaning(cell, vocabulary) for cell in _joined(upper, lower, vocabulary)]
    is_translated = sum(a is not None and _is_same(a, b) for a, b in zip(above, below, strict=True))
    distinct = [len(set(filter(None, meanings))) for meanings in (joined, below)]
    return is_translated >= 2 or distinct[0] > distinct[1] or _has_gain(joined, below, distinct)


def _has_gain(
    joined: list[Meaning | None], below: list[Meaning | None], distinct: list[int]
) -> bool:
    """Whether the upper row tells whose a field is, or of which event, and spoils none."""
    pairs = [(a, b) for a, b in zip(joined, below, strict=True) if a and b]
    is_told = any((a.role, a.event) != (b.role, b.event) for a, b in pairs)
    return is_told and distinct[0] == distinct[1]


def _is_role(meaning: Meaning | None) -> bool:
    return bool(meaning and meaning.role and not meaning.event)


def _is_same(one: Meaning | None, other: Meaning | None) -> bool:
    return bool(one and other and replace(one, rank=other.rank) == other)


def _joined(upper: Row, lower: Row, vocabulary: Vocabulary) -> list[str | None]:
    """An upper cell holds for the empty ones to its right, as a merged cell does."""
    headers: list[str | None] = []
    group = None
    for above, below in zip(upper, lower, strict=True):
        group = above or group if below else None
        is_same = _is_same(_sure_meaning(above, vocabulary), _sure_meaning(below, vocabulary))
        if not below or above == below or is_same:
            group = None
            headers.append(above or below)
            continue
        both = f"{group} {below}" if group else below
        # A group such as `Personal details` must not hide a field that is understood alone.
        is_telling = _sure_meaning(group, vocabulary) or _names_somebody(group, vocabulary)
        headers.append(both if is_telling or not _sure_meaning(below, vocabulary) else below)
    return headers


def _names_somebody(text: str | None, vocabulary: Vocabulary) -> bool:
    return any(word.role or word.number for word in vocabulary.words(text or ""))
