"""The files in `out/`."""

import gzip
import re
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from linkgraph.errors import LinkgraphError
from linkgraph.kinds.registry import KINDS
from linkgraph.linkage.result import Result
from linkgraph.progress import Progress
from linkgraph.project.jobs import annotating, reconciling, sru_fetch
from linkgraph.project.storage.files import atomic_write
from linkgraph.project.storage.folder import Folder
from linkgraph.publish import browser, person_tables, report, tables
from linkgraph.publish.catalogue import marcxml, outcomes, references
from linkgraph.publish.genealogy import gedcom, normform
from linkgraph.publish.genealogy.trees import Tree, trees_of
from linkgraph.publish.privacy import disclosure
from linkgraph.publish.privacy.filter import PrivacyFilter, notices_of
from linkgraph.publish.rdf import dumps
from linkgraph.publish.rdf.graph_store import GraphStore
from linkgraph.review.deciding import decisions_table
from linkgraph.review.log import Log

WITH_LINKING = "common tables"
"""What `link` writes: the part of the format `csv` that all kinds share."""
AFTER_LINKING = ("tables of a kind", "turtle", "report")
"""What `run` and a plain `export` add to that."""
_WARNING = """\
The files in this folder, like the rest of the project, may name living people.
Only graph.* and *.ged pass the privacy filter, and only without --include-private.
One that was written with that flag has a file *.DO-NOT-PUBLISH.txt beside it.
"""
_GEDCOM_FILE = re.compile(r"(?i)\.(ged|gedcom|gdz|ged\.gz|ged\.zip)$")
_KIND_OF = {file: kind.name for kind in KINDS.values() for file in kind.exports}


class Options(NamedTuple):
    include_private: bool = False
    gzip: bool = False
    to: GraphStore | None = None


@dataclass(frozen=True)
class Exported:
    files: tuple[Path, ...]
    withheld: dict[str, int]
    """How many persons the published files leave out, for each reason."""
    sent: int | None = None
    """How many triples went to the triple store, if one was named."""
    notices: tuple[str, ...] = ()
    """What else the files leave out, or hold in another form."""


class Outgoing:
    """The results of a project, whole and as they may be published."""

    def __init__(
        self, folder: Folder, results: Mapping[str, Result], include_private: bool
    ) -> None:
        self.folder, self.config = folder, folder.config()
        self.whole, self.include_private = list(results.values()), include_private
        self.withheld: dict[str, int] = {}
        self.notices: list[str] = []
        self._filters: dict[str, PrivacyFilter] = {}

    @cached_property
    def public(self) -> list[Result]:
        """The one way to everything that is published."""
        return [self._as_published(result) for result in self.whole]

    def public_trees(self, result: Any) -> list[Tree]:
        """The GEDCOM files with all their lines, as they may be published."""
        trees = trees_of(self.folder.collections(), result)
        self.notices += self._reload_notices()
        if self.include_private:
            return trees
        return [self.privacy_filter(result).public_tree(tree) for tree in trees]

    def privacy_filter(self, result: Any) -> PrivacyFilter:
        if result.kind not in self._filters:
            self._filters[result.kind] = PrivacyFilter(result, self.config.privacy)
            self.notices += self._reload_notices()
        return self._filters[result.kind]

    def all_notices(self) -> tuple[str, ...]:
        left_out = (
            notice for used in self._filters.values() for notice in notices_of(used.left_out)
        )
        return tuple(dict.fromkeys((*self.notices, *left_out)))

    def decisions(self) -> pl.DataFrame:
        with self.folder.state() as state:
            return decisions_table(Log(state).entries())

    def _reload_notices(self) -> list[str]:
        return [
            f"An earlier version loaded {source.file} without its notes, sources, media and"
            " restrictions. Load it again to keep them."
            for source in self.config.collections.values()
            if _GEDCOM_FILE.search(source.file) and not self.folder.has_lines(source)
        ]

    def _as_published(self, result: Result) -> Result:
        if self.include_private or not KINDS[result.kind].is_personal:
            return result
        privacy = self.privacy_filter(result)
        self.withheld |= privacy.withheld["reason"].value_counts().sort("reason").rows()
        return privacy.public()


Writer = Callable[[Outgoing, Any, Path], None]
"""Writes one file. If a kind exports that file, the second argument is the kind's whole result."""


def _csv(table: Callable[[Outgoing, Any], pl.DataFrame]) -> Writer:
    return lambda out, result, path: tables.write_csv(table(out, result), path)


def _dump(syntax: str, out: Outgoing, _: None, path: Path) -> None:
    dumps.write_dump(out.public, out.config.for_dump(out.include_private), syntax, path)


def _gedcom(version: gedcom.Version, out: Outgoing, result: Any, path: Path) -> None:
    public: dict[str, Any] = {published.kind: published for published in out.public}
    trees = out.public_trees(result)
    out.notices += gedcom.write_gedcom(public[result.kind], path, version, trees)


def _normform(out: Outgoing, result: Any, path: Path) -> None:
    trees = trees_of(out.folder.collections(), result)
    out.notices += normform.write_normform(result, path, trees)


def _common(table: Callable[[Sequence[Result]], pl.DataFrame]) -> Writer:
    return _csv(lambda out, _: table(out.whole))


def _of_kind(table: Callable[[Any], pl.DataFrame]) -> Writer:
    return _csv(lambda _, result: table(result))


COMMON_TABLES: dict[str, Callable[[Sequence[Result]], pl.DataFrame]] = {
    "entities.csv": tables.entities_table,
    "links.csv": tables.links_table,
    "changes.csv": lambda results: pl.concat(r.changes for r in results),
    "redirects.csv": lambda results: pl.concat(r.redirects for r in results),
    "problems.csv": lambda results: tables.problems_table(r.problems for r in results),
}
_PARTS_OF_CSV: dict[str, dict[str, Writer]] = {
    WITH_LINKING: {name: _common(table) for name, table in COMMON_TABLES.items()},
    "tables of a kind": {name: _of_kind(table) for name, table in person_tables.TABLES.items()},
}
DUMPS = {"graph.ttl": "turtle", "graph.nt": "ntriples", "graph.jsonld": "jsonld"}
_FORMATS: dict[str, dict[str, Writer]] = {
    "csv": {name: write for part in _PARTS_OF_CSV.values() for name, write in part.items()},
    **{syntax: {name: partial(_dump, syntax)} for name, syntax in DUMPS.items()},
    "report": {"report.html": lambda out, _, path: report.write_report(out.whole, path)},
    "gedcom": {"persons.ged": partial(_gedcom, "5.5.1")},
    "gedcom7": {"persons7.ged": partial(_gedcom, "7")},
    "normform": {"normform.tsv": _normform},
    "annotated": {"annotated": lambda out, r, path: annotating.annotate(out.folder, r, path)},
    "disclosure": {
        "disclosure.csv": _csv(lambda out, r: disclosure.disclosure_table(out.privacy_filter(r))),
        "withheld.csv": _csv(lambda out, r: out.privacy_filter(r).withheld),
    },
    "catalogue": {
        "outcomes.csv": _csv(lambda out, r: sru_fetch.outcomes_table(out.folder, r)),
        "id_map.csv": _csv(lambda out, r: outcomes.id_map(r, sru_fetch.pools(out.folder))),
        "titles.csv": _csv(lambda _, r: outcomes.titles_table(r)),
        "masters.xml": lambda out, r, path: marcxml.write_marcxml(
            marcxml.masters(r, sru_fetch.pools(out.folder)), path
        ),
    },
    "ris": {
        "titles.ris": lambda out, r, path: references.write_ris(
            r, sru_fetch.pools(out.folder), path
        )
    },
    "bibtex": {
        "titles.bib": lambda out, r, path: references.write_bibtex(
            r, sru_fetch.pools(out.folder), path
        )
    },
    "proposals": {
        "proposals.csv": _csv(lambda out, _: reconciling.proposals(out.folder, out.whole))
    },
    "decisions": {"decisions.csv": _csv(lambda out, _: out.decisions())},
    "browser": {
        "style.grass": lambda _, __, path: browser.write_style(path),
        "favourites.zip": lambda out, _, path: browser.write_favourites(out.config.name, path),
    },
}


def check(formats: Sequence[str], options: Options) -> None:
    for name in set(formats) - {*_FORMATS, *_PARTS_OF_CSV}:
        raise LinkgraphError(f"There is no format “{name}”. Choose from {', '.join(_FORMATS)}.")
    if (options.to or options.gzip) and not set(formats) & set(dumps.MEDIA_TYPES):
        done = "sent" if options.to else "compressed"
        raise LinkgraphError(f"Only these formats can be {done}: {', '.join(dumps.MEDIA_TYPES)}.")


def export(
    folder: Folder,
    results: Mapping[str, Result],
    formats: Sequence[str],
    options: Options,
    progress: Progress,
) -> Exported:
    out = Outgoing(folder, results, options.include_private)
    files = {
        name: partial(write, out, results[_KIND_OF[name]] if name in _KIND_OF else None)
        for chosen in formats
        for name, write in _writers(chosen, results).items()
    }
    exported = write_files(folder, files, options, progress)
    return replace(exported, withheld=out.withheld, notices=out.all_notices())


def write_files(
    folder: Folder,
    writers: Mapping[str, Callable[[Path], None]],
    options: Options,
    progress: Progress,
) -> Exported:
    """Put these files into `out/`, and send and pack the dumps among them."""
    written, sent = [], None
    for name, write in writers.items():
        progress.begin(f"Writing {name}")
        syntax = DUMPS.get(name)
        written.append(folder.out / (f"{name}.gz" if syntax and options.gzip else name))
        with folder.published.writing(
            written[-1].name, include_private=options.include_private
        ) as partial_file:
            write(partial_file)
            if syntax and options.to:
                progress.begin("Sending it to the triple store")
                dataset = folder.config().for_dump(options.include_private)
                sent = options.to.send(partial_file, syntax, dataset)
            if syntax and options.gzip:
                _pack(partial_file)
    _write_warning(folder)
    return Exported(tuple(written), {}, sent)


def files_of(format: str) -> list[str]:
    return list((_FORMATS | _PARTS_OF_CSV)[format])


def _write_warning(folder: Folder) -> None:
    with atomic_write(folder.out / "README.txt") as partial_file:
        partial_file.write_text(_WARNING, encoding="utf-8")


def _writers(format: str, results: Mapping[str, Result]) -> dict[str, Writer]:
    """Those files of a format that this project has the kinds for."""
    files = (_FORMATS | _PARTS_OF_CSV)[format]
    lacking = {name for name in files if name in _KIND_OF and _KIND_OF[name] not in results}
    if format in _FORMATS and lacking == files.keys():
        kind = _KIND_OF[min(lacking)]
        raise LinkgraphError(f"This format is for {kind}s, and the project has none.")
    return {name: write for name, write in files.items() if name not in lacking}


def _pack(path: Path) -> None:
    with (
        atomic_write(path) as packed,
        path.open("rb") as plain,
        packed.open("wb") as file,
        # With no name and time in it, two exports are the same bytes.
        gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0) as stream,
    ):
        shutil.copyfileobj(plain, stream)
