"""`records.csv`, `persons.csv` and `families.csv`: the persons as flat tables for analysis."""

from collections.abc import Callable, Iterator

import polars as pl

from linkgraph.kinds.persons.families import parents_of, partners_of
from linkgraph.kinds.persons.features.events import VITAL
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.readers.collection import KIN
from linkgraph.values.date_text import middle_year, year_first_text

_SEPARATOR = "; "


def records_table(result: PersonResult) -> pl.DataFrame:
    """Every person record as it was understood, with its entity, in the order of the files."""
    records, normalised, date = result.records, result.normalised, pl.col("date")
    # The patronym also stands in one of the name's three columns, so that these hold all of it.
    given_and_patronym = pl.concat_str("given", "patronym", separator=" ", ignore_nulls=True)
    given = pl.when(pl.col("surname").is_null()).then("given").otherwise(given_and_patronym)
    table = normalised.select(
        records["collection"],
        records["id"].alias("record"),
        *records.select("entity", "document"),
        "event",
        _as_text(normalised["date"], year_first_text),
        "place",
        "role",
        given.replace("", None),
        "prefix",
        pl.coalesce("surname", "patronym"),
        "sex",
        _as_text(normalised["age"], _age_text),
        *(_relative_ids(result, role) for role in KIN),
        "patronym",
        *_vital_events(normalised),
        *records.select("occupation", "residence"),
        date.struct.field("start").alias("date_earliest"),
        date.struct.field("end").alias("date_latest"),
        records["row"],
    )
    return table[records.select(pl.arg_sort_by("collection", "row", "id")).to_series()]


def persons_table(result: PersonResult) -> pl.DataFrame:
    """A row for each person, with the names, dates and relatives that the records add up to."""
    persons = result.entities
    for role in KIN:
        relatives = (
            _named(result.family.filter(role=role), result, "relative")
            .sort("relative")
            .group_by("entity")
            .agg(_listed("relative").alias(role), _listed("relative_name").alias(f"{role}_name"))
        )
        persons = persons.join(relatives, "entity", how="left", maintain_order="left")
    return persons.select(
        *("entity", "name", "given", "patronym", "prefix", "surname", "sex"),
        *("birth_year", "death_year"),
        *_vital_events(persons),
        pl.col("occupations").list.join(_SEPARATOR).replace("", None),
        *(column for role in KIN for column in (role, f"{role}_name")),
        "records",
    )


def families_table(result: PersonResult) -> pl.DataFrame:
    """A row for each couple or lone parent, with the wedding and the children, eldest first."""
    partners = ["husband", "wife"]
    children = _children(result)
    families = partners_of(result.family, result.entities)
    weddings = result.events.filter(event="marriage").drop_nulls("spouse")
    weddings = weddings.select("date", "place", husband="entity", wife="spouse")
    weddings = pl.concat(
        [weddings, weddings.select("date", "place", husband="wife", wife="husband")]
    ).unique(partners, keep="first")
    families = families.join(weddings, partners, how="left").join(
        children, partners, how="left", nulls_equal=True
    )
    for partner in partners:
        families = _named(families, result, partner, "birth_year", "death_year")
    details = ("", "_name", "_birth_year", "_death_year")
    return families.sort(partners, nulls_last=True).select(
        *(partner + detail for partner in partners for detail in details),
        marriage_year=middle_year(pl.col("date")),
        marriage_date=year_first_text(pl.col("date")),
        marriage_place="place",
        child_count=pl.col("child_count").fill_null(0),
        children="children",
        children_names="children_names",
    )


TABLES = {
    "records.csv": records_table,
    "persons.csv": persons_table,
    "families.csv": families_table,
}


def _children(result: PersonResult) -> pl.DataFrame:
    return (
        _named(parents_of(result.family), result, "child", "birth_year")
        .sort("child_birth_year", "child", nulls_last=True)
        .group_by("husband", "wife")
        .agg(child_count=pl.len(), children=_listed("child"), children_names=_listed("child_name"))
    )


def _named(table: pl.DataFrame, result: PersonResult, column: str, *details: str) -> pl.DataFrame:
    """Add the name and `details` of the person in `column`: `wife_name` for `wife`, and so on."""
    persons = result.entities.select(
        pl.col("entity").alias(column),
        pl.col("name").fill_null("N.N.").alias(f"{column}_name"),
        *(pl.col(detail).alias(f"{column}_{detail}") for detail in details),
    )
    return table.join(persons, column, how="left")


def _listed(column: str) -> pl.Expr:
    return pl.col(column).str.join(_SEPARATOR)


def _relative_ids(result: PersonResult, role: str) -> pl.Series:
    """For each record, the ids of its relatives in this role."""
    ids, relatives = result.records["id"], result.relatives.filter(role=role)
    listed = (
        relatives.select("record", id=ids.gather(relatives["relative"]))
        .group_by("record")
        .agg(_listed("id"))
    )
    empty = pl.repeat(None, len(ids), dtype=pl.String, eager=True).alias(role)
    return empty.scatter(listed["record"], listed["id"])


def _vital_events(table: pl.DataFrame) -> Iterator[pl.Series]:
    for event in VITAL:
        yield _as_text(table[event], year_first_text).alias(f"{event}_date")
        yield table[f"{event}_place"]


def _as_text(structs: pl.Series, text: Callable[[pl.Expr], pl.Expr]) -> pl.Series:
    """Dates and ages repeat often, so each distinct one is turned into text only once."""
    parts = structs.struct.unnest()
    texts = parts.unique().with_columns(text=text(pl.struct(pl.all())))
    found = parts.join(texts, parts.columns, how="left", nulls_equal=True, maintain_order="left")
    return found["text"].alias(structs.name)


def _age_text(age: pl.Expr) -> pl.Expr:
    """In years: `64`, `0.25` for three months, `21 or more`, or `38 to 43`."""
    least, most = age.struct.field("least"), age.struct.field("most")
    first, last = (end.round(3).cast(pl.String).str.strip_suffix(".0") for end in (least, most))
    return (
        pl.when(most.is_null())
        .then(first + " or more")
        .when(most - least <= 1)
        .then(first)
        .otherwise(first + " to " + last)
    )
