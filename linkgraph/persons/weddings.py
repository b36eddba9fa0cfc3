"""Nobody marries two people within weeks."""

import numpy as np

from linkgraph.arrays import Bools, Ints, mask_of
from linkgraph.linkage.bags import Bags
from linkgraph.linkage.comparison import Values
from linkgraph.persons.naming import Naming
from linkgraph.persons.timeline import Timeline
from linkgraph.values.scales.base import NOTHING
from linkgraph.values.scales.times import day_count

SOONEST_REMARRIAGE = 42
"""In days."""


class Weddings:
    """Those with a day and a named spouse. A code is a place in the arrays."""

    def __init__(self, naming: Naming, timeline: Timeline) -> None:
        records, spouses, days = (column.to_numpy() for column in timeline.weddings.drop_nulls())
        named = (naming.own_given[spouses] != NOTHING) & (naming.last[spouses] != NOTHING)
        self.values = Values(records[named], np.arange(named.sum()))
        self._days, self._spouses, self._naming = day_count(days[named]), spouses[named], naming

    def clash(self, held: Bags, left: Ints, right: Ints) -> Bools:
        """Spouses count as two only if both their names differ: a widow may have two surnames."""
        pair, a, b, _ = held.cross(left, right)
        near = np.abs(self._days[a] - self._days[b]) < SOONEST_REMARRIAGE
        pair, a, b, naming = (
            pair[near],
            self._spouses[a[near]],
            self._spouses[b[near]],
            self._naming,
        )
        differ = np.ones(len(pair), dtype=bool)
        for scale, codes in ((naming.given, naming.own_given), (naming.surnames, naming.last)):
            differ &= scale.compare(codes[a], codes[b]).level >= len(scale.levels) - 2
        return mask_of(len(left), pair[differ])
