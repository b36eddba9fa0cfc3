"""The documents and places through which people meet who have no surname or no relatives."""

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, chunks, mask_of
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.timeline import Timeline
from linkgraph.kinds.persons.priors import NEAR_KM
from linkgraph.linkage.blocking.contexts import Context, Contexts
from linkgraph.places.distance import kilometres
from linkgraph.values.comparators.base import NOTHING, number

_KM_A_DEGREE = 110.5
"""The least length of a degree of latitude."""
_PLACES_AT_ONCE = 500


def contexts_of(mentions: Mentions, naming: Naming, timeline: Timeline, given: Ints) -> Contexts:
    """`given` has a code for each record's first given name."""
    size, documents, companions = len(given), None, mentions.companions
    if len(companions):
        members = pl.concat(
            companions.select(record=side, name=pl.col("document").cast(pl.String))
            for side in ("record", "relative")
        ).unique(maintain_order=True)
        documents = Context(members, mask_of(size, companions["record"].to_numpy()), given)
    is_keyless: Bools = (naming.last == NOTHING) & (given != NOTHING)
    is_keyless[mentions.relatives["record"].to_numpy()] = False
    is_keyless[companions["record"].to_numpy()] = False
    if not is_keyless.any():
        return Contexts(documents)

    homes = mentions.raw.select(pl.coalesce("residence", "place", "birth_place")).to_series()
    members = mentions.places.of(homes, pl.col("key").alias("name"), "latitude", "longitude")
    members = members.with_columns(record=np.arange(size), is_keyless=is_keyless)
    members = members.filter(np.isin(given, given[is_keyless])).drop_nulls("name")
    places = members.group_by("name").agg(pl.first("latitude", "longitude"), pl.any("is_keyless"))
    near = _neighbours(places.filter("is_keyless").sort("name"), places.sort("name"))
    members = members.filter(pl.col("name").is_in(near["neighbour"].implode()))
    # Two grids of ten years, so that births within five years share a cell of one.
    decades = [
        number(pl.Series((timeline.estimate + shift) // 10, nan_to_null=True)) for shift in (0, 5)
    ]
    return Contexts(
        documents, Context(members.select("record", "name"), is_keyless, given, decades), near
    )


def _neighbours(centres: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    """Each centre with itself, and with the places near it as far as coordinates tell."""
    found = [centres.select(place="name", neighbour="name")]
    centres, places = (table.drop_nulls(["latitude", "longitude"]) for table in (centres, places))
    for chunk in chunks(len(centres), _PLACES_AT_ONCE):
        part = centres[chunk]
        here, there = (t.select("latitude", "longitude").to_numpy() for t in (part, places))
        # Most places lie too far north or south to be worth measuring.
        one, other = np.nonzero(np.abs(here[:, :1] - there[:, 0]) * _KM_A_DEGREE <= NEAR_KM)
        is_near = kilometres(*here[one].T, *there[other].T) <= NEAR_KM
        one, other = one[is_near], other[is_near]
        found.append(pl.DataFrame({"place": part["name"][one], "neighbour": places["name"][other]}))
    return pl.concat(found).unique(maintain_order=True)
