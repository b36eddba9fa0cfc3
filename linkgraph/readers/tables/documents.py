"""Work out which rows of a table stand on one document, or in one household.

Makers write a household's number on its first row alone, begin the numbers again in each year or
parish, or give no number at all.
"""

from collections.abc import Sequence

import polars as pl

from linkgraph.readers.collection import KIN
from linkgraph.readers.stacks import MARK, STRIDE, is_stack, marked
from linkgraph.readers.tables.cells import Table
from linkgraph.readers.tables.columns import Column
from linkgraph.readers.tables.events import SUBJECTS
from linkgraph.readers.tables.mapping import Columns, Mapping
from linkgraph.readers.tables.name_cells import NameCells
from linkgraph.readers.tables.rows import filled_in, skipped_rows
from linkgraph.readers.tables.samples import Sample
from linkgraph.values.lexicon import Lexicon

_LEADING = ("head", "child", "groom", "deceased", "husband")
_SINGLE = ("head", "groom", "bride", "deceased", "father", "mother")
"""The roles that one document has once."""
_CARRIED = ("date", "place", "event", "residence", "url")
_READ = ("role", "given", "name", "inverted_name")
"""The fields whose words matter here. Of all others, it only matters which cells are equal."""
_LARGEST_HOUSEHOLD = 60


def with_documents(
    table: Table, mapping: Mapping, understood: Sequence[Column], lexicon: Lexicon
) -> Mapping:
    """The mapping with its keys for documents."""
    numbers = [column for column in understood if column.field in ("number", "house")]
    is_kept = skipped_rows(table, mapping, lexicon).is_null()
    rows = table.rows.filter(is_kept)
    cells = filled_in(Table(table.cells.filter(is_kept), rows, []), mapping).cells
    if cells.is_empty():
        return mapping
    columns = dict(mapping.columns)
    fields = columns | mapping.person
    if is_stack(rows):
        # A number or a date that returns in another file is no repeat.
        read = {header for field in _READ for header in fields.get(field, ())}
        cells = marked(cells, set(cells.columns) - read, rows // STRIDE)
    if "id" in columns and not fields.keys() & set(KIN) and _restarts(cells, fields):
        numbered = columns.pop("id")
        if "role" in fields and "document" not in columns and _has_runs(cells[numbered[0]]):
            columns["document"] = numbered
    # Where no row refers to an entry's id, the row's place names it just as well.
    is_label = "id" in columns and mapping.roles and not fields.keys() & set(KIN)
    if is_label and cells[columns["id"][0]].drop_nulls().is_duplicated().any():
        columns.pop("id")
    event = mapping.values.get("event")
    if event == "marriage" and _are_couples(cells, mapping, numbers, lexicon):
        shared = [h for field in ("date", "place") for h in columns.get(field, ())]
        columns.pop("document", None)
        return mapping.changed(columns=columns, row_roles=["groom", "bride"], fill_document=shared)
    is_entry = mapping.roles and "role" not in fields and (event in SUBJECTS or not mapping.person)
    if is_entry:
        return _of_entries(cells, mapping.changed(columns=columns), numbers)
    roles = _roles(cells, fields, lexicon)
    if "document" not in columns and "role" in fields:
        ordered = sorted(numbers, key=lambda column: column.field == "house")
        for column in [c for c in ordered if _has_runs(cells[c.header].forward_fill())][:1]:
            columns["document"] = [column.header]
        if "document" not in columns and (header := _grouping(cells, mapping, roles)):
            columns["document"] = [header]
    mapping = mapping.changed(columns=columns)
    if "document" in columns:
        return _of_numbered(cells, mapping, roles)
    if "role" in fields and not fields.keys() & set(KIN):
        return _of_unnumbered(cells, mapping, roles)
    return mapping


def _restarts(cells: pl.DataFrame, fields: Columns) -> bool:
    """Whether so many ids repeat that they are no ids. A few repeats are the user's to mend."""
    keys = [*fields["id"], *(fields.get("role", []) if "document" in fields else [])]
    ids = _only(cells, keys).drop_nulls(fields["id"])
    return len(ids) - ids.n_unique() >= max(len(ids) * 0.2, 2)


def _are_couples(
    cells: pl.DataFrame, mapping: Mapping, numbers: Sequence[Column], lexicon: Lexicon
) -> bool:
    """Whether each wedding has two rows under one date and number: his, and then hers."""
    fields = mapping.columns | mapping.person
    named = fields.get("given") or fields.get("name") or fields.get("inverted_name")
    shared = [*fields.get("date", []), *fields.get("document", [])]
    shared += [
        column.header for column in numbers if _has_runs(cells[column.header].forward_fill())
    ]
    has_partner = not mapping.roles.keys().isdisjoint({"groom", "bride", "spouse"})
    if not named or not shared or has_partner or "role" in fields or len(cells) % 2:
        return False
    his, hers = cells.gather_every(2), cells.gather_every(2, offset=1)
    if not all((hers[h].is_null() | hers[h].eq_missing(his[h])).all() for h in shared):
        return False
    return [Sample(rows[named[0]], NameCells.of(lexicon)).sex() for rows in (his, hers)] == [
        "M",
        "F",
    ]


def _grouping(cells: pl.DataFrame, mapping: Mapping, roles: pl.Series) -> str | None:
    """An unknown column whose numbers part the rows so that each part has one head or father."""
    single = int(roles.is_in(_SINGLE).sum())
    found = []
    for column in cells.drop(set(mapping.headers())):
        count = column.n_unique()
        is_key = not column.has_nulls() and column.str.contains(r"\d").all()
        if is_key and 1 < count <= min(single, len(cells) * 0.7):
            has_role = column.filter(roles.is_in(_SINGLE)).n_unique() >= count * 0.8
            if has_role and _clashes(column, roles) <= single * 0.02:
                found.append((count, column.name))
    return min(found)[1] if found else None


def _has_runs(numbers: pl.Series) -> bool:
    return (numbers == numbers.shift()).sum() >= len(numbers) * 0.3


def _roles(cells: pl.DataFrame, fields: Columns, lexicon: Lexicon) -> pl.Series:
    if "role" not in fields:
        return pl.Series([None] * len(cells), dtype=pl.String)
    return lexicon.translate("roles", cells[fields["role"][0]])


def _of_entries(cells: pl.DataFrame, mapping: Mapping, numbers: Sequence[Column]) -> Mapping:
    """Each row is a document, and its number names it if no other row has it too."""
    columns = dict(mapping.columns)
    date = columns.get("date", [])
    sparse = [header for header in date[:-1] if _is_given_on_change(cells[header], cells[date[-1]])]
    own = [[column.header] for column in numbers if column.field == "number"]
    stated = columns.pop("document", None)
    keys = [stated] if stated else own if "id" not in columns else []
    for key in keys:
        found = _only(cells, key)
        is_whole = key == stated or not cells[key[-1]].has_nulls()
        if is_whole and not found.drop_nulls(key[-1]).is_duplicated().any():
            columns = {"document": key} | columns
            break
    return mapping.changed(columns=columns, fill_down=sparse)


def _is_given_on_change(cells: pl.Series, days: pl.Series) -> bool:
    """Whether a year or a month is written only where a new one begins."""
    written = cells.drop_nulls()
    is_sparse = cells[0] is not None and len(written) * 2 <= len(cells)
    has_days = days.filter(cells.is_null()).count() >= cells.null_count() * 0.9
    return is_sparse and has_days and not (written == written.shift()).any()


def _of_numbered(cells: pl.DataFrame, mapping: Mapping, roles: pl.Series) -> Mapping:
    fields = mapping.columns | mapping.person
    key = fields["document"]
    number = cells[key[-1]]
    starts = number.is_not_null()
    follows = ~starts & ~roles.is_in(["head", "groom", "deceased"]).fill_null(False)
    written = number.drop_nulls()
    is_once = (written == written.shift()).sum() <= len(written) * 0.1
    is_open = follows.sum() >= max(number.null_count() * 0.8, len(cells) * 0.25)
    is_filled = starts[0] and is_once and is_open
    if is_filled:
        mapping = mapping.changed(fill_down=key)
        cells = cells.with_columns(cells[header].forward_fill() for header in key)
    else:
        starts = number.ne_missing(number.shift())
    mapping, cells = _with_carried(cells, mapping, starts, is_sure=bool(is_filled))
    is_blank = cells[fields["role"][0]].is_null() if "role" in fields else starts & False
    half = int(starts.sum()) / 2
    has_family = len(roles.filter(roles.is_in(["wife", "son", "daughter"]))) >= half
    first, later = int((is_blank & starts).sum()), int((is_blank & ~starts).sum())
    if has_family and first > max(half, later):
        mapping = mapping.changed(unstated_head=True)
    return _with_scope(cells, mapping, roles)


def _with_carried(
    cells: pl.DataFrame, mapping: Mapping, starts: pl.Series, is_sure: bool
) -> tuple[Mapping, pl.DataFrame]:
    """A date or place that stands on the first row of a document alone holds for its other rows.

    Where most documents lack it too, it holds until the next is given.
    """
    fields = mapping.columns | mapping.person
    down = list(mapping.fill_down)
    within: list[str] = []
    for header in (h for f in _CARRIED if is_sure or f != "residence" for h in fields.get(f, ())):
        is_given = cells[header].is_not_null()
        is_first_only = (is_given & ~starts).sum() <= cells[
            header
        ].count() * 0.1 and not starts.all()
        if is_given[0] and is_first_only and header not in down:
            is_carried = is_sure and is_given.sum() * 2 <= starts.sum()
            is_carried &= header not in fields.get("residence", [])
            (down if is_carried else within).append(header)
    cells = cells.with_columns(cells[header].forward_fill() for header in down)
    for header in set(within):
        both = pl.DataFrame({"cell": cells[header], "document": starts.cum_sum()})
        cells = cells.with_columns(
            both.select(pl.col("cell").forward_fill().over("document").alias(header))
        )
    return mapping.changed(fill_down=down, fill_document=within), cells


def _with_scope(cells: pl.DataFrame, mapping: Mapping, roles: pl.Series) -> Mapping:
    """A number that returns under another date or place is another document."""
    fields = mapping.columns | mapping.person
    key = list(fields["document"])
    is_numbered = cells[key[-1]].is_not_null()
    cells, roles = cells.filter(is_numbered), roles.filter(is_numbered)
    is_short = cells[key[-1]].str.contains(rf"^{MARK}?\d{{1,5}}\D{{0,2}}$").all()
    if cells.is_empty() or not (is_short or _clashes(_only(cells, key).hash_rows(), roles)):
        return mapping
    for field in ("date", "event", "place"):
        headers = [header for header in fields.get(field, []) if header not in key]
        old = _only(cells, key).hash_rows()
        new = _only(cells, key + headers).hash_rows()
        is_whole = not any(cells[header].has_nulls() for header in headers[:1])
        if is_whole and new.n_unique() > old.n_unique() and _is_apart(old, new, roles, field):
            key = [*headers, *key]
    mapping = mapping.changed(columns=mapping.columns | {"document": key})
    documents = _only(cells, key).hash_rows()
    runs = documents.rle_id()
    is_in_runs = runs.n_unique() <= len(runs) * 0.7 and runs.n_unique() > documents.n_unique()
    has_fewer = _clashes(runs, roles) * 2 < _clashes(documents, roles)
    if is_in_runs and (has_fewer or set(key) & set(mapping.fill_down)):
        mapping, documents = mapping.changed(numbers_restart=True), runs
    heads = documents.filter(roles == "head")
    if heads.is_duplicated().sum() > max(len(heads) * 0.2, 2) and roles[0] == "head":
        return mapping.changed(numbers_restart=True, first_role="head")
    return mapping


def _is_apart(old: pl.Series, new: pl.Series, roles: pl.Series, field: str) -> bool:
    """Whether a column parts documents, and not the members of one, who may each have a date."""
    if _clashes(new, roles) < _clashes(old, roles):
        return True
    is_child = (roles == "child").fill_null(False)
    parts_children = new.filter(is_child).n_unique() > old.filter(is_child).n_unique()
    has_heads = (roles == "head").any()
    return field == "date" and not has_heads and (parts_children or new.is_duplicated().all())


def _clashes(documents: pl.Series, roles: pl.Series) -> int:
    """How many rows have a role that another has on the same document, and only one can."""
    held = pl.DataFrame({"document": documents, "role": roles}).filter(
        pl.col("role").is_in(_SINGLE)
    )
    return len(held) - held.n_unique()


def _of_unnumbered(cells: pl.DataFrame, mapping: Mapping, roles: pl.Series) -> Mapping:
    """Without numbers, each head or child begins a document, if the rows are in such an order."""
    first = roles[0]
    if first not in _LEADING or (starts := roles.eq_missing(first)).all():
        return mapping
    documents = starts.cum_sum()
    wives = documents.filter(roles == "wife")
    clashes = _clashes(documents, roles) + len(wives) - wives.n_unique()
    largest = documents.unique_counts().sort()[int(starts.sum() * 0.9)]
    if clashes > starts.sum() * 0.1 or largest > _LARGEST_HOUSEHOLD or _is_index(cells, mapping):
        return mapping
    carried, cells = _with_carried(cells, mapping, starts, is_sure=False)
    dates = pl.DataFrame([documents.alias(""), *_only(cells, mapping.columns.get("date", []))])
    if dates.n_unique() > starts.sum() * 1.05:
        return mapping
    return carried.changed(first_role=first)


def _is_index(cells: pl.DataFrame, mapping: Mapping) -> bool:
    """Whether the rows are sorted by name, which parts the members of households."""
    fields = mapping.columns | mapping.person
    headers = [h for field in ("surname", "name", "given") for h in fields.get(field, ())]
    names = cells.select(
        pl.concat_str([cells[h] for h in headers or cells.columns[:1]], separator=" ")
    )
    ordered = names.to_series().drop_nulls().str.to_lowercase()
    return len(ordered) > 5 and (ordered >= ordered.shift()).sum() >= len(ordered) * 0.9 - 1


def _only(cells: pl.DataFrame, headers: list[str]) -> pl.DataFrame:
    return cells.select(list(dict.fromkeys(headers)))
