"""Work out the mapping of a table of persons from its headers, its cells and its name."""

from collections.abc import Sequence
from pathlib import Path

from linkgraph.errors import InputError
from linkgraph.readers.collection import KIN
from linkgraph.readers.tables.cells import Table
from linkgraph.readers.tables.codes import with_words
from linkgraph.readers.tables.columns import NAMING, Column, read_columns, without_strangers
from linkgraph.readers.tables.documents import with_documents
from linkgraph.readers.tables.events import (
    MIXED,
    SUBJECTS,
    census_year,
    likely_event,
    stated_event,
)
from linkgraph.readers.tables.families import share_surnames
from linkgraph.readers.tables.fields import Best, best_columns, dates, person_columns
from linkgraph.readers.tables.mapping import DOCUMENT_FIELDS, NAME_FIELDS, Columns, Mapping
from linkgraph.readers.tables.meanings import Rank
from linkgraph.readers.tables.name_cells import NameCells
from linkgraph.readers.tables.people import BRIDE, GROOM, ROW, SUBJECT, TWIN, People, assign
from linkgraph.readers.tables.rows import dashed_headers, ditto_marks
from linkgraph.readers.tables.vocabulary import Vocabulary
from linkgraph.values.lexicon import Lexicon

_STATED_WINS = (
    "fill_down",
    "fill_document",
    "numbers_restart",
    "first_role",
    "row_roles",
    "unstated_head",
)


def recognise(
    path: Path, table: Table, given: Mapping, titles: Sequence[str], lexicon: Lexicon
) -> Mapping:
    """The whole mapping: what `given` states, and what can be worked out of the rest.

    `titles` are the lines above the headers, the sheet's name and the file's, the nearest first.
    """
    vocabulary = Vocabulary.of(lexicon)
    taken = {*given.headers(), *given.evidence}
    columns = [
        column for column in read_columns(table, titles, vocabulary) if column.header not in taken
    ]
    if given.headers():
        mapping = _completed(given, columns, lexicon)
    else:
        mapping = _recognised(path, table, given, columns, titles, vocabulary)
    mapping = mapping.changed(ditto=given.ditto or ditto_marks(table, mapping, lexicon))
    mapping = mapping.changed(
        ditto_dashes=given.ditto_dashes or dashed_headers(table, mapping, lexicon)
    )
    if not given.roles:
        mapping = with_documents(table, mapping, columns, lexicon)
    stated = {key: getattr(given, key) for key in _STATED_WINS if getattr(given, key)}
    return with_words(table, mapping, vocabulary).changed(recognise=False, **stated)


def _completed(given: Mapping, columns: list[Column], lexicon: Lexicon) -> Mapping:
    """A mapping that names columns says who is in a row. Plain headers fill in the rest."""
    plain = [c for c in columns if not c.role and c.rank <= Rank.LISTED]
    best = best_columns(plain)
    found = _row_columns(best, None)
    if not given.roles and not given.person:
        own = {field: c for field, c in best.items() if field not in ("place", "locality")}
        found = person_columns(own, None, NameCells.of(lexicon)) | found
    return given.changed(columns=found | given.columns)


def _recognised(
    path: Path,
    table: Table,
    given: Mapping,
    columns: list[Column],
    titles: Sequence[str],
    vocabulary: Vocabulary,
) -> Mapping:
    stated = vocabulary.lexicon.terms("events").get(given.values.get("event", ""))
    stated = stated or stated_event(columns, vocabulary)
    is_prepared = _is_prepared(columns)
    event = stated
    if not stated and not is_prepared:
        event = likely_event(columns, table.cells.columns, titles, vocabulary)
    if event != "marriage" or any(column.role == "bride" for column in columns):
        columns = without_strangers(columns)
    people = assign(columns, event)
    if TWIN in people or (event == "marriage" and not any(c.role == "bride" for c in columns)):
        event, people = _with_couple(path, columns, people, event)
    mapping = _mapping(given, people, event, NameCells.of(vocabulary.lexicon))
    fields = {field for _, group in mapping.groups() for field in group}
    values = {}
    if event and not stated:
        values["event"] = event
    is_alone = not mapping.roles and "document" in fields
    has_person = mapping.person or not mapping.roles
    if has_person and "role" not in fields and not is_prepared and not is_alone:
        if event in SUBJECTS:
            values["role"] = SUBJECTS[event]
        elif event == MIXED and mapping.roles:
            values["role"] = "subject"
    needs_year = event == "census" and "date" not in fields
    if needs_year and (year := census_year(titles, vocabulary.lexicon)):
        values["date"] = year
    return mapping.changed(values=values | given.values)


def _is_prepared(columns: list[Column]) -> bool:
    """A table under linkgraph's own headers says all that it means to say."""
    is_own = all(
        c.rank == Rank.OWN_NAME or c.field in KIN for c in columns if c.rank < Rank.VARIANT
    )
    return is_own and any(c.field in ("id", "document", "event", "role") for c in columns)


def _with_couple(
    path: Path, columns: list[Column], people: People, event: str | None
) -> tuple[str | None, People]:
    """Two sets of names without a role are a couple, in marriages or if their sexes show it."""
    couple = assign(columns, "marriage")
    sexes = [_sex(couple.get(holder, [])) for holder in (GROOM, BRIDE)]
    if TWIN in people and (event or set(sexes) != {"M", "F"} or TWIN in couple):
        first, second = (
            ", ".join(c.header for c in people.get(holder, []) if c.field in NAMING)
            for holder in (SUBJECT if SUBJECT in people else GROOM, TWIN)
        )
        raise InputError(
            path,
            f"each row names two people, under {first} and under {second}, and no header says who"
            " they are. Put their roles into the headers, as in `Father surname`, or give each a"
            " section such as [roles.father] in a file for --mapping; see docs/input.md",
        )
    if sexes == ["F", "M"] and not any(c.role for c in couple[GROOM] + couple[BRIDE]):
        other = {"groom": "bride", "bride": "groom"}
        couple = {
            (other.get(role[:5], role[:5]) + role[5:], n): own for (role, n), own in couple.items()
        }
    return "marriage", couple


def _sex(columns: list[Column]) -> str | None:
    return next((c.sample.sex() for c in columns if c.field in ("given", "name")), None)


def _mapping(given: Mapping, people: People, event: str | None, names: NameCells) -> Mapping:
    best = {holder: best_columns(columns) for holder, columns in people.items()}
    of_row, subject = best.pop(ROW, {}), best.pop(SUBJECT, {})
    principal = best.get((SUBJECTS.get(event or "", ""), 1), subject)
    row = _row_columns(of_row, event, principal)
    if "place" in of_row and "locality" in of_row:
        for home in (
            principal,
            best.get(("father", 1), {}) if event in ("birth", "baptism") else {},
        ):
            if home:
                home.setdefault("locality", of_row["locality"])
    person = person_columns(subject, None, names)
    roles: dict[str, list[Columns]] = {}
    for (role, _), own in sorted(best.items(), key=lambda item: _order(item[0], best)):
        roles.setdefault(role, []).append(person_columns(own, role, names))
    # The date and place of the entry's own event need not stand twice.
    for fields in (person, *roles.get(SUBJECTS.get(event or "", ""), [])):
        for part in ("date", "place"):
            if event not in ("birth", "death") and fields.get(f"{event}_{part}") == row.get(part):
                fields.pop(f"{event}_{part}", None)
    principal_columns = person if _names(person) else _first(roles, SUBJECTS.get(event or ""))
    if "relation" in principal_columns and not any("relative" in role for role in roles):
        roles["relative"] = [{"name": principal_columns["relation"]}]
    samples = {column.header: column.sample for own in people.values() for column in own}
    share_surnames(principal_columns, {role: group[0] for role, group in roles.items()}, samples)
    roles = {role: kept for role, group in roles.items() if (kept := list(filter(_names, group)))}
    if not roles:
        return given.changed(columns=row | person)
    return given.changed(columns=row, person=person if _names(person) else {}, roles=roles)


def _first(roles: dict[str, list[Columns]], role: str | None) -> Columns:
    return roles[role][0] if role in roles else {}


def _order(holder: tuple[str, int], best: dict[tuple[str, int], Best]) -> tuple[int, int]:
    return [role for role, _ in best].index(holder[0]), holder[1]


def _names(columns: Columns) -> bool:
    return not columns.keys().isdisjoint(NAME_FIELDS)


def _row_columns(best: Best, event: str | None, principal: Best | None = None) -> Columns:
    """What holds for everyone in the row. Its date is that of its event, unless it has its own."""
    columns = {field: [best[field].header] for field in DOCUMENT_FIELDS if field in best}
    best = (principal or {}) | best
    found = dates(best)
    is_guessed = "date" in best and best["date"].rank == Rank.GUESSED
    own, plain = found.get(f"{event}_date"), found.get("date")
    is_year_only = "date" not in best and "month" not in best
    columns.pop("date", None)
    if (
        own
        and plain
        and is_year_only
        and not best.get(f"{event}_date", best["year"]).sample.are_dates()
    ):
        columns["date"] = [*plain, *own]
    elif own and (not plain or is_guessed or is_year_only):
        columns["date"] = own
    elif plain and not (is_guessed and len(found) > 1):
        columns["date"] = plain
    places = [best[field] for field in ("place", f"{event}_place", "locality") if field in best]
    if places:
        columns["place"] = [places[0].header]
    return columns
