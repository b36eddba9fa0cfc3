"""A mapping says how a table is laid out and what its columns mean. It is kept as TOML."""

import codecs
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import tomlkit
from pydantic import AfterValidator, BeforeValidator, Field

from linkgraph.readers.collection import KIN, PERSON_COLUMNS, TITLE_COLUMNS
from linkgraph.validation import Strict
from linkgraph.values.dates import Order
from linkgraph.values.lexicon import read_toml

FURTHER_EVENTS = ("baptism", "marriage", "burial")
NAME_FIELDS = ("name", "names", "inverted_name", "given", "patronym", "surname", "birth_name")
"""The fields that name a person."""
DOCUMENT_FIELDS = ("id", "document", "url", "event", "date", "place")
"""The fields that hold for everyone in a row."""
PERSON_FIELDS = (
    *PERSON_COLUMNS,
    *KIN,
    *("names", "inverted_name", "birth_name", "married_name", "family_name", "relation"),
    *(f"{event}_{part}" for event in FURTHER_EVENTS for part in ("date", "place")),
)
"""What a column of a table of persons can hold."""


def _listed(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _is_column(name: str) -> str:
    if name not in (known := dict.fromkeys((*PERSON_FIELDS, *TITLE_COLUMNS))):
        raise ValueError(f"is not one of the columns {', '.join(known)}")
    return name


def _is_encoding(name: str) -> str:
    try:
        b"-".decode(name, "replace")
    except LookupError as error:
        raise ValueError("is not a known encoding") from error
    return codecs.lookup(name).name


_NOT_EMPTY = Field(min_length=1)
Column = Annotated[str, AfterValidator(_is_column)]
Columns = dict[Column, Annotated[list[str], BeforeValidator(_listed), _NOT_EMPTY]]
"""The headers that fill each column: a date's year, month and day, or texts to be joined."""
_People = Annotated[list[Annotated[Columns, _NOT_EMPTY]], BeforeValidator(_listed), _NOT_EMPTY]


@dataclass(frozen=True)
class Use:
    """One meaning of a column, such as the `surname` of the second `witness`."""

    field: str
    role: str | None = None
    """None for what holds for the whole row, or for the person whom the row is about."""
    number: int | None = None
    """Which holder of the role is meant, where it has several."""


class Mapping(Strict):
    """docs/input.md describes each key."""

    recognise: bool = True
    """Whether linkgraph works out what the mapping leaves open."""
    encoding: Annotated[str, AfterValidator(_is_encoding)] | None = None
    sheet: str | None = None
    header_rows: Annotated[list[int], Field(max_length=2)] = []
    header: list[str] = []
    """The headers of a table that has none."""
    comments: list[str] = []
    """What the first cell of a row begins with that is no part of the table."""
    skip_rows: list[int] = []
    keep_rows: list[int] = []
    """Rows to load although they look like notes, headings or totals."""
    ditto: list[str] = []
    ditto_dashes: list[str] = []
    """Headers under which a dash means the value above. Elsewhere it means that there is none."""
    fill_down: list[str] = []
    """Headers whose empty cells mean the value above."""
    fill_document: list[str] = []
    """Headers whose empty cells mean the value above within the same document."""
    numbers_restart: bool = False
    """Whether a document's number that returns after other rows is that of another document."""
    first_role: str | None = None
    """A row with this role begins a new document."""
    unstated_head: bool = False
    """Whether the first row of a document is its head where it has no role."""
    row_roles: list[str] = []
    """The roles that the rows have in turn. Each round is a document."""
    date_order: Order | None = None
    evidence: list[str] = []
    columns: Columns = {}
    """What holds for everyone in a row."""
    values: dict[Column, str] = {}
    """What every row has where its cell is empty."""
    person: Columns = {}
    """The columns of the one whom a row is about, where the row names others too."""
    roles: dict[str, _People] = {}
    """The columns of the people in each role."""
    words: dict[Literal["role", "sex", "event"], dict[str, str]] = {}
    """What the cells of these columns stand for."""

    def groups(self) -> Iterator[tuple[str | None, Columns]]:
        """The columns of the row and of its person, then those of each holder of a role."""
        yield from ((None, self.columns), (None, self.person))
        yield from ((role, person) for role, people in self.roles.items() for person in people)

    def headers(self) -> list[str]:
        """All that the mapping fills columns from."""
        return [name for _, group in self.groups() for names in group.values() for name in names]

    def uses(self) -> dict[str, list[Use]]:
        """The meanings that the mapping gives each header."""
        uses: dict[str, list[Use]] = {}
        for role, own in self.groups():
            group = self.roles.get(role or "", [])
            number = next((n for n, one in enumerate(group, 1) if one is own and group[1:]), None)
            for field, headers in own.items():
                for header in headers:
                    uses.setdefault(header, []).append(Use(field, role, number))
        for header in self.evidence:
            uses.setdefault(header, []).append(Use("evidence"))
        return uses

    def with_use(self, header: str, use: Use | None) -> "Mapping":
        """The mapping in which a column has this meaning alone, or with None is kept as text.

        A column that had the meaning before loses it.
        """

        def without(own: Columns) -> Columns:
            rest = {field: [h for h in headers if h != header] for field, headers in own.items()}
            return {field: headers for field, headers in rest.items() if headers}

        plain = without(self.columns) | without(self.person)
        roles = {role: list(map(without, people)) for role, people in self.roles.items()}
        evidence = [other for other in self.evidence if other != header]
        if use and use.field == "evidence":
            evidence.append(header)
        elif use and use.role:
            people, number = roles.setdefault(use.role, []), use.number or 1
            people += [{} for _ in range(len(people), number)]
            people[number - 1][use.field] = [header]
        elif use:
            plain[use.field] = [header]
        roles = {role: list(filter(None, people)) for role, people in roles.items() if any(people)}
        has_person = roles and not plain.keys().isdisjoint(NAME_FIELDS)
        person = {f: own for f, own in plain.items() if has_person and f not in DOCUMENT_FIELDS}
        columns = {field: own for field, own in plain.items() if field not in person}
        return self.changed(
            recognise=False, columns=columns, person=person, roles=roles, evidence=evidence
        )

    def changed(self, **keys: object) -> "Mapping":
        return self.model_copy(update=keys)

    def renamed(self, rename: Callable[[str], str]) -> "Mapping":
        """The same mapping, with every header passed through `rename`."""

        def group(columns: Columns) -> Columns:
            return {column: list(map(rename, names)) for column, names in columns.items()}

        lists = ("evidence", "ditto_dashes", "fill_down", "fill_document")
        return self.changed(
            columns=group(self.columns),
            person=group(self.person),
            roles={role: list(map(group, people)) for role, people in self.roles.items()},
            **{key: list(map(rename, getattr(self, key))) for key in lists},
        )

    def as_toml(self) -> str:
        """The text that `read_mapping` reads this mapping from."""
        content = self.model_dump(exclude_defaults=True)
        for key in {"columns", "person"} & content.keys():
            content[key] = _short(content[key])
        for role, people in self.roles.items():
            content["roles"][role] = list(map(_short, people)) if people[1:] else _short(people[0])
        return tomlkit.dumps(content)


def read_mapping(path: Path) -> Mapping:
    return Mapping.checked(read_toml(path), path)


def _short(columns: Columns) -> dict[str, str | list[str]]:
    return {column: names if names[1:] else names[0] for column, names in columns.items()}
