"""What many records of a cluster agree on, and no single link can explain away.

One record with a wrong name fits two people, and a couple's namesakes in the next generation fit
it link by link. So these rules look at each cluster as a whole.
"""

import numpy as np

from linkgraph.arrays import Bools, Ints, mask_of
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.timeline import Span, Timeline
from linkgraph.linkage.model.cluster_values import ClusterValues
from linkgraph.linkage.model.comparison import Values
from linkgraph.linkage.model.gathering import Selection
from linkgraph.values.comparators.base import NOTHING, number, where_known

FEWEST_REPEATS = 3
"""A name that so many documents give is no clerk's slip."""
LONGEST_FAMILY = 35
"""The most years between the births of one woman's children."""


class HabitFacts:
    """The given names of records, of their parents and wives, and the births of their children."""

    def __init__(
        self, mentions: Mentions, naming: Naming, timeline: Timeline, newborn: Bools
    ) -> None:
        size, self.given = len(naming.own_given), naming.given
        # The first of the names with the same stems stands for them all.
        stems = number([" ".join(name) for name in naming.given.stems])
        standard = np.append(np.unique(stems, return_index=True)[1][stems], NOTHING)
        names = standard[naming.own_given]
        # A list of persons may repeat one wrong name in many copies. A family's entries do not.
        has_kin = mask_of(size, mentions.relatives["record"].to_numpy())
        self.names = Values.of(np.where(has_kin & ~mentions.in_tree.to_numpy(), names, NOTHING))

        father, mother = mentions.one("father"), mentions.one("mother")
        told = names[father], names[mother]
        has_both = (np.array([father, mother, *told]) != NOTHING).all(axis=0)
        self.parents_names = [Values.of(np.where(has_both, name, NOTHING)) for name in told]
        is_dated = newborn & np.isfinite(timeline.birth.span.middle)
        of_mother = np.flatnonzero(is_dated & (mother != NOTHING))
        of_both = of_mother[father[of_mother] != NOTHING]
        children = np.append(of_mother, of_both)
        self.births = timeline.birth.span.middle[children]
        self.parents = Values.of(
            np.arange(len(children)), np.append(mother[of_mother], father[of_both])
        )
        """A code is a position in `births`, where those of mothers come first."""
        self.births_of_mothers = len(of_mother)
        self.wives = Values.of(names[mother[of_both]], father[of_both])


class Habits:
    """Those facts for some clusters."""

    def __init__(self, facts: HabitFacts, selection: Selection) -> None:
        self._given, labels, size = facts.given, selection.labels, selection.size
        self._name, repeats = _commonest(facts.names, selection)
        self._name[repeats < FEWEST_REPEATS] = NOTHING
        self._wife = _commonest(facts.wives, selection)[0]
        self._parents = [
            ClusterValues(selection.values(names), labels) for names in facts.parents_names
        ]
        parents = selection.values(facts.parents)
        clusters, births = labels.take(parents.records), facts.births.take(parents.codes)
        self._is_mother = mask_of(size, clusters[parents.codes < facts.births_of_mothers])
        self._births = Span(np.full(size, np.inf), np.full(size, -np.inf))
        np.minimum.at(self._births.first, clusters, births)
        np.maximum.at(self._births.last, clusters, births)

    def have_other_names(self, a: Ints, b: Ints) -> Bools:
        level = where_known(self._given, self._name[a], self._name[b]).level
        return np.asarray(level == len(self._given.levels) - 1)

    def have_other_parents(self, a: Ints, b: Ints) -> Bools:
        """No father of the one has a given name like a father of the other, and so for mothers."""
        differ = np.arange(len(a))
        for held in self._parents:
            pair, one, other, _ = held.cross(a[differ], b[differ])
            is_alike = self._given.compare(one, other).level < len(self._given.levels) - 1
            differ = differ[mask_of(len(differ), pair) & ~mask_of(len(differ), pair[is_alike])]
        return mask_of(len(a), differ)

    def are_two_generations(self, a: Ints, b: Ints) -> Bools:
        """Two mothers, or two fathers whose wives are namesakes, with births too far apart."""
        first, last = self._births
        span = np.maximum(last[a] - first[b], last[b] - first[a])
        is_one_wife = (self._wife[a] == self._wife[b]) & (self._wife[a] != NOTHING)
        return np.asarray((span > LONGEST_FAMILY) & (self._is_mother[a] | is_one_wife))


def _commonest(values: Values, selection: Selection) -> tuple[Ints, Ints]:
    """Each cluster's commonest value or NOTHING, and how many of its records have it."""
    values, size = selection.values(values), selection.size
    clusters = selection.labels.take(values.records)
    usual = ClusterValues(values, selection.labels, most=1).first(size)
    return usual, np.bincount(clusters[values.codes == usual.take(clusters)], minlength=size)
