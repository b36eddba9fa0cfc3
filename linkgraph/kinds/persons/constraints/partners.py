"""Nobody marries two people within weeks, or has two families at one time."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkgraph.arrays import Bools, Floats, Ints, distinct_rows, mask_of, numbered, pack, unpack
from linkgraph.kinds.persons.constraints.habits import FEWEST_REPEATS
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.timeline import Span, Timeline
from linkgraph.linkage.model.cluster_values import ClusterValues
from linkgraph.linkage.model.comparison import Values
from linkgraph.linkage.model.gathering import Selection
from linkgraph.values.comparators.base import NOTHING, where_known
from linkgraph.values.comparators.times import day_count

SOONEST_REMARRIAGE, SOONEST_HALF_SIBLING = 42, 240
"""In days."""


class PartnerFacts:
    """A row for each record and partner: their `days` together, and a code for the `names`."""

    def __init__(self, naming: Naming, records: Ints, partners: Ints, days: Span) -> None:
        named = np.flatnonzero(naming.own_given[partners] != NOTHING)
        self.naming, self.days = naming, days.of(named)
        self.rows = Values.of(np.arange(len(named)), records[named])
        told = naming.own_given[partners[named]], naming.birth_name[partners[named]]
        (self.given, self.surname), self.names = distinct_rows(*told)


class _Couples(NamedTuple):
    """A row for each cluster and partner's name. The codes that are `held` are these rows."""

    held: ClusterValues
    names: Ints
    days: Span
    entries: Ints


class Partners:
    """For each cluster and partner, the time from their first day together to their last."""

    def __init__(self, facts: PartnerFacts, selection: Selection) -> None:
        self._facts, self._selection = facts, selection

    def overlap(self, left: Ints, right: Ints) -> Bools:
        """Whether the two clusters are with different partners at one time.

        Both of the partners' names must differ, since clerks often get one wrong. Where a wife's
        own surname is not known, given names that each stand on several entries are enough.
        """
        facts, (held, names, days, entries) = self._facts, self._couples
        pair, a, b, _ = held.cross(left, right)
        at_once = (days.first[a] < days.last[b]) & (days.first[b] < days.last[a])
        pair, a, b = (column[at_once & (names[a] != names[b])] for column in (pair, a, b))
        given, surnames = facts.naming.given, facts.naming.surnames
        by_given = given.compare(facts.given[names[a]], facts.given[names[b]]).level
        by_surname = where_known(surnames, facts.surname[names[a]], facts.surname[names[b]]).level
        is_usual = np.minimum(entries[a], entries[b]) >= FEWEST_REPEATS
        differ = np.where(
            by_surname == NOTHING,
            (by_given == len(given.levels) - 1) & is_usual,
            (by_given >= len(given.levels) - 2) & (by_surname >= len(surnames.levels) - 2),
        )
        return mask_of(len(left), pair[differ])

    @cached_property
    def _couples(self) -> _Couples:
        facts, selection = self._facts, self._selection
        told = selection.values(facts.rows)
        owners, wanted = selection.labels.take(told.records), told.codes
        couples, row = numbered(pack(owners, facts.names.take(wanted)))
        clusters, names = unpack(couples)
        days = Span(np.full(len(couples), np.inf), np.full(len(couples), -np.inf))
        np.minimum.at(days.first, row, facts.days.first.take(wanted))
        np.maximum.at(days.last, row, facts.days.last.take(wanted))
        held = ClusterValues(Values(clusters, np.arange(len(couples))), np.arange(selection.size))
        return _Couples(held, names, days, np.bincount(row))


def at_weddings(naming: Naming, timeline: Timeline) -> PartnerFacts:
    records, spouses, days = _weddings(timeline)
    return PartnerFacts(naming, records, spouses, Span(days, days + SOONEST_REMARRIAGE))


def in_families(
    mentions: Mentions, naming: Naming, timeline: Timeline, newborn: Bools
) -> PartnerFacts:
    """Two are together at their wedding, and in the months before each birth of a child."""
    days = timeline.birth.day.fill_null(NOTHING).to_numpy()
    told = np.stack([mentions.one("father"), mentions.one("mother"), days])
    fathers, mothers, days = told[:, newborn & (told != NOTHING).all(axis=0)]
    births = np.tile(day_count(days), 2)
    married, spouses, weddings = _weddings(timeline)
    return PartnerFacts(
        naming,
        np.concatenate([fathers, mothers, married]),
        np.concatenate([mothers, fathers, spouses]),
        Span(np.append(births - SOONEST_HALF_SIBLING, weddings), np.append(births, weddings)),
    )


def _weddings(timeline: Timeline) -> tuple[Ints, Ints, Floats]:
    records, spouses, days = (column.to_numpy() for column in timeline.weddings.drop_nulls())
    return records, spouses, day_count(days)
