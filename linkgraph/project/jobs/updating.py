"""The job of `link --update`: apply new decisions and records with the saved model."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import polars as pl

from linkgraph.errors import LinkgraphError
from linkgraph.graph import stores
from linkgraph.graph.tables import TableStore
from linkgraph.linkage.result import Result
from linkgraph.linkage.update import Earlier, update
from linkgraph.progress import Progress
from linkgraph.project.jobs import linking
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.settings import Source
from linkgraph.project.summary import Summary
from linkgraph.readers.collection import Collection
from linkgraph.values.comparators.base import NOTHING

_MOST_CHANGED = 0.2
"""If more of the records are new, changed or gone, the saved model may not fit the project."""


def link(folder: Folder, address: str | None, progress: Progress) -> Summary:
    """Like `linking.link`, which takes over where there is nothing to build on."""

    def anew(cause: str) -> Summary:
        summary = linking.link(folder, address, progress)
        return replace(summary, notices=(f"Linked everything anew, as {cause}.", *summary.notices))

    if (last := Cache.last(folder)) is None:
        return anew("there is no earlier link with these settings and places")
    progress.begin("Looking for changes")
    try:
        results, then = last.results(), last.sources()
    except LinkgraphError:
        return anew("the earlier results are damaged")
    inputs, is_current = linking.inputs_of(folder), last.path == Cache.of(folder).path
    now = folder.config().collections
    try:
        changed = {
            c.name: _changed_ids(folder, then.get(c.name), now[c.name], c)
            for c in inputs.collections
        }
    except LinkgraphError:  # Earlier records stay only as long as a backup lists them.
        return anew("the records of the last link are no longer kept")
    models = {kind: result for kind, result in results.items() if len(result.parameters)}
    removed = sum((~r.records["collection"].is_in(list(now))).sum() for r in models.values())
    size = sum(len(collection.records) for collection in inputs.collections)
    if sum(map(len, changed.values())) + removed > _MOST_CHANGED * size:
        return anew(f"over {_MOST_CHANGED:.0%} of the records are new, changed or gone")

    progress.begin("Reading names and dates")
    inputs = replace(inputs, models=models)
    jobs = linking.jobs_of(inputs, folder.config(), results if is_current else None)
    jobs = [
        _continuing(job, last, results[job.name], changed, is_current)
        if job.name in models
        else job
        for job in jobs
    ]
    # Filling the embedded store would take longer than all the rest.
    open_store = stores.open_for_linking if address else lambda *_: nullcontext(TableStore())
    results = linking.run(folder, jobs, address, progress, open_store)
    return linking.write_tables(folder, results, progress)


def _continuing(
    job: linking.Job,
    last: Cache,
    result: Result,
    changed: Mapping[str, pl.Series],
    is_current: bool,
) -> linking.Job:
    """The job, set to start from the earlier result."""
    now = job.linkable.records.select("uid", "collection", "id", number=pl.int_range(pl.len()))
    for name, ids in changed.items():
        if len(ids):
            now = now.remove(pl.col("collection") == name, pl.col("id").is_in(ids.implode()))
    found = result.records.select("uid").join(now, "uid", how="left", maintain_order="left")
    by_keys, by_links = last.candidates(job.name)
    earlier = Earlier(
        numbers=found["number"].fill_null(NOTHING).to_numpy(),
        links=result.links,
        ties=result.ties(),
        decisions=last.decisions(job.name),
        by_keys=by_keys if is_current else None,
        by_links=by_links,
    )
    job = replace(job, engine=partial(update, earlier))
    if is_current:
        return replace(
            job, fingerprints=last.table(job.name, "fingerprints"), skipped=result.skipped
        )
    return job


def _changed_ids(
    folder: Folder, then: Source | None, now: Source, collection: Collection
) -> pl.Series:
    """The ids of the records that are new or gone, or that say something else than they did."""
    ids, ignored = collection.records["id"], {"file", "mapping", "records"}
    if then is None or then.model_dump(exclude=ignored) != now.model_dump(exclude=ignored):
        return ids
    if then.records == now.records:
        return ids.clear()
    earlier, differing = folder.collection(collection.name, then), list[pl.Series]()
    for name in ("records", "relatives", "events", "names"):
        tables = (getattr(c, name).drop("row", strict=False) for c in (earlier, collection))
        both = pl.concat((t.with_columns(side=n) for n, t in enumerate(tables)), how="diagonal")
        rows = both.select("id", "side", content=both.drop("side").hash_rows())
        differing.append(rows.filter((pl.min("side") == pl.max("side")).over("content"))["id"])
    return pl.concat(differing).unique()
