"""What keeps two records of one work apart, however much else they share."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints
from linkgraph.linkage.bags import Bags, mask_of
from linkgraph.linkage.comparison import Values
from linkgraph.linkage.method import Rule
from linkgraph.values.scales.base import Vocabulary
from linkgraph.values.scales.words import WordSets

_YEARS_APART = 2
_MOST_VALUES = 20


class Mark(NamedTuple):
    """A rule, the values that it looks at, and which two of them cannot be one title's."""

    rule: Rule
    values: Values
    clash: Callable[[Ints, Ints], Bools]


def marks_of(read: pl.DataFrame) -> list[Mark]:
    material = read["material"].replace({"serial": "book", "other": None})
    return [
        _equal(
            material, "other material", "a book, article, score or recording is a title of its own"
        ),
        _equal(read["carrier"], "other carrier", "print, online and other carriers are kept apart"),
        _equal(read["volume"], "other volume", "they are different volumes or parts"),
        _equal(read["edition"], "other edition", "their editions have different numbers"),
        _nested(
            read["numbers"], "other number", "each title has a number or key that the other lacks"
        ),
        _years(read),
    ]


class Distinctions:
    """The rules, for the clusters as they are now."""

    def __init__(self, marks: list[Mark], labels: Ints) -> None:
        self._marks = [(mark, Bags(mark.values, labels, _MOST_VALUES)) for mark in marks]
        self._size = len(labels)

    def broken(self, left: Ints, right: Ints) -> dict[Rule, Bools]:
        broken = {}
        for mark, bags in self._marks:
            pair, a, b, _ = bags.cross(left, right)
            pair, a, b = (column[a != b] for column in (pair, a, b))
            broken[mark.rule] = mask_of(len(left), pair[mark.clash(a, b)])
        return broken

    def arbiters(self) -> dict[Rule, Bools]:
        return {}

    def contradictory(self) -> Bools:
        return np.zeros(self._size, dtype=bool)


def _equal(texts: pl.Series, name: str, description: str) -> Mark:
    return Mark(Rule(name, description), Values.of(Vocabulary(texts, 0).codes), np.not_equal)


def _nested(texts: pl.Series, name: str, description: str) -> Mark:
    known = Vocabulary(texts, 0)
    words = WordSets(known.values, known.share, slips=False)
    return Mark(
        Rule(name, description), Values.of(known.codes), lambda a, b: ~words.overlap(a, b).is_within
    )


def _years(read: pl.DataFrame) -> Mark:
    """A record may name a second year: that of the copyright, or of its last volume."""
    known = Vocabulary(read["year"] * 10_000 + read["other_year"], 0)
    years = np.stack(np.divmod(known.values.to_numpy(), 10_000))

    def clash(a: Ints, b: Ints) -> Bools:
        return np.asarray(
            np.abs(years[:, None, a] - years[None, :, b]).min(axis=(0, 1)) > _YEARS_APART
        )

    rule = Rule("other year", f"they appeared more than {_YEARS_APART} years apart")
    return Mark(rule, Values.of(known.codes), clash)
