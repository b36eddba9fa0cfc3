"""Apply a mapping to a table. This is the one way from a table of persons to its records."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from linkgraph.readers.assembling import assemble, with_ids, with_surname_from_name
from linkgraph.readers.collection import EVENTS, EXTRA, KIN, PROBLEMS, Collection
from linkgraph.readers.findings import Findings
from linkgraph.readers.located import locate_columns
from linkgraph.readers.stacks import PART, STRIDE, by_part, marked
from linkgraph.readers.tables.cells import Table
from linkgraph.readers.tables.events import SUBJECTS
from linkgraph.readers.tables.mapping import FURTHER_EVENTS, NAME_FIELDS, Columns, Mapping
from linkgraph.readers.tables.mentions import RELATED, holders, with_plain_names, with_relation
from linkgraph.readers.tables.name_cells import NameCells
from linkgraph.readers.tables.rows import filled_in, skipped_rows
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold, map_distinct

_PLACES = ("place", "birth_place", "death_place", "residence")
_PRINCIPALS = ("child", "deceased", "groom", "bride", "head")
_NAMED_IN = "named in"


@dataclass(frozen=True)
class Applied:
    """The collection that a mapping makes of a table, and what it leaves out."""

    collection: Collection
    named_in: pl.DataFrame
    """For each record, the `row` and the `header` of the last cell of its name."""
    skipped: pl.DataFrame
    """The `row`, the first `value` and the kind (`why`) of each row that names nobody."""
    unused: list[str]
    """The headers of the columns that are only kept as text."""


def read_person_table(
    path: Path, table: Table, lexicon: Lexicon, mapping: Mapping, *, is_stack: bool = False
) -> Applied:
    """Make the records of a table by its mapping.

    The mapping's headers are the names of the table's columns. A stack gives a stack.
    """
    why = skipped_rows(table, mapping, lexicon)
    first = pl.select(pl.coalesce(list(table.cells))).to_series()
    skipped = pl.DataFrame({"row": table.rows, "value": first, "why": why}).drop_nulls("why")
    # Rows are numbered before any is skipped, so that a new note among them moves no id.
    ids = with_ids(_selected(table, {"id": mapping.columns.get("id", [])}))["id"]
    is_kept = why.is_null()
    table = Table(
        table.cells.filter(is_kept), table.rows.filter(is_kept), table.warnings, table.origins
    )
    origins = table.origins
    table, problems = locate_columns(filled_in(table, mapping), _places(mapping), lexicon)
    used = set(mapping.headers()) - set(mapping.evidence)
    unused = [header for header in table.cells.columns if header not in used]
    split = [h for role, own in mapping.groups() for h in _split_headers(role, own)]
    rows = _selected(table, mapping.columns).with_columns(
        *(table.cells[header].alias(EXTRA + header) for header in dict.fromkeys(unused + split)),
        id=ids.filter(is_kept),
    )
    people, scenes = _people(rows, table, mapping, origins, lexicon)
    if is_stack:
        people = marked(people, ("id", "document", *KIN), people["row"] // STRIDE)
    if is_stack and scenes is not None:
        scenes = marked(scenes, ("id", "document"), scenes["row"] // STRIDE)
    people, names = with_plain_names(people, NameCells.of(lexicon))
    listed = skipped.select(
        "row", "value", problem=pl.format("was taken for a {}, and left out", "why")
    )
    problems = pl.concat([PROBLEMS.to_frame(), problems, listed], how="diagonal")
    found = Findings(people, events=_events(people), names=names, problems=problems, scenes=scenes)
    collection = assemble(
        path,
        found,
        lexicon,
        warnings=table.warnings,
        headers={field: own[0] for field, own in (mapping.columns | mapping.person).items()},
        evidence=tuple(EXTRA + header for header in mapping.evidence),
    )
    named_in = people.select(collection.records["id"], "row", header=_NAMED_IN)
    return Applied(collection, named_in, skipped, unused)


def _people(
    rows: pl.DataFrame,
    table: Table,
    mapping: Mapping,
    origins: dict[str, tuple[str, int]],
    lexicon: Lexicon,
) -> tuple[pl.DataFrame, pl.DataFrame | None]:
    """A row for each person; and the scenes whose roles imply kin, if these are no documents."""
    names = NameCells.of(lexicon)

    def last_name_cell(own: Columns) -> pl.Expr:
        headers = [header for field in NAME_FIELDS for header in own.get(field, ())]
        return pl.lit(max(headers, key=lambda h: origins[h][1], default=None), pl.String)

    rows = rows.with_columns(last_name_cell(mapping.columns | mapping.person).alias(_NAMED_IN))
    personal = _selected(table, mapping.person).drop("row")
    persons = _with_words(rows.with_columns(*personal), mapping)
    persons = _with_documents(persons, mapping, lexicon)
    if not mapping.roles:
        persons = with_relation(with_surname_from_name(persons), names)
        return _with_values(persons, mapping, lexicon), None
    rows = rows.with_columns(persons.select(c for c in rows.columns if c not in personal.columns))
    rows = rows.with_columns(document=pl.coalesce(persons["document"], "id"))
    persons = with_relation(persons.with_columns(rows["document"]), names)
    columns = [
        (role, n if len(group) > 1 or "names" in own else None, own)
        for role, group in mapping.roles.items()
        for n, own in enumerate(group, start=1)
    ]
    cells = [with_relation(_of_holder(table, own, mapping, names), names) for *_, own in columns]
    related = next(
        (part[RELATED] for part in (persons, *cells) if RELATED in part.columns),
        pl.Series([None] * len(rows), dtype=pl.String),
    )
    others = []
    for (role, number, own), part in zip(columns, cells, strict=True):
        is_principal = role in _PRINCIPALS and not mapping.person
        if "relative" in role and _is_embedded(own, mapping):
            part = part.with_columns(pl.when(related.is_not_null()).then("name"))
        found = holders(part, role, related, names, is_principal=is_principal).with_columns(
            last_name_cell(own).alias(_NAMED_IN), number=pl.lit(number, pl.Int64)
        )
        shared = rows.drop((set(found.columns) & set(rows.columns)) - {"row"})
        others.append(found.join(shared.rename({"id": "of"}, strict=False), "row"))
    people = _with_role_ids(pl.concat(others, how="diagonal"), mapping)
    people = _with_words(people, mapping.changed(words={"sex": mapping.words.get("sex", {})}))
    scenes = None
    if mapping.person:
        persons = _with_values(persons, mapping, lexicon)
        scenes = _scenes(persons, people)
        people = pl.concat([persons, people], how="diagonal")
    people = _with_values(people.sort("row", maintain_order=True), mapping, lexicon)
    return people.drop("of", "number", strict=False), scenes


def _of_holder(table: Table, own: Columns, mapping: Mapping, names: NameCells) -> pl.DataFrame:
    """A `family_name` may be taken from the column of somebody's whole name."""
    part = _selected(table, own)
    for _, other in mapping.groups() if "family_name" in own else ():
        if own["family_name"] in (other.get("name"), other.get("inverted_name")):
            whole = part["family_name"]
            if "inverted_name" in other:
                whole = map_distinct(whole, names.with_comma)
            return part.with_columns(family_name=map_distinct(whole, names.surname_in))
    return part


def _is_embedded(own: Columns, mapping: Mapping) -> bool:
    """Whether a relative's name stands in the cell of the relation, as in `son of Hugh`."""
    return any(own.get("name", []) == group.get("relation") for _, group in mapping.groups())


def _with_role_ids(people: pl.DataFrame, mapping: Mapping) -> pl.DataFrame:
    """Each is named by the document, or the row's person, and the role: `17-witness2`."""
    listed = [role for role, group in mapping.roles.items() if any("names" in own for own in group)]
    nth = pl.int_range(1, pl.len() + 1).over("row", "role")
    is_counted = pl.col("role").is_in(listed) | (nth > 1) & pl.col("number").is_null()
    number = pl.when(is_counted).then(nth).otherwise("number").cast(pl.String).fill_null("")
    stem = pl.col("of" if mapping.person else "document")
    name = stem + "-" + pl.col("role") + number
    return people.with_columns(id=pl.coalesce("id", name) if "id" in people.columns else name)


def _scenes(persons: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    """A row's roles relate to its person alone, whose own role relates to the household."""
    blank = pl.lit(None, pl.String)
    parts = [
        part.with_columns(**dict.fromkeys({"role", "sex"} - set(part.columns), blank))
        for part in (persons, others)
    ]
    names = pl.col("^(name|given)$")
    own, of_row = pl.format("document {}", "document"), pl.format("row {}", "row")
    return pl.concat(
        [
            parts[0].select("row", "id", "role", "sex", names, document=own),
            parts[0].select("row", "id", "sex", names, role=pl.lit("head"), document=of_row),
            parts[1].select("row", "id", "role", "sex", document=of_row),
        ],
        how="diagonal",
    )


def _with_documents(rows: pl.DataFrame, mapping: Mapping, lexicon: Lexicon) -> pl.DataFrame:
    """Tells apart documents that share a number, and fills in what holds for all of a document."""
    if "document" not in rows.columns:
        rows = rows.with_columns(document=pl.lit(None, pl.String))
    document, place = pl.col("document"), by_part(pl.int_range(pl.len()), rows["row"])
    if turns := mapping.row_roles:
        rows = rows.with_columns(
            role=(place % len(turns)).replace_strict(dict(enumerate(turns))),
            document=pl.format("document {}", place // len(turns) + 1),
        )
    starts = document.ne_missing(document.shift()) | (place == 0)
    if mapping.first_role and "role" in rows.columns:
        roles = lexicon.translate("roles", rows["role"]).fill_null(rows["role"])
        starts |= roles.eq_missing(mapping.first_role)
    if mapping.first_role or mapping.numbers_restart:
        nth = pl.col("starts").cum_sum().over(PART, "document")
        name = pl.when(nth == 1).then(document).otherwise(pl.format("{} ({})", document, nth))
        unnumbered = pl.format("document {}", nth) if mapping.first_role else None
        rows = rows.with_columns(starts=starts)
        rows = rows.with_columns(document=pl.coalesce(name, unnumbered)).drop("starts")
    if mapping.unstated_head and "role" in rows.columns:
        has_head = (lexicon.translate("roles", rows["role"]) == "head").alias("has head")
        is_head = by_part(document.is_first_distinct(), rows["row"]) & document.is_not_null()
        is_head &= ~pl.col("has head").any().over(PART, "document")
        role = pl.col("role").fill_null(pl.when(is_head).then(pl.lit("head")))
        rows = rows.with_columns(has_head).with_columns(role).drop("has head")
    fields = mapping.columns | mapping.person
    carried = [field for field, own in fields.items() if set(own) & set(mapping.fill_document)]
    within = pl.when(document.is_not_null()).then(document.rle_id().cast(pl.Int64))
    run = within.fill_null(-pl.col("row")).alias("run")
    return rows.with_columns(pl.col(carried).forward_fill().over(PART, run))


def _with_words(rows: pl.DataFrame, mapping: Mapping) -> pl.DataFrame:
    """With the mapping's terms for roles, sexes and events. The cells stay as extra columns."""
    for field, words in mapping.words.items():
        if words and field in rows.columns:
            terms = {_key(text): term for text, term in words.items()}
            found = map_distinct(rows[field], _key).replace_strict(terms, default=None)
            written = pl.when(found.is_not_null()).then(field).alias(f"{EXTRA}{field} as written")
            rows = rows.with_columns(written, found.fill_null(rows[field]).alias(field))
    return rows


def _key(text: str) -> str:
    return fold(text) or text


def _with_values(rows: pl.DataFrame, mapping: Mapping, lexicon: Lexicon) -> pl.DataFrame:
    """The role `subject` is the child or the deceased, whichever the row's event calls for."""
    for field, value in mapping.values.items():
        stated = pl.col(field) if field in rows.columns else None
        rows = rows.with_columns(pl.coalesce(stated, pl.lit(value)).alias(field))
    if mapping.values.get("role") == "subject" and "event" in rows.columns:
        events = lexicon.translate("events", rows["event"])
        subject = events.replace_strict(SUBJECTS, default=None, return_dtype=pl.String)
        rows = rows.with_columns(role=pl.when(role="subject").then(subject).otherwise("role"))
    return rows


def _events(people: pl.DataFrame) -> pl.DataFrame:
    """The baptisms, marriages and burials that stand in columns of their own."""
    found = [EVENTS.to_frame()]
    for event in FURTHER_EVENTS:
        parts = {p: f"{event}_{p}" for p in ("date", "place") if f"{event}_{p}" in people.columns}
        if parts:
            told = people.filter(pl.any_horizontal(pl.col(parts.values()).is_not_null()))
            found.append(told.select("id", event=pl.lit(event), **parts))
    return pl.concat(found, how="diagonal")


def _split_headers(role: str | None, own: Columns) -> list[str]:
    """The cells that are taken apart, and are therefore kept whole too."""
    is_couple = role is not None and role.endswith("parents")
    return (
        own.get("names", []) + own.get("relation", []) + (own.get("name", []) if is_couple else [])
    )


def _selected(table: Table, columns: Columns) -> pl.DataFrame:
    filled = {
        field: _joined([table.cells[header] for header in headers], field)
        for field, headers in columns.items()
    }
    return table.rows.to_frame("row").with_columns(**filled)


def _places(mapping: Mapping) -> Iterator[tuple[str, str]]:
    """Companions are named after a place's header or field; the document's need no such name."""
    for role, own in mapping.groups():
        for field in _PLACES:
            if field in own:
                header = own[field][-1]
                stems = [header, field, *([""] if field == "place" else [])]
                yield from ((header, stem) for stem in ([header] if role else stems))


def _joined(parts: list[pl.Series], field: str) -> pl.Expr:
    if len(parts) < 2:
        return pl.lit(parts[0]) if parts else pl.lit(None, pl.String)
    if field.endswith("date"):
        return _joined_date(parts)
    if field == "family_name":
        return pl.coalesce(parts)
    text = pl.concat_str(parts, separator=" ", ignore_nulls=True).replace("", None)
    return pl.when(parts[-1].is_not_null()).then(text) if field == "document" else text


def _joined_date(parts: list[pl.Series]) -> pl.Expr:
    """`1814`, `3` and `9` are `1814-03-09`. With a month's name, they are `9 Mar 1814`."""
    # Programs write whole numbers as `3.0` where their column has gaps.
    parts = [part.str.replace(r"^(\d+)\.0?$", "$1") for part in parts]
    numbers = pl.concat_str((part.fill_null("0").str.zfill(2) for part in parts), separator="-")
    numbers = numbers.str.replace(r"(-00)+$", "").replace("00", None)
    words = pl.concat_str(parts[::-1], separator=" ", ignore_nulls=True)
    has_year = parts[1].str.contains(r"\d{4}")
    is_worded = parts[1].str.contains(r"\p{L}|\d\D+\d")
    return pl.when(has_year).then(parts[1]).when(is_worded).then(words).otherwise(numbers)
