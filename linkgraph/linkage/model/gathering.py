"""Gather what the clusters hold, and spare those that nobody asks about."""

from collections.abc import Callable
from functools import cached_property
from threading import Lock
from typing import Generic, TypeVar

import numpy as np

from linkgraph.arrays import Ints, mask_of, rows_of
from linkgraph.linkage.model.comparison import Values
from linkgraph.values.comparators.base import NOTHING

Gathered = TypeVar("Gathered")

_WORTH_ALL = 0.25
"""Once this share of the records has been asked about, all clusters are gathered."""
_FEW_RECORDS = 3000
"""So are those of so few records, from the start."""
_WORTH_SEARCH = 30
"""Among so many times more values than records, searching beats a pass over the values."""


class Selection:
    """Some clusters and their records, both numbered anew without gaps.

    `labels` has the cluster of each selected record, and `numbers` the new number of each cluster.
    """

    def __init__(self, labels: Ints, *clusters: Ints) -> None:
        is_selected = mask_of(len(labels), *clusters)
        self._all_labels, self._records = labels, np.flatnonzero(is_selected.take(labels))
        self.numbers = _numbering(np.flatnonzero(is_selected), len(labels))
        self.labels, self.size = self.clusters_of(self._records), int(np.count_nonzero(is_selected))

    def clusters_of(self, records: Ints) -> Ints:
        """For any records of the project, the selected cluster that each is in, or NOTHING."""
        return self.numbers.take(self._all_labels.take(records))

    def values(self, values: Values) -> Values:
        """Those of the selected records."""
        if len(self._records) == len(self._all_labels):
            return values
        if len(self._records) * _WORTH_SEARCH < len(values.records) and values.are_in_order:
            rows, records = rows_of(values.records, self._records)
        else:
            rows = np.flatnonzero((records := self._positions.take(values.records)) != NOTHING)
            records = records.take(rows)
        return Values(records, values.codes.take(rows))

    @cached_property
    def _positions(self) -> Ints:
        return _numbering(self._records, len(self._all_labels))


class Gatherer(Generic[Gathered]):
    """Gathers what the clusters hold: of those that are asked about, or once for all of them.

    Most rounds touch few clusters, and so need no pass over all values.
    """

    def __init__(self, labels: Ints, gather: Callable[[Selection], Gathered]) -> None:
        self.labels, self._gather, self._lock = labels, gather, Lock()
        self._allowance = _WORTH_ALL * len(labels) if len(labels) > _FEW_RECORDS else 0
        self._of_all: tuple[Gathered, Selection] | None = None

    def for_pairs(self, left: Ints, right: Ints) -> tuple[Gathered, Ints, Ints]:
        """What was gathered, and the numbers that these clusters have there."""
        gathered, selection = self._for_clusters(left, right)
        return gathered, selection.numbers.take(left), selection.numbers.take(right)

    def _for_clusters(self, *clusters: Ints) -> tuple[Gathered, Selection]:
        if self._allowance > 0:
            selection = Selection(self.labels, *clusters)
            self._allowance -= len(selection.labels)
            if self._allowance > 0:
                return self._gather(selection), selection
        with self._lock:
            if self._of_all is None:
                selection = Selection(self.labels, self.labels)
                self._of_all = self._gather(selection), selection
        return self._of_all


def _numbering(wanted: Ints, size: int) -> Ints:
    """For each of so many items its position among the wanted ones, or NOTHING."""
    numbers = np.full(size, NOTHING, dtype=np.int32)
    numbers[wanted] = np.arange(len(wanted))
    return numbers
