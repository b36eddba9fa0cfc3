"""Comparisons of places."""

import re

import numpy as np
import polars as pl
from rapidfuzz import fuzz

from linkgraph.arrays import Bools, Ints
from linkgraph.kinds.persons.features.events import VITAL
from linkgraph.kinds.persons.features.places import Places
from linkgraph.kinds.persons.model.declaration import Context, Features, Text, by_record
from linkgraph.kinds.persons.priors import NEAR_KM, WITHIN_REACH_KM
from linkgraph.places.distance import kilometres
from linkgraph.values.comparators.base import (
    NOTHING,
    Comparator,
    ComparisonLevel,
    ComparisonVector,
    Memo,
    at_level,
    first_true,
    larger,
    measure,
    number,
)
from linkgraph.values.comparators.term_frequencies import TermFrequencies
from linkgraph.values.comparators.texts import are_alike
from linkgraph.values.phonetics import spelling
from linkgraph.values.text import fold

_HOUSE_NUMBER = re.compile(r"^\d+[a-z]? | (?:nr |no )?\d+ ?[a-z]?$")
_MOSTLY_HELD = 80


class Place(Text):
    """A column of places."""

    def comparator(self, values: pl.DataFrame, context: Context) -> tuple[Comparator, Ints]:
        frequencies = context.mentions.frequencies[self.id]
        nearness = _Nearness(values["value"], context.places, self.m, frequencies)
        return nearness, nearness.vocabulary.codes


class AnyPlace(Place):
    """That column, and the place of any event: most lives were spent within a day's walk."""

    def values(self, features: Features) -> pl.DataFrame:
        mentions, columns = features.mentions, (self.column, *(f"{e}_place" for e in VITAL))
        own = [by_record(value=mentions.column(name)) for name in columns]
        table = pl.concat([*own, mentions.events.select("record", value="place").drop_nulls()])
        # Most records name one place, and need not be searched for repeats.
        several = np.bincount(records := table["record"].to_numpy())[records] > 1
        return pl.concat(
            [table.filter(~several), table.filter(several).unique(maintain_order=True)]
        )


class _Nearness:
    """Compares places by name and by distance. `m` is how often two records name the same."""

    def __init__(
        self, texts: pl.Series, places: Places, m: float, frequencies: TermFrequencies
    ) -> None:
        moves = (0.93 - m) / 5
        self.levels = (
            ComparisonLevel("the same", m),
            ComparisonLevel("another house in one place", 0.04),
            ComparisonLevel("alike", 0.03, measured=True),
            ComparisonLevel(f"within {NEAR_KM} km", moves, 0.02, measured=True),
            ComparisonLevel(f"within {WITHIN_REACH_KM} km", moves, 0.08, measured=True),
            ComparisonLevel("in the same region", moves / 2, 0.1, measured=True),
            ComparisonLevel("far apart", moves / 2, 0.4, measured=True),
            ComparisonLevel("different", 2 * moves, 0.5, measured=True),
        )
        self.vocabulary = frequencies.count(places.identify(texts), unseen=10)
        known = places.identified(self.vocabulary.values)
        parts = [_parts(name or "") for name in known["name"].to_list()]
        localities = [_HOUSE_NUMBER.sub("", name[0]) for name in parts]
        self._address, self._address_share = self.vocabulary.group([name[0] for name in parts])
        self._names = np.array(localities, dtype=object)
        self._within = np.array([" ".join(name[1:]) for name in parts], dtype=object)
        self._initial = number([spelling(name)[:1] for name in localities])
        self._locality, self._locality_share = self.vocabulary.group(localities)
        self._is_identified = known["uri"].is_not_null().to_numpy()
        self._north, self._east = (known[c].to_numpy() for c in ("latitude", "longitude"))
        regions = zip(known["region_uri"].to_list(), known["region"].to_list(), strict=True)
        self._region = number([uri or name for uri, name in regions])
        self._level = Memo(self._compare, self.vocabulary.share)

    def compare(self, left: Ints, right: Ints) -> ComparisonVector:
        share = larger(self._address_share, left, right)
        wider = larger(self._locality_share, left, right)
        return at_level(self._level(left, right), share, wider, wider)

    def _compare(self, a: Ints, b: Ints) -> Ints:
        distance = np.full(len(a), np.nan)
        if len(located := np.flatnonzero(np.isfinite(self._north[a] + self._north[b]))):
            ends = (
                column[side[located]] for side in (a, b) for column in (self._north, self._east)
            )
            distance[located] = kilometres(*ends)
        # Namesakes that a gazetteer tells apart are not alike.
        alike = ~(self._is_identified[a] & self._is_identified[b]) & are_alike(self._names, a, b)
        is_fuller = alike.copy()
        is_fuller[is_fuller], alike[alike] = self._relate(a[alike], b[alike])
        return first_true(
            (a == b) | is_fuller,
            alike & (self._locality[a] == self._locality[b]),
            alike,
            distance <= NEAR_KM,
            distance <= WITHIN_REACH_KM,
            (self._region[a] == self._region[b]) & (self._region[a] != NOTHING),
            np.isfinite(distance),
        )

    def _relate(self, a: Ints, b: Ints) -> tuple[Bools, Bools]:
        """For localities that are alike: whether one is the other's fuller form, and whether they
        can be one place at all.

        `Newton, Kent` is `Newton, Kent, England`, but not `Newton, Fife`. And Boxford is not
        Oxford, since the spellings of a place begin with one sound.
        """
        holds_other = measure(fuzz.token_set_ratio, self._names, a, b) == 100
        lie_together = measure(fuzz.token_set_ratio, self._within, a, b) >= _MOSTLY_HELD
        may_do = lie_together | (self._within[a] == "") | (self._within[b] == "")
        is_fuller = may_do & (self._address[a] == self._address[b])
        is_fuller |= lie_together & holds_other & (self._locality[a] != self._locality[b])
        return is_fuller, may_do & (holds_other | (self._initial[a] == self._initial[b]))


def _parts(name: str) -> list[str]:
    """The locality or address, and then what it lies within; all folded."""
    return [part for part in map(fold, re.split(r"[,(]", name)) if part] or [""]
