"""The job of linking on a cluster.

A project that fits into one part is linked by one worker, just as one machine would link it. A
larger one goes through four steps, in each of which a task holds only a share of the records:

1. `survey.py` reads the records in shards, and finds the keys by which they are divided.
2. `rounds.py` fits the model on a sample, and then links all parts, in a few rounds.
3. `ids.py` gives each cluster its id.
4. `results.py` makes the entities, and writes them.

The command's own process only plans the tasks. For that it holds a few numbers for each record.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

import polars as pl

from linkgraph import __version__
from linkgraph.arrays import mask_of
from linkgraph.kinds.registry import KINDS
from linkgraph.linkage.method import Decisions
from linkgraph.linkage.partitions import NUMBER
from linkgraph.linkage.result import RUN
from linkgraph.progress import Progress, Silent
from linkgraph.project.jobs import exporting, linking
from linkgraph.project.jobs.distributed import ids, results, rounds
from linkgraph.project.jobs.distributed.cluster import Cluster, open_cluster
from linkgraph.project.jobs.distributed.survey import survey
from linkgraph.project.jobs.distributed.workspace import Workspace, open_workspace
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.state import State
from linkgraph.project.summary import Summary, added_up
from linkgraph.review.log import SIDES, Log, decisions_in_force

_SHARDS_IN_A_PART = 2


def link(folder: Folder, address: str, progress: Progress) -> Summary:
    """Link on the cluster whose scheduler is at `address`. This takes the lock itself."""
    with open_cluster(address) as cluster:
        with folder.locked(progress):
            if not cluster.sees(folder.path):
                summary = linking.link(folder, None, progress)
                notice = f"The workers do not see {folder.path}, so this machine has linked alone."
                return replace(summary, notices=(notice, *summary.notices))
            size = sum(map(folder.size_of, folder.config().collections.values()))
            if size > rounds.PART_SIZE and (kind := _divisible_kind(folder)):
                return _link_in_parts(cluster, folder, kind, size, progress)
        progress.begin("Linking on one worker")
        return cluster.run(_link_whole, folder.path.resolve())


def _link_whole(path: Path) -> Summary:
    with (folder := Folder(path)).locked(Silent()):
        return linking.link(folder, None, Silent())


def _divisible_kind(folder: Folder) -> str | None:
    """The kind of all the project's records, if they can be linked in parts."""
    config = folder.config()
    loaded = {source.kind for source in config.collections.values()}
    fitting = (name for name, kind in KINDS.items() if kind.division and loaded == {kind.reads})
    return next(fitting, None) if config.settings.method == "learned" else None


def _link_in_parts(
    cluster: Cluster, folder: Folder, kind: str, size: int, progress: Progress
) -> Summary:
    with open_workspace(folder, kind) as space:
        with folder.state() as state:
            summaries, issued = _run(cluster, space, state, size, progress)
            with Cache.writing(folder, space.path) as cache:
                for file in space.cache.path.iterdir():
                    file.rename(cache.path / file.name)
                state.keep_packed(f"{kind} ids", issued.read_bytes())
        if (summary := added_up(summaries)).changes:
            folder.published.withdraw()
        tables = {name: partial(space.join_tables, name) for name in exporting.COMMON_TABLES}
        written = exporting.write_files(folder, tables, exporting.Options(), progress)
        return replace(summary, files=written.files)


def _run(
    cluster: Cluster, space: Workspace, state: State, size: int, progress: Progress
) -> tuple[list[Summary], Path]:
    """The four steps. Returns a summary of each part, and the file with the ids."""
    started, step = linking.now(), rounds.PART_SIZE // _SHARDS_IN_A_PART
    shards = [range(first, min(first + step, size)) for first in range(0, size, step)]
    progress.begin("Reading names and dates")
    found, log = survey(cluster, space, shards), Log(state).entries()
    decisions, problems = _decisions(space, log)
    space.cache.save_table(space.kind, "decisions", pl.DataFrame(decisions._asdict()))
    space.cache.save_table(space.kind, "traversed", pl.DataFrame({"record": []}))

    linked = rounds.Rounds(cluster, space, shards, found, progress)
    of_fit = linked.fit()
    linked.link(decisions)

    progress.begin("Issuing ids")
    space.put("labels", linked.labels)
    owners, parts = linked.divide(linked.joining(*ids.claims(cluster, space, state)), linked.home)
    issued = ids.issue(cluster, space, parts)

    progress.begin(f"Dividing the {space.kind}s")
    named = cluster.run(partial(results.deal_out_links, space), len(linked.reports))
    linked.deal_out(
        found.surroundings.with_halo(owners == n) | mask_of(size, named[n]) for n in range(parts)
    )
    reports = linked.reports
    skipped = pl.concat(report.skipped for report in reports).group_by("key").max()
    skipped = skipped.sort("records", "key", descending=[True, False])
    notices = [
        f"Linked in {parts} parts. A few links may differ from those that one machine would make.",
        *dict.fromkeys(notice for report in reports for notice in report.notices),
        *of_fit,
        *linking.notices_of(skipped, sum(r.skipped_blocks for r in reports), len(problems)),
    ]
    counts = size, sum(report.compared for report in reports), len(log)
    row = started, __version__, space.kind, "learned", reports[0].threshold, *counts, notices
    common = {
        "run": pl.DataFrame([row], RUN, orient="row"),
        "skipped": skipped,
        "problems": problems,
    }
    write = partial(results.write_part, space, common)
    return cluster.each(write, range(parts), progress, f"Writing {space.kind}s"), issued


def _decisions(space: Workspace, log: pl.DataFrame) -> tuple[Decisions, pl.DataFrame]:
    """As `decisions_in_force`, from those fingerprints alone that the log may mean."""
    records, digests = (
        pl.concat(log[f"{side}_{name}"] for side in SIDES).implode()
        for name in ("record", "digest")
    )
    is_near = pl.col("id").is_in(records) | pl.col("digest").is_in(digests)
    near = pl.concat(p.filter(is_near) for p in space.cache.pieces(space.kind, "fingerprints"))
    [(left, right, same)], problems = decisions_in_force(log, [near])
    numbers = near[NUMBER].to_numpy()
    return Decisions(numbers[left], numbers[right], same), problems
