"""No impossible life: the rules that keep clusters apart, whatever the evidence."""

from functools import partial

import numpy as np

from linkgraph.arrays import Bools, Ints, contains, distinct, mask_of, numbered, pack, unpack
from linkgraph.kinds.persons.constraints.descent import Descent
from linkgraph.kinds.persons.constraints.documents import rosters_of
from linkgraph.kinds.persons.constraints.habits import (
    FEWEST_REPEATS,
    LONGEST_FAMILY,
    HabitFacts,
    Habits,
)
from linkgraph.kinds.persons.constraints.life_spans import Dates, LifeSpans
from linkgraph.kinds.persons.constraints.partners import (
    SOONEST_REMARRIAGE,
    Partners,
    at_weddings,
    in_families,
)
from linkgraph.kinds.persons.features.entries import Entries
from linkgraph.kinds.persons.features.events import VITAL
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.timeline import Span, Timeline
from linkgraph.kinds.persons.priors import (
    OLDEST,
    OLDEST_FATHER,
    OLDEST_MOTHER,
    YOUNGEST_PARENT,
)
from linkgraph.linkage.method import Constraints, Rule
from linkgraph.linkage.model.cluster_values import ClusterValues
from linkgraph.linkage.model.comparison import Values
from linkgraph.linkage.model.gathering import Gatherer, Selection
from linkgraph.threads import at_once, in_parallel
from linkgraph.values.comparators.base import NOTHING
from linkgraph.values.comparators.times import is_slip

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
TWO_FAMILIES = Rule("two families", "they have families with different people at the same time")
DEAD_PARENT = Rule("dead parent", "the birth would come too long after a parent's death")
OTHER_NAMES = Rule(
    "other names", f"each has its own given name on at least {FEWEST_REPEATS} documents"
)
OTHER_PARENTS = Rule("other parents", "both the fathers and the mothers have other given names")
TWO_GENERATIONS = Rule(
    "two generations", f"one woman's children would be born over {LONGEST_FAMILY} years apart"
)

_FAR = 5
"""Years beyond all leeway."""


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
        self.sex, self.given = naming.sex_sign, naming.own_given
        self.documents, self.families = rosters_of(mentions), _families_of(mentions)
        self.entries = Entries(mentions, naming, timeline)
        self.kin = {role: mentions.kin(role) for role in ("father", "mother")}
        self.spouses = Values.of(*mentions.kin("spouse")[::-1])
        newborn = mask_of(len(self.sex), *(self.entries.records[event] for event in VITAL[:2]))
        self.dates = Dates(timeline, self.kin, newborn)
        self.habits = HabitFacts(mentions, naming, timeline, newborn)
        self.partners = {
            TWO_WEDDINGS: at_weddings(naming, timeline),
            TWO_FAMILIES: in_families(mentions, naming, timeline, newborn),
        }


class _Own:
    """What some clusters say by their own records alone."""

    def __init__(self, facts: LifeFacts, selection: Selection) -> None:
        labels = selection.labels
        self.documents, self.families = (
            ClusterValues(selection.values(values), labels)
            for values in (facts.documents, facts.families)
        )
        married = selection.values(facts.spouses)
        spouses = selection.clusters_of(married.codes)
        self.couples = distinct(pack(labels.take(married.records), spouses)[spouses != NOTHING])
        self.partners = {rule: Partners(known, selection) for rule, known in facts.partners.items()}
        self.habits = Habits(facts.habits, selection)


class PersonConstraints(Constraints):
    """Those facts gathered for each cluster. Here the clusters are numbered without gaps."""

    def __init__(self, facts: LifeFacts, labels: Ints) -> None:
        self._own = Gatherer(labels, partial(_Own, facts))
        clusters, labels = numbered(labels)
        size = len(clusters)
        self._facts, self._labels = facts, labels
        self._sex = np.sign(np.bincount(labels, facts.sex, size)).astype(np.int8)

        def kin(role: str) -> tuple[Ints, Ints]:
            return unpack(distinct(pack(*map(labels.take, facts.kin[role]))))

        parents = dict(zip(facts.kin, in_parallel(kin, facts.kin), strict=True))
        self._descent, self._spans = at_once(
            lambda: Descent(size, *np.concatenate(list(parents.values()), axis=1)),
            lambda: LifeSpans(facts.dates, labels, size, parents),
        )
        self._births = _narrowing_births(self._spans)
        self._entries = {event: np.full(size, NOTHING, dtype=np.int32) for event in VITAL}
        for event, records in facts.entries.records.items():
            self._entries[event][labels[records]] = records

    def broken(self, left: Ints, right: Ints) -> dict[Rule, Bools]:
        a, b, spans = self._labels[left], self._labels[right], self._spans
        birth, death = spans.birth, spans.death
        own, one, other = self._own.for_pairs(left, right)

        def apart(span: Span) -> Bools:
            return (span.first[a] > span.last[b]) | (span.first[b] > span.last[a])

        births_apart, deaths_apart = apart(birth.allowed), apart(death.allowed)
        birth_slip = _slips(birth.day, a, b, births_apart)
        in_one_line = self._descent.descends(a, b) | self._descent.descends(b, a)
        return {
            SAME_DOCUMENT: own.documents.overlap(one, other),
            RELATIVES: in_one_line | contains(own.couples, pack(one, other)),
            SIDE_BY_SIDE: own.families.overlap(one, other),
            SEX: self._sex[a] * self._sex[b] < 0,
            TWO_BIRTHS: self._two_entries(a, b, VITAL[:2]),
            BIRTHS_APART: births_apart & ~birth_slip,
            DEATHS_APART: deaths_apart & ~_slips(death.day, a, b, deaths_apart),
            TWO_DEATHS: self._two_entries(a, b, VITAL[2:]),
            # Whoever outlives their death in their own source may still join a copy of it.
            AFTER_DEATH: apart(Span(spans.alive, death.span.last).ordered()),
            **{rule: partners.overlap(one, other) for rule, partners in own.partners.items()},
            AGE: apart(self._births[AGE]) & ~birth_slip,
            PARENT_AGE: apart(self._births[PARENT_AGE]) & ~birth_slip,
            DEAD_PARENT: apart(self._births[DEAD_PARENT]) & ~birth_slip | self._orphaned(a, b),
            OTHER_NAMES: own.habits.have_other_names(one, other),
            OTHER_PARENTS: own.habits.have_other_parents(one, other),
            TWO_GENERATIONS: own.habits.are_two_generations(one, other),
        }

    def far_apart(self, left: Ints, right: Ints) -> Bools:
        """Of other generations, or a man and a woman who do not share their given names."""
        a, b = self._labels[left], self._labels[right]
        born, given = self._births[DEAD_PARENT], self._facts.given
        far = np.maximum(born.first[a] - born.last[b], born.first[b] - born.last[a]) > _FAR
        by_sex = (self._sex[a] * self._sex[b] < 0) & (given[left] != given[right])
        return np.asarray(far & ~_slips(self._spans.birth.day, a, b, far) | by_sex)

    def arbiters(self) -> dict[Rule, Bools]:
        """Two dates that are far apart may each be a slip for a third."""
        agreed = {BIRTHS_APART: self._spans.birth, DEATHS_APART: self._spans.death}
        return {rule: (on.day != NOTHING)[self._labels] for rule, on in agreed.items()}

    def contradictory(self, clusters: Ints) -> Bools:
        numbers = self._labels[clusters]
        return self._spans.contradictory(numbers) | self._descent.is_own_ancestor[numbers]

    def _orphaned(self, a: Ints, b: Ints) -> Bools:
        """A birth known to the day gets no leeway, unless its own source needs it."""
        birth, latest = self._spans.birth, self._spans.by_parents_death.last
        found = np.zeros(len(a), dtype=bool)
        for one, other in ((a, b), (b, a)):
            born = birth.span.first[one]
            found |= (birth.day[one] != NOTHING) & (born <= latest[one]) & (born > latest[other])
        return found

    def _two_entries(self, a: Ints, b: Ints, events: tuple[str, ...]) -> Bools:
        found = np.zeros(len(a), dtype=bool)
        for event in (event for event in events if len(self._facts.entries.records[event])):
            one, other = self._entries[event][a], self._entries[event][b]
            both = np.flatnonzero((one != NOTHING) & (other != NOTHING))
            found[both] |= self._facts.entries.differ(one[both], other[both])
        return found


def _narrowing_births(spans: LifeSpans) -> dict[Rule, Span]:
    """The birth, narrowed rule by rule. Where a source itself breaks a rule, that is waived."""
    births, born = {}, spans.birth.allowed
    for rule, span in (
        (AGE, spans.by_age),
        (PARENT_AGE, spans.by_parents_age),
        (DEAD_PARENT, spans.by_parents_death),
    ):
        narrowed = born.within(span)
        born = births[rule] = narrowed.where(narrowed.first <= narrowed.last, born)
    return births
