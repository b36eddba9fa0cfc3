"""`report.html`: one page that needs no network and runs no script."""

from pathlib import Path
from typing import Any

import polars as pl
from jinja2 import Environment, PackageLoader, StrictUndefined

from linkgraph.publish.result import Result
from linkgraph.publish.tables import reasons
from linkgraph.values.date_text import date_text

_LISTED = 10
_MOST_RECORDS = 25
_LARGEST_BIN = 10
_SCORE_BINS = (0, 0.3, 0.5, 0.65, 0.75, 0.9, 0.95, 0.99, 0.999, 0.9999)

Rows = list[dict[str, Any]]


def write_report(result: Result, path: Path) -> None:
    pages = Environment(
        loader=PackageLoader("linkgraph.publish"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["thousands"] = "{:,}".format
    links = result.links.with_columns(reason=reasons(result))
    accepted = links.filter(status="accepted")
    largest = result.persons.filter(pl.col("records") > 1).top_k(_LISTED, by=["records", "entity"])
    page = pages.get_template("report.html").render(
        run=result.run.row(0, named=True),
        records=len(result.records),
        persons=len(result.persons),
        statuses=dict(links["status"].value_counts().rows()),
        collections=_collections(result),
        scores=_scores(links),
        sizes=_sizes(result.persons),
        weights=_weights(result.weights),
        largest=_persons(result, largest.sort("records", "entity", descending=True)),
        weakest=_pairs(result, accepted.sort("probability", "left", "right").head(_LISTED)),
        doubtful=_pairs(result, _likeliest(links, "review")),
        rules=_counts(links["rule"].drop_nulls()),
        problems=_problems(result.problems),
        problem_count=len(result.problems),
        skipped=result.skipped.head(_LISTED).to_dicts(),
    )
    path.write_text(page, encoding="utf-8")


def _likeliest(links: pl.DataFrame, status: str) -> pl.DataFrame:
    return links.filter(status=status).sort(-pl.col("probability"), "left", "right").head(_LISTED)


def _collections(result: Result) -> Rows:
    return (
        result.records.with_columns(is_linked=pl.col("entity").is_duplicated())
        .group_by("collection")
        .agg(
            records=pl.len(),
            documents=pl.n_unique("document"),
            persons=pl.n_unique("entity"),
            linked=pl.mean("is_linked"),
        )
        .sort("collection")
        .to_dicts()
    )


def _scores(links: pl.DataFrame) -> Rows:
    step = pl.sum_horizontal(pl.col("probability") >= least for least in _SCORE_BINS[1:])
    counts = {(n, s): count for n, s, count in links.group_by(step, "status").len().rows()}
    return [
        {
            "label": f"{least}+",
            "parts": {
                status: counts.get((n, status), 0) for status in ("accepted", "review", "vetoed")
            },
        }
        for n, least in enumerate(_SCORE_BINS)
    ]


def _sizes(persons: pl.DataFrame) -> Rows:
    counts = dict(persons["records"].clip(upper_bound=_LARGEST_BIN).value_counts().rows())
    return [
        {"label": f"{n}{'+' * (n == _LARGEST_BIN)}", "parts": {"persons": counts.get(n, 0)}}
        for n in range(1, _LARGEST_BIN + 1)
    ]


def _weights(weights: pl.DataFrame) -> dict[str, Rows]:
    seen = weights.drop_nulls("bits")
    return {
        name: levels.sort("seen", descending=True)
        .head(_LISTED)
        .sort("bits", descending=True)
        .to_dicts()
        for (name,), levels in seen.group_by("comparison", maintain_order=True)
    }


def _records(result: Result, numbers: pl.Series) -> Rows:
    """As a reader needs them to judge a link."""
    read, relatives = (
        result.read[numbers],
        result.relatives.filter(pl.col("record").is_in(numbers.implode())),
    )
    named = relatives.select(
        "record", text=pl.col("role") + " " + result.read["name"].gather(relatives["relative"])
    )
    kin = named.group_by("record").agg(relatives=pl.col("text").sort().str.join("; "))
    born = pl.concat_str(
        date_text(pl.col("birth")), "birth_place", separator=" in ", ignore_nulls=True
    )
    return (
        result.records[numbers]
        .select("collection", "id", "date", "place", "age", "occupation", "residence")
        .with_columns(
            *read.select("name", "role", "event", born=born), record=numbers.cast(pl.Int64)
        )
        .with_columns(start=read["date"].struct.field("start"))
        .join(kin, "record", how="left", maintain_order="left")
        .sort("start", nulls_last=True, maintain_order=True)
        .to_dicts()
    )


def _persons(result: Result, persons: pl.DataFrame) -> Rows:
    entities = result.records["entity"]
    return [
        person
        | {"rows": _records(result, (entities == person["entity"]).arg_true())[:_MOST_RECORDS]}
        for person in persons.select("entity", "caption", "records").to_dicts()
    ]


def _pairs(result: Result, links: pl.DataFrame) -> Rows:
    def person(record: int) -> dict[str, Any]:
        return result.persons.filter(entity=result.records["entity"][record]).row(0, named=True)

    return [
        link
        | person(link["left"])
        | {"rows": _records(result, pl.Series([link["left"], link["right"]]))}
        for link in links.select("left", "right", "probability", "reason").to_dicts()
    ]


def _counts(texts: pl.Series) -> list[tuple[Any, ...]]:
    return texts.value_counts().sort(-pl.col("count").cast(pl.Int64), texts.name).rows()


def _problems(problems: pl.DataFrame) -> Rows:
    """One example of each kind, the commonest kinds first."""
    kind = pl.col("problem").str.replace_all(r"\d", "").alias("kind")
    return (
        problems.sort(problems.columns)
        .group_by("collection", "column", kind, maintain_order=True)
        .agg(pl.first("row", "value", "problem"), count=pl.len())
        .sort("count", descending=True, maintain_order=True)
        .head(2 * _LISTED)
        .to_dicts()
    )
