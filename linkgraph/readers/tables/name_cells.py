"""Take apart a cell that names several people, or a person and a relative."""

import re
from functools import lru_cache
from typing import NamedTuple

from linkgraph.readers.tables.vocabulary import Vocabulary
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.names import NameParser
from linkgraph.values.text import fold

_REMARK = re.compile(r"\([^()]*\)")
_MAIDEN_NAME = re.compile(r"((?:&|\band) +[A-Z]\w+(?: [A-Z]\.?)?) *\(([A-Z]\w+)\)$")
"""As in `John & Cora (Bell)`."""
_APART = re.compile(r"[;/|\n]")
_LONGEST = 1000
_RELATED = ("son", "daughter", "child", "wife", "widow", "husband", "widower")
_PLACING = ("in", "zu", "aus", "auf", "of", "te", "a")
"""Prefixes of surnames that more often stand before a place, as in `Bauer in Au`."""
_NO_NAMES = ("widow", "widower", "deceased")


class Relation(NamedTuple):
    """`Mark son of Peter Garrod` is `Mark`, the role `son` and `Peter Garrod`."""

    before: str | None
    role: str | None
    after: str | None


class NameCells:
    """Reads cells of names, with the words of one lexicon."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.parser = NameParser.of(lexicon)
        self._vocabulary = Vocabulary.of(lexicon)
        self._additions = lexicon.terms("name_additions")
        roles = lexicon.terms("roles")
        self._related = {form: role for form, role in roles.items() if role in _RELATED}
        self._nobody = {"", *lexicon.terms("placeholders")}
        self._nobody |= {form for form, role in roles.items() if role in _NO_NAMES}
        late = (re.escape(form) for term, form in lexicon.entries("kin_words") if term == "late")
        self.late = rf"^(?:{'|'.join(late)}) +"
        """The pattern of the word before the name of somebody who has died."""
        ands = (form for term, form in lexicon.entries("header_words") if term == "and")
        self._and = re.compile(rf"\s(?:{'|'.join(map(re.escape, ands))})\.?\s|[&+](?=\s*\w)")

    @staticmethod
    @lru_cache(maxsize=1)
    def of(lexicon: Lexicon) -> "NameCells":
        return NameCells(lexicon)

    def is_placeholder(self, text: str) -> bool:
        """Whether the cell names nobody, as `n/a`, `---`, `père inconnu` and `widower` do."""
        return fold(text) in self._nobody

    def is_given(self, words: list[str]) -> bool:
        """Whether there are words, and all are known given names."""
        return bool(words) and all(self.parser.roots(fold(word)) for word in words)

    def is_patronym(self, text: str) -> bool:
        return " " not in text and not self.is_given([text]) and bool(self.parser.father(text))

    def sex(self, name: str) -> str | None:
        return self.parser.sex(name.partition(",")[2]) or self.parser.sex(name)

    def lacks_surname(self, name: str) -> bool:
        words = self._words(name)
        if len(words) < 2 or len(words[-1]) == 1:
            return True
        if "," in name.strip(", ") and not self.is_given(words):
            return False
        # In `Mary George`, a man's name is her surname.
        is_bare = self.is_given([words[0], words[-1]])
        return is_bare and (self.sex(words[0]), self.sex(words[-1])) != ("F", "M")

    def is_inverted(self, name: str) -> bool | None:
        """True for `DUPONT Jean` and `Holt Jan`, False for `Jan Holt`, and else None."""
        words = self._words(name)
        if len(words) < 2 or "," in name:
            return None
        first, last = (word.isupper() and len(word) > 2 for word in (words[0], words[-1]))
        if first != last:
            return first
        first, later = self.is_given(words[:1]), any(self.is_given([w]) for w in words[1:])
        return later if later != first else None

    def with_comma(self, name: str) -> str:
        """A name whose surname stands first, as `Surname, Given names`."""
        words = name.split()
        if "," in name or len(words) < 2:
            return name
        end = 1
        while end < len(words) - 1 and fold(" ".join(words[:end])) in self.parser.prefixes:
            end += 1
        while end < len(words) - 1 and words[end].isupper() and not name.isupper():
            end += 1
        return f"{' '.join(words[:end])}, {' '.join(words[end:])}"

    def is_described(self, cell: str) -> bool | None:
        """True for `Jan Holt, smith`, False for `Holt, Jan`, and None where nothing tells."""
        before, after = (self._words(part)[:1] for part in cell[:_LONGEST].partition(",")[::2])
        if not after or self.is_given(after):
            return False if after else None
        return self.is_given(before) or None

    def surname_in(self, name: str) -> str | None:
        """The surname of a whole name, where there is no doubt which words it has."""
        if "," in name:
            return name.partition(",")[0].strip() or None
        *given, last = self._words(name) or [""]
        is_plain = len(given) == 1 or self.is_given(given)
        return last if is_plain and not self.lacks_surname(name) else None

    def several(self, cell: str) -> list[str]:
        """The names in a list. In `John & Mary Blos`, both are called Blos."""
        names = []
        for part in _APART.split(_REMARK.sub(" ", cell[:_LONGEST])):
            groups = [self._listed(piece) for piece in self._coupled(part)]
            for group, after in zip(groups, [*groups[1:], []], strict=True):
                shares = group and after and self.is_given(group[-1].split())
                if shares and not self.lacks_surname(after[0]) and "," not in after[0]:
                    group[-1] += f" {after[0].split()[-1]}"
                names += group
        return [name for name in names if not self.is_placeholder(name)]

    def parents(self, cell: str) -> tuple[str | None, str | None]:
        """The father and the mother. He stands first, unless the given names show otherwise."""
        text = _REMARK.sub(" ", _MAIDEN_NAME.sub(r"\1 \2", cell[:_LONGEST]))
        if self.is_placeholder(text):
            return None, None
        parts = _APART.split(text)
        if len(parts) == 1:
            parts = self._coupled(text)
        if len(parts) == 1:
            first, _, second = text.partition(",")
            is_inverted = len(first.split()) == len(second.split()) == 1 and (
                self.is_given(second.split()) and not self.is_given(first.split())
            )
            parts = [text] if is_inverted and self.sex(second) == "M" else [first, second]
        one, other = (self._without_description(part) for part in [*parts, ""][:2])
        if one and self.sex(one) == "F" and not (other and self.sex(other) == "F"):
            return other, one
        return one, other

    def relation(self, cell: str) -> Relation:
        """A role counts at the start of the cell, or between two names if `of` follows it."""
        words = cell[:_LONGEST].split()
        for n, word in enumerate(words):
            role = self._related.get(fold(word))
            if not role:
                continue
            end = n + 1
            while end < len(words) and self._is_glue(words[end], "same"):
                end += 1
            has_of = end < len(words) and self._is_glue(words[end], "of")
            start = n
            while start and self._is_glue(words[start - 1], "same"):
                start -= 1
            if has_of or not start or (word.islower() and end < len(words)):
                before, after = " ".join(words[:start]), " ".join(words[end + has_of :])
                return Relation(before.strip(" ,(") or None, role, after.strip(" ,)") or None)
        return Relation(cell, None, None)

    def _is_glue(self, word: str, use: str) -> bool:
        return word.islower() and any(use in found.uses for found in self._vocabulary.words(word))

    def _words(self, name: str) -> list[str]:
        name = re.sub(self.late, "", name)
        words = _REMARK.sub(" ", name).replace(",", " ").replace(".", " ").split()
        return [word for word in words if fold(word) and fold(word) not in self._additions]

    def _coupled(self, text: str) -> list[str]:
        """The parts around `and`. `Aguilar y Fragoso` is one surname."""
        parts, start = [], 0
        for found in self._and.finditer(text):
            before = self._words(text[start : found.start()])
            after = self._words(text[found.end() :].partition(",")[0])
            is_surname = len(before) > 1 and len(after) == 1 and not self.is_given(after)
            if not (is_surname and found[0].strip() == "y"):
                parts.append(text[start : found.start()])
                start = found.end()
        return [*parts, text[start:]]

    def _listed(self, text: str) -> list[str]:
        """The names between commas, without what describes them: `Jan Holt, smith, Eva Kok`."""
        parts = [" ".join(part.split()) for part in text.split(",") if self._words(part)]
        if len(parts) == 2 and len(parts[0].split()) == 1 and not self.is_given(parts[:1]):
            return [", ".join(parts)]
        return parts[:1] + [part for part in parts[1:] if self._is_name(part)]

    def _is_name(self, text: str) -> bool:
        words = self._words(text)
        small = fold(" ".join(word for word in words if not word[0].isupper()))
        has_capitals = len(words) > 1 and words[0][0].isupper() and words[-1][0].isupper()
        has_capitals &= not small or (small in self.parser.prefixes and small not in _PLACING)
        return self.is_given(words[:1]) or (has_capitals and not self.relation(text).role)

    def _without_description(self, text: str) -> str | None:
        names = self._listed(text)
        return None if not names or self.is_placeholder(names[0]) else names[0]
