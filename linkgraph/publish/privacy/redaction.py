"""Take persons out of a result, with all that would betray them."""

from dataclasses import replace

import polars as pl

from linkgraph.kinds.persons.result import PersonResult
from linkgraph.readers.collection import EXTRA

_WORKING_TABLES = (
    *("record_events", "record_names", "record_problems"),
    *("authorities", "problems", "skipped", "changes"),
)


def without_persons(result: PersonResult, withheld: pl.Series, closed: pl.Series) -> PersonResult:
    """The result without the `withheld` entities, their records and the ties to them.

    `closed` marks further records whose documents must not be identified.
    """
    hidden = withheld.implode()
    is_public = ~result.records["entity"].is_in(hidden)
    is_closed = _shares_a_document(result, ~is_public | closed)
    number = (is_public.cast(pl.Int64).cum_sum() - 1).set(~is_public, None)

    def without(table: pl.DataFrame, *columns: str) -> pl.DataFrame:
        return table.filter(~pl.any_horizontal(pl.col(columns).is_in(hidden).fill_null(False)))

    def renumbered(table: pl.DataFrame, *columns: str) -> pl.DataFrame:
        numbered = table.with_columns(number.gather(table[c]).alias(c) for c in columns)
        return numbered.drop_nulls(columns)

    records, normalised = (table.filter(is_public) for table in _closed(result, is_closed))
    # A birth reckoned from an age has the day and month of the document that gave the age.
    is_reckoned = pl.col("entity").is_in(result.records["entity"].filter(is_closed).implode())
    entities = without(result.entities, "entity").with_columns(_to_years("birth", is_reckoned))
    events = without(result.events, "entity", "spouse").with_columns(_to_years("date", is_reckoned))
    # A married name is a spouse's surname.
    bereft = result.family.filter(pl.col("relative").is_in(hidden), role="spouse")["entity"]
    is_spouses_name = pl.col("entity").is_in(bereft.implode()) & (pl.col("use") == "married")
    links = renumbered(result.links.filter(status="accepted"), "left", "right")
    return replace(
        result,
        records=records,
        normalised=normalised,
        entities=entities,
        links=links.with_columns(rival=number.gather(links["rival"])),
        relatives=renumbered(result.relatives, "record", "relative"),
        family=without(result.family, "entity", "relative"),
        events=events,
        names=without(result.names, "entity").filter(~is_spouses_name),
        redirects=without(result.redirects, "entity"),
        **{name: getattr(result, name).clear() for name in _WORKING_TABLES},
    )


def without_unused_places(result: PersonResult) -> PersonResult:
    places = pl.concat(
        column.alias("text")
        for table in (result.records, result.normalised, result.entities, result.events)
        for column in table
        if column.name.endswith(("place", "residence"))
    )
    is_used = pl.col("text").is_in(places.unique().implode())
    return replace(result, places=result.places.filter(is_used))


def _shares_a_document(result: PersonResult, is_hidden: pl.Series) -> pl.Series:
    """Which records stand on a document with a hidden one.

    Relatives with the same `date` count as one document, since a table need not name documents.
    """
    records = result.records
    one, other = result.relatives["record"], result.relatives["relative"]
    is_of_one_day = records["date"][one] == records["date"][other]
    betrays = is_of_one_day & (is_hidden[one] | is_hidden[other])
    is_marked = is_hidden.clone().scatter(
        pl.concat([one.filter(betrays), other.filter(betrays)]), True
    )
    flags = records.select("collection", "document", is_marked=is_marked)
    return flags.select(pl.col("is_marked").any().over("collection", "document")).to_series()


def _closed(result: PersonResult, is_closed: pl.Series) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A document that names a withheld person keeps no id, date or address."""
    if not is_closed.any():
        return result.records, result.normalised
    opaque = pl.format("closed-{}-{}", "entity", pl.int_range(1, pl.len() + 1).over("entity"))
    extra = [column for column in result.records.columns if column.startswith(EXTRA)]
    dated = ("date", "place", "age")
    records = result.records.with_columns(
        pl.when(~is_closed).then(pl.col(*dated, "url", "residence", *extra)).name.keep(),
        *(pl.when(is_closed).then(opaque).otherwise(c).alias(c) for c in ("id", "document")),
    )
    return records, result.normalised.with_columns(
        pl.when(~is_closed).then(pl.col(dated)).name.keep()
    )


def _to_years(column: str, where: pl.Expr) -> pl.Expr:
    date = pl.col(column).struct
    whole = date.with_fields(
        start=pl.field("start").dt.truncate("1y"), end=pl.date(pl.field("end").dt.year(), 12, 31)
    )
    is_vague = where & (date.field("precision") == "about")
    return pl.when(is_vague).then(whole).otherwise(column).alias(column)
