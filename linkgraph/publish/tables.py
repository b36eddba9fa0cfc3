"""`entities.csv`, `links.csv` and `problems.csv`."""

import json
from pathlib import Path

import polars as pl

from linkgraph.publish.result import Result

_LEAST_BITS = 0.05
_FORMULA = r"^\s*[=+@-]|^[\t\r]"
_NUMBER = r"^[+-]?\d*[.,]?\d*$"


def entities_table(result: Result) -> pl.DataFrame:
    return result.records.select(
        "collection",
        pl.col("id").alias("record"),
        "kind",
        "entity",
        authority=pl.lit(None, pl.String),
    ).sort("collection", "record")


def links_table(result: Result) -> pl.DataFrame:
    records, links = result.records, result.links
    ends = {
        f"{side}_{name}": records[column].gather(links[side])
        for side in ("left", "right")
        for name, column in (("collection", "collection"), ("record", "id"))
    }
    table = links.select(
        **ends, probability=pl.col("probability").round(4), status="status", reason=reasons(result)
    )
    return table.sort("status", -pl.col("probability"), *ends)


def reasons(result: Result) -> pl.Series:
    """For each link the rule against it, or its evidence in bits and any rival."""
    links = result.links
    evidence = links["evidence"].struct.unnest()
    parts = [_signed(name, pl.lit(evidence[name])) for name in evidence.columns]
    rival = result.records[["collection", "id"]].select(pl.all().gather(links["rival"]))
    rival_name = pl.lit(rival.select(pl.format("rival {}:{}", "collection", "id")).to_series())
    parts.append(_signed(rival_name, -pl.col("penalty")))
    weighed = pl.concat_str(parts, separator="; ", ignore_nulls=True)
    return links.select(pl.coalesce("rule: " + pl.col("rule"), weighed)).to_series()


def problems_table(problems: pl.DataFrame) -> pl.DataFrame:
    return problems.sort(problems.columns)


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


def _signed(name: str | pl.Expr, bits: pl.Expr) -> pl.Expr:
    label = pl.lit(name) if isinstance(name, str) else name
    sign = pl.when(bits > 0).then(pl.lit("+")).otherwise(pl.lit(""))
    return pl.when(bits.abs() >= _LEAST_BITS).then(pl.format("{} {}{}", label, sign, bits.round(1)))
