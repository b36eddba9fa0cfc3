"""Events, families, residences and occupations as linked data."""

from collections.abc import Iterator

import polars as pl

from linkgraph.kinds.persons.features.places import with_regions
from linkgraph.kinds.persons.history import History
from linkgraph.kinds.persons.rdf.dates import bounds, typed
from linkgraph.rdf.iris import Iris
from linkgraph.rdf.turtle import Resources, listed, literal, number, several, slices

_SPAN = {"lg:firstYear": number("first_year"), "lg:lastYear": number("last_year")}


def event_resources(wanted: pl.DataFrame, history: History, iris: Iris) -> Iterator[Resources]:
    """Of some of the history's events."""
    properties = {
        "lg:event": literal("event"),
        "rdfs:label": literal("caption"),
        "schema:about": pl.col("principals"),
        "schema:attendee": pl.col("attendants"),
        "schema:startDate": typed(pl.col("date")),
        "lg:dateText": literal("date"),
        "lg:year": number("year"),
        "lg:month": number("month"),
        **bounds("event", pl.col("interval")),
        "schema:location": pl.col("town"),
        "lg:address": pl.col("address"),
        "schema:recordedIn": pl.col("sources"),
    }
    for events in slices(wanted):
        table = _with_place_iris(events, iris).with_columns(iri=iris.of("event", events["id"]))
        for name, kind, rows in (
            ("principals", "person", history.principals.select("id", "entity")),
            ("attendants", "person", history.attendants.select("id", "entity")),
            ("sources", "document", history.sources),
        ):
            own = rows.join(events, "id", how="semi")
            terms = own.select("id", iris.of(kind, *own.drop("id")).alias(name))
            lists = terms.group_by("id").agg(listed(pl.col(name)))
            table = table.join(lists, "id", how="left", maintain_order="left")
        yield Resources(table, pl.col("iri"), "schema:Event", properties)


def family_resources(wanted: pl.DataFrame, iris: Iris) -> Iterator[Resources]:
    """Of some of a history's families."""
    properties = {
        "rdfs:label": literal("caption"),
        "lg:hasPartner": several(pl.col("husband"), pl.col("wife")),
        "lg:hasChild": pl.col("children"),
        "lg:hasWedding": pl.col("wedding"),
    }
    for families in slices(wanted):
        children = families.select("id", "children").explode("children").drop_nulls()
        children = children.with_columns(children=iris.of("person", children["children"]))
        lists = children.group_by("id").agg(listed(pl.col("children")))
        table = families.drop("children").with_columns(
            iri=iris.of("family", families["id"]),
            husband=iris.of("person", families["husband"]),
            wife=iris.of("person", families["wife"]),
            wedding=iris.of("event", families["wedding"]),
        )
        table = table.join(lists, "id", how="left", maintain_order="left")
        yield Resources(table, pl.col("iri"), "lg:Family", properties)


class Careers:
    """Where some persons lived and what they did. What has a date is a part of its person."""

    def __init__(self, history: History, persons: pl.DataFrame, iris: Iris) -> None:
        homes, work = (
            table.join(persons, "entity", how="semi", maintain_order="left")
            for table in (history.residences, history.occupations)
        )
        names = with_regions(history.addresses.places).select(town="key", label="name")
        homes = _with_place_iris(homes.join(names, "town", maintain_order="left"), iris)
        self._homes = _dated_parts(homes, "residence", iris)
        self._work = _dated_parts(work, "occupation", iris)
        self.terms = (
            homes.select("entity", towns="town"),
            self._homes.select("entity", residences="iri"),
            self._work.select("entity", positions="iri"),
        )
        """Tables of `entity` and a term that the person points to."""

    def resources(self) -> Iterator[Resources]:
        home = {
            "rdfs:label": literal("label"),
            "schema:location": pl.col("town"),
            "lg:address": pl.col("address"),
        }
        work = {"rdfs:label": literal("occupation"), "schema:roleName": literal("occupation")}
        yield Resources(self._homes, pl.col("iri"), "lg:Residence", home | _SPAN)
        yield Resources(self._work, pl.col("iri"), "schema:Role", work | _SPAN)


def _dated_parts(table: pl.DataFrame, name: str, iris: Iris) -> pl.DataFrame:
    """The rows that have a year, with IRIs such as `person/ID#residence-1`."""
    dated = table.drop_nulls("first_year")
    person = iris.of("person", dated["entity"]).str.strip_suffix(">")
    position = pl.int_range(1, pl.len() + 1).over("entity")
    return dated.with_columns(iri=pl.format(f"{{}}#{name}-{{}}>", person, position))


def _with_place_iris(table: pl.DataFrame, iris: Iris) -> pl.DataFrame:
    return table.with_columns(town=iris.place(table["town"]), address=iris.place(table["address"]))
