"""What a job has found, in numbers."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from linkgraph.publish.result import Result


@dataclass(frozen=True)
class Loaded:
    records: dict[str, int]
    """For each collection that was loaded."""
    problems: int
    """In the whole project."""


@dataclass(frozen=True)
class Summary:
    records: int
    entities: int
    linked_entities: int
    """Those with more than one record."""
    accepted: int
    review: int
    vetoed: int
    problems: int
    notices: tuple[str, ...]
    files: tuple[Path, ...]


def summarise(result: Result, files: list[Path]) -> Summary:
    status = result.links["status"]
    return Summary(
        records=len(result.records),
        entities=len(result.persons),
        linked_entities=len(result.persons.filter(pl.col("records") > 1)),
        accepted=int((status == "accepted").sum()),
        review=int((status == "review").sum()),
        vetoed=int((status == "vetoed").sum()),
        problems=len(result.problems),
        notices=tuple(result.run["notices"][0]),
        files=tuple(files),
    )
