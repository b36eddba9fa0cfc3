"""When each record's person was born, alive and dead, as far as that record tells.

Times are years with fractions. What is unknown is infinite in a span, and NaN elsewhere.
"""

from datetime import date as Date
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints
from linkgraph.kinds.persons import priors
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.values.comparators.base import NOTHING

_DAY = 1 / 365.2425
_IN_LIFE = ("marriage", "divorce", "census", "residence")


class Span(NamedTuple):
    """An interval of time for each of some records."""

    first: Floats
    last: Floats

    @classmethod
    def unknown(cls, size: int) -> "Span":
        return cls(np.full(size, -np.inf), np.full(size, np.inf))

    def of(self, which: Ints | slice) -> "Span":
        return Span(self.first[which], self.last[which])

    def where(self, holds: Bools, other: "Span") -> "Span":
        return Span(*(np.where(holds, *ends) for ends in zip(self, other, strict=True)))

    def widened(self, before: Floats | float, after: Floats | float) -> "Span":
        return Span(self.first - before, self.last + after)

    def otherwise(self, other: "Span") -> "Span":
        return self.where(np.isfinite(self.first) | np.isfinite(self.last), other)

    def within(self, other: "Span") -> "Span":
        return Span(np.maximum(self.first, other.first), np.minimum(self.last, other.last))

    def ordered(self) -> "Span":
        return Span(np.minimum(*self), np.maximum(*self))

    def gathered(self, groups: Ints, size: int) -> "Span":
        """For each group, what all of its spans have in common."""
        common = Span.unknown(size)
        np.maximum.at(common.first, groups, self.first)
        np.minimum.at(common.last, groups, self.last)
        return common

    @property
    def middle(self) -> Floats:
        """NaN unless the span is short."""
        width = self.last - self.first
        is_short = width <= priors.WIDEST_STATED
        return np.where(is_short, self.first + np.where(is_short, width, 0) / 2, np.nan)


class Stated(NamedTuple):
    """A birth or a death."""

    span: Span
    allowed: Span
    """Wider, by what the source may be off."""
    day: pl.Series
    """As the number yyyymmdd, where the source names a day."""


class Timeline:
    def __init__(self, mentions: Mentions) -> None:
        normalised, roles = mentions.normalised, mentions.roles()
        self.date = span_of(normalised["date"])
        events, size = mentions.events, len(normalised)
        death, burial = span_of(normalised["death"]), span_of(normalised["burial"])
        self.birth = _birth(mentions, self.date, death.otherwise(burial))
        self.death = Stated(
            death.otherwise(burial),
            _tolerant(death).otherwise(burial.widened(priors.LATEST_BURIAL, 0.5)),
            day_of(normalised["death"]).fill_null(day_of(normalised["burial"])),
        )
        is_counted = normalised["event"].is_in(["census", "residence"]).fill_null(False)
        is_alive = (roles["is_alive"] | is_counted).to_numpy()
        self.alive: Floats = np.where(is_alive, self.date.first, -np.inf)
        """The latest time at which the person is known to live."""
        lived = events.filter(pl.col("event").is_in(_IN_LIFE))
        np.maximum.at(self.alive, lived["record"].to_numpy(), span_of(lived["date"]).first)
        weddings = events.filter(event="marriage")
        self.weddings = weddings.select(
            "record", "spouse", day=day_of(weddings["date"])
        ).drop_nulls("day")
        oldest = np.where(is_counted, priors.OLDEST, roles["oldest"].fill_null(np.inf).to_numpy())
        self.birth_by_role = self.date.widened(oldest, -roles["youngest"].to_numpy())
        married = weddings["record"].to_numpy(), span_of(weddings["date"])
        by_wedding = married[1].widened(
            priors.WEDDING.oldest or priors.OLDEST, -priors.WEDDING.youngest
        )
        self.birth_by_role = self.birth_by_role.within(by_wedding.gathered(married[0], size))
        self.estimate, self.deviation = self._estimate_birth(mentions, roles, *married)

    def wedding_with(self, records: Ints, spouses: Ints) -> Ints:
        """The day of each of these couples' wedding, or NOTHING."""
        days = self.weddings.group_by("record", "spouse").min()
        asked = pl.DataFrame({"record": records, "spouse": spouses})
        found = asked.join(days, asked.columns, how="left", maintain_order="left")
        return found["day"].fill_null(NOTHING).to_numpy()

    def bounds(self) -> pl.DataFrame:
        """What each record proves: `born_from` and `born_by`."""
        born_by = np.minimum.reduce(
            [self.birth.span.last, self.birth_by_role.last, self.death.span.last]
        )
        return pl.DataFrame({"born_from": self.birth.span.first, "born_by": born_by})

    def _estimate_birth(
        self, mentions: Mentions, roles: pl.DataFrame, married: Ints, weddings: Span
    ) -> tuple[Floats, Floats]:
        """The surest of what the record's own dates, its role and its relatives suggest."""
        guess = _Guess(len(roles))
        everyone = np.arange(len(roles))
        guess.offer(everyone, self.birth.span.middle, 1.0)
        guess.offer(everyone, self.death.span.middle - priors.AGE_AT_DEATH, priors.DEATH_DEVIATION)
        by_role = self.date.middle - roles["typical"].to_numpy()
        guess.offer(everyone, by_role, roles["deviation"].to_numpy())
        guess.offer(married, weddings.middle - priors.WEDDING.typical, priors.WEDDING.deviation)
        years, deviations = guess.years.copy(), guess.deviations.copy()

        def infer(to: Ints, source: Ints, later: float, deviation: float) -> None:
            guess.offer(to, years[source] + later, np.hypot(deviations[source], deviation))

        for role, (age, deviation) in priors.PARENT_AGE.items():
            children, parents = mentions.kin(role)
            infer(parents, children, -age, deviation)
            infer(children, parents, age, deviation)
        one, other = mentions.kin("spouse")
        infer(one, other, 0, priors.SPOUSE_DEVIATION)
        return guess.years, guess.deviations


class _Guess:
    def __init__(self, size: int) -> None:
        self.years, self.deviations = np.full(size, np.nan), np.full(size, np.inf)

    def offer(self, records: Ints, years: Floats, deviations: Floats | float) -> None:
        """Take what is surer than the guess so far; of equally sure offers, their mean."""
        deviations = np.where(np.isnan(years), np.inf, deviations)
        before = self.deviations[records]
        np.minimum.at(self.deviations, records, deviations)
        wins = (deviations == self.deviations[records]) & (deviations < before)
        counts = np.bincount(records[wins], minlength=len(self.years))
        sums = np.bincount(records[wins], years[wins], len(self.years))
        self.years[counts > 0] = sums[counts > 0] / counts[counts > 0]


def _birth(mentions: Mentions, date: Span, end: Span) -> Stated:
    normalised, events = mentions.normalised, mentions.events
    birth, baptism = span_of(normalised["birth"]), span_of(normalised["baptism"])
    # An age goes with the document's date, or else with the death, where it is often guessed.
    by_age, allowed = _by_age(
        normalised["age"],
        date.otherwise(end),
        np.where(np.isinf(end.last), priors.AGE_ERROR, priors.AGE_AT_DEATH_ERROR),
    )
    aged = events.filter(pl.col("age").struct.field("least").is_not_null()).unique(
        "record", keep="first"
    )
    then, then_allowed = (
        span.gathered(aged["record"].to_numpy(), len(normalised))
        for span in _by_age(aged["age"], span_of(aged["date"]), priors.AGE_ERROR)
    )
    # A date that is impossible, such as the 49th of May, may still be a slip for a possible one.
    as_typed = mentions.raw["birth_date"].str.extract(r"^(\d{4}-[^0].-..|\d{4}-0[^0]-..)$")
    as_typed = as_typed.str.replace_all("-", "").cast(pl.Int64, strict=False)
    as_typed = as_typed.set(as_typed % 100 == 0, None)
    # An age tells the birth better than a baptism only where it is the age at that baptism.
    is_grown = np.isfinite(by_age.last) & normalised["event"].eq_missing("baptism").to_numpy()
    baptism = baptism.where(~is_grown, Span.unknown(1))
    baptised = day_of(normalised["baptism"]).set(pl.Series(is_grown), None)
    return Stated(
        birth.otherwise(baptism).otherwise(then).otherwise(by_age),
        _tolerant(birth)
        .otherwise(baptism.widened(priors.LATEST_BAPTISM, 0.5))
        .otherwise(then_allowed)
        .otherwise(allowed),
        day_of(normalised["birth"]).fill_null(as_typed).fill_null(baptised),
    )


def _by_age(ages: pl.Series, date: Span, error: Floats | float) -> tuple[Span, Span]:
    """The birth, and what is allowed if the age is off by a year and this share of itself."""
    least = ages.struct.field("least").fill_null(-np.inf).to_numpy()
    birth = date.widened(ages.struct.field("most").fill_null(np.inf).to_numpy(), -least)
    margin = (1 + least.clip(min=0) * error).clip(max=10)
    return birth, birth.widened(margin, margin)


def _tolerant(span: Span) -> Span:
    """Two exact dates may lie a year apart. A bare year is often reckoned from an age."""
    margin = np.where(span.last - span.first < 0.5, 0.5, 1.5)
    return span.widened(margin, margin)


def year_of(day: Date) -> float:
    return (day - Date(1970, 1, 1)).days * _DAY + 1970


def span_of(dates: pl.Series) -> Span:
    table = dates.struct.unnest()
    start, end = (table[name].to_physical().to_numpy() * _DAY + 1970 for name in ("start", "end"))
    return Span(
        np.where(np.isnan(start), -np.inf, start), np.where(np.isnan(end), np.inf, end + _DAY)
    )


def day_of(dates: pl.Series) -> pl.Series:
    day = pl.col("start").dt
    number = day.year().cast(pl.Int64) * 10_000 + day.month().cast(pl.Int64) * 100 + day.day()
    return dates.struct.unnest().select(pl.when(precision="day").then(number)).to_series()
