"""`entities.csv`, `links.csv` and `problems.csv`."""

import json
from collections.abc import Iterable
from pathlib import Path

import polars as pl

from linkgraph.linkage.result import Result

_LEAST_WEIGHT = 0.05
_FORMULA = r"^\s*[=+@-]|^[\t\r]"
_NUMBER = r"^[+-]?\d*[.,]?\d*$"


def entities_table(results: Iterable[Result]) -> pl.DataFrame:
    columns = ("collection", pl.col("id").alias("record"), "kind", "entity", "authority")
    return pl.concat(result.records.select(columns) for result in results).sort(
        "collection", "record"
    )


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
        tables.append(
            links.select(
                **ends, probability=probability, status="status", reason=reasons(result, links)
            )
        )
    return pl.concat(tables).sort("status", -pl.col("probability"), *ends)


def reasons(result: Result, links: pl.DataFrame) -> pl.Series:
    """For each of these links the rule that settles it, or its evidence and any rival."""
    digits = 1 if result.run["method"][0] == "learned" else 2
    rival = result.records[["collection", "id"]].select(pl.all().gather(links["rival"]))
    rival_name = pl.lit(rival.select(pl.format("rival {}:{}", "collection", "id")).to_series())
    lines = weighed(
        links["evidence"], _signed(rival_name, -pl.col("penalty"), digits), digits=digits
    )
    return links.select(pl.coalesce("rule: " + pl.col("rule"), lines)).to_series()


def weighed(evidence: pl.Series, *further: pl.Expr, digits: int = 1) -> pl.Expr:
    """A struct of weights as one text."""
    parts = (_signed(pl.lit(part.name), pl.lit(part), digits) for part in evidence.struct.unnest())
    return pl.concat_str(*parts, *further, separator="; ", ignore_nulls=True)


def problems_table(parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(parts).unique().sort(pl.all())


def write_csv(table: pl.DataFrame, path: Path) -> None:
    as_text(table).write_csv(path)


def as_text(table: pl.DataFrame) -> pl.DataFrame:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    text = pl.col(pl.String)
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


def _signed(label: pl.Expr, weight: pl.Expr, digits: int) -> pl.Expr:
    sign = pl.when(weight > 0).then(pl.lit("+")).otherwise(pl.lit(""))
    return pl.when(weight.abs() >= _LEAST_WEIGHT).then(
        pl.format("{} {}{}", label, sign, weight.round(digits))
    )
