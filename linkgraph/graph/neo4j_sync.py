"""Make Neo4j hold a table of nodes or edges, one range of uids to a transaction.

Each transaction reads what is there before it writes, so it can be retried, and a run that was
cut off is completed by the next.
"""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import polars as pl
from neo4j import ManagedTransaction, Session

from linkgraph.graph.store import Edges, Nodes, read_statements

_BATCH = 10_000
_LEAST, _GREATEST = -(2**63), 2**63 - 1


def sync(session: Session, project: str, part: Nodes | Edges) -> None:
    job = _NodeJob(part, project) if isinstance(part, Nodes) else _EdgeJob(part, project)
    uids = job.table.to_series()
    starts = [_LEAST, *uids.gather_every(_BATCH, _BATCH).unique().sort(), _GREATEST + 1]
    for first, beyond in pairwise(starts):
        start, stop = uids.search_sorted(first), uids.search_sorted(beyond - 1, "right")
        session.execute_write(job.update, job.table[start:stop], first, beyond - 1)


class _Job:
    def __init__(self, table: pl.DataFrame, project: str, file: str, **words: str) -> None:
        self.table, self._project = table.sort(table.columns[0]), project
        self._read, self._delete, self._write = (
            re.sub(r"{{(\w+)}}", lambda word: words[word[1]], statement)
            for statement in read_statements(f"sync/{file}")
        )

    def _present(self, work: ManagedTransaction, first: int, last: int) -> Any:
        return work.run(self._read, project=self._project, first=first, last=last).single(
            strict=True
        )

    def _run(self, work: ManagedTransaction, statement: str, rows: list[Any]) -> None:
        if rows:
            work.run(statement, project=self._project, rows=rows).consume()


class _NodeJob(_Job):
    """A node carries a digest of its properties, so that these need not be read."""

    def __init__(self, nodes: Nodes, project: str) -> None:
        table = nodes.table.select("uid", pl.exclude("uid"))
        table = table.with_columns(digest=table.hash_rows().reinterpret(signed=True))
        properties = _map(table.columns[1:])
        super().__init__(table, project, "nodes", label=nodes.label, properties=properties)

    def update(self, work: ManagedTransaction, wanted: pl.DataFrame, first: int, last: int) -> None:
        present = pl.DataFrame(
            self._present(work, first, last).data(), {"uid": pl.Int64, "digest": pl.Int64}
        )
        self._run(work, self._delete, present.join(wanted, "uid", how="anti").rows())
        self._run(work, self._write, wanted.join(present, present.columns, how="anti").rows())


class _EdgeJob(_Job):
    """Where the edges between two nodes differ at all, they are replaced."""

    def __init__(self, edges: Edges, project: str) -> None:
        table = edges.table.select("source", "target", pl.exclude("source", "target"))
        names = table.columns[2:]
        super().__init__(
            table.unique(),
            project,
            "edges",
            label=edges.label,
            source=edges.source,
            target=edges.target,
            values="".join(f", edge.{name}" for name in names),
            properties=_map(names),
        )

    def update(self, work: ManagedTransaction, wanted: pl.DataFrame, first: int, last: int) -> None:
        present = pl.DataFrame(
            self._present(work, first, last)["rows"], wanted.schema, orient="row", strict=False
        )
        if len(present):
            ends = ["source", "target"]
            surplus = pl.concat([wanted.with_columns(n=-1), present.with_columns(n=1)])
            changed = surplus.group_by(wanted.columns).agg(pl.sum("n")).filter(pl.col("n") != 0)
            self._run(
                work,
                self._delete,
                present.join(changed, ends, how="semi").select(ends).unique().rows(),
            )
            wanted = wanted.join(changed, ends, how="semi")
        self._run(work, self._write, list(wanted.rows_by_key("source").items()))


def _map(names: Iterable[str]) -> str:
    """Properties from a row, after its uid."""
    return "{" + ", ".join(f"{name}: row[{n}]" for n, name in enumerate(names, start=1)) + "}"
