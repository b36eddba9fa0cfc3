"""Term frequencies: how common each value is in a project. They are saved with the model."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from linkgraph.values.comparators.base import Vocabulary

_SAVED = pl.Schema({"name": pl.String, "value": pl.String, "share": pl.Float64})
"""The row without a value has the share of a value that the project lacks."""


@dataclass(frozen=True)
class TermFrequencies:
    """The first values counted under a name are the population. Later ones take its shares.

    So a query is weighed as if it were part of the project: `frequencies["surname"].count(...)`.
    """

    _populations: dict[str, pl.DataFrame] = field(default_factory=dict)
    _name: str = ""
    _known: dict[str, Vocabulary] = field(default_factory=dict)

    @classmethod
    def from_table(cls, table: pl.DataFrame) -> "TermFrequencies":
        parts = table.partition_by("name", as_dict=True, include_key=False)
        return cls({name: part for (name,), part in parts.items()})

    def to_table(self) -> pl.DataFrame:
        # Sorted, since threads count the populations in any order.
        names = sorted(self._populations)
        parts = (self._populations[n].select(pl.lit(n).alias("name"), pl.all()) for n in names)
        return pl.concat([_SAVED.to_frame(), *parts])

    @staticmethod
    def pooled(tables: Iterable[pl.DataFrame]) -> pl.DataFrame:
        """From the tables of several populations to the one that they have together."""
        size = 1 / pl.col("share").filter(pl.col("value").is_null()).first().over("name")
        counts = pl.concat(t.with_columns(count=pl.col("share") * size, size=size) for t in tables)
        sums = counts.group_by("name", "value").agg(pl.sum("count", "size")).sort("name", "value")
        count = pl.when(pl.col("value").is_null()).then(1).otherwise("count")
        return sums.select("name", "value", share=count / pl.max("size").over("name"))

    def __getitem__(self, name: str) -> "TermFrequencies":
        return TermFrequencies(self._populations, name, self._known)

    def count(self, values: pl.Series, unseen: int) -> Vocabulary:
        """`unseen` is as in `Vocabulary`."""
        vocabulary = Vocabulary(values, unseen)
        texts = vocabulary.values.cast(pl.String)
        if (population := self._populations.get(self._name)) is None:
            shares = np.append(1 / max(values.count() + unseen, 1), vocabulary.share)
            listed = pl.concat([texts.clear(1), texts])
            self._populations[self._name] = pl.DataFrame({"value": listed, "share": shares}).sort(
                "value"
            )
        elif len(texts):
            if self._name not in self._known:
                self._known[self._name] = Vocabulary(population["value"], unseen=0)
            # The first row is for NOTHING, and the values follow in their order.
            rows = self._known[self._name].encode(texts) + 1
            vocabulary.share = population["share"].to_numpy()[rows]
        return vocabulary
