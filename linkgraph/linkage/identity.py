"""Ids that last: each is issued once, and follows its records from run to run."""

from hashlib import blake2b
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Ints

ISSUED = pl.Schema(
    {"entity": pl.String, "retired": pl.Boolean, "uid": pl.Int64, "digest": pl.Int64}
)
"""Every id there has been, with the records that it had last. A lost record has no `uid`."""


class Identities(NamedTuple):
    entities: pl.Series
    """For each record."""
    issued: pl.DataFrame
    redirects: pl.DataFrame
    changes: pl.DataFrame


def stable_hash(*parts: pl.Series) -> Ints:
    """Ids and decisions rest on these, so they must be the same in every version and library."""
    texts = pl.select(pl.concat_str((part.fill_null("") for part in parts), separator="\0"))
    encoded = texts.to_series().cast(pl.Binary).to_list()
    digests = b"".join([blake2b(text, digest_size=8).digest() for text in encoded])
    return np.asarray(np.frombuffer(digests, dtype=">u8") >> 1, dtype=np.int64)


def follow(then: pl.DataFrame, now: pl.DataFrame) -> pl.Series:
    """For each `uid` and `digest` of an earlier time, the number of that record now, or null.

    A record is the one with its id and content; or else the only one with its content, since a row
    without an id moves when another is put in; or else the one with its id, corrected.
    """
    now = now.select("uid", "digest", record=pl.int_range(pl.len()))
    then = then.select("uid", "digest")
    known = then.unique()
    same = known.join(now, ["uid", "digest"])
    lost, new = known.join(same, known.columns, how="anti"), now.join(same, "record", how="anti")
    is_only = pl.col("digest").is_unique()
    moved = lost.join(new.filter(is_only).drop("uid"), "digest")
    lost, new = lost.join(moved, "digest", how="anti"), new.join(moved, "record", how="anti")
    found = pl.concat([same, moved, lost.join(new.drop("digest"), "uid")])
    return then.join(found, known.columns, how="left", maintain_order="left")["record"]


def identify(now: pl.DataFrame, labels: Ints, issued: pl.DataFrame, prefix: str) -> Identities:
    """`now` has `uid` and `digest`. An id goes to the cluster with most of its records."""
    issued = issued.with_columns(label=pl.Series(labels).gather(follow(issued, now)))
    shares = issued.drop_nulls("label").group_by("entity", "retired", "label").len()
    more_first = -pl.col("len").cast(pl.Int64)
    heirs = shares.sort(more_first, "label").unique("entity", keep="first")
    # A retired id returns only if its records part again from those that they had joined.
    kept = heirs.sort("retired", more_first, "entity").unique("label", keep="first")
    clusters = pl.DataFrame({"label": labels}).group_by("label").agg(size=pl.len()).sort("label")
    clusters = clusters.join(
        kept.select("label", "entity", "len"), "label", how="left", maintain_order="left"
    )
    fresh = clusters["entity"].is_null().arg_true()
    seeds = now["uid"].gather(clusters["label"].gather(fresh)).to_numpy()
    clusters = clusters.with_columns(
        clusters["entity"].scatter(fresh, _new_ids(seeds, prefix, issued["entity"]))
    )

    entities = clusters["entity"].gather(np.searchsorted(clusters["label"].to_numpy(), labels))
    targets = heirs.join(clusters.select("label", target="entity"), "label").select(
        "entity", "target"
    )
    retired = issued.join(clusters, "entity", how="anti")
    redirects = retired.select("entity").unique().join(targets, "entity", how="left")
    return Identities(
        entities,
        pl.concat(
            [
                now.select(entity=entities, retired=False, uid="uid", digest="digest"),
                retired.with_columns(retired=True).select(ISSUED.names()),
            ]
        ),
        redirects.select(retired="entity", entity="target").sort("retired"),
        _changes(
            clusters, shares.filter(~pl.col("retired")), retired.filter(~pl.col("retired")), targets
        ),
    )


def _new_ids(seeds: Ints, prefix: str, taken: pl.Series) -> pl.Series:
    """From a cluster's first record, so that the same records give the same id in any project."""
    digits = np.frombuffer(seeds.astype(">u8").tobytes().hex().encode(), dtype="S16")
    ids = prefix + pl.Series("entity", digits, pl.Binary).cast(pl.String)
    if len(again := ids.is_in(taken.implode()).arg_true()):
        ids = ids.scatter(again, _new_ids(stable_hash(ids.gather(again)), prefix, taken))
    return ids


def _changes(
    clusters: pl.DataFrame, shares: pl.DataFrame, retired: pl.DataFrame, targets: pl.DataFrame
) -> pl.DataFrame:
    """`shares` and `retired` are about the ids that were in use before this run."""
    origins = clusters.join(shares.select("label", other="entity", share="len"), "label")
    ended = retired.select("entity").unique().join(targets, "entity", how="left")
    merged = ended.drop_nulls().select(entity="target", other="entity")
    split = origins.filter(pl.col("entity") != pl.col("other")).join(
        merged, merged.columns, how="anti"
    )
    known = origins.group_by("entity").agg(pl.first("size"), pl.sum("share"))
    kinds = {
        "new": clusters.join(origins, "entity", how="anti"),
        "grown": known.filter(pl.col("size") > pl.col("share")),
        "merged": merged,
        "split": split,
        "gone": ended.filter(pl.col("target").is_null()),
    }
    no_other = pl.lit(None, pl.String)
    return pl.concat(
        table.select("entity", change=pl.lit(name), other="other" if "other" in table else no_other)
        for name, table in kinds.items()
    ).sort("change", "entity", "other")
