"""How a file was read: the facts as data, and the lines that tell them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, starmap
from pathlib import Path

from linkgraph.readers.tables.mapping import Mapping, Use

_MOST_LISTED = 8
_FEW = 3
_LONGEST_HEADER = 40


@dataclass(frozen=True)
class ColumnReading:
    """How one column was read."""

    header: str
    uses: tuple[Use, ...]
    """Empty for a column that is only kept as text."""
    examples: tuple[str, ...]


@dataclass(frozen=True)
class Reading:
    """How one file or one sheet was read, or why it was not."""

    file: Path
    sheet: str | None = None
    collection: str | None = None
    """None if it was left out. The notes then say why."""
    layout: str = ""
    """The format, or for a table `a row a person` or `a row an entry`."""
    records: int = 0
    columns: tuple[ColumnReading, ...] = ()
    roles: dict[str, int] = field(default_factory=dict)
    """How many records have each role that was understood."""
    unknown_roles: dict[str, int] = field(default_factory=dict)
    """How many have each word for a role that was not, the commonest first."""
    undated_ages: int = 0
    """How many records have an age, and no date on which they were that old."""
    skipped_rows: dict[int, str] = field(default_factory=dict)
    """The rows that name nobody, each with what it was taken for."""
    notes: tuple[str, ...] = ()
    mapping: Mapping | None = None
    """The whole mapping that was applied to a table of persons."""
    mapping_file: Path | None = None
    """Where the project keeps that mapping."""

    def source(self) -> str:
        return self.file.name + (f", sheet “{self.sheet}”" if self.sheet else "")

    def lines(self) -> list[str]:
        """The report for the screen."""
        source = self.source()
        if self.collection is None:
            return [f"Left out {source}: {'; '.join(self.notes)}."]
        return [f"Read {source} as {self.layout}.", *(f"  {line}" for line in self._details())]

    def _details(self) -> Iterator[str]:
        people: dict[str, dict[str, list[str]]] = {"Columns": {}}
        for column in self.columns:
            for use in column.uses:
                who = f"{use.role} {use.number or ''}".strip() if use.role else "Columns"
                people.setdefault(who, {}).setdefault(use.field, []).append(column.header)
        for who, fields in people.items():
            if fields:
                yield f"{who}: {', '.join(starmap(_source_of, fields.items()))}"
        if ignored := [_short(column.header) for column in self.columns if not column.uses]:
            yield f"Kept as text only: {', '.join(ignored)}"
        if self.mapping:
            yield from _habits(self.mapping)
        if self.roles:
            yield f"Records by role: {_counted(self.roles, len(self.roles))}"
        if self.unknown_roles:
            yield f"Roles not understood, which imply no kin: {_counted(self.unknown_roles)}"
        if self.undated_ages:
            yield (
                f"Ages without a date, which tell no year of birth: {self.undated_ages:,}."
                ' Add a date column, or date = "1851" under [values] in the mapping'
            )
        if self.skipped_rows:
            rows = [f"{row} ({why})" for row, why in self.skipped_rows.items()]
            yield f"Rows left out: {_listed(rows)}"
        yield from (f"Note: {note}" for note in self.notes)
        if self.mapping_file:
            yield f"To read it otherwise, edit {self.mapping_file} and load it again."


def report_lines(readings: Sequence[Reading]) -> list[str]:
    """The report on all files. Those that were read just as the one before share its lines."""
    lines: list[str] = []
    for _, alike in groupby(readings, key=lambda r: (r.mapping or id(r), r.notes, r.skipped_rows)):
        first, *others = alike
        if len(others) < _FEW:
            lines += [line for reading in (first, *others) for line in reading.lines()]
            continue
        every = [first, *others]
        names = _listed([reading.source() for reading in every], _FEW)
        lines += [f"Read {names} as {first.layout}.", *combined(every).lines()[1:]]
    return lines


def combined(readings: Sequence[Reading]) -> Reading:
    """The first reading, with the counts of all."""
    return replace(
        readings[0],
        records=sum(r.records for r in readings),
        roles=_summed(r.roles for r in readings),
        unknown_roles=_summed(r.unknown_roles for r in readings),
        undated_ages=sum(r.undated_ages for r in readings),
    )


def _summed(counts: Iterable[dict[str, int]]) -> dict[str, int]:
    return dict(sum(map(Counter, counts), Counter()).most_common())


def _habits(mapping: Mapping) -> Iterator[str]:
    if mapping.values:
        told = ", ".join(f"{name} “{value}”" for name, value in mapping.values.items())
        yield f"Where a row does not say: {told}"
    if len(mapping.header_rows) > 1:
        yield "The headers stand in rows {} and {}".format(*mapping.header_rows)
    if mapping.ditto:
        yield f"Taken for the value above: {'  '.join(mapping.ditto)}"
    if mapping.ditto_dashes:
        yield f"A dash means the value above in: {', '.join(mapping.ditto_dashes)}"
    if headers := mapping.fill_down + mapping.fill_document:
        yield f"An empty cell means the value above in: {', '.join(headers)}"
    if mapping.numbers_restart:
        yield "A number that returns after other rows is that of another document"
    if mapping.first_role:
        yield f"Each {mapping.first_role} begins a new document"
    if mapping.unstated_head:
        yield "The first row of a household is its head, where it has no role"
    if mapping.row_roles:
        yield f"The rows are in turn: {', '.join(mapping.row_roles)}"
    for name, words in mapping.words.items():
        yield f"Read as {name}: {_listed([f'“{w}” as {term}' for w, term in words.items()], 4)}"


def _source_of(name: str, headers: list[str]) -> str:
    quoted = " and ".join(f"“{_short(header)}”" for header in headers)
    return name if headers == [name] else f"{name} from {quoted}"


def _counted(counts: dict[str, int], most: int = _MOST_LISTED) -> str:
    return _listed([f"{name} {count:,}" for name, count in counts.items()], most)


def _listed(texts: list[str], most: int = _MOST_LISTED) -> str:
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def _short(header: str) -> str:
    return header if len(header) <= _LONGEST_HEADER else header[: _LONGEST_HEADER - 1] + "…"
