"""Records and persons as parts of the graph."""

import polars as pl

from linkgraph.graph.store import Edges, Nodes, uid_of
from linkgraph.persons.events import VITAL, is_dated
from linkgraph.persons.kind import Persons
from linkgraph.values.date_text import date_text, middle_year
from linkgraph.values.text import fold, map_distinct


def record_parts(kind: Persons) -> list[Nodes | Edges]:
    """What the search for candidates needs."""
    written, read = kind.mentions.written, kind.mentions.read
    records = written.select(
        *("uid", "collection", "id", "age", "birth_date", "death_date", "occupation"),
        caption=read["name"].fill_null("N.N."),
        role=read["role"],
        sex=read["sex"],
        timeline=_timelines(kind),
        hints=kind.blocking.table.select(kind.blocking.hints).to_series(),
    )
    relatives = _between(written["uid"], kind.mentions.stated_relatives, "record", "relative")
    return [Nodes("Record", records), Edges("RELATIVE", "Record", "Record", relatives)]


def source_parts(kind: Persons) -> list[Nodes | Edges]:
    """Documents and places."""
    read = kind.mentions.read
    records = kind.mentions.written.with_columns(
        *read.select("event", "role", "birth_place", "death_place"),
        source=uid_of("collection", "document"),
    )
    documents = (
        records.sort("id")
        .group_by(uid="source")
        .agg(
            pl.col("collection", "document", "event", "date", "place", "url").first(
                ignore_nulls=True
            )
        )
        .rename({"document": "id"})
    )
    told = pl.concat_str("event", "date", "place", separator=", ", ignore_nulls=True)
    documents = documents.with_columns(caption=told.replace("", None).fill_null(pl.col("id")))
    events = {
        "place": pl.col("event"),
        "birth_place": pl.lit("birth"),
        "death_place": pl.lit("death"),
        "residence": pl.lit("residence"),
    }
    at = pl.concat(
        records.select(source="uid", event=event, name=column).drop_nulls("name")
        for column, event in events.items()
    ).unique()
    places = at.select("name").unique().with_columns(uid=uid_of("name"), caption="name")
    return [
        Nodes("Document", documents),
        Nodes("Place", places),
        Edges("MENTIONS", "Document", "Record", records.select("source", "role", target="uid")),
        Edges("AT", "Record", "Place", at.select("source", "event", target=uid_of("name"))),
    ]


def person_parts(
    records: pl.DataFrame, persons: pl.DataFrame, family: pl.DataFrame, links: pl.DataFrame
) -> list[Nodes | Edges]:
    """What linking has found. `records` has `uid` and `entity`."""
    nodes = persons.select(
        *("caption", "name", "given", "surname", "sex", "birth_year", "death_year", "records"),
        uid=uid_of("entity"),
        id="entity",
        birth_date=date_text(pl.col("birth")),
        death_date=date_text(pl.col("death")),
        search=map_distinct(persons["name"], fold),
    )
    kin = family.select("role", source=uid_of("entity"), target=uid_of("relative"))
    is_spouse = pl.col("role") == "spouse"
    couples = kin.filter(is_spouse, family["entity"] < family["relative"]).drop("role")
    accepted = links.filter(status="accepted").select(
        "left", "right", pl.col("probability").round(4)
    )

    def located(label: str, column: str) -> Edges:
        ends = persons.select(source=uid_of("entity"), target=uid_of(column))
        return Edges(label, "Person", "Place", ends.drop_nulls())

    return [
        Nodes("Person", nodes),
        Edges(
            "RESOLVES_TO", "Record", "Person", records.select(source="uid", target=uid_of("entity"))
        ),
        Edges("SAME_AS", "Record", "Record", _between(records["uid"], accepted, "left", "right")),
        Edges("CHILD_OF", "Person", "Person", kin.filter(~is_spouse)),
        Edges("MARRIED_TO", "Person", "Person", couples),
        located("BORN_IN", "birth_place"),
        located("DIED_IN", "death_place"),
    ]


def _timelines(kind: Persons) -> pl.Series:
    """For each record its dated events as texts that sort by time: `1826-01-08 baptism, Ens`."""
    read = kind.mentions.read.with_columns(record=pl.int_range(pl.len()))
    role = (" as " + pl.col("role")).fill_null("")
    is_told = pl.col("is_subject") | pl.col("role").is_in(["groom", "bride"]).fill_null(False)
    mentioned = read.filter(~is_told).with_columns(event=pl.col("event").fill_null("named") + role)
    own = (
        read.with_columns(event=pl.lit(name), date=name, place=f"{name}_place") for name in VITAL
    )
    date = pl.col("date")
    events = pl.concat(
        part.select("record", "event", "date", "place").filter(is_dated(date))
        for part in (mentioned, kind.mentions.events, *own)
    )
    is_vague = date.struct.field("precision").is_in(["about", "range"])
    year = pl.coalesce(
        middle_year(date), *(date.struct.field(end).dt.year() for end in ("start", "end"))
    )
    entry = (
        pl.when(is_vague)
        .then(pl.format("{} {} ({})", year.cast(pl.String).str.zfill(4), "event", date_text(date)))
        .otherwise(pl.format("{} {}", date_text(date), "event"))
    )
    entries = events.select(
        "record", entry=pl.concat_str(entry, "place", separator=", ", ignore_nulls=True)
    )
    lists = entries.sort("entry").group_by("record").agg("entry")
    return read.select("record").join(lists, "record", how="left", maintain_order="left")["entry"]


def _between(uids: pl.Series, table: pl.DataFrame, source: str, target: str) -> pl.DataFrame:
    ends = {"source": uids.gather(table[source]), "target": uids.gather(table[target])}
    return table.drop(source, target).with_columns(**ends)
