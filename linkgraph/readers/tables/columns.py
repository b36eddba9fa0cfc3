"""What each column of a table holds, by its header and by its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from linkgraph.readers.collection import KIN
from linkgraph.readers.tables.cells import Table
from linkgraph.readers.tables.headers import Headers, squeezed
from linkgraph.readers.tables.marks import spelled_out
from linkgraph.readers.tables.meanings import (
    DATE_PARTS,
    Meaning,
    Rank,
    event_in,
    meaning_of,
    role_of,
)
from linkgraph.readers.tables.name_cells import NameCells
from linkgraph.readers.tables.samples import Sample
from linkgraph.readers.tables.vocabulary import Vocabulary, spaced
from linkgraph.values.text import fold

NAMING = ("name", "inverted_name", "given", "surname", "birth_name")
"""A column with one of these fields shows that the table names its person."""
_NAME_PARTS = (*NAMING, "middle", "second_surname", "married_name", "prefix", "patronym")
_DATED = ("date", *DATE_PARTS)
_OF_EVENT = (*_DATED, "place", "locality")
_AGE = re.compile(r"1?\d?\d")
_UNSURE_FIELDS = (*NAMING, "date", "age", "occupation", "residence", "sex")


@dataclass(frozen=True)
class Column:
    """A column that is understood: which field it holds, and of whom."""

    header: str
    sample: Sample
    field: str
    role: str | None = None
    event: str | None = None
    """The event of a date or a place."""
    number: int | None = None
    rank: Rank = Rank.COMPOSED
    wording: str = ""
    """The telling words of the header, which `His surname` and `Surname 2` share."""


def read_columns(table: Table, titles: Sequence[str], vocabulary: Vocabulary) -> list[Column]:
    """The columns that are understood, from left to right. `titles` may name the event."""
    names = NameCells.of(vocabulary.lexicon)
    listed = Headers(vocabulary.lexicon).columns(table.cells.columns)
    kin = {listed[role][0]: role for role in KIN if role in listed}
    columns: list[Column] = []
    unknown = []
    samples = {cells.name: Sample(cells, names) for cells in table.cells}
    headers = {name: written for name, (written, _) in table.origins.items()}
    is_wedding = "marriage" in {event_in(text, vocabulary) for text in (*titles, *headers.values())}
    headers = spelled_out(headers, samples, is_wedding, vocabulary)
    in_language = vocabulary.for_headers(headers.values())
    for cells in table.cells:
        written, sample = headers[cells.name], samples[cells.name]
        meaning = _surest(meaning_of(written, in_language), meaning_of(written, vocabulary))
        meaning = meaning or _date_of_event(written, sample, vocabulary)
        if cells.name in kin and _holds_ids(sample, table, listed):
            meaning = Meaning(kin[cells.name], rank=Rank.LISTED)
        elif meaning:
            meaning = _checked(
                _as_written(written, meaning, sample, vocabulary), sample, vocabulary
            )
        if not meaning or not meaning.field:
            unknown.append((len(columns), cells.name, written, sample))
            continue
        own_name = f"{meaning.event}_{meaning.field}" if meaning.event else meaning.field
        rank = Rank.OWN_NAME if squeezed(written) == squeezed(own_name) else meaning.rank
        event = meaning.event if meaning.field in _OF_EVENT else None
        words = vocabulary.words(written)
        wording = " ".join(w.text for w in words if (w.field or w.role or w.event) and not w.uses)
        found = meaning.field, meaning.role, event, meaning.number, rank, wording
        columns.append(Column(cells.name, sample, *found))
    for place, header, written, sample in reversed(unknown):
        before = columns[place - 1] if place else None
        follows = before and table.origins[before.header][1] + 1 == table.origins[header][1]
        if not written and before and follows and _is_rest_of_name(before, sample):
            columns[place - 1 : place] = _name_in_two(before, header, sample)
        elif field := _field_by_cells(written, sample, columns, vocabulary):
            columns.insert(place, Column(header, sample, field, rank=Rank.GUESSED))
    columns = _with_years_of_age(_with_month_and_day(columns, samples))
    return [_beside_relative(column, columns, names) for column in columns]


def _beside_relative(column: Column, columns: list[Column], names: NameCells) -> Column:
    """Beside a relative's name, `wife` is what the row's person is, and `father` what he is."""
    relative = next((c.role for c in columns if "relative" in (c.role or "")), None)
    if column.field != "role" or column.role not in (None, relative) or not relative:
        return column
    roles = [names.lexicon.terms("roles").get(fold(text)) for text in column.sample.texts]
    upward = sum(role in ("father", "mother", "husband") for role in roles)
    downward = sum(role in ("son", "daughter", "child", "wife", "widow") for role in roles)
    if upward > downward:
        return replace(column, role=relative)
    return replace(column, field="relation", role=None) if downward else column


def without_strangers(columns: list[Column]) -> list[Column]:
    """Beside `First name`, a header such as `Owner's first name` is somebody else's."""
    sure = {(c.role, c.field) for c in columns if c.rank < Rank.GUESSED and c.sample.texts}
    unsure = {(c.role, c.field) for c in columns if c.rank == Rank.GUESSED}

    def is_stranger(column: Column) -> bool:
        role = column.role
        is_named = any((role, field) in sure for field in ("name", "inverted_name", "given"))
        if column.field == "surname" and (role, "given") not in unsure:
            return (role, "surname") in sure
        return is_named and column.field in NAMING

    return [c for c in columns if c.rank < Rank.GUESSED or not is_stranger(c)]


def _surest(*meanings: Meaning | None) -> Meaning | None:
    return min(filter(None, meanings), key=lambda meaning: meaning.rank, default=None)


def _date_of_event(header: str, sample: Sample, vocabulary: Vocabulary) -> Meaning | None:
    """Whole dates under a header that names an event, whatever else it says: `Zeit der Taufe`."""
    event = event_in(header, vocabulary)
    is_plain = not any(word.role and not word.event for word in vocabulary.words(header))
    if event and is_plain and sample.are_whole_dates():
        return Meaning("date", event=event, rank=Rank.GUESSED)
    return None


def _with_month_and_day(columns: list[Column], samples: dict[str, Sample]) -> list[Column]:
    """Two unknown columns beside a year are its month and day, if their numbers fit."""
    headers, known = list(samples), {column.header for column in columns if column.field != "day"}
    found = []
    for year in (column for column in columns if column.field == "year"):
        n = headers.index(year.header)
        for pair in (headers[n + 1 : n + 3], headers[max(n - 2, 0) : n][::-1]):
            if len(pair) < 2 or not known.isdisjoint(pair):
                continue
            month, day = (samples[header] for header in pair)
            if month.are_months() and day.are_days() and not day.are_months():
                found += [
                    replace(year, header=header, sample=samples[header], field=field)
                    for header, field in zip(pair, ("month", "day"), strict=True)
                ]
    by_header = {column.header: column for column in (*columns, *found)}
    return [by_header[header] for header in headers if header in by_header]


def _with_years_of_age(columns: list[Column]) -> list[Column]:
    """Beside a whole date, small numbers under `Years`, `Months` and `Days` are an age."""
    parts = [c for c in columns if c.field in _DATED and not c.event and not c.sample.are_dates()]
    years = [c for c in parts if c.field == "year" and c.sample.share(_AGE.fullmatch) > 0.9]
    dates = [c for c in columns if c.field == "date" and c.sample.are_whole_dates()]
    if not years or not dates:
        return columns
    ages, others = ({column.header for column in found} for found in (years, parts))
    return [
        replace(c, field="age") if c.header in ages else c
        for c in columns
        if c.header not in others - ages
    ]


def _holds_ids(sample: Sample, table: Table, listed: dict[str, list[str]]) -> bool:
    """Whether a column such as `Father` refers to other rows, and does not give names."""
    if "id" in listed:
        ids = table.cells[listed["id"][0]]
        if sample.cells.drop_nulls().is_in(ids.implode()).any():
            return True
    return not sample.texts or (sample.have_digits() and not sample.are_words())


def _as_written(header: str, meaning: Meaning, sample: Sample, vocabulary: Vocabulary) -> Meaning:
    """`geb.` stands above dates or maiden names, and `FN` above family names or first names."""
    words = fold(spaced(header)).split()
    is_born = not vocabulary.lexicon.forms("name_changes", "born").isdisjoint(words[-1:])
    if is_born and meaning.field in (None, "date") and sample.share(str.isalpha) > 0.7:
        return replace(meaning, field="birth_name", event=None)
    is_initials = any(len(w.text) <= 2 and w.field == "surname" for w in vocabulary.words(header))
    if is_initials and meaning.field == "surname" and sample.given_names() > 0.6:
        return replace(meaning, field="given")
    return meaning


def _checked(meaning: Meaning, sample: Sample, vocabulary: Vocabulary) -> Meaning | None:
    """The meaning as the cells bear it out, or None where they belie it."""
    field, is_empty = meaning.field, not sample.texts
    if field is None:
        return _completed(meaning, sample, vocabulary)
    if meaning.rank == Rank.GUESSED and (is_empty or field not in _UNSURE_FIELDS):
        return None
    if field == "id" and (meaning.rank > Rank.LISTED or meaning.role):
        return None if meaning.role else replace(meaning, field="number")
    if field in ("role", "name") and not meaning.role and _are_relations(sample, vocabulary):
        return replace(meaning, field="relation")
    if field in _NAME_PARTS and not is_empty:
        return _checked_name(meaning, sample, vocabulary)
    if field in _DATED and not is_empty:
        return _checked_date(meaning, sample)
    if field == "place" and sample.have_digits() and not sample.are_words():
        return replace(meaning, rank=Rank.VARIANT)
    return meaning


def _completed(meaning: Meaning, sample: Sample, vocabulary: Vocabulary) -> Meaning | None:
    """A header that is a role alone stands above names, and an event above dates or places."""
    if meaning.event and (sample.have_digits() or not sample.texts):
        return _checked_date(replace(meaning, field="date", role=None), sample)
    if meaning.role and (sample.are_words() or not sample.texts):
        return _checked_name(replace(meaning, field="name", event=None), sample, vocabulary)
    is_varied = len(set(sample.texts)) > 3
    if meaning.event and sample.are_words() and is_varied:
        return replace(meaning, field="place")
    if meaning.event in ("birth", "death") and meaning.rank == Rank.LISTED:
        return replace(meaning, field="date")
    return None


def _checked_name(meaning: Meaning, sample: Sample, vocabulary: Vocabulary) -> Meaning | None:
    if meaning.field == "birth_name" and sample.are_dates():
        return replace(meaning, field="date", event="birth")
    if meaning.rank > Rank.LISTED and sample.have_digits() and not sample.are_words():
        return None
    if meaning.field != "name":
        return meaning
    if meaning.rank == Rank.GUESSED and not meaning.role and not sample.have_given_names():
        return None
    # `vadersnaam` and `farsnavn` stand above the father's name, or above the patronym.
    names = NameCells.of(vocabulary.lexicon)
    is_fathers = meaning.role == "father" and meaning.rank == Rank.COMPOSED
    if is_fathers and sample.share(names.is_patronym) > 0.7:
        return Meaning("patronym", rank=meaning.rank)
    return meaning


def _checked_date(meaning: Meaning, sample: Sample) -> Meaning | None:
    if not sample.texts:
        return meaning
    if meaning.field in DATE_PARTS:
        return replace(meaning, field="date") if sample.are_whole_dates() else meaning
    if meaning.event and sample.are_days():
        return replace(meaning, field="day")
    if meaning.rank == Rank.GUESSED and not sample.are_dates():
        return None
    return meaning


def _are_relations(sample: Sample, vocabulary: Vocabulary) -> bool:
    """Whether the cells say `wife of` or `son of Hugh`, and not just `wife`."""
    names = NameCells.of(vocabulary.lexicon)

    def is_relation(text: str) -> bool:
        last = vocabulary.words(text)[-1:]
        before, role, after = names.relation(text)
        is_open = any("of" in word.uses for word in last)
        return bool(role and not before and (is_open or (after and after[0].isupper())))

    return sample.share(is_relation) > 0.5


def _is_rest_of_name(before: Column, sample: Sample) -> bool:
    is_filled = sample.cells.count() * 2 >= before.sample.cells.count()
    return before.field == "name" and is_filled and sample.are_words()


def _name_in_two(first: Column, header: str, sample: Sample) -> list[Column]:
    """A header such as `Groom` that spans the given names and the surname."""
    second = replace(first, header=header, sample=sample)
    if sample.given_names() > first.sample.given_names():
        return [replace(first, field="surname"), replace(second, field="given")]
    return [replace(first, field="given"), replace(second, field="surname")]


def _field_by_cells(
    written: str, sample: Sample, columns: list[Column], vocabulary: Vocabulary
) -> str | None:
    """Events, roles and relations show under any header; dates and sexes only under none."""
    fields = {column.field for column in columns}
    if not sample.texts or sample.have_digits():
        is_date = not written and fields.isdisjoint(_DATED) and sample.are_whole_dates()
        return "date" if is_date else None
    sexes, events = map(vocabulary.lexicon.terms, ("sexes", "events"))
    if "event" not in fields and sample.share(lambda text: fold(text) in events) > 0.9:
        # Whoever is `married` or `divorced` has a status, and no entry of that kind.
        kinds = {events.get(fold(text)) for text in sample.texts}
        return None if kinds <= {"marriage", "divorce", None} else "event"
    if not written and "sex" not in fields and sample.share(lambda t: fold(t) in sexes) > 0.9:
        return "sex"
    if not fields.isdisjoint({"role", "relation"}):
        return None
    if "id" not in fields and _are_relations(sample, vocabulary):
        return "relation"
    few = sample.texts[:: len(sample.texts) // 20 + 1]
    roles = [role_of(text, vocabulary) for text in few]
    if roles.count(None) > len(few) * 0.4:
        return None
    has_couples = not {"head", "wife", "father", "mother", "bride"}.isdisjoint(roles)
    is_sex = all(fold(text) in sexes for text in few)
    return "role" if has_couples and len(set(roles) - {None}) > 2 and not is_sex else None
