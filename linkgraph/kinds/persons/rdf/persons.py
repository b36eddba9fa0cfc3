"""Persons, their records, documents and places in schema.org and PiCo."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from linkgraph.arrays import Bools
from linkgraph.kinds.persons.features.events import is_dated
from linkgraph.kinds.persons.features.places import describe
from linkgraph.kinds.persons.history import History, age_at_death
from linkgraph.kinds.persons.rdf.dates import created, dated
from linkgraph.kinds.persons.rdf.history import Careers, event_resources, family_resources
from linkgraph.kinds.persons.rdf.places import place_resources
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.rdf.iris import Iris
from linkgraph.rdf.turtle import Resources, listed, literal, number, slices, web_address
from linkgraph.values.date_text import middle_year

_GENDERS = {"M": "schema:Male", "F": "schema:Female"}
_PICO_ROLES = {"deceased": 479, "informant": 489, "witness": 573, "groom": 574, "bride": 574}
_NEWBORN = 575
_MARRIAGE = "<https://terms.personsincontext.org/eventtypes/83>"
_KIN = {"schema:parent": "parent", "schema:children": "children", "schema:spouse": "spouse"}
_MOST_SIBLINGS = 100
"""More children of one parent are a fault in the source, and their pairs would fill the dump."""


def person_resources(result: PersonResult, iris: Iris) -> Iterator[Resources]:
    history = History(result)
    yield from share_of_resources(result, history, np.ones(len(result.records), dtype=bool), iris)
    yield from place_resources(history.addresses.places, iris)


def share_of_resources(
    result: PersonResult, history: History, is_own: Bools, iris: Iris
) -> Iterator[Resources]:
    """Of some records, which make up whole persons. The places are left out.

    An event or a family goes with the first person in its id, and a document with its first record.
    It comes a slice at a time, so that no more than a slice is ever held as text.
    """
    data = _LinkedData(result, history, iris)
    every = result.records.select(
        "entity", "collection", "document", "id", record=pl.int_range(pl.len()), is_own=is_own
    )
    numbers = every.filter("is_own")
    own = numbers["entity"].unique().implode()
    for persons in slices(result.entities.filter(pl.col("entity").is_in(own)), len(numbers)):
        careers = Careers(history, persons, iris)
        yield data.persons(persons, numbers.join(persons, "entity", how="semi"), careers)
        yield data.weddings(persons)
        yield from careers.resources()
    begins_with_own = pl.col("id").str.extract("^([^-]*)").is_in(own)
    yield from event_resources(history.events.filter(begins_with_own), history, iris)
    yield from family_resources(history.families.filter(begins_with_own), iris)
    for records in slices(numbers.sort("collection", "id")):
        yield data.observations(records["record"])
    documents = (
        every.sort("id")
        .group_by("collection", "document")
        .agg("record", pl.first("is_own"))
        .filter("is_own")
        .sort("collection", "document")
    )
    for part in slices(documents, len(numbers)):
        yield data.documents(part["record"].explode())


class _LinkedData:
    def __init__(self, result: PersonResult, history: History, iris: Iris) -> None:
        self._result, self._residences, self._iris = result, history.homes, iris
        addresses = history.addresses
        self._places = addresses.places.with_columns(iri=iris.place(addresses.places["key"]))

    def persons(self, persons: pl.DataFrame, records: pl.DataFrame, careers: Careers) -> Resources:
        result, iris = self._result, self._iris
        sources = records.select(
            "entity",
            observations=iris.of("record", records["collection"], records["id"]),
            sources=iris.of("document", records["collection"], records["document"]),
            same=web_address(result.records["authority"].gather(records["record"])),
        )
        names = result.names.join(persons.select("entity"), "entity", how="semi").join(
            persons.select("entity", own="given"), "entity"
        )
        other_name = pl.concat_str(
            pl.coalesce("given", "own"), "surname", separator=" ", ignore_nulls=True
        )
        names = names.select("entity", other_names=literal(other_name))
        table = persons.with_columns(
            self._place(persons[c]) for c in ("birth_place", "death_place")
        )
        weddings = self._weddings(persons).select("entity", weddings="iri")
        for lists in (sources, names, weddings, *careers.terms):
            lists = lists.group_by("entity").agg(listed(pl.exclude("entity")))
            table = table.join(lists, "entity", how="left", maintain_order="left")
        ties = _relations(result.family.rename({"entity": "key"}), persons["entity"], siblings=True)
        table = _with_lists(
            table, "entity", ties.with_columns(relative=iris.of("person", ties["relative"]))
        )
        occupations = pl.col("occupations").list.eval(literal(pl.element())).list.join(", ")
        properties = {
            **_name(pl.struct("name", "given", "patronym", "prefix", "surname", "sex")),
            "rdfs:label": literal("caption"),
            "schema:alternateName": pl.col("other_names"),
            **dated("schema:birthDate", "birth", pl.col("birth")),
            **dated("lg:baptismDate", "baptism", pl.col("baptism")),
            **dated("schema:deathDate", "death", pl.col("death")),
            **dated("lg:burialDate", "burial", pl.col("burial")),
            "lg:birthYear": number("birth_year"),
            "lg:deathYear": number("death_year"),
            "lg:ageAtDeath": number(age_at_death()),
            "schema:birthPlace": pl.col("birth_place"),
            "schema:deathPlace": pl.col("death_place"),
            "schema:hasOccupation": occupations.replace("", None),
            "lg:occupation": pl.col("positions"),
            "schema:homeLocation": pl.col("towns"),
            "lg:residence": pl.col("residences"),
            **{name: pl.col(column) for name, column in _KIN.items()},
            "schema:sibling": pl.col("sibling"),
            "schema:sameAs": pl.col("same").replace("", None),
            "picom:hasLifeEvent": pl.col("weddings"),
            "schema:relatedLink": pl.col("sources"),
            "schema:subjectOf": pl.col("sources"),
            "prov:wasDerivedFrom": pl.col("observations"),
            "prov:wasGeneratedBy": iris.run,
        }
        table = table.with_columns(iri=iris.of("person", table["entity"]))
        return Resources(
            table, pl.col("iri"), "schema:Person, picom:PersonReconstruction", properties
        )

    def observations(self, numbers: pl.Series) -> Resources:
        ties = _relations(self._result.relatives.rename({"record": "key"}), numbers, siblings=False)
        others = self._result.records.select("collection", "id")[ties["relative"]]
        table = _with_lists(
            self._records(numbers),
            "record",
            ties.with_columns(relative=self._iris.of("record", *others)),
        )
        table = table.with_columns(
            *(
                self._place(table["normalised"].struct.field(c))
                for c in ("birth_place", "death_place")
            ),
            self._place(self._residences.gather(numbers)),
            iri=self._iris.of("record", table["collection"], table["id"]),
        )
        normalised = pl.col("normalised").struct
        is_newborn = normalised.field("is_subject") & normalised.field("event").is_in(
            ["birth", "baptism"]
        )
        role = normalised.field("role").replace_strict(
            _PICO_ROLES, default=None, return_dtype=pl.Int64
        )
        properties = {
            "prov:hadPrimarySource": pl.col("source"),
            "schema:identifier": literal("id"),
            **_name(pl.col("normalised")),
            "rdfs:label": literal(normalised.field("name").fill_null("N.N.")),
            "lg:role": literal(normalised.field("role")),
            "picom:hasRole": pl.format(
                "picot:{}", pl.when(is_newborn).then(_NEWBORN).otherwise(role)
            ),
            "picom:hasAge": literal("age"),
            **dated("schema:birthDate", "birth", normalised.field("birth"), pl.col("birth_date")),
            **dated("schema:deathDate", "death", normalised.field("death"), pl.col("death_date")),
            "schema:birthPlace": pl.col("birth_place"),
            "schema:deathPlace": pl.col("death_place"),
            "schema:homeLocation": pl.col("residence"),
            "schema:hasOccupation": literal("occupation"),
            **{name: pl.col(column) for name, column in _KIN.items()},
            "picom:hasGodparent": pl.col("godparent"),
            "lg:witness": pl.col("witness"),
        }
        return Resources(table, pl.col("iri"), "picom:PersonObservation", properties)

    def documents(self, numbers: pl.Series) -> Resources:
        normalised, is_dated = pl.col("normalised").struct, pl.col("date").is_not_null()
        table = (
            self._records(numbers)
            .group_by("source", maintain_order=True)
            .agg(
                pl.col("collection", "document", "url", "place").first(ignore_nulls=True),
                normalised.field("event").first(ignore_nulls=True),
                normalised.field("date").filter(is_dated).first(),
                written=pl.col("date").first(ignore_nulls=True),
            )
        )
        table = table.with_columns(
            self._place(table["place"]),
            place_name=describe(self._places, table["place"], "written").to_series(),
            address=web_address(table["url"]),
        )
        told = pl.concat_str("event", "written", "place_name", separator=", ", ignore_nulls=True)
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
            **dated("lg:eventDate", "event", pl.col("date"), pl.col("written")),
            "lg:eventPlace": pl.col("place"),
            "schema:dateCreated": created(pl.col("date")),
            "lg:year": number(middle_year(pl.col("date"))),
        }
        return Resources(table, pl.col("source"), "schema:ArchiveComponent", properties)

    def weddings(self, persons: pl.DataFrame) -> Resources:
        table = self._weddings(persons)
        table = table.with_columns(
            self._place(table["place"]), spouse=self._iris.of("person", table["spouse"])
        )
        properties = {
            "rdfs:label": pl.lit('"Marriage"'),
            "picom:eventType": pl.lit(_MARRIAGE),
            **dated("picom:eventDate", "event", pl.col("date")),
            "picom:eventPlace": pl.col("place"),
            "lg:partner": pl.col("spouse"),
        }
        return Resources(table, pl.col("iri"), "picom:LifeEvent", properties)

    def _weddings(self, persons: pl.DataFrame) -> pl.DataFrame:
        table = self._result.events.filter(
            pl.col("entity").is_in(persons["entity"].implode()),
            is_dated(pl.col("date")) | pl.col("place").is_not_null(),
            event="marriage",
        )
        person = self._iris.of("person", table["entity"]).str.strip_suffix(">")
        position = pl.int_range(1, pl.len() + 1).over("entity")
        return table.with_columns(iri=pl.format("{}#marriage-{}>", person, position))

    def _records(self, numbers: pl.Series) -> pl.DataFrame:
        records = self._result.records[numbers]
        source = self._iris.of("document", records["collection"], records["document"])
        return records.with_columns(
            record=numbers, normalised=self._result.normalised[numbers].to_struct(), source=source
        )

    def _place(self, texts: pl.Series) -> pl.Series:
        return describe(self._places, texts, "iri").to_series().alias(texts.name)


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


def _relations(ties: pl.DataFrame, keys: pl.Series, *, siblings: bool) -> pl.DataFrame:
    """Each `relation` of these keys. In `ties`, `relative` is the `role` of `key`."""
    is_parent, wanted = pl.col("role").is_in(["father", "mother"]), keys.implode()
    own, parents = ties.filter(pl.col("key").is_in(wanted)), ties.filter(is_parent)
    found = [
        own.select(
            "key", "relative", relation=pl.when(is_parent).then(pl.lit("parent")).otherwise("role")
        ),
        parents.filter(pl.col("relative").is_in(wanted)).select(
            key="relative", relative="key", relation=pl.lit("children")
        ),
    ]
    if siblings:
        broods = parents.join(own.filter(is_parent), "relative", how="semi")
        broods = broods.filter(pl.len().over("relative") <= _MOST_SIBLINGS)
        pairs = (
            own.filter(is_parent)
            .join(broods, "relative")
            .filter(pl.col("key") != pl.col("key_right"))
        )
        found.append(pairs.select("key", relative="key_right", relation=pl.lit("sibling")))
    return pl.concat(found)


def _with_lists(table: pl.DataFrame, key: str, ties: pl.DataFrame) -> pl.DataFrame:
    for name in (*_KIN.values(), "sibling", "godparent", "witness"):
        lists = (
            ties.filter(relation=name)
            .group_by(pl.col("key").alias(key))
            .agg(listed(pl.col("relative")).alias(name))
        )
        table = table.join(lists, key, how="left", maintain_order="left")
    return table
