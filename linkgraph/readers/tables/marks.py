"""Spell out the letters that stand for roles in headers, such as the `M` of `Name_M`.

`M` may be Mann, mother or mari. The kind of register, the sex of the names below it and the other
marks of the table tell which. A mark that stays in doubt is left as it is.
"""

import re
from collections import defaultdict

from linkgraph.readers.tables.meanings import meaning_of
from linkgraph.readers.tables.samples import Sample
from linkgraph.readers.tables.vocabulary import Vocabulary, spaced
from linkgraph.values.text import fold

_NAMING = ("name", "inverted_name", "given", "surname")
_OF_WEDDING = ("groom", "bride")
_WOMEN = ("mother", "bride", "wife")
_MEN = ("father", "groom", "husband")


def spelled_out(
    headers: dict[str, str], samples: dict[str, Sample], is_wedding: bool, vocabulary: Vocabulary
) -> dict[str, str]:
    """Each column's header, with the English word for the role in place of a mark."""
    roles_of: dict[str, set[str]] = defaultdict(set)
    for role, mark in vocabulary.lexicon.entries("header_marks"):
        roles_of[fold(mark)].add(role)
    pieces = {column: re.findall(r"[^\W_]+'?", spaced(text)) for column, text in headers.items()}
    candidates: dict[str, set[str]] = {}
    for column, words in pieces.items():
        for n, mark in enumerate(map(fold, words)):
            rest = " ".join(words[:n] + words[n + 1 :])
            if mark in roles_of and _is_marked_name(headers[column], rest, vocabulary):
                fitting = _fitting(roles_of[mark], samples[column], rest, vocabulary)
                candidates[mark] = candidates.get(mark, fitting) & fitting
    spelled = _settled(candidates, is_wedding)

    def rewritten(column: str) -> str:
        words = pieces[column]
        if not words[1:] or not any(fold(word) in spelled for word in words):
            return headers[column]
        return " ".join(spelled.get(fold(word), word) for word in words)

    return {column: rewritten(column) for column in headers}


def _is_marked_name(header: str, rest: str, vocabulary: Vocabulary) -> bool:
    """Whether the header is a mark and a part of a name, or a mark and a parent."""
    found, whole = meaning_of(rest, vocabulary), meaning_of(header, vocabulary)
    if found and not found.field and found.role in ("father", "mother"):
        return True
    if not found or found.field not in _NAMING or found.role:
        return False
    return not whole or (not whole.role and whole.field == found.field)


def _fitting(roles: set[str], sample: Sample, rest: str, vocabulary: Vocabulary) -> set[str]:
    found = meaning_of(rest, vocabulary)
    sex = sample.sex() if found and found.field != "surname" and not found.role else None
    return {
        role for role in roles if not role.endswith({"M": _WOMEN, "F": _MEN}.get(sex or "", ()))
    }


def _settled(candidates: dict[str, set[str]], is_wedding: bool) -> dict[str, str]:
    """Marks come in sets, so a single one is none: `F Name` is a first name."""
    if len(candidates) < 2:
        return {}
    is_wedding |= any(roles and roles <= set(_OF_WEDDING) for roles in candidates.values())
    candidates = {
        mark: {role for role in roles if role.startswith(_OF_WEDDING) == is_wedding} or roles
        for mark, roles in candidates.items()
    }
    sure = {role for roles in candidates.values() if len(roles) == 1 for role in roles}
    left = {mark: roles - sure if len(roles) > 1 else roles for mark, roles in candidates.items()}
    settled = {
        mark: min(roles).replace("_", " ") for mark, roles in left.items() if len(roles) == 1
    }
    return settled if len(set(settled.values())) == len(settled) > 1 else {}
