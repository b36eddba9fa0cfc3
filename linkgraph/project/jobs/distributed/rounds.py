"""Fit the model on a sample, and link all parts in rounds, as `linkage/partitions.py` explains."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, components, mask_of, unpack
from linkgraph.graph import stores
from linkgraph.graph.store import Store
from linkgraph.linkage import engine
from linkgraph.linkage.blocking.blocks import Blocks
from linkgraph.linkage.blocking.candidates import CandidateGenerator
from linkgraph.linkage.clustering.agglomeration import joined_by
from linkgraph.linkage.method import ENDS, Decisions, ends_of
from linkgraph.linkage.model.fellegi_sunter import SURE, Model
from linkgraph.linkage.model.fit_check import describe_fit
from linkgraph.linkage.model.saved import SavedModel, for_more_records
from linkgraph.linkage.partitions import NUMBER, OTHER_PART, Home, owners, within_part
from linkgraph.progress import Progress, Silent
from linkgraph.project.jobs import linking
from linkgraph.project.jobs.distributed.cluster import Cluster
from linkgraph.project.jobs.distributed.survey import Survey
from linkgraph.project.jobs.distributed.workspace import Workspace
from linkgraph.project.storage.files import remove
from linkgraph.values.comparators.base import NOTHING

PART_SIZE = 250_000
"""About the most records that one task holds. It then needs less than 2 GB."""


class Report(NamedTuple):
    """What one part has found. Records have their numbers in the project."""

    merges: pl.DataFrame
    """The `left` and `right` record and the `probability` of each merge of its own clusters."""
    proposals: pl.DataFrame
    """The `left` and `right` record of each link that it could not make, not owning both."""
    rounds: int
    compared: int
    threshold: float
    skipped: pl.DataFrame
    skipped_blocks: int
    notices: list[str]


class Rounds:
    """The clusters of all records, as the parts have merged them so far."""

    def __init__(
        self,
        cluster: Cluster,
        space: Workspace,
        shards: list[range],
        survey: Survey,
        progress: Progress,
    ) -> None:
        self._cluster, self._space, self._shards = cluster, space, shards
        self._survey, self._progress = survey, progress
        self._sizes = survey.surroundings.sizes()
        self.labels = self._sure_labels = np.arange(len(self._sizes), dtype=np.int32)
        first = survey.homes[0]
        self.home = first._replace(key=np.where(first.key == NOTHING, self.labels, first.key))
        """The first home. Here a record without a key has one too, so that some part owns it."""
        self.reports: list[Report] = []

    def fit(self) -> list[str]:
        """Put the model in the workspace. Returns what a user should know about the fit.

        The sample has some keys of every home. Those of one alone would never disagree.
        """
        self._progress.begin("Learning weights")
        homes, survey = self._survey.homes, self._survey
        shares = (owners(self.labels, home, self._sizes, PART_SIZE // 2) == 0 for home in homes)
        self._space.put("owners", np.zeros(len(self.labels), dtype=np.int32))
        self.deal_out([survey.surroundings.with_halo(reduce(np.logical_or, shares))])
        model, notices = self._cluster.run(partial(_fit, self._space), len(self.labels))
        self._space.send("model", 0, replace(model, term_frequencies=survey.term_frequencies))
        return notices

    def link(self, decisions: Decisions) -> None:
        """A round for each home, and a last one for the links that the parts have proposed."""
        judged_same = decisions.left[decisions.same], decisions.right[decisions.same]
        self._round(self.joining(*judged_same), self.home, decisions)
        for home in self._survey.homes[1:]:
            self._round(self.labels, home, decisions)
        left, right = ends_of(pl.concat(report.proposals for report in self.reports))
        is_apart = self.labels[left] != self.labels[right]
        key = np.where(mask_of(len(self.labels), left[is_apart]), self.home.key, NOTHING)
        self._round(self.joining(left, right), self.home._replace(key=key), decisions)

    def divide(self, groups: Ints, home: Home) -> tuple[Ints, int]:
        """Each record's owner, such that no group is divided; and the number of parts."""
        self._space.put("owners", owner := owners(groups, home, self._sizes, PART_SIZE))
        return owner, int(owner.max()) + 1

    def deal_out(self, held: Iterable[Bools]) -> None:
        """Send each part the records that it is to hold."""
        parts = 0
        for parts, records in enumerate(held, start=1):
            self._space.put(f"held-{parts - 1}", np.flatnonzero(records).astype(np.int32))
            remove(self._space.path / f"records-{parts - 1}")
        list(self._cluster.map(partial(self._space.deal_out, parts), self._shards))

    def joining(self, left: Ints, right: Ints) -> Ints:
        """The labels as they would be if these pairs of records were merged."""
        return components(len(self.labels), self.labels[left], self.labels[right])[self.labels]

    def _round(self, groups: Ints, home: Home, decisions: Decisions) -> None:
        space, (owner, parts) = self._space, self.divide(groups, home)
        if not parts:
            return
        self._progress.begin("Dividing the records")
        self.deal_out(self._survey.surroundings.with_halo(owner == n) for n in range(parts))
        self._progress.begin("Merging", parts)
        space.put("labels", self.labels)
        space.put("sure labels", self._sure_labels)
        done = len(self.reports)
        first_round = max((report.rounds for report in self.reports), default=0)
        work = partial(_link, space, decisions, done, first_round)
        merges = []
        for report in self._cluster.map(work, range(parts)):
            self._progress.advance(1)
            merges.append(report.merges)
            self.reports.append(report._replace(merges=report.merges.clear()))
        merged = pl.concat(merges)
        self.labels = joined_by(self.labels, merged).astype(np.int32)
        sure = merged.filter(pl.col("probability") >= SURE)
        self._sure_labels = joined_by(self._sure_labels, sure).astype(np.int32)


@contextmanager
def _opened(space: Workspace, part: int) -> Iterator[tuple[linking.Job, Store, pl.DataFrame]]:
    """A part's job, a graph of its own, and the keys that were skipped."""
    [job] = linking.jobs_of(space.inputs_of(part), space.folder.config())
    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        stores.open_for_linking(None, Path(folder), "part", len(job.method.records)) as store,
    ):
        yield job, store, linking.write_records([job], store)[job.name]


def _fit(space: Workspace, records: int) -> tuple[SavedModel, list[str]]:
    """A task: fit the model on the sample, which has been dealt out as part 0."""
    with _opened(space, 0) as (job, store, _):
        method = job.method
        generator = CandidateGenerator(store, method.records["uid"].to_numpy(), method.blocking())
        _, model = engine.fitted(method, store, engine.keyed_candidates(method, generator)[0])
    assert isinstance(model, Model)
    scaled = for_more_records(model, len(method.records), records)
    return SavedModel.of(scaled, None), describe_fit(model)


def _link(space: Workspace, decisions: Decisions, done: int, first_round: int, part: int) -> Report:
    """A task: link one part. `done` parts have been linked in earlier rounds."""
    with _opened(space, part) as (job, store, skipped):
        numbers = job.linkable.records[NUMBER].to_numpy()
        owner, *labels = (space.get(name)[numbers] for name in ("owners", "labels", "sure labels"))
        is_own = owner == part
        method = replace(job.method, decisions=_among(decisions, numbers, is_own))
        linkage = engine.link(within_part(method, is_own, *labels), store, Silent())
    _save_candidates(space, linkage, is_own, numbers, done + part)
    links = linkage.links.with_columns(pl.col("round") + first_round)
    left, right = ends_of(links)
    is_sure = pl.col("probability") >= linkage.threshold
    is_wanted = (pl.col("rule").eq_missing(OTHER_PART.name) & is_sure) | (
        pl.col("status") == "accepted"
    )
    links = links.with_columns(
        pl.lit(pl.Series(numbers)).gather(pl.col(*ENDS, "rival")).name.keep()
    )
    own = links.filter(is_own[left] & is_own[right])
    own.write_parquet(space.path / f"links-{done + part}.parquet")
    return Report(
        own.filter(status="accepted").select(*ENDS, "probability"),
        links.filter(is_wanted, owner[left] != owner[right]).select(ENDS),
        int(links["round"].to_numpy().max(initial=first_round)) + 1,
        linkage.compared,
        linkage.threshold,
        skipped,
        linkage.skipped_blocks,
        list(job.linkable.notices),
    )


def _save_candidates(
    space: Workspace, linkage: engine.Linkage, is_own: Bools, numbers: Ints, piece: int
) -> None:
    for name, blocks in (("by_keys", linkage.by_keys), ("by_links", linkage.by_links)):
        own = Blocks(blocks.members[is_own[unpack(blocks.members)[1]]]).of_clusters(numbers)
        space.cache.save_table(space.kind, name, pl.DataFrame(vars(own)), piece)


def _among(decisions: Decisions, numbers: Ints, is_own: Bools) -> Decisions:
    """Those on two of a part's own records, with the numbers that these have in the part."""
    own = pl.DataFrame({"number": numbers}).with_row_index().filter(is_own)
    left, right = (
        pl.Series(side).replace_strict(own["number"], own["index"], default=NOTHING).to_numpy()
        for side in decisions[:2]
    )
    is_held = (left != NOTHING) & (right != NOTHING)
    return Decisions(left[is_held], right[is_held], decisions.same[is_held])
