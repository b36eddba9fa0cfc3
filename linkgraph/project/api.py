"""The public face of linkgraph. Every command is one method here."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from linkgraph.errors import LinkgraphError
from linkgraph.graph import stores
from linkgraph.graph.queries import look_up, named_queries
from linkgraph.linkage.evaluation import Evaluation
from linkgraph.linkage.explanation import Explanation
from linkgraph.linkage.method import Weight
from linkgraph.progress import Progress, Silent
from linkgraph.project.jobs import (
    exporting,
    geocoding,
    linking,
    loading,
    reconciling,
    sru_fetch,
    truth,
    updating,
)
from linkgraph.project.jobs.distributed import job as distributed
from linkgraph.project.jobs.distributed import reading as distributed_reading
from linkgraph.project.jobs.distributed.export import export as export_in_parts
from linkgraph.project.jobs.exporting import Exported
from linkgraph.project.jobs.reconciling import Reconciled
from linkgraph.project.jobs.snapshot import Snapshot, has_new_decisions
from linkgraph.project.jobs.sru_fetch import Matched
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.files import atomic_write
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.settings import changed_settings
from linkgraph.project.summary import Loaded, Summary
from linkgraph.publish.rdf.dumps import rdflib_graph
from linkgraph.publish.rdf.graph_store import GraphStore
from linkgraph.publish.sparql.named import look_up_sparql
from linkgraph.publish.tables import entities_table, links_table
from linkgraph.readers.tables.report import Reading
from linkgraph.review import deciding
from linkgraph.review.log import Log
from linkgraph.review.lookup import find_pair
from linkgraph.review.sampling import Estimate
from linkgraph.review.session import ReviewSession

__all__ = [
    "Estimate",
    "Evaluation",
    "Explanation",
    "Exported",
    "Loaded",
    "Matched",
    "Progress",
    "Project",
    "Reconciled",
    "Summary",
    "Weight",
]

if TYPE_CHECKING:
    import rdflib

PathName = str | PathLike[str]


class Project:
    """A project folder. It is made by the first `load`. Errors are `LinkgraphError`s.

    With a `store`, the address of a Neo4j server, `link` and `query` use that and not the
    embedded graph. With a `cluster`, the address of a Dask scheduler, `link` works there.
    """

    def __init__(
        self,
        path: PathName = "linkgraph-project",
        *,
        store: str | None = None,
        cluster: str | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.path, self._cluster = Path(path), cluster
        self._folder, self._store = Folder(self.path), store
        self._progress = Silent() if progress is None else progress

    def run(
        self,
        *files: PathName,
        mapping: PathName | None = None,
        unique: bool = False,
        method: str | None = None,
        export: bool = True,
        include_private: bool = False,
    ) -> Summary:
        """Load, link and export."""
        changed_settings(method=method)
        if self._store:
            stores.check(self._store)
        readings = self._load(files, mapping, unique)
        summary = replace(self.link(method=method), readings=readings)
        if not export:
            return summary
        exported = self._export(exporting.AFTER_LINKING, exporting.Options(include_private))
        files, notices = summary.files + exported.files, summary.notices + exported.notices
        return replace(summary, files=files, notices=notices, withheld=exported.withheld)

    def load(
        self, *files: PathName, mapping: PathName | None = None, unique: bool = False
    ) -> Loaded:
        """Add each file or sheet as a collection, or replace the one that it made: all or none."""
        readings = self._load(files, mapping, unique)
        records = {r.collection: r.records for r in readings if r.collection}
        with self._folder.locked(self._progress):
            return Loaded(records, loading.list_problems(self._folder), readings)

    def remove(self, collection: str) -> None:
        """Take a collection out. Its ids and decisions rest until it is loaded again."""
        with self._folder.locked(self._progress):
            self._folder.remove(collection)

    def places(self, *sources: str) -> pl.DataFrame:
        """Look up all places, and return `places.csv`. Any `sources` become the setting."""
        with self._folder.locked(self._progress):
            return geocoding.resolve_places(self._folder, sources, self._progress)

    def match(self, catalogue: str | None = None, *, method: str | None = None) -> Matched:
        """Look for all titles in a remote catalogue, link, and export the format `catalogue`.

        A `catalogue`, by its name or the address of its SRU service, becomes the setting.
        """
        changed_settings(method=method)
        with self._folder.locked(self._progress):
            failure = sru_fetch.fetch_pool(self._folder, catalogue, self._progress)
        self.link(method=method)
        files = self.export("catalogue").files
        return Matched(sru_fetch.counted(files[0]), failure, files)

    def reconcile(self, service: str | None = None, *, include_private: bool = False) -> Reconciled:
        """Fetch the namesakes of authors and persons from an authority service, and link again.

        A `service`, `gnd` or an address, becomes the setting. Withheld persons are not sent.
        """
        folder = self._folder
        if not Cache.of(folder).path.is_dir() or has_new_decisions(folder, self._progress):
            self.link()
        with self._linked() as cache:
            public = exporting.Outgoing(folder, cache.results(), include_private).public
            done = reconciling.fetch_persons(folder, public, service, self._progress)
        return replace(done, files=self.link().files)

    def link(self, *, method: str | None = None, update: bool = False) -> Summary:
        """Link all loaded records, fill the graph, and write the tables in `out/`.

        A `method` becomes the project's setting. An `update` keeps the saved model and the links
        that no new decision or record reaches.
        """
        folder, changes = self._folder, changed_settings(method=method)
        with folder.locked(self._progress):
            linking.check_method(folder.config().with_settings(changes))
            folder.update(settings=changes)
            job = updating.link if update else linking.link
            if update or not self._cluster:
                return job(folder, self._store, self._progress)
        summary = distributed.link(folder, self._cluster, self._progress)
        if self._store:
            self.push()
        return summary

    def export(
        self,
        format: str | None = None,
        *,
        include_private: bool = False,
        gzip: bool = False,
        to: str | None = None,
        replace_all: bool = False,
    ) -> Exported:
        """Write one format to `out/`, or without one the tables, Turtle and the report.

        `to` is a Graph Store Protocol address that the linked data is sent to as well. It must
        name one graph, unless `replace_all` allows the dump to replace a whole store.
        """
        formats = [format] if format else ["csv", *exporting.AFTER_LINKING]
        graph = GraphStore(to, replace_all=replace_all) if to else None
        return self._export(formats, exporting.Options(include_private, gzip, graph))

    def explain(self, a: str, b: str) -> Explanation:
        """Why two records, each named `collection:id` or `id`, are one entity or are not."""
        with self._linked() as cache:
            fingerprints = cache.fingerprints()
            pair = fingerprints[list(find_pair(fingerprints, a, b))]
            return linking.explain(self._folder, cache, pair["kind"][0], *pair["number"])

    def decide(
        self, a: str, b: str, verdict: str, *, note: str | None = None, who: str | None = None
    ) -> None:
        """Record that two records are the `same` or `different`, or `undo` that. Then `link`."""
        with self._log() as (log, fingerprints):
            deciding.decide(log, fingerprints, a, b, verdict, who or deciding.this_user(), note)

    def import_decisions(self, file: PathName, *, who: str | None = None) -> int:
        """Add the decisions of a table as `decisions` gives it. Returns how many were new."""
        with self._log() as (log, fingerprints):
            return deciding.import_decisions(
                log, fingerprints, Path(file), who or deciding.this_user()
            )

    def decisions(self) -> pl.DataFrame:
        """The whole log, oldest first."""
        with self._folder.state() as state:
            return deciding.decisions_table(Log(state).entries())

    def evaluate(self, answers: PathName | None = None) -> Evaluation | Estimate:
        """Score against a table of `record,entity`, `record,authority` or `left,right,same`.

        Without one, estimate the precision from the validation sample of the review page.
        """
        with self._linked() as cache:
            if answers is None:
                return ReviewSession(self._folder, cache).estimate()
            return truth.evaluate(
                cache.all("records", "collection", "id", "entity", "authority"), Path(answers)
            )

    def query(self, query: str, /, **parameters: object) -> pl.DataFrame:
        """Ask the graph, by a name from `queries` or in Cypher. A query can only read."""
        with self._linked() as cache:
            graph = cache.graph if cache.graph.exists() else self._folder.derived(cache.graph)
            if not self._store and not graph.exists():
                with atomic_write(graph) as partial:
                    self._fill(None, partial, cache)
            name = self._folder.config().name
            with stores.open_store(self._store, graph, name, cache.size()) as store:
                return store.query(*look_up(query, parameters, store.dialect))

    def sparql(
        self, query: str, *, format: str | None = None, include_private: bool = False
    ) -> str:
        """Ask the published linked data, by the name of a question or in SPARQL.

        Without a `format`, the answer is CSV or Turtle.
        """
        query = look_up_sparql(query)
        if has_new_decisions(self._folder, self._progress):
            self.link()
        with self._linked() as cache:
            snapshot = Snapshot(self._folder, cache, include_private, self._progress)
        return snapshot.ask(query, format)

    def rdf(self, *, include_private: bool = False) -> "rdflib.Graph":
        """The published linked data as an rdflib graph, held in memory."""
        if has_new_decisions(self._folder, self._progress):
            self.link()
        with self._linked() as cache:
            out = exporting.Outgoing(self._folder, cache.results(), include_private)
            return rdflib_graph(out.public, out.config.for_dump(include_private))

    @staticmethod
    def queries() -> dict[str, str]:
        """How each named query is called, and what it finds."""
        return {query.usage: query.description for query in named_queries("embedded").values()}

    def push(self) -> None:
        """Write the linked project to its `store`, without linking again."""
        if not self._store:
            raise LinkgraphError("Name the server to push to, as --store bolt://localhost:7687.")
        with self._linked() as cache:
            self._fill(self._store, cache.graph, cache)

    def sources(self) -> dict[str, str]:
        """The file that each collection was loaded from."""
        collections = self._folder.config().collections if self._folder.exists() else {}
        return {name: source.file for name, source in collections.items()}

    def entities(self) -> pl.DataFrame:
        """The content of `entities.csv`."""
        with self._linked() as cache:
            return entities_table(cache.results().values())

    def links(self) -> pl.DataFrame:
        """The content of `links.csv`."""
        with self._linked() as cache:
            return links_table(cache.results().values())

    def _load(
        self, files: Sequence[PathName], mapping: PathName | None, unique: bool
    ) -> tuple[Reading, ...]:
        paths, mapping_file = list(map(Path, files)), None if mapping is None else Path(mapping)
        if self._cluster:
            where = self._folder, self._cluster
            return distributed_reading.load(*where, paths, mapping_file, unique, self._progress)
        return loading.load_files(self._folder, paths, mapping_file, unique, self._progress)

    @contextmanager
    def _linked(self) -> Iterator[Cache]:
        if self._folder.exists() and Cache.is_from_other_release(self._folder):
            Project(self.path, progress=self._progress).link()
        with self._folder.locked(self._progress):
            yield Cache.linked(self._folder)

    @contextmanager
    def _log(self) -> Iterator[tuple[Log, pl.DataFrame]]:
        with self._folder.locked(self._progress), self._folder.state() as state:
            yield Log(state), linking.fingerprints(self._folder)

    def _export(self, formats: Sequence[str], options: exporting.Options) -> Exported:
        exporting.check(formats, options)
        if set(formats) != {"decisions"} and has_new_decisions(self._folder, self._progress):
            self.link()
        with self._linked() as cache:
            if self._cluster:
                return export_in_parts(
                    self._folder, self._cluster, formats, options, self._progress
                )
            return exporting.export(self._folder, cache.results(), formats, options, self._progress)

    def _fill(self, address: str | None, file: Path, cache: Cache) -> None:
        self._progress.begin("Writing the graph")
        config = self._folder.config()
        with stores.open_store(address, file, config.name, cache.size()) as store:
            results = cache.results()
            jobs = linking.jobs_of(linking.inputs_of(self._folder), config, results)
            linking.write_graph(jobs, results, store)
