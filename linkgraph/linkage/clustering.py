"""Merge clusters in rounds, best evidence first, weighing the rest anew after every round."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, chunks, pack, unpack
from linkgraph.linkage.bags import mask_of
from linkgraph.linkage.kind import Kind
from linkgraph.linkage.model import Model, probability, to_bits
from linkgraph.linkage.pairs import Pairs
from linkgraph.linkage.rivals import Rivalry, rivalry
from linkgraph.linkage.rules import Rulebook, unique_listings
from linkgraph.values.scales.base import NOTHING

_CHUNK = 250_000
_HOPELESS = -8.0
"""Pairs below these bits are let go."""


class Clustering:
    def __init__(self, kind: Kind, model: Model, threshold: float) -> None:
        self._kind, self._model, self._threshold = kind, model, to_bits(threshold)
        self._size = len(kind.records)
        self._listings = unique_listings(kind)
        self._record, self._relative = (
            kind.relatives[c].to_numpy() for c in ("record", "relative")
        )
        self.labels: Ints = np.arange(self._size)
        self._rulebook = Rulebook(kind, self.labels, self._listings)
        self._pairs = Pairs(self.labels[:0])
        self._merges: list[pl.DataFrame] = []
        self.round = 0

    def offer(self, witnesses: Ints) -> Iterator[int]:
        """Weigh these pairs and keep the hopeful ones. Yields how many more are done."""
        offered = Pairs(witnesses)
        offered.relabel(self.labels)
        for chunk in chunks(len(offered), _CHUNK):
            self._weigh(offered, np.arange(len(offered))[chunk])
            yield len(offered.witness[chunk])
        offered.keep(offered.bits > _HOPELESS)
        self._pairs.extend(offered)
        self._pairs.relabel(self.labels)
        self._pairs.contested[self._pairs.touching(self._ends(offered))] = False

    def settle(self) -> Iterator[int]:
        """Merge until no pair is sure enough. Yields the number of merges of each round."""
        pairs = self._pairs
        while (ready := self._ready()).any():
            chosen = pairs.matching(ready, self._size)
            rivals = self._rivalry(chosen)
            sure = pairs.bits[chosen] - rivals.penalty >= self._threshold
            self._contest(ready & pairs.touching(self._ends(pairs, chosen[~sure])))
            if sure.any():
                yield self._merge(chosen[sure], rivals.of(sure))

    def links(self, least: float) -> pl.DataFrame:
        """The merges, and the open and forbidden pairs whose evidence gives at least `least`."""
        pairs = self._pairs
        listed = np.flatnonzero(pairs.bits >= to_bits(least))
        is_open = pairs.rule[listed] == NOTHING
        forbidden = listed[~is_open]
        unrivalled = Rivalry(np.zeros(len(forbidden)), np.full(len(forbidden), NOTHING))
        return pl.concat(
            [
                *self._merges,
                self._describe(listed[is_open], self._rivalry(listed[is_open]), "review"),
                self._describe(forbidden, unrivalled, "vetoed"),
            ]
        )

    def _ready(self) -> Bools:
        pairs = self._pairs
        allowed: Bools = pairs.rule == NOTHING
        return allowed & (pairs.bits >= self._threshold) & ~pairs.contested

    def _ends(self, pairs: Pairs, which: Ints | Bools | slice = slice(None)) -> Bools:
        return mask_of(self._size, pairs.left[which], pairs.right[which])

    def _weigh(self, pairs: Pairs, which: Ints) -> None:
        for chunk in chunks(len(which), _CHUNK):
            places = which[chunk]
            evidence = self._model.score(self.labels, pairs.left[places], pairs.right[places])
            pairs.bits[places], pairs.against[places] = evidence.total, evidence.against
            places = places[evidence.total > _HOPELESS]
            pairs.rule[places] = self._rulebook.first_broken(
                pairs.left[places], pairs.right[places]
            )

    def _weighed(self, left: Ints, right: Ints) -> Pairs:
        pairs = Pairs(pack(left, right))
        self._weigh(pairs, np.arange(len(pairs)))
        pairs.rule = self._rulebook.first_broken(left, right)
        return pairs

    def _rivalry(self, judged: Ints) -> Rivalry:
        return rivalry(self._pairs, judged, self._size, self._rulebook, self._weighed)

    def _contest(self, suspects: Bools) -> None:
        """Settle a many-sided tie in one round, and not pair by pair."""
        judged = np.flatnonzero(suspects)
        if len(judged):
            left_over = self._pairs.bits[judged] - self._rivalry(judged).penalty
            self._pairs.contested[judged] = left_over < self._threshold

    def _merge(self, chosen: Ints, rivals: Rivalry) -> int:
        pairs = self._pairs
        now = np.ones(len(chosen), dtype=bool)
        while True:
            becomes = np.arange(self._size)
            becomes[pairs.right[chosen[now]]] = pairs.left[chosen[now]]
            rulebook = Rulebook(self._kind, becomes[self.labels], self._listings)
            clashing = self._clashing(chosen[now], becomes[self.labels], rulebook)
            if not clashing.any():
                break
            now[np.flatnonzero(now)[clashing]] = False
        merges = self._describe(chosen[now], rivals.of(now), "accepted")
        self._merges.append(merges)
        grown = mask_of(self._size, pairs.left[chosen[now]])
        self.labels, self._rulebook, self.round = becomes[self.labels], rulebook, self.round + 1
        pairs.relabel(becomes)
        stale = pairs.touching(grown | self.relatives_of(grown))
        pairs.contested[pairs.touching(grown | self._ends(pairs, stale))] = False
        self._weigh(pairs, np.flatnonzero(stale))
        pairs.keep(pairs.bits > _HOPELESS)
        return len(merges)

    def _clashing(self, chosen: Ints, labels: Ints, after: Rulebook) -> Bools:
        """Merges of relatives can each be possible, yet not together. The weaker then waits."""
        left, right = self._pairs.left[chosen], self._pairs.right[chosen]
        before = self._rulebook.contradictory()
        spoilt = mask_of(
            self._size, left[after.contradictory()[left] & ~before[left] & ~before[right]]
        )
        rank = np.full(self._size, NOTHING)
        rank[left[np.argsort(-self._pairs.bits[chosen], kind="stable")]] = np.arange(len(chosen))
        one, other = labels[self._record], labels[self._relative]
        weaker = (
            (spoilt[one] | spoilt[other]) & (rank[other] != NOTHING) & (rank[one] > rank[other])
        )
        return mask_of(self._size, one[weaker])[left]

    def relatives_of(self, clusters: Bools) -> Bools:
        return mask_of(self._size, self.labels[self._record[clusters[self.labels[self._relative]]]])

    def _describe(self, which: Ints, rivals: Rivalry, status: str) -> pl.DataFrame:
        pairs = self._pairs
        evidence = self._model.score(self.labels, pairs.left[which], pairs.right[which])
        names = [comparison.name for comparison in self._model.comparisons]
        rules = pl.Series([rule.name for rule in self._rulebook.rules] + [None])
        left, right = unpack(pairs.witness[which])
        return pl.DataFrame(
            {
                "left": left,
                "right": right,
                "round": pl.repeat(self.round, len(which), eager=True),
                "status": pl.repeat(status, len(which), eager=True),
                "probability": probability(pairs.bits[which] - rivals.penalty),
                "rule": rules.gather(pairs.rule[which]),
                "rival": pl.Series(rivals.rival).replace(NOTHING, None),
                "penalty": rivals.penalty.astype(np.float32),
                "evidence": pl.DataFrame(dict(zip(names, evidence.bits, strict=True))).to_struct(),
            }
        )
