"""The keys that records get in the graph, with the common ones split."""

from dataclasses import dataclass
from itertools import combinations, islice

import polars as pl

from linkgraph.graph.store import Edges, Nodes, uid_of
from linkgraph.linkage.groups import LIMIT
from linkgraph.linkage.method import Blocking, Key


@dataclass(frozen=True)
class KeyTable:
    members: pl.DataFrame
    """The columns `record`, `uid`, `caption`, `size` and `names_relatives`."""
    skipped: pl.DataFrame
    """The `key` and number of `records` of what stayed too common however it was split."""

    def parts(self, record_uids: pl.Series, *, described: bool) -> tuple[Nodes, Edges]:
        keys = self.members.drop("record").unique("uid")
        edges = self.members.select(source=record_uids.gather(self.members["record"]), target="uid")
        return (
            Nodes("Key", keys if described else keys.drop("caption")),
            Edges("HAS_KEY", "Record", "Key", edges),
        )


def build_keys(blocking: Blocking) -> KeyTable:
    splitters = blocking.table.select(
        splitter.cast(pl.String).fill_null("?").alias(str(n))
        for n, splitter in enumerate(blocking.splitters)
    )
    tables, skipped = [], []
    for key in blocking.keys:
        members = _members(blocking.table, key)
        parts, left_over = _split(members.filter(pl.col("size") > LIMIT), splitters, key.is_main)
        whole = members if key.names_relatives else members.filter(pl.col("size") <= LIMIT)
        tables.append(whole.with_columns(names_relatives=key.names_relatives))
        tables += [part.with_columns(names_relatives=False) for part in parts]
        skipped.append(left_over.group_by(key="caption").agg(records=pl.len()))
    worst_first = pl.concat(skipped).sort("records", "key", descending=[True, False])
    return KeyTable(_without_doubles(pl.concat(tables)), worst_first)


def _members(table: pl.DataFrame, key: Key) -> pl.DataFrame:
    values = table.select(caption=key.value).with_row_index("record")
    if values.schema["caption"] == pl.List:
        values = values.explode("caption").unique()
    return _sized(values.drop_nulls().with_columns(caption=f"{key.name}: " + pl.col("caption")))


def _sized(members: pl.DataFrame) -> pl.DataFrame:
    """Drops the keys that only one record has."""
    return (
        members.select("record", "caption", uid=uid_of("caption"))
        .with_columns(size=pl.len().over("uid").cast(pl.Int64))
        .filter(pl.col("size") > 1)
    )


def _split(
    common: pl.DataFrame, splitters: pl.DataFrame, in_every_way: bool
) -> tuple[list[pl.DataFrame], pl.DataFrame]:
    """Split by one splitter, then by two, and so on, until every record has a small key."""
    parts = []
    for count in range(1, splitters.width + 1):
        if common.is_empty():
            break
        rows = common.hstack(splitters[common["record"]])
        settled = pl.Series([False] * len(rows))
        for names in islice(combinations(splitters.columns, count), None if in_every_way else 1):
            split = rows.with_columns(caption=pl.concat_str("caption", *names, separator=" / "))
            small = split.select(pl.len().over("caption") <= LIMIT).to_series()
            parts.append(_sized(split.filter(small)))
            settled |= small
        common = common.filter(~settled)
    return parts, common


def _without_doubles(members: pl.DataFrame) -> pl.DataFrame:
    """Of keys with exactly the same records, one is enough."""
    kept = (
        members.group_by("uid")
        .agg(pl.first("caption", "names_relatives"), records=pl.col("record").hash().bitwise_xor())
        .sort("names_relatives", "caption", descending=[True, False])
        .unique("records", keep="first")
    )
    return members.join(kept.select("uid"), "uid", how="semi")
