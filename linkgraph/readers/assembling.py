"""From the rows that any reader has found to a collection with sound ids and relatives."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.collection import EXTRA, KIN, PERSON_COLUMNS, PROBLEMS, Collection
from linkgraph.readers.implied import implied_relatives
from linkgraph.readers.opening import collection_name
from linkgraph.values.dates import Order
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold, map_distinct


def assemble(
    path: Path,
    rows: pl.DataFrame,
    lexicon: Lexicon,
    *,
    warnings: Sequence[str],
    headers: Mapping[str, str],
    date_order: Order | None = None,
    evidence: tuple[str, ...] = (),
) -> Collection:
    """`rows` has `row` and any of the columns. `headers` are their names in the file."""
    missing = [column for column in (*PERSON_COLUMNS, *KIN) if column not in rows.columns]
    rows = rows.with_columns(pl.lit(None, pl.String).alias(column) for column in missing)
    rows, renamed = _with_distinct_ids(path, rows, headers.get("id"))
    rows = rows.with_columns(pl.col("document").fill_null("record " + pl.col("id")))
    stated, own = _stated_relatives(path, rows, lexicon, headers)
    implied = implied_relatives(rows, lexicon).join(stated, ["id", "role"], how="anti")
    implied = implied.join(
        stated.select("role", relative="id").filter(role="spouse"), ["relative", "role"], how="anti"
    )
    relatives = pl.concat([stated, implied]).unique().sort("id", "role", "relative")
    extras = [column for column in rows.columns if column.startswith(EXTRA)]
    notes = pl.DataFrame([{"problem": warning} for warning in warnings], PROBLEMS)
    return Collection(
        collection_name(path),
        rows.select("row", *PERSON_COLUMNS, *extras),
        relatives,
        pl.concat([notes, renamed, own]),
        date_order=date_order,
        evidence=evidence,
    )


def _with_distinct_ids(
    path: Path, rows: pl.DataFrame, header: str | None
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Two roles on one document are two people even under one id; any other repeat is an error."""
    ordinal = pl.int_range(1, pl.len() + 1).cast(pl.String)
    by_place = ordinal if rows["id"].null_count() == len(rows) else "row " + ordinal
    rows = rows.with_columns(pl.col("id").fill_null(by_place))
    problems = PROBLEMS.to_frame()
    if rows["id"].n_unique() == len(rows):
        return rows, problems
    is_other = (pl.col("role") != pl.col("role").min().over("id", "document")).fill_null(False)
    is_other &= pl.col("document").is_not_null()
    new_id = pl.when(is_other).then(pl.format("{}-{}", "id", "role")).otherwise("id")
    problems = (
        rows.with_columns(record=new_id)
        .filter(is_other)
        .select(
            "row",
            "record",
            column=pl.lit("id"),
            value="id",
            problem=pl.lit("another person on this document has this id, so this one got a new id"),
        )
    )
    rows = rows.with_columns(id=new_id)
    for row, repeated in (
        rows.filter(~pl.col("id").is_first_distinct()).select("row", "id").head(1).rows()
    ):
        first = rows.filter(id=repeated)["row"][0]
        raise InputError(path, f"the id {repeated!r} is in row {first} too", row=row, column=header)
    return rows, problems


def _stated_relatives(
    path: Path, rows: pl.DataFrame, lexicon: Lexicon, headers: Mapping[str, str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The relatives, and as problems the rows that name themselves."""
    stated = rows.select("row", "id", *KIN).unpivot(
        list(KIN), index=["row", "id"], variable_name="role", value_name="relative"
    )
    stated, ids = stated.drop_nulls(), rows.select(relative="id")
    dangling = stated.join(ids, "relative", how="anti").sort("row")
    blanks = {"0", *lexicon.terms("placeholders")}
    is_meant = map_distinct(
        dangling["relative"], lambda text: None if fold(text) in blanks else fold(text)
    )
    for row, _, role, relative in dangling.filter(is_meant.is_not_null()).head(1).rows():
        cause = f"no row has the id {relative!r}"
        if " " in relative:
            cause += f". If this column holds names, map it under [roles.{role}]; see docs/input.md"
        raise InputError(path, cause, row=row, column=headers.get(role, role))
    stated = stated.join(ids, "relative", how="semi")
    is_own = pl.col("id") == pl.col("relative")
    problems = stated.filter(is_own).select(
        "row", record="id", column="role", value="relative", problem=pl.lit("is the row's own id")
    )
    relatives = stated.filter(~is_own).select("id", "relative", "role")
    back = relatives.filter(role="spouse").select(id="relative", relative="id", role="role")
    return pl.concat([relatives, back]), problems
