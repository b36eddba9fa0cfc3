"""What all comparators share: levels, values as numbers, and string measures in bulk."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple, Protocol

import numpy as np
import polars as pl
from rapidfuzz import process

from linkgraph.arrays import Bools, Floats, Ints, as_rows, numbered, pack_unordered, totals, unpack

NOTHING = -1
"""The code of a missing value, and the level of two values that say nothing about each other."""
_REMEMBERED, _FEW = 4000, 2000


@dataclass(frozen=True)
class ComparisonLevel:
    """A degree of agreement, such as "misspelt", with what we expect before seeing the data."""

    name: str
    m: float
    """How often two records of one entity agree so."""
    u: float = 1.0
    """How often two unrelated records do, once this is multiplied by the term frequency."""
    measured: bool = False
    """Whether `u` is estimated from the data."""
    max_m: float = 1.0
    """EM may not raise `m` beyond this, or it would take look-alikes for matches."""


class ComparisonVector(NamedTuple):
    """For each pair its level, and how common the value is on which it agrees."""

    level: Ints
    term_frequency: Floats


class Comparator(Protocol):
    @property
    def levels(self) -> Sequence[ComparisonLevel]: ...

    def compare(self, left: Ints, right: Ints) -> ComparisonVector:
        """Compare the values with these codes, pair by pair. The order of a pair is immaterial."""


class Vocabulary:
    """The distinct values of a column, numbered in sorted order, and how common each is.

    `unseen` stands for the population that a small file does not show, so that the only name in
    a file of three rows does not count as everybody's name.
    """

    def __init__(self, values: pl.Series, unseen: int) -> None:
        self.values = _distinct(values)
        self.codes = _positions(values, self.values)
        known = self.codes[self.codes != NOTHING]
        self.share: Floats = np.bincount(known, minlength=len(self.values)) / (len(known) + unseen)

    def encode(self, values: pl.Series) -> Ints:
        if len(values) < _FEW:
            return _looked_up(values.to_list(), self._code_of)
        return _positions(values, self.values)

    def decode(self, codes: Ints) -> pl.Series:
        return self._null_and_values[as_rows(codes + 1)]

    def group(self, keys: Sequence[object] | pl.Series) -> tuple[Ints, Floats]:
        """Group the values by one key each: every value's group, and that group's share."""
        groups = number(keys)
        return groups, totals(groups, self.share)[groups]

    def variety(self, group_shares: Floats) -> float:
        """How often two values of one group differ. What the data does not show counts as half."""
        differing = self.share * (1 - self.share / group_shares)
        return float(differing.sum() + (1 - self.share.sum()) / 2)

    @cached_property
    def _code_of(self) -> dict[object, int]:
        return _codes_of(self.values.to_list())

    @cached_property
    def _null_and_values(self) -> pl.Series:
        return pl.concat([self.values.clear(1), self.values], rechunk=True)


def number(keys: Sequence[object] | pl.Series) -> Ints:
    """The same number for the same key, in sorted order; and NOTHING for none."""
    if isinstance(keys, list) and len(keys) < _FEW:
        return _looked_up(keys, _codes_of(sorted(set(keys) - {None})))
    keys = pl.Series(keys)
    return _positions(keys, _distinct(keys))


def _distinct(values: pl.Series) -> pl.Series:
    """Sorted, and without null."""
    if len(values) < _FEW:
        return pl.Series(values.name, sorted(set(values.to_list()) - {None}), values.dtype)
    return values.drop_nulls().unique().sort()


def _positions(values: pl.Series, among: pl.Series) -> Ints:
    """Looking values up is much faster than ranking them, and for a few a dict is faster still."""
    if len(values) + len(among) < _FEW or among.is_empty():
        return _looked_up(values.to_list(), _codes_of(among.to_list()))
    positions = pl.int_range(len(among), eager=True)
    return values.replace_strict(
        among, positions, default=NOTHING, return_dtype=pl.Int64
    ).to_numpy()


def _codes_of(values: list[object]) -> dict[object, int]:
    return {value: code for code, value in enumerate(values)}


def _looked_up(values: list[object], codes: dict[object, int]) -> Ints:
    return np.array([codes.get(value, NOTHING) for value in values], dtype=np.int64)


def first_that_holds(*cases: tuple[Bools, Floats | float]) -> ComparisonVector:
    """The level is the first case that holds, with its term frequency; else the next level."""
    level = first_true(*(condition for condition, _ in cases))
    return at_level(level, *(term_frequency for _, term_frequency in cases))


def at_level(level: Ints, *term_frequency: Floats | float) -> ComparisonVector:
    """With the term frequency for each of the first levels. That of the others is 1."""
    chosen, first = np.ones(len(level)), 0
    for _, same in groupby(term_frequency, id):
        offered, *more = same
        if isinstance(offered, np.ndarray) or offered != 1:
            positions = np.flatnonzero((level >= first) & (level <= first + len(more)))
            chosen[positions] = (
                offered.take(positions) if isinstance(offered, np.ndarray) else offered
            )
        first += 1 + len(more)
    return ComparisonVector(level, chosen)


def where_known(comparator: Comparator, left: Ints, right: Ints) -> ComparisonVector:
    """Compare codes of which some may be NOTHING."""
    known = np.flatnonzero((left != NOTHING) & (right != NOTHING))
    if len(known) == len(left):
        return comparator.compare(left, right)
    level, frequency = np.full(len(left), NOTHING, dtype=np.int8), np.ones(len(left))
    if len(known):
        level[known], frequency[known] = comparator.compare(left.take(known), right.take(known))
    return ComparisonVector(level, frequency)


def distinct_pairs(left: Ints, right: Ints) -> tuple[Ints, Ints, Ints]:
    """Each unordered pair of codes once, and where every given pair is among them."""
    pairs, position = numbered(pack_unordered(left, right))
    return *unpack(pairs), position


class Memo:
    """Remembers the level that `compute` gives each pair of the commonest codes.

    A few names make up most of any register, so most pairs are looked up and not computed.
    """

    def __init__(self, compute: Callable[[Ints, Ints], Ints], shares: Floats) -> None:
        self._compute, self._kept = compute, min(len(shares), _REMEMBERED)
        self._rank = np.full(len(shares), self._kept, dtype=np.int32)
        self._rank[np.argsort(-shares)[: self._kept]] = np.arange(self._kept)
        # A cell holds its level plus one. The last row and column, for all rarer codes, stay 0.
        self._cells = np.zeros((self._kept + 1) ** 2, dtype=np.int8)

    def __call__(self, left: Ints, right: Ints) -> Ints:
        a, b = self._rank.take(left), self._rank.take(right)
        cell = np.minimum(a, b) * (self._kept + 1) + np.maximum(a, b)
        levels = self._cells.take(cell)
        if len(new := np.flatnonzero(levels == 0)):
            first, second, position = distinct_pairs(left[new], right[new])
            levels[new] = self._compute(first, second)[position] + 1
            new = new[np.maximum(a[new], b[new]) < self._kept]
            self._cells[cell[new]] = levels[new]
        return np.asarray(levels - 1)


def first_true(*conditions: Bools) -> Ints:
    """The position of the first condition that holds, or their number."""
    level = np.zeros(len(conditions[0]), dtype=np.int8)
    is_open = np.ones(len(level), dtype=bool)
    for condition in conditions:
        is_open &= ~condition
        level += is_open
    return level


def measure(scorer: Any, texts: Any, left: Ints, right: Ints) -> Floats:
    """Apply a rapidfuzz scorer to pairs from an object array of texts."""
    scores: Floats = process.cpdist(
        texts[left].tolist(), texts[right].tolist(), scorer=scorer, dtype=np.float32
    )
    return scores


def larger(shares: Floats, left: Ints, right: Ints) -> Floats:
    """A near miss is as common as the commoner of its two values."""
    return np.maximum(shares.take(left), shares.take(right))
