"""What a header means by its words alone: a role, a field and an event, in any order.

`Father's Forename`, `voornamen_vader` and `Nombre de pila del padre` all mean the field `given` of
the role `father`.
"""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from linkgraph.readers.collection import CHILD_ROLES
from linkgraph.readers.tables.vocabulary import Vocabulary, Word

DATE_PARTS = ("year", "month", "day")
_LONGEST = 300
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_AFTERTHOUGHT = re.compile(r"[/(\[,:;]| - ")
_EITHER_SEX = re.compile(r"(?<=\w)[/(](?:a|e|se|ve|er|r|ka|naar)\b\)?")
"""The other sex's ending, as in `Viudo/a` and `Widow(er)`."""
_GLUE = {"filler", "of", "and", "or"}
_KIN_WORDS = {"same", "her", "late"}
_MOST_UNKNOWN_WORDS = 2

# A header may name several fields. The first here wins if the rest are among those beside it.
_BROADER = {
    "prefix": {"surname", "name"},
    "birth_name": {"surname", "name"},
    "married_name": {"surname", "name"},
    "second_surname": {"surname", "name"},
    "middle": {"given", "name"},
    "patronym": {"name"},
    "given": {"name"},
    "surname": {"name"},
    "inverted_name": {"name"},
    "age": {"name", "year"},
    "sex": {"name"},
    "occupation": {"name"},
    "role": {"name", "document"},
    **{part: {"date", "document", "event", "name"} for part in DATE_PARTS},
    "date": {*DATE_PARTS, "document", "event", "name"},
    "residence": {"place", "locality", "street", "house", "name"},
    "place": {"locality", "document", "event", "name"},
    "locality": {"name", "document", "event"},
    "street": {"name", "house", "number"},
    "document": {"number", "id"},
    "house": {"number", "id"},
    "number": {"id", "name"},
    "id": {"name"},
    "url": {"document"},
}
_INVERSES = {
    **dict.fromkeys(("son", "daughter", "child"), "parents"),
    **{"wife": "husband", "husband": "wife", "spouse": "spouse"},
    **{"widow": "former_husband", "widower": "former_wife"},
}
"""Whom a column names whose header ends in `of`, such as `Wife of`."""
_EITHER = {
    frozenset(pair): role
    for *pair, role in (
        ("father", "mother", "parents"),
        ("godfather", "godmother", "godparent"),
        ("godparent", "witness", "godparent"),
        ("husband", "wife", "spouse"),
        ("widow", "widower", "spouse"),
        ("widow", "former_wife", "spouse"),
        ("widower", "former_husband", "spouse"),
        ("son", "daughter", "child"),
    )
}
_KIN = ("father", "mother", "parents", "husband", "wife", *CHILD_ROLES)
_PARTNERS = ("husband", "wife", "widow", "widower", "former_husband", "former_wife")
_PRINCIPALS = ("child", "deceased", "head")


class Rank(IntEnum):
    """How surely a header has its meaning. Of two columns with one meaning, the surer is used."""

    OWN_NAME = 0
    LISTED = 1
    COMPOSED = 2
    VARIANT = 3
    GUESSED = 4


@dataclass(frozen=True)
class Meaning:
    """A header that is a role or an event alone has no field, and its cells must tell."""

    field: str | None = None
    role: str | None = None
    event: str | None = None
    number: int | None = None
    rank: Rank = Rank.COMPOSED


@lru_cache(maxsize=2**14)
def meaning_of(header: str, vocabulary: Vocabulary) -> Meaning | None:
    """A remark in brackets or at the end is left out where the whole is not understood."""
    header, endings = _EITHER_SEX.subn("", header[:_LONGEST])
    if endings:
        found = meaning_of(header, vocabulary)
        return replace(found, role="spouse") if found and found.role in _PARTNERS else found
    words, plain = vocabulary.words(header), _ASIDE.sub(" ", header)
    if whole := _meaning(words, vocabulary):
        return whole
    for part in (plain, _AFTERTHOUGHT.split(header)[0]):
        if found := _meaning(vocabulary.words(part), vocabulary):
            return replace(found, rank=Rank.VARIANT)
    words = vocabulary.words(plain)
    known = [word for word in words if word.is_known() and not _is_kin_word(word)]
    if len(words) - len(known) <= _MOST_UNKNOWN_WORDS:
        found = _meaning(known, vocabulary)
        if found and found.field:
            return replace(found, rank=Rank.GUESSED)
    return None


def role_of(cell: str, vocabulary: Vocabulary) -> str | None:
    """The role in a phrase such as `their eldest son` or `Konens Moder`."""
    words = vocabulary.words(cell[:_LONGEST])
    roles = [word for word in words if word.role]
    if not roles or ("of" in words[0].uses and not words[0].role):
        return None
    others = [word for word in words if not word.role]
    if not all(word.uses & {*_KIN_WORDS, "of", "and"} or word.number for word in others):
        return None
    role = _joined_role(roles, words, vocabulary)
    if any("her" in word.uses for word in others):
        return f"wife_{role}" if role in CHILD_ROLES else None
    return role


def event_in(text: str, vocabulary: Vocabulary) -> str | None:
    """The one kind of event that a title or the name of a file speaks of."""
    events = {word.event for word in vocabulary.words(text[:_LONGEST]) if word.event}
    for vital, rite in (("birth", "baptism"), ("death", "burial")):
        if events == {vital, rite}:
            return rite
    return events.pop() if len(events) == 1 else None


def _is_kin_word(word: Word) -> bool:
    return (
        bool(word.uses) and word.uses <= _KIN_WORDS and not (word.field or word.role or word.event)
    )


def _meaning(words: list[Word], vocabulary: Vocabulary) -> Meaning | None:
    fields, roles, events, numbers = [], [], [], []
    rank = Rank.LISTED if len(words) == 1 else Rank.COMPOSED
    for n, word in enumerate(words):
        after = words[n + 1] if n + 1 < len(words) else Word("")
        if word.uses & _GLUE and (n or not (word.field or word.role or word.event)):
            continue
        if word.number is not None and (not word.field or after.role or after.field):
            numbers.append(word.number)
        elif word.role or (word.event and word.field != word.event):
            roles += [word] if word.role else []
            events += [word] if word.event else []
        elif word.field:
            start, _, end = word.field.partition("_")
            if end in ("date", "place"):
                events.append(Word(word.text, event=start))
            fields.append(end if end in ("date", "place") else word.field)
        elif "variant" in word.uses:
            rank = Rank.VARIANT
        else:
            return None
    field = _joined_field(fields, words)
    if (fields and not field) or not (fields or roles or events):
        return None
    # `Baptised` is an event beside a date or place, and a role beside a name or another event.
    if field in ("date", "place", "locality", *DATE_PARTS) or len(roles) > 1 or len(events) > 1:
        plain = [word for word in events if not word.role]
        roles = [word for word in roles if plain or not word.event]
        events = plain or events
    role = _joined_role(roles, words, vocabulary)
    if (roles and not role) or len({word.event for word in events}) > 1:
        return None
    if role in _INVERSES and not field and "of" in words[-1].uses:
        role = _INVERSES[role]
    if (field, role) == ("role", "head"):
        role = None  # A relation to the head is the row's own role.
    event = events[0].event if events else None
    return Meaning(field, role, event, numbers[0] if numbers else None, rank)


def _joined_field(fields: list[str], words: list[Word]) -> str | None:
    names = set(fields)
    if len(names) <= 1:
        return min(names, default=None)
    is_listed = any("and" in word.uses for word in words)
    if names <= {"name", "given", "surname", "patronym", "middle"} and (
        is_listed or {"given", "surname"} <= names
    ):
        is_inverted = fields[0] == "surname" or fields[:2] == ["name", "given"]
        if not names.isdisjoint({"name", "surname"}):
            return "inverted_name" if is_inverted else "name"
        return "given"
    if is_listed and fields[0] == "name" and names.isdisjoint(DATE_PARTS):
        return "name"  # As in `Name and trade`. The rest describes the person.
    if len(names & set(DATE_PARTS)) > 1:
        names.add("date")
    for field, broader in _BROADER.items():
        if field in names and names - {field} <= broader:
            return field
    return None


def _joined_role(roles: list[Word], words: list[Word], vocabulary: Vocabulary) -> str | None:
    """`father` and `bride`, in either order, are `bride_father`."""
    terms = list(dict.fromkeys(str(word.role) for word in roles))
    is_chain = any(word.is_possessive for word in roles[:1]) or (
        len(roles) == 2
        and any("of" in w.uses for w in words[words.index(roles[0]) : words.index(roles[1])])
    )
    if len(roles) == 2 and len(terms) == 1 and is_chain:
        terms *= 2
    if len(terms) != 2:
        return terms[0] if len(terms) == 1 else None
    if not is_chain and frozenset(terms) in _EITHER:
        return _EITHER[frozenset(terms)]
    if any("or" in word.uses for word in words):
        return None
    # The owner stands last, as in `Vater der Mutter`, unless it has a possessive ending.
    orders = [terms, terms[::-1]] if roles[0].is_possessive else [terms[::-1], terms]
    for owner, role in orders[: 1 if set(terms) <= {"father", "mother"} else 2]:
        if owner in _PRINCIPALS and role not in _PRINCIPALS:
            return role
        if owner in ("groom", "bride") and role == "witness":
            return role
        if owner == "husband" and role in CHILD_ROLES:
            return role
        if role in _KIN and f"{owner}_{role}" in vocabulary.roles:
            return f"{owner}_{role}"
    return None
