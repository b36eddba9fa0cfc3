"""People as they really were, and how each comes into the world. Days are date ordinals."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import count
from random import Random

from benchmarks.simulator.country import Country, Place, Surname
from benchmarks.simulator.vocabulary import GivenName

YEAR = 365
# Bands of age at death in years, and the percentage of lives that end in each.
_DEATH_AGES = ((0, 0.08), (0.08, 1), (1, 5), (5, 20), (20, 45), (45, 65), (65, 82), (82, 98))
_DEATH_SHARES = (6, 12, 10, 6, 14, 19, 27, 6)


@dataclass(eq=False, slots=True)
class Person:
    number: int
    sex: str
    given: tuple[GivenName, ...]
    surname: Surname | None  # None in a family that goes by patronyms alone
    patronymic: bool
    born: int
    dies: int
    birth_place: str
    home: Place
    occupation: str
    father: Person | None = None
    mother: Person | None = None
    spouse: Person | None = None  # the latest, living or dead
    children: list[Person] = field(default_factory=list)
    free_from: int = 0  # no wedding or birth before this day
    emigrated: bool = False

    def age(self, day: int) -> float:
        return (day - self.born) / 365.25

    def living_spouse(self, day: int) -> Person | None:
        return self.spouse if self.spouse and self.spouse.dies > day else None

    def is_close_kin(self, other: Person) -> bool:
        line = {self, self.father, self.mother} - {None}
        return not line.isdisjoint((other, other.father, other.mother))


class Cradle:
    """Makes people: their names, trades and lengths of life."""

    def __init__(self, country: Country, random: Random) -> None:
        self._country = country
        self._random = random
        self._numbers = count()

    def child(self, mother: Person, father: Person | None, day: int) -> Person:
        head = father or mother
        child = self._person(self._random.choice("MF"), day, mother.home, head.surname)
        child.father, child.mother, child.patronymic = father, mother, head.patronymic
        if father and child.sex == "M" and self._random.random() < 0.5:
            child.occupation = father.occupation
        if not child.surname and (not father or self._random.random() < 0.15):
            child.surname = self._country.surname(child.home)
        parents = [parent for parent in (father, mother) if parent]
        child.given = self._christen(child, parents)
        for parent in parents:
            parent.children.append(child)
        return child

    def newcomer(self, day: int) -> Person:
        """A young adult from abroad, whose parents are known by name only."""
        random, home = self._random, self._country.anywhere()
        patronymic = home.patronymic and random.random() < 0.7
        surname = None if patronymic and random.random() < 0.7 else self._country.surname(home)
        born = day - random.randrange(18 * YEAR, 30 * YEAR)
        person = self._person(random.choice("MF"), born, home, surname)
        person.patronymic = patronymic
        person.birth_place = random.choice(self._country.abroad)
        person.father = self._person("M", born - 30 * YEAR, home, surname)
        person.mother = self._person("F", born - 28 * YEAR, home, self._country.surname(home))
        person.father.emigrated = person.mother.emigrated = True
        while person.dies <= day + YEAR:
            person.dies = born + self._lifespan()
        return person

    def _person(self, sex: str, born: int, home: Place, surname: Surname | None) -> Person:
        return Person(
            number=next(self._numbers),
            sex=sex,
            given=self._fresh_names(sex, home),
            surname=surname,
            patronymic=False,
            born=born,
            dies=born + self._lifespan(),
            birth_place=home.name,
            home=home,
            occupation=home.language.occupations[sex].draw(self._random),
        )

    def _lifespan(self) -> int:
        low, high = self._random.choices(_DEATH_AGES, _DEATH_SHARES)[0]
        return 1 + int(self._random.uniform(low, high) * YEAR)

    def _fresh_names(self, sex: str, home: Place) -> tuple[GivenName, ...]:
        rate, chance = home.language.second_name_rate, self._random.random()
        draws = 1 + (chance < rate) + (chance < rate / 6)
        names = dict.fromkeys(home.language.given[sex].draw(self._random) for _ in range(draws))
        return tuple(home.language.forms[name] for name in names)

    def _christen(self, child: Person, parents: list[Person]) -> tuple[GivenName, ...]:
        """After a dead sibling, else a grandparent or parent; never as a living sibling."""
        siblings = [s for parent in parents for s in parent.children if s.sex == child.sex]
        taken = {sibling.given[0] for sibling in siblings if sibling.dies >= child.born}
        namesakes = [(sibling, 0.7) for sibling in siblings if sibling.dies < child.born]
        namesakes += [(g, 0.7) for parent in parents for g in (parent.father, parent.mother) if g]
        namesakes += [(parent, 0.3) for parent in parents]
        for namesake, chance in namesakes:
            fits = namesake.sex == child.sex and namesake.given[0] not in taken
            if fits and self._random.random() < chance:
                return namesake.given
        names = child.given
        while names[0] in taken:
            names = self._fresh_names(child.sex, child.home)
        return names
