"""Whether a text tells of somebody who may be alive."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from linkgraph.publish.privacy.withheld_persons import Subject, WithheldPersons
from linkgraph.publish.privacy.words import Word, days_in, folded_words, words_of
from linkgraph.values.lexicon import bundled_lexicon
from linkgraph.values.names import NameParser

_ORDINARY = ("months", "date_words", "calendars", "roles", "events", "placeholders", "prefixes")
"""The sections of the lexicon whose words are not taken for a name by themselves."""
_NAME_LENGTH = 5
"""How many words after a given name its surname may stand."""
_CUE_REACH = 5
"""How many words after `born` the year may stand."""
_ASIDE = re.compile(r"[,;:(\[]")
_HEXADECIMAL = re.compile("[a-f]+")


class _Match(NamedTuple):
    given: Word
    surname: Word


class TextCheck:
    """Looks for the withheld persons in texts. Births after `limit` are recent."""

    def __init__(self, withheld: WithheldPersons, limit: float) -> None:
        lexicon = bundled_lexicon()
        self.withheld, self._limit, self._parser = withheld, limit, NameParser.of(lexicon)
        self._cues = lexicon.terms("privacy_cues")
        self._particles = {word for form in lexicon.terms("prefixes") for word in form.split()}
        self._ordinary = {form for section in _ORDINARY for form in lexicon.terms(section)}
        self._ordinary.update(self._cues)
        self._surnames_of: dict[str, set[str]] = defaultdict(set)
        for given, surname in withheld.wording.full_names.iter_rows():
            if surname not in self._particles and given not in self._particles:
                self._surnames_of[given].add(surname)
        self._run_together = {a + b for a, found in self._surnames_of.items() for b in found}
        self._wording = withheld.wording

    def suspects(self, texts: pl.Series, *, is_prose: bool = False) -> pl.Series:
        """The distinct texts that are worth a check. This is fast on millions of texts."""
        texts = texts.drop_nulls().unique().rename("text")
        if not is_prose and self.withheld.entities.is_empty():
            return texts.clear()
        runs = texts.str.extract_all(r"\p{L}{2,}")
        telling = (self.withheld.given_names, self.withheld.surnames, self._run_together)
        found = [
            run
            for run in runs.explode().drop_nulls().unique()
            for word in folded_words(run)
            if any(word in words for words in telling) or (is_prose and word in self._cues)
        ]
        has_word = runs.list.eval(pl.element().is_in(found)).list.any()
        if is_prose:
            return texts.filter(has_word | texts.str.contains(r"[12]\d{3}"))
        years = sorted({str(year) for year, _, _ in self.withheld.days})
        return texts.filter(has_word | texts.str.contains_any(years) if years else has_word)

    def has_full_name(self, text: str) -> bool:
        words = words_of(text)
        return (
            any(self._matches(words))
            or any(self._matches_surname_first(words))
            or any(word.folded in self._run_together for word in words if len(word.folded) > 7)
        )

    def in_place(self, text: str) -> bool:
        """Places share words with persons, so it takes a full name or a date."""
        return self.has_full_name(text) or any(self._dates(words_of(text)))

    def in_date(self, text: str) -> bool:
        """A public person's own plain date may well be a withheld person's birthday."""
        if all(word.isdigit() or word in self._ordinary for word in folded_words(text)):
            return False
        return self.in_label(text)

    def in_label(self, text: str) -> bool:
        """For an id, an address or a role. `b1985` may be a baptism's number, and is no birth."""
        return self.in_place(text) or self._has_lone_name(text, Subject())

    def in_text(self, text: str, entity: str | None = None) -> bool:
        """For a note, an occupation or any other free text, which may be about an `entity`."""
        subject, words = self.withheld.subject(entity), words_of(text)
        return (
            self.in_place(text)
            or self._has_lone_name(text, subject)
            or self._has_recent_birth(words, subject)
            or (subject.is_recent and self._has_unknown_relative(words))
        )

    def in_other_name(self, text: str, own_given: str | None) -> bool:
        """For an alias or married name of the person with these given names."""
        own, words = folded_words(own_given), words_of(text)
        matches = (*self._matches(words), *self._matches_surname_first(words))
        return (
            any(match.given.folded not in own for match in matches)
            or any(word.folded in self._own_surnames for word in words)
            or any(self._dates(words))
        )

    def cleaned_name(self, given: str | None, surname: str | None) -> tuple[str, str]:
        """A public person's name without the withheld person that it may tell of.

        `Anna`, `Brink, wife of Wessel Holt` becomes `Anna`, `Brink`. A namesake keeps the name.
        """
        given, surname = given or "", surname or ""
        whole = f"{given} {surname}"
        words = words_of(whole)
        starts = [match.given.start for match in self._matches(words)]
        starts += [match.surname.start for match in self._matches_surname_first(words)]
        starts += [word.start for word in words if word.folded in self.withheld.given_names]
        asides = [word.start for word in words[1:] if self._cues.get(word.folded) == "kin"]
        asides = [start for start in asides if start < max(starts, default=0)]
        asides += [word.start for word in self._dates(words)]
        if asides:
            cut = min(asides)
            given, surname = given[:cut], surname[: max(cut - len(given) - 1, 0)]
        return self._cleaned_part(given, is_given=True), self._cleaned_part(surname, is_given=False)

    def _cleaned_part(self, text: str, is_given: bool) -> str:
        """`John Henry` may be two given names, and `Martin Garcia` two surnames."""
        words = words_of(text)
        for given, surname in (*self._matches(words), *self._matches_surname_first(words)):
            start, end = min(given.start, surname.start), max(given.end, surname.end)
            if aside := _ASIDE.search(text, 0, start):
                return self._cleaned_part(text[: aside.start()], is_given)
            if is_given and (surname.folded in self._first_names or self._is_given(surname)):
                continue
            if not is_given and given.folded in self._last_names and given.start < surname.start:
                continue
            if is_given and given.start == 0 and self._is_given(given):
                start = given.end
            return self._cleaned_part(f"{text[:start].strip()} {text[end:].strip()}", is_given)
        return text.strip(" ,;:([")

    def _without_full_names(self, texts: pl.Series) -> pl.Series:
        texts = texts.drop_nulls().unique()
        return texts.filter(pl.Series([not self.has_full_name(t) for t in texts], dtype=pl.Boolean))

    def _is_given(self, word: Word) -> bool:
        return bool(self._parser.roots(word.folded))

    def _matches(self, words: Sequence[Word]) -> Iterator[_Match]:
        """Given names with their surname. Initials, particles and given names may part them."""
        for n, given in enumerate(words):
            if surnames := self._surnames_of.get(given.folded):
                for word in words[n + 1 : n + 1 + _NAME_LENGTH]:
                    if word.folded in surnames:
                        yield _Match(given, word)
                    elif not self._may_part_a_name(word.folded):
                        break

    def _matches_surname_first(self, words: Sequence[Word]) -> Iterator[_Match]:
        for surname, given in pairwise(words):
            if surname.folded in self._surnames_of.get(given.folded, ()):
                yield _Match(given, surname)

    def _may_part_a_name(self, word: str) -> bool:
        return len(word) == 1 or word in self._particles or word in self._surnames_of

    def _dates(self, words: Sequence[Word]) -> Iterator[Word]:
        return (word for day, word in days_in(words) if day in self.withheld.days)

    def _has_lone_name(self, text: str, subject: Subject) -> bool:
        """A name that only withheld persons bear, or the given name of a withheld relative."""
        # File names, addresses and ids are often in lower case, and may be random letters.
        is_code = " " not in text and not text.isalpha()
        for word, _, _, is_capital in words_of(text):
            if len(word) < 3 or (is_code and _HEXADECIMAL.fullmatch(word)):
                continue
            is_given = word in self._own_given or (
                word in subject.relatives_names and word not in self._ordinary
            )
            if (is_given and (is_capital or is_code)) or (
                is_capital and word in self._own_surnames
            ):
                return True
        return False

    def _has_recent_birth(self, words: Sequence[Word], subject: Subject) -> bool:
        """As in `born 1985` or `* 3.4.1985`, unless that is the subject's own year."""
        for n, cue in enumerate(words):
            # `b. 1985` is a birth, but `B. Holt 1985` and the code `b1985` are none.
            is_glued = n + 1 < len(words) and words[n + 1].start == cue.end
            is_letter = len(cue.folded) == 1 and (cue.is_capital or is_glued)
            if cue.folded == "*" or (self._cues.get(cue.folded) == "born" and not is_letter):
                after = (word.folded for word in words[n + 1 : n + 1 + _CUE_REACH])
                year = next((int(word) for word in after if re.fullmatch("[12][0-9]{3}", word)), 0)
                if year >= int(self._limit) and year != subject.birth_year:
                    return True
        return False

    def _has_unknown_relative(self, words: Sequence[Word]) -> bool:
        """As in `his daughter Ysolde`, where no public person has that name."""
        words = [word for word in words if word.folded not in {"of", "von", *self._particles}]
        return any(
            self._cues.get(cue.folded) == "kin"
            and name.is_capital
            and name.folded.isalpha()
            and name.folded not in self._public
            and name.folded not in self._ordinary
            for cue, name in pairwise(words)
        )

    @cached_property
    def _first_names(self) -> set[str]:
        given = self._without_full_names(self._wording.texts("given"))
        return _words(given.str.extract(r"^(\S+)"))

    @cached_property
    def _last_names(self) -> set[str]:
        surnames = self._without_full_names(self._wording.texts("surname"))
        return _words(surnames.str.extract(r"(\S+)$"))

    @cached_property
    def _own_given(self) -> set[str]:
        """The given names that only withheld persons bear."""
        names = self.withheld.given_names
        return names and names - self._public - self._ordinary

    @cached_property
    def _own_surnames(self) -> set[str]:
        names = self.withheld.surnames
        return names and names - self._public - self._ordinary - _single_words(
            self._wording.others["text"]
        )

    @cached_property
    def _public(self) -> set[str]:
        """The words of the public persons' names."""
        words = _words(self._wording.texts("patronym", only_public=True))
        for part in ("given", "surname"):
            for text in self._wording.texts(part, only_public=True):
                found = folded_words(text)
                if len(found) > 1 and not self.withheld.given_names.isdisjoint(found):
                    name = (text, None) if part == "given" else (None, text)
                    found = folded_words(" ".join(self.cleaned_name(*name)))
                words.update(found)
        return words


def _words(texts: pl.Series) -> set[str]:
    return {word for text in texts.drop_nulls().unique() for word in folded_words(text)}


def _single_words(texts: pl.Series) -> set[str]:
    """Occupations and places of one word, such as `Miller` or `York`, which are surnames too."""
    parts = texts.str.extract_all("[^,;<]+").explode().str.strip_chars()
    return _words(parts.filter(~parts.str.contains(" ")))
