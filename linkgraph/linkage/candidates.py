"""Ask the graph which records are worth comparing."""

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, pack
from linkgraph.graph.store import Store, read_cypher
from linkgraph.linkage.groups import LIMIT, Groups
from linkgraph.linkage.method import Blocking

_MEMBERS_AT_ONCE = 200_000


class Finder:
    """`uids` are those of the records, and so sorted."""

    def __init__(self, store: Store, uids: Ints) -> None:
        self._store, self._uids = store, uids

    def by_keys(self) -> Groups:
        return self._groups(self._ask("shared_key", limit=LIMIT))

    def by_relatives_keys(self, blocking: Blocking) -> tuple[Groups, Groups]:
        """The groups that meet through their spouses, and the others."""
        found = self._ask("relatives_share_key")
        is_couple = found["role"].cast(pl.String) == "spouse"
        hints = [
            (blocking.table.select(hint).to_series().rank("dense").fill_null(0).cast(int) - 1)
            for hint in blocking.hints
        ]
        couples, others = (
            sum((groups.split_by(hint.to_numpy()) for hint in hints), Groups())
            for groups in map(self._groups, (found.filter(is_couple), found.filter(~is_couple)))
        )
        return couples, others

    def by_linked_relatives(self, labels: Ints, changed: Bools) -> Groups:
        """Records that have a `changed` cluster as the same kind of relative."""
        clusters = (
            pl.DataFrame({"cluster": labels, "uid": self._uids})
            .filter(changed[labels])
            .group_by("cluster")
            .agg("uid")
            .with_columns(batch=pl.col("uid").list.len().cum_sum() // _MEMBERS_AT_ONCE)
        )
        batches = (batch["uid"].to_list() for batch in clusters.partition_by("batch"))
        found = (self._ask("relatives_linked", clusters=batch) for batch in batches)
        return sum(map(self._groups, found), Groups())

    def _ask(self, query: str, **parameters: object) -> pl.DataFrame:
        return self._store.query(read_cypher(f"candidates/{query}"), parameters)

    def _groups(self, found: pl.DataFrame) -> Groups:
        if found.is_empty():
            return Groups()
        lists = found["records"]
        group = np.repeat(np.arange(len(lists)), lists.list.len().to_numpy())
        uids = pl.DataFrame({"uid": lists.explode()})
        known = pl.DataFrame({"uid": self._uids}).with_row_index()
        records = uids.join(known, "uid", how="left", maintain_order="left")["index"]
        # The graph holds the records of other kinds too.
        return Groups(
            pack(group, records.fill_null(0).to_numpy())[records.is_not_null().to_numpy()]
        )
