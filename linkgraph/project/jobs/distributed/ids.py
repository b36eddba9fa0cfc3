"""Issue the ids part by part. All clusters that have a claim to one old id are in one part."""

from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from linkgraph.arrays import Ints
from linkgraph.linkage.identity import ISSUED, as_numbers, identify
from linkgraph.linkage.partitions import NUMBER
from linkgraph.project.jobs.distributed.cluster import Cluster
from linkgraph.project.jobs.distributed.workspace import Workspace
from linkgraph.project.storage.state import State

_FAMILY = pl.coalesce("successor", "entity").hash().alias("family")
"""A retired id belongs with the id that it leads to."""


def claims(cluster: Cluster, space: Workspace, state: State) -> tuple[Ints, Ints]:
    """Pairs of records that have had one id."""
    state.copy_table(f"{space.kind} ids", ISSUED, _earlier(space))
    return cluster.run(_find_claims, space)


def issue(cluster: Cluster, space: Workspace, parts: int) -> Path:
    """Put each record's `entities` in the workspace. Returns a file with the new `ISSUED`."""
    cluster.run(partial(_deal_out, space), parts)
    entities = np.zeros(len(space.get("owners")), dtype=np.int64)
    for numbers, ids in cluster.map(partial(_identify, space), range(parts)):
        entities[numbers] = ids
    space.put("entities", entities)
    pieces = [space.path / f"issued-{part}.parquet" for part in range(parts)]
    pl.scan_parquet(pieces, glob=False).sink_parquet(file := space.path / "issued.parquet")
    return file


def _earlier(space: Workspace) -> Path:
    return space.path / "earlier ids.parquet"


def _find_claims(space: Workspace) -> tuple[Ints, Ints]:
    """A task. A record is found again by its content, or else by its id, as in `follow`."""
    pieces = space.cache.pieces(space.kind, "fingerprints")
    now = pl.concat(piece.select("uid", "digest") for piece in pieces)
    then = pl.scan_parquet(_earlier(space), glob=False).select("uid", "digest", _FAMILY).collect()
    for mark in ("digest", "uid"):
        numbers = now.select(mark, pl.int_range(pl.len(), dtype=pl.Int32).alias(f"by {mark}"))
        then = then.join(numbers, mark, how="left", maintain_order="left").drop(mark)
    record = pl.coalesce("by digest", "by uid")
    found = then.select(record=record, first=record.min().over("family"), family="family")
    found.drop("record").write_parquet(space.path / "claims.parquet")
    pairs = found.filter(pl.col("record") != pl.col("first"))
    return pairs["record"].to_numpy(), pairs["first"].to_numpy()


def _deal_out(space: Workspace, parts: int) -> None:
    """A task: send each part the fingerprints of its records, and the ids that they have had."""
    owners = space.get("owners")
    for n, piece in enumerate(space.cache.pieces(space.kind, "fingerprints")):
        space.send_rows("now", n, piece, owners[piece[NUMBER].to_numpy()])
    claimed = pl.read_parquet(space.path / "claims.parquet", glob=False)
    # An id whose records are all gone may rest in any part.
    part = pl.coalesce(pl.lit(pl.Series(owners)).gather(pl.col("first")), pl.col("family") % parts)
    destinations, first = claimed.select(part.cast(pl.Int32)).to_series().to_numpy(), 0
    for piece in pl.scan_parquet(_earlier(space), glob=False).collect_batches():
        space.send_rows("then", first, piece, destinations[first : first + len(piece)])
        first += len(piece)


def _identify(space: Workspace, part: int) -> tuple[Ints, Ints]:
    """A task. Returns the numbers of the part's records, and the number in each one's id."""
    now = pl.concat(space.receive(f"now-{part}"))
    then = pl.concat([ISSUED.to_frame(), *space.receive(f"then-{part}")])
    numbers, taken = now[NUMBER].to_numpy(), pl.scan_parquet(_earlier(space), glob=False)
    ids = identify(now, space.get("labels")[numbers], then, space.kind[0], taken)
    ids.issued.write_parquet(space.path / f"issued-{part}.parquet")
    space.send(f"ids-{part}", 0, {"redirects": ids.redirects, "changes": ids.changes})
    return numbers, as_numbers(ids.entities)
