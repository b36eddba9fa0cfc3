"""What all scales share: levels, numbered values and string measures in bulk."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
import polars as pl
from rapidfuzz import process

from linkgraph.arrays import Bools, Floats, Ints, pack_unordered, totals, unpack

NOTHING = -1
"""The code of a missing value, and the level of two values that say nothing about each other."""


@dataclass(frozen=True)
class Level:
    """A degree of agreement, with what we expect of it before seeing the data.

    `match` is how often two records of one entity agree so. Two unrelated records do so with
    `chance` times the commonness of their values. A `measured` chance is taken from the data.
    """

    name: str
    match: float
    chance: float = 1.0
    measured: bool = False


class Agreement(NamedTuple):
    level: Ints
    commonness: Floats


class Scale(Protocol):
    @property
    def levels(self) -> Sequence[Level]: ...

    def compare(self, left: Ints, right: Ints) -> Agreement:
        """Compare the values with these codes, pair by pair. The order of a pair is immaterial."""


class Vocabulary:
    """The distinct values of a column, numbered in sorted order, and how common each is.

    `unseen` stands for the population that a small file does not show, so that the only name in
    a file of three rows does not count as everybody's name.
    """

    def __init__(self, values: pl.Series, unseen: int) -> None:
        self.values = values.drop_nulls().unique().sort()
        self.codes: Ints = (values.rank("dense").cast(pl.Int64) - 1).fill_null(NOTHING).to_numpy()
        known = self.codes[self.codes != NOTHING]
        self.share: Floats = np.bincount(known, minlength=len(self.values)) / (len(known) + unseen)
        self._rarest = 1 / max(len(known) + unseen, 1)

    def shares_of(self, values: pl.Series) -> Floats:
        """For values from elsewhere. One that does not occur here is as rare as any."""
        if not len(self.values):
            return np.full(len(values), self._rarest)
        place = self.values.search_sorted(values).clip(upper_bound=len(self.values) - 1)
        return np.where(
            self.values.gather(place) == values, self.share[place.to_numpy()], self._rarest
        )

    def group(self, keys: Sequence[object] | pl.Series) -> tuple[Ints, Floats]:
        """Group the values by one key each: every value's group, and that group's share."""
        groups = number(keys)
        return groups, totals(groups, self.share)[groups]


def number(keys: Sequence[object] | pl.Series) -> Ints:
    """The same number for the same key."""
    if not len(keys):
        return np.empty(0, dtype=np.int64)
    return (pl.Series(keys).rank("dense").cast(pl.Int64) - 1).to_numpy()


def first_that_holds(*cases: tuple[Bools, Floats | float]) -> Agreement:
    """The level is the first case that holds, with its commonness; else the level after them."""
    conditions = [condition for condition, _ in cases]
    return Agreement(
        np.select(conditions, range(len(cases)), len(cases)),
        np.select(conditions, [commonness for _, commonness in cases], 1.0),
    )


def distinct_pairs(left: Ints, right: Ints) -> tuple[Ints, Ints, Ints]:
    """Each unordered pair of codes once, and where every given pair is among them."""
    pairs, place = np.unique(pack_unordered(left, right), return_inverse=True)
    return *unpack(pairs), place


def once_per_pair(compare: Callable[[Ints, Ints], Agreement], left: Ints, right: Ints) -> Agreement:
    left, right, place = distinct_pairs(left, right)
    level, commonness = compare(left, right)
    return Agreement(level[place], commonness[place])


def measure(scorer: Any, texts: Any, left: Ints, right: Ints) -> Floats:
    """Apply a rapidfuzz scorer to pairs from an object array of texts."""
    scores: Floats = process.cpdist(texts[left], texts[right], scorer=scorer, dtype=np.float32)
    return scores


def larger(shares: Floats, left: Ints, right: Ints) -> Floats:
    """A near miss is as common as the commoner of its two values."""
    return np.maximum(shares[left], shares[right])
