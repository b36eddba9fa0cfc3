"""Find the few entities that are worth scoring, by the rare words that they share with a query."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import log2
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, mask_of
from linkgraph.search.spelling import Speller
from linkgraph.values.names import NameParser
from linkgraph.values.phonetics import cologne
from linkgraph.values.text import fold, map_distinct

_BESIDE_NAME = 0.4
"""What a word counts for that is not in the name."""
_FAR_BEHIND = 0.5
_COMMON = 0.15


class _Posting(NamedTuple):
    """What a form adds to the scores of the entities that hold it. A rare one adds more."""

    where: Ints | slice
    weight: Floats | float

    @classmethod
    def of(cls, holders: Ints, size: int) -> "_Posting":
        weight = log2(1 + size / len(holders))
        if len(holders) < _COMMON * size:
            return cls(holders, weight)
        # Adding to all is faster than picking out so many.
        return cls(slice(None), mask_of(size, holders) * np.float32(weight))


class WordIndex:
    """Finds entities by the words of their `names` and `details`.

    Both tables have an entity's `number` and a `text`. Words also match by sound and root.
    """

    def __init__(
        self, names: pl.DataFrame, details: pl.DataFrame, size: int, parser: NameParser
    ) -> None:
        self._size, self._parser = size, parser
        self._forms = lru_cache(maxsize=100_000)(self._forms_of)
        self._names, self._details = self._postings(names), self._postings(details)
        self._speller = Speller(form for form in self._names | self._details if form[0].isalpha())

    def find(self, names: Iterable[str], details: Iterable[str], most: int) -> Ints:
        """The best first. Where there is a name, some word of it must fit."""
        by_name, by_detail = self._scores(self._names, names), self._scores(self._details, details)
        named = np.flatnonzero(by_name > 0 if names else by_detail > 0)
        scores = by_name.take(named) + _BESIDE_NAME * by_detail.take(named)
        found = np.flatnonzero(scores > scores.max(initial=0) * _FAR_BEHIND)
        return named[found[np.argsort(-scores[found], kind="stable")[:most]]]

    def find_all(self, words: Sequence[str], most: int) -> Ints:
        """Those that have each of these folded words in some form or spelling, the best first."""
        total, has_all = np.zeros(self._size, dtype=np.float32), np.ones(self._size, dtype=bool)
        for word in words:
            alike = [word, *self._speller.alike(word)]
            scores = self._scores(self._names, alike)
            scores += _BESIDE_NAME * self._scores(self._details, alike)
            total += scores
            has_all &= scores > 0
        found = np.flatnonzero(has_all & (total > 0))
        return found[np.argsort(-total[found], kind="stable")[:most]]

    def _scores(self, postings: dict[str, _Posting], texts: Iterable[str]) -> np.ndarray:
        scores = np.zeros(self._size, dtype=np.float32)
        for form in {f for text in texts for word in fold(text).split() for f in self._forms(word)}:
            if (posting := postings.get(form)) is not None:
                scores[posting.where] += posting.weight
        return scores

    def _forms_of(self, word: str) -> tuple[str, ...]:
        roots = [f"={root}" for root in self._parser.roots(word)[:1]]
        return (word, f"~{cologne(word) or word}", *(roots or [f"^{word[:4]}"]))

    def _postings(self, table: pl.DataFrame) -> dict[str, _Posting]:
        words = table.select("number", word=map_distinct(table["text"], fold).str.split(" "))
        words = words.explode("word").drop_nulls().unique()
        forms = map_distinct(words["word"], lambda word: " ".join(self._forms_of(word)))
        holders = (
            words.select("number", form=forms.str.split(" "))
            .explode("form")
            .unique()
            .sort("form", "number")
        )
        numbers, runs = holders["number"].to_numpy(), holders["form"].rle().struct.unnest()
        parts = np.split(numbers, runs["len"].cum_sum().to_numpy())
        return {
            form: _Posting.of(part, self._size)
            for form, part in zip(runs["value"], parts, strict=False)
        }
