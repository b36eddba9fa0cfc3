"""When the person of each cluster was born, alive and dead, by its records and its relatives."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from linkgraph.arrays import Bools, Floats, Ints
from linkgraph.kinds.persons.features.timeline import Span, Stated, Timeline
from linkgraph.kinds.persons.priors import (
    GRACE,
    OLDEST,
    OLDEST_FATHER,
    OLDEST_MOTHER,
    YOUNGEST_PARENT,
)
from linkgraph.linkage.model.cluster_values import ClusterValues
from linkgraph.linkage.model.comparison import Values
from linkgraph.values.comparators.base import NOTHING
from linkgraph.values.comparators.times import is_slip

Kin = Mapping[str, tuple[Ints, Ints]]
"""For `father` and `mother`, children and their parents."""

_OLDEST_PARENT = {"father": OLDEST_FATHER, "mother": OLDEST_MOTHER}
_DEAD_BEFORE_BIRTH = {"father": 0.85 + GRACE, "mother": GRACE}


class Agreed(NamedTuple):
    """Each cluster's commonest `day`, and its bounds without the slips for that day."""

    day: Ints
    span: Span
    allowed: Span


class _Told:
    """The records that say something of a birth, or of a death."""

    def __init__(self, stated: Stated) -> None:
        days = stated.day.fill_null(NOTHING).to_numpy()
        says = (days != NOTHING) | np.isfinite([*stated.span, *stated.allowed]).any(axis=0)
        self._records = records = np.flatnonzero(says)
        self._days = days[records]
        self._known = Values.of(self._days)
        self._spans = [span.of(records) for span in (stated.span, stated.allowed)]

    def agreed(self, labels: Ints, size: int) -> Agreed:
        clusters, days = labels.take(self._records), self._days
        day = ClusterValues(self._known, clusters, most=1).first(size)
        doubtful = np.flatnonzero((days != NOTHING) & (days != day.take(clusters)))
        slips = doubtful[is_slip(days[doubtful], day[clusters[doubtful]])]
        clusters[slips] = size
        # Sources that differ, within the tolerance or joined by a decision, leave all dates open.
        spans = (span.gathered(clusters, size + 1).of(slice(size)) for span in self._spans)
        return Agreed(day, *(span.ordered() for span in spans))


class Dates:
    """What each record says. `newborn` are the subjects of birth and baptism entries."""

    def __init__(self, timeline: Timeline, kin: Kin, newborn: Bools) -> None:
        self.birth, self.death = _Told(timeline.birth), _Told(timeline.death)
        self.birth_by_role, self.alive = timeline.birth_by_role, timeline.alive.copy()
        self.alive[kin["mother"][1]] -= GRACE
        for role, before in _DEAD_BEFORE_BIRTH.items():
            children, parents = (side[newborn[kin[role][0]]] for side in kin[role])
            np.maximum.at(self.alive, parents, timeline.birth.span.first[children] - before)


class LifeSpans:
    """`labels` and `kin` number the clusters from 0 to `size`.

    `by_age`, `by_parents_age` and `by_parents_death` each bound the birth.
    """

    def __init__(self, dates: Dates, labels: Ints, size: int, kin: Kin) -> None:
        self.birth, self.death = dates.birth.agreed(labels, size), dates.death.agreed(labels, size)
        died = self.death.span
        self.alive: Floats = self.birth.span.first - GRACE
        np.maximum.at(self.alive, labels, dates.alive)
        by_role = dates.birth_by_role.gathered(labels, size)
        self.by_age = by_role.within(died.widened(OLDEST, np.inf))

        born = self.birth.allowed.within(self.by_age)
        self.by_parents_age, self.by_parents_death = Span.unknown(size), Span.unknown(size)
        first, last = self.by_parents_age
        for role, oldest in _OLDEST_PARENT.items():
            (children, parents), before = kin[role], _DEAD_BEFORE_BIRTH[role]
            child, parent = born.of(children), born.of(parents)
            np.maximum.at(first, children, parent.first + YOUNGEST_PARENT)
            np.minimum.at(last, children, parent.last + oldest)
            np.maximum.at(first, parents, child.first - oldest)
            np.minimum.at(last, parents, child.last - YOUNGEST_PARENT)
            np.minimum.at(self.by_parents_death.last, children, died.last[parents] + before)
            np.maximum.at(self.alive, parents, child.first - before)

    def contradictory(self, clusters: Ints) -> Bools:
        born = self.birth.allowed.of(clusters)
        for span in (self.by_age, self.by_parents_age, self.by_parents_death):
            born = born.within(span.of(clusters))
        return (born.first > born.last) | (self.alive[clusters] > self.death.span.last[clusters])
