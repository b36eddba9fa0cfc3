"""Find the lexicon's words in a header or a cell, whatever its language."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from anyascii import anyascii
from rapidfuzz import process
from rapidfuzz.distance import OSA

from linkgraph.readers.collection import KIN
from linkgraph.readers.tables.headers import squeezed
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold

_POSSESSIVE = re.compile(r"(?<=\w)['\u2019`\u00b4]s(?![^\W_])", re.IGNORECASE)
_DIGITS = re.compile(r"(\d+)(?:st|nd|rd|th|er|e)?\b|(\d+)")
_AND = re.compile(r"[,&+]")
_LETTERED = re.compile(r"[ _]([A-D])$")
_SAME_SOUND = (
    *(("[^a-z]", ""), ("shch|sch|sh", "s"), ("zh", "z"), ("t?ch|t[sz]", "c"), ("kh|x", "h")),
    *(("w", "v"), ("[jy]", "i"), ("ie", "e"), (r"(.)\1", r"\1")),
)
"""What the usual romanisations of Russian differ in."""
_ROMAN = {"ii": 2, "iii": 3, "iv": 4}
_SECTIONS = {
    **{"headers": "field", "roles": "role", "events": "event"},
    **{"header_words": None, "kin_words": None},
}
_LONGEST_PHRASE = 7
_LONGEST_WORD = 40
_SHORTEST_PART = 3
_SHORTEST_MISSPELT = 7
_SHORTEST_ROMANISED = 4


@dataclass
class Word:
    """A word or phrase with all that it can mean: `buried` is an event and a role."""

    text: str
    field: str | None = None
    role: str | None = None
    event: str | None = None
    number: int | None = None
    uses: frozenset[str] = frozenset()
    """Its terms in [header_words], such as `of`, and in [kin_words]."""
    is_possessive: bool = False

    def is_known(self) -> bool:
        return bool(self.field or self.role or self.event or self.uses) or self.number is not None


@dataclass
class _Senses:
    terms: dict[str, str] = field(default_factory=dict)
    uses: set[str] = field(default_factory=set)
    languages: set[str] = field(default_factory=set)


class Vocabulary:
    """The words of all languages. One that `language` or the user has means what it does there."""

    def __init__(self, lexicon: Lexicon, language: str | None = None) -> None:
        self.lexicon = lexicon
        self.roles = {term for term, _ in lexicon.entries("roles")}
        self._endings = sorted(lexicon.terms("endings"), key=len)
        self._signs = {sign: event for event, sign in lexicon.entries("event_signs")}
        senses = _senses(lexicon, lambda _: True)
        if language:
            senses |= _senses(lexicon, lambda name: name in (language, ""))
        self._senses = senses
        self._long = [form for form in senses if len(form) >= _SHORTEST_MISSPELT]
        own = _senses(lexicon, lambda name: name == language)
        written = (fold(form) for name in _SECTIONS for _, form in lexicon.entries(name))
        self._own_words = sorted({form for form in written if form in own}, key=len)
        self._cyrillic = _romanised(lexicon)
        self._is_cyrillic = sum(form.isascii() for form in own) * 2 < len(own)
        self.words = lru_cache(maxsize=2**14)(self._words)

    @staticmethod
    @lru_cache(maxsize=16)
    def of(lexicon: Lexicon, language: str | None = None) -> "Vocabulary":
        return Vocabulary(lexicon, language)

    def for_headers(self, headers: Iterable[str]) -> "Vocabulary":
        """That of the language which has most of their words: `den` is a day only in Czech."""
        known = (self._senses.get(word.text) for text in headers for word in self.words(text))
        counts = Counter(name for senses in known if senses for name in sorted(senses.languages))
        return Vocabulary.of(self.lexicon, max(counts, key=counts.__getitem__)) if counts else self

    def _words(self, text: str) -> list[Word]:
        """The longest known phrases, from left to right. Compounds are taken apart."""
        for sign, event in self._signs.items():
            if text.startswith(sign) and not (sign.isalpha() and text[2:3].isalpha()):
                return [Word(sign, event=event), *self._unsigned(text.removeprefix(sign))]
        return self._unsigned(text)

    def _unsigned(self, text: str) -> list[Word]:
        if squeezed(text) in self._senses:
            return [self._word(squeezed(text))]
        tokens = list(map(self._in_cyrillic, _tokens(text)))
        if tokens[1:] or text.endswith("."):
            tokens = [self._in_full(token, text) for token in tokens]
        words, start = [], 0
        while start < len(tokens):
            for end in range(min(start + _LONGEST_PHRASE, len(tokens)), start, -1):
                phrase = "".join(tokens[start:end]).replace("'", "")
                if phrase in self._senses:
                    words.append(self._word(phrase, tokens[end - 1].endswith("'")))
                    break
            else:
                words += self._unlisted(phrase)
            start = end
        if words[1:] and words[-2].role and (lettered := _LETTERED.search(text)):
            words[-1] = Word(words[-1].text, number=ord(lettered[1]) - ord("A") + 1)
        return words

    def _in_cyrillic(self, token: str) -> str:
        """The Russian word that a token spells in Latin letters.

        `god` and `pol` mean a year and a sex only beside other Russian headers.
        """
        found = self._cyrillic.get(_skeleton(token)) if token.isascii() else None
        if found and self._is_cyrillic:
            return found
        is_open = found and len(token) >= _SHORTEST_ROMANISED and token not in self._senses
        return found if found and is_open else token

    def _word(self, text: str, is_possessive: bool = False) -> Word:
        senses = self._senses[text]
        number = next((int(use) for use in sorted(senses.uses) if use.isdecimal()), None)
        terms = senses.terms
        meanings = terms.get("field"), terms.get("role"), terms.get("event")
        return Word(text, *meanings, number, frozenset(senses.uses), is_possessive)

    def _unlisted(self, token: str) -> list[Word]:
        if token in _ROMAN or (token.isdecimal() and len(token) <= 4):
            return [Word(token, number=_ROMAN.get(token) or int(token))]
        if len(token) > _LONGEST_WORD or not token.isalpha():
            return [Word(token)]
        return self._compound(token, 4) or self._misspelt(token) or [Word(token)]

    def _compound(self, token: str, most_parts: int) -> list[Word]:
        """`Geburtsdatum` as `Geburt`, `s` and `Datum`; `Mandens` as `Mand` and `ens`."""
        if token in self._senses and (len(token) >= _SHORTEST_PART or self._is_year(token)):
            return [self._word(token)]
        for cut in range(len(token) - 1, 1, -1):
            head, rest = token[:cut], token[cut:]
            senses = self._senses.get(head)
            if not senses or (cut < _SHORTEST_PART and "of" not in senses.uses):
                continue
            for ending in ("", *self._endings):
                if ending and rest == ending and senses.terms:
                    return [self._word(head, ending.endswith("s"))]
                tail = rest.startswith(ending) and most_parts > 1
                if tail and (others := self._compound(rest[len(ending) :], most_parts - 1)):
                    return [self._word(head, is_possessive=True), *others]
        return []

    def _is_year(self, token: str) -> bool:
        """The one word of two letters that ends compounds, as in `fødselsår`."""
        return self._senses[token].terms.get("field") == "year"

    def _in_full(self, token: str, text: str) -> str:
        """The word of the language that an abbreviation begins, as in `NOM_TEM1` or `Ap. padre`."""
        has_stop = f"{token}." in text.lower()
        is_short = len(token) < (2 if has_stop else _SHORTEST_PART)
        if is_short or token in self._senses or self._unlisted(token)[0].is_known():
            return token
        forms = [form for form in self._own_words if form.startswith(token)]
        rivals = (form for form in forms if form == forms[0] or not form.startswith(forms[0]))
        return forms[0] if self._if_alike(rivals) else token

    def _if_alike(self, forms: Iterable[str]) -> list[Word]:
        words = [self._word(form) for form in forms]
        return words[:1] if len({(w.field, w.role, w.event) for w in words}) == 1 else []

    def _misspelt(self, token: str) -> list[Word]:
        """A long word that is one slip away from words of a single meaning."""
        if len(token) < _SHORTEST_MISSPELT:
            return []
        near = process.extract(token, self._long, scorer=OSA.distance, score_cutoff=1)
        return self._if_alike(form for form, _, _ in near)


def _senses(lexicon: Lexicon, is_wanted: Callable[[str], bool]) -> dict[str, _Senses]:
    senses: dict[str, _Senses] = defaultdict(_Senses)
    for section, sense in _SECTIONS.items():
        for language, entries in lexicon.entries_by_language(section).items():
            for term, form in entries if is_wanted(language) else ():
                if sense == "field" and term in KIN:
                    continue
                found = senses[squeezed(form)]
                found.languages.add(language)
                if sense:
                    found.terms[sense] = term
                else:
                    found.uses.add(term)
    return dict(senses)


@lru_cache(maxsize=1)
def _romanised(lexicon: Lexicon) -> dict[str, str]:
    """The lexicon's Cyrillic words by their skeletons."""
    forms = (form for section in _SECTIONS for _, form in lexicon.entries(section))
    found: dict[str, str] = {}
    for word in (word for form in forms for word in re.findall("[\u0400-\u04ff]{2,}", form)):
        found.setdefault(_skeleton(anyascii(word).lower()), fold(word))
    return found


@lru_cache(maxsize=2**14)
def _skeleton(word: str) -> str:
    """`zhenikha`, `zeniha` and `zhenixa` have the same."""
    for pattern, letter in _SAME_SOUND:
        word = re.sub(pattern, letter, word)
    return word


def spaced(text: str) -> str:
    """`voornaamBruid` as `voornaam Bruid`, and `GFirst` as `G First`."""
    return "".join(
        f" {letter}" if letter.isupper() and (before.islower() or after.islower()) else letter
        for before, letter, after in zip(" " + text, text, text[1:] + " ", strict=False)
    )


def _tokens(text: str) -> list[str]:
    """The folded words. `voornaamBruid2` is three, and `Father's` is `father'`."""
    text = _AND.sub(" and ", _DIGITS.sub(r" \1\2 ", spaced(text)))
    tokens: list[str] = []
    for n, piece in enumerate(_POSSESSIVE.split(text)):
        if n and tokens:
            tokens[-1] += "'"
        tokens += fold(piece).split()
    return tokens
