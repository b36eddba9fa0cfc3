"""From the columns that one person has to that person's part of a mapping."""

from collections.abc import Sequence

from linkgraph.readers.tables.columns import Column
from linkgraph.readers.tables.mapping import PERSON_FIELDS, Columns
from linkgraph.readers.tables.meanings import DATE_PARTS, Rank
from linkgraph.readers.tables.name_cells import NameCells

REPEATED_ROLES = ("witness", "godparent", "godfather", "godmother", "informant", "child")
"""The roles that several people may have in one entry, and even in one cell."""

_OTHER_AGE = "other age"

Best = dict[str, Column]


def best_columns(columns: Sequence[Column]) -> Best:
    """One column for each field, such as `given` or `birth_year`: the surest, and then the first.

    An empty column gives way to a filled one, unless it has the field's own name.
    """
    best: Best = {}
    for column in sorted(columns, key=lambda c: (bool(c.rank) and not c.sample.texts, c.rank)):
        field = "place" if column.event and column.field == "locality" else column.field
        best.setdefault(f"{column.event}_{field}" if column.event else field, column)
        if field == "age" and _take_turns(best.get("age", column), column):
            best.setdefault(_OTHER_AGE, column)
    return best


def _take_turns(one: Column, other: Column) -> bool:
    """Whether no row fills both, as where the ages of men and of women have a column each."""
    first, second = one.sample.cells.is_not_null(), other.sample.cells.is_not_null()
    return one is not other and second.any() and not (first & second).any()


def dates(best: Best) -> Columns:
    """`date`, `birth_date` and so on, each from one column or from a year, a month and a day."""
    found = {}
    for prefix in dict.fromkeys(f"{c.event}_" if c.event else "" for c in best.values()):
        date, year, month, day = (best.get(prefix + part) for part in ("date", *DATE_PARTS))
        if date and month and not year and date.sample.are_years():
            date, year = None, date
        if date and year and date.sample.texts and not date.sample.are_dates():
            parts = [year, month, date] if month and date.sample.are_days() else [year, date]
        elif date and (date.rank < Rank.GUESSED or not year):
            parts = [date]
        elif year:
            parts = [year, *([month] if month else []), *([day] if month and day else [])]
        else:
            continue
        found[prefix + "date"] = [part.header for part in parts]
    return found


def person_columns(best: Best, role: str | None, names: NameCells) -> Columns:
    """One person's part of a mapping. `role` is None for somebody whose headers name none."""
    best = _with_name_settled(best, role, names)
    columns = {field: [column.header] for field, column in best.items() if field in PERSON_FIELDS}
    columns |= dates(best)
    for field, rest in (("given", "middle"), ("surname", "second_surname"), ("age", _OTHER_AGE)):
        if field in columns and rest in best:
            columns[field].append(best[rest].header)
    if "birth_name" in best:
        columns["birth_name"] = [best["birth_name"].header]
    # A place beside a person's name is where that person lives.
    homes = [best[field] for field in ("residence", "place", "locality", "street") if field in best]
    if homes:
        columns["residence"] = [max(homes, key=lambda c: bool(c.sample.texts)).header]
    return {field: headers for field, headers in columns.items() if field not in ("place", "date")}


def _with_name_settled(best: Best, role: str | None, names: NameCells) -> Best:
    """`Name`, `Nom` and `Nombre` may be the whole name, the surname or the given names."""
    best = dict(best)
    whole = best.pop("inverted_name", None)
    is_said_inverted = whole is not None and "name" not in best
    name = best.pop("name", whole)
    if name is None:
        return best
    has_surname = "surname" in best or "birth_name" in best
    if "given" in best and has_surname:
        field = "name"
    elif "given" in best:
        field = "name" if _holds(name, best["given"], names) else "surname"
    elif "surname" in best:
        field = "name" if _holds(name, best["surname"], names) else "given"
    elif has_surname and name.sample.are_given_names_only():
        field = "given"
    elif role in REPEATED_ROLES and name.sample.share(lambda text: names.several(text)[1:]) >= 0.1:
        field = "names"
    elif role == "child" and not whole and name.sample.are_given_names_only():
        field = "given"
    elif role is None or not role.endswith("parents"):
        is_inverted = name.sample.are_inverted()
        is_inverted = is_said_inverted if is_inverted is None else is_inverted
        field = "inverted_name" if is_inverted else "name"
    else:
        field = "name"
    best[field] = name
    if field in ("name", "inverted_name") and "given" not in best:
        relations = [names.relation(text) for text in name.sample.texts]
        children = [r for r in relations if r.before and r.role in ("son", "daughter", "child")]
        if len(children) > len(relations) * 0.1 and role in (None, "child", "deceased"):
            best.setdefault("relation", name)
    return best


def _holds(whole: Column, part: Column, names: NameCells) -> bool:
    """Whether most cells of one column repeat those of the other."""
    is_filled = whole.sample.cells.is_not_null() & part.sample.cells.is_not_null()
    pairs = zip(*(c.sample.cells.filter(is_filled).head(500) for c in (whole, part)), strict=True)
    repeats = [b.lower() in a.lower() for a, b in pairs if not names.is_placeholder(b)]
    return sum(repeats) * 2 >= len(repeats) if repeats else not whole.sample.are_given_names_only()
