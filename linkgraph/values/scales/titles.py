"""Titles, and the numbers that tell editions apart."""

import numpy as np
import polars as pl

from linkgraph.arrays import Ints
from linkgraph.values.scales.base import (
    NOTHING,
    Agreement,
    Level,
    Vocabulary,
    first_that_holds,
    larger,
    once_per_pair,
)
from linkgraph.values.scales.words import UNSEEN, WordSets


class TitleScale:
    """Cataloguers differ on where the main title ends, and on how much of the rest to give."""

    levels = (
        Level("the same", 0.85),
        Level("one is cut short", 0.08, 0.5, measured=True),
        Level("one has a few more words", 0.03, 0.5, measured=True),
        Level("the same but for the subtitle", 0.015, 0.5, measured=True),
        Level("most words the same", 0.015, 1.0, measured=True),
        Level("some words the same", 0.009, 0.003, measured=True),
        Level("different", 0.001, 0.99, measured=True),
    )

    def __init__(self, main: pl.Series, whole: pl.Series) -> None:
        self.vocabulary = Vocabulary(main + "|" + whole, unseen=UNSEEN)
        mains, wholes = self.vocabulary.values.str.split_exact("|", 1).struct.unnest()
        self._mains, self._main_share = self.vocabulary.group(mains.str.replace_all(" ", ""))
        self._wholes, self._share = self.vocabulary.group(wholes.str.replace_all(" ", ""))
        self._main_words, self._words = (
            WordSets(texts, self.vocabulary.share) for texts in (mains, wholes)
        )

    def compare(self, left: Ints, right: Ints) -> Agreement:
        return once_per_pair(self._compare, left, right)

    def _compare(self, left: Ints, right: Ints) -> Agreement:
        whole = self._words.overlap(left, right)
        starts_alike = self._mains[left] == self._mains[right]
        near = np.flatnonzero(whole.greater > 0.15)
        starts_alike[near] |= self._main_words.overlap(left[near], right[near]).is_same
        share = larger(self._main_share, left, right)
        return first_that_holds(
            (
                whole.is_same | (self._wholes[left] == self._wholes[right]),
                larger(self._share, left, right),
            ),
            (whole.is_within & starts_alike, share),
            (whole.is_within & (whole.lesser >= 0.3), share),
            (starts_alike, share),
            ((whole.lesser >= 0.5) & (whole.greater >= 0.75), share),
            (whole.greater >= 0.5, 1.0),
        )


class Counts:
    """Years or pages. Two numbers are close within `off` plus `part` of the larger."""

    def __init__(
        self, counts: pl.Series, rates: tuple[float, float], off: int, part: float = 0
    ) -> None:
        self.levels = (
            Level("the same", rates[0]),
            Level("close", rates[1], 2.0 * off, measured=True),
            Level("different", 1 - sum(rates), 0.9, measured=True),
        )
        self.vocabulary = Vocabulary(counts, unseen=UNSEEN // 10)
        self._counts, self._off, self._part = self.vocabulary.values.to_numpy(), off, part

    def compare(self, left: Ints, right: Ints) -> Agreement:
        a, b = self._counts[left], self._counts[right]
        share = larger(self.vocabulary.share, left, right)
        is_close = np.abs(a - b) <= self._off + self._part * np.maximum(a, b)
        return first_that_holds((a == b, share), (is_close, share))


class Statements:
    """Editions or volumes. That only one record states one is a finding too."""

    def __init__(self, texts: pl.Series, one_sided: float) -> None:
        self.levels = (
            Level("the same", 0.98 - one_sided),
            Level("stated by one only", one_sided, 0.7),
            Level("different", 0.02, 0.2),
        )
        self.vocabulary = Vocabulary(texts.fill_null(""), unseen=0)
        self._is_blank = (self.vocabulary.values == "").to_numpy()

    def compare(self, left: Ints, right: Ints) -> Agreement:
        a, b = self._is_blank[left], self._is_blank[right]
        level, commonness = first_that_holds((left == right, 0.2), (a | b, 1.0))
        return Agreement(np.where(a & b, NOTHING, level), commonness)
