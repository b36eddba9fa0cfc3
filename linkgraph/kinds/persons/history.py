"""Events, families, residences and occupations, as both the graph and the linked data have them.

All of it is derived from a result when it is asked for. So linking does not pay for it, and the
history of a result that has passed the privacy filter holds nothing that the filter took out.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from linkgraph.kinds.persons.addresses import Addresses
from linkgraph.kinds.persons.families import PARTNERS, parents_of, partners_of
from linkgraph.kinds.persons.features.events import VITAL, is_dated
from linkgraph.kinds.persons.fusion import first_dated
from linkgraph.values.date_text import date_text, middle_year

if TYPE_CHECKING:
    from linkgraph.kinds.persons.result import PersonResult

_ATTENDANTS = ("witness", "informant", "godparent", "godfather", "godmother")
_AT_HOME = ("census", "residence")
_PRINCIPALS = {"birth": "child", "baptism": "child", "death": "deceased", "burial": "deceased"}
_DOCUMENT = ["collection", "document"]


class History:
    """Places are given by their keys, as a `town` and perhaps an `address` within it."""

    def __init__(self, result: "PersonResult", addresses: Addresses | None = None) -> None:
        """The `addresses` of the whole project are needed where the result is only a part of it."""
        self._result = result
        self.addresses = addresses or Addresses(
            result.places, result.records, result.normalised, result.events
        )
        self.homes = self.addresses.residences_of(result.records)
        """For each record, the `text` of its residence."""
        self._records = result.normalised.with_columns(
            *result.records.select("entity", "occupation", *_DOCUMENT),
            record=pl.int_range(pl.len()),
            residence=self.homes,
        )
        self._names = result.entities.select("entity", "sex", pl.col("name").fill_null("N.N."))

    @cached_property
    def events(self) -> pl.DataFrame:
        """Each birth, baptism, wedding, death and burial once, sorted by `id`.

        Has `event`, `caption`, `town`, `address`, and the date as an `interval` and as
        `time_columns`. A birth that is only reckoned from an age is no event: no source tells it.
        """
        vital = [
            self._result.entities.select(
                id=_vital_id(event), event=pl.lit(event), date=event, place=f"{event}_place"
            )
            for event in VITAL
        ]
        told = pl.concat(vital).join(self._sources, "id", how="semi")
        weddings = self._weddings.unique("id", keep="first").select(told.columns)
        names = (
            self.principals.join(self._names, "entity")
            .sort(pl.col("role") != "groom", "name")
            .group_by("id")
            .agg(pl.col("name").str.join(" and "))
        )
        table = self.addresses.locate(pl.concat([told, weddings]).join(names, "id"))
        what = pl.col("event").str.to_titlecase() + " of " + pl.col("name")
        caption = what + (", " + date_text(pl.col("date"))).fill_null("")
        return table.select(
            *("id", "event", "town", "address"),
            caption=caption,
            interval="date",
            **time_columns(pl.col("date")),
        ).sort("id")

    @cached_property
    def principals(self) -> pl.DataFrame:
        """Whose event each `id` is: the `entity`, and the `role` that it has there."""
        role = pl.col("event").replace_strict(_PRINCIPALS, return_dtype=pl.String)
        vital = self._sources.filter(pl.col("event") != "marriage").select(
            "id", "entity", role=role
        )
        couples = (
            pl.concat(self._weddings.select("id", entity=side) for side in ("entity", "spouse"))
            .join(self._names, "entity")
            .with_columns(
                role=pl.col("sex").replace_strict({"M": "groom", "F": "bride"}, default="spouse")
            )
        )
        return pl.concat([vital, couples.select(vital.columns)]).unique()

    @cached_property
    def attendants(self) -> pl.DataFrame:
        """The witnesses, godparents and informants of each event, like `principals`."""
        entries = self._sources.filter("is_entry").select("id", *_DOCUMENT)
        present = self._records.filter(pl.col("role").is_in(_ATTENDANTS))
        found = entries.join(present.select("entity", "role", *_DOCUMENT), _DOCUMENT)
        return found.select("id", "entity", "role").unique()

    @cached_property
    def sources(self) -> pl.DataFrame:
        """The `collection` and `document` of each source that tells of the event `id`."""
        return self._sources.select("id", *_DOCUMENT).unique()

    @cached_property
    def families(self) -> pl.DataFrame:
        """Each couple and lone parent, sorted by `id`.

        Has `husband`, `wife`, `caption`, the list of `children`, and the id of the `wedding`.
        """
        family = self._result.family
        table = partners_of(family, self._names).with_columns(id=_family_id(*PARTNERS))
        for partner in PARTNERS:
            names = self._names.select(**{partner: "entity", f"{partner}_name": "name"})
            table = table.join(names, partner, how="left")
        children = (
            parents_of(family)
            .group_by(id=_family_id(*PARTNERS))
            .agg(children=pl.col("child").sort())
        )
        wedding = pl.col("id") + "-marriage"
        both = pl.concat_str("husband_name", "wife_name", separator=" and ", ignore_nulls=True)
        return (
            table.sort("id", "husband")
            .unique("id", keep="first", maintain_order=True)
            .join(children, "id", how="left", maintain_order="left")
            .select(
                *("id", *PARTNERS),
                pl.col("children").fill_null([]),
                caption="Family of " + both,
                wedding=pl.when(wedding.is_in(self._weddings["id"].implode())).then(wedding),
            )
        )

    @cached_property
    def residences(self) -> pl.DataFrame:
        """Each `entity`, `town` and `address`, with the span of the sources that give it."""
        is_at_home = pl.col("event").is_in(_AT_HOME)
        home = pl.coalesce("residence", pl.when(is_at_home).then("place"))
        stays = [
            self._records.select("entity", "date", place=home),
            self._result.events.filter(is_at_home).select("entity", "date", "place"),
        ]
        located = self.addresses.locate(pl.concat(stays).drop_nulls("place"))
        return _spans(located.drop_nulls("town"), "entity", "town", "address")

    @cached_property
    def occupations(self) -> pl.DataFrame:
        """Each `entity` and `occupation`, with the span of the sources that give it."""
        return _spans(self._records.drop_nulls("occupation"), "entity", "occupation")

    @cached_property
    def _weddings(self) -> pl.DataFrame:
        """The result's weddings, the most exact first. Those of two spouses have the same `id`."""
        date, spouse = pl.col("date").struct, pl.col("spouse")
        weddings = self._result.events.filter(event="marriage").with_columns(
            day=date.field("start")
        )
        # A source that leaves the spouse out may tell of a wedding that another gives in full.
        is_repeat = spouse.is_not_null().any().over("entity", "day")
        is_repeat |= pl.col("day").is_null() & (pl.len().over("entity") > 1)
        number = pl.int_range(1, pl.len() + 1).over("entity", "spouse")
        alone = pl.format("{}-marriage-{}", "entity", number)
        of_couple = pl.when(spouse.is_not_null()).then(_family_id("entity", "spouse") + "-marriage")
        return (
            weddings.filter(spouse.is_not_null() | ~is_repeat)
            .with_columns(id=pl.coalesce(of_couple, alone))
            .sort(date.field("end") - date.field("start"), "place", "entity", nulls_last=True)
        )

    @cached_property
    def _sources(self) -> pl.DataFrame:
        """A row for each record that tells of an event. It `is_entry` if made for that event."""
        columns = ("id", "event", "is_entry", "entity", *_DOCUMENT)
        parts = []
        for event in VITAL:
            is_entry = pl.col("is_subject") & pl.col("event").eq_missing(event)
            tells = is_entry | is_dated(pl.col(event)) | pl.col(f"{event}_place").is_not_null()
            told = self._records.filter(tells).with_columns(
                id=_vital_id(event), event=pl.lit(event), is_entry=is_entry
            )
            parts.append(told.select(columns))
        return pl.concat([*parts, self._wedding_sources().select(columns)])

    def _wedding_sources(self) -> pl.DataFrame:
        """The records of brides and grooms, and those of a tree or list that name the couple."""
        is_entry = pl.col("event").eq_missing("marriage") & pl.col("role").is_in(["groom", "bride"])
        records = self._records.filter(is_entry | pl.col("event").is_null()).select(
            *("record", "entity", *_DOCUMENT),
            is_entry=is_entry.fill_null(False),
            told=pl.col("date").struct.field("start"),
        )
        ties = self._result.relatives.filter(role="spouse")
        spouses = ties.select("record", spouse=self._records["entity"].gather(ties["relative"]))
        found = records.join(spouses, "record", how="left").join(
            self._weddings, ["entity", "spouse"], nulls_equal=True
        )
        is_same_day = pl.col("told").eq_missing(pl.col("day"))
        return found.filter(pl.col("spouse").is_not_null() | ~pl.col("is_entry") | is_same_day)


def time_columns(date: pl.Expr) -> dict[str, pl.Expr]:
    """A date as a text to read, and as days and numbers to compare. An open end is null."""
    start, precision = date.struct.field("start"), date.struct.field("precision")
    return {
        "date": date_text(date),
        "earliest": start,
        "latest": date.struct.field("end"),
        "year": middle_year(date),
        "month": pl.when(precision.is_in(["day", "month"])).then(start.dt.month().cast(pl.Int64)),
    }


def age_at_death() -> pl.Expr:
    """A person's completed years, from the middle of one interval to the middle of the other."""
    birth, death = first_dated("birth", "baptism"), first_dated("death", "burial")

    def middle(date: pl.Expr) -> pl.Expr:
        """As the number yyyymmdd. Rounding up makes it 2 July in leap years too."""
        start, end = (date.struct.field(side).cast(pl.Int32) for side in ("start", "end"))
        day = ((start + end + 1) // 2).cast(pl.Date).dt
        return day.year().cast(pl.Int64) * 10_000 + day.month().cast(pl.Int64) * 100 + day.day()

    is_possible = death.struct.field("end") >= birth.struct.field("start")
    return pl.when(is_possible).then(((middle(death) - middle(birth)) // 10_000).clip(0))


def _vital_id(event: str) -> pl.Expr:
    return pl.col("entity") + f"-{event}"


def _family_id(one: str, other: str) -> pl.Expr:
    """The ids of the partners in the order of the alphabet, which no change of sex upsets."""
    first, last = pl.min_horizontal(one, other), pl.max_horizontal(one, other)
    return pl.when(first == last).then(first).otherwise(first + "-" + last)


def _spans(table: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """For each group its `earliest` and `latest` day, and its `first_year` and `last_year`."""
    times = table.select(*keys, **time_columns(pl.col("date")))
    spans = times.group_by(keys).agg(
        pl.min("earliest"), pl.max("latest"), first_year=pl.min("year"), last_year=pl.max("year")
    )
    return spans.sort(keys[0], "first_year", *keys[1:], nulls_last=True)
