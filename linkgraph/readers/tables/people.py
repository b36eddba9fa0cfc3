"""Decide whose each column is. A header may say so, and otherwise its neighbours do."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from linkgraph.readers.collection import KIN
from linkgraph.readers.tables.columns import NAMING, Column
from linkgraph.readers.tables.events import SUBJECTS
from linkgraph.readers.tables.meanings import DATE_PARTS, Rank

Holder = tuple[str, int]
"""A role, and which of its holders is meant."""
People = dict[Holder, list[Column]]

ROW: Holder = ("row", 0)
"""Holds what is true of the whole entry, such as its date."""
SUBJECT: Holder = ("person", 0)
"""The one whom the row is about, where the headers give that person no role."""
TWIN: Holder = ("twin", 0)
"""A second person without a role, in a register that is not known to be of marriages."""
GROOM, BRIDE, FATHER, MOTHER = (("groom", 1), ("bride", 1), ("father", 1), ("mother", 1))

_OF_ROW = ("id", "document", "number", "house", "url", "event")
_OF_EVENT = ("date", "place", "locality", *DATE_PARTS)
_SEVERAL = ("witness", "godparent", "godfather", "godmother", "informant", "child", "spouse")
_SECOND = {"given": "middle", "surname": "second_surname"}
_AT_WEDDING = {"husband": "groom", "wife": "bride"}
_AT_BIRTH = {"husband": "father", "wife": "mother"}
_FORMER = {"former_husband": "husband", "former_wife": "wife"}
_PARENTS = ("father", "mother", "parents")


def assign(columns: Sequence[Column], event: str | None) -> People:
    """The columns of each person in a row, in the order in which the persons are named."""
    columns = _with_second_names(_with_roles_for(event, columns), event)
    walk = _Walk(columns, event)
    for column in columns:
        walk.take(column)
    people = dict(walk.people)
    principal = _principal(people, event)
    for column, neighbour in walk.unowned:
        for holder in _owners(column, neighbour, principal, people, event):
            people.setdefault(holder, []).append(column)
    return {
        holder: own
        for holder, own in people.items()
        if holder in (ROW, SUBJECT) or holder[0].endswith("parents") or _is_named(own)
    }


def _with_roles_for(event: str | None, columns: Sequence[Column]) -> list[Column]:
    """At a wedding, the husband is the groom; at a baptism, he is the father."""
    columns = _as_couple(columns, "parents", "father", "mother")
    roles = {column.role for column in columns if column.field in NAMING}
    if event in ("marriage", "divorce"):
        renamed = {old: new for old, new in _AT_WEDDING.items() if new not in roles}
        if None in roles and "spouse" in roles:
            renamed |= _by_sex(columns)
        elif roles.isdisjoint({"groom", "bride"}):
            columns = _as_couple(columns, "spouse", "groom", "bride")
    else:
        renamed = dict(_FORMER)
        if SUBJECTS.get(event or "") == "child":
            renamed |= {old: new for old, new in _AT_BIRTH.items() if new not in roles}
    whole = {c.role for c in columns if c.field in ("name", "given", "inverted_name")}
    godfathers = [c for c in columns if c.role == "godfather" and c.field in ("name", "given")]
    if "godmother" not in roles and any(c.sample.women() > 0.2 for c in godfathers):
        renamed["godfather"] = "godparent"  # `Pate 2` stands above godmothers too.
    if SUBJECTS.get(event or "") == "child":
        columns = _with_mothers_maiden_name(columns, whole)
    if "parents" in whole and "mother" in whole and "father" not in roles:
        renamed["parents"] = "father"  # As in `Son of`, followed by `Mother`.
    elif "parents" in whole and "father" not in roles:
        columns = [c if c.role != "father" else replace(c, role="parents") for c in columns]

    def in_context(role: str | None) -> str | None:
        owner, mark, kin = (role or "").partition("_")
        if role in renamed:
            return renamed[role]
        return renamed[owner] + mark + kin if owner in renamed and kin in _PARENTS else role

    return [replace(c, role=in_context(c.role)) for c in columns if c.role != "officiant"]


def _with_mothers_maiden_name(columns: Sequence[Column], named: set[str | None]) -> list[Column]:
    """An infant has no maiden name. A `Birth name` among its own columns may be its surname."""
    hers = next((role for role in ("mother", "wife", "parents") if role in named), None)
    has_surname = any(column.field == "surname" for column in columns)
    return [
        replace(column, role=hers)
        if (column.field, column.role) == ("birth_name", None)
        and (has_surname or any(before.role == hers for before in columns[:n]))
        else column
        for n, column in enumerate(columns)
    ]


def _as_couple(columns: Sequence[Column], role: str, his: str, hers: str) -> Sequence[Column]:
    """`Spouse 1` and `Spouse 2` are a man and a woman, in the order that their names show."""
    named = [c for c in columns if c.role == role and c.field in ("given", "name")]
    if [column.number for column in named] != [1, 2]:
        return columns
    roles = [hers, his] if named[0].sample.sex() == "F" else [his, hers]
    return [
        replace(c, role=roles[c.number - 1] + c.role.removeprefix(role), number=None)
        if c.role and c.role.startswith(role) and c.number in (1, 2)
        else c
        for c in columns
    ]


def _by_sex(columns: Sequence[Column]) -> dict[str, str]:
    """A spouse is the bride where the given names show that all are women."""
    names = [c for c in columns if c.role == "spouse" and c.field in ("given", "name")]
    sexes = {column.sample.sex() for column in names} - {None}
    return {"spouse": "bride" if sexes == {"F"} else "groom"} if len(sexes) == 1 else {}


def _with_second_names(columns: list[Column], event: str | None) -> list[Column]:
    """`Apellido 2` right after `Apellido 1` is the rest of one surname."""
    joined = columns[:1]
    for before, column in pairwise(columns):
        is_next = (before.field, before.role) == (column.field, column.role) and column.number
        is_one_person = column.role not in _SEVERAL and (column.role or event != "marriage")
        if is_next and is_one_person and column.field in _SECOND:
            column = replace(column, field=_SECOND[column.field])
        joined.append(column)
    return joined


class _Walk:
    """Goes through the columns from left to right, and remembers who was named last."""

    def __init__(self, columns: Sequence[Column], event: str | None) -> None:
        self.people: People = defaultdict(list)
        self.unowned: list[tuple[Column, Holder | None]] = []
        self._event, self._is_wedding = event, event in ("marriage", "divorce")
        self._counts = Counter(map(_sense, columns))
        self._roles = {column.role for column in columns if column.field in NAMING}
        self._has_twins = _has_twins(columns)
        self._last: Holder | None = None
        self._partner: Holder | None = None
        self._nameless = SUBJECT
        """Who gets the names that have no role."""
        if self._is_wedding and ("bride" in self._roles or self._has_twins):
            self._nameless = SUBJECT if "groom" in self._roles else GROOM
        elif self._is_wedding and "groom" in self._roles:
            self._nameless = BRIDE

    def take(self, column: Column) -> None:
        holder = self._with_role(column) if column.role else self._without_role(column)
        if holder is None:
            self.unowned.append((column, self._last))
            return
        self.people[holder].append(column)
        if column.field in NAMING:
            self._last = holder
            self._partner = holder if holder in (GROOM, BRIDE) else self._partner

    def _with_role(self, column: Column) -> Holder:
        role, last = str(column.role), self._last
        if column.field in _OF_ROW or (column.field in ("date", *DATE_PARTS) and not column.event):
            return ROW
        if role in _PARENTS and self._partner:
            role = f"{self._partner[0]}_{role}"
        # Of two columns with one header, each belongs to the like person before it.
        is_repeated = self._counts[_sense(column)] > 1
        is_like = last and last[0].rpartition("_")[2] == role.rpartition("_")[2]
        if last and is_like and is_repeated and not self._has(last, column):
            return last
        number = column.number or 1 if role in _SEVERAL else 1
        is_whole = column.field == "name" and column.rank < Rank.VARIANT
        while role in _SEVERAL and self._has((role, number), column, as_twin=not is_whole):
            number += 1
        return role, number

    def _without_role(self, column: Column) -> Holder | None:
        last = self._last
        if column.field in _OF_ROW or (column.field in _OF_EVENT and self._is_of_entry(column)):
            is_home = column.field in ("place", "locality") and self._counts[_sense(column)] > 1
            return last if is_home and last and self._is_wedding else ROW
        if last and self._counts[_sense(column)] > 1 and not self._has(last, column):
            is_new_block = self._is_twin_block(column) and last[0] not in ("groom", "bride")
            if not is_new_block:
                return last
        if column.field not in NAMING:
            return None
        if self._has(self._nameless, column, as_twin=True) and self._is_twin_block(column):
            self._nameless = BRIDE if self._nameless == GROOM else TWIN
        has_own_name = any(c.field in NAMING for c in self.people.get(self._nameless, ()))
        if column.field in ("given", "inverted_name") or has_own_name or self._is_own():
            return self._nameless
        return None

    def _is_of_entry(self, column: Column) -> bool:
        return column.event is None or (column.event == self._event and self._is_wedding)

    def _is_own(self) -> bool:
        """Whether a name or surname without a role is that of somebody who has none."""
        if self._is_wedding:
            return not {"groom", "bride"} <= self._roles
        return SUBJECTS.get(self._event or "", "") not in self._roles

    def _is_twin_block(self, column: Column) -> bool:
        """Whether the names without a role come twice, so that they are two people's."""
        if column.field not in NAMING or not self._has(self._nameless, column, as_twin=True):
            return False
        return self._has_twins

    def _has(self, holder: Holder, column: Column, as_twin: bool = False) -> bool:
        """Whether the person has this field already; `as_twin`, under the same header."""
        return any(
            (own.field, own.event) == (column.field, column.event)
            and (not as_twin or own.wording == column.wording)
            for own in self.people.get(holder, ())
        )


def _sense(column: Column) -> tuple[object, ...]:
    """What two columns share if they hold the same of two people."""
    if column.rank == Rank.VARIANT and not column.number:
        return (column.header,)
    whose = (column.role, column.number) if column.role else column.wording
    return whose, column.field, column.event


def _has_twins(columns: Sequence[Column]) -> bool:
    """Whether two sets of names have no role. A `Name` beside a role's given names is no set."""
    senses = Counter(_sense(c) for c in columns if not c.role and c.field == "given")
    if not any(column.field == "given" or column.role for column in columns):
        senses = Counter(_sense(c) for c in columns if c.field in ("name", "inverted_name"))
    elif not senses and all(c.role in (None, *_PARENTS, "witness") for c in columns):
        senses = Counter(_sense(c) for c in columns if not c.role and c.field == "name")
    return max(senses.values(), default=0) > 1


def _is_named(columns: Sequence[Column]) -> bool:
    return any(column.field in NAMING for column in columns)


def _principal(people: People, event: str | None) -> Holder | None:
    """Whom the row is about."""
    if _is_named(people.get(SUBJECT, ())):
        return SUBJECT
    roles = [SUBJECTS.get(event or ""), "deceased", "head", "testator", "child"]
    return next(((role, 1) for role in roles if role and (role, 1) in people), None)


def _owners(
    column: Column,
    neighbour: Holder | None,
    principal: Holder | None,
    people: People,
    event: str | None,
) -> list[Holder]:
    """Whose a column is that has no role in its header and no twin."""
    if column.field in (*KIN, "role", "relation"):
        return [principal or SUBJECT]
    if GROOM in people or BRIDE in people:
        if column.field in NAMING:
            return [GROOM] if neighbour is None else [neighbour]
        return [neighbour] if neighbour and neighbour != list(people)[-1] else []
    if SUBJECTS.get(event or "") == "child":
        # An infant has no trade or age, and lives with its parents.
        parents = [holder for holder in (FATHER, ("parents", 1), MOTHER) if holder in people]
        if parents and column.field in ("occupation", "age"):
            is_parents = neighbour in parents and column.field == "age"
            default = parents[:1] if column.field == "occupation" else [principal or SUBJECT]
            return [neighbour] if neighbour and is_parents else default
        if column.field in ("residence", "street"):
            return [principal or SUBJECT, *parents]
    return [principal or SUBJECT]
