"""The first look at all records: a few numbers for each, and the term frequencies."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Ints, numbered
from linkgraph.kinds.registry import KINDS
from linkgraph.linkage import identity
from linkgraph.linkage.partitions import NUMBER, Home, Surroundings
from linkgraph.project.jobs import linking
from linkgraph.project.jobs.distributed.cluster import Cluster
from linkgraph.project.jobs.distributed.workspace import Workspace, joined
from linkgraph.readers.collection import Collection
from linkgraph.values.comparators.term_frequencies import TermFrequencies

_LARGEST_DOCUMENT = 30
"""A document with more people is a list. Its records bring only their relatives into a part."""


@dataclass(frozen=True)
class Survey:
    homes: list[Home]
    surroundings: Surroundings
    term_frequencies: pl.DataFrame


class _Seen(NamedTuple):
    """The survey of one shard. The `ties` have a record's number, and its relative's uid."""

    homes: list[Home]
    uids: Ints
    documents: Ints
    ties: pl.DataFrame
    term_frequencies: pl.DataFrame


def survey(cluster: Cluster, space: Workspace, shards: list[range]) -> Survey:
    """Also writes the fingerprints of the records to the cache, a piece for each shard."""
    seen = list(cluster.map(partial(_look_at, space), shards))
    cluster.run(partial(_finish_fingerprints, space), shards)
    uids, ties = np.concatenate([s.uids for s in seen]), pl.concat(s.ties for s in seen)
    relatives = _positions(uids, ties["uid"].to_numpy())
    documents = numbered(np.concatenate([s.documents for s in seen]))[1].astype(np.int32)
    return Survey(
        [
            Home(*np.concatenate(same, axis=1))
            for same in zip(*(s.homes for s in seen), strict=True)
        ],
        Surroundings(documents, (ties[NUMBER].to_numpy(), relatives)),
        TermFrequencies.pooled(s.term_frequencies for s in seen),
    )


def _positions(hashes: Ints, wanted: Ints) -> Ints:
    """The position of each of the `wanted` hashes, all of which are there."""
    found = np.flatnonzero(pl.Series(hashes).is_in(pl.Series(wanted).implode()))
    found = found[np.argsort(hashes[found])]
    return found[np.searchsorted(hashes[found], wanted)]


def _look_at(space: Workspace, rows: range) -> _Seen:
    collections, folder = space.read(rows), space.folder
    inputs = linking.inputs_of(folder, [joined([collection]) for collection in collections])
    [job] = linking.jobs_of(inputs, folder.config())
    linkable, division = job.linkable, KINDS[space.kind].division
    assert division and linkable.frequencies
    order = linkable.records[NUMBER].arg_sort().to_numpy()
    records = linkable.records[order]
    plain = identity.plain_fingerprints(records, linkable.traits()[order])
    plain.with_columns(records[NUMBER]).write_parquet(space.path / f"plain-{rows.start}.parquet")
    document = pl.struct("collection", "document")
    is_list = pl.len().over(document) > _LARGEST_DOCUMENT
    records = records.with_columns(document=pl.when(is_list).then("id").otherwise("document"))
    return _Seen(
        [Home(home.key[order], home.splitter[order]) for home in division.homes(linkable)],
        records["uid"].to_numpy(),
        identity.stable_hash(records["collection"], records["document"]),
        pl.concat(_far_ties(c, records.filter(collection=c.name)) for c in collections),
        linkable.frequencies.to_table(),
    )


def _finish_fingerprints(space: Workspace, shards: list[range]) -> None:
    files = [space.path / f"plain-{rows.start}.parquet" for rows in shards]
    distinguished = identity.distinguisher(pl.scan_parquet(files, glob=False))
    for n, file in enumerate(files):
        piece = distinguished(pl.read_parquet(file, glob=False))
        space.cache.save_table(space.kind, "fingerprints", piece, n)


def _far_ties(collection: Collection, records: pl.DataFrame) -> pl.DataFrame:
    people = records.select("id", "collection", "document", NUMBER)
    ties = collection.relatives.join(people, "id").join(
        people, left_on=["relative", "document"], right_on=["id", "document"], how="anti"
    )
    return ties.select(NUMBER, uid=identity.stable_hash(ties["collection"], ties["relative"]))
