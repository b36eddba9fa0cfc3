"""How a comparison of persons is declared, and the two simplest types."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Ints
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.parsing import meaningful
from linkgraph.kinds.persons.features.places import Places
from linkgraph.kinds.persons.features.queries import Queries
from linkgraph.kinds.persons.features.timeline import Timeline
from linkgraph.kinds.persons.priors import SIZE_EXPONENT
from linkgraph.linkage.model.comparison import Comparison, Values
from linkgraph.linkage.model.sources import compare_sources
from linkgraph.values.comparators.base import NOTHING, Comparator, ComparisonLevel, ComparisonVector
from linkgraph.values.comparators.given import GivenNames
from linkgraph.values.comparators.surnames import Surnames
from linkgraph.values.comparators.texts import Texts

_SMALL_FILE = 0.01
"""Files with a smaller share of the records are one source, as the volumes of a register are."""


class Features(NamedTuple):
    """All that is known about some records."""

    mentions: Mentions
    naming: Naming
    timeline: Timeline


class Context(NamedTuple):
    """What comparators are built on. The last three must know all the values to be compared."""

    mentions: Mentions
    given: GivenNames
    surnames: Surnames
    places: Places

    @classmethod
    def of(cls, features: Features) -> "Context":
        mentions, naming, _ = features
        return cls(mentions, naming.given, naming.surnames, mentions.places)


@dataclass(frozen=True)
class Declaration(ABC):
    """A comparison without data. Its values come as a table: `record`, and columns of its own."""

    id: str
    _: KW_ONLY
    properties: tuple[str, ...] = ()
    unless: tuple[str, ...] = ()

    @abstractmethod
    def values(self, features: Features) -> pl.DataFrame:
        """The values of the records."""

    def asked(self, queries: Queries) -> pl.DataFrame:
        """The values of some queries, in the same columns."""
        return queries.texts(self.properties)

    @abstractmethod
    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        """A comparator for these values, and the code of each."""

    def show(self, values: pl.DataFrame, features: Features, records: Ints) -> pl.Series:
        """What these records say, for people to read."""
        return values.filter(pl.col("record").is_in(records))["value"]

    def encode(self, values: pl.DataFrame, context: Context) -> Comparison:
        comparator, codes = self.comparator(values, context)
        coded = Values.of(codes, values["record"].to_numpy())
        return Comparison(self.id, comparator, coded, unless=self.unless)

    def for_engine(self, features: Features, explained: pl.Series | None) -> Comparison:
        """The comparison of all records, or of those that are to be `explained`."""
        context = Context.of(features)
        if explained is None:
            return self.encode(self.values(features), context)
        values = self.values(features).filter(pl.col("record").is_in(explained.implode()))
        return self.encode(values, context)._replace(show=partial(self.show, values, features))


@dataclass(frozen=True)
class Text(Declaration):
    """A column of short texts, such as the occupation."""

    column: str
    m: float

    def values(self, features: Features) -> pl.DataFrame:
        return by_record(value=features.mentions.column(self.column))

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        folded = meaningful(values["value"], context.mentions.lexicon)
        texts = Texts(folded, self.m, context.mentions.frequencies[self.id])
        return texts, texts.vocabulary.codes


class Source(Declaration):
    """A record's role and collection. Grooms return as fathers, and seldom as grooms."""

    def values(self, features: Features) -> pl.DataFrame:
        mentions = features.mentions
        is_small = (pl.len().over("collection") < _SMALL_FILE * pl.len()) & ~pl.lit(
            mentions.in_tree
        )
        files = mentions.raw.select(
            pl.when(~is_small).then("collection").otherwise(pl.lit("small files"))
        )
        parts = mentions.normalised["role"], files.to_series()
        source = pl.select(pl.concat_str(parts, separator=" in ", ignore_nulls=True)).to_series()
        return by_record(value=source).with_columns(sex=features.naming.sex_sign)

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        return compare_sources(values["value"], values["sex"].to_numpy())

    def for_engine(self, features: Features, explained: pl.Series | None) -> Comparison:
        """The levels depend on all records."""
        values, context = self.values(features), Context.of(features)
        comparison = self.encode(values, context)._replace(show=values["value"].gather)
        # Trees list a person once. What they list twice stays two, whatever other trees repeat it.
        return comparison._replace(by_worst=features.mentions.in_tree.all())


class Size(Declaration):
    """How many records each side has. Whoever is often named is likely to be named again."""

    def values(self, features: Features) -> pl.DataFrame:
        return pl.DataFrame({"record": [0]}).head(len(features.mentions.raw))

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        return _Sizes(), np.zeros(len(values), dtype=np.int64)

    def for_engine(self, features: Features, explained: pl.Series | None) -> Comparison:
        comparison = self.encode(self.values(features), Context.of(features))
        return comparison._replace(of_sizes=True, show=_count)


class _Sizes:
    levels = (ComparisonLevel("named more than once", 1.0),)

    def compare(self, left: Ints, right: Ints) -> ComparisonVector:
        pairs = left * right
        return ComparisonVector(np.where(pairs > 1, 0, NOTHING), pairs**-SIZE_EXPONENT)


def _count(records: Ints) -> pl.Series:
    return pl.Series([str(len(records))])


def by_record(value: pl.Series, **others: pl.Series) -> pl.DataFrame:
    """From columns with a row for every record to the rows that have values."""
    records = value.is_not_null().arg_true().cast(pl.Int64)
    return pl.DataFrame({"value": value, **others})[records].insert_column(
        0, records.alias("record")
    )
