"""Work out what the cells of the columns `role`, `sex` and `event` stand for.

The lexicon knows single words. This finds what it cannot: phrases such as `deres søn af sidste
ægteskab`, and codes such as `M`, which is a woman beside `H` for `hombre`.
"""

from collections.abc import Callable

import polars as pl

from linkgraph.readers.tables.cells import Table
from linkgraph.readers.tables.mapping import Columns, Mapping
from linkgraph.readers.tables.meanings import event_in, role_of
from linkgraph.readers.tables.name_cells import NameCells
from linkgraph.readers.tables.samples import Sample
from linkgraph.readers.tables.vocabulary import Vocabulary
from linkgraph.values.names import NameParser
from linkgraph.values.text import fold, map_distinct

_MOST_PHRASES = 5000
_MOST_CODES = 6
_CHILDREN = {"son": "M", "daughter": "F"}
_IN_HOUSEHOLD = {"husband_father": "father", "husband_mother": "mother"}


def with_words(table: Table, mapping: Mapping, vocabulary: Vocabulary) -> Mapping:
    """The mapping with its `words`. Those that it has already stay."""
    found: dict[str, dict[str, str]] = {"role": {}, "sex": {}, "event": {}}

    def role(text: str) -> str | None:
        term = role_of(text, vocabulary)
        return _IN_HOUSEHOLD.get(term or "", term)

    def event(text: str) -> str | None:
        return event_in(text, vocabulary)

    for _, columns in mapping.groups():
        for field, read in (("role", role), ("event", event)):
            if len(columns.get(field, ())) == 1:
                known = vocabulary.lexicon.terms(f"{field}s")
                found[field] |= _phrases(table.cells[columns[field][0]], known, read)
        if len(columns.get("role", ())) == 1:
            found["role"] |= _role_marks(table, columns, vocabulary)
            found["role"] |= _heads_by_trade(table, mapping, columns, found["role"], vocabulary)
        if len(columns.get("sex", ())) == 1:
            found["sex"] |= _sex_codes(table, columns, vocabulary)
    stated = {str(field): words for field, words in mapping.words.items()}
    words = {field: own | stated.get(field, {}) for field, own in found.items()}
    return mapping.changed(words={field: own for field, own in words.items() if own})


def _phrases(
    cells: pl.Series, known: dict[str, str], read: Callable[[str], str | None]
) -> dict[str, str]:
    counts = cells.drop_nulls().rename("text").value_counts()
    texts = counts.sort("count", "text", descending=[True, False])["text"].head(_MOST_PHRASES)
    terms = {text.lower(): read(text) for text in texts if fold(text) not in known}
    return {text: term for text, term in terms.items() if term}


def _role_marks(table: Table, columns: Columns, vocabulary: Vocabulary) -> dict[str, str]:
    """`S` is a son unless women have it too, for whom it is a servant or a sister."""
    marks = vocabulary.lexicon.terms("role_marks")
    cells = table.cells[columns["role"][0]].str.to_lowercase()
    found = {mark: marks[mark] for mark in marks if (cells == mark).any()}
    names = NameCells.of(vocabulary.lexicon)
    for header in (columns.get("given") or columns.get("name") or [])[:1]:
        for mark, role in list(found.items()):
            sample = Sample(table.cells[header].filter(cells == mark), names)
            is_known = any(map(names.sex, sample.texts))
            if role in _CHILDREN and is_known and sample.sex() != _CHILDREN[role]:
                del found[mark]
    return found


def _heads_by_trade(
    table: Table, mapping: Mapping, columns: Columns, known: dict[str, str], vocabulary: Vocabulary
) -> dict[str, str]:
    """Where nobody is called head, a word such as `farmer` is one if it opens a household."""
    cells = table.cells[columns["role"][0]].str.to_lowercase()
    roles = vocabulary.lexicon.translate("roles", cells)
    roles = roles.fill_null(cells.replace_strict(known, default=None, return_dtype=pl.String))
    if "document" not in mapping.columns or (roles == "head").any() or not (roles == "wife").any():
        return {}
    number = table.cells[mapping.columns["document"][-1]].forward_fill()
    rows = pl.DataFrame({"text": cells, "opens": number.ne_missing(number.shift())})
    rows = rows.with_columns(has_wife=roles.shift(-1).eq_missing("wife")).filter(roles.is_null())
    shares = rows.drop_nulls("text").group_by("text").mean().sort("text")
    heads = shares.filter(pl.col("opens") >= 0.9, pl.col("has_wife") >= 0.5)
    return dict.fromkeys(heads["text"].head(_MOST_PHRASES), "head")


def _sex_codes(table: Table, columns: Columns, vocabulary: Vocabulary) -> dict[str, str]:
    """The codes that the lexicon lacks, or that it has for the other sex."""
    lexicon, cells = vocabulary.lexicon, table.cells[columns["sex"][0]].head(5000)
    codes = cells.drop_nulls().str.to_lowercase().value_counts().sort(pl.all()).sort("count")
    usual = codes.filter(pl.col("count") >= pl.col("count").sum() * 0.05)[:, 0].to_list()
    listed = {code: lexicon.terms("sexes").get(fold(code)) for code in usual[-_MOST_CODES:]}
    if "f" in listed and all(listed.values()):
        return {}
    found = {
        code: _CHILDREN.get(role_of(code, vocabulary) or "") or sex for code, sex in listed.items()
    }
    if "h" in listed and len(listed) == 2:
        # Beside `H`, `M` is mujer or mulher. Beside `V` for varón, `H` is hembra.
        found |= {"m": "F"} if "m" in listed else {}
        found |= {"v": "M", "h": "F"} if "v" in listed else {}
    if names := columns.get("given") or columns.get("name"):
        sexes = map_distinct(table.cells[names[0]].head(5000), NameParser.of(lexicon).sex)
        for code in listed:
            known = sexes.filter(cells.str.to_lowercase() == code).drop_nulls()
            share = (known == "M").sum() / max(len(known), 1)
            is_open = listed[code] is None or len(code) == 1
            if is_open and len(known) >= (3 if listed[code] else 1) and not 0.15 < share < 0.85:
                found[code] = "M" if share > 0.5 else "F"
    is_meant = {code for code in listed if fold(code) and listed[code] != "unknown"}
    is_meant -= {code for code in listed if fold(code) in lexicon.terms("placeholders")}
    return {c: sex for c, sex in found.items() if sex and c in is_meant and sex != listed[c]}
