"""Days and years, compared by the gap between them."""

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints
from linkgraph.values.comparators.base import (
    NOTHING,
    ComparisonLevel,
    ComparisonVector,
    Vocabulary,
    first_that_holds,
    larger,
)
from linkgraph.values.comparators.term_frequencies import TermFrequencies

_DIGITS = np.frombuffer("".join(f"{n:04}" for n in range(10_000)).encode(), dtype=np.uint32)
"""A byte for each of four digits."""
_MERE_GUESS = 25
"""An estimated year with this standard deviation can only tell that two lives do not overlap."""


def is_slip(left: Ints, right: Ints) -> Bools:
    """Whether two dates, as numbers yyyymmdd, differ in one digit or have day and month swapped."""
    (year, day), (other_year, other_day) = (np.divmod(side, 10_000) for side in (left, right))
    differing = np.zeros(len(left), dtype=np.uint8)
    for a, b in ((year, other_year), (day, other_day)):
        digits = (_DIGITS.take(a) ^ _DIGITS.take(b)).view(np.uint8) != 0
        differing += np.bitwise_count(digits.view(np.uint32))
    swapped = (year == other_year) & (day % 100 * 100 + day // 100 == other_day)
    return np.asarray((differing == 1) | swapped & (differing > 0))


def day_count(dates: Ints) -> Floats:
    """Near enough for gaps."""
    return np.asarray((dates // 10_000 * 12 + dates // 100 % 100) * 30.44 + dates % 100)


def are_other_days(left: Ints, right: Ints) -> Bools:
    """Whether both dates are known, and lie over a year apart with no slip to explain it."""
    other = np.zeros(len(left), dtype=bool)
    both = np.flatnonzero((left != NOTHING) & (right != NOTHING))
    a, b = left[both], right[both]
    other[both] = (np.abs(day_count(a) - day_count(b)) > 366) & ~is_slip(a, b)
    return other


class Days:
    """Takes dates as numbers yyyymmdd. A life has one birth, but may have several weddings."""

    def __init__(
        self, dates: pl.Series, frequencies: TermFrequencies, *, repeats: bool = False
    ) -> None:
        self.levels = (
            ComparisonLevel("the same day", 0.3 if repeats else 0.8),
            ComparisonLevel("within three days", 0.03 if repeats else 0.06, 0.0004, measured=True),
            ComparisonLevel("within a month", 0.17 if repeats else 0.04, 0.0026, measured=True),
            ComparisonLevel("a slip of the pen apart", 0.02 if repeats else 0.06, 10.0),
            ComparisonLevel("within a year", 0.03 if repeats else 0.02, 0.03, measured=True),
            ComparisonLevel(
                "within fifteen years", 0.35 if repeats else 0.015, 0.35, measured=True
            ),
            ComparisonLevel(
                "far apart",
                0.1 if repeats else 0.005,
                0.6,
                measured=True,
                max_m=0.1 if repeats else 1,
            ),
        )
        self.vocabulary = frequencies.count(dates, unseen=5000)
        self._dates = self.vocabulary.values.to_numpy()
        self._days = day_count(self._dates)

    def compare(self, left: Ints, right: Ints) -> ComparisonVector:
        gap = np.abs(self._days[left] - self._days[right])
        share = larger(self.vocabulary.share, left, right)
        return first_that_holds(
            (left == right, share),
            (gap <= 3.5, 1.0),
            (gap <= 31, 1.0),
            (is_slip(self._dates[left], self._dates[right]), share),
            (gap <= 366, 1.0),
            (gap <= 15 * 366, 1.0),
        )


class Years:
    """Takes years, with fractions."""

    levels = (
        ComparisonLevel("the same year", 0.55, 0.015, measured=True),
        ComparisonLevel("a year apart", 0.3, 0.03, measured=True),
        ComparisonLevel("two years apart", 0.08, 0.03, measured=True),
        ComparisonLevel("up to five years apart", 0.05, 0.09, measured=True),
        ComparisonLevel("far apart", 0.02, 0.8, measured=True),
    )

    def __init__(self, years: pl.Series) -> None:
        self.vocabulary = Vocabulary(years, unseen=0)
        self._years = self.vocabulary.values.to_numpy()

    def compare(self, left: Ints, right: Ints) -> ComparisonVector:
        gap = np.abs(self._years[left] - self._years[right])
        return first_that_holds(*((gap <= most + 0.6, 1.0) for most in (0, 1, 2, 5)))


class Estimates:
    """Takes estimated years with their standard deviations. A code is a place in these arrays."""

    levels = (
        ComparisonLevel("a close fit", 0.68, 0.025, measured=True),
        ComparisonLevel("a fit", 0.22, 0.016, measured=True),
        ComparisonLevel("a loose fit", 0.075, 0.016, measured=True),
        ComparisonLevel("a poor fit", 0.02, 0.016, measured=True, max_m=0.03),
        ComparisonLevel("no fit", 0.005, 0.3, measured=True, max_m=0.01),
    )

    def __init__(self, years: Floats, deviations: Floats) -> None:
        self._years, self._deviations = years, deviations

    def compare(self, left: Ints, right: Ints) -> ComparisonVector:
        deviation = np.hypot(self._deviations[left], self._deviations[right])
        gap = np.abs(self._years[left] - self._years[right]) / deviation
        # The vaguer the estimates, the more easily they fit.
        found = first_that_holds(*((gap <= most, deviation) for most in (1.0, 1.65, 2.3, 3.0)))
        is_guess = np.maximum(self._deviations[left], self._deviations[right]) >= _MERE_GUESS
        found.level[is_guess & (gap <= 2.3)] = NOTHING
        return found
