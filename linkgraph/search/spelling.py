"""Forgive the spelling of a word that someone has typed."""

from collections.abc import Iterable
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from linkgraph.values.phonetics import spelling, spellings

_ONE_SLIP_FROM, _TWO_SLIPS_FROM = 4, 9
"""Lengths of words. A slip is a letter added, dropped, replaced or swapped with the next."""


class Speller:
    """Knows some folded words."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = sorted(set(words))
        self._spellings = spellings(self._words)
        self.alike = lru_cache(maxsize=10_000)(self._alike)

    def _alike(self, word: str) -> list[str]:
        """The known words that look or sound like this one, but for a slip."""
        numbers = _near(word, self._words)
        if len(spelt := spelling(word)) > 1:
            numbers |= _near(spelt, self._spellings)
        return [self._words[number] for number in sorted(numbers)]


def _near(word: str, known: list[str]) -> set[int]:
    slips = (len(word) >= _ONE_SLIP_FROM) + (len(word) >= _TWO_SLIPS_FROM)
    found = process.extract(word, known, scorer=OSA.distance, score_cutoff=slips, limit=None)
    return {number for _, _, number in found}
