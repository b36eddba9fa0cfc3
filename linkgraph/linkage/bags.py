"""The values that whole clusters hold."""

import numpy as np

from linkgraph.arrays import Bools, Floats, Ints, contains, pack, spread, unpack
from linkgraph.linkage.comparison import Values
from linkgraph.values.scales.base import NOTHING


class Bags:
    """Each cluster's distinct values, with the share of its records that have them.

    Only the `wanted` clusters are filled, and each with its `most` commonest values only.
    """

    def __init__(
        self, values: Values, labels: Ints, wanted: Bools | None = None, most: int | None = None
    ) -> None:
        packed = pack(labels[values.records], values.codes)
        if wanted is not None:
            packed = packed[wanted[packed >> 32]]
        packed, counts = np.unique(packed, return_counts=True)
        sizes = np.bincount(packed >> 32, minlength=len(labels))
        if most is not None and sizes.max(initial=0) > most:
            commonest_first = np.lexsort((-counts, packed >> 32))
            kept = np.sort(commonest_first[spread(sizes)[1] < most])
            packed, counts, sizes = packed[kept], counts[kept], sizes.clip(max=most)
        clusters, self._codes = unpack(packed)
        self._packed, self._sizes, self._starts = packed, sizes, np.cumsum(sizes) - sizes
        self._shares = counts / np.bincount(clusters, counts)[clusters]

    def first(self) -> Ints:
        """One value for every cluster; with `most=1`, its commonest."""
        codes = np.full(len(self._sizes), NOTHING)
        filled = self._sizes > 0
        codes[filled] = self._codes[self._starts[filled]]
        return codes

    def cross(self, left: Ints, right: Ints) -> tuple[Ints, Ints, Ints, Floats]:
        """Every value of a left cluster with every value of the right: pair, codes and share."""
        widths = self._sizes[right]
        sizes = self._sizes[left] * widths
        if sizes.max(initial=0) <= 1:
            pair = np.flatnonzero(sizes)
            a, b = self._starts[left[pair]], self._starts[right[pair]]
        else:
            pair, place = spread(sizes)
            row, column = np.divmod(place, widths[pair])
            a, b = self._starts[left[pair]] + row, self._starts[right[pair]] + column
        return pair, self._codes[a], self._codes[b], self._shares[a] * self._shares[b]

    def overlap(self, left: Ints, right: Ints) -> Bools:
        """Whether the two clusters of each pair have a value in common."""
        left_is_smaller = self._sizes[left] <= self._sizes[right]
        small = np.where(left_is_smaller, left, right)
        large = np.where(left_is_smaller, right, left)
        pair, place = spread(self._sizes[small])
        codes = self._codes[self._starts[small[pair]] + place]
        found = contains(self._packed, pack(large[pair], codes))
        return np.bincount(pair[found], minlength=len(left)) > 0


def mask_of(size: int, *members: Ints) -> Bools:
    mask = np.zeros(size, dtype=bool)
    for numbers in members:
        mask[numbers] = True
    return mask
