"""Tables of titles, a row each, from tidy exports to lists that an institute kept by hand."""

import re
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.readers.assembling import refuse_repeated_ids, with_ids
from linkgraph.readers.catalogue.author_lists import tidy_authors
from linkgraph.readers.collection import (
    EXTRA,
    PROBLEMS,
    RELATIVES,
    TITLE_COLUMNS,
    TITLE_LISTS,
    Collection,
)
from linkgraph.readers.opening import collection_name
from linkgraph.readers.tables.cells import Table
from linkgraph.readers.tables.headers import Headers, squeezed
from linkgraph.readers.tables.mapping import Columns, Mapping
from linkgraph.values.lexicon import Lexicon

SECTIONS = ("title_headers",)
_NUMBERED = re.compile(r"(\D+)\d+(?:[\W_]+\w)?")
_HOST = r"(?s)(?:^|[.;-] )[Ii]n ?: *(.+)"
_BLANKS = {"id": [], "title": ["-", "\u2013"]}
"""What means empty, in the columns where `0` does not."""


def is_title_table(table: Table, lexicon: Lexicon, mapping: Mapping) -> bool:
    """A table of persons may have a title too, but then it has a name."""
    if "title" in mapping.columns:
        return True
    persons = Headers(lexicon).recognise(table.cells.columns) | mapping.columns
    titles = Headers(lexicon, SECTIONS).columns(table.cells.columns)
    has_name = mapping.roles or {"name", "given", "surname", "patronym"} & set(persons)
    return "title" in titles and ("authors" in titles or not has_name)


def read_title_table(path: Path, table: Table, lexicon: Lexicon, mapping: Mapping) -> Collection:
    for column in {*mapping.columns, *mapping.values} - set(TITLE_COLUMNS):
        raise InputError(path, f"holds titles, and the mapping's {column!r} is a column of persons")
    for column in {*mapping.columns, *mapping.values} & {"document", "marc"}:
        raise InputError(path, f"holds titles, whose column {column!r} a mapping cannot fill")
    if mapping.roles or mapping.evidence:
        raise InputError(path, "holds titles, for which a mapping has no roles and no evidence")
    columns = _columns(path, table, lexicon, mapping)
    cells = {column: _cells(column, table, columns.get(column, [])) for column in TITLE_COLUMNS}
    cells["author_ids"] = _in_step(cells["author_ids"], cells["authors"])
    rows = table.rows.to_frame("row").with_columns(
        _joined(column, cells[column])
        .fill_null(pl.lit(mapping.values.get(column), pl.String))
        .alias(column)
        for column in TITLE_COLUMNS
    )
    host = pl.col("note").str.extract(_HOST)
    rows = with_ids(rows).with_columns(pl.col("container").fill_null(host))
    refuse_repeated_ids(path, rows, columns.get("id", [None])[0])
    tidied = tidy_authors(rows, lexicon)
    used = {header for headers in columns.values() for header in headers}
    if not tidied["authors"].equals(rows["authors"]):
        used -= set(columns.get("authors", []))
    extras = [cells.alias(EXTRA + cells.name) for cells in table.cells if cells.name not in used]
    notes = pl.DataFrame([{"problem": warning} for warning in table.warnings], PROBLEMS)
    return title_collection(path, tidied.hstack(extras), notes)


def title_collection(path: Path, rows: pl.DataFrame, problems: pl.DataFrame) -> Collection:
    """A collection of titles. `rows` has `row`, distinct ids, and any other columns."""
    rows = with_title_columns(rows).with_columns(document="record " + pl.col("id"))
    untitled = rows.filter(pl.col("title").is_null()).select(
        "row", record="id", column=pl.lit("title"), problem=pl.lit("has no title")
    )
    return Collection(
        collection_name(path),
        rows.select("row", *TITLE_COLUMNS, pl.exclude("row", *TITLE_COLUMNS)),
        RELATIVES.to_frame(),
        pl.concat([problems, untitled], how="diagonal"),
        kind="title",
    )


def with_title_columns(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds, as empty, the columns that a reader or an earlier release has left out."""
    missing = [column for column in TITLE_COLUMNS if column not in rows.columns]
    return rows.with_columns(pl.lit(None, pl.String).alias(column) for column in missing)


def _columns(path: Path, table: Table, lexicon: Lexicon, mapping: Mapping) -> Columns:
    """The headers for each column. Those of a list may be several: `Author 1`, `Author 2`."""
    present = {squeezed(header): header for header in reversed(table.cells.columns)}
    for header in mapping.headers():
        if squeezed(header) not in present:
            known = ", ".join(table.cells.columns)
            raise InputError(path, f"the mapping names {header!r}, but the headers are: {known}")
    mapped = {c: [present[squeezed(h)] for h in names] for c, names in mapping.columns.items()}
    taken = {header for headers in mapped.values() for header in headers}
    free = [header for header in table.cells.columns if header not in taken]
    headers = Headers(lexicon, SECTIONS)
    found = headers.columns(free)
    for header in free:
        numbered = _NUMBERED.fullmatch(header)
        for column in headers.columns([numbered[1] if numbered else header]):
            is_further = numbered or column in ("isbn", "identifiers")
            if is_further and column in TITLE_LISTS and header not in found.get(column, []):
                found.setdefault(column, []).append(header)
    return found | mapped


def _cells(column: str, table: Table, headers: list[str]) -> list[pl.Series]:
    blanks = _BLANKS.get(column, ["-", "\u2013", "0"])
    return [table.cells[header].replace(dict.fromkeys(blanks)) for header in headers]


def _in_step(ids: list[pl.Series], authors: list[pl.Series]) -> list[pl.Series]:
    """From numbered columns. An author without an id leaves a gap, and a missing author none."""
    if len(ids) < 2:
        return ids
    gapped = [part.fill_null("") for part in ids]
    kept = [part.set(name.is_null(), None) for part, name in zip(gapped, authors, strict=False)]
    return kept + gapped[len(kept) :]


def _joined(column: str, parts: list[pl.Series]) -> pl.Expr:
    if not parts:
        return pl.lit(None, pl.String)
    separator = "; " if column in TITLE_LISTS else " "
    text = pl.concat_str(parts, separator=separator, ignore_nulls=True)
    return pl.when(text.str.contains("[^; ]")).then(text)
