"""Write the tables and the dumps of persons who were linked in parts. No task holds them all.

The privacy filter needs two things of the whole project: a few numbers for each record, which
decide who is withheld, and the distinct words of all names. Each part is then filtered by itself.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
import polars.selectors as cs

from linkgraph.kinds.persons.addresses import Addresses
from linkgraph.kinds.persons.history import History
from linkgraph.kinds.persons.rdf.persons import share_of_resources
from linkgraph.kinds.persons.rdf.places import place_resources
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.linkage.identity import as_numbers
from linkgraph.linkage.partitions import NUMBER
from linkgraph.progress import Progress
from linkgraph.project.jobs import exporting
from linkgraph.project.jobs.distributed import results
from linkgraph.project.jobs.distributed.cluster import Cluster, open_cluster
from linkgraph.project.jobs.distributed.views import View, Views
from linkgraph.project.jobs.distributed.workspace import Workspace, open_workspace
from linkgraph.project.jobs.exporting import Exported, Options
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder
from linkgraph.publish import person_tables, tables
from linkgraph.publish.privacy.filter import Redactor, notices_of
from linkgraph.publish.privacy.lives import Grounds, Lives, Terms
from linkgraph.publish.privacy.text_check import TextCheck
from linkgraph.publish.privacy.withheld_persons import WithheldPersons
from linkgraph.publish.privacy.wording import Wording
from linkgraph.publish.rdf import dataset as linked_data
from linkgraph.publish.rdf import dumps
from linkgraph.publish.settings import Dataset
from linkgraph.readers.genealogy.gedcom_restrictions import CONFIDENTIAL

_KIND, _TURTLE = "person", "graph.ttl"
_IN_PARTS = {*exporting.COMMON_TABLES, *person_tables.TABLES, *exporting.DUMPS}
_NO_REPORT = "The report needs the whole result in one process: linkgraph export --format report"


def export(
    folder: Folder, address: str, formats: Sequence[str], options: Options, progress: Progress
) -> Exported:
    """Like `exporting.export`, which takes over where this cannot serve. Needs the lock."""
    cache = Cache(Cache.linked(folder).path.resolve())
    names = [name for one in formats if one != "report" for name in exporting.files_of(one)]
    if not cache.parts(_KIND):
        return exporting.export(folder, cache.results(), formats, options, progress)
    with open_cluster(address) as cluster:
        can_serve = names and _IN_PARTS.issuperset(names) and not _may_have_marks(folder, cache)
        if not (can_serve and cluster.sees(folder.path)):
            exported = exporting.export(folder, cache.results(), formats, options, progress)
            return replace(
                exported, notices=("This machine has exported alone.", *exported.notices)
            )
        with open_workspace(folder, _KIND) as space:
            exported = _export(cluster, Views(space, cache, "whole"), names, options, progress)
    return replace(exported, notices=exported.notices + (_NO_REPORT,) * ("report" in formats))


def _may_have_marks(folder: Folder, cache: Cache) -> bool:
    """A mark of confidence holds for a whole person, of whom a view may have only a part."""
    has_trees = any(source.is_tree for source in folder.config().collections.values())
    return has_trees or any(CONFIDENTIAL in p.columns for p in cache.pieces(_KIND, "records"))


def _export(
    cluster: Cluster, views: Views, names: list[str], options: Options, progress: Progress
) -> Exported:
    space, config = views.space, views.space.folder.config()
    progress.begin("Dividing the persons")
    views.prepare(cluster)
    writers: dict[str, Callable[[Path], None]] = {n: partial(space.join_tables, n) for n in names}
    if not set(names) <= exporting.DUMPS.keys():
        cluster.each(partial(_write_tables, views), views.parts, progress, "Making the tables")
    withheld: dict[str, int] = {}
    left_out = Counter[str]()
    if dumped := exporting.DUMPS.keys() & names:
        if not options.include_private:
            withheld, left_out = _filter(cluster, views, Terms.on(None, config.privacy), progress)
            (views := Views(space, space.cache, "public")).prepare(cluster)
        dataset = config.for_dump(options.include_private)
        cluster.run(partial(_write_places, views), dataset)
        work = partial(_write_linked_data, views, dataset)
        persons = sum(cluster.each(work, views.parts, progress, "Making the linked data"))
        for name in dumped:
            writers[name] = partial(_join_dump, views, dataset, persons, exporting.DUMPS[name])
    exported = exporting.write_files(space.folder, writers, options, progress)
    return replace(exported, withheld=withheld, notices=tuple(notices_of(left_out)))


def _write_tables(views: Views, part: int) -> None:
    """A task. A family goes with the partner whose id comes first."""
    own = (view := views.open(part)).own()
    results.write_common_tables(views.space, part, view.result, own)
    person = pl.min_horizontal(cs.by_name("entity", "husband", "wife", require_all=False))
    for name, table_of in person_tables.TABLES.items():
        table = table_of(view.result).filter(person.is_in(own.entities["entity"].implode()))
        tables.write_csv(table, views.space.piece(name, part))


def _filter(
    cluster: Cluster, views: Views, terms: Terms, progress: Progress
) -> tuple[dict[str, int], Counter[str]]:
    """Save the public result in the workspace. Returns the persons and the texts left out."""
    cluster.each(partial(_send_grounds, views, terms), views.parts, progress, "Finding the living")
    withheld = cluster.run(partial(_decide, views.space), terms)
    cluster.each(partial(_send_wording, views), views.parts, progress, "Noting their names")
    cluster.run(_unite_wording, views.space)
    counts = cluster.each(partial(_redact, views, terms), views.parts, progress, "Withholding them")
    return withheld, sum(counts, Counter())


def _send_grounds(views: Views, terms: Terms, part: int) -> None:
    result, is_own = views.open(part)
    records, ties, links = Grounds.of(result, set(), terms)
    numbers = result.records[NUMBER].cast(pl.Int32)
    in_project = pl.lit(numbers).gather(cs.integer()).name.keep()
    own = Grounds(
        records.with_columns(numbers, entity=as_numbers(records["entity"])).filter(is_own),
        ties.filter(is_own[ties["record"].to_numpy()]).with_columns(in_project),
        links.with_columns(in_project),
    )
    views.space.send("grounds", part, own)


def _decide(space: Workspace, terms: Terms) -> dict[str, int]:
    """A task. Returns how many persons are withheld for each reason."""
    records, ties, links = map(pl.concat, zip(*space.receive("grounds"), strict=True))
    records = records.sort(NUMBER)
    lives = Lives(Grounds(records, ties, links), terms)
    space.put("withheld", lives.withheld["entity"].to_numpy())
    space.put("recent", lives.recent().to_numpy())
    return dict(lives.withheld["reason"].value_counts().sort("reason").rows())


def _send_wording(views: Views, part: int) -> None:
    result = views.open(part).result
    views.space.send("wordings", part, Wording.of(result, _among(views.space, "withheld", result)))


def _unite_wording(space: Workspace) -> None:
    space.send("wording", 0, Wording.united(space.receive("wordings")))


def _redact(views: Views, terms: Terms, part: int) -> Counter[str]:
    space, (result, is_own), left_out = views.space, views.open(part), Counter[str]()
    [wording], own = space.receive("wording"), result.records[NUMBER].filter(is_own).implode()
    withheld = WithheldPersons(result, wording, _among(space, "recent", result))
    redactor = Redactor(TextCheck(withheld, terms.limit), set(), left_out)
    public = redactor.remove_persons(result)
    share = View(public, public.records[NUMBER].is_in(own).to_numpy()).own()
    space.cache.save_share(redactor.clean_texts(share), part)
    return left_out


def _among(space: Workspace, name: str, result: PersonResult) -> pl.Series:
    """Those entities of a view that are in the list with this name."""
    entities = result.entities["entity"]
    return entities.filter(np.isin(as_numbers(entities), space.get(name)))


def _write_places(views: Views, dataset: Dataset) -> None:
    """A task. It also leaves the `Addresses` of the whole project for the others."""

    def distinct(table: str, *columns: str | pl.Expr) -> pl.DataFrame:
        pieces = views.source.pieces(_KIND, table)
        return pl.concat((p.select(columns).unique() for p in pieces), how="diagonal").unique()

    named = (distinct(table, cs.ends_with("place")) for table in ("normalised", "events"))
    addresses = Addresses(
        distinct("places", pl.all()), distinct("records", "residence", "place"), *named
    )
    views.space.send("addresses", 0, addresses)
    iris = linked_data.iris_of(views.source.table(_KIND, "run"), dataset)
    with views.space.piece(_TURTLE, len(views.parts)).open("wb") as file:
        linked_data.write_resources(file, place_resources(addresses.places, iris))


def _write_linked_data(views: Views, dataset: Dataset, part: int) -> int:
    """A task. Returns the number of the part's persons."""
    (result, is_own), [addresses] = views.open(part), views.space.receive("addresses")
    history, iris = History(result, addresses), linked_data.iris_of(result.run, dataset)
    with views.space.piece(_TURTLE, part).open("wb") as file:
        linked_data.write_resources(file, share_of_resources(result, history, is_own, iris))
        linked_data.write_resources(file, linked_data.common_resources(result, iris))
    return result.records["entity"].filter(is_own).n_unique()


def _join_dump(views: Views, dataset: Dataset, persons: int, syntax: str, path: Path) -> None:
    with path.open("wb") as file:
        linked_data.write_head(file, views.source.table(_KIND, "run"), persons, dataset)
        views.space.append_pieces(_TURTLE, file)
    dumps.convert(path, syntax)
