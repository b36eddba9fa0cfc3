"""Find the few entities that are worth scoring, by the rare words that they share with a query."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import polars as pl

from linkgraph.arrays import Ints
from linkgraph.search.spelling import Speller
from linkgraph.values.names import NameParser
from linkgraph.values.phonetics import cologne
from linkgraph.values.text import fold, map_distinct

_BESIDE_NAME = 0.4
"""What a word counts for that is not in the name."""
_FAR_BEHIND = 0.5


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
        scores = (by_name + _BESIDE_NAME * by_detail) * (by_name > 0 if names else 1)
        found = np.flatnonzero(scores > scores.max(initial=0) * _FAR_BEHIND)
        return found[np.argsort(-scores[found], kind="stable")[:most]]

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

    def _scores(self, postings: dict[str, Ints], texts: Iterable[str]) -> np.ndarray:
        scores = np.zeros(self._size, dtype=np.float32)
        for form in {f for text in texts for word in fold(text).split() for f in self._forms(word)}:
            if (holders := postings.get(form)) is not None:
                scores[holders] += np.log2(1 + self._size / len(holders))
        return scores

    def _forms_of(self, word: str) -> tuple[str, ...]:
        roots = [f"={root}" for root in self._parser.roots(word)[:1]]
        return (word, f"~{cologne(word) or word}", *(roots or [f"^{word[:4]}"]))

    def _postings(self, table: pl.DataFrame) -> dict[str, Ints]:
        words = table.select("number", word=map_distinct(table["text"], fold).str.split(" "))
        words = words.explode("word").drop_nulls().unique()
        forms = map_distinct(words["word"], lambda word: " ".join(self._forms_of(word)))
        holders = (
            words.select("number", form=forms.str.split(" ")).explode("form").unique().sort("form")
        )
        numbers, runs = holders["number"].to_numpy(), holders["form"].rle().struct.unnest()
        return dict(
            zip(runs["value"], np.split(numbers, runs["len"].cum_sum().to_numpy()), strict=False)
        )
