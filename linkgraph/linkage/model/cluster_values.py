"""The values that whole clusters hold, such as all the surnames on a person's records."""

import numpy as np

from linkgraph.arrays import Bools, Floats, Ints, contains, is_first, mask_of, ordered, pack, spread
from linkgraph.linkage.model.comparison import Values
from linkgraph.values.comparators.base import NOTHING

_FITS_A_BYTE = 11
"""Counts up to this are kept as int8. `cross` multiplies two, and that must fit as well."""


class ClusterValues:
    """Each cluster's distinct values, or its `most` commonest, and the share of each."""

    def __init__(self, values: Values, labels: Ints, most: int | None = None) -> None:
        self._labels = labels
        self._sizes: Ints | None = None
        packed = ordered(pack(labels.take(values.records), values.codes))
        firsts = np.flatnonzero(is_first(packed))
        packed, counts = packed.take(firsts), np.diff(firsts, append=len(packed))
        if most is not None:
            packed, counts = _commonest_first(packed, counts, most)
        clusters = packed >> 32
        # The clusters beyond the last that has a value all share the entry after it.
        held = np.bincount(clusters, minlength=clusters.max(initial=-1) + 2)
        self._counts: Ints = held.astype(np.int8 if held.max() <= _FITS_A_BYTE else np.int32)
        self._starts = np.cumsum(self._counts, dtype=np.int32) - self._counts
        self._codes = packed.astype(np.int32)
        self._shares = None
        if held.max() > 1:
            self._shares = (counts / np.bincount(clusters, counts).take(clusters)).astype(
                np.float32
            )
        self._packed = packed if most is None else None

    @property
    def sizes(self) -> Ints:
        """Each cluster's number of records."""
        if self._sizes is None:
            self._sizes = np.bincount(self._labels)
        return self._sizes

    def first(self, clusters: int) -> Ints:
        """One value for each of so many clusters, or NOTHING. With `most`, it is the commonest."""
        first, holders = np.full(clusters, NOTHING), np.flatnonzero(self._counts)
        first[holders] = self._codes.take(self._starts.take(holders))
        return first

    def cross(
        self, left: Ints, right: Ints, *, only_first: bool = False
    ) -> tuple[Ints, Ints, Ints, Floats]:
        """Every value of a left cluster with every value of the right: pair, codes and share."""
        pair, (a, heights), (b, widths) = self._with_values(left, right)
        if only_first or self._shares is None or (sizes := heights * widths).max(initial=0) <= 1:
            shares: Floats = np.ones(len(pair), dtype=np.float32)
        else:
            item, position = spread(sizes)
            row, column = np.divmod(position.astype(np.int32), widths.take(item))
            pair, a, b = pair.take(item), a.take(item) + row, b.take(item) + column
            shares = self._shares.take(a) * self._shares.take(b)
        return pair, self._codes_at(a), self._codes_at(b), shares

    def overlap(self, left: Ints, right: Ints) -> Bools:
        """Whether the two clusters of each pair have a value in common. It needs all values."""
        assert self._packed is not None
        pair, (a, heights), (b, widths) = self._with_values(left, right)
        left_is_smaller = heights <= widths
        item, position = spread(np.minimum(heights, widths))
        codes = self._codes.take(np.where(left_is_smaller, a, b).take(item) + position)
        larger = np.where(left_is_smaller, right.take(pair), left.take(pair)).take(item)
        return mask_of(
            len(left), pair.take(item.compress(contains(self._packed, pack(larger, codes))))
        )

    def _with_values(
        self, left: Ints, right: Ints
    ) -> tuple[Ints, tuple[Ints, Ints], tuple[Ints, Ints]]:
        """The pairs with values on both sides. For each side: where they start, and how many."""
        heights, widths = (self._counts.take(side, mode="clip") for side in (left, right))
        pair = np.flatnonzero(np.minimum(heights, widths) > 0)
        a, b = (self._starts.take(side.take(pair)).astype(np.int64) for side in (left, right))
        return pair, (a, heights.take(pair)), (b, widths.take(pair))

    def _codes_at(self, rows: Ints) -> Ints:
        return self._codes.take(rows).astype(np.int64)


def _commonest_first(packed: Ints, counts: Ints, most: int) -> tuple[Ints, Ints]:
    """Order each cluster's values by their counts, and keep the first `most`."""
    clusters = packed >> 32
    if is_first(clusters).all():
        return packed, counts
    order, rows = np.argsort(pack(clusters, 2**30 - counts), kind="stable"), np.arange(len(packed))
    order = order.compress(rows - np.maximum.accumulate(rows * is_first(clusters)) < most)
    return packed.take(order), counts.take(order)
