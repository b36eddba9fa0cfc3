"""Comparisons of the people who are named with a person."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, distinct_rows, mask_of
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.queries import Queries
from linkgraph.kinds.persons.model.declaration import Context, Declaration, Features
from linkgraph.kinds.persons.priors import COMPANIONS_BY_CHANCE
from linkgraph.linkage.model.comparison import Comparison
from linkgraph.readers.collection import KIN
from linkgraph.values.comparators.base import (
    NOTHING,
    Comparator,
    ComparisonLevel,
    ComparisonVector,
    where_known,
)
from linkgraph.values.comparators.times import are_other_days

_NAMED = {"given": str, "surname": str, "is_shared": bool, "is_patronym": bool, "wedding": int}
"""A relative's name, and what of it has been counted: the surname where the record shares it, and
the given name where it is the record's patronym. `wedding` is the day on which the two married."""
_CONFLICTS = (("given names",), ("given names", "surname"), ("generation",))


@dataclass(frozen=True)
class LinkedRelative(Declaration):
    """Sure links have made one person of their relatives in this role, as never for strangers.

    It does not count for two who have plainly other names, or are a generation apart.
    """

    role: str

    def values(self, features: Features) -> pl.DataFrame:
        return features.mentions.relatives.filter(role=self.role).select("record", "relative")

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        return _SameCluster(1 / (64 * (len(context.mentions.raw) + 100))), values[
            "relative"
        ].to_numpy()

    def show(self, values: pl.DataFrame, features: Features, records: Ints) -> pl.Series:
        return _show(features, *features.mentions.kin(self.role), records)

    def for_engine(self, features: Features, explained: pl.Series | None) -> Comparison:
        return (
            super().for_engine(features, explained)._replace(of_records=True, yields_to=_CONFLICTS)
        )


@dataclass(frozen=True)
class LinkedCompanion(LinkedRelative):
    """Both stand with one and the same person, as godparent, witness or servant."""

    role: str = "companion"

    def values(self, features: Features) -> pl.DataFrame:
        return features.mentions.companions.select("record", "relative")

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        return _SameCluster(COMPANIONS_BY_CHANCE), values["relative"].to_numpy()

    def show(self, values: pl.DataFrame, features: Features, records: Ints) -> pl.Series:
        return _show(features, values["record"].to_numpy(), values["relative"].to_numpy(), records)


@dataclass(frozen=True)
class RelativeName(Declaration):
    """The name of the relative in this role. A patronym stands for a father who is not named."""

    role: str
    m: float

    def values(self, features: Features) -> pl.DataFrame:
        mentions, naming, timeline = features
        records, relatives = mentions.kin(self.role)
        given, last = naming.own_given[relatives], naming.birth_name[relatives]
        if self.role == "child":
            last = np.full(len(last), NOTHING)
        wedding = timeline.wedding_with(records, relatives)
        if self.role == "father":
            has_father = mask_of(len(mentions.raw), records[given != NOTHING])
            by_patronym = np.flatnonzero((naming.patronym != NOTHING) & ~has_father)
            records = np.concatenate([records, by_patronym])
            given = np.concatenate([given, naming.patronym[by_patronym]])
            last, wedding = (
                np.append(c, np.full(len(by_patronym), NOTHING)) for c in (last, wedding)
            )
        is_shared = naming.same_surname(last, naming.birth_name[records])
        is_patronym = (self.role == "father") & (
            naming.last_is_patronym[records] | (naming.by_father[records] != NOTHING) & ~is_shared
        )
        table = _named(naming, records, given, last).with_columns(
            is_shared=is_shared, is_patronym=is_patronym, wedding=wedding
        )
        return table.filter((given != NOTHING) | (last != NOTHING))

    def asked(self, queries: Queries) -> pl.DataFrame:
        own = {(n, last) for n, _, last in queries.own_names if last}
        rows = [
            (n, given, None if self.role == "child" else last, (n, last) in own, False, NOTHING)
            for n in range(len(queries))
            for given, last in queries.names(n, *self.properties)
        ]
        return queries.table(rows, **_NAMED)

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        names = _WholeNames(values, context, self.m, of_one_sex=self.role in KIN)
        return names, names.codes

    def show(self, values: pl.DataFrame, features: Features, records: Ints) -> pl.Series:
        names = _show(features, *features.mentions.kin(self.role), records)
        if self.role == "father":
            return pl.concat([names, features.mentions.normalised["patronym"].gather(records)])
        return names


@dataclass(frozen=True)
class Witness(RelativeName):
    """Families return to the same godparents and witnesses, so a child's count for its parents."""

    role: str = "witness"
    m: float = 0.5

    def values(self, features: Features) -> pl.DataFrame:
        naming, (records, witnesses) = features.naming, self._called(features)
        given, last = naming.own_given[witnesses], naming.last[witnesses]
        # One who bears the family's name is told by the given name alone, which is too little.
        table = (
            _named(naming, records, given, last)
            .filter(~naming.same_surname(last, naming.last[records]))
            .drop_nulls()
        )
        return table.with_columns(is_shared=False, is_patronym=False, wedding=NOTHING)

    def show(self, values: pl.DataFrame, features: Features, records: Ints) -> pl.Series:
        return _show(features, *self._called(features), records)

    def _called(self, features: Features) -> tuple[Ints, Ints]:
        mentions = features.mentions
        own = mentions.stated_relatives.filter(~pl.col("role").is_in(KIN)).drop("role")
        parents = mentions.relatives.filter(role="child").select(parent="record", record="relative")
        called = pl.concat(
            [own, own.join(parents, "record").select(record="parent", relative="relative")]
        )
        return called["record"].to_numpy(), called["relative"].to_numpy()


class _WholeNames:
    """Compares given name and surname together. `m` is how often one relative is named twice."""

    def __init__(self, values: pl.DataFrame, context: Context, m: float, of_one_sex: bool) -> None:
        self._given_names, self._surnames = context.given, context.surnames
        given = context.given.vocabulary.encode(values["given"])
        last = context.surnames.vocabulary.encode(values["surname"])
        others = (values[name].to_numpy() for name in ("is_shared", "is_patronym", "wedding"))
        rows, self.codes = distinct_rows(given, last, *others)
        self._given, self._last, self._shared, self._patronym, self._wedding = rows.astype(np.int32)
        self._has_patronyms, self._has_weddings = (
            self._patronym.any(),
            (self._wedding != NOTHING).any(),
        )
        # Among men alone, a man's name is twice as common.
        self._rarity = 0.5 if of_one_sex else 1.0
        self.levels = (ComparisonLevel("the names agree", m), ComparisonLevel("other names", 1 - m))

    def compare(self, left: Ints, right: Ints) -> ComparisonVector:
        """The two likelihood ratios are multiplied, and stand in for the term frequency."""
        first = self._given.take(left)
        if self._has_patronyms:
            first[self._patronym.take(left) & self._patronym.take(right) == 1] = NOTHING
        given = where_known(self._given_names, first, self._given.take(right))
        shared = self._shared.take(left) + self._shared.take(right)
        ours = np.where(shared == 2, NOTHING, self._last.take(left))
        last = where_known(self._surnames, ours, self._last.take(right))
        by_given, by_last = (
            _prior_ratio(self._given_names, given),
            _prior_ratio(self._surnames, last),
        )
        # A surname that one of the two shares with the relative can only speak against.
        is_news = (last.level != NOTHING) & ((shared == 0) | (by_last < 1))
        ratio = np.where(by_given > 1, by_given * self._rarity, by_given)
        ratio *= np.where(is_news, by_last, 1)
        applies = (given.level != NOTHING) | is_news
        if self._has_weddings:
            # A couple marries once. At another wedding, the same name is a namesake's.
            ratio[are_other_days(self._wedding.take(left), self._wedding.take(right))] = 1
        return ComparisonVector(np.where(applies, ratio <= 1, NOTHING), 1 / np.maximum(ratio, 1))


class _SameCluster:
    def __init__(self, u: float) -> None:
        self.levels = (ComparisonLevel("one and the same person", 1.0, u),)

    def compare(self, left: Ints, right: Ints) -> ComparisonVector:
        return ComparisonVector(np.zeros(len(left), dtype=np.int64), np.ones(len(left)))


def _prior_ratio(comparator: Comparator, found: ComparisonVector) -> Floats:
    ratios = np.array([level.m / level.u for level in comparator.levels] + [1])
    return np.asarray(ratios.take(found.level) / found.term_frequency)


def _named(naming: Naming, records: Ints, given: Ints, last: Ints) -> pl.DataFrame:
    texts = naming.given.vocabulary.decode(given), naming.surnames.vocabulary.decode(last)
    return pl.DataFrame({"record": records, "given": texts[0], "surname": texts[1]})


def _show(features: Features, records: Ints, relatives: Ints, asked: Ints) -> pl.Series:
    return features.mentions.normalised["name"].gather(relatives[np.isin(records, asked)])
