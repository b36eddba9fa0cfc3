"""Tidy a table's rows: drop those that name nobody, and fill in what stands for the cell above."""

import re
from dataclasses import replace

import polars as pl

from linkgraph.readers.collection import KIN
from linkgraph.readers.stacks import STRIDE, by_part
from linkgraph.readers.tables.cells import Table
from linkgraph.readers.tables.mapping import NAME_FIELDS, Columns, Mapping
from linkgraph.readers.tables.meanings import role_of
from linkgraph.readers.tables.vocabulary import Vocabulary
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold, map_distinct

_ERROR = r"^(#[A-ZÄÖÜ¡¿/0_.]+[!?]|#N/?[AVDB]|#NV|#{3,}|Err:\d{3}|NULL|NA|NaN|<NA>|\\N)$"
"""What spreadsheets show for a formula that failed, and what databases write for no value."""
_OF_DOCUMENT = {"document", "url", "event", "date", "place", "residence"}
_DASH = r"^\p{Pd}+$"
_FAMILY = ("wife", "son", "daughter", "child")
_NOTE_WORDS = 8
_COMMON_MARK = 0.05


def ditto_marks(table: Table, mapping: Mapping, lexicon: Lexicon) -> list[str]:
    """The marks that the table uses. `Do` and `Ditto` are surnames too, where they are rare."""
    forms = [form for _, form in lexicon.entries("ditto_marks")]
    marks = {spelling for form in forms for spelling in (form, form.capitalize(), form.upper())}
    names = {h for _, own in mapping.groups() for f in NAME_FIELDS for h in own.get(f, ())}
    found = set()
    for header in _dittoable(mapping):
        cells = table.cells[header]
        below = cells.drop_nulls()[1:]
        for mark, count in below.filter(below.is_in(marks)).rename("mark").value_counts().rows():
            is_like_names = not mark.islower() or str(cells.drop_nulls()[0]).islower()
            could_be_name = header in names and any(map(str.isalpha, mark)) and is_like_names
            if not could_be_name or count >= len(cells) * _COMMON_MARK:
                found.add(mark)
    return sorted(found)


def dashed_headers(table: Table, mapping: Mapping, lexicon: Lexicon) -> list[str]:
    """The headers under which a dash is a ditto mark. The surnames show whether it is one."""
    fields = mapping.columns | mapping.person
    if "surname" not in fields or not _repeats_surnames(table, fields, lexicon):
        return []
    headers = [h for field in ("surname", *sorted(_OF_DOCUMENT)) for h in fields.get(field, ())]
    dashes = {header: table.cells[header].drop_nulls().str.contains(_DASH) for header in headers}
    return [header for header, is_dash in dashes.items() if is_dash.any() and not is_dash[0]]


def _repeats_surnames(table: Table, fields: Columns, lexicon: Lexicon) -> bool:
    """Whether dashes stand for the family's surname in a household, or in a sorted index."""
    surnames = table.cells[fields["surname"][0]]
    is_dash = surnames.str.contains(_DASH).fill_null(False)
    if is_dash.sum() < max(len(surnames) * 0.2, 1):
        return False
    if "role" not in fields:
        written = map_distinct(surnames.filter(~is_dash).drop_nulls(), fold)
        return len(written) > 2 and (written > written.shift()).sum() >= (len(written) - 1) * 0.9
    vocabulary = Vocabulary.of(lexicon)
    roles = map_distinct(table.cells[fields["role"][0]], lambda text: role_of(text, vocabulary))
    is_repeated = (surnames == surnames.shift()) & ~is_dash
    is_family = roles.filter(is_dash).is_in(_FAMILY)
    return is_family.sum() >= len(is_family) * 0.7 and is_repeated.sum() * 4 < len(is_family)


def filled_in(table: Table, mapping: Mapping) -> Table:
    """With the value above in place of each ditto mark, and in the empty cells of `fill_down`."""
    cells = table.cells

    def filled_down(column: pl.Series) -> pl.Series:
        both = pl.DataFrame({"row": table.rows, "cell": column})
        return both.select(by_part(pl.col("cell").forward_fill(), table.rows))["cell"]

    for header in _dittoable(mapping) if mapping.ditto else mapping.ditto_dashes:
        is_mark = cells[header].is_in(mapping.ditto)
        if header in mapping.ditto_dashes:
            is_mark |= cells[header].str.contains(_DASH)
        if is_mark.any():
            above = filled_down(cells[header].set(is_mark.fill_null(False), None))
            cells = cells.with_columns(pl.when(is_mark).then(above).otherwise(header).alias(header))
    filled = {header: filled_down(cells[header]) for header in mapping.fill_down}
    return replace(table, cells=cells.with_columns(**filled))


def without_errors(table: Table) -> Table:
    """With empty cells in place of `#REF!` and its like."""
    count = int(errors_by_row(table).sum())
    if not count:
        return table
    cells = pl.DataFrame(
        [c.set(c.str.contains(_ERROR).fill_null(False), None) for c in table.cells]
    )
    return replace(table, cells=cells, warnings=[*table.warnings, error_note(count)])


def errors_by_row(table: Table) -> pl.Series:
    return table.cells.select(pl.sum_horizontal(pl.all().str.contains(_ERROR))).to_series()


def error_note(count: int) -> str:
    return f"a mark such as #REF! or NULL was taken for an empty cell ({count:,} times)"


def skipped_rows(table: Table, mapping: Mapping, lexicon: Lexicon) -> pl.Series:
    """For each row, why it names nobody: as a note, a heading or a total. Null for the others."""
    cells, why = table.cells, pl.Series("why", [None] * len(table.rows), pl.String)
    fields = [(f, h) for _, own in mapping.groups() for f, headers in own.items() for h in headers]
    named = [cells[header] for field, header in fields if field in NAME_FIELDS]
    personal = [cells[header] for field, header in fields if field not in _OF_DOCUMENT]
    has_kin = any(field in KIN for field, _ in fields)
    counts = pl.select(
        filled=pl.sum_horizontal(column.is_not_null() for column in cells),
        names=pl.sum_horizontal(pl.lit(0), *(column.is_not_null() for column in named)),
        personal=pl.any_horizontal(pl.lit(False), *(column.is_not_null() for column in personal)),
    )
    # Few rows are in doubt, and only those are read one by one.
    is_doubtful = (counts["names"] <= 1) | (table.rows // STRIDE).is_first_distinct()
    first = pl.select(pl.coalesce(list(cells))).to_series()
    is_doubtful &= (counts["filled"] == 1) | first.str.contains(_starts(lexicon))
    words = lexicon.terms("row_words")
    for n in is_doubtful.arg_true():
        row = [cell for cell in cells.row(n) if cell]
        is_name = counts["names"][n] > 0
        if cause := _cause(row, is_name, cells.width, words):
            why[n] = None if cause == "heading" and has_kin and not is_name else cause
    why = why.set(why.is_null() & ~counts["personal"], "row without a person")
    rows = table.rows % STRIDE
    why = why.set(rows.is_in(mapping.keep_rows), None)
    return why.set(rows.is_in(mapping.skip_rows), "row to skip")


def _starts(lexicon: Lexicon) -> str:
    totals = [re.escape(form) for term, form in lexicon.entries("row_words") if term == "total"]
    return rf"(?i)^(\(|({'|'.join(totals)})\b)".replace("\\ ", " ")


def _cause(row: list[str], is_name: bool, width: int, words: dict[str, str]) -> str | None:
    label = fold(re.sub(r"\d", " ", row[0]))
    has_words = any(re.search(r"[^\W\d]{2}", cell) for cell in row[1:])
    if words.get(label) == "total" and not has_words:
        return "total"
    if len(row) > 1:
        return "note" if all(re.fullmatch(r"\(.*\)", cell) for cell in row) else None
    if not is_name:
        return "heading"
    is_long = width > 1 and len(row[0].split()) >= _NOTE_WORDS
    has_year = width > 1 and re.search(r"(?<![(\d-])\b1\d{3}\b(?![\d-]*\))", row[0])
    if label in words or (has_year and len(label.split()) < 2) or not label:
        return "heading" if re.search(r"\d", row[0]) or label in words else None
    return "note" if is_long or has_year else None


def _dittoable(mapping: Mapping) -> list[str]:
    """The headers of all columns that are read, except those that hold ids."""
    fields = [(f, h) for _, own in mapping.groups() for f, headers in own.items() for h in headers]
    headers = [header for field, header in fields if field != "id"]
    return list(dict.fromkeys([*headers, *mapping.evidence]))
