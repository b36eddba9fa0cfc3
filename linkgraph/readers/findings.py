"""What a reader has found in a file, before it is checked and becomes a collection."""

from collections import defaultdict
from dataclasses import dataclass, field

import polars as pl

from linkgraph.readers.collection import EVENTS, NAMES, PROBLEMS, RELATIVES

Cells = dict[str, str | None]


@dataclass(frozen=True)
class Findings:
    """The persons of one file, as a reader hands them to `assemble`.

    `rows` has `row` and any of the columns. The other tables refer to ids that it holds.
    """

    rows: pl.DataFrame
    relatives: pl.DataFrame = field(default_factory=RELATIVES.to_frame)
    events: pl.DataFrame = field(default_factory=EVENTS.to_frame)
    names: pl.DataFrame = field(default_factory=NAMES.to_frame)
    problems: pl.DataFrame = field(default_factory=PROBLEMS.to_frame)
    scenes: pl.DataFrame | None = None
    """The `id`, `role` and `sex` of those who stand together in a `document`, and so imply kin.

    None where these are the documents of `rows`.
    """


class ProblemLog:
    """Gathers findings one by one, for the formats that are no plain tables."""

    def __init__(self) -> None:
        self._rows: list[int] = []
        self._records: list[Cells] = []
        self._tables: dict[str, list[tuple[object, ...]]] = defaultdict(list)

    def record(self, row: int, cells: Cells) -> None:
        self._rows.append(row)
        self._records.append({name: cell for name, cell in cells.items() if cell})

    def relative(self, id: str, role: str, relative: str) -> None:
        self._tables["relatives"].append((id, relative, role))

    def event(self, id: str, event: str, **cells: str | None) -> None:
        details = (cells.get(name) or None for name in EVENTS.names()[2:])
        self._tables["events"].append((id, event, *details))

    def name(self, id: str, use: str, given: str | None, surname: str | None) -> None:
        if given or surname:
            self._tables["names"].append((id, use, given or None, surname or None))

    def problem(
        self, row: int, id: str | None, column: str | None, value: str | None, problem: str
    ) -> None:
        self._tables["problems"].append((row, id, column, value, problem))

    def findings(self) -> Findings:
        columns = dict.fromkeys((name for cells in self._records for name in cells), pl.String)
        rows = pl.DataFrame(
            {"row": self._rows} | {c: [cells.get(c) for cells in self._records] for c in columns},
            {"row": pl.Int64, **columns},
        )
        schemas = {"relatives": RELATIVES, "events": EVENTS, "names": NAMES, "problems": PROBLEMS}
        tables = {
            name: pl.DataFrame(self._tables[name], schema, orient="row")
            for name, schema in schemas.items()
        }
        return Findings(rows, **tables)


def joined(*parts: str | None, by: str = " ") -> str:
    return by.join(filter(None, parts))
