"""The kind's rules together with the engine's own."""

import numpy as np

from linkgraph.arrays import Bools, Ints
from linkgraph.linkage.bags import Bags
from linkgraph.linkage.kind import Kind, Rule, Values
from linkgraph.values.scales.base import NOTHING, number

LISTED_ONCE = Rule("listed once", "both are in a collection that lists everyone at most once")


class Rulebook:
    """What may not be merged, for the clusters as they are now."""

    def __init__(self, kind: Kind, labels: Ints, listings: Ints) -> None:
        self._vetoes = kind.vetoes(labels)
        self._listings = Bags(Values.of(listings), labels)
        self.rules = list(self._broken(labels[:0], labels[:0]))

    def first_broken(self, left: Ints, right: Ints) -> Ints:
        """For each pair of clusters a place in `rules`, or NOTHING."""
        broken = self._broken(left, right)
        return np.select(list(broken.values()), range(len(broken)), NOTHING).astype(np.int8)

    def binds(self, rule: Ints, beside: Ints) -> Bools:
        """Whether a broken rule still holds when both its clusters join a third."""
        binds: Bools = rule != NOTHING
        for lenient, arbiters in self._vetoes.arbiters().items():
            binds &= ~((rule == self.rules.index(lenient)) & arbiters[beside])
        return binds

    def contradictory(self) -> Bools:
        return self._vetoes.contradictory()

    def _broken(self, left: Ints, right: Ints) -> dict[Rule, Bools]:
        return {LISTED_ONCE: self._listings.overlap(left, right)} | self._vetoes.broken(left, right)


def unique_listings(kind: Kind) -> Ints:
    """For each record a number for its collection, where that lists everyone at most once."""
    return np.where(kind.records["unique"].to_numpy(), number(kind.records["collection"]), NOTHING)
