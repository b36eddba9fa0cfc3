"""Bring an earlier linkage up to date, and score only the pairs that the changes reach.

A cluster is dissolved if a record of it has changed or gone, or if a decision on one was made or
taken back. So are the clusters of its relatives, whose links may rest on it. All other clusters
stay, and can only grow.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, mask_of, pack, pack_unordered, unpack
from linkgraph.graph.store import Store
from linkgraph.linkage.blocking.blocks import Blocks
from linkgraph.linkage.blocking.candidates import CandidateGenerator
from linkgraph.linkage.clustering.agglomeration import Clustering, joined_by
from linkgraph.linkage.engine import (
    BEYOND_DOUBT,
    Linkage,
    fitted,
    keyed_candidates,
    linked_candidates,
)
from linkgraph.linkage.method import ENDS, Decisions, Method, ends_of
from linkgraph.progress import Progress
from linkgraph.values.comparators.base import NOTHING


@dataclass(frozen=True)
class Earlier:
    """An earlier linkage. Its records have their numbers of that time."""

    numbers: Ints
    """The number that each record has now, or NOTHING if it has changed or gone."""
    links: pl.DataFrame
    ties: pl.DataFrame
    """Each `record` with a `relative`."""
    decisions: Decisions
    by_keys: Blocks | None
    """None if there are new records, so that the keys must be looked up again."""
    by_links: Blocks


def update(earlier: Earlier, method: Method, store: Store, progress: Progress) -> Linkage:
    """Like `engine.link`. The `store` needs no keys if `earlier` has the candidates by keys."""
    size, numbers = len(method.records), earlier.numbers
    progress.begin("Finding candidates")
    generator = CandidateGenerator(store, method.records["uid"].to_numpy(), method.blocking())
    if earlier.by_keys is None:
        by_keys, _ = keyed_candidates(method, generator)
    else:
        by_keys = _renumbered(earlier.by_keys, numbers)
    by_links = _renumbered(earlier.by_links, numbers)
    method, scorer = fitted(method, store, by_keys)

    progress.begin("Merging")
    is_dissolved = _dissolved(earlier, method)
    is_open = ~mask_of(size, numbers[~is_dissolved])
    links = _renumbered_links(earlier.links, numbers)
    is_kept = ~_touching(links, is_open)
    merged = links.filter(is_kept, status="accepted")
    clustering = Clustering(replace(method, merged=merged), scorer)
    # Most of the former links are beyond doubt. Making them first leaves fewer pairs to score.
    former = links.filter(~is_kept, status="accepted")
    clustering.add_candidates([pack_unordered(*ends_of(former))])
    for merges in clustering.merge_rounds(max(method.threshold, BEYOND_DOUBT), weighs_rivals=False):
        progress.advance(merges)

    is_weighed, labels = np.zeros(size, dtype=bool), clustering.labels
    grown = mask_of(size, labels[is_open], labels[_freed(earlier, is_dissolved)])
    while grown.any():
        is_weighed &= ~grown[labels]
        _weigh_around(grown, by_keys + by_links, clustering, is_weighed)
        for merges in clustering.merge_rounds(method.threshold):
            progress.advance(merges)
        before, labels = labels, clustering.labels
        grown = mask_of(size, labels[labels != before])
        if grown.any():
            found = linked_candidates(method, generator, labels, grown)
            by_links += found
            clustering.add_candidates(found.pairs())
    return Linkage(
        labels=labels,
        links=_stacked(merged, *_current(clustering.links(), links, is_weighed)),
        scorer=scorer,
        by_keys=by_keys,
        by_links=by_links,
        compared=clustering.compared,
        skipped_blocks=0,
        traversed=method.traversed,
        threshold=method.threshold,
    )


def _dissolved(earlier: Earlier, method: Method) -> Bools:
    """Which of the earlier records are in a cluster that is dissolved."""
    numbers, then, now = earlier.numbers, earlier.decisions, method.decisions
    labels = joined_by(np.arange(len(numbers)), earlier.links.filter(status="accepted"))
    judged = [
        _with_verdicts(numbers[then.left], numbers[then.right], then.same),
        _with_verdicts(*now),
    ]
    rejudged = [record for left, right, _ in judged[0] ^ judged[1] for record in (left, right)]
    is_changed = (numbers == NOTHING) | np.isin(numbers, rejudged)
    is_reached = mask_of(len(labels), labels[is_changed])[labels]
    one, other = (earlier.ties[side].to_numpy() for side in ("record", "relative"))
    is_reached[np.append(one[is_reached[other]], other[is_reached[one]])] = True
    return mask_of(len(labels), labels[is_reached])[labels]


def _freed(earlier: Earlier, is_dissolved: Bools) -> Ints:
    """The records of pairs that stayed apart, and that may now have lost their rival."""
    left, right = ends_of(earlier.links.filter(status="review"))
    freed = earlier.numbers[np.append(left[is_dissolved[right]], right[is_dissolved[left]])]
    return np.asarray(freed[freed != NOTHING])


def _current(new: pl.DataFrame, old: pl.DataFrame, is_weighed: Bools) -> list[pl.DataFrame]:
    """The new merges, and of the pairs that stay apart the latest finding."""
    is_merge = pl.col("status") == "accepted"
    return [
        new.filter(is_merge | pl.Series(_touching(new, is_weighed))),
        old.filter(~is_merge, ~_touching(old, is_weighed)),
    ]


def _with_verdicts(left: Ints, right: Ints, same: Bools) -> set[tuple[int, int, bool]]:
    ends = np.minimum(left, right).tolist(), np.maximum(left, right).tolist()
    return set(zip(*ends, same.tolist(), strict=True))


def _weigh_around(clusters: Bools, blocks: Blocks, clustering: Clustering, done: Bools) -> None:
    """Score all candidates of these clusters, and of their contenders, and so on.

    Otherwise a pair could merge because its rival is out of sight. Marks the records in `done`.
    """
    labels, (block, record) = clustering.labels, unpack(blocks.members)
    count = int(block.max(initial=0)) + 1
    while (clusters := (clusters | clustering.contenders()) & ~done).any():
        is_near = mask_of(count, block[clusters[labels][record]])[block]
        batches = Blocks(blocks.members[is_near]).of_clusters(labels).pairs()
        clustering.add_candidates(
            batch[np.logical_or(*(clusters[end] for end in unpack(batch)))] for batch in batches
        )
        done |= clusters[labels]


def _renumbered(blocks: Blocks, numbers: Ints) -> Blocks:
    block, record = unpack(blocks.members)
    return Blocks(pack(block, numbers[record])[numbers[record] != NOTHING])


def _renumbered_links(links: pl.DataFrame, numbers: Ints) -> pl.DataFrame:
    now = pl.Series(numbers).replace(NOTHING, None)
    columns = (now.gather(links[name]).alias(name) for name in (*ENDS, "rival"))
    return links.with_columns(columns).drop_nulls(ENDS)


def _touching(links: pl.DataFrame, records: Bools) -> Bools:
    left, right = ends_of(links)
    return np.asarray(records[left] | records[right])


def _stacked(*links: pl.DataFrame) -> pl.DataFrame:
    """The parts of the `evidence` differ where new records have brought a comparison."""
    evidence = pl.concat((part["evidence"].struct.unnest() for part in links), how="diagonal")
    others = pl.concat((part.drop("evidence") for part in links), how="vertical_relaxed")
    return others.with_columns(evidence=evidence.fill_null(0).to_struct())
