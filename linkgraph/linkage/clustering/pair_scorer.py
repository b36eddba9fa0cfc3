"""Score pairs of clusters, and choose those that merge in one round."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkgraph.arrays import Bools, Floats, Ints, chunks, mask_of, pack
from linkgraph.linkage.clustering.competition import Competition, competition
from linkgraph.linkage.clustering.constraints import AllConstraints
from linkgraph.linkage.clustering.pairs import Pairs
from linkgraph.linkage.clustering.star_merge import star_merges
from linkgraph.linkage.method import Method, Scorer
from linkgraph.linkage.model.fellegi_sunter import Model

CHUNK = 50_000
"""The most pairs that are scored at once."""
MIN_MATCH_WEIGHT = -8.0
"""Pairs below this match weight, a probability of 0.004, are forgotten."""
_MIN_ROUGH_WEIGHT = -14.0
"""A pair that weighs less by its clusters' commonest values is not scored in full."""


class Choice(NamedTuple):
    """The outcome of a round, as positions among the pairs."""

    merging: Ints
    competition: Competition
    """The rivals of the merging pairs."""
    contested: Ints
    """The pairs that their rivals have pushed below the threshold."""


class PairScorer:
    """The scorer and the constraints, for the clusters as they are in one round.

    It needs nothing but the pairs that it is given, so it can run in any thread.
    """

    def __init__(self, method: Method, scorer: Scorer, listings: Ints, labels: Ints) -> None:
        self.method, self.scorer, self.listings, self.labels = method, scorer, listings, labels
        self.constraints = AllConstraints(method, labels, listings)

    def weigh(self, pairs: Pairs, which: Ints | None = None) -> Pairs:
        """Fill in the match weight of all or some pairs."""
        which = np.arange(len(pairs)) if which is None else which
        for rows in (which[chunk] for chunk in chunks(len(which), CHUNK)):
            evidence = self.scorer.score(self.labels, *pairs.ends(rows))
            pairs.weight[rows], pairs.against[rows] = evidence.total, evidence.against
            pairs.evidence[rows] = evidence.parts.T
        return pairs

    def refresh(self, pairs: Pairs, grown: Bools, kin: Bools) -> Pairs:
        """Bring pairs up to date after a round. `kin` are the relatives of the `grown` clusters.

        A relative's merge may bring a rule into force. It changes the match weight only if the
        other side has such a relative too. A pair that a strict rule forbids keeps its old weight.
        """
        is_due = pairs.touching(grown) | kin.take(pairs.left) & kin.take(pairs.right)
        is_due |= self.constraints.is_strict(pairs.rule)
        pairs.rule = self.constraints.first_broken(*pairs.ends())
        return self.weigh(pairs, np.flatnonzero(is_due & ~self.constraints.is_strict(pairs.rule)))

    def prune(self, pairs: Pairs) -> Pairs:
        """Score new pairs, and keep those above the minimum match weight."""
        pairs.keep(~self.constraints.of_method.far_apart(*pairs.ends()))
        if isinstance(self.scorer, Model) and len(self.method.relatives):
            pairs.keep(self._may_matter(self.scorer, *pairs.ends()))
        pairs.evidence = np.zeros((len(pairs), len(self.scorer.names)), dtype=np.float32)
        pairs.keep(self.weigh(pairs).weight > MIN_MATCH_WEIGHT)
        for chunk in chunks(len(pairs), CHUNK):
            pairs.rule[chunk] = self.constraints.first_broken(*pairs.ends(chunk))
        return pairs

    def choose(self, pairs: Pairs, min_weight: Floats, weighs_rivals: bool) -> Choice:
        """Decide which pairs merge in this round. `min_weight` is the threshold, in bits.

        A pair merges if it breaks no rule, if neither of its clusters is taken by a stronger pair,
        and if it still reaches the threshold after the penalty for competing candidates. `pairs`
        must hold every pair of the clusters that it touches.
        """
        size, ready = len(self.labels), pairs.ready(min_weight)
        if self.method.merges_stars:
            chosen = star_merges(pairs, ready, self.labels, self.constraints)
        else:
            chosen = pairs.matching(ready, size)
        if not weighs_rivals:
            return Choice(chosen, Competition.none(len(chosen)), chosen[:0])
        rivals = self.competition(pairs, chosen)
        passes: Bools = pairs.weight[chosen] - rivals.penalty >= min_weight
        # A tie among many is set aside as a whole, or it would cost a round for each of its pairs.
        tied = mask_of(size, pairs.left[chosen[~passes]], pairs.right[chosen[~passes]])
        near = np.flatnonzero(ready & pairs.touching(tied))
        contested = near[pairs.weight[near] - self.competition(pairs, near).penalty < min_weight]
        return Choice(chosen[passes], rivals.of(passes), contested)

    def competition(self, pairs: Pairs, which: Ints) -> Competition:
        """What these pairs lose to rivals. Only a collective method knows any."""
        if not (self.method.is_collective and len(which)):
            return Competition.none(len(which))
        return competition(pairs, which, len(self.labels), self.constraints, self._scored)

    @cached_property
    def _is_merged(self) -> Bools:
        return np.bincount(self.labels, minlength=len(self.labels)) > 1

    def _may_matter(self, model: Model, left: Ints, right: Ints) -> Bools:
        """Which pairs are worth scoring in full, by the commonest values of their clusters."""
        may_matter = ~(self._is_merged.take(left) | self._is_merged.take(right))
        merged = np.flatnonzero(~may_matter)
        for asked in (merged[chunk] for chunk in chunks(len(merged), CHUNK)):
            rough = model.score(self.labels, left[asked], right[asked], roughly=True)
            may_matter[asked] = rough.total > _MIN_ROUGH_WEIGHT
        return may_matter

    def _scored(self, left: Ints, right: Ints) -> Pairs:
        """Score pairs that are no candidates. Those that a strict rule forbids need no weight."""
        pairs = Pairs(pack(left, right), len(self.scorer.names))
        for chunk in chunks(len(pairs), CHUNK):
            pairs.rule[chunk] = self.constraints.first_broken(left[chunk], right[chunk])
        return self.weigh(pairs, np.flatnonzero(~self.constraints.is_strict(pairs.rule)))
