"""Competing candidates: a link is less sure when one of its ends could be somebody else."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints, mask_of, order_of, spread
from linkgraph.linkage.clustering.constraints import AllConstraints
from linkgraph.linkage.clustering.pairs import Pairs
from linkgraph.values.comparators.base import NOTHING, distinct_pairs

_MOST_RIVALS = 5
WEAKEST_RIVAL = -4.0
"""A rival with no more than this match weight is ignored."""
_SAFE_LEAD = 16.0
"""So is one whose match weight is this far behind that of the pair."""


def exclusive_probability(odds: pl.Expr, *groups: str, none: pl.Expr | float = 1) -> pl.Expr:
    """The probability of each candidate, where at most one in each of its groups is right.

    `none` is the odds that none is. Two candidates with odds of 99 get 0.497 each, and not 0.99.
    """
    competing = pl.sum_horizontal(odds.sum().over(group) for group in groups)
    return odds / (competing - (len(groups) - 1) * odds + none)


class Competition(NamedTuple):
    """For some pairs, the match weight that each loses, and the cluster that costs it the most."""

    penalty: Floats
    rival: Ints

    @classmethod
    def none(cls, pairs: int) -> "Competition":
        return cls(np.zeros(pairs), np.full(pairs, NOTHING))

    def of(self, which: Bools | Ints) -> "Competition":
        return Competition(self.penalty[which], self.rival[which])


def competition(
    pairs: Pairs,
    which: Ints,
    clusters: int,
    constraints: AllConstraints,
    score: Callable[[Ints, Ints], Pairs],
) -> Competition:
    """What each of some pairs A-B loses because A also fits a third cluster C.

    If B and C cannot be one, then A is at most one of them, as in `exclusive_probability`: with
    odds `o` for A-C, the odds of A-B are divided by 1 + o. But often all three are one, and then C
    is no rival. So with `k` the likelihood ratio of what speaks against B-C, from 0 to 1, they are
    divided by (1 + o) / (1 + o k). A rule against B-C makes `k` 0. Without one, a rival takes the
    odds of A-B no lower than those of B-C.

    `score` scores the pairs B-C that `pairs` does not hold.
    """
    # One item for each triangle. `a`, `b` and `c` are clusters; `ab`, `ac` and `bc` are rows.
    pair, b, ac, c = _triangles(pairs, which, clusters)
    a, ab, bc = pairs.left[ac] + pairs.right[ac] - c, which[pair], pairs.find(b, c)
    left, right, row = distinct_pairs(b[bc == NOTHING], c[bc == NOTHING])
    newly_scored = score(left, right)
    bc[bc == NOTHING] = row + len(pairs)
    bc_rule, bc_weight, bc_against = (
        np.concatenate([getattr(part, name) for part in (pairs, newly_scored)])[bc]
        for name in ("rule", "weight", "against")
    )
    # What already speaks against A-C or A-B has been paid for there.
    unpaid = bc_against - pairs.against[ac] - pairs.against[ab]
    k = np.exp2(np.maximum(unpaid, bc_weight - pairs.weight[ab]).clip(max=0))
    k[constraints.binds(bc_rule, a)] = 0
    odds = np.exp2(pairs.weight[ac].astype(np.float64))
    cost = (1 + odds) / (1 + odds * k) - 1
    rival = np.full(len(which), NOTHING)
    costliest_last = order_of(cost)[np.count_nonzero(cost <= 0) :]
    rival[pair[costliest_last]] = c[costliest_last]
    return Competition(np.log2(1 + np.bincount(pair, cost, len(which))), rival)


def _triangles(pairs: Pairs, which: Ints, clusters: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Each pair A-B in `which`, from either end, with the strongest other pairs A-C of that end.

    Returns the position of A-B in `which`, the cluster B, the row of A-C, and the cluster C.
    """
    is_near = pairs.touching(mask_of(clusters, *pairs.ends(which)))
    edges = pairs.strongest_first(
        is_near & (pairs.rule == NOTHING) & (pairs.weight > WEAKEST_RIVAL)
    )
    ends = np.column_stack([pairs.left[edges], pairs.right[edges]]).ravel()
    by_end = np.repeat(edges, 2)[order_of(ends)]
    counts = np.bincount(ends, minlength=clusters)
    starts = np.cumsum(counts) - counts
    near = np.concatenate([pairs.left[which], pairs.right[which]])
    far = np.concatenate([pairs.right[which], pairs.left[which]])
    side, row = spread(counts[near].clip(max=_MOST_RIVALS + 1))
    edge = by_end[starts[near[side]] + row]
    pair = side % max(len(which), 1)
    matters = (edge != which[pair]) & (pairs.weight[edge] > pairs.weight[which[pair]] - _SAFE_LEAD)
    side, edge, pair = (column.compress(matters) for column in (side, edge, pair))
    return pair, far[side], edge, pairs.left[edge] + pairs.right[edge] - near[side]
