"""Who is named on a certificate, and what it says of each."""

from dataclasses import dataclass
from random import Random

from benchmarks.simulator.clerk import Clerk
from benchmarks.simulator.history import Event
from benchmarks.simulator.people import Person

WRONG_SEX_RATE = 0.002


@dataclass(slots=True)
class Mention:
    person: Person
    columns: dict[str, str]
    relatives: dict[str, Person]


class Certificate:
    def __init__(self, event: Event, clerk: Clerk, random: Random) -> None:
        self.mentions: list[Mention] = []
        self._event = event
        self._clerk = clerk
        self._random = random
        {"birth": self._birth, "marriage": self._marriage, "death": self._death}[event.kind]()

    def _birth(self) -> None:
        child = self._mention(self._event.person, "child")
        if self._random.random() < WRONG_SEX_RATE:
            child.columns["sex"] = "F" if child.person.sex == "M" else "M"
        for parent in self._parents(child, "", unknown_rate=0):
            if parent.person.sex == "M" and parent.person.dies > self._event.day:
                self._add_age(parent)

    def _marriage(self) -> None:
        assert self._event.person.spouse
        groom = self._mention(self._event.person, "groom")
        bride = self._mention(self._event.person.spouse, "bride")
        _pair(groom, bride)
        for partner in (groom, bride):
            self._add_age(partner)
            self._add_birth_place(partner, 0.95)
            self._parents(partner, partner.columns["role"] + "_", unknown_rate=0.01)

    def _death(self) -> None:
        person = self._event.person
        deceased = self._mention(person, "deceased")
        self._add_age(deceased)
        self._add_birth_place(deceased, 0.7)
        # The neighbours who report an old person's death often never knew the parents.
        self._parents(deceased, "", unknown_rate=0.3 * (person.age(self._event.day) / 80) ** 2)
        if person.spouse and self._random.random() < 0.95:
            _pair(deceased, self._mention(person.spouse, "spouse"))

    def _parents(self, child: Mention, role_prefix: str, unknown_rate: float) -> list[Mention]:
        parents = []
        chance = self._random.random()
        for role, parent, rate in (
            ("father", child.person.father, unknown_rate),
            ("mother", child.person.mother, unknown_rate * 1.2),
        ):
            if parent and chance >= rate:
                child.relatives[role] = parent
                parents.append(self._mention(parent, role_prefix + role))
        if len(parents) == 2:
            _pair(*parents)
        return parents

    def _mention(self, person: Person, role: str) -> Mention:
        day = self._event.day
        present = person.dies >= day and not person.emigrated
        columns = self._clerk.name(person, hearsay=not present or role == "deceased")
        columns |= {"role": role, "sex": person.sex}
        if present and person.age(day) > 14:
            columns["occupation"] = self._clerk.occupation(person)
            columns["residence"] = person.home.name if self._random.random() < 0.8 else ""
        self.mentions.append(Mention(person, columns, {}))
        return self.mentions[-1]

    def _add_age(self, mention: Mention) -> None:
        mention.columns["age"] = self._clerk.age(mention.person, self._event.day, self._event.kind)

    def _add_birth_place(self, mention: Mention, rate: float) -> None:
        if self._random.random() < rate:
            person, assumed_local = mention.person, self._random.random() < 0.04
            mention.columns["birth_place"] = (
                person.home.name if assumed_local else person.birth_place
            )


def _pair(one: Mention, other: Mention) -> None:
    one.relatives["spouse"], other.relatives["spouse"] = other.person, one.person
