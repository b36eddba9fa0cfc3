"""From a kind's records to clusters and links."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from linkgraph.arrays import Ints, distinct, unpack
from linkgraph.graph.store import Store
from linkgraph.linkage.bags import mask_of
from linkgraph.linkage.candidates import Candidates
from linkgraph.linkage.clustering import Clustering
from linkgraph.linkage.keys import build_keys
from linkgraph.linkage.kind import Kind
from linkgraph.linkage.learning import learn
from linkgraph.linkage.model import Model
from linkgraph.linkage.rules import Rulebook, unique_listings
from linkgraph.progress import Progress
from linkgraph.values.scales.base import NOTHING

_SAMPLE = 100_000


@dataclass(frozen=True)
class Linkage:
    labels: Ints
    links: pl.DataFrame
    """`left` and `right` record, `round`, `status`, `probability`, `rule`, `rival`, the `penalty`
    for rivals, and the `evidence` in bits for each comparison."""
    candidates: Ints
    model: Model
    weights: pl.DataFrame
    skipped_keys: pl.DataFrame
    skipped_groups: int


def link(kind: Kind, store: Store, threshold: float, review: float, progress: Progress) -> Linkage:
    """Link the records of `kind`, which `store` holds with their relatives."""
    progress.begin("Finding candidates")
    keys = build_keys(kind.blocking)
    store.write(*keys.parts(kind.records["uid"]))
    finder = Candidates(store, kind.records["uid"].to_numpy())
    candidates = _across_listings(kind, finder.by_keys())

    progress.begin("Learning weights")
    model, weights = _learn(kind, candidates)

    progress.begin("Weighing candidates", len(candidates))
    clustering = Clustering(kind, model, threshold)
    for done in clustering.offer(candidates):
        progress.advance(done)

    progress.begin("Merging")
    size = len(kind.records)
    while True:
        before = clustering.labels
        for merges in clustering.settle():
            progress.advance(merges)
        labels = clustering.labels
        grown = mask_of(size, labels[labels != before])
        if not grown.any():
            break
        # What the grown clusters know now may save a pair that was let go, or bring a new one.
        has_relatives = mask_of(size, labels[kind.relatives["record"].to_numpy()])
        found = finder.by_linked_relatives(labels, grown & has_relatives)
        left, right = unpack(candidates)
        again = candidates[grown[labels[left]] | grown[labels[right]]]
        candidates = distinct(np.concatenate([candidates, found]))
        for _ in clustering.offer(np.concatenate([again, found])):
            pass
    links = clustering.links(review)
    return Linkage(labels, links, candidates, model, weights, keys.skipped, finder.large_groups)


def _across_listings(kind: Kind, candidates: Ints) -> Ints:
    listings = unique_listings(kind)
    left, right = (listings[records] for records in unpack(candidates))
    return np.compress((left == NOTHING) | (left != right), candidates)


def _learn(kind: Kind, candidates: Ints) -> tuple[Model, pl.DataFrame]:
    size = len(kind.records)
    step = max(1, -(-len(candidates) // _SAMPLE))
    left, right = unpack(candidates[::step])
    rulebook = Rulebook(kind, np.arange(size), unique_listings(kind))
    allowed = rulebook.first_broken(left, right) == NOTHING
    return learn(kind.comparisons, kind.look_alikes, size, (left[allowed], right[allowed]), step)
