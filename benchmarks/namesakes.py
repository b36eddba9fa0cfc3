"""Invented papers by dozens of namesakes, where co-authors carry most of the evidence.

Each namesake works in one or two groups, whose members come and go. Fields are few, so namesakes
share venues and title words; and common names recur among the co-authors of different people.
"""

import random
from itertools import accumulate

import polars as pl

_FIELDS, _VENUES, _WORDS = 5, 40, 500


class _World:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.surnames, self.given, self.general = (self.words(n) for n in (400, 600, 300))
        self.fields = [(self.words(_VENUES), self.words(_WORDS)) for _ in range(_FIELDS)]

    def words(self, count: int) -> list[str]:
        kinds = ("bdfgklmnprstw", "aeiou") * 3 + ("klmnrt",)
        return ["".join(map(self.random.choice, kinds)).title() for _ in range(count)]

    def draw(self, items: list[str], count: int = 1) -> list[str]:
        """The first items are the commonest."""
        weights = list(accumulate(1 / (rank + 2) for rank in range(len(items))))
        return self.random.choices(items, cum_weights=weights, k=count)

    def name(self) -> str:
        return f"{self.draw(self.given)[0]} {self.draw(self.surnames)[0]}"

    def career(self, name: str) -> list[dict[str, str]]:
        chance = self.random
        venues, words = chance.choice(self.fields)
        own_venues, own_words = self.draw(venues, 6), self.draw(words, 25)
        count = min(int(chance.paretovariate(0.8)), 70)
        start, span = chance.randint(1988, 2008), min(2 + count, 16)
        moves_after = chance.randint(1, count) if chance.random() < 0.3 else count
        papers, group = [], [self.name() for _ in range(3)]
        for n in range(count):
            if n == moves_after:
                group = [self.name() for _ in range(3)] + group[:1] * (chance.random() < 0.5)
            authors = {name: None}
            for _ in range(chance.choice([0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5])):
                if chance.random() < 0.3:
                    group.append(self.name())
                    authors[group[-1]] = None
                else:
                    authors[self.draw(group)[0]] = None
            title = chance.sample(own_words, 2) + self.draw(words, 2) + self.draw(self.general, 3)
            papers.append(
                {
                    "title": " ".join(title),
                    "authors": "; ".join(chance.sample(list(authors), len(authors))),
                    "year": str(start + span * n // count),
                    "container": self.draw(own_venues if chance.random() < 0.6 else venues)[0],
                }
            )
        return papers


def invent(names: int, seed: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The titles, and the truth for the names that 8 to 50 persons share."""
    world, titles, truth = _World(seed), [], []
    for name in dict.fromkeys(world.name() for _ in range(names)):
        for person in range(world.random.randint(8, 50)):
            for paper in world.career(name):
                titles.append({"id": f"p{len(titles)}", **paper})
                place = paper["authors"].split("; ").index(name) + 1
                truth.append(
                    {"record": f"{titles[-1]['id']}#{place}", "entity": f"{name} {person}"}
                )
    return pl.DataFrame(titles), pl.DataFrame(truth)
