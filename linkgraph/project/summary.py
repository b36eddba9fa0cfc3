"""What a job has found, in numbers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl

from linkgraph.linkage.result import Result
from linkgraph.readers.tables.report import Reading


@dataclass(frozen=True)
class Loaded:
    """What `Project.load` returns."""

    records: dict[str, int]
    """For each collection that was loaded."""
    problems: int
    """In the whole project."""
    readings: tuple[Reading, ...] = ()
    """How each file and sheet was read, or why it was left out."""


@dataclass(frozen=True)
class Summary:
    """What `Project.run` and `Project.link` return. Links are counted by their status."""

    records: int
    entities: int
    kinds: dict[str, int]
    """How many of the entities are of each kind."""
    linked_entities: int
    """Those with more than one record."""
    accepted: int
    review: int
    vetoed: int
    problems: int
    changes: dict[str, int]
    """How many entities are new, grown, merged, split or gone since the run before."""
    notices: tuple[str, ...]
    files: tuple[Path, ...]
    withheld: dict[str, int] = field(default_factory=dict)
    """How many persons the published files leave out, for each reason."""
    readings: tuple[Reading, ...] = ()
    """How `run` read each file and sheet."""
    implausible: int = 0
    """How many entities look like several, although no rule forbids them."""


def summarise(results: Mapping[str, Result], files: Sequence[Path]) -> Summary:
    every = results.values()
    statuses = dict(pl.concat(result.links["status"] for result in every).value_counts().rows())
    changes = pl.concat(result.changes["change"] for result in every)
    return Summary(
        records=sum(len(result.records) for result in every),
        entities=sum(len(result.entities) for result in every),
        kinds={kind: len(result.entities) for kind, result in results.items()},
        linked_entities=sum(int((result.entities["records"] > 1).sum()) for result in every),
        accepted=statuses.get("accepted", 0),
        review=statuses.get("review", 0),
        vetoed=statuses.get("vetoed", 0),
        problems=sum(len(result.problems) for result in every),
        changes=dict(changes.value_counts().sort("change").rows()),
        notices=tuple(dict.fromkeys(text for result in every for text in result.run["notices"][0])),
        files=tuple(files),
        implausible=sum(result.implausible["entity"].n_unique() for result in every),
    )


def added_up(parts: Sequence[Summary]) -> Summary:
    """The summary of a link in parts. All that is no count is the same in each."""
    totals: dict[str, Any] = {}
    for name, value in vars(parts[0]).items():
        values = [getattr(part, name) for part in parts]
        if isinstance(value, int):
            totals[name] = sum(values)
        elif isinstance(value, dict):
            totals[name] = dict(sorted(sum(map(Counter, values), Counter()).items()))
    return replace(parts[0], **totals)
