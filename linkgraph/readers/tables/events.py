"""Tell which kind of event a register records, from its cells, its headers and its name."""

import re
from collections.abc import Callable, Sequence

from linkgraph.readers.tables.columns import NAMING, Column
from linkgraph.readers.tables.headers import squeezed
from linkgraph.readers.tables.meanings import event_in
from linkgraph.readers.tables.vocabulary import Vocabulary
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold

SUBJECTS = {"birth": "child", "baptism": "child", "death": "deceased", "burial": "deceased"}
"""The role of the one whom an entry of each kind is about."""
MIXED = "mixed"
_RITES = {"birth": "baptism", "death": "burial"}
_PARTNERS = ("husband", "wife", "spouse")
_DATED = ("date", "year")
_YEAR = re.compile(r"(?<!\d)1[4-9]\d\d(?!\d)")


def stated_event(columns: Sequence[Column], vocabulary: Vocabulary) -> str | None:
    """The event that nearly all cells of an event column name, or `MIXED`."""
    for column in columns:
        if column.field == "event":
            events = [event_in(text, vocabulary) for text in column.sample.texts]
            if known := [event for event in events if event]:
                commonest = max(sorted(set(known)), key=known.count)
                return commonest if known.count(commonest) > len(known) * 0.9 else MIXED
    return None


def likely_event(
    columns: Sequence[Column], headers: Sequence[str], titles: Sequence[str], vocabulary: Vocabulary
) -> str | None:
    """The event that a register seems to record. None for a mere list of persons.

    `titles` are the lines above the headers, the sheet's name and the file's, the nearest first.
    """
    named = [column for column in columns if column.field in NAMING]
    roles = {c.role for c in named if c.sample.texts or c.role not in _PARTNERS}
    own = [c for c in columns if c.role in (None, "child", "deceased", "groom", "bride")]
    dated = {column.event for column in own if column.field in _DATED and column.sample.texts}
    events = {column.event for column in own}
    fields = {column.field for column in columns}
    hint = next(filter(None, (event_in(title, vocabulary) for title in titles)), None)
    hint = hint or _clue(headers, vocabulary.lexicon)

    def either(vital: str) -> str:
        """The vital event or its rite, by the date that the table has and else by its name."""
        rite = _RITES[vital]
        if hint == vital and (vital in dated or rite not in dated):
            return vital
        is_rite = rite in events or (hint == rite and (vital not in dated or None in dated))
        has_sponsors = not roles.isdisjoint({"godfather", "godmother", "godparent"})
        return rite if is_rite or (vital == "birth" and has_sponsors and None in dated) else vital

    terms = vocabulary.lexicon.terms("roles")
    stated = (c.sample for c in columns if c.field == "role" and not c.role)
    if not hint and any(
        s.share(lambda text: terms.get(fold(text)) == "head") > 0.1 for s in stated
    ):
        return "census"
    if "head" in roles:
        return hint
    if "deceased" in roles:
        return either("death")
    if not roles.isdisjoint({"groom", "bride"}):
        return "divorce" if hint == "divorce" else "marriage"
    has_others = bool(roles - {None}) or "relation" in fields
    for vital, rite in _RITES.items():
        if hint in (vital, rite) and (has_others or not dated.isdisjoint({None, hint, rite})):
            return either(vital)
    if hint and (has_others or None in dated or hint in dated or fields & {"age", "role"}):
        return hint
    return _by_columns(roles, dated, fields, either)


def _by_columns(
    roles: set[str | None], dated: set[str | None], fields: set[str], either: Callable[[str], str]
) -> str | None:
    has_parents = not roles.isdisjoint({"father", "mother", "parents"})
    has_sponsors = not roles.isdisjoint({"godfather", "godmother", "godparent"})
    has_partner = not roles.isdisjoint(_PARTNERS)
    is_child = "child" in roles and None not in roles
    rites = dated & {"baptism", "marriage", "burial"}
    if is_child or (rites == {"baptism"} and not has_partner):
        return either("birth")
    if rites == {"marriage"} and (has_partner or dated == rites):
        return "marriage"
    if {"husband", "wife"} <= roles and None not in roles:
        return "marriage"
    if has_sponsors and not has_partner:
        return either("birth")
    is_lived = "age" in fields or "relation" in fields
    if rites == {"burial"} or (dated == {"death"} and (is_lived or roles != {None})):
        return either("death")
    if has_parents and not has_partner and not is_lived and "role" not in fields:
        if dated - {"death"} == {"birth"}:
            return "birth"
        if None in dated and "death" not in dated:
            return "baptism"
    return None


def census_year(titles: Sequence[str], lexicon: Lexicon) -> str | None:
    """The one year in a title or a file's name, or that of the archive's series which it names."""
    series = lexicon.terms("census_series")
    for title in titles:
        known = {series[word] for word in fold(title).split() if word in series}
        if len(years := known or set(_YEAR.findall(title))) == 1:
            return years.pop()
    return None


def _clue(headers: Sequence[str], lexicon: Lexicon) -> str | None:
    clues = {squeezed(form): event for event, form in lexicon.entries("event_clues")}
    return next(filter(None, (clues.get(squeezed(header)) for header in headers)), None)
