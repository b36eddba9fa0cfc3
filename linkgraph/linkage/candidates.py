"""Ask the graph which records are worth comparing."""

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, distinct, pack, pack_unordered, spread, unpack
from linkgraph.graph.store import Store, read_cypher
from linkgraph.linkage.keys import LIMIT

_PAIRS_AT_ONCE = 4_000_000
_MEMBERS_AT_ONCE = 200_000


class Candidates:
    """Candidate pairs are packed record numbers, sorted. `uids` are sorted as well."""

    def __init__(self, store: Store, uids: Ints) -> None:
        self._store, self._uids = store, uids
        self.large_groups = 0
        """How many groups of relatives were too large to compare in full."""

    def by_keys(self) -> Ints:
        groups = [
            self._groups(query, limit=LIMIT) for query in ("shared_key", "relatives_share_key")
        ]
        return self._pairs(groups, np.arange(len(self._uids)))

    def by_linked_relatives(self, labels: Ints, changed: Bools) -> Ints:
        """Pairs of clusters that have a `changed` cluster as the same kind of relative."""
        clusters = (
            pl.DataFrame({"cluster": labels, "uid": self._uids})
            .filter(changed[labels])
            .group_by("cluster")
            .agg("uid")
            .with_columns(batch=pl.col("uid").list.len().cum_sum() // _MEMBERS_AT_ONCE)
        )
        groups = [
            self._groups("relatives_linked", clusters=batch["uid"].to_list())
            for batch in clusters.partition_by("batch")
        ]
        return self._pairs(groups, labels)

    def _groups(self, query: str, **parameters: object) -> pl.Series:
        found = self._store.query(read_cypher(f"candidates/{query}"), parameters)
        return found["records"].cast(pl.List(pl.Int64))

    def _pairs(self, groups: list[pl.Series], labels: Ints) -> Ints:
        pairs = np.empty(0, dtype=np.int64)
        if not sum(map(len, groups)):
            return pairs
        lists = pl.concat(groups)
        group = np.repeat(np.arange(len(lists)), lists.list.len().to_numpy())
        records = np.searchsorted(self._uids, lists.explode().to_numpy())
        group, members = unpack(distinct(pack(group, labels[records])))
        sizes = np.bincount(group)
        self.large_groups += int((sizes > LIMIT).sum())
        # Each member pairs with those after it in its group.
        later = np.where(sizes[group] <= LIMIT, sizes[group] - 1 - spread(sizes)[1], 0)
        cuts = np.flatnonzero(np.diff(np.cumsum(later) // _PAIRS_AT_ONCE)) + 1
        for first in np.split(np.arange(len(members)), cuts):
            item, step = spread(later[first])
            found = pack_unordered(members[first[item]], members[first[item] + 1 + step])
            pairs = distinct(np.concatenate([pairs, found]))
        return pairs
