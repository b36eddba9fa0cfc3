"""Comparisons of days and years."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, totals
from linkgraph.kinds.persons.features.queries import Queries
from linkgraph.kinds.persons.model.declaration import Context, Declaration, Features, by_record
from linkgraph.kinds.persons.priors import WEDDING
from linkgraph.linkage.model.comparison import Comparison, Values
from linkgraph.values.comparators.base import Comparator
from linkgraph.values.comparators.times import Days, Estimates, Years

_DEVIATIONS = 32
"""No estimate of a birth has a standard deviation of so many years."""


@dataclass(frozen=True)
class Day(Declaration):
    """The day of the `birth` or the `death`, as the number yyyymmdd."""

    event: str
    repeats = False

    def values(self, features: Features) -> pl.DataFrame:
        return by_record(value=getattr(features.timeline, self.event).day)

    def asked(self, queries: Queries) -> pl.DataFrame:
        return queries.table(
            [(d.query, d.day) for d in queries.dates(self.properties) if d.day], value=int
        )

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        days = Days(values["value"], context.mentions.frequencies[self.id], repeats=self.repeats)
        return days, days.vocabulary.codes

    def show(self, values: pl.DataFrame, features: Features, records: Ints) -> pl.Series:
        days = super().show(values, features, records).cast(pl.String)
        return days.str.replace(r"(\d\d)(\d\d)$", "-$1-$2")


@dataclass(frozen=True)
class WeddingDay(Day):
    """A life may have several of these."""

    event: str = "marriage"
    repeats = True

    def values(self, features: Features) -> pl.DataFrame:
        return features.timeline.weddings.select("record", value="day")


@dataclass(frozen=True)
class Year(Declaration):
    """The year of the `birth` or the `death`, with its fraction. It may come from an age."""

    event: str

    def values(self, features: Features) -> pl.DataFrame:
        middle = getattr(features.timeline, self.event).span.middle
        return by_record(value=pl.Series(middle, nan_to_null=True))

    def asked(self, queries: Queries) -> pl.DataFrame:
        return queries.table(
            [(d.query, d.year) for d in queries.dates(self.properties) if d.year], value=float
        )

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        years = Years(values["value"].round(1))
        return years, years.vocabulary.codes

    def show(self, values: pl.DataFrame, features: Features, records: Ints) -> pl.Series:
        return super().show(values, features, records).cast(pl.Int32).cast(pl.String)


class Generation(Declaration):
    """The year of birth as roles and relatives suggest it, with its standard deviation."""

    def values(self, features: Features) -> pl.DataFrame:
        year = pl.Series(features.timeline.estimate, nan_to_null=True)
        return by_record(value=year, deviation=pl.Series(features.timeline.deviation))

    def asked(self, queries: Queries) -> pl.DataFrame:
        """The last of the properties is the wedding, which counts where no birth is stated."""
        rows = [(d.query, d.year, 1.0) for d in queries.dates(self.properties[:-1]) if d.year]
        born = {row[0] for row in rows}
        for query, _, year, _, _ in queries.dates(self.properties[-1:]):
            if year and query not in born:
                rows.append((query, year - WEDDING.typical, WEDDING.deviation))
        return queries.table(rows, value=float, deviation=float)

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        years, deviations = values["value"].to_numpy(), values["deviation"].to_numpy()
        first = years.min().round() if len(years) else 0
        codes = _encode(years.round() - first, deviations.clip(max=_DEVIATIONS - 1))
        # Pooled estimates lie between those of the records, so every code up to theirs is known.
        every = np.arange(codes.max(initial=0) + _DEVIATIONS, dtype=float)
        return Estimates(*np.divmod(every, _DEVIATIONS)), codes

    def encode(self, values: pl.DataFrame, context: Context) -> Comparison:
        comparison = super().encode(values, context)
        return comparison._replace(pool=_pool)

    def show(self, values: pl.DataFrame, features: Features, records: Ints) -> pl.Series:
        return "born about " + super().show(values, features, records).cast(pl.Int32).cast(
            pl.String
        )


def _encode(years: Floats, deviations: Floats) -> Ints:
    return np.asarray(years.round() * _DEVIATIONS + deviations.round(), dtype=np.int64)


def _pool(values: Values, labels: Ints) -> Values:
    """One estimate for each cluster, in which the surer records count more.

    Compared one by one, a vague record would fit everyone and hide what the others say. The
    deviation does not shrink with their number: a man who married late is late on all his records.
    """
    clusters, (years, deviations) = labels[values.records], np.divmod(values.codes, _DEVIATIONS)
    precision, member = 1.0 / deviations**2, np.zeros(len(labels), dtype=np.int64)
    member[clusters] = values.records
    known = np.flatnonzero(total := totals(clusters, precision))
    means = (
        totals(clusters, told * precision)[known] / total[known] for told in (years, deviations)
    )
    return Values(member[known], _encode(*means))
