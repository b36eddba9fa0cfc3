"""Make one person of each cluster of records."""

import numpy as np
import polars as pl

from linkgraph.kinds.persons.features.events import VITAL, is_dated
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.readers.collection import KIN
from linkgraph.values.comparators.base import NOTHING, Vocabulary
from linkgraph.values.date_text import middle_year

NAME_PARTS = ("given", "patronym", "prefix", "surname")
_DAYS_A_YEAR = 365.2425


def fuse_persons(mentions: Mentions, naming: Naming, entities: pl.Series) -> pl.DataFrame:
    """A row a person, sorted by `entity`.

    Has `name` and its parts, `sex`, the structs `birth`, `baptism`, `death` and `burial`,
    a place for each, `birth_year`, `death_year`, `occupations`, `records`, `caption`.
    """
    ids, entities = _numbered(entities)
    normalised = mentions.normalised.with_columns(
        entity=entities,
        sex=naming.sex.fill_null(mentions.normalised["sex"]),
        occupation=mentions.raw["occupation"],
        last=pl.when(pl.col("surname").is_not_null()).then(pl.struct("prefix", "surname")),
        doubtful_name=pl.Series(naming.may_be_married_name | (naming.birth_name == NOTHING)),
    )
    is_initials = ~pl.col("given").str.contains(r"\p{L}{2}")
    choices = [
        _commonest(
            normalised, "given", first=is_initials, then=-pl.col("given").str.len_chars().cast(int)
        ),
        _commonest(normalised, "last", first=pl.col("doubtful_name")),
        *(_commonest(normalised, name) for name in ("patronym", "sex")),
        *(_commonest(normalised, f"{name}_place") for name in VITAL),
        *(_most_exact(normalised, name) for name in VITAL),
        _birth_by_age(normalised, mentions.events),
    ]
    persons = normalised.group_by("entity").agg(
        records=pl.len().cast(pl.Int64),
        occupations=pl.col("occupation").drop_nulls().unique().sort(),
    )
    for choice in choices:
        persons = persons.join(choice, "entity", how="left")
    fathers_name = _fathers_last_name(mentions, entities, persons)
    is_undated = pl.col("birth").is_null() & pl.col("baptism").is_null()
    return (
        persons.join(fathers_name, "entity", how="left")
        .with_columns(
            birth=pl.when(is_undated).then("by_age").otherwise("birth"),
            last=pl.when(pl.col("patronym").is_null())
            .then(pl.coalesce("last", "fathers"))
            .otherwise("last"),
        )
        .drop("by_age", "fathers")
        .unnest("last")
        .pipe(with_name_and_years)
        .sort("entity")
        .with_columns(entity=ids)
    )


def with_name_and_years(persons: pl.DataFrame) -> pl.DataFrame:
    """Add the columns that follow from the others: `name`, the two years and `caption`."""
    return persons.with_columns(
        name=pl.concat_str(NAME_PARTS, separator=" ", ignore_nulls=True).replace("", None),
        birth_year=pl.coalesce(middle_year(pl.col("birth")), middle_year(pl.col("baptism"))),
        death_year=pl.coalesce(middle_year(pl.col("death")), middle_year(pl.col("burial"))),
    ).with_columns(caption=_caption())


def fuse_family(mentions: Mentions, entities: pl.Series) -> pl.DataFrame:
    """`relative` is the `role` of `entity`. Of rival fathers or mothers one is `chosen`."""
    stated = mentions.stated_relatives.filter(pl.col("role").is_in(KIN))
    is_first = pl.struct("entity", "role").is_first_distinct()
    ids, entities = _numbered(entities)
    return (
        stated.with_columns(
            entity=entities.gather(stated["record"]),
            name=mentions.normalised["name"].gather(stated["relative"]),
            relative=entities.gather(stated["relative"]),
        )
        .group_by("entity", "role", "relative")
        .agg(pl.min("name", "record"), mentions=pl.len())
        .sort("entity", "role", pl.col("name").is_null(), -pl.col("mentions").cast(int), "relative")
        .with_columns(chosen=is_first | (pl.col("role") == "spouse"))
        .with_columns(pl.lit(ids).gather(pl.col(c)).alias(c) for c in ("entity", "relative"))
    )


def fuse_events(mentions: Mentions, entities: pl.Series, persons: pl.DataFrame) -> pl.DataFrame:
    """`entity`, `event`, `date`, `place` and `spouse`. A couple has one wedding: the last told."""
    events, no_spouse = mentions.events, pl.lit(None, pl.String)
    vital = [
        persons.select(
            "entity", event=pl.lit(name), date=name, place=f"{name}_place", spouse=no_spouse
        ).filter(is_dated(pl.col("date")) | pl.col("place").is_not_null())
        for name in VITAL
    ]
    date = pl.col("date").struct
    length = (date.field("end") - date.field("start")).dt.total_days()
    occasion = pl.coalesce("spouse", date.field("start").cast(pl.String), "place")
    others = (
        events.with_columns(
            entity=entities.gather(events["record"]), spouse=entities.gather(events["spouse"])
        )
        .sort(
            length, date.field("start"), "place", descending=[False, True, False], nulls_last=True
        )
        .filter(pl.struct("entity", "event", occasion=occasion).is_first_distinct())
        .select(vital[0].columns)
    )
    return pl.concat([*vital, others]).sort(
        "entity", date.field("start"), "event", "spouse", "place", nulls_last=True
    )


def fuse_names(mentions: Mentions, entities: pl.Series) -> pl.DataFrame:
    """Each person's further names: `entity`, `use`, `given` and `surname`."""
    names = mentions.names
    surname = pl.concat_str("prefix", "surname", separator=" ", ignore_nulls=True).replace("", None)
    table = names.select(
        entities.gather(names["record"]).alias("entity"), "use", "given", surname=surname
    )
    return table.unique().sort(pl.all())


def first_dated(*columns: str) -> pl.Expr:
    """The first of these dates that is known."""
    return pl.coalesce(pl.when(is_dated(pl.col(column))).then(column) for column in columns)


def _numbered(entities: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The sorted ids, and each record's place among them. Numbers are grouped faster than texts."""
    known = Vocabulary(entities, unseen=0)
    return known.values, pl.Series("entity", known.codes, pl.UInt32)


def _commonest(
    normalised: pl.DataFrame, column: str, first: pl.Expr | None = None, then: pl.Expr | None = None
) -> pl.DataFrame:
    """Each entity's commonest value among those for which `first` is least; `then` breaks ties."""
    ranks = {"first": first, "then": then}
    return (
        normalised.lazy()
        .filter(pl.col(column).is_not_null())
        .select("entity", column, **{k: 0 if rank is None else rank for k, rank in ranks.items()})
        .group_by("entity", column)
        .agg(pl.min("first", "then"), count=-pl.len().cast(int))
        .sort("first", "count", "then", column)
        .unique("entity", keep="first")
        .select("entity", column)
        .collect()
    )


def _most_exact(normalised: pl.DataFrame, column: str) -> pl.DataFrame:
    date = pl.col(column).struct
    length = (date.field("end") - date.field("start")).dt.total_days().fill_null(np.iinfo("i4").max)
    dated = normalised.select("entity", column).filter(date.field("precision").is_not_null())
    return _commonest(dated, column, first=length)


def _birth_by_age(normalised: pl.DataFrame, events: pl.DataFrame) -> pl.DataFrame:
    """The middle one of the intervals that the stated ages give.

    An age goes with the date of its event or document, or else with the death.
    """
    aged = [
        normalised.select("entity", "age", date=first_dated("date", "death", "burial")),
        events.select(normalised["entity"].gather(events["record"]), "age", "date"),
    ]

    def bound(end: str, age: str) -> pl.Expr:
        day = pl.col("date").struct.field(end).cast(pl.Int32)
        days = (pl.col("age").struct.field(age) * _DAYS_A_YEAR).cast(pl.Int32)
        return (day - days).alias(end)

    bounds = pl.concat(aged).select("entity", bound("start", "most"), bound("end", "least"))
    middle = pl.col("start", "end").median().cast(pl.Int32).cast(pl.Date)
    return (
        bounds.drop_nulls()
        .group_by("entity")
        .agg(middle)
        .select("entity", by_age=pl.struct("start", "end", precision=pl.lit("about")))
    )


def _fathers_last_name(
    mentions: Mentions, entities: pl.Series, persons: pl.DataFrame
) -> pl.DataFrame:
    """For children entered by a given name alone, unless the father's may be a patronym."""
    children, fathers = mentions.kin("father")
    pairs = pl.DataFrame({"child": entities.gather(children), "entity": entities.gather(fathers)})
    names = pairs.join(persons.select("entity", "last"), "entity").select(
        entity="child", fathers="last"
    )
    nameless = persons.filter(pl.col("last").is_null(), pl.col("given").is_not_null())
    names = names.join(nameless.select("entity"), "entity", how="semi")
    surnames = names["fathers"].struct.field("surname").drop_nulls().unique()
    patronyms = [name for name in surnames if mentions.parser.father(name)]
    is_patronym = pl.col("fathers").struct.field("surname").is_in(patronyms)
    return _commonest(names.filter(~is_patronym), "fathers")


def _caption() -> pl.Expr:
    """Anna Peels (1861-1930)"""

    def year(event: str) -> pl.Expr:
        is_vague = pl.col(event).struct.field("precision").is_in(["about", "range"])
        about = pl.when(is_vague).then(pl.lit("c. ")).otherwise(pl.lit(""))
        return (about + pl.col(f"{event}_year").cast(pl.String)).fill_null("")

    years = pl.format(" ({}-{})", year("birth"), year("death")).replace(" (-)", "")
    return pl.col("name").fill_null("N.N.") + years
