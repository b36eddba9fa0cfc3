"""Short texts such as places, addresses and occupations."""

import numpy as np
import polars as pl
from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from linkgraph.arrays import Ints
from linkgraph.values.scales.base import (
    Agreement,
    Level,
    Vocabulary,
    first_that_holds,
    larger,
    measure,
    once_per_pair,
)


class Texts:
    """Takes folded texts. `stays` is how often we expect the value to stay the same."""

    def __init__(self, texts: pl.Series, stays: float) -> None:
        self.levels = (
            Level("the same", stays),
            Level("alike", 0.05),
            Level("different", 0.95 - stays, 0.9, measured=True),
        )
        self.vocabulary = Vocabulary(texts, unseen=10)
        self._texts = self.vocabulary.values.to_numpy()

    def compare(self, left: Ints, right: Ints) -> Agreement:
        return once_per_pair(self._compare, left, right)

    def _compare(self, left: Ints, right: Ints) -> Agreement:
        similarity = measure(OSA.normalized_similarity, self._texts, left, right)
        alike = similarity >= 0.74
        maybe = np.flatnonzero(~alike & (similarity >= 0.3))
        alike[maybe] = measure(fuzz.token_set_ratio, self._texts, left[maybe], right[maybe]) == 100
        share = larger(self.vocabulary.share, left, right)
        return first_that_holds((left == right, share), (alike, share))
