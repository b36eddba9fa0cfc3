"""Records, documents, places and persons as parts of the graph."""

from typing import TYPE_CHECKING

import polars as pl

from linkgraph.graph.store import Edges, Nodes, uid_of
from linkgraph.kinds.persons.addresses import Addresses
from linkgraph.kinds.persons.features.events import VITAL, is_dated
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.places import describe, with_regions
from linkgraph.kinds.persons.fusion import first_dated
from linkgraph.kinds.persons.history import History, age_at_death, time_columns
from linkgraph.kinds.persons.history_graph import history_parts, marriages
from linkgraph.values.date_text import date_text, middle_year
from linkgraph.values.text import fold, map_distinct

if TYPE_CHECKING:
    from linkgraph.kinds.persons.result import PersonResult


def record_nodes(mentions: Mentions) -> pl.DataFrame:
    normalised = mentions.normalised
    return mentions.raw.select(
        *("age", "birth_date", "death_date", "occupation"),
        caption=normalised["name"].fill_null("N.N."),
        role=normalised["role"],
        sex=normalised["sex"],
        timeline=_timelines(mentions),
    )


def result_parts(result: "PersonResult") -> list[Nodes | Edges]:
    history = History(result)
    return [
        *_source_parts(result.records, result.normalised, result.record_events, history.addresses),
        *_person_parts(result.entities, result.family, history.addresses.places),
        *history_parts(history),
        marriages(history, result.family),
    ]


def _source_parts(
    records: pl.DataFrame, normalised: pl.DataFrame, events: pl.DataFrame, addresses: Addresses
) -> list[Nodes | Edges]:
    """Documents, and where their records are."""
    places = addresses.places
    records = records.with_columns(
        addresses.residences_of(records),
        *normalised.select("event", "role", *(f"{name}_place" for name in VITAL)),
        *normalised.select(interval=first_dated("date")),
        source=uid_of("collection", "document"),
    )
    about = ("collection", "document", "event", "date", "place", "url", "interval")
    documents = (
        records.sort("id").group_by(uid="source").agg(pl.col(about).first(ignore_nulls=True))
    )
    time = time_columns(pl.col("interval"))
    documents = documents.with_columns(
        place=describe(places, documents["place"], "written").to_series(),
        **{name: time[name] for name in ("earliest", "latest", "year")},
    ).drop("interval")
    told = pl.concat_str("event", "date", "place", separator=", ", ignore_nulls=True)
    documents = documents.with_columns(caption=told.replace("", None).fill_null(pl.col("document")))
    stays = {"place": pl.col("event"), "residence": pl.lit("residence")} | {
        f"{name}_place": pl.lit(name) for name in VITAL
    }
    at = pl.concat(
        [
            *(
                records.select(source="uid", event=event, text=column)
                for column, event in stays.items()
            ),
            events.select(
                source=records["uid"].gather(events["record"]), event="event", text="place"
            ),
        ]
    ).join(places.select("text", target=uid_of("key")), "text")
    return [
        Nodes("Document", documents.rename({"document": "id"})),
        Edges("MENTIONS", "Document", "Record", records.select("source", "role", target="uid")),
        *_place_parts(places),
        Edges("AT", "Record", "Place", at.drop("text").unique()),
    ]


def _person_parts(
    persons: pl.DataFrame, family: pl.DataFrame, places: pl.DataFrame
) -> list[Nodes | Edges]:
    birth, death = first_dated("birth", "baptism").struct, first_dated("death", "burial").struct
    family_name = pl.concat_str("prefix", "surname", separator=" ", ignore_nulls=True)
    nodes = persons.select(
        *("caption", "name", "given", "surname", "sex", "birth_year", "death_year", "records"),
        uid=uid_of("entity"),
        id="entity",
        birth_date=pl.coalesce(
            date_text(pl.col("birth")), "baptised " + date_text(pl.col("baptism"))
        ),
        death_date=pl.coalesce(date_text(pl.col("death")), "buried " + date_text(pl.col("burial"))),
        birth_earliest=birth.field("start"),
        birth_latest=birth.field("end"),
        death_earliest=death.field("start"),
        death_latest=death.field("end"),
        age_at_death=age_at_death(),
        family_name=family_name.replace("", None),
        search=map_distinct(persons["name"], fold),
    )
    kin = family.select("role", source=uid_of("entity"), target=uid_of("relative"))

    def located(label: str, column: str) -> Edges:
        place = describe(places, persons[column], uid_of("key").alias("target"))
        return Edges(
            label, "Person", "Place", nodes.select(source="uid").hstack(place).drop_nulls()
        )

    return [
        Nodes("Person", nodes),
        Edges("CHILD_OF", "Person", "Person", kin.filter(pl.col("role") != "spouse")),
        located("BORN_IN", "birth_place"),
        located("DIED_IN", "death_place"),
    ]


def _place_parts(places: pl.DataFrame) -> list[Nodes | Edges]:
    point = pl.when(pl.col("latitude").is_not_null()).then(pl.struct("latitude", "longitude"))
    nodes = with_regions(places).with_columns(
        pl.col("is_address").fill_null(False), uid=uid_of("key"), caption="name", location=point
    )
    within = nodes.select(source="uid", target=uid_of("within")).drop_nulls()
    properties = nodes.select(
        "uid",
        "caption",
        "name",
        "uri",
        "latitude",
        "longitude",
        "location",
        "other_names",
        "is_address",
    )
    return [Nodes("Place", properties), Edges("PART_OF", "Place", "Place", within)]


def _timelines(mentions: Mentions) -> pl.Series:
    """For each record its dated events as texts that sort by time: `1826-01-08 baptism, Ens`."""
    normalised = mentions.normalised.with_columns(record=pl.int_range(pl.len()))
    role = (" as " + pl.col("role")).fill_null("")
    is_told = pl.col("is_subject") | pl.col("role").is_in(["groom", "bride"]).fill_null(False)
    mentioned = normalised.filter(~is_told).with_columns(
        event=pl.col("event").fill_null("named") + role
    )
    own = (
        normalised.with_columns(event=pl.lit(name), date=name, place=f"{name}_place")
        for name in VITAL
    )
    date = pl.col("date")
    events = pl.concat(
        part.select("record", "event", "date", "place").filter(is_dated(date))
        for part in (mentioned, mentions.events, *own)
    )
    is_vague = date.struct.field("precision").is_in(["about", "range"])
    year = pl.coalesce(
        middle_year(date), *(date.struct.field(end).dt.year() for end in ("start", "end"))
    )
    entry = (
        pl.when(is_vague)
        .then(pl.format("{} {} ({})", year.cast(pl.String).str.zfill(4), "event", "text"))
        .otherwise(pl.format("{} {}", "text", "event"))
    )
    place = mentions.places.of(events["place"], "written").to_series()
    entries = events.with_columns(text=date_text(date)).select(
        "record", entry=pl.concat_str(entry, place, separator=", ", ignore_nulls=True)
    )
    lists = entries.group_by("record").agg("entry")
    return normalised.select("record").join(lists, "record", how="left", maintain_order="left")[
        "entry"
    ]
