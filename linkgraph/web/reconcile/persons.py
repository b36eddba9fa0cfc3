"""Reconcile persons, with dates, places and relatives as properties."""

from collections.abc import Sequence
from itertools import zip_longest

import polars as pl

from linkgraph.linkage.method import Method
from linkgraph.linkage.model import Model
from linkgraph.persons.kind import Persons
from linkgraph.persons.mentions import Mentions
from linkgraph.persons.places import describe
from linkgraph.persons.result import PersonResult
from linkgraph.readers.collection import (
    EVENTS,
    KIN,
    PERSON_COLUMNS,
    PROBLEMS,
    RELATIVES,
    Collection,
)
from linkgraph.values.date_text import date_text
from linkgraph.web.reconcile.places import place_id
from linkgraph.web.reconcile.registers import Hit, Property, Register, Values, facts_of
from linkgraph.web.reconcile.scoring import Scoring

_COLUMNS = {
    "name": "name",
    "givenName": "given",
    "familyName": "surname",
    "gender": "sex",
    "birthDate": "birth_date",
    "birthPlace": "birth_place",
    "deathDate": "death_date",
    "deathPlace": "death_place",
    "hasOccupation": "occupation",
    "homeLocation": "residence",
}
_WEDDING = ("marriageDate", "marriagePlace")
_SCHEMA = pl.Schema(
    {**dict.fromkeys(PERSON_COLUMNS, pl.String), "row": pl.Int64, "cluster": pl.Int64}
)


class PersonRegister(Register):
    type = "Person"
    properties = {
        "givenName": Property("Given names"),
        "familyName": Property("Surname"),
        "gender": Property("Sex"),
        "birthDate": Property("Date of birth"),
        "birthPlace": Property("Place of birth", "Place"),
        "deathDate": Property("Date of death"),
        "deathPlace": Property("Place of death", "Place"),
        "marriageDate": Property("Date of marriage"),
        "marriagePlace": Property("Place of marriage", "Place"),
        "hasOccupation": Property("Occupation"),
        "homeLocation": Property("Residence", "Place"),
        **{role: Property(role.capitalize(), "Person") for role in (*KIN, "children")},
    }

    def __init__(self, result: PersonResult, whole: Persons, model: Model) -> None:
        """`result` is what may be shown. `whole` tells how common each name is."""
        facts = _facts(result)
        super().__init__(_entities(result, facts), facts)
        self._result, self._whole = result, whole.mentions
        self._scoring = Scoring(result, model, whole.mentions.parser, self._assemble)
        self._records, self._events = _as_one_collection(result, self._scoring.entity_of_record)

    def match(self, queries: Sequence[Values]) -> list[list[Hit]]:
        named = [
            {**query, "name": names} if (names := _names(query)) else query for query in queries
        ]
        return self._scoring.match(
            [{**q, "whole name": queries[n].get("name", ())} for n, q in enumerate(named)]
        )

    def _assemble(self, numbers: pl.Series, queries: Sequence[Values]) -> Method:
        is_asked = pl.col("record").is_in(numbers.implode())
        ties = self._result.relatives.filter(is_asked | pl.col("relative").is_in(numbers.implode()))
        every = pl.concat([numbers, ties["record"], ties["relative"]]).unique()
        records = self._records[every].with_columns(
            pl.when(every.is_in(numbers.implode())).then("cluster")
        )
        rows, relatives, events = _query_rows(queries)
        collection = Collection(
            "",
            pl.concat([records, pl.DataFrame(rows, _SCHEMA)]),
            pl.concat(
                [
                    ties.select(id="record", relative="relative", role="role").cast(RELATIVES),
                    pl.DataFrame(relatives, RELATIVES, orient="row"),
                ]
            ),
            PROBLEMS.to_frame(),
            pl.concat([self._events.filter(is_asked).drop("record"), pl.DataFrame(events, EVENTS)]),
        )
        whole = self._whole
        mentions = Mentions([collection], whole.lexicon, whole.places.resolved, whole.frequencies)
        return Persons(mentions).learned(0.5, 0.5)


def _names(query: Values) -> list[str]:
    return [text for pid in ("name", "givenName", "familyName") for text in query.get(pid, ())]


def _query_rows(
    queries: Sequence[Values],
) -> tuple[list[dict[str, object]], list[tuple[str, str, str]], list[dict[str, object]]]:
    """A property with several values gives a query several records, as if they had been linked."""
    rows: list[dict[str, object]] = []
    relatives, events = [], []
    for n, query in enumerate(queries):
        first, query = f"q{n}.0", {**query, "name": query["whole name"]}
        cells = list(zip_longest(*(query.get(pid, ()) for pid in _COLUMNS))) or [()]
        for k, texts in enumerate(cells):
            own = {"id": f"q{n}.{k}", "document": f"q{n}.{k}", "cluster": n - len(queries)}
            rows.append(own | dict(zip(_COLUMNS.values(), texts, strict=False)))
        for role in (*KIN, "children"):
            for k, name in enumerate(query.get(role, ())):
                rows.append({"id": (other := f"q{n}.{role}{k}"), "document": first, "name": name})
                relatives += [(first, other, role)] * (role in KIN)
                relatives += [(other, first, role)] * (role == "spouse")
                sex = "".join(query.get("gender", ())).lower()[:1]
                relatives += [(other, first, "mother" if sex in ("f", "v", "w") else "father")] * (
                    role == "children" and bool(sex)
                )
        for date, place in zip_longest(*(query.get(pid, ()) for pid in _WEDDING)):
            events.append({"id": first, "event": "marriage", "date": date, "place": place})
    return rows, relatives, events


def _as_one_collection(
    result: PersonResult, clusters: pl.Series
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """All records, with their numbers as ids and their dates in one form; and their weddings."""

    def interval(date: pl.Expr) -> pl.Expr:
        ends = (date.struct.field(end).cast(pl.String) for end in ("start", "end"))
        return (
            pl.when(date.struct.field("precision") == "day")
            .then(date_text(date))
            .otherwise(pl.format("{}/{}", *(end.fill_null("") for end in ends)).replace("/", None))
        )

    records = result.records.with_columns(
        *result.read.select(
            *("given", "prefix", "surname", "patronym", "sex"),
            date=interval(pl.col("date")),
            birth_date=interval(pl.coalesce("birth", "baptism")),
            death_date=interval(pl.coalesce("death", "burial")),
        ),
        id=pl.int_range(pl.len()),
        document=pl.format("{}:{}", "collection", "document"),
        name=None,
        cluster=clusters,
    )
    owners = result.records.select("entity", record=pl.int_range(pl.len()))
    # Those on a marriage certificate have theirs already.
    owners = owners.filter(result.read["event"].is_null())
    events = result.events.filter(event="marriage").join(owners, "entity")
    events = events.with_columns(id="record", date=interval(pl.col("date")), age=None, spouse=None)
    return records.select(_SCHEMA.names()).cast(_SCHEMA), events.select(*EVENTS, "record").cast(
        EVENTS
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
    places = {
        "birthPlace": persons.select("id", text="birth_place"),
        "deathPlace": persons.select("id", text="death_place"),
        "marriagePlace": weddings.select("id", text="place"),
        "homeLocation": result.records.select(id="entity", text="residence"),
    }
    parts = [
        facts_of(
            persons,
            givenName="given",
            familyName=surname,
            gender="sex",
            birthDate=date_text(pl.col("birth")),
            deathDate=date_text(pl.col("death")),
        ),
        facts_of(persons.explode("occupations"), hasOccupation="occupations"),
        facts_of(weddings, marriageDate=date_text(pl.col("date"))),
        pl.concat([family, children]).join(
            persons.select(target="id", text=pl.col("name").fill_null("N.N.")), "target"
        ),
    ]
    for name, table in places.items():
        found = describe(result.places, table["text"], "name", "key")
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
        "deathDate": "died {}",
        "father": "child of {}",
        "spouse": "married to {}",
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
    table = result.entities.select(
        id="entity", name=pl.col("name").fill_null("N.N."), path="person/" + pl.col("entity")
    )
    return table.join(descriptions, "id", how="left", maintain_order="left").fill_null("")
