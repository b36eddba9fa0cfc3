"""The job of linking: from the loaded records to a result and a graph."""

from datetime import UTC, datetime

import numpy as np
import polars as pl

from linkgraph import __version__
from linkgraph.arrays import Ints
from linkgraph.graph.store import Store
from linkgraph.linkage import engine
from linkgraph.linkage.keys import build_keys
from linkgraph.persons.fusing import fuse_events, fuse_family, fuse_names, fuse_persons
from linkgraph.persons.graph import person_parts, record_parts, source_parts
from linkgraph.persons.kind import Persons
from linkgraph.persons.mentions import Mentions
from linkgraph.progress import Progress
from linkgraph.project.folder import Folder
from linkgraph.project.settings import Settings
from linkgraph.publish.result import Result

_FEW_MATCHES = 50


def prepare(folder: Folder) -> Persons:
    return Persons(Mentions(folder.collections(), folder.lexicon()))


def link(
    kind: Persons, store: Store, settings: Settings, progress: Progress
) -> tuple[Result, engine.Linkage]:
    started = datetime.now(UTC).replace(microsecond=0)
    progress.begin("Loading the graph")
    store.write(*record_parts(kind))
    linkage = engine.link(kind, store, settings.threshold, settings.review, progress)

    progress.begin("Writing persons")
    entities = _entity_ids(kind.records["uid"].to_numpy(), linkage.labels)
    persons, family = fuse_persons(kind, entities), fuse_family(kind, entities)
    run = {
        "started": started,
        "version": __version__,
        "method": settings.method,
        "threshold": settings.threshold,
        "records": len(kind.records),
        "candidates": len(linkage.candidates),
        "notices": _notices(linkage),
    }
    result = Result(
        records=kind.records.with_columns(kind=pl.lit("person"), entity=entities),
        read=kind.mentions.read,
        relatives=kind.mentions.stated_relatives,
        persons=persons,
        events=fuse_events(kind, entities, persons),
        names=fuse_names(kind, entities),
        family=family.filter("chosen").select("entity", "role", "relative"),
        links=linkage.links,
        weights=linkage.weights,
        problems=pl.concat([kind.mentions.problems, _rival_parents(kind, family)]),
        skipped=linkage.skipped_keys,
        run=pl.DataFrame([run], schema_overrides={"notices": pl.List(pl.String)}),
    )
    _write_found(kind, result, store)
    return result, linkage


def write_graph(kind: Persons, result: Result, store: Store) -> None:
    """Fill a store as `link` would have, without linking again."""
    store.write(*record_parts(kind), *build_keys(kind.blocking).parts(kind.records["uid"]))
    _write_found(kind, result, store)


def _write_found(kind: Persons, result: Result, store: Store) -> None:
    found = person_parts(result.records, result.persons, result.family, result.links)
    store.write(*source_parts(kind), *found)


def _entity_ids(uids: Ints, labels: Ints) -> pl.Series:
    """From the uid of the cluster's first record, so the same records give the same id."""
    digits = uids[labels].astype(">u8").tobytes().hex().encode()
    return "p" + pl.Series("entity", np.frombuffer(digits, dtype="S16")).cast(pl.String)


def _rival_parents(kind: Persons, family: pl.DataFrame) -> pl.DataFrame:
    rivals = family.filter(~pl.col("chosen")).drop_nulls("name")
    return kind.records[rivals["record"]].select(
        "collection",
        "row",
        record="id",
        column=rivals["role"],
        value=rivals["name"],
        problem=pl.lit("other records of this person name another ") + rivals["role"],
    )


def _notices(linkage: engine.Linkage) -> list[str]:
    notices = []
    if linkage.model.matches_seen < _FEW_MATCHES:
        notices.append("There are too few matches to learn from: the weights rest on the priors.")
    if len(skipped := linkage.skipped_keys):
        notices.append(
            f"Skipped {len(skipped):,} keys too common to follow, the worst being"
            f" “{skipped['key'][0]}” with {skipped['records'][0]:,} records."
        )
    if linkage.skipped_groups:
        notices.append(
            f"Skipped {linkage.skipped_groups:,} groups of relatives too large to compare."
        )
    return notices
