"""Greedy agglomerative clustering, in rounds.

Every record starts as a cluster of its own. One round has three steps:

1. `PairScorer.choose` picks the pairs that merge.
2. Merges that are possible one by one but not together are put off, the weaker first.
3. The rest are merged, and the pairs that this may have changed are scored again.

Whole clusters are compared, so a chain of similar records cannot join two that contradict each
other. A merge is never undone.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import polars as pl

from linkgraph.arrays import (
    Bools,
    Floats,
    Ints,
    chunks,
    components,
    contains,
    mask_of,
    order_of,
    pack_unordered,
    unpack,
)
from linkgraph.linkage.clustering.competition import WEAKEST_RIVAL, Competition
from linkgraph.linkage.clustering.constraints import JUDGED_SAME, AllConstraints, unique_listings
from linkgraph.linkage.clustering.pair_scorer import CHUNK, MIN_MATCH_WEIGHT, PairScorer
from linkgraph.linkage.clustering.pairs import Pairs
from linkgraph.linkage.method import Method, Scorer, ends_of, match_weight_of, probability
from linkgraph.linkage.model.fellegi_sunter import SURE, knowing
from linkgraph.progress import Progress
from linkgraph.threads import CORES, in_parallel
from linkgraph.values.comparators.base import NOTHING

_SMALLEST_TASK = 10_000
"""Fewer pairs are not worth a thread of their own."""
_CANDIDATES_AT_ONCE = 4 * CHUNK
"""Most candidates are dropped before they are scored."""
_PAIRS_PER_CHOICE = 400_000
"""More pairs than this are chosen from in several tasks, which bounds the memory."""


def joined_by(labels: Ints, links: pl.DataFrame) -> Ints:
    """The labels after these links have merged their clusters."""
    left, right = map(labels.take, ends_of(links))
    return components(len(labels), left, right)[labels]


class Clustering:
    """The clusters so far, the candidate pairs between them, and the merges that made them.

    Beside the `labels` it keeps the sure labels: the clusters as the merges with a probability of
    at least `SURE` would make them alone. Only those count as evidence that relatives are one.
    """

    def __init__(self, method: Method, scorer: Scorer) -> None:
        self._method, self._scorer, self._size = method, scorer, len(method.records)
        self._listings = unique_listings(method)
        self._record, self._relative = (
            method.relatives[c].to_numpy() for c in ("record", "relative")
        )
        merged, apart = method.merged, np.arange(self._size)
        self._sure_labels = joined_by(apart, merged.filter(pl.col("probability") >= SURE))
        self._pair_scorer = self._pair_scorer_for(joined_by(apart, merged))
        self._merges: list[pl.DataFrame] = []
        self.round, self.compared = int(merged["round"].to_numpy().max(initial=-1)) + 1, 0
        self._apply_decisions()
        self._pairs = Pairs(self.labels[:0], len(scorer.names))

    @property
    def labels(self) -> Ints:
        return self._pair_scorer.labels

    def add_candidates(self, batches: Iterable[Ints], progress: Progress | None = None) -> None:
        """Score these packed pairs of records, and keep those that may come to merge."""
        done, pairs, parts = 0, self._pairs, []
        for part in in_parallel(self._pair_scorer.prune, self._unseen(batches)):
            parts.append(part)
            if progress and (last := int(part.left.max(initial=0))) > done:
                progress.advance(last - done)
                done = last
        # New pairs change the competition, so the contested pairs beside them get another turn.
        ends = mask_of(self._size, *(p.left for p in parts), *(p.right for p in parts))
        pairs.contested[pairs.touching(ends)] = False
        pairs.extend(parts)
        pairs.relabel(self.labels)

    def merge_rounds(self, threshold: float, *, weighs_rivals: bool = True) -> Iterator[int]:
        """Merge until no pair reaches this probability. Yields each round's number of merges.

        Weighing the rivals takes much time, and hardly matters to pairs that are beyond doubt.
        """
        pairs, min_weight = self._pairs, match_weight_of(threshold).astype(np.float32)
        pairs.contested[:] = False
        # Clusters that no chain of pairs connects cannot be rivals, now or after any merge.
        component = components(self._size, pairs.left, pairs.right)
        while (ready := pairs.ready(min_weight)).any():
            chosen, rivals = self._choose(component[pairs.left], ready, min_weight, weighs_rivals)
            if len(chosen):
                yield self._merge(chosen, rivals)

    def contenders(self) -> Bools:
        """The clusters that have a pair which may merge, or be a rival to another."""
        pairs = self._pairs
        matters = (pairs.rule == NOTHING) & (pairs.weight > WEAKEST_RIVAL)
        return mask_of(self._size, *pairs.ends(np.flatnonzero(matters)))

    def links(self) -> pl.DataFrame:
        """The new merges, and the pairs that stay apart though they reach the review threshold."""
        pairs, scorer = self._pairs, self._pair_scorer
        self._update(np.flatnonzero(scorer.constraints.is_strict(pairs.rule)), scorer.weigh)
        listed = np.flatnonzero(pairs.weight >= match_weight_of(self._method.review))
        is_allowed = pairs.rule[listed] == NOTHING
        rivals = scorer.competition(pairs, listed[is_allowed])
        return pl.concat(
            [
                *self._merges,
                self._links_of(listed[is_allowed], "review", rivals),
                self._links_of(listed[~is_allowed], "vetoed"),
            ]
        )

    def _pair_scorer_for(self, labels: Ints) -> PairScorer:
        scorer = knowing(self._scorer, self._sure_labels)
        return PairScorer(self._method, scorer, self._listings, labels)

    def _record_merges(self, merges: pl.DataFrame) -> None:
        self._merges.append(merges)
        self._sure_labels = joined_by(
            self._sure_labels, merges.filter(pl.col("probability") >= SURE)
        )

    def _apply_decisions(self) -> None:
        """Join what was judged the same, whatever the evidence and the rules."""
        left, right, same = self._method.decisions
        self._pairs = pairs = Pairs(
            pack_unordered(left[same], right[same]), len(self._scorer.names)
        )
        pairs.relabel(self.labels)
        while len(pairs):
            chosen = pairs.matching(np.ones(len(pairs), dtype=bool), self._size)
            self._update(chosen, self._pair_scorer.weigh)
            merges = self._links_of(chosen, "accepted")
            self._record_merges(merges.with_columns(probability=1.0, rule=pl.lit(JUDGED_SAME.name)))
            becomes = self._relabelling(chosen)
            self._pair_scorer = self._pair_scorer_for(becomes[self.labels])
            self.round += 1
            pairs.relabel(becomes)

    def _unseen(self, batches: Iterable[Ints]) -> Iterator[Pairs]:
        """Those pairs of clusters that are not held yet, in tasks for the threads."""
        seen = self._pairs.packed()
        for batch in batches:
            # Two records of a list that has everyone at most once can never merge.
            left, right = (self._listings[records] for records in unpack(batch))
            pairs = Pairs(batch[(left == NOTHING) | (left != right)])
            pairs.relabel(self.labels)
            unseen = np.flatnonzero(~contains(seen, pairs.packed()))
            self.compared += len(unseen)
            yield from map(pairs.of, self._tasks(unseen, _CANDIDATES_AT_ONCE))

    def _tasks(self, rows: Ints, largest: int = CHUNK) -> list[Ints]:
        size = min(max(len(rows) // CORES + 1, _SMALLEST_TASK), largest)
        return [rows[chunk] for chunk in chunks(max(len(rows), 1), size)]

    def _choose(
        self, component: Ints, ready: Bools, min_weight: Floats, weighs_rivals: bool
    ) -> tuple[Ints, Competition]:
        """Step 1 of a round. Returns the rows of the pairs that merge, and their rivals.

        Each task has whole components, so the choice is the same for any number of threads.
        """
        pairs = self._pairs
        active = np.flatnonzero(mask_of(self._size, component[ready])[component])
        count = min(CORES, len(active) // _SMALLEST_TASK + 1)
        count = max(count, len(active) // _PAIRS_PER_CHOICE)
        task = component[active] % count
        tasks = [active[task == n] for n in range(count)]
        work = partial(self._pair_scorer.choose, min_weight=min_weight, weighs_rivals=weighs_rivals)
        choices = list(in_parallel(work, map(pairs.of, tasks)))
        chosen = []
        for rows, choice in zip(tasks, choices, strict=True):
            pairs.contested[rows[choice.contested]] = True
            chosen.append(rows[choice.merging])
        rivals = Competition(
            *map(np.concatenate, zip(*(c.competition for c in choices), strict=True))
        )
        order = np.argsort(merging := np.concatenate(chosen))
        return merging[order], rivals.of(order)

    def _relabelling(self, chosen: Ints) -> Ints:
        """For each cluster, the cluster that it is part of after these merges."""
        return components(self._size, self._pairs.left[chosen], self._pairs.right[chosen])

    def _merge(self, chosen: Ints, rivals: Competition) -> int:
        """Steps 2 and 3 of a round. Returns the number of merges."""
        pairs = self._pairs
        # This frees what the scorer has gathered, before the next round's constraints are made.
        self._pair_scorer.scorer = self._scorer
        while True:
            becomes = self._relabelling(chosen)
            after = self._pair_scorer_for(becomes[self.labels])
            conflicting = self._conflicting(chosen, after.labels, after.constraints)
            if not conflicting.any():
                break
            chosen, rivals = chosen[~conflicting], rivals.of(~conflicting)
        self._record_merges(self._links_of(chosen, "accepted", rivals))
        # Recording has changed the sure labels, and `after` was made before that.
        after.scorer = knowing(self._scorer, self._sure_labels)
        grown = mask_of(self._size, becomes[pairs.left[chosen]])
        self._pair_scorer, self.round = after, self.round + 1
        pairs.relabel(becomes)
        # A pair is stale if one of its clusters has grown, or a relative of one has.
        records = self._record.compress(grown.take(self.labels).take(self._relative))
        kin = mask_of(self._size, self.labels.take(records))
        stale = np.flatnonzero(pairs.touching(grown | kin))
        ends = mask_of(self._size, pairs.left[stale], pairs.right[stale])
        pairs.contested[pairs.touching(grown | ends)] = False
        self._update(stale, partial(after.refresh, grown=grown, kin=kin))
        pairs.keep(pairs.weight > MIN_MATCH_WEIGHT)
        return len(chosen)

    def _update(self, which: Ints, work: Callable[[Pairs], Pairs]) -> None:
        pairs, tasks = self._pairs, self._tasks(which)
        for rows, part in zip(tasks, in_parallel(work, map(pairs.of, tasks)), strict=True):
            pairs.put(rows, part)

    def _conflicting(self, chosen: Ints, labels: Ints, after: AllConstraints) -> Bools:
        """Which merges must wait, because together they make a cluster contradictory.

        One merge may give a woman her death in 1850, and another give her son a birth in 1860.
        """
        pairs, before = self._pairs, self._pair_scorer.constraints
        left, right = pairs.ends(chosen)
        was_sound = ~before.of_method.contradictory(np.stack([left, right])).any(axis=0)
        spoils: Bools = after.of_method.contradictory(left) & was_sound
        if not spoils.any():
            return spoils
        # A merge of distant kin may have brought a rule into force since these were scored.
        pairs.rule[chosen[spoils]] = before.first_broken(left[spoils], right[spoils])
        if (is_forbidden := np.not_equal(pairs.rule[chosen], NOTHING)).any():
            return np.asarray(is_forbidden)
        # Of two merges between relatives the weaker waits; or else all but the strongest do.
        spoilt, rank = mask_of(self._size, left[spoils]), np.full(self._size, NOTHING)
        rank[left[order_of(-pairs.weight[chosen])]] = np.arange(len(chosen))
        one, other = labels[self._record], labels[self._relative]
        is_near = (spoilt[one] | spoilt[other]) & (rank[other] != NOTHING)
        if (weaker := is_near & (rank[one] > rank[other])).any():
            return mask_of(self._size, one[weaker])[left]
        return np.asarray(spoils & (rank[left] > rank[spoilt].min()))

    def _links_of(
        self, which: Ints, status: str, rivals: Competition | None = None
    ) -> pl.DataFrame:
        """These pairs as rows of `Linkage.links`."""
        pairs, rivals = self._pairs, rivals or Competition.none(len(which))
        parts = dict(zip(self._scorer.names, pairs.evidence[which].T, strict=True))
        rules = pl.Series([rule.name for rule in self._pair_scorer.constraints.rules] + [None])
        left, right = unpack(pairs.records[which])
        return pl.DataFrame(
            {
                "left": left,
                "right": right,
                "round": pl.repeat(self.round, len(which), eager=True),
                "status": pl.repeat(status, len(which), eager=True),
                "probability": probability(pairs.weight[which] - rivals.penalty),
                "weight": pairs.weight[which],
                "rule": rules.gather(pairs.rule[which]),
                "rival": pl.Series(rivals.rival).replace(NOTHING, None),
                "penalty": rivals.penalty.astype(np.float32),
                "evidence": pl.DataFrame(parts).to_struct(),
            }
        )
