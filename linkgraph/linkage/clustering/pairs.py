"""The candidate pairs of clusters, with their scores."""

from copy import copy

import numpy as np

from linkgraph.arrays import Bools, Floats, Ints, is_first, order_of, pack, pack_unordered
from linkgraph.values.comparators.base import NOTHING


class Pairs:
    """A table of pairs of clusters, sorted by `left` and `right`, with `left < right`.

    `records` is the packed pair of records through which the two clusters met. `weight` is the
    match weight, `against` the sum of its negative parts, and `rule` the first broken rule. A
    `contested` pair has too strong a rival, and is passed over until something changes near it.
    `evidence` has so many `parts` of the weight, which a link keeps as its reason.
    """

    def __init__(self, records: Ints, parts: int = 0) -> None:
        self.records = records
        self.left: Ints = (records >> 32).astype(np.int32)
        self.right: Ints = records.astype(np.int32)
        self.weight = np.full(len(records), -np.inf, dtype=np.float32)
        self.against = np.zeros(len(records), dtype=np.float32)
        self.evidence = np.zeros((len(records), parts), dtype=np.float32)
        self.rule = np.full(len(records), NOTHING, dtype=np.int8)
        self.contested = np.zeros(len(records), dtype=bool)

    def __len__(self) -> int:
        return len(self.records)

    def keep(self, which: Bools | Ints) -> None:
        """Drop all other rows, in place. `of` does the same to a copy."""
        rows = np.flatnonzero(which) if which.dtype == bool else which
        for name, column in vars(self).items():
            setattr(self, name, column.take(rows, axis=0))

    def of(self, which: Bools | Ints) -> "Pairs":
        part = copy(self)
        part.keep(which)
        return part

    def put(self, rows: Ints, part: "Pairs") -> None:
        for name, column in vars(self).items():
            column[rows] = getattr(part, name)

    def ends(self, which: Ints | slice = slice(None)) -> tuple[Ints, Ints]:
        """The left and the right clusters of these pairs."""
        return self.left[which].astype(np.int64), self.right[which].astype(np.int64)

    def packed(self) -> Ints:
        return pack(self.left, self.right)

    def ready(self, min_weight: Floats) -> Bools:
        """Which pairs could merge: allowed, uncontested, and of at least this match weight."""
        return np.asarray((self.rule == NOTHING) & (self.weight >= min_weight) & ~self.contested)

    def extend(self, others: list["Pairs"]) -> None:
        for name, column in vars(self).items():
            setattr(self, name, np.concatenate([column, *(getattr(o, name) for o in others)]))

    def relabel(self, labels: Ints) -> None:
        """Follow the merges. Of pairs that now coincide, the strongest stays."""
        left, right = (labels.take(ends).astype(np.int32) for ends in (self.left, self.right))
        self.left, self.right = np.minimum(left, right), np.maximum(left, right)
        packed = self.packed()
        order = np.flatnonzero(left != right)
        order = order[np.argsort(packed[order], kind="stable")]
        starts = np.flatnonzero(is_first(packed[order]))
        if len(starts) < len(order):
            sizes = np.diff(starts, append=len(order))
            best = np.repeat(np.maximum.reduceat(self.weight[order], starts), sizes)
            order = order[self.weight[order] == best]
            order = order[is_first(packed[order])]
        self.keep(order)

    def touching(self, clusters: Bools) -> Bools:
        """Which pairs have one of these clusters at either end."""
        return clusters.take(self.left) | clusters.take(self.right)

    def find(self, left: Ints, right: Ints) -> Ints:
        """The rows of these pairs, or NOTHING."""
        if not len(self):
            return np.full(len(left), NOTHING)
        packed, wanted = self.packed(), pack_unordered(left, right)
        row = np.searchsorted(packed, wanted).clip(max=len(packed) - 1)
        return np.where(packed[row] == wanted, row, NOTHING)

    def strongest_first(self, which: Bools) -> Ints:
        rows = np.flatnonzero(which)
        return rows[order_of(-self.weight[rows])]

    def matching(self, which: Bools, clusters: int) -> Ints:
        """A greedy matching: pairs that have no cluster in common, the strongest taken first."""
        rest, chosen = self.strongest_first(which), [np.empty(0, dtype=np.int64)]
        taken = np.zeros(clusters, dtype=bool)
        while len(rest):
            left, right, rank = self.left[rest], self.right[rest], np.arange(len(rest))
            best = np.full(clusters, len(rest))
            np.minimum.at(best, left, rank)
            np.minimum.at(best, right, rank)
            mutual = (best[left] == rank) & (best[right] == rank)
            chosen.append(rest[mutual])
            taken[left[mutual]] = taken[right[mutual]] = True
            rest = rest[~(taken[left] | taken[right])]
        return np.concatenate(chosen)
