"""The public face of linkgraph. Every command is one method here."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

import polars as pl

from linkgraph import readers
from linkgraph.errors import InputError, LinkgraphError
from linkgraph.graph import stores
from linkgraph.graph.queries import look_up, named_queries
from linkgraph.linkage.evaluation import Evaluation
from linkgraph.linkage.explaining import Explainer, Explanation
from linkgraph.linkage.model import Model
from linkgraph.persons.parsing import parse_values
from linkgraph.progress import Progress, Silent
from linkgraph.project import exporting, linking
from linkgraph.project.cache import Cache
from linkgraph.project.files import aside, keep_only
from linkgraph.project.folder import Folder
from linkgraph.project.lookup import find_records
from linkgraph.project.settings import changed_settings
from linkgraph.project.summary import Loaded, Summary, summarise
from linkgraph.project.truth import evaluate
from linkgraph.publish.tables import entities_table, links_table

PathName = str | PathLike[str]


class Project:
    """A project folder. It is made by the first `load`. Errors are `LinkgraphError`s.

    With a `store`, the address of a Neo4j server, `link` and `query` use that and not the
    embedded graph.
    """

    def __init__(
        self,
        path: PathName = "linkgraph-project",
        *,
        store: str | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._store = store
        self.path = Path(path)
        self._folder = Folder(self.path)
        self._progress = progress or Silent()

    def run(
        self,
        *files: PathName,
        mapping: PathName | None = None,
        unique: bool = False,
        method: str | None = None,
        export: bool = True,
    ) -> Summary:
        """Load, link and export."""
        changed_settings(method=method)
        if self._store:
            stores.check(self._store)
        self.load(*files, mapping=mapping, unique=unique)
        summary = self.link(method=method)
        more = [*self.export("turtle"), *self.export("report")] if export else []
        return replace(summary, files=(*summary.files, *more))

    def load(
        self, *files: PathName, mapping: PathName | None = None, unique: bool = False
    ) -> Loaded:
        """Add each file as a collection, or replace the one of its name: all files or none."""
        folder, mapping_file = self._folder, None if mapping is None else Path(mapping)
        if not files:
            raise LinkgraphError("Name at least one file to load.")
        lexicon, loaded = folder.lexicon(), {}
        for file in map(Path, files):
            self._progress.begin(f"Reading {file.name}")
            collection = replace(readers.read(file, lexicon, mapping_file), unique=unique)
            if collection.name in loaded:
                raise InputError(file, f"another file is named {collection.name!r} too; rename one")
            loaded[collection.name] = file, collection
        with folder.locked(self._progress, create=True):
            folder.store(list(loaded.values()), mapping_file)
            problems = pl.concat(parse_values(c, lexicon).problems for c in folder.collections())
            exporting.write_problems(folder, problems)
        return Loaded({name: len(c.records) for name, (_, c) in loaded.items()}, len(problems))

    def link(self, *, method: str | None = None) -> Summary:
        """Link all loaded records, fill the graph, and write the tables in `out/`.

        A `method` becomes the project's setting.
        """
        folder = self._folder
        with folder.locked(self._progress):
            folder.update(settings=changed_settings(method=method))
            config, cache = folder.config(), Cache.of(folder)
            self._progress.begin("Reading names and dates")
            kind = linking.prepare(folder)
            with aside(cache.path) as partial:
                partial.mkdir()
                fresh = Cache(partial)
                with stores.open_store(
                    self._store, fresh.graph, config.name, len(kind.records)
                ) as store:
                    result, linkage = linking.link(kind, store, config.settings, self._progress)
                fresh.save(result, linkage)
            keep_only(cache.path.parent, [cache.path.name])
            return summarise(result, exporting.export(folder, result, "csv", self._progress))

    def export(self, format: str | None = None) -> list[Path]:
        """Write one format to `out/`: csv, turtle or report. Without one, write them all."""
        with self._linked() as cache:
            return exporting.export(self._folder, cache.result(), format, self._progress)

    def explain(self, a: str, b: str) -> Explanation:
        """Why two records, each named `collection:id` or `id`, are one person or are not."""
        with self._linked() as cache:
            found = find_records(cache.table("records"), pl.Series([a, b]))
            for problem in found["problem"].drop_nulls():
                raise LinkgraphError(f"Cannot explain: {problem}.")
            if found["record"].n_unique() == 1:
                raise LinkgraphError(f"Cannot explain: “{a}” and “{b}” are the same record.")
            kind = linking.prepare(self._folder)
            model = Model.from_json(cache.model.read_text(encoding="utf-8"), kind)
            candidates = cache.table("candidates").to_series().to_numpy()
            return Explainer(kind, model, cache.table("links"), candidates).explain(
                *found["record"]
            )

    def evaluate(self, truth: PathName) -> Evaluation:
        """Score the entities against a table of `record,entity` or of `left,right,same`."""
        with self._linked() as cache:
            return evaluate(cache.table("records"), Path(truth))

    def query(self, query: str, /, **parameters: object) -> pl.DataFrame:
        """Ask the graph, by a name from `queries` or in Cypher. A query can only read."""
        with self._linked() as cache:
            name, size = self._folder.config().name, cache.size()
            if not self._store and not cache.graph.exists():
                with aside(cache.graph) as partial:
                    self._fill(None, partial, cache)
            with stores.open_store(self._store, cache.graph, name, size) as store:
                return store.query(*look_up(query, parameters, store.dialect))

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
            return entities_table(cache.result())

    def links(self) -> pl.DataFrame:
        """The content of `links.csv`."""
        with self._linked() as cache:
            return links_table(cache.result())

    @contextmanager
    def _linked(self) -> Iterator[Cache]:
        with self._folder.locked(self._progress):
            cache = Cache.of(self._folder)
            if not cache.path.is_dir():
                raise LinkgraphError(
                    f"{self.path} has not been linked with its present records and settings."
                    " Run `linkgraph link`."
                )
            yield cache

    def _fill(self, address: str | None, file: Path, cache: Cache) -> None:
        self._progress.begin("Writing the graph")
        with stores.open_store(address, file, self._folder.config().name, cache.size()) as store:
            linking.write_graph(linking.prepare(self._folder), cache.result(), store)
