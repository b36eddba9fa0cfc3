"""No impossible life: the rules that keep clusters apart, whatever the evidence."""

from functools import cached_property

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, contains, distinct, pack
from linkgraph.linkage.bags import Bags, mask_of
from linkgraph.linkage.comparison import Values
from linkgraph.linkage.method import Rule
from linkgraph.persons.descent import Descent
from linkgraph.persons.entries import GRACE, Entries
from linkgraph.persons.events import VITAL
from linkgraph.persons.mentions import Mentions
from linkgraph.persons.naming import Naming
from linkgraph.persons.roles import OLDEST, OLDEST_FATHER, OLDEST_MOTHER, YOUNGEST_PARENT
from linkgraph.persons.timeline import Span, Stated, Timeline
from linkgraph.persons.weddings import SOONEST_REMARRIAGE, Weddings
from linkgraph.values.scales.base import NOTHING, number
from linkgraph.values.scales.times import is_slip

SAME_DOCUMENT = Rule("same document", "one document names them as two people")
RELATIVES = Rule("relatives", "one is the other's spouse, parent or earlier ancestor")
SIDE_BY_SIDE = Rule("side by side", "a tree lists them as two relatives of one person")
SEX = Rule("sex", "one is a man and the other a woman")
TWO_BIRTHS = Rule("two births", "each has a birth or baptism entry, and these are two entries")
TWO_DEATHS = Rule("two deaths", "each has a death or burial entry, and these are two entries")
BIRTHS_APART = Rule("births apart", "their births lie further apart than a clerk's error explains")
DEATHS_APART = Rule("deaths apart", "their deaths lie further apart than a clerk's error explains")
AFTER_DEATH = Rule("after death", "one is born, alive or has a child after the other's death")
AGE = Rule(
    "age", f"the person would be too young or too old for a role, or live over {OLDEST} years"
)
PARENT_AGE = Rule(
    "parent's age",
    f"a parent would be under {YOUNGEST_PARENT}, a mother over {OLDEST_MOTHER}"
    f" or a father over {OLDEST_FATHER}",
)
TWO_WEDDINGS = Rule("two weddings", f"they marry different people within {SOONEST_REMARRIAGE} days")
DEAD_PARENT = Rule("dead parent", "the birth would come too long after a parent's death")

_PREGNANCY = 0.85
_FAR = 5
"""Years beyond all leeway."""


def documents_of(mentions: Mentions) -> Values:
    """Those that name more than one person."""
    documents = mentions.written.select(pl.struct("collection", "document").hash()).to_series()
    return Values.of(np.where(documents.is_duplicated(), number(documents), NOTHING))


def _families_of(mentions: Mentions) -> Values:
    """Whose relative a record is, where it stands for a whole life, as in a tree."""
    ties = mentions.relatives.filter(mentions.in_tree.gather(mentions.relatives["record"]))
    return Values.of(ties["relative"].to_numpy(), ties["record"].to_numpy())


def _slips(days: Ints, left: Ints, right: Ints, asked: Bools) -> Bools:
    """Which of the asked pairs of clusters have days that are a slip of the pen apart."""
    pair = np.flatnonzero(asked)
    a, b = days[left[pair]], days[right[pair]]
    known = np.flatnonzero((a != NOTHING) & (b != NOTHING))
    return mask_of(len(left), pair[known[is_slip(a[known], b[known])]])


class LifeFacts:
    """What the rules need to know of each record."""

    def __init__(self, mentions: Mentions, naming: Naming, timeline: Timeline) -> None:
        self.timeline, self.weddings = timeline, Weddings(naming, timeline)
        self.sex = naming.sex_sign
        self.documents, self.families = documents_of(mentions), _families_of(mentions)
        self.kin = {
            role: tuple(part.to_numpy() for part in mentions.kin(role))
            for role in ("father", "mother", "spouse")
        }
        self.entries, self.given = Entries(mentions, naming, timeline), naming.own_given


class Lives:
    """Those facts gathered for each cluster."""

    def __init__(self, facts: LifeFacts, labels: Ints) -> None:
        self._facts, self._labels = facts, labels
        timeline = facts.timeline
        self._documents, self._families, self._weddings = (
            Bags(values, labels)
            for values in (facts.documents, facts.families, facts.weddings.values)
        )
        self._sex = np.sign(np.bincount(labels, facts.sex, len(labels))).astype(np.int8)
        self._kin = {role: (labels[a], labels[b]) for role, (a, b) in facts.kin.items()}
        self._couples = distinct(pack(*self._kin["spouse"]))
        self._birth_day, born, self._born = self._consensus(timeline.birth)
        self._death_day, self._died, self._died_about = self._consensus(timeline.death)
        self._alive = born.first.copy()
        np.maximum.at(self._alive, labels, timeline.alive)
        by_age = self._gather(timeline.birth_by_role).within(self._died.widened(OLDEST, np.inf))
        self._births = {AGE: by_age, **self._by_relatives(self._born.within(by_age), born)}
        # A birth known to the day gets no leeway here, unless its own source needs it.
        latest = self._births[DEAD_PARENT].last
        is_exact = (self._birth_day != NOTHING) & (born.first <= latest)
        self._before_parents_death = Span(np.where(is_exact, born.first, -np.inf), latest)

    def broken(self, left: Ints, right: Ints) -> dict[Rule, Bools]:
        def apart(span: Span) -> Bools:
            return (span.first[left] > span.last[right]) | (span.first[right] > span.last[left])

        births_apart, deaths_apart = apart(self._born), apart(self._died_about)
        birth_slip = _slips(self._birth_day, left, right, births_apart)
        broken = {
            SAME_DOCUMENT: self._documents.overlap(left, right),
            RELATIVES: self._related(left, right),
            SIDE_BY_SIDE: self._families.overlap(left, right),
            SEX: self._sex[left] * self._sex[right] < 0,
            TWO_BIRTHS: self._two_entries(left, right, VITAL[:2]),
            BIRTHS_APART: births_apart & ~birth_slip,
            DEATHS_APART: deaths_apart & ~_slips(self._death_day, left, right, deaths_apart),
            TWO_DEATHS: self._two_entries(left, right, VITAL[2:]),
            AFTER_DEATH: apart(Span(self._alive, self._died.last + GRACE)),
            TWO_WEDDINGS: self._facts.weddings.clash(self._weddings, left, right),
        }
        for rule, span in self._bounds.items():
            broken[rule] = apart(span) & ~birth_slip
        broken[DEAD_PARENT] |= apart(self._before_parents_death)
        return broken

    def far_apart(self, left: Ints, right: Ints) -> Bools:
        """Of other generations, or a man and a woman who do not share their given names."""
        born, day, given = self._bounds[DEAD_PARENT], self._birth_day, self._facts.given
        gap = np.maximum(born.first[left] - born.last[right], born.first[right] - born.last[left])
        by_birth = (gap > _FAR) & ~_slips(day, left, right, gap > _FAR)
        by_sex = (self._sex[left] * self._sex[right] < 0) & (given[left] != given[right])
        return np.asarray(by_birth | by_sex)

    def arbiters(self) -> dict[Rule, Bools]:
        """Two dates that are far apart may each be a slip for a third."""
        return {BIRTHS_APART: self._birth_day != NOTHING, DEATHS_APART: self._death_day != NOTHING}

    def contradictory(self) -> Bools:
        born = self._born
        for span in self._births.values():
            born = born.within(span)
        outlives_death = self._alive > self._died.last + GRACE
        return (born.first > born.last) | outlives_death | self._descent.is_own_ancestor

    @cached_property
    def _bounds(self) -> dict[Rule, Span]:
        """The birth, narrowed rule by rule. Where a source itself breaks a rule, that is waived."""
        bounds, born = {}, self._born
        for rule, span in self._births.items():
            narrowed = born.within(span)
            born = bounds[rule] = Span(*np.where(narrowed.first <= narrowed.last, narrowed, born))
        return bounds

    @cached_property
    def _descent(self) -> Descent:
        edges = np.concatenate([self._kin["father"], self._kin["mother"]], axis=1)
        return Descent(len(self._labels), *edges)

    def _related(self, left: Ints, right: Ints) -> Bools:
        in_one_line = self._descent.descends(left, right) | self._descent.descends(right, left)
        return in_one_line | contains(self._couples, pack(left, right))

    @cached_property
    def _entries(self) -> dict[str, Ints]:
        """For each event, one entry of each cluster."""
        entries = {event: np.full(len(self._labels), NOTHING, dtype=np.int32) for event in VITAL}
        for event, records in self._facts.entries.records.items():
            entries[event][self._labels[records]] = records
        return entries

    def _two_entries(self, left: Ints, right: Ints, events: tuple[str, ...]) -> Bools:
        found = np.zeros(len(left), dtype=bool)
        for event in events:
            entry = self._entries[event]
            both = np.flatnonzero((entry[left] != NOTHING) & (entry[right] != NOTHING))
            found[both] |= self._facts.entries.differ(event, entry[left[both]], entry[right[both]])
        return found

    def _consensus(self, stated: Stated) -> tuple[Ints, Span, Span]:
        """Each cluster's commonest day, and its bounds without the slips for that day."""
        days = stated.day.fill_null(NOTHING).to_numpy()
        day = Bags(Values.of(days), self._labels, most=1).first()
        doubtful = np.flatnonzero((days != NOTHING) & (days != day[self._labels]))
        slips = mask_of(len(days), doubtful[is_slip(days[doubtful], day[self._labels[doubtful]])])
        ignored = np.where(slips, np.inf, 0)
        allowed = self._gather(stated.allowed.widened(ignored, ignored))
        # Sources that differ, within the tolerance or joined by a decision, leave all dates open.
        span = self._gather(stated.span.widened(ignored, ignored))
        return day, span.ordered(), allowed.ordered()

    def _by_relatives(self, born: Span, stated: Span) -> dict[Rule, Span]:
        size = len(self._labels)
        by_age, by_death = (Span(np.full(size, -np.inf), np.full(size, np.inf)) for _ in range(2))
        for role, oldest, late in (
            ("father", OLDEST_FATHER, _PREGNANCY),
            ("mother", OLDEST_MOTHER, 0),
        ):
            child, parent = self._kin[role]
            np.maximum.at(by_age.first, child, born.first[parent] + YOUNGEST_PARENT)
            np.minimum.at(by_age.last, child, born.last[parent] + oldest)
            np.maximum.at(by_age.first, parent, born.first[child] - oldest)
            np.minimum.at(by_age.last, parent, born.last[child] - YOUNGEST_PARENT)
            np.minimum.at(by_death.last, child, self._died.last[parent] + late + GRACE)
            np.maximum.at(self._alive, parent, born.first[child] - late)
        return {PARENT_AGE: by_age, DEAD_PARENT: by_death}

    def _gather(self, span: Span) -> Span:
        return span.gathered(self._labels, len(self._labels))
