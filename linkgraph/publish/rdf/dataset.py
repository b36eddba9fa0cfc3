"""Results as linked data: what all kinds share. docs/linked-data.md describes the model."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import polars as pl

from linkgraph.kinds.registry import KINDS
from linkgraph.linkage.reasons import reasons
from linkgraph.linkage.result import Result
from linkgraph.publish.settings import Dataset
from linkgraph.rdf import turtle
from linkgraph.rdf.iris import Iris
from linkgraph.rdf.turtle import Resources, literal

PREFIXES = {
    "dct": "http://purl.org/dc/terms/",
    "lg": "urn:linkgraph:",
    "picom": "https://personsincontext.org/model#",
    "picot": "https://terms.personsincontext.org/roles/",
    "prov": "http://www.w3.org/ns/prov#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "https://schema.org/",
    "void": "http://rdfs.org/ns/void#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
_PRIVATE = "Not filtered for privacy: this may name living people. Do not publish it."


def write_turtle(results: Sequence[Result], dataset: Dataset, path: Path) -> None:
    with path.open("wb") as file:
        stream_turtle(results, dataset, file)


def stream_turtle(results: Sequence[Result], dataset: Dataset, file: BinaryIO) -> None:
    runs, by_kind = pl.concat(r.run for r in results), {r.kind: r for r in results}
    iris = iris_of(runs, dataset)
    write_head(file, runs, sum(len(result.entities) for result in results), dataset)
    for result in results:
        write_resources(file, KINDS[result.kind].resources(result, iris, by_kind))
        write_resources(file, common_resources(result, iris))


def iris_of(runs: pl.DataFrame, dataset: Dataset) -> Iris:
    return Iris(dataset.base_iri, runs["started"][0])


def write_head(file: BinaryIO, runs: pl.DataFrame, entities: int, dataset: Dataset) -> None:
    """The prefixes, and the description of a dataset with so many entities."""
    turtle.declare(file, PREFIXES)
    write_resources(file, _description(runs, entities, dataset))


def write_resources(file: BinaryIO, groups: Iterable[Resources]) -> None:
    turtle.write(file, PREFIXES, map(_labelled, groups))


def common_resources(result: Result, iris: Iris) -> Iterator[Resources]:
    """The links and the retired ids."""
    yield from _links(result, iris)
    moved = result.redirects.drop_nulls()
    moved = pl.DataFrame([iris.of(result.kind, column).alias(column.name) for column in moved])
    yield Resources(
        moved, pl.col("retired"), "lg:RetiredId", {"dct:isReplacedBy": pl.col("entity")}
    )


def _labelled(group: Resources) -> Resources:
    """Generic tools show `rdfs:label`. Where a kind gives none, the name serves."""
    if "schema:name" not in group.properties:
        return group
    return replace(
        group, properties={"rdfs:label": group.properties["schema:name"], **group.properties}
    )


def _description(runs: pl.DataFrame, entities: int, dataset: Dataset) -> Iterator[Resources]:
    """The dataset in VoID, and the run that made it."""
    about, iris = dataset.about, iris_of(runs, dataset)
    run, agent = runs.head(1), pl.format("<{}software/linkgraph-{}>", pl.lit(iris.base), "version")
    started = literal(pl.col("started").dt.strftime("%Y-%m-%dT%H:%M:%SZ"), "^^xsd:dateTime")
    texts = {
        "rdfs:label": about.title or "Linked records",
        "dct:title": about.title,
        "dct:description": about.description,
        "dct:publisher": about.publisher,
        "dct:accessRights": _PRIVATE if dataset.is_private else None,
        "void:uriSpace": iris.base,
    }
    void = {name: literal(pl.lit(text)) for name, text in texts.items() if text} | {
        "dct:license": pl.lit(about.license and f"<{about.license}>", pl.String),
        "dct:modified": started,
        "void:entities": pl.lit(str(entities)),
        "void:sparqlEndpoint": pl.lit(f"<{iris.base}sparql>"),
        "void:vocabulary": pl.lit(
            ", ".join(f"<{PREFIXES[name]}>" for name in ("schema", "picom", "prov"))
        ),
        "prov:wasGeneratedBy": iris.run,
    }
    yield Resources(run, iris.dataset, "void:Dataset", void)
    activity = {
        "rdfs:label": literal(pl.col("started").dt.strftime("Linking of %Y-%m-%d"), "@en"),
        "prov:wasAssociatedWith": agent,
        "prov:startedAtTime": started,
        "lg:method": pl.lit(runs.select(literal("method").unique().sort().str.join(", ")).item()),
        "lg:threshold": pl.lit(
            runs.select(literal("threshold", "^^xsd:decimal").unique().sort().str.join(", ")).item()
        ),
    }
    yield Resources(run, iris.run, "prov:Activity", activity)
    software = {
        "schema:name": pl.lit('"linkgraph"@en'),
        "schema:softwareVersion": literal("version"),
    }
    yield Resources(run, agent, "prov:Agent, prov:SoftwareAgent", software)


def _links(result: Result, iris: Iris) -> Iterator[Resources]:
    properties = {
        "rdfs:label": literal("Link between two records of " + pl.col("caption")),
        "lg:observation": pl.col("ends"),
        "lg:probability": literal("probability", "^^xsd:decimal"),
        "lg:reason": literal("reason"),
        "prov:wasGeneratedBy": iris.run,
    }
    records = result.records.select("collection", "id")
    for links in turtle.slices(result.links.filter(status="accepted").sort("left", "right")):
        entities = result.records.select("entity")[links["left"]]
        captions = result.entities.select("entity", "caption")
        left, right = (records[links[side]] for side in ("left", "right"))
        table = links.select(
            pl.col("probability").round(4),
            entities.join(captions, "entity", how="left", maintain_order="left")["caption"],
            reason=reasons(result, links),
            iri=iris.of("link", *left, *right),
            ends=iris.of("record", *left) + ", " + iris.of("record", *right),
        )
        yield Resources(table, pl.col("iri"), "lg:Link", properties)
