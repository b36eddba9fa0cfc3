"""Records, pairs and decisions as the templates show them. Nothing here knows a kind."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import components
from linkgraph.linkage.result import Result
from linkgraph.readers.collection import EXTRA
from linkgraph.review.log import SIDES, named
from linkgraph.review.session import ReviewSession

_MOST_BESIDE = 12
_WORDS = re.compile(r"(\w[\w'\u2019]*)")
_WEB = re.compile(r"https?://", re.IGNORECASE)


class Card(NamedTuple):
    """One record, as a page shows it."""

    number: int
    name: str
    entity: str
    url: str | None
    caption: str
    cells: dict[str, str]


class Side(NamedTuple):
    """One record of a pair, with its cluster and its relatives."""

    card: Card
    others: list[Card]
    """Some of the records that were weighed together with it."""
    size: int
    company: list[Card]
    """Who else is on its document."""
    relatives: dict[str, dict[str, str]]
    """Those that any of the weighed records names, as `relatives` gives them."""


class Pair(NamedTuple):
    kind: str
    sides: tuple[Side, Side]
    rows: list[tuple[str, str, str]]
    """Each label that either card fills, with the two texts."""
    implausible: list[str]
    """If the two are of one entity, why that looks like several."""


def cards(result: Result, numbers: Sequence[int]) -> list[Card]:
    asked = pl.Series(numbers, dtype=pl.Int64)
    shown = []
    for number, record, cells in zip(
        numbers, result.records[asked].to_dicts(), result.cards(asked).to_dicts(), strict=True
    ):
        cells |= {key[len(EXTRA) :]: record[key] for key in record if key.startswith(EXTRA)}
        name, url = f"{record['collection']}:{record['id']}", record.get("url")
        caption = cells.pop("caption") or name
        filled = {label: str(text or "") for label, text in cells.items()}
        link = url if _WEB.match(url or "") else None
        shown.append(Card(number, name, record["entity"], link, caption, filled))
    return shown


def relatives(result: Result, records: Sequence[int]) -> dict[str, dict[str, str]]:
    """For each label, such as `father`, the ids and captions of the entities that these name."""
    ordered = result.in_order(pl.Series("record", records, pl.Int64)).to_frame("record")
    related = related_entities(result, ordered["record"])
    found: dict[str, dict[str, str]] = {label: {} for label in related["label"]}
    related = ordered.join(related, "record", maintain_order="left")
    for label, entity, caption in related.select("label", "entity", "caption").rows():
        found[label][entity] = caption
    return found


def related_entities(result: Result, records: pl.Series) -> pl.DataFrame:
    """`Result.related`, with each relative's `entity` and its `caption`."""
    related = result.related(records)
    related = related.with_columns(entity=result.records["entity"].gather(related["relative"]))
    captions = result.entities.select("entity", "caption")
    return related.join(captions, "entity", maintain_order="left")


def pair_view(session: ReviewSession, kind: str, left: int, right: int) -> Pair:
    weighed = _as_weighed(session, kind, left, right)
    result = session.results[kind]
    a, b = (_side(result, *side) for side in zip((left, right), weighed, strict=True))
    one, other = a.card.cells, b.card.cells
    rows = [(key, one[key], other[key]) for key in one if one[key] or other[key]]
    is_one = a.card.entity == b.card.entity
    return Pair(kind, (a, b), rows, implausible(result, a.card.entity) if is_one else [])


def implausible(result: Result, entity: str) -> list[str]:
    """The reasons for which an entity looks like several."""
    return result.implausible.filter(entity=entity)["reason"].to_list()


def listed_pairs(session: ReviewSession, pairs: pl.DataFrame) -> list[dict[str, Any]]:
    """Rows of the queue, each with its two `cards`."""
    found = {}
    for (kind,), own in pairs.group_by("kind"):
        shown = cards(session.results[kind], list({*own["left"], *own["right"]}))
        found[kind] = {card.number: card for card in shown}
    return [
        pair | {"cards": [found[pair["kind"]][pair[side]] for side in SIDES]}
        for pair in pairs.to_dicts()
    ]


def joins(result: Result, members: list[int]) -> dict[int, tuple[int, int]]:
    """For each record of an entity, the two ends of the first accepted link that it has."""
    links = result.links.select(*SIDES, "round", "status")
    links = links.filter(pl.col("left").is_in(members), status="accepted")
    pairs = links.sort("round", descending=True).select(SIDES).rows()
    return {record: pair for pair in pairs for record in pair}


def marked(a: str, b: str) -> list[list[tuple[str, bool]]]:
    """Each text in pieces, and for each piece whether it is a word that the other text lacks."""
    words = [set(_WORDS.findall(text.casefold())) for text in (a, b)]
    return [
        [
            (piece, bool(n % 2 and other) and piece.casefold() not in other)
            for n, piece in enumerate(_WORDS.split(text))
        ]
        for text, other in ((a, words[1]), (b, words[0]))
    ]


def actions(log: pl.DataFrame) -> pl.DataFrame:
    """Entries that were made in one go as one row, the latest first."""
    return (
        log.with_columns(named(side).alias(side) for side in SIDES)
        .group_by("action")
        .agg(
            pl.first("at", "who", "verdict", "note", *SIDES, "left_name", "right_name"),
            first=pl.min("number"),
            last=pl.max("number"),
            entries=pl.len(),
            current=pl.any("current"),
            fate=pl.coalesce("left_fate", "right_fate").filter("current").min(),
        )
        .sort("first", descending=True)
    )


def _as_weighed(session: ReviewSession, kind: str, left: int, right: int) -> list[list[int]]:
    """The two entities; or, if they are one, its two parts just before they were joined."""
    members = session.members(kind, left)
    if right not in members:
        return [members, session.members(kind, right)]
    links = session.results[kind].links.select(*SIDES, "round", "status")
    links = links.filter(pl.col("left").is_in(members), status="accepted")
    link = links.filter(left=left, right=right)
    earlier = links.filter(pl.col("round") < (link["round"][0] if len(link) else 0))
    ends = (np.searchsorted(members, earlier[side].to_numpy()) for side in SIDES)
    parts = components(len(members), *ends)
    return [np.compress(parts == parts[members.index(r)], members).tolist() for r in (left, right)]


def _side(result: Result, record: int, members: list[int]) -> Side:
    others = [member for member in members if member != record][:_MOST_BESIDE]
    company = []
    if "document" in (records := result.records):
        document = records["document"].eq(records["document"][record]).arg_true()
        beside = records[document].select("collection", "row", "id", number=document)
        beside = beside.filter(pl.col("number") != record, collection=records["collection"][record])
        company = beside.sort("row", "id")["number"][:_MOST_BESIDE].to_list()
    card, *rest = cards(result, [record, *others, *company])
    # What the whole document says stands on the first card already.
    beside_cards = rest[len(others) :]
    common = set(card.cells.items()).intersection(*(other.cells.items() for other in beside_cards))
    own = [
        c._replace(cells=dict(x for x in c.cells.items() if x not in common)) for c in beside_cards
    ]
    return Side(card, rest[: len(others)], len(members), own, relatives(result, members))
