"""The values that whole clusters hold, such as all the surnames on a person's records."""

from collections.abc import Callable
from threading import Lock
from typing import Generic, TypeVar

import numpy as np

from linkgraph.arrays import Bools, Floats, Ints, contains, is_first, mask_of, ordered, pack, spread
from linkgraph.linkage.model.comparison import Values
from linkgraph.values.comparators.base import NOTHING

Gathered = TypeVar("Gathered")

_WORTH_ALL = 0.25
"""Once this share of the records has been asked about, all clusters are gathered."""
_FEW_RECORDS = 3000
"""So are those of so few records, from the start."""


class Gatherer(Generic[Gathered]):
    """Gathers what the clusters hold: of those that are asked about, or once for all of them.

    Most rounds touch few clusters, and so need no pass over all values. `gather` gets labels that
    number the wanted clusters without gaps, and are NOTHING for all other records.
    """

    def __init__(self, labels: Ints, gather: Callable[[Ints], Gathered]) -> None:
        self.labels, self._gather, self._lock = labels, gather, Lock()
        self._allowance = _WORTH_ALL * len(labels) if len(labels) > _FEW_RECORDS else 0
        self._of_all: tuple[Gathered, Ints] | None = None

    def for_pairs(self, left: Ints, right: Ints) -> tuple[Gathered, Ints, Ints]:
        """What was gathered, and the numbers that these clusters have there."""
        if self._allowance > 0:
            numbers = self._numbers(left, right)
            labels = numbers.take(self.labels)
            self._allowance -= int(np.count_nonzero(labels != NOTHING))
            if self._allowance > 0:
                return self._gather(labels), numbers.take(left), numbers.take(right)
        with self._lock:
            if self._of_all is None:
                numbers = self._numbers(self.labels)
                self._of_all = self._gather(numbers.take(self.labels)), numbers
        gathered, numbers = self._of_all
        return gathered, numbers.take(left), numbers.take(right)

    def _numbers(self, *clusters: Ints) -> Ints:
        wanted = np.flatnonzero(mask_of(len(self.labels), *clusters))
        numbers = np.full(len(self.labels), NOTHING, dtype=np.int32)
        numbers[wanted] = np.arange(len(wanted))
        return numbers


def labelled(values: Values, labels: Ints) -> Values:
    """The values of those records whose label is not NOTHING."""
    wanted = np.flatnonzero(labels.take(values.records) != NOTHING)
    if len(wanted) == len(values.records):
        return values
    return Values(values.records.take(wanted), values.codes.take(wanted))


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
        self._counts = np.bincount(clusters, minlength=clusters.max(initial=-1) + 2).astype(
            np.int32
        )
        self._starts = np.cumsum(self._counts, dtype=np.int32) - self._counts
        self._codes = packed.astype(np.int32)
        self._shares = (counts / np.bincount(clusters, counts).take(clusters)).astype(np.float32)
        self._packed = packed if most is None else None

    @property
    def sizes(self) -> Ints:
        """Each cluster's number of records."""
        if self._sizes is None:
            self._sizes = np.bincount(self._labels.compress(self._labels != NOTHING))
        return self._sizes

    def first(self) -> Ints:
        """One value for every cluster, or NOTHING. With `most`, it is the commonest."""
        first, holders = np.full(len(self._labels), NOTHING), np.flatnonzero(self._counts)
        first[holders] = self._codes.take(self._starts.take(holders))
        return first

    def cross(
        self, left: Ints, right: Ints, *, only_first: bool = False
    ) -> tuple[Ints, Ints, Ints, Floats]:
        """Every value of a left cluster with every value of the right: pair, codes and share."""
        pair, (a, heights), (b, widths) = self._with_values(left, right)
        if only_first or (sizes := heights * widths).max(initial=0) <= 1:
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
