"""Merge clusters in rounds, best evidence first, weighing the rest anew after every round."""

from collections.abc import Iterable, Iterator

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, chunks, components, pack, pack_unordered, unpack
from linkgraph.linkage.bags import mask_of
from linkgraph.linkage.followers import around_hubs
from linkgraph.linkage.method import Method, Scorer, probability, to_bits
from linkgraph.linkage.pairs import Pairs
from linkgraph.linkage.rivals import Rivalry, rivalry
from linkgraph.linkage.rules import JUDGED_SAME, Rulebook, unique_listings
from linkgraph.progress import Progress
from linkgraph.threads import in_parallel
from linkgraph.values.scales.base import NOTHING

_CHUNK = 100_000
_HOPELESS = -8.0
"""Pairs below these bits are let go."""


class Clustering:
    def __init__(self, method: Method, scorer: Scorer) -> None:
        self._method, self._scorer, self._size = method, scorer, len(method.records)
        self._listings = unique_listings(method)
        self._record, self._relative = (
            method.relatives[c].to_numpy() for c in ("record", "relative")
        )
        self.labels: Ints = np.arange(self._size)
        self._rulebook = Rulebook(method, self.labels, self._listings)
        self._merges: list[pl.DataFrame] = []
        self.round = self.compared = 0
        self._obey_verdicts()
        self._pairs = Pairs(self.labels[:0])

    def offer(self, batches: Iterable[Ints], progress: Progress | None = None) -> None:
        """Weigh these packed pairs and keep the hopeful ones. Progress counts first records."""
        done, pairs, parts = 0, self._pairs, []
        for part, weighed, last in in_parallel(self._hopeful, batches):
            parts.append(part)
            self.compared += weighed
            if progress and last > done:
                progress.advance(last - done)
                done = last
        pairs.contested[
            pairs.touching(mask_of(self._size, *(p.left for p in parts), *(p.right for p in parts)))
        ] = False
        pairs.extend(parts)
        pairs.relabel(self.labels)

    def settle(self, threshold: float) -> Iterator[int]:
        """Merge until no pair is so sure. Yields the number of merges of each round."""
        pairs, least = self._pairs, to_bits(threshold).astype(np.float32)
        pairs.contested[:] = False
        while (ready := (pairs.rule == NOTHING) & (pairs.bits >= least) & ~pairs.contested).any():
            if self._method.has_hubs:
                chosen = around_hubs(pairs, ready, self.labels, self._rulebook)
            else:
                chosen = pairs.matching(ready, self._size)
            rivals = self._rivalry(chosen)
            sure = pairs.bits[chosen] - rivals.penalty >= least
            # A many-sided tie is settled in one round, and not pair by pair.
            near = np.flatnonzero(ready & pairs.touching(self._ends(chosen[~sure])))
            pairs.contested[near] = pairs.bits[near] - self._rivalry(near).penalty < least
            if sure.any():
                yield self._merge(chosen[sure], rivals.of(sure))

    def links(self) -> pl.DataFrame:
        """The merges, and the open and forbidden pairs whose evidence is worth a look."""
        pairs = self._pairs
        listed = np.flatnonzero(pairs.bits >= to_bits(self._method.review))
        is_open = pairs.rule[listed] == NOTHING
        return pl.concat(
            [
                *self._merges,
                self._describe(listed[is_open], "review", self._rivalry(listed[is_open])),
                self._describe(listed[~is_open], "vetoed"),
            ]
        )

    def _obey_verdicts(self) -> None:
        """Join what was judged the same, whatever the evidence and the rules."""
        left, right, same = self._method.verdicts
        self._pairs = pairs = Pairs(pack_unordered(left[same], right[same]))
        pairs.relabel(self.labels)
        while len(pairs):
            chosen = pairs.matching(np.ones(len(pairs), dtype=bool), self._size)
            merges = self._describe(chosen, "accepted")
            self._merges.append(merges.with_columns(probability=1.0, rule=pl.lit(JUDGED_SAME.name)))
            becomes = self._joined(chosen)
            self.labels, self.round = becomes[self.labels], self.round + 1
            pairs.relabel(becomes)
        if self.round:
            self._rulebook = Rulebook(self._method, self.labels, self._listings)

    def _hopeful(self, witnesses: Ints) -> tuple[Pairs, int, int]:
        left, right = (self._listings[records] for records in unpack(witnesses))
        pairs = Pairs(witnesses[(left == NOTHING) | (left != right)])
        pairs.relabel(self.labels)
        pairs.keep(self._pairs.find(pairs.left, pairs.right) == NOTHING)
        weighed = len(pairs)
        for chunk in chunks(weighed, _CHUNK):
            self._weigh_chunk(pairs, np.arange(weighed)[chunk])
        pairs.keep(pairs.bits > _HOPELESS)
        return pairs, weighed, int(witnesses.max(initial=0) >> 32)

    def _weigh(self, pairs: Pairs, which: Ints) -> None:
        parts = (which[chunk] for chunk in chunks(len(which), _CHUNK))
        list(in_parallel(lambda places: self._weigh_chunk(pairs, places), parts))

    def _weigh_chunk(self, pairs: Pairs, places: Ints) -> None:
        evidence = self._scorer.score(self.labels, pairs.left[places], pairs.right[places])
        pairs.bits[places], pairs.against[places] = evidence.total, evidence.against
        places = places[evidence.total > _HOPELESS]
        pairs.rule[places] = self._rulebook.first_broken(pairs.left[places], pairs.right[places])

    def _weighed(self, left: Ints, right: Ints) -> Pairs:
        pairs = Pairs(pack(left, right))
        pairs.rule = self._rulebook.first_broken(left, right)
        self._weigh(pairs, np.flatnonzero(~self._rulebook.is_strict(pairs.rule)))
        return pairs

    def _rivalry(self, judged: Ints) -> Rivalry:
        if not (self._method.is_collective and len(judged)):
            return Rivalry.none(len(judged))
        return rivalry(self._pairs, judged, self._size, self._rulebook, self._weighed)

    def _ends(self, which: Ints | Bools) -> Bools:
        return mask_of(self._size, self._pairs.left[which], self._pairs.right[which])

    def _joined(self, chosen: Ints) -> Ints:
        """What each cluster becomes."""
        return components(self._size, self._pairs.left[chosen], self._pairs.right[chosen])

    def _merge(self, chosen: Ints, rivals: Rivalry) -> int:
        pairs = self._pairs
        while True:
            becomes = self._joined(chosen)
            rulebook = Rulebook(self._method, becomes[self.labels], self._listings)
            if not (clashing := self._clashing(chosen, becomes[self.labels], rulebook)).any():
                break
            chosen, rivals = chosen[~clashing], rivals.of(~clashing)
        self._merges.append(self._describe(chosen, "accepted", rivals))
        grown = mask_of(self._size, becomes[pairs.left[chosen]])
        self.labels, self._rulebook, self.round = becomes[self.labels], rulebook, self.round + 1
        pairs.relabel(becomes)
        relatives = self.labels[self._record[grown[self.labels[self._relative]]]]
        stale = pairs.touching(grown | mask_of(self._size, relatives))
        pairs.contested[pairs.touching(grown | self._ends(stale))] = False
        self._weigh(pairs, np.flatnonzero(stale))
        pairs.keep(pairs.bits > _HOPELESS)
        return len(chosen)

    def _clashing(self, chosen: Ints, labels: Ints, after: Rulebook) -> Bools:
        """Merges of relatives can each be possible, yet not together. The weaker then waits."""
        left, right = self._pairs.left[chosen], self._pairs.right[chosen]
        before = self._rulebook.contradictory
        spoilt = mask_of(
            self._size, left[after.contradictory[left] & ~before[left] & ~before[right]]
        )
        rank = np.full(self._size, NOTHING)
        rank[left[np.argsort(-self._pairs.bits[chosen], kind="stable")]] = np.arange(len(chosen))
        one, other = labels[self._record], labels[self._relative]
        weaker = (
            (spoilt[one] | spoilt[other]) & (rank[other] != NOTHING) & (rank[one] > rank[other])
        )
        return mask_of(self._size, one[weaker])[left]

    def _describe(self, which: Ints, status: str, rivals: Rivalry | None = None) -> pl.DataFrame:
        pairs, rivals = self._pairs, rivals or Rivalry.none(len(which))
        evidence = self._scorer.score(self.labels, pairs.left[which], pairs.right[which])
        parts = dict(zip(self._scorer.names, evidence.parts.astype(np.float32), strict=True))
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
                "evidence": pl.DataFrame(parts).to_struct(),
            }
        )
