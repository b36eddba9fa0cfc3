"""Take names apart into given names, patronym, prefix and surname."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache

import polars as pl

from linkgraph.values.lexicon import Lexicon
from linkgraph.values.phonetics import spelling
from linkgraph.values.text import fold, parse_distinct

_NOTES = re.compile(r"\([^()]*\)|[\[\]]")
_LONGEST_PREFIX = 3

Parts = tuple[str | None, ...]


class NameParser:
    """Knows the names and name parts of a lexicon. Parts keep the spelling of the source."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.prefixes = lexicon.terms("prefixes")
        self.feminine_endings = tuple(lexicon.terms("feminine_endings"))
        self._placeholders = lexicon.terms("placeholders")
        self._additions = lexicon.terms("name_additions")
        endings = lexicon.terms("patronym_endings").items()
        self._endings = sorted(endings, key=lambda ending: -len(ending[0]))
        self._roots: dict[str, set[str]] = defaultdict(set)
        self._sexes: dict[str, set[str]] = defaultdict(set)
        for sex, section in (("M", "male_names"), ("F", "female_names")):
            for root, form in lexicon.entries(section):
                word = spelling(fold(form))
                self._roots[word].add(root)
                self._sexes[word].add(sex)

    @staticmethod
    @lru_cache(maxsize=1)
    def of(lexicon: Lexicon) -> "NameParser":
        return NameParser(lexicon)

    def roots(self, word: str) -> list[str]:
        """The given names that a folded word is a form of."""
        return sorted(self._roots.get(spelling(word), ()))

    def sex(self, given: str) -> str | None:
        """M or F, where the first given name is known for one sex only."""
        sexes = self._sexes.get(spelling(fold(given).partition(" ")[0]), set())
        return min(sexes) if len(sexes) == 1 else None

    def father(self, word: str, *, certain: bool = False) -> str | None:
        """The father's name that a word holds: Harmensdr does so for certain, Harmens possibly."""
        word = fold(word)
        stems = [
            (word.removesuffix(ending), term == "certain")
            for ending, term in self._endings
            if word.endswith(ending) and len(word) - len(ending) >= 3
        ]
        for stem, is_certain in stems:
            if (is_certain or not certain) and "M" in self._sexes.get(spelling(stem), ()):
                return stem
        return next((stem for stem, is_certain in stems if is_certain), None)

    def parse(self, names: pl.DataFrame) -> pl.DataFrame:
        """From `name`, `given`, `patronym`, `prefix` and `surname` to the last four, tidied."""
        whole = _each_distinct(names["name"], self._split, "given", "surname")
        given = _each_distinct(
            names["given"].fill_null(whole["given"]), self._given, "given", "patronym", "prefix"
        )
        last = _each_distinct(
            names["surname"].fill_null(whole["surname"]),
            self._surname,
            *("surname", "patronym", "prefix"),
        )
        return pl.select(
            given=given["given"],
            patronym=pl.coalesce(names["patronym"], given["patronym"], last["patronym"]),
            prefix=pl.when(last["surname"].is_not_null()).then(
                pl.coalesce(names["prefix"], last["prefix"], given["prefix"])
            ),
            surname=last["surname"],
        )

    def parse_one(self, name: str | None, given: str | None, surname: str | None) -> Parts:
        """As `parse` does for a row, where there are too few for columns to pay."""
        whole = self._split(name or "")
        given, patronym, prefix = self._given(given or whole[0] or "")
        surname, as_last, before = self._surname(surname or whole[1] or "")
        parts = given, patronym or as_last, surname and (before or prefix), surname
        return tuple(part or None for part in parts)

    def _split(self, name: str) -> Parts:
        surname, _, given = name.partition(",")
        if self._words(given):
            return given, surname
        words = _NOTES.sub(" ", surname).split()
        while len(words) > 1 and fold(words[-1]) in self._additions:
            words.pop()
        start = next(
            (n for n in range(len(words) - 1) if self._prefix_length(words[n:-1], given=True)),
            len(words) - 1,
        )
        if len(words) == 1 and self.roots(fold(words[0])):
            start = 1
        return " ".join(words[:start]), " ".join(words[start:])

    def _given(self, text: str) -> Parts:
        words = [word for word in self._words(text) if fold(word) not in self._additions]
        prefix = None
        for n in range(1, len(words)):
            if self._prefix_length(words[n:], given=True) == len(words) - n:
                words, prefix = words[:n], " ".join(words[n:])
                break
        if len(words) > 1 and not self.roots(fold(words[-1])) and self.father(words[-1]):
            return " ".join(words[:-1]), words[-1], prefix
        return " ".join(words), None, prefix

    def _surname(self, text: str) -> Parts:
        base, _, rest = text.partition(",")
        words = self._words(f"{rest} {base}" if fold(rest) in self.prefixes else text)
        length = self._prefix_length(words[:-1])
        if len(words) == 1 and self.father(words[0], certain=True):
            return None, words[0], None
        return " ".join(words[length:]), None, " ".join(words[:length])

    def _words(self, text: str) -> list[str]:
        """The words of a name, less notes and placeholders."""
        text = _NOTES.sub(" ", text).replace(",", " ")
        if fold(text) in self._placeholders:
            return []
        return [
            word for word in text.split() if fold(word) and fold(word) not in self._placeholders
        ]

    def _prefix_length(self, words: list[str], *, given: bool = False) -> int:
        """How many of the first words are a prefix. Among given names, `V.` is an initial."""
        for length in range(min(len(words), _LONGEST_PREFIX), 0, -1):
            text = " ".join(words[:length])
            is_initials = all(len(letter) == 1 for letter in fold(text).split())
            could_be_initials = is_initials and (text.isupper() or len(text) == 1)
            if fold(text) in self.prefixes and not (given and could_be_initials):
                return length
        return 0


def _each_distinct(texts: pl.Series, parse: Callable[[str], Parts], *parts: str) -> pl.DataFrame:
    parsed = parse_distinct(texts, parse, dict.fromkeys(parts, pl.String))
    return parsed.select(pl.all().replace("", None))
