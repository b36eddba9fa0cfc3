"""Weigh queries against a project's entities with the weights that it has learned."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from linkgraph.arrays import Ints, spread
from linkgraph.linkage.learning import Learner
from linkgraph.linkage.method import Method
from linkgraph.linkage.model import Model
from linkgraph.linkage.result import Result
from linkgraph.values.names import NameParser
from linkgraph.web.reconcile.registers import Hit, Values
from linkgraph.web.reconcile.word_index import WordIndex

_CANDIDATES = 20
_RECORDS_EACH = 6
_SURE = 0.95

Assembler = Callable[[pl.Series, Sequence[Values]], Method]
"""Makes a small project of these records and the queries. Each record gets the column `cluster`:
a query's place in the batch, less the size of the batch; and null for a mere relative."""


class Scoring:
    """The queries and their candidates form a small project, which the large one's model weighs."""

    def __init__(
        self, result: Result, model: Model, parser: NameParser, assemble: Assembler
    ) -> None:
        self._model, self._assemble = model, assemble
        numbers = result.entities["entity"].search_sorted(result.records["entity"]).cast(pl.Int64)
        self.entity_of_record = numbers
        cards = result.cards(pl.int_range(len(numbers), eager=True))
        names = pl.DataFrame({"number": numbers, "text": cards["caption"]})
        details = cards.select(
            number=numbers,
            text=pl.concat_str(pl.exclude("caption"), separator=" ", ignore_nulls=True),
        )
        self._index = WordIndex(names, details, len(result.entities), parser)
        # Of an entity's records, those that tell the most.
        told = cards.select(pl.sum_horizontal(pl.all().is_not_null())).to_series().to_numpy()
        self._records = np.lexsort((-told.astype(np.int64), numbers.to_numpy()))
        counts = np.bincount(numbers.to_numpy(), minlength=len(result.entities))
        self._starts, self._counts = np.cumsum(counts) - counts, counts.clip(max=_RECORDS_EACH)

    def match(self, queries: Sequence[Values]) -> list[list[Hit]]:
        found = [
            self._index.find(
                query.get("name", ()),
                [t for p, texts in query.items() if p != "name" for t in texts],
                _CANDIDATES,
            )
            for query in queries
        ]
        asker, entities = (
            np.repeat(np.arange(len(found)), list(map(len, found))),
            np.concatenate(found),
        )
        if not len(entities):
            return [[] for _ in queries]
        distinct = np.unique(entities)
        owner, place = spread(self._counts[distinct])
        method = self._assemble(
            pl.Series(self._records[self._starts[distinct[owner]] + place]), queries
        )
        labels, label_of = _labels(method.records["cluster"])
        left, right = label_of(asker - len(queries)), label_of(entities)

        assert isinstance(method.fit, Learner)
        known = [
            c for c in method.fit.comparisons if c.name in self._model.match and c.name != "sources"
        ]
        model = replace(self._model, comparisons=known)
        evidence = model.score(labels, left, right)
        is_possible = ~np.any(list(method.vetoes(labels).broken(left, right).values()), axis=0)
        # A query is at most one of its candidates, so they share the odds.
        odds = np.exp2(evidence.total.astype(np.float64).clip(max=200)) * is_possible
        shares = odds / (1 + np.bincount(asker, odds)[asker])
        hits: list[list[Hit]] = [[] for _ in queries]
        for n in np.argsort(-odds, kind="stable")[: is_possible.sum()]:
            features = {
                name: round(bits, 2)
                for name, bits in zip(model.names, evidence.parts[:, n].tolist(), strict=True)
                if bits
            }
            hits[asker[n]].append(
                Hit(int(entities[n]), float(shares[n]), bool(shares[n] >= _SURE), features)
            )
        return hits


def _labels(clusters: pl.Series) -> tuple[Ints, Callable[[Ints], Ints]]:
    """Each record's label, and the way from a cluster's number to its label."""
    members = clusters.is_not_null().arg_true().to_numpy().astype(np.int64)
    numbers, first, place = np.unique(
        clusters.drop_nulls().to_numpy(), return_index=True, return_inverse=True
    )
    labels = np.arange(len(clusters))
    labels[members] = members[first][place]
    return labels, lambda wanted: members[first][np.searchsorted(numbers, wanted)]
