"""Ask the graph which records are worth comparing."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, mask_of, numbered, ordered, pack
from linkgraph.graph.store import Store, read_cypher
from linkgraph.linkage.blocking.blocks import MAX_BLOCK_SIZE, Blocks, united
from linkgraph.linkage.blocking.keys import Blocking
from linkgraph.values.comparators.base import number

_LEAST_BATCH = 1_200_000
_MOST_BATCHES = 3
"""Batches bound the memory. Each is a pass over the whole graph, so there must not be many."""


class CandidateGenerator:
    """Runs the queries in `cypher/candidates/`, which know records by their `uids`."""

    def __init__(self, store: Store, uids: Ints, blocking: Blocking) -> None:
        self._blocking = blocking
        self._store, self._uids, self._by_uid = store, uids, np.argsort(uids)
        self._sorted_uids = uids[self._by_uid]
        self._batch = max(_LEAST_BATCH, len(uids) // _MOST_BATCHES + 1)

    def by_keys(self) -> Blocks:
        return united(map(self._blocks, self._ask_by_ranges("shared_key", limit=MAX_BLOCK_SIZE)))

    def by_relatives_keys(self) -> tuple[Blocks, Blocks]:
        """Records whose relatives share a key: those of the likeliest role, and the others."""
        blocking = self._blocking
        hints = [number(blocking.table.select(hint).to_series()) for hint in blocking.hints]
        likeliest, others = list[Blocks](), list[Blocks]()
        for found in self._ask_by_ranges("relatives_share_key"):
            is_likeliest = found["role"].cast(pl.String) == blocking.likeliest_role
            for parts, which in ((likeliest, is_likeliest), (others, ~is_likeliest)):
                blocks = self._blocks(found.filter(which))
                parts += [blocks.split_by(hint) for hint in hints]
        return united(likeliest), united(others)

    def by_linked_relatives(self, labels: Ints, changed: Bools, ties: pl.DataFrame) -> Blocks:
        """Records that have one of the `changed` clusters as a relative, in the same role.

        `ties` has each `record` with a `relative` and a `role`. Most of them repeat each other once
        both ends are merged, so the query starts only from the records that can bring something.
        """
        records, relatives = (ties[end].to_numpy() for end in ("record", "relative"))
        telling = (
            ties.with_columns(one=labels.take(records), other=labels.take(relatives))
            .filter(changed.take(labels).take(records))
            .group_by("one", "role", "other")
            .agg(pl.min("record"))
            .filter(pl.struct("one", "role").is_duplicated())
        )
        starts = mask_of(len(labels), telling["record"].to_numpy())
        return self._around("relatives_linked", labels, starts)

    def by_linked_companions(self, labels: Ints, changed: Bools) -> Blocks:
        """Records that stand on documents with one of the `changed` clusters."""
        if (documents := self._blocking.contexts.documents) is None:
            return Blocks()
        is_member = mask_of(len(labels), labels[documents.members["record"].to_numpy()])
        starts = (changed & is_member)[labels]
        return documents.narrow(self._around("companions_linked", labels, starts))

    def by_places(self) -> Blocks:
        """Records of one place, or of neighbouring ones."""
        if (places := self._blocking.contexts.places) is None:
            return Blocks()
        return places.narrow(self._blocks(self._ask("neighbours")))

    def _around(self, query: str, labels: Ints, starts: Bools) -> Blocks:
        """Run a query that starts from these records, in a list for each cluster."""
        clusters = (
            pl.DataFrame({"cluster": labels, "uid": self._uids})
            .filter(starts)
            .group_by("cluster")
            .agg("uid")
            .with_columns(batch=pl.col("uid").list.len().cum_sum() // self._batch)
        )
        batches = (batch["uid"] for batch in clusters.partition_by("batch"))
        found = (self._ask(query, clusters=batch) for batch in batches)
        return united(map(self._blocks, found))

    def _ask_by_ranges(self, query: str, **parameters: object) -> Iterator[pl.DataFrame]:
        """Run a query in batches. Uids are hashes, so equal ranges of them hold about as many."""
        ranges = len(self._uids) // self._batch + 1
        for first, beyond in pairwise(2**63 * n // ranges for n in range(ranges + 1)):
            yield self._ask(query, first=first, last=beyond - 1, **parameters)

    def _ask(self, query: str, **parameters: object) -> pl.DataFrame:
        cypher = read_cypher(f"candidates/{query}", self._store.dialect)
        return self._store.query(cypher, parameters)

    def _blocks(self, found: pl.DataFrame) -> Blocks:
        if found.is_empty() or not len(self._uids):
            return Blocks()
        lists = found["records"]
        block = np.repeat(np.arange(len(lists)), lists.list.len().to_numpy())
        uids, member = numbered(lists.explode().to_numpy())
        rows = np.searchsorted(self._sorted_uids, uids).clip(max=len(self._uids) - 1)
        # The graph holds the records of other kinds too.
        is_ours = (self._sorted_uids[rows] == uids)[member]
        return Blocks(ordered(pack(block, self._by_uid[rows][member])[is_ours]))
