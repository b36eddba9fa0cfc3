"""Make Neo4j hold a table of nodes or edges, a batch to a transaction.

A transaction reads what is there before it writes, so it can be retried, and a run that was cut
off is completed by the next.
"""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import polars as pl
from neo4j import ManagedTransaction, Session

from linkgraph.graph.store import Edges, Nodes, read_statements
from linkgraph.threads import in_parallel

_BATCH = 10_000
_WRITERS = 2
_LEAST, _GREATEST = -(2**63), 2**63 - 1
_NODES = pl.Schema({"uid": pl.Int64, "node": pl.String})
_ENDS = ["source", "target"]


class Synchroniser:
    """Nodes must come before their edges."""

    def __init__(self, session: Callable[[], Session], project: str) -> None:
        self._session, self._project = session, project
        self._nodes: dict[str, pl.DataFrame] = {}
        """For each label, the `uid` and the element id of each `node`."""

    def nodes(self, nodes: Nodes) -> None:
        """A node carries a digest of its properties, so that these need not be read."""
        table = nodes.table.select("uid", pl.exclude("uid")).sort("uid")
        table = table.with_columns(digest=table.hash_rows().reinterpret(signed=True))
        read, delete, create, change = _statements(
            "nodes", label=nodes.label, properties=_map(table.columns, 1)
        )

        def update(work: ManagedTransaction, bounds: tuple[int, int]) -> pl.DataFrame:
            first, last, uids = bounds[0], bounds[1] - 1, table["uid"]
            wanted = table[uids.search_sorted(first) : uids.search_sorted(last, "right")]
            found = self._ask(work, read, first=first, last=last)
            present = pl.DataFrame(found, schema_overrides={**_NODES, "digest": pl.Int64})
            kept = present.join(wanted, "uid", how="semi")
            changed = wanted.join(kept, "uid", how="semi").join(kept, ["uid", "digest"], how="anti")
            self._write(work, delete, present.join(wanted, "uid", how="anti")["uid"].to_list())
            self._write(work, change, changed.rows())
            created = self._write(work, create, wanted.join(kept, "uid", how="anti").rows())
            return pl.concat([kept.drop("digest"), pl.DataFrame(created, _NODES)])

        starts = [_LEAST, *table["uid"].gather_every(_BATCH, _BATCH), _GREATEST + 1]
        known = pl.concat(self._transactions(update, pairwise(starts)))
        # In the order given, in which neighbours share their keys: a batch then changes few nodes.
        self._nodes[nodes.label] = nodes.table.select("uid").join(
            known, "uid", maintain_order="left"
        )

    def edges(self, edges: Edges) -> None:
        """Where the edges between two nodes differ at all, they are replaced."""
        names = [name for name in edges.table.columns if name not in _ENDS]
        count_all, read, delete, create = _statements(
            "edges",
            label=edges.label,
            target=edges.target,
            values="".join(f", edge.{name}" for name in names),
            properties=_map([*_ENDS, *names], 2),
        )
        batches = self._batches(edges, names)
        # Where the server has no edge of this type, a first attempt need not read.
        [are_any] = self._transactions(lambda work, _: self._ask(work, count_all)["edges"], [None])
        may_have_edges = [bool(are_any)] * len(batches)

        def update(work: ManagedTransaction, n: int) -> None:
            rows, wanted = batches[n], batches[n].drop_nulls("target")
            must_read, may_have_edges[n] = may_have_edges[n], True
            if must_read:
                found = self._ask(work, read, sources=rows["source"].unique().to_list())["rows"]
                present = pl.DataFrame(found, wanted.schema, orient="row", strict=False)
                surplus = pl.concat([wanted.with_columns(n=-1), present.with_columns(n=1)])
                changed = surplus.group_by(wanted.columns).agg(pl.sum("n")).filter(pl.col("n") != 0)
                outdated = present.join(changed, _ENDS, how="semi").select(_ENDS).unique()
                self._write(work, delete, outdated.rows())
                wanted = wanted.join(changed, _ENDS, how="semi")
            self._write(work, create, wanted.rows())

        self._transactions(update, range(len(batches)))

    def remove_the_rest(self, labels: Iterable[str]) -> None:
        """Once anything was written: the nodes of these labels that were not."""
        if self._nodes:
            for label in set(labels) - set(self._nodes):
                self.nodes(Nodes(label, _NODES.to_frame().select("uid")))

    def _batches(self, edges: Edges, names: list[str]) -> list[pl.DataFrame]:
        """With element ids, and a row without a target for each source that has no edge."""
        targets = self._nodes[edges.target].select(target="uid", node="node")
        table = (
            edges.table.unique().join(targets, "target").select(*names, uid="source", target="node")
        )
        table = self._nodes[edges.source].join(table, "uid", how="left", maintain_order="left")
        batch = (pl.int_range(pl.len()) // _BATCH).alias("batch")
        table = table.with_columns(batch).with_columns(pl.first("batch").over("uid"))
        table = table.select(pl.col("node").alias("source"), "target", *names, "batch")
        return table.partition_by("batch", include_key=False)

    def _transactions(
        self, update: Callable[[ManagedTransaction, Any], Any], batches: Iterable[object]
    ) -> list[Any]:
        def run(batch: object) -> Any:
            with self._session() as session:
                return session.execute_write(update, batch)

        return list(in_parallel(run, batches, _WRITERS))

    def _ask(self, work: ManagedTransaction, statement: str, **values: Any) -> dict[str, Any]:
        found = list(work.run(statement, project=self._project, **values))
        return dict(found[0]) if found else {}

    def _write(self, work: ManagedTransaction, statement: str, rows: list[Any]) -> Any:
        return self._ask(work, statement, rows=rows) if rows else None


def _statements(file: str, **words: str) -> list[str]:
    return [
        re.sub(r"{{(\w+)}}", lambda word: words[word[1]], statement)
        for statement in read_statements(f"sync/{file}")
    ]


def _map(columns: list[str], first: int) -> str:
    """Properties from the later columns of a row."""
    return ", ".join(f"{name}: row[{n}]" for n, name in enumerate(columns) if n >= first)
