"""Reconcile persons, with dates, places and relatives as properties."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from linkgraph.kinds.kind import Inputs
from linkgraph.kinds.persons.features.events import VITAL
from linkgraph.kinds.persons.features.mentions import parse_names
from linkgraph.kinds.persons.features.places import describe
from linkgraph.kinds.persons.history import History
from linkgraph.kinds.persons.kind import Persons
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.kinds.persons.search.places import place_id
from linkgraph.kinds.persons.search.readings import KnownNames, readings
from linkgraph.kinds.persons.search.scoring import PersonScorer, absent_namesakes
from linkgraph.readers.collection import KIN
from linkgraph.search.index import FOUND, EntityIndex, Hit, Property, Query, facts_of
from linkgraph.search.shortlist import Candidates, Shortlist, entity_numbers
from linkgraph.values.date_text import date_text, middle_year
from linkgraph.values.names import NameParser
from linkgraph.values.text import fold

_NAMES = ("name", *KIN, "children")
_MUST_AGREE = {
    "givenName": "given names",
    "familyName": "surname",
    "spouse": "spouse's name",
    "marriagePlace": "place",
}
"""For what a search states, the comparison that must speak for a person who is found."""


class PersonIndex(EntityIndex):
    type = "Person"
    properties = {
        "givenName": Property("Given names"),
        "familyName": Property("Surname"),
        "gender": Property("Sex"),
        "birthDate": Property("Date of birth"),
        "birthPlace": Property("Place of birth", "Place"),
        "baptismDate": Property("Date of baptism"),
        "deathDate": Property("Date of death"),
        "deathPlace": Property("Place of death", "Place"),
        "burialDate": Property("Date of burial"),
        "marriageDate": Property("Date of marriage"),
        "marriagePlace": Property("Place of marriage", "Place"),
        "hasOccupation": Property("Occupation"),
        "homeLocation": Property("Residence", "Place"),
        **{role: Property(role.capitalize(), "Person") for role in (*KIN, "children")},
    }

    def __init__(self, result: PersonResult, inputs: Inputs) -> None:
        """Only what `result` publishes is evidence, so that no query can find out anything else."""
        facts, parser = _facts(result), NameParser.of(inputs.lexicon)
        super().__init__(_entities(result, facts), facts)
        self._shortlist = Shortlist(result, parser)
        self._parser, self._places = parser, set(map(fold, result.places["name"]))
        given, surnames = (facts.filter(property=p)["text"] for p in ("givenName", "familyName"))
        self._names = KnownNames(given, surnames.to_list(), parser)
        self._scorer = PersonScorer(result, Persons(inputs, _as_published(result, parser)))
        declared = {p: Property(d.id) for d in self._scorer.declarations for p in d.properties}
        self.properties = self.properties | {
            p: declared[p] for p in declared if p not in ("name", *self.properties)
        }

    def match(self, queries: Sequence[Query]) -> list[list[Hit]]:
        queries = list(map(self._tidied, queries))
        candidates = self._shortlist.candidates(queries, ("givenName", "familyName"))
        scores = self._scorer.score(queries, candidates)
        return scores.ranked(candidates, len(queries), absent_namesakes(scores))

    def search(self, text: str, spouse: str = "") -> pl.DataFrame:
        """Where the model takes a spelling for another name, the nearest known one is tried."""
        found = self._search(text, spouse)
        if found.is_empty():
            respelt = self._names.respelt(text), self._names.respelt(spouse)
            if respelt != (text, spouse):
                return self._search(*respelt)
        return found

    def _search(self, text: str, spouse: str) -> pl.DataFrame:
        """Each reading of the text is a query. A person has the weight of the best that fits."""
        persons = self._shortlist.having(f"{text} {spouse}")
        if not len(persons):
            return FOUND.to_frame()
        queries = list(map(self._tidied, readings(text, spouse, self._places)))
        pairs = Candidates(
            np.repeat(np.arange(len(queries)), len(persons)), np.tile(persons, len(queries))
        )
        scores, fits = self._scorer.score(queries, pairs), np.ones(len(pairs.query), dtype=bool)
        stated = list(map(self._stated, queries))
        for name, comparison in _MUST_AGREE.items():
            is_stated = np.array([name in names for names in stated])[pairs.query]
            fits &= ~is_stated | np.greater(scores.weights.get(comparison, 0), 0)
        paths = self.entities["path"].gather(pairs.entity[fits])
        return pl.DataFrame([paths, pl.Series(scores.total[fits])], FOUND).group_by("path").max()

    def _tidied(self, query: Query) -> Query:
        return {
            pid: list(map(self._names.tidied, texts)) if pid in _NAMES else texts
            for pid, texts in query.items()
        }

    def _stated(self, query: Query) -> set[str]:
        """The properties of a query, with a whole name in its parts."""
        stated = set(query)
        for name in query.get("name", ()):
            given, _, _, surname = self._parser.parse_one(name, None, None)
            if given:
                stated.add("givenName")
            if surname or not given:
                stated.add("familyName")
        return stated


def _as_published(result: PersonResult, parser: NameParser) -> PersonResult:
    """With each person's published events and further names on the first of its records."""
    first = entity_numbers(result).to_frame("person").with_columns(record=pl.int_range(pl.len()))
    records = first.group_by("person").min().sort("person")["record"]

    def record(column: str) -> pl.Expr:
        return pl.col(column).replace_strict(
            result.entities["entity"], records, default=None, return_dtype=pl.Int64
        )

    events = result.events.filter(~pl.col("event").is_in(VITAL))
    events = events.with_columns(record=record("entity"), spouse=record("spouse")).drop("entity")
    return replace(
        result,
        record_events=pl.concat([result.record_events.clear(), events], how="diagonal"),
        record_names=parse_names(result.names.with_columns(record=record("entity")), parser),
    )


def _facts(result: PersonResult) -> pl.DataFrame:
    persons, weddings = (
        result.entities.rename({"entity": "id"}),
        result.events.filter(event="marriage").rename({"entity": "id"}),
    )
    surname = pl.concat_str("prefix", "surname", separator=" ", ignore_nulls=True).replace("", None)
    family = result.family.select(id="entity", property="role", target="relative")
    children = family.filter(pl.col("property") != "spouse").select(
        id="target", property=pl.lit("children"), target="id"
    )
    history = History(result)
    places = {
        "birthPlace": persons.select("id", text="birth_place"),
        "deathPlace": persons.select("id", text="death_place"),
        "marriagePlace": weddings.select("id", text="place"),
        "homeLocation": result.records.select(id="entity", text=history.homes),
    }
    parts = [
        facts_of(
            persons,
            givenName="given",
            familyName=surname,
            gender="sex",
            **{f"{event}Date": date_text(pl.col(event)) for event in VITAL},
        ),
        facts_of(persons.explode("occupations"), hasOccupation="occupations"),
        facts_of(weddings, marriageDate=date_text(pl.col("date"))),
        pl.concat([family, children]).join(
            persons.select(target="id", text=pl.col("name").fill_null("N.N.")), "target"
        ),
    ]
    for name, table in places.items():
        found = describe(history.addresses.places, table["text"], "name", "key")
        parts.append(
            table.with_columns(
                property=pl.lit(name), text=found["name"], target=place_id(found["key"])
            ).drop_nulls()
        )
    return pl.concat(parts, how="diagonal").unique().sort("id", "property", "text")


def _entities(result: PersonResult, facts: pl.DataFrame) -> pl.DataFrame:
    told = {
        "birthDate": "born {}",
        "birthPlace": "born in {}",
        "baptismDate": "baptised {}",
        "deathDate": "died {}",
        "burialDate": "buried {}",
        "father": "child of {}",
        "spouse": "married to {}",
        "marriageDate": "wedding {}",
        "hasOccupation": "{}",
    }
    lines = pl.concat(
        facts.filter(property=name)
        .group_by("id", maintain_order=True)
        .agg(pl.col("text").head(2).str.join(" and "))
        .select("id", line=pl.format(form, "text"))
        for name, form in told.items()
    )
    descriptions = lines.group_by("id").agg(description=pl.col("line").str.join("; "))
    dated = {
        "married": result.events.filter(event="marriage"),
        "named": result.normalised.select("date", entity=result.records["entity"]),
    }
    table = result.entities
    for name, rows in dated.items():
        first = rows.group_by("entity").agg(middle_year(pl.col("date")).min().alias(name))
        table = table.join(first, "entity", how="left", maintain_order="left")
    table = table.select(
        id="entity",
        name=pl.col("name").fill_null("N.N."),
        path="person/" + pl.col("entity"),
        years=_years(),
    )
    return table.join(descriptions, "id", how="left", maintain_order="left").fill_null("")


def _years() -> pl.Expr:
    """`c. 1764-1831` with a dash, `b. 1764` or `d. 1831`; or else `m. 1794` or `named 1794`."""

    def year(event: str) -> pl.Expr:
        is_vague = pl.col(event).struct.field("precision").is_in(["about", "range"])
        text = pl.col(f"{event}_year").cast(pl.String)
        return pl.when(is_vague).then("c. " + text).otherwise(text)

    born, died = year("birth"), year("death")
    others = pl.format("m. {}", "married"), pl.format("named {}", "named")
    return pl.coalesce(born + "\u2013" + died, "b. " + born, "d. " + died, *others)
