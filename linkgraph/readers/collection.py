"""What every reader yields, whatever the format."""

from dataclasses import dataclass, field

import polars as pl

from linkgraph.values.dates import Order

PERSON_COLUMNS = (
    *("id", "document", "url", "event", "date", "place", "role"),
    *("name", "given", "prefix", "surname", "patronym", "sex", "age"),
    *("birth_date", "birth_place", "death_date", "death_place", "occupation", "residence"),
)
TITLE_COLUMNS = (
    *("id", "document", "url", "title", "subtitle", "authors", "author_ids", "year", "place"),
    *("publisher", "container", "edition", "pages", "isbn", "volume", "material", "subjects"),
    *("bodies", "responsibility", "series", "identifiers", "carrier", "language"),
    *("uniform_title", "note", "origin", "marc", "issue", "part_title", "affiliations"),
)
TITLE_LISTS = ("authors", "author_ids", "bodies", "isbn", "identifiers", "subjects", "origin")
"""The columns whose entries are parted by `;`."""
NAME_COLUMNS = ("name", "given", "surname", "patronym")
KIN = ("father", "mother", "spouse")
CHILD_ROLES = ("child", "son", "daughter")
PARENT_BY_SEX = {"M": "father", "F": "mother"}
EXTRA = "extra:"
"""What stands before the header of a column that linkgraph does not know."""

RELATIVES = pl.Schema({"id": pl.String, "relative": pl.String, "role": pl.String})
"""`relative` is the `role` of `id`: one of `KIN`, or godparent or witness. Spouses are listed both
ways, and a record may have several."""

EVENTS = pl.Schema(dict.fromkeys(("id", "event", "date", "place", "age", "spouse"), pl.String))
"""What a record tells of a life beyond its columns: baptism, burial, marriage, divorce or any
other event, as written. `spouse` is an id."""

NAMES = pl.Schema(dict.fromkeys(("id", "use", "given", "surname"), pl.String))
"""A record's further names. `use` is married (a spouse's surname), unknown (a surname that may be
a married one or not) or other."""

LINES = pl.Schema(
    {
        "row": pl.Int64,
        "level": pl.UInt8,
        **dict.fromkeys(("id", "tag", "value", "pointer"), pl.String),
    }
)
"""Every line of a GEDCOM file, understood or not, so that an export can carry it through."""

PROBLEMS = pl.Schema(
    {
        "row": pl.Int64,
        "record": pl.String,
        "column": pl.String,
        "value": pl.String,
        "problem": pl.String,
    }
)


@dataclass(frozen=True)
class Collection:
    """The records of one file, as written.

    `records` has `row` (where the record stands in the file), every column of its kind as text,
    and the extra columns. Empty cells are null. `id` is distinct; it and `document` are never null.
    """

    name: str
    records: pl.DataFrame
    relatives: pl.DataFrame
    problems: pl.DataFrame
    events: pl.DataFrame = field(default_factory=EVENTS.to_frame().clone)
    names: pl.DataFrame = field(default_factory=NAMES.to_frame().clone)
    lines: pl.DataFrame = field(default_factory=LINES.to_frame().clone)
    kind: str = "person"
    unique: bool = False
    is_tree: bool = False
    """Whether a record stands for a whole life, as in GEDCOM and Normform."""
    date_order: Order | None = None
    evidence: tuple[str, ...] = ()
    """The extra columns that count as evidence, with their `EXTRA` prefix."""
    batch: str | None = None
    """What the collections share that were read together, as the files of one register."""
