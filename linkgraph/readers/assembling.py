"""From what any reader has found to a collection with sound ids, names and relatives."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.collection import (
    EXTRA,
    KIN,
    NAME_COLUMNS,
    PERSON_COLUMNS,
    PROBLEMS,
    RELATIVES,
    Collection,
)
from linkgraph.readers.findings import Findings
from linkgraph.readers.implied import implied_relatives
from linkgraph.readers.opening import collection_name
from linkgraph.readers.stacks import by_part, split_mark
from linkgraph.readers.surnames import split_surnames
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold


def assemble(
    path: Path,
    found: Findings,
    lexicon: Lexicon,
    *,
    warnings: Sequence[str],
    headers: Mapping[str, str] = {},
    evidence: tuple[str, ...] = (),
) -> Collection:
    """Check a reader's findings and make a collection of them, with the implied relatives.

    `headers` are the columns' names in the file. `spouse 2` is a further column of spouses.
    """
    missing = [column for column in (*PERSON_COLUMNS, *KIN) if column not in found.rows.columns]
    rows = found.rows.with_columns(pl.lit(None, pl.String).alias(column) for column in missing)
    rows, renamed = _with_distinct_ids(path, with_ids(rows), headers.get("id"))
    rows = rows.with_columns(pl.col("document").fill_null("record " + pl.col("id")))
    rows, names = split_surnames(rows, lexicon)
    names = pl.concat([found.names, names]).unique(maintain_order=True)
    stated = pl.concat([_stated_relatives(path, rows, lexicon, headers), found.relatives])
    scenes = rows if found.scenes is None else found.scenes
    relatives = _with_implied(stated.filter(pl.col("id") != pl.col("relative")), scenes, lexicon)
    extras = [column for column in rows.columns if column.startswith(EXTRA)]
    notes = pl.DataFrame([{"problem": warning} for warning in warnings], PROBLEMS)
    spouse = pl.col("spouse")
    return Collection(
        collection_name(path),
        rows.select("row", *PERSON_COLUMNS, *extras),
        relatives,
        pl.concat(
            [notes, found.problems, renamed, _own(stated, rows), _nameless(rows, names, relatives)]
        ).unique(maintain_order=True),
        events=found.events.with_columns(
            pl.when(spouse.is_in(rows["id"].implode()), spouse != pl.col("id")).then(spouse)
        ),
        names=names,
        evidence=evidence,
    )


def with_ids(rows: pl.DataFrame) -> pl.DataFrame:
    """A row without an id is named by its place."""
    if not rows["id"].has_nulls():
        return rows
    ordinal = by_part(pl.int_range(1, pl.len() + 1), rows["row"]).cast(pl.String)
    has_none = by_part(pl.col("id").is_null().all(), rows["row"])
    by_place = pl.when(has_none).then(ordinal).otherwise("row " + ordinal)
    return rows.with_columns(pl.col("id").fill_null(by_place))


def refuse_repeated_ids(path: Path, rows: pl.DataFrame, header: str | None) -> None:
    repeats = rows.filter(~pl.col("id").is_first_distinct())
    for row, repeated in repeats.select("row", "id").head(1).rows():
        first = rows.filter(id=repeated)["row"][0]
        raise InputError(path, f"the id {repeated!r} is in row {first} too", row=row, column=header)


def _with_distinct_ids(
    path: Path, rows: pl.DataFrame, header: str | None
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Two roles on one document are two people even under one id; any other repeat is an error."""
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
    refuse_repeated_ids(path, rows, header)
    return rows, problems


def with_plain_references(
    rows: pl.DataFrame, columns: Sequence[str], lexicon: Lexicon
) -> pl.DataFrame:
    """Where no row has such an id, `0` or `unknown` names nobody, and `17.0` names row `17`."""
    blanks = {"", "0", *lexicon.terms("placeholders")}

    def plain(text: str) -> str | None:
        text = text.removesuffix(".0")
        return None if fold(split_mark(text)[1]) in blanks else text

    for column in columns:
        named = rows[column].drop_nulls()
        if strays := set(named.filter(~named.is_in(rows["id"].implode()))):
            rows = rows.with_columns(pl.col(column).replace({text: plain(text) for text in strays}))
    return rows


def with_surname_from_name(rows: pl.DataFrame) -> pl.DataFrame:
    """Beside a column of given names, `Name` mostly holds the surname and not the whole name."""
    if {"name", "given", "surname"} & set(rows.columns) == {"name", "given"}:
        repeats = rows.select(pl.col("name").str.contains(pl.col("given"), literal=True))["name"]
        if repeats.sum() * 2 < repeats.count():
            return rows.rename({"name": "surname"})
    return rows


def _stated_relatives(
    path: Path, rows: pl.DataFrame, lexicon: Lexicon, headers: Mapping[str, str]
) -> pl.DataFrame:
    columns = [column for column in rows.columns if column.partition(" ")[0] in KIN]
    rows = rows.select("row", "id", *columns)
    stated, dangling = _references(rows, columns)
    if len(dangling):
        stated, dangling = _references(with_plain_references(rows, columns, lexicon), columns)
    for row, _, role, relative in dangling.head(1).rows():
        cause = f"no row has the id {relative!r}"
        if " " in relative and role in KIN:
            cause += f". If this column holds names, map it under [roles.{role}]; see docs/input.md"
        raise InputError(path, cause, row=row, column=headers.get(role, role))
    roles = {column: column.partition(" ")[0] for column in columns if " " in column}
    return stated.with_columns(pl.col("role").replace(roles)).select(RELATIVES.names())


def _references(rows: pl.DataFrame, columns: list[str]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The filled cells of these columns, and those among them that are no row's id."""
    stated = rows.unpivot(
        columns, index=["row", "id"], variable_name="role", value_name="relative"
    ).drop_nulls()
    return stated, stated.join(rows.select(relative="id"), "relative", how="anti").sort("row")


def _with_implied(stated: pl.DataFrame, rows: pl.DataFrame, lexicon: Lexicon) -> pl.DataFrame:
    """What is stated about someone's father, mother or spouse overrides what roles imply."""
    back = stated.filter(role="spouse").select(id="relative", relative="id", role="role")
    stated = pl.concat([stated, back])
    implied = implied_relatives(rows, lexicon).join(stated, ["id", "role"], how="anti")
    married = stated.filter(role="spouse")["id"].implode()
    implied = implied.filter((pl.col("role") != "spouse") | ~pl.col("relative").is_in(married))
    relatives = pl.concat([stated, implied]).sort("id", "role", "relative")
    return relatives.filter(pl.any_horizontal(pl.all().ne_missing(pl.all().shift())))


def _own(stated: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    own = stated.filter(pl.col("id") == pl.col("relative")).join(rows.select("id", "row"), "id")
    return own.select(
        "row", record="id", column="role", value="relative", problem=pl.lit("is the row's own id")
    )


def _nameless(rows: pl.DataFrame, names: pl.DataFrame, relatives: pl.DataFrame) -> pl.DataFrame:
    """Such a row is often no person, but a total or a remark."""
    nameless = rows.filter(pl.all_horizontal(pl.col(NAME_COLUMNS).is_null()))
    if nameless.is_empty():
        return PROBLEMS.to_frame()
    known = pl.concat([names["id"], relatives["id"], relatives["relative"]])
    found = nameless.filter(~pl.col("id").is_in(known.implode())).select(
        "row", record="id", problem=pl.lit("has neither a name nor a relative")
    )
    return pl.concat([PROBLEMS.to_frame(), found], how="diagonal")
