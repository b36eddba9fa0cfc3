"""`entities.csv`, `links.csv` and `problems.csv`."""

import json
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import polars as pl
import polars.selectors as cs

from linkgraph.linkage.reasons import reasons
from linkgraph.linkage.result import Result
from linkgraph.threads import in_parallel

_LINKS_AT_ONCE = 50_000
_FORMULA = r"^\s*[=+@-]|^[\t\r]"
_NUMBER = r"^[+-]?\d*[.,]?\d*$"


def entities_table(results: Iterable[Result]) -> pl.DataFrame:
    columns = ("collection", pl.col("id").alias("record"), "kind", "entity", "authority")
    table = pl.concat(result.records.select(columns) for result in results)
    # Polars sorts by a struct three times as fast as by its fields.
    return table.sort(pl.struct("collection", "record"))


def links_table(results: Iterable[Result]) -> pl.DataFrame:
    tables = []
    for result in results:
        records, links = result.records, result.links
        ends = {
            f"{side}_{name}": records[column].gather(links[side])
            for side in ("left", "right")
            for name, column in (("collection", "collection"), ("record", "id"))
        }
        probability = pl.col("probability").round(4)
        pieces = list(links.iter_slices(_LINKS_AT_ONCE)) or [links]
        reason = pl.concat(in_parallel(partial(reasons, result), pieces))
        tables.append(links.select(**ends, probability=probability, status="status", reason=reason))
    return pl.concat(tables).sort(pl.struct("status", -pl.col("probability"), *ends))


def problems_table(parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(parts).unique().sort(pl.all())


def write_csv(table: pl.DataFrame, path: Path) -> None:
    as_text(table).write_csv(path)


def as_text(table: pl.DataFrame) -> pl.DataFrame:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    suspects = table.select(pl.col(pl.String).str.contains(_FORMULA).any())
    text = cs.by_index([table.get_column_index(c.name) for c in suspects if c.item()]).as_expr()
    is_formula = text.str.contains(_FORMULA) & ~text.str.contains(_NUMBER)
    return table.with_columns(pl.when(is_formula).then("'" + text).otherwise(text).name.keep())


def flattened(table: pl.DataFrame) -> pl.DataFrame:
    """Lists become texts parted by `;`, and nodes become JSON."""

    def text(value: object) -> str:
        if isinstance(value, list):
            return "; ".join(map(text, value))
        if isinstance(value, dict):
            known = {key: item for key, item in value.items() if item is not None}
            return json.dumps(known, ensure_ascii=False, default=str)
        return "" if value is None else str(value)

    nested = (column for column in table if column.dtype.is_nested())
    return table.with_columns(pl.Series(c.name, map(text, c.to_list()), pl.String) for c in nested)
