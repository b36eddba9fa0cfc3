"""The job of linking: from the loaded records to results and a graph."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from operator import call
from typing import NamedTuple

import polars as pl

from linkgraph import __version__
from linkgraph.errors import LinkgraphError
from linkgraph.graph import stores
from linkgraph.graph.store import Store
from linkgraph.kinds.kind import Inputs, Linkable
from linkgraph.kinds.registry import KINDS
from linkgraph.linkage import engine, identity
from linkgraph.linkage.blocking.keys import build_keys
from linkgraph.linkage.engine import Linkage
from linkgraph.linkage.explanation import Explainer, Explanation
from linkgraph.linkage.graph import link_part, record_parts, united
from linkgraph.linkage.identity import ISSUED, identify
from linkgraph.linkage.method import Decisions, Method
from linkgraph.linkage.model.estimation import EmEstimator
from linkgraph.linkage.model.fellegi_sunter import Model
from linkgraph.linkage.model.fit_check import describe_fit
from linkgraph.linkage.model.saved import SavedModel
from linkgraph.linkage.result import RUN, Result
from linkgraph.progress import Progress
from linkgraph.project.jobs import exporting, reconciling
from linkgraph.project.storage.cache import Cache, stacked
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.settings import Config
from linkgraph.project.storage.state import State, packed
from linkgraph.project.summary import Summary, summarise
from linkgraph.readers.collection import Collection
from linkgraph.review.log import Log, decisions_in_force, fingerprints_of
from linkgraph.spilling import release_memory

_WORTH_SPILLING = 500_000


@dataclass(frozen=True)
class Job:
    """One kind of record, ready to be linked."""

    name: str
    linkable: Linkable
    method_name: str
    method: Method
    engine: Callable[[Method, Store, Progress], Linkage] = engine.link
    fingerprints: pl.DataFrame | None = None
    skipped: pl.DataFrame | None = None
    """Those two from the last link, if its records are the same. Its keys are then not needed."""


class _Linked(NamedTuple):
    """What the result needs of a job that the engine has done."""

    name: str
    linkable: Linkable
    entities: pl.Series
    tables: dict[str, pl.DataFrame]
    """Some fields of `Result`."""
    issued: bytes
    """The table `ISSUED`, packed for the project's database."""


def inputs_of(folder: Folder, collections: Sequence[Collection] | None = None) -> Inputs:
    """With these `collections`, or else with all."""
    collections = folder.collections() if collections is None else collections
    return Inputs(collections, folder.lexicon(), folder.places(), dict(folder.config()))


def check_method(config: Config) -> None:
    method, loaded = config.settings.method, {s.kind for s in config.collections.values()}
    for kind in KINDS.values():
        if loaded and method in kind.methods and kind.reads not in loaded:
            raise LinkgraphError(
                f"The method {method} links {kind.name}s, and the project has none."
            )


def jobs_of(inputs: Inputs, config: Config, saved: Mapping[str, Result] | None = None) -> list[Job]:
    """A job for each kind that the project has, or else for each of the `saved` results."""
    settings, jobs = config.settings, []
    for name, kind in KINDS.items():
        is_wanted = name in saved if saved else inputs.of(kind.reads)
        if is_wanted and (linkable := kind.open(inputs, saved and saved[name])):
            if make := kind.methods.get(settings.method):
                method = settings.method, make(linkable, inputs.config[settings.method])
            else:
                learned = linkable.learned(settings.threshold, settings.review)
                method = "learned", _with_model(learned, inputs.models.get(name))
            jobs.append(Job(name, linkable, *method))
    if not jobs:
        raise LinkgraphError("The project has only authority files. Load titles or persons too.")
    return jobs


def link(folder: Folder, address: str | None, progress: Progress) -> Summary:
    """Link all records, on the Neo4j server at `address` if there is one. Needs the lock."""
    progress.begin("Reading names and dates")
    results = run(folder, jobs_of(inputs_of(folder), folder.config()), address, progress)
    release_memory()
    return write_tables(folder, results, progress)


def run(
    folder: Folder,
    jobs: list[Job],
    address: str | None,
    progress: Progress,
    open_store: Callable[..., AbstractContextManager[Store]] = stores.open_for_linking,
) -> dict[str, Result]:
    """Do the jobs, and keep their results and the ids that they issue.

    This empties the list, so that each job's memory is freed as soon as it has served.
    """
    results, size = {}, sum(len(job.linkable.records) for job in jobs)
    progress.begin("Loading the graph")
    with (
        Cache.writing(folder) as cache,
        open_store(address, cache.path, folder.config().name, size) as store,
        folder.state() as state,
    ):
        linked = _Run(state, store, cache, progress).link(jobs)
        for name, linkable, entities, tables, _ in linked:
            results[name] = result_of(name, linkable, entities, **tables)
            cache.save(name, vars(results[name]))
        if not store.is_scratch:
            _write_found(results, store)
        with state.changing():
            for one in linked:
                state.keep_packed(f"{one.name} ids", one.issued)
    return results


class _Run:
    """One run of the engine over all kinds, up to the ids."""

    def __init__(self, state: State, store: Store, cache: Cache, progress: Progress) -> None:
        self._state, self._store, self._cache, self._progress = state, store, cache, progress
        self._started, self._log = now(), Log(state).entries()

    def link(self, jobs: list[Job]) -> list[_Linked]:
        linked, preparations = [], list(map(_preparation, jobs))
        with ExitStack() as resting:
            for job in jobs:
                if self._store.is_scratch and len(job.method.records) > _WORTH_SPILLING:
                    job.method.blocking()  # It is cached, and needs the tables that now go.
                    resting.enter_context(job.linkable.resting(self._cache.path))
            with ThreadPoolExecutor(1) as meanwhile:
                prepared = meanwhile.map(call, preparations)
                del preparations, job  # They would keep the tables and keys in memory.
                skipped, fingerprints = write_records(jobs, self._store), list(prepared)
            judged, problems = decisions_in_force(self._log, fingerprints)
            for decisions, keys in zip(judged, skipped.values(), strict=True):
                left_out = {"skipped": keys, "problems": problems}
                linked.append(
                    self._link(_for_engine(jobs.pop(0), decisions), fingerprints.pop(0), left_out)
                )
                problems = problems.clear()
        return linked

    def _link(
        self, job: Job, fingerprints: pl.DataFrame, left_out: dict[str, pl.DataFrame]
    ) -> _Linked:
        name, linkage = job.name, job.engine(job.method, self._store, self._progress)
        self._progress.begin(f"Writing {name}s")
        self._cache.save_linkage(name, linkage, job.method.decisions, fingerprints)
        issued = self._state.table(f"{name} ids", ISSUED)
        ids = identify(fingerprints, linkage.labels, issued, name[0])
        notices = [
            *job.linkable.notices,
            *(describe_fit(linkage.scorer) if isinstance(linkage.scorer, Model) else ()),
            *notices_of(left_out["skipped"], linkage.skipped_blocks, len(left_out["problems"])),
        ]
        counts = len(fingerprints), linkage.compared, len(self._log)
        row = self._started, __version__, name, job.method_name, linkage.threshold, *counts
        tables = {
            **left_out,
            **vars(SavedModel.of(linkage.scorer, job.linkable.frequencies)),
            "links": linkage.links,
            "redirects": ids.redirects,
            "changes": ids.changes,
            "run": pl.DataFrame([(*row, notices)], RUN, orient="row"),
        }
        return _Linked(name, job.linkable, ids.entities, tables, packed(ids.issued))


def _for_engine(job: Job, decisions: Decisions) -> Job:
    """With its decisions, and without the keys, which the graph now holds."""
    blocking = job.method.blocking().without_keys()
    return replace(job, method=replace(job.method, decisions=decisions, blocking=lambda: blocking))


def result_of(kind: str, linkable: Linkable, entities: pl.Series, **found: pl.DataFrame) -> Result:
    """From each record's entity, and those fields of `Result` that do not follow from that."""
    records = linkable.records.with_columns(
        kind=pl.lit(kind), entity=entities, authority=pl.lit(None, pl.String)
    )
    return linkable.result(records=records, implausible=linkable.implausible(entities), **found)


def write_tables(folder: Folder, results: Mapping[str, Result], progress: Progress) -> Summary:
    """Bring `out/` up to date with these results."""
    if any(len(result.changes) for result in results.values()):
        folder.published.withdraw()
    formats = [exporting.WITH_LINKING]
    if reconciling.has_authorities(folder) or any(KINDS[kind].proposes_unaided for kind in results):
        formats.append("proposals")
    exported = exporting.export(folder, results, formats, exporting.Options(), progress)
    return summarise(results, exported.files)


def now() -> datetime:
    """In UTC but without the zone, which Polars would look up in a database that Windows lacks."""
    return datetime.now(UTC).replace(microsecond=0, tzinfo=None)


def fingerprints(folder: Folder) -> pl.DataFrame:
    """Of the records that are loaded, whether linked or not."""
    if (cache := Cache.of(folder)).path.is_dir():
        return cache.fingerprints()
    jobs = jobs_of(inputs_of(folder), folder.config())
    return stacked({job.name: fingerprints_of(job.linkable) for job in jobs})


def explain(folder: Folder, cache: Cache, kind: str, a: int, b: int) -> Explanation:
    """With the saved model. A scorer that has no parameters is made again."""
    result, (by_keys, by_links) = cache.result(kind), cache.candidates(kind)
    entities = result.records["entity"]
    explained = entities.is_in([entities[a], entities[b]]).arg_true()
    inputs = replace(inputs_of(folder), explained=explained, models={kind: result})
    [job] = jobs_of(inputs, folder.config(), {kind: result})
    method = replace(
        job.method, decisions=cache.decisions(kind), traversed=cache.table(kind, "traversed")
    )
    scorer = method.fit(method, by_keys)
    return Explainer(method, scorer, result.links, by_keys + by_links).explain(a, b)


def write_graph(jobs: list[Job], results: Mapping[str, Result], store: Store) -> None:
    """Fill a store as `link` would have, without linking again."""
    write_records(jobs, store)
    _write_found(results, store)


def _with_model(method: Method, saved: SavedModel | None) -> Method:
    """The method, with the saved model in place of the one that it would fit."""
    if saved is None or not isinstance(fit := method.fit, EmEstimator):
        return method
    return replace(method, fit=lambda *_: saved.fitted(fit.specification))


def _preparation(job: Job) -> Callable[[], pl.DataFrame]:
    """A task that does what needs no graph, and returns the fingerprints."""
    records, traits = job.method.records, job.linkable.traits()

    def prepare() -> pl.DataFrame:
        if isinstance(job.method.fit, EmEstimator):
            job.method.fit.u  # noqa: B018
        known = job.fingerprints
        return identity.fingerprints_of(records, traits) if known is None else known

    return prepare


def write_records(jobs: list[Job], store: Store) -> dict[str, pl.DataFrame]:
    """Returns the keys that each kind had to skip."""
    parts, skipped = [], {}
    for job in jobs:
        nodes = (records := job.method.records).select("uid")
        if not store.is_scratch:
            nodes = records.select("uid", "collection", "id").hstack(job.linkable.nodes())
        parts += [
            *record_parts(nodes, job.linkable.ties),
            *job.method.blocking().contexts.parts(records["uid"]),
            *job.method.traversal.parts(),
        ]
        if job.skipped is not None and store.is_scratch:
            skipped[job.name] = job.skipped
        else:
            keys = build_keys(job.method.blocking())
            parts += keys.parts(records["uid"], described=not store.is_scratch)
            skipped[job.name] = keys.skipped
    store.write(*united(parts))
    return skipped


def _write_found(results: Mapping[str, Result], store: Store) -> None:
    store.write(*united(part for r in results.values() for part in (*r.graph(), link_part(r))))


def notices_of(skipped: pl.DataFrame, skipped_blocks: int, decisions: int) -> list[str]:
    """What linking has had to leave out: keys, blocks, and decisions whose records are gone."""
    notices = []
    if len(skipped):
        notices.append(
            f"Skipped {len(skipped):,} keys too common to follow, the worst being"
            f" “{skipped['key'][0]}” with {skipped['records'][0]:,} records."
        )
    if skipped_blocks:
        notices.append(f"Skipped {skipped_blocks:,} groups of relatives too large to compare.")
    if decisions:
        notices.append(
            f"Decisions whose records are gone or changed: {decisions:,}. See problems.csv."
        )
    return notices
