"""Ids that last: each is issued once, and follows its records from run to run."""

from collections.abc import Callable
from hashlib import blake2b
from typing import NamedTuple

import numpy as np
import polars as pl
from rapidfuzz import fuzz, utils

from linkgraph.arrays import Ints, chunks, numbered

_FINGERPRINT = {"uid": pl.Int64, "digest": pl.Int64, "name": pl.String}
ISSUED = pl.Schema(
    {"entity": pl.String, "retired": pl.Boolean, "successor": pl.String} | _FINGERPRINT
)
"""Every id there has been, with the records that it had last, and the id that it last led to."""

_HASHED_AT_ONCE = 50_000
_STILL_THE_NAME = 60
"""A name less alike than this, in per cent, is somebody else's and not a correction."""


class Identities(NamedTuple):
    """The ids after a run. `ISSUED` and `Result` describe the three tables."""

    entities: pl.Series
    """For each record."""
    issued: pl.DataFrame
    redirects: pl.DataFrame
    changes: pl.DataFrame


def stable_hash(*parts: pl.Series) -> Ints:
    """Ids and decisions rest on these, so they must be the same in every version and library."""
    texts = pl.select(pl.concat_str((part.fill_null("") for part in parts), separator="\0"))
    encoded, digests = texts.to_series().cast(pl.Binary), bytearray()
    for chunk in chunks(len(encoded), _HASHED_AT_ONCE):
        digests += b"".join([blake2b(t, digest_size=8).digest() for t in encoded[chunk].to_list()])
    return np.asarray(np.frombuffer(digests, dtype=">u8") >> 1, dtype=np.int64)


def fingerprints_of(records: pl.DataFrame, traits: pl.DataFrame) -> pl.DataFrame:
    """How a decision or an id knows each record again. No two have the same `digest`.

    `is_counted` ids run from 1 to n, as those of a file without ids do: a new row shifts them.
    """
    plain = plain_fingerprints(records, traits)
    return distinguisher(plain.lazy())(plain)


def plain_fingerprints(records: pl.DataFrame, traits: pl.DataFrame) -> pl.DataFrame:
    """As much of the fingerprints as each record tells by itself."""
    digest = stable_hash(records["collection"], *traits)
    return records.select("uid", "collection", "id", name=traits.to_series(), digest=digest)


def distinguisher(every: pl.LazyFrame) -> Callable[[pl.DataFrame], pl.DataFrame]:
    """Given all plain fingerprints, the function that completes any of them."""
    position = pl.col("id").str.extract(r"^(\d{1,9})(?:\D|$)").cast(pl.Int64)
    counts = every.group_by("collection").agg(
        is_counted=~position.has_nulls() & (position.n_unique() == position.max())
    )
    is_counted = pl.col("collection").is_in(
        counts.filter("is_counted").collect()["collection"].implode()
    )
    # Records that say the same are told apart by their order, or else by their ids.
    repeated = every.select("digest").filter(pl.col("digest").is_duplicated()).collect()["digest"]
    twins = every.filter(pl.col("digest").is_in(repeated.implode())).sort(position, "id").collect()
    order = pl.format("{} of {}", pl.int_range(pl.len()).over("digest"), pl.len().over("digest"))
    marks = twins.select("digest", pl.when(is_counted).then(order).otherwise("id").alias("mark"))
    digest = pl.col("uid").replace_strict(
        twins["uid"], stable_hash(*marks), default=pl.col("digest")
    )
    return lambda plain: plain.with_columns(digest=digest, is_counted=is_counted)


def follow(then: pl.DataFrame, now: pl.DataFrame) -> pl.Series:
    """For each `uid`, `digest` and `name` of an earlier time, its row in `now`, or null.

    A record is the one with its content; or else the one with its id and a like name, corrected.
    """
    now = now.select(*_FINGERPRINT, "is_counted", record=pl.int_range(pl.len()))
    by_content = then.select(*_FINGERPRINT).join(
        now.select("digest", "record", new_uid="uid"), "digest", how="left", maintain_order="left"
    )
    moved_in = by_content.filter(pl.col("uid") != pl.col("new_uid")).select(uid="new_uid")
    changed = by_content.with_row_index().filter(pl.col("record").is_null()).drop("record")
    changed = changed.join(moved_in, "uid", how="anti").join(now, "uid", suffix="_now")
    names = changed.select("name", "name_now", "is_counted").rows()
    changed = changed.filter(pl.Series([_is_corrected(*row) for row in names], dtype=pl.Boolean))
    return by_content["record"].scatter(changed["index"], changed["record"])


def identify(
    now: pl.DataFrame,
    labels: Ints,
    issued: pl.DataFrame,
    prefix: str,
    taken: pl.LazyFrame | None = None,
) -> Identities:
    """Give each cluster an id. An old id goes to the cluster that has most of its records.

    `now` holds the fingerprints of the records, and `issued` is as `ISSUED` describes. If that is
    only a part of all the ids that were ever issued, `taken` has them all.
    """
    taken = issued.lazy() if taken is None else taken
    # A cluster goes by its least uid, which no spelling or order of rows changes.
    labels = now.select(pl.min("uid").over(pl.Series(labels))).to_series().to_numpy()
    rows = follow(issued, now)
    issued = issued.with_columns(
        *(pl.coalesce(now[mark].gather(rows), mark) for mark in _FINGERPRINT),
        label=pl.Series(labels).gather(rows),
    )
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
    seeds = clusters["label"].gather(fresh).to_numpy()
    ids = clusters["entity"].scatter(fresh, _new_ids(seeds, prefix, taken))
    # Copied, as Polars 2.2 counts a text twice in a group once it was scattered among nulls.
    clusters = clusters.with_columns(ids + "")

    entities = clusters["entity"].gather(numbered(labels)[1])
    targets = heirs.join(clusters.select("label", target="entity"), "label").select(
        "entity", "target"
    )
    # A retired id that has lost its own records goes where its successor goes.
    retired = (
        issued.join(clusters, "entity", how="anti")
        .join(targets, "entity", how="left")
        .join(targets.select(successor="entity", further="target"), "successor", how="left")
        .with_columns(target=pl.coalesce("target", "further"))
        .with_columns(successor=pl.coalesce("target", "successor"))
    )
    in_use = now.with_columns(entity=entities, retired=False, successor=pl.lit(None, pl.String))
    return Identities(
        entities,
        pl.concat(t.select(ISSUED.names()) for t in (in_use, retired.with_columns(retired=True))),
        retired.select(retired="entity", entity="target").unique().sort("retired"),
        _changes(
            clusters, shares.filter(~pl.col("retired")), retired.filter(~pl.col("retired")), targets
        ),
    )


def as_ids(numbers: Ints, prefix: str) -> pl.Series:
    """An id is a letter for the kind, and a number in 16 hexadecimal digits."""
    digits = np.frombuffer(numbers.astype(">u8").tobytes().hex().encode(), dtype="S16")
    return prefix + pl.Series("entity", digits, pl.Binary).cast(pl.String)


def as_numbers(ids: pl.Series) -> Ints:
    return ids.str.slice(1).str.to_integer(base=16).to_numpy()


def _is_corrected(old: str | None, new: str | None, is_counted: bool) -> bool:
    """The next row often holds a sibling. So where ids shift, every word must have its like."""
    if old == new or not old or not new:
        return old == new or not is_counted
    names = [utils.default_process(name) for name in (old, new)]
    if not is_counted:
        return fuzz.token_set_ratio(*names) >= _STILL_THE_NAME
    fewer, more = sorted((name.split() for name in names), key=len)
    return all(any(fuzz.ratio(word, other) >= _STILL_THE_NAME for other in more) for word in fewer)


def _new_ids(seeds: Ints, prefix: str, taken: pl.LazyFrame) -> pl.Series:
    """From a cluster's least uid, so that the same records give the same id in any project."""
    ids = as_ids(seeds, prefix)
    clashes = taken.select("entity").filter(pl.col("entity").is_in(ids.implode())).collect()
    if len(again := ids.is_in(clashes["entity"].implode()).arg_true()):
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
