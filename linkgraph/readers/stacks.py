"""Treat many small tables as one, since a step of Polars costs as much for 10 rows as for 1,000.

A stack holds its parts one below the other. The `row` tells the part too: row 7 of part 2 is
`2 * STRIDE + 7`. Ids and documents begin with a mark of their part, so that two parts share none.
A single table is thus part 0 of a stack, without marks.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from linkgraph.readers.collection import Collection

STRIDE = 2**32
PART = pl.col("row") // STRIDE
MOST_PARTS = 50_000
_FIRST_MARK = 0xF0000
MARK = "[\U000f0000-\U000ffffd]"
"""The pattern of a mark, which is one character of a plane that Unicode leaves to private use."""
_IDS = {
    "records": ("id", "document"),
    "relatives": ("id", "relative"),
    "events": ("id", "spouse"),
    "names": ("id",),
}


def is_stack(rows: pl.Series) -> bool:
    return bool((rows >= STRIDE).any())


def by_part(expression: pl.Expr, rows: pl.Series) -> pl.Expr:
    """The expression, worked out for each part alone. The table must have the column `row`."""
    return expression.over(PART) if is_stack(rows) else expression


def marked(table: pl.DataFrame, columns: Iterable[str], parts: pl.Series) -> pl.DataFrame:
    """With the mark of each row's part before its texts in those columns that the table has."""
    marks = _marks(int(parts.to_numpy().max(initial=0)) + 1).gather(parts)
    return table.with_columns((marks + table[c]).alias(c) for c in columns if c in table.columns)


def _marks(count: int) -> pl.Series:
    return pl.Series([chr(_FIRST_MARK + part) for part in range(count)], dtype=pl.String)


def split_mark(text: str) -> tuple[str, str]:
    """The mark, which is empty outside a stack, and the text after it."""
    length = int(text >= chr(_FIRST_MARK))
    return text[:length], text[length:]


def joined_tables(tables: Sequence[pl.DataFrame]) -> tuple[pl.DataFrame, pl.Series]:
    """The tables one below the other, and the part of each row."""
    parts = pl.Series("part", np.repeat(np.arange(len(tables)), list(map(len, tables))), pl.Int64)
    return pl.concat(tables, how="diagonal", rechunk=True), parts


def split_table(table: pl.DataFrame, parts: pl.Series, count: int) -> list[pl.DataFrame]:
    """The rows of each of `count` parts, in their order."""
    order = parts.to_frame("part").with_row_index().sort("part", maintain_order=True)
    table, none = table[order["index"]], table.clear()
    starts = order["part"].search_sorted(pl.int_range(count + 1, eager=True)).to_list()
    return [table.slice(a, b - a) if b > a else none for a, b in pairwise(starts)]


def stacked(collections: Sequence[Collection]) -> Collection:
    """Collections without `lines` as one, which has the name and the settings of the first."""
    tables: dict[str, Any] = {}
    for name in (*_IDS, "problems"):
        table, parts = joined_tables([getattr(collection, name) for collection in collections])
        if "row" in table.columns:
            table = table.with_columns(pl.col("row").fill_null(0) + parts * STRIDE)
        tables[name] = marked(table, _IDS.get(name, ()), parts)
    return replace(collections[0], **tables)


def unstacked(stack: Collection, names: Sequence[str]) -> list[Collection]:
    """The parts of a stack under these names. A problem that has no row stands in row 0."""
    tables: dict[str, list[Any]] = {}
    for name, ids in (_IDS | {"problems": ("record", "value")}).items():
        table: pl.DataFrame = getattr(stack, name)
        if "row" in table.columns:
            parts = table["row"] // STRIDE
            table = table.with_columns((pl.col("row") % STRIDE).replace(0, None))
        else:
            parts = _marks(len(names)).search_sorted(table["id"].str.head(1)).cast(pl.Int64)
        if "collection" in table.columns:
            table = table.with_columns(collection=pl.Series(names).gather(parts))
        table = table.with_columns(pl.col(ids).str.replace(MARK, ""))
        tables[name] = split_table(table, parts, len(names))
    return [
        replace(stack, name=name, **{key: parts[n] for key, parts in tables.items()})
        for n, name in enumerate(names)
    ]


def batches(collections: Iterable[Collection]) -> list[list[Collection]]:
    """The collections in groups: those that were read together, and each other one by itself."""
    found: dict[object, list[Collection]] = {}
    for collection in collections:
        key = (collection.batch, collection.date_order) if collection.batch else collection.name
        found.setdefault(key, []).append(collection)
    return list(found.values())


def changed_in_batches(
    collections: Sequence[Collection], change: Callable[[Collection], Collection]
) -> list[Collection]:
    """Each collection with its tables changed. A batch is changed as one stack."""
    changed = {}
    for batch in batches(collections):
        names = [collection.name for collection in batch]
        parts = unstacked(change(stacked(batch)), names) if batch[1:] else [change(batch[0])]
        for before, after in zip(batch, parts, strict=True):
            changed[before.name] = replace(after, unique=before.unique)
    return [changed[collection.name] for collection in collections]
