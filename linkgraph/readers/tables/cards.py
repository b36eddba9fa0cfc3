"""Card indexes: a row a person on a card, related through a role or a reference person."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from linkgraph.readers.assembling import (
    assemble,
    refuse_repeated_ids,
    with_ids,
    with_surname_from_name,
)
from linkgraph.readers.collection import (
    CHILD_ROLES,
    EXTRA,
    PARENT_BY_SEX,
    PERSON_COLUMNS,
    Collection,
)
from linkgraph.readers.findings import Cells, ProblemLog, joined
from linkgraph.readers.implied import SPONSORS
from linkgraph.readers.located import locate_columns
from linkgraph.readers.surnames import WRITTEN
from linkgraph.readers.tables.cells import Table
from linkgraph.readers.tables.headers import Headers
from linkgraph.values.ages import parse_ages
from linkgraph.values.dates import Order, parse_dates
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.names import NameParser
from linkgraph.values.text import fold

SECTIONS = ("headers", "card_headers")
_DATES = ("birth_date", "baptism", "marriage", "death_date", "burial")
_PARTNERS = ("wife", "husband", "spouse")
_SEXES = dict.fromkeys(("head", "husband", "father", "son"), "M") | dict.fromkeys(
    ("wife", "mother", "daughter"), "F"
)


@dataclass(eq=False)
class _Person:
    row: int
    id: str
    cells: Cells
    part: str | None
    """What this one is to the reference person or, without one, on the card."""
    is_main: bool
    sex: str | None
    born: int | None
    married: int | None
    reference: "_Person | None" = None
    spouses: list["_Person"] = field(default_factory=list)


def is_card_index(table: Table, lexicon: Lexicon) -> bool:
    found = Headers(lexicon, SECTIONS).recognise(table.cells.columns)
    return {"role", "document"} <= found.keys() and bool({"reference", "kinship"} & found.keys())


def read_cards(path: Path, table: Table, lexicon: Lexicon, order: Order | None) -> Collection:
    known = Headers(lexicon, SECTIONS).recognise(table.cells.columns)
    headers = {column: names[0] for column, names in known.items()}
    home = headers.setdefault("residence", "residence")
    table, problems = locate_columns(table, [(home, home), (home, "")], lexicon)
    columns = {header: column for column, header in headers.items()}
    cells = table.rows.to_frame("row").with_columns(
        column.alias(columns.get(column.name, EXTRA + column.name)) for column in table.cells
    )
    cells = with_surname_from_name(cells)
    missing = {*PERSON_COLUMNS, *_DATES, "kinship"} - set(cells.columns)
    cells = with_ids(cells.with_columns(**dict.fromkeys(missing, pl.lit(None, pl.String))))
    refuse_repeated_ids(path, cells, headers.get("id"))
    log, people = ProblemLog(), _people(cells, lexicon, order)
    cards = defaultdict(list)
    for person in people:
        cards[person.cells["document"] or person].append(person)
    _find_references(people, list(cards.values()), log)
    people = _without_repeated_spouses(people, log)
    _relate(people, log)
    for person in people:
        _note(person, headers, lexicon, log)
    found = log.findings()
    found = replace(found, problems=pl.concat([problems, found.problems]))
    collection = assemble(path, found, lexicon, warnings=table.warnings, headers=headers)
    wives = [person.id for person in people if person.sex == "F" and person.part not in CHILD_ROLES]
    return _with_unknown_surnames(collection, wives)


def _people(cells: pl.DataFrame, lexicon: Lexicon, order: Order | None) -> list[_Person]:
    for column in _DATES:
        is_age = parse_ages(cells[column], lexicon)["least"].is_not_null()
        is_age &= cells[column].str.contains(r"\p{L}|^\d\d?$")
        cells = cells.with_columns(
            pl.when(is_age).then(column).alias(f"age at {column}"), pl.when(~is_age).then(column)
        )
    role, kinship = (lexicon.translate("roles", cells[c]) for c in ("role", "kinship"))
    days = [parse_dates(cells[c], lexicon, order)["start"].cast(pl.Int32) for c in _DATES[:3]]
    parser, part = NameParser.of(lexicon), kinship.fill_null(role)
    sex = lexicon.translate("sexes", cells["sex"]).replace("unknown", None)
    sex = sex.fill_null(part.replace_strict(_SEXES, default=None, return_dtype=pl.String))
    is_main = role.is_in(["head", "testator"]).fill_null(False)
    understood = zip(part, is_main, sex, days[0].fill_null(days[1]), days[2], strict=True)
    people = [
        _Person(row.pop("row"), row["id"], row, *values)
        for row, values in zip(cells.iter_rows(named=True), understood, strict=True)
    ]
    for person in people:
        if person.sex and not person.cells["sex"]:
            person.cells["sex"] = person.sex
        person.sex = person.sex or parser.sex(person.cells["given"] or "")
    return people


def _find_references(people: list[_Person], cards: list[list[_Person]], log: ProblemLog) -> None:
    """By id, or by name on the same card. Who names none refers to the card's main person."""
    by_id = {person.id: person for person in people}
    for card in cards:
        by_name = defaultdict(list)
        for person in card:
            for name in {_words(person, "given"), _words(person, "given", "surname", "name")}:
                by_name[name].append(person)
        mains = [person for person in card if person.is_main]
        for person in card:
            named = person.cells.get("reference") or person.cells.get("reference_name")
            found = mains
            if named:
                words = frozenset(fold(named).split())
                found = [by_id[named]] if named in by_id else by_name[words]
            found = [other for other in found if other is not person]
            if len(found) == 1 and (named or not person.is_main):
                person.reference = found[0]
            elif named:
                cause = "names no one, or more than one person on this card"
                log.problem(person.row, person.id, "reference", named, cause)


def _words(person: _Person, *columns: str) -> frozenset[str]:
    return frozenset(fold(joined(*map(person.cells.get, columns))).split())


def _without_repeated_spouses(people: list[_Person], log: ProblemLog) -> list[_Person]:
    """Spouses with one will have a card each, and each is named on the other's."""
    mains = defaultdict(list)
    for person in people:
        if person.is_main and person.cells.get("source") and person.cells["given"]:
            mains[person.cells["source"], _words(person, "given")].append(person)
    same = {}
    for person in people:
        if (partner := person.reference) and person.part in _PARTNERS and not person.is_main:
            cards = mains.get((partner.cells.get("source"), _words(person, "given")), [])
            if len(cards) == 1 and cards[0] is not partner:
                same[person] = own = cards[0]
                own.cells = {name: cell or person.cells[name] for name, cell in own.cells.items()}
                _marry(own, partner)
                cause = f"merged into {own.id}, this spouse's own card for the same entry"
                log.problem(person.row, own.id, "id", person.id, cause)
    for person in people:
        if person.reference in same:
            person.reference = same[person.reference]
    return [person for person in people if person not in same]


def _marry(one: _Person, other: _Person) -> None:
    if other not in one.spouses:
        one.spouses.append(other)
        other.spouses.append(one)


def _relate(people: list[_Person], log: ProblemLog) -> None:
    related = [(person, person.reference) for person in people if person.reference]
    for person, reference in related:
        if person.part in _PARTNERS:
            _marry(person, reference)
    for person, reference in related:
        if person.part in ("father", "mother"):
            log.relative(reference.id, person.part, person.id)
        elif person.part in SPONSORS:
            log.relative(reference.id, SPONSORS[person.part], person.id)
        elif person.part in CHILD_ROLES:
            # A card lists the children of its marriages; a son or daughter may be of any other.
            other = _other_parent(person, reference) if not person.cells["kinship"] else None
            for parent in (reference, other):
                if parent and parent.sex:
                    log.relative(person.id, PARENT_BY_SEX[parent.sex], parent.id)
        elif person.cells["kinship"] and not person.part:
            cause = "not a known relationship"
            log.problem(person.row, person.id, "kinship", person.cells["kinship"], cause)


def _other_parent(child: _Person, parent: _Person) -> _Person | None:
    """Of several spouses, the one married last before the birth."""
    spouses = [spouse for spouse in parent.spouses if spouse.sex != parent.sex]
    if len(spouses) == 1:
        return spouses[0]
    if child.born is None or any(spouse.married is None for spouse in spouses):
        return None
    earlier = [spouse for spouse in spouses if (spouse.married or 0) <= child.born]
    return max(earlier, key=lambda spouse: spouse.married or 0, default=None)


def _note(person: _Person, headers: dict[str, str], lexicon: Lexicon, log: ProblemLog) -> None:
    cells = person.cells
    record = {c: cell for c, cell in cells.items() if c in PERSON_COLUMNS or c.startswith(EXTRA)}
    kept = headers.keys() - {*PERSON_COLUMNS, *_DATES, "source"}
    record |= {EXTRA + headers[column]: cells[column] for column in sorted(kept)}
    record[EXTRA + "source"] = cells.get("source") or cells["document"]
    ages = ("age", "age at death_date", "age at burial", "age at birth_date")
    record["age"] = next(filter(None, map(cells.get, ages)), None)
    record["death_date"] = cells["death_date"] or _opening_year(cells, lexicon)
    log.record(person.row, record)
    if cells["baptism"] or cells["age at baptism"]:
        log.event(person.id, "baptism", date=cells["baptism"], age=cells["age at baptism"])
    _note_marriages(person, log)
    if cells["burial"]:
        log.event(person.id, "burial", date=cells["burial"])


def _note_marriages(person: _Person, log: ProblemLog) -> None:
    """A row's date is that of its only marriage, and so holds for the spouse too."""
    own, age, dates = person.cells["marriage"], person.cells["age at marriage"], []
    for spouse in sorted(person.spouses, key=lambda spouse: (spouse.married or 0, spouse.row)):
        sole = [one for one in (person, spouse) if len(one.spouses) == 1]
        dates.append(next(filter(None, (one.cells["marriage"] for one in sole)), None))
        log.relative(person.id, "spouse", spouse.id)
        stated = age if person in sole else None
        log.event(person.id, "marriage", date=dates[-1], age=stated, spouse=spouse.id)
    if (own and own not in dates) or (age and len(dates) != 1):
        log.event(person.id, "marriage", date=own, age=age)


def _opening_year(cells: Cells, lexicon: Lexicon) -> str | None:
    """A will is opened soon after the death."""
    words = lexicon.terms("will_openings")
    remarks = (cell for name, cell in cells.items() if cell and name.startswith(EXTRA))
    told = [text for text in remarks if not words.keys().isdisjoint(fold(text).split())]
    year = re.search(r"\b\d{4}\b", joined(cells.get("opening"), *told))
    return year[0] if year else None


def _with_unknown_surnames(collection: Collection, women: list[str]) -> Collection:
    """A grown woman's bare surname may be her father's or a husband's."""
    is_bare = pl.col("id").is_in(women) & pl.col("surname").is_not_null()
    if WRITTEN in collection.records.columns:
        is_bare &= pl.col(WRITTEN).is_null()
    surname = pl.concat_str("prefix", "surname", separator=" ", ignore_nulls=True)
    names = collection.records.filter(is_bare).select("id", use=pl.lit("unknown"), surname=surname)
    return replace(
        collection,
        records=collection.records.with_columns(
            pl.when(~is_bare).then(pl.col("prefix", "surname"))
        ),
        names=pl.concat([collection.names, names], how="diagonal"),
    )
