"""The steps of linking: find candidates, fit the model, and merge until no pair qualifies."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, mask_of
from linkgraph.graph.store import Store
from linkgraph.linkage.blocking.blocks import Blocks, united
from linkgraph.linkage.blocking.candidates import CandidateGenerator
from linkgraph.linkage.clustering.agglomeration import Clustering
from linkgraph.linkage.method import Method, Scorer
from linkgraph.linkage.model.fellegi_sunter import Model
from linkgraph.linkage.model.fit_check import CAUTIOUS_THRESHOLD
from linkgraph.progress import Progress

# The first pass only saves time. It pairs each member of a block with the next, merges the
# pairs that are beyond doubt, and stops when a round merges less than a share of the records.
BEYOND_DOUBT, _WORTH_A_ROUND = 0.999, 0.005


@dataclass(frozen=True)
class Linkage:
    """What the engine has found."""

    labels: Ints
    links: pl.DataFrame
    """A row for each merge, and for each pair that is left for review or vetoed. It has the `left`
    and `right` record, `round`, `status`, `probability`, the `rule` that settles it, the strongest
    `rival`, the `penalty` for all rivals, the match `weight` before that penalty, and the parts of
    the `evidence`."""
    scorer: Scorer
    by_keys: Blocks
    """The candidates that share a blocking key or a place, or whose relatives share a key."""
    by_links: Blocks
    """The candidates that appeared through merging."""
    compared: int
    """How many candidate pairs were weighed."""
    skipped_blocks: int
    """How many blocks were too large for their members to be compared."""
    traversed: pl.DataFrame
    """What the method's `Traversal` has found."""
    threshold: float
    """The method's, or a higher one where the model distrusts its own fit."""


def link(method: Method, store: Store, progress: Progress) -> Linkage:
    """Link the method's records. The `store` must hold them, with their keys and relatives."""
    size = len(method.records)
    progress.begin("Finding candidates")
    generator = CandidateGenerator(store, method.records["uid"].to_numpy(), method.blocking())
    by_keys, likeliest = keyed_candidates(method, generator)

    progress.begin("Learning weights")
    method, scorer = fitted(method, store, by_keys)
    clustering = Clustering(method, scorer)

    # Some entities return on many documents. Once merged, they are compared only once.
    progress.begin("Merging the surest pairs")
    clustering.add_candidates((likeliest + method.stated).neighbours())
    del likeliest  # Blocks are large, so each is dropped once it has served.
    for merges in clustering.merge_rounds(max(method.threshold, BEYOND_DOUBT), weighs_rivals=False):
        progress.advance(merges)
        if merges < size * _WORTH_A_ROUND:
            break

    progress.begin("Weighing candidates", size)
    blocks = by_keys.of_clusters(clustering.labels)
    skipped = blocks.too_large()
    clustering.add_candidates(blocks.pairs(), progress)
    del blocks

    # A merge brings new candidates: once two fathers are one, their children are worth comparing.
    # So merging and finding candidates alternate, until no cluster grows.
    progress.begin("Merging")
    before, by_links = np.arange(size), Blocks()
    while True:
        for merges in clustering.merge_rounds(method.threshold):
            progress.advance(merges)
        labels = clustering.labels
        grown, before = mask_of(size, labels[labels != before]), labels
        if not (method.is_collective and grown.any()):
            break
        found = linked_candidates(method, generator, labels, grown)
        by_links, skipped = by_links + found, skipped + found.too_large()
        clustering.add_candidates((found + method.namesakes.of_clusters(labels)).pairs())
    links = clustering.links()
    by_links += method.namesakes.of_clusters(labels)
    return Linkage(
        labels=labels,
        links=links,
        scorer=scorer,
        by_keys=by_keys,
        by_links=by_links,
        compared=clustering.compared,
        skipped_blocks=skipped,
        traversed=method.traversed,
        threshold=method.threshold,
    )


def keyed_candidates(method: Method, generator: CandidateGenerator) -> tuple[Blocks, Blocks]:
    """`Linkage.by_keys`, and those of them that are the likeliest to match."""
    likeliest = others = Blocks()
    if method.is_collective and len(method.relatives):
        likeliest, others = generator.by_relatives_keys()
    return united([generator.by_keys(), likeliest, others, generator.by_places()]), likeliest


def linked_candidates(
    method: Method, generator: CandidateGenerator, labels: Ints, grown: Bools
) -> Blocks:
    """The clusters that have one of the `grown` clusters as a relative or a companion."""
    found = generator.by_linked_relatives(labels, grown, method.relatives)
    return (found + generator.by_linked_companions(labels, grown)).of_clusters(labels)


def fitted(method: Method, store: Store, candidates: Blocks) -> tuple[Method, Scorer]:
    """The method with what its traversal finds and the threshold to use, and its scorer."""
    method = replace(method, traversed=method.traversal.run(store))
    scorer = method.fit(method, candidates)
    if isinstance(scorer, Model) and scorer.distrust:
        method = replace(method, threshold=max(method.threshold, CAUTIOUS_THRESHOLD))
    # The copy leaves behind the values that were gathered for fitting.
    return method, replace(scorer) if isinstance(scorer, Model) else scorer
