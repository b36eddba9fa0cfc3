"""The result as schema.org and PiCo linked data. docs/linked-data.md describes the model."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from linkgraph.publish import turtle
from linkgraph.publish.result import Result
from linkgraph.publish.tables import reasons
from linkgraph.publish.turtle import Resources, iri, literal, several, web_address
from linkgraph.values.date_text import bound_text, date_text

PREFIXES = {
    "lg": "urn:linkgraph:",
    "picom": "https://personsincontext.org/model#",
    "picot": "https://terms.personsincontext.org/roles/",
    "prov": "http://www.w3.org/ns/prov#",
    "schema": "https://schema.org/",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
_GENDERS = {"M": "schema:Male", "F": "schema:Female"}
_PICO_ROLES = {"deceased": 479, "informant": 489, "witness": 573, "groom": 574, "bride": 574}
_NEWBORN = 575
_PLACES = ("place", "birth_place", "death_place", "residence")
_MOST_SIBLINGS = 100
"""More children of one parent are a fault in the source, and their pairs would fill the dump."""


def write_turtle(result: Result, base_iri: str, path: Path) -> None:
    turtle.write(path, PREFIXES, _LinkedData(result, base_iri).resources())


class _LinkedData:
    def __init__(self, result: Result, base: str) -> None:
        self._result, self._base = result, base
        records = result.records
        self._records = records.with_columns(
            self._place(records[column]).alias(f"{column}_iri") for column in _PLACES
        ).with_columns(
            read=result.read.to_struct(),
            iri=iri(f"{base}record/", records["collection"], records["id"]),
            source=iri(f"{base}document/", records["collection"], records["document"]),
        )
        self._run = pl.lit(f"<{base}run/{result.run['started'][0]:%Y%m%dT%H%M%SZ}>")

    def resources(self) -> Iterator[Resources]:
        yield from self._provenance()
        yield self._persons()
        yield self._observations()
        yield self._documents()
        yield self._places()
        yield self._links()

    def _provenance(self) -> Iterator[Resources]:
        run = self._result.run
        agent = pl.format("<{}software/linkgraph-{}>", pl.lit(self._base), "version")
        started = pl.col("started").dt.strftime("%Y-%m-%dT%H:%M:%SZ")
        activity = {
            "prov:wasAssociatedWith": agent,
            "prov:startedAtTime": literal(started, "^^xsd:dateTime"),
            "lg:method": literal("method"),
            "lg:threshold": literal("threshold", "^^xsd:decimal"),
        }
        yield Resources(run, self._run, "prov:Activity", activity)
        about = {
            "schema:name": pl.lit('"linkgraph"@en'),
            "schema:softwareVersion": literal("version"),
        }
        yield Resources(run, agent, "prov:Agent, prov:SoftwareAgent", about)

    def _persons(self) -> Resources:
        persons, family = self._result.persons, self._result.family
        stem = f"{self._base}person/"
        kin = family.select(
            "role", iri=iri(stem, family["entity"]), relative=iri(stem, family["relative"])
        )
        sources = self._records.group_by("entity").agg(
            observations=_listed("iri"), sources=_listed("source")
        )
        table = persons.with_columns(
            *(
                self._place(persons[column]).alias(column)
                for column in ("birth_place", "death_place")
            ),
            iri=iri(stem, persons["entity"]),
        ).join(sources, "entity", maintain_order="left")
        occupations = pl.col("occupations").list.eval(literal(pl.element())).list.join(", ")
        properties = {
            **_name(pl.struct("name", "given", "patronym", "prefix", "surname", "sex")),
            **_date("schema:birthDate", "birth", pl.col("birth")),
            **_date("lg:baptismDate", "baptism", pl.col("baptism")),
            **_date("schema:deathDate", "death", pl.col("death")),
            **_date("lg:burialDate", "burial", pl.col("burial")),
            "schema:birthPlace": pl.col("birth_place"),
            "schema:deathPlace": pl.col("death_place"),
            "schema:hasOccupation": occupations.replace("", None),
            **{
                f"schema:{name}": pl.col(name)
                for name in ("parent", "children", "spouse", "sibling")
            },
            "schema:relatedLink": pl.col("sources"),
            "prov:wasDerivedFrom": pl.col("observations"),
            "prov:wasGeneratedBy": self._run,
        }
        table = _with_kin(table, kin, siblings=True)
        return Resources(
            table, pl.col("iri"), "schema:Person, picom:PersonReconstruction", properties
        )

    def _observations(self) -> Resources:
        iris, relatives = self._records["iri"], self._result.relatives
        kin = relatives.select(
            "role",
            iri=iris.gather(relatives["record"]),
            relative=iris.gather(relatives["relative"]),
        )
        read = pl.col("read").struct
        is_newborn = read.field("is_subject") & read.field("event").is_in(["birth", "baptism"])
        role = read.field("role").replace_strict(_PICO_ROLES, default=None, return_dtype=pl.Int64)
        properties = {
            "prov:hadPrimarySource": pl.col("source"),
            "schema:identifier": literal("id"),
            **_name(pl.col("read")),
            "lg:role": literal(read.field("role")),
            "picom:hasRole": pl.format(
                "picot:{}", pl.when(is_newborn).then(_NEWBORN).otherwise(role)
            ),
            "picom:hasAge": literal("age"),
            **_date("schema:birthDate", "birth", read.field("birth"), pl.col("birth_date")),
            **_date("schema:deathDate", "death", read.field("death"), pl.col("death_date")),
            "schema:birthPlace": pl.col("birth_place_iri"),
            "schema:deathPlace": pl.col("death_place_iri"),
            "schema:homeLocation": pl.col("residence_iri"),
            "schema:hasOccupation": literal("occupation"),
            **{f"schema:{name}": pl.col(name) for name in ("parent", "children", "spouse")},
            "picom:hasGodparent": pl.col("godparent"),
            "lg:witness": pl.col("witness"),
        }
        table = _with_kin(self._records.sort("collection", "id"), kin, siblings=False)
        return Resources(table, pl.col("iri"), "picom:PersonObservation", properties)

    def _documents(self) -> Resources:
        read = pl.col("read").struct
        is_dated = pl.col("date").is_not_null()
        table = (
            self._records.sort("source", ~is_dated, "id")
            .group_by("source", maintain_order=True)
            .agg(
                pl.col("collection", "document", "url", "place", "place_iri").first(
                    ignore_nulls=True
                ),
                read.field("event").first(ignore_nulls=True),
                read.field("date").first(),
                written=pl.first("date"),
            )
        )
        told = pl.concat_str("event", "written", "place", separator=", ", ignore_nulls=True)
        title = pl.format("{} {}", "collection", "document") + (
            ": " + told.replace("", None)
        ).fill_null("")
        properties = {
            # PiCo wants a language tag, and a source does not tell its language.
            "schema:name": literal(title, "@und"),
            "schema:identifier": literal("document"),
            "lg:collection": literal("collection"),
            "schema:url": pl.col("address"),
            "lg:event": literal("event"),
            **_date("lg:eventDate", "event", pl.col("date"), pl.col("written")),
            "lg:eventPlace": pl.col("place_iri"),
        }
        table = table.with_columns(address=web_address(table["url"]))
        return Resources(table, pl.col("source"), "schema:ArchiveComponent", properties)

    def _places(self) -> Resources:
        names = pl.concat(self._records[column].alias("name") for column in _PLACES)
        table = names.drop_nulls().unique().sort().to_frame()
        table = table.with_columns(iri=self._place(table["name"]))
        return Resources(table, pl.col("iri"), "schema:Place", {"schema:name": literal("name")})

    def _links(self) -> Resources:
        links = self._result.links.with_columns(reason=reasons(self._result)).filter(
            status="accepted"
        )
        left, right = (
            self._records.select("uid", "iri")[links[side]] for side in ("left", "right")
        )
        table = links.select(
            "reason",
            pl.col("probability").round(4),
            iri=iri(f"{self._base}link/", *(end["uid"].cast(pl.String) for end in (left, right))),
            ends=left["iri"] + ", " + right["iri"],
        )
        properties = {
            "lg:observation": pl.col("ends"),
            "lg:probability": literal("probability", "^^xsd:decimal"),
            "lg:reason": literal("reason"),
            "prov:wasGeneratedBy": self._run,
        }
        return Resources(table.sort("iri"), pl.col("iri"), "lg:Link", properties)

    def _place(self, names: pl.Series) -> pl.Series:
        return iri(f"{self._base}place/", names)


def _name(person: pl.Expr) -> dict[str, pl.Expr]:
    part = person.struct.field
    family_name = pl.concat_str(part("prefix"), part("surname"), separator=" ", ignore_nulls=True)
    return {
        "schema:name": literal(part("name")),
        "schema:givenName": literal(part("given")),
        "schema:additionalName": literal(part("patronym")),
        "schema:familyName": literal(family_name.replace("", None)),
        "schema:gender": part("sex").replace_strict(_GENDERS, default=None),
    }


def _date(
    name: str, event: str, date: pl.Expr, written: pl.Expr | None = None
) -> dict[str, pl.Expr]:
    """A date is typed only as exactly as it is known. A vague one is a text with two bounds."""
    is_vague = date.struct.field("precision").is_in(["about", "range"])
    text = date_text(date)
    as_written = pl.lit(None, pl.String) if written is None else written
    stated = pl.when(is_vague).then(literal(pl.coalesce(as_written, text))).otherwise(_typed(text))
    beside = pl.when(~is_vague.fill_null(False), as_written.ne_missing(text)).then(as_written)
    return {
        name: several(stated, literal(beside)),
        f"lg:{event}Earliest": pl.when(is_vague).then(_typed(bound_text(date, "start"))),
        f"lg:{event}Latest": pl.when(is_vague).then(_typed(bound_text(date, "end"))),
    }


def _typed(iso: pl.Expr) -> pl.Expr:
    types = {4: "^^xsd:gYear", 7: "^^xsd:gYearMonth", 10: "^^xsd:date"}
    return pl.lit('"') + iso + '"' + iso.str.len_bytes().replace_strict(types, default=None)


def _with_kin(table: pl.DataFrame, kin: pl.DataFrame, *, siblings: bool) -> pl.DataFrame:
    """Add the lists of relatives. In `kin`, `relative` is the `role` of `iri`."""
    parents = kin.filter(pl.col("role").is_in(["father", "mother"]))
    relations = {
        "parent": parents,
        "children": parents.select(iri="relative", relative="iri"),
        "spouse": kin.filter(role="spouse"),
        "godparent": kin.filter(role="godparent"),
        "witness": kin.filter(role="witness"),
    }
    if siblings:
        broods = parents.filter(pl.len().over("relative") <= _MOST_SIBLINGS)
        pairs = broods.join(broods, "relative").select("iri", relative="iri_right")
        relations["sibling"] = pairs.filter(pl.col("iri") != pl.col("relative"))
    for name, pairs in relations.items():
        lists = pairs.group_by("iri").agg(_listed("relative").alias(name))
        table = table.join(lists, "iri", how="left", maintain_order="left")
    return table


def _listed(column: str) -> pl.Expr:
    return pl.col(column).unique().sort().str.join(", ")
