"""Blocking keys. A key that too many records share is split into smaller ones."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, islice

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, contains, mask_of, order_of, ordered, pack, spread, unpack
from linkgraph.graph.store import Edges, Nodes, uid_of
from linkgraph.linkage.blocking.blocks import MAX_BLOCK_SIZE
from linkgraph.linkage.blocking.contexts import Contexts
from linkgraph.threads import in_parallel


@dataclass(frozen=True)
class Key:
    """Records with the same `value` are candidates. Of a list or a tuple they need one in common.

    A value of several parts is fastest as a struct. It counts only where all its parts are known.
    """

    name: str
    value: pl.Expr | tuple[pl.Expr, ...]
    names_relatives: bool = False
    """Whether records are also candidates when their relatives share this key."""
    is_main: bool = False
    """When too common, a main key tries every choice of splitters, and any other the first."""
    is_spare: bool = False
    """A spare key makes up for a slip in a main one. Well served records do not need it."""


@dataclass(frozen=True)
class Blocking:
    """How candidates are found. The expressions are evaluated on `table`, a row for each record."""

    table: pl.DataFrame
    keys: Sequence[Key]
    splitters: Sequence[pl.Expr]
    """Further texts by which a key that too many records share is split."""
    hints: Sequence[pl.Expr] = ()
    """Weak keys. Records that meet through their relatives must have one in common."""
    likeliest_role: str = ""
    """Records that meet through a relative in this role are so often one that they go first."""
    contexts: Contexts = field(default_factory=Contexts)
    well_served: Bools | None = None
    """Records that find each other by the main keys and their relatives. A spare key that only such
    records have is left out, and so is such a part of a split key that is not a main one."""

    def without_keys(self) -> "Blocking":
        """The little that is still needed once the keys are in the graph."""
        table = self.table.select(hint.alias(str(n)) for n, hint in enumerate(self.hints))
        return replace(self, table=table, keys=(), hints=list(map(pl.col, table.columns)))


@dataclass(frozen=True)
class KeyTable:
    """The keys that several records share, as they go into the graph."""

    keys: pl.DataFrame
    """The columns `uid`, `caption`, `size`, `names_relatives` and the list of `records`."""
    skipped: pl.DataFrame
    """The `key` and number of `records` of what stayed too common however it was split."""

    def parts(self, record_uids: pl.Series, *, described: bool) -> tuple[Nodes, Edges]:
        members = self.keys.select("records", "uid").explode("records")
        edges = members.select(source=record_uids.gather(members["records"]), target="uid")
        nodes = self.keys.drop("records").with_columns(context=pl.lit(None, pl.String))
        return (
            Nodes("Key", nodes if described else nodes.drop("caption")),
            Edges("HAS_KEY", "Record", "Key", edges),
        )


def build_keys(blocking: Blocking) -> KeyTable:
    splitters = blocking.table.select(
        splitter.cast(pl.String).fill_null("?").alias(str(n))
        for n, splitter in enumerate(blocking.splitters)
    )

    def build(key: Key) -> KeyTable:
        keys = _keys(blocking.table, key)
        if key.is_spare:
            keys = _needed(keys, blocking.well_served)
        common = keys.filter(pl.col("size") > MAX_BLOCK_SIZE)
        parts, left_over = _split(common, splitters, key.is_main)
        if not key.is_main:
            parts = [_needed(part, blocking.well_served) for part in parts]
        whole = keys if key.names_relatives else keys.filter(pl.col("size") <= MAX_BLOCK_SIZE)
        tables = [whole.with_columns(names_relatives=key.names_relatives)]
        tables += [part.with_columns(names_relatives=False) for part in parts]
        return KeyTable(pl.concat(tables), left_over.group_by(key="caption").agg(records=pl.len()))

    built = list(in_parallel(build, blocking.keys))
    keys = _with_uids(pl.concat(part.keys for part in built))
    return KeyTable(
        keys.filter(~_is_needless(keys)).sort("uid"),
        pl.concat(part.skipped for part in built).sort("records", "key", descending=[True, False]),
    )


def _keys(table: pl.DataFrame, key: Key) -> pl.DataFrame:
    options = key.value if isinstance(key.value, tuple) else (key.value,)
    values = pl.concat(_values(table, option) for option in options)
    if len(options) > 1:
        values = values.unique()
    parts = values.columns[1:]
    caption = f"{key.name}: " + pl.concat_str(parts, separator=" ")
    keys = _shared(values.group_by(parts).agg("records"))
    return keys.select(caption.alias("caption"), "records", "size")


def _values(table: pl.DataFrame, value: pl.Expr) -> pl.DataFrame:
    """A row for each record and value: `records`, and then the parts of the value."""
    values = table.select(value=value).with_row_index("records")
    if values.schema["value"] == pl.List:
        values = values.explode("value").drop_nulls().unique()
    elif values.schema["value"] == pl.Struct:
        values = values.unnest("value")
    return values.drop_nulls()


def _shared(keys: pl.DataFrame) -> pl.DataFrame:
    """Drops the keys that only one record has."""
    sized = keys.with_columns(size=pl.col("records").list.len().cast(pl.Int64))
    return sized.filter(pl.col("size") > 1)


def _needed(keys: pl.DataFrame, well_served: Bools | None) -> pl.DataFrame:
    """The keys that have a record which is not well served."""
    if well_served is None:
        return keys
    key = np.repeat(np.arange(len(keys)), keys["size"].to_numpy())
    records = keys["records"].explode().drop_nulls().to_numpy()
    return keys.filter(mask_of(len(keys), key[~well_served[records]]))


def _split(
    keys: pl.DataFrame, splitters: pl.DataFrame, in_every_way: bool
) -> tuple[list[pl.DataFrame], pl.DataFrame]:
    """Split by one splitter, then by two, and so on, until every record has a small key."""
    parts, common = [], keys.select("caption", "records").explode("records").drop_nulls()
    for count in range(1, splitters.width + 1):
        if common.is_empty():
            break
        rows = common.hstack(splitters[common["records"]]).with_row_index("row")
        settled = pl.repeat(False, len(rows), eager=True)
        for names in islice(combinations(splitters.columns, count), None if in_every_way else 1):
            split = rows.group_by("caption", *names).agg("records", "row")
            small = split.filter(pl.col("records").list.len() <= MAX_BLOCK_SIZE)
            caption = pl.concat_str("caption", *names, separator=" / ")
            parts.append(_shared(small).select(caption, "records", "size"))
            settled.scatter(small["row"].explode().drop_nulls(), True)
        common = common.filter(~settled)
    return parts, common


def _with_uids(keys: pl.DataFrame) -> pl.DataFrame:
    """The largest keys first. Two splitters may hold the same text, and so give one caption."""
    members = pl.col("records").list.sort().hash()
    uid = uid_of("caption")
    return (
        keys.with_columns(uid=pl.when(uid.is_unique()).then(uid).otherwise(uid_of(uid, members)))
        .unique("uid")
        .sort("size", "names_relatives", "uid", descending=True)
    )


def _is_needless(keys: pl.DataFrame) -> Bools:
    """Whether an earlier key brings all the records of a key together, and serves as well."""
    sizes, names_relatives = keys["size"].to_numpy(), keys["names_relatives"].to_numpy()
    records, starts = keys["records"].explode().drop_nulls().to_numpy(), np.cumsum(sizes) - sizes
    small = np.flatnonzero(sizes <= MAX_BLOCK_SIZE)
    small = small[order_of(records[starts[small]])]
    key, position = spread(sizes[small])
    held = ordered(pack(records[starts[small[key]] + position], small[key]))
    # The earlier keys of a key's first record are tested with each of its other records.
    leaders = records[starts[small]]
    first, own = (np.searchsorted(held, pack(leaders, beyond)) for beyond in (0, small))
    key, position = spread(own - first)
    key, other = small[key], unpack(held[first[key] + position])[1]
    serves = ~names_relatives[key] | (sizes[other] == sizes[key])
    key, other, needless = key[serves], other[serves], np.zeros(len(keys), dtype=bool)
    for n in range(1, MAX_BLOCK_SIZE):
        holds = contains(held, pack(records[starts[key] + n], other))
        is_last = sizes[key] == n + 1
        needless[key[holds & is_last]] = True
        key, other = key[holds & ~is_last], other[holds & ~is_last]
    return needless
