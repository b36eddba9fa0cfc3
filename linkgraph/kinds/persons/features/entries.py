"""Nobody is born or dies twice, but an entry can be copied."""

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints, totals
from linkgraph.kinds.persons.features.events import VITAL
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.timeline import Timeline
from linkgraph.kinds.persons.priors import GRACE
from linkgraph.values.comparators.base import NOTHING, Comparator, number

_HOUR = 1 / 8766
_HARDLY_ANY = 0.001
_MANY, _FEWEST_REPEATS = 0.01, 10
"""A file of deaths with this share and number of repeated entries is a list of reports."""


class Entries:
    """`records` has for each vital event those that are the subject of such an entry."""

    def __init__(self, mentions: Mentions, naming: Naming, timeline: Timeline) -> None:
        normalised, self._given = mentions.normalised, naming.own_given
        is_entry = {
            event: normalised["is_subject"] & normalised["event"].eq_missing(event)
            for event in VITAL
        }
        is_entry["birth"] |= normalised["is_birth_entry"]
        self.records = {event: np.flatnonzero(which) for event, which in is_entry.items()}
        self._date = timeline.birth.span.where(
            normalised["is_birth_entry"].to_numpy(), timeline.date
        )
        self._collection = number(mentions.raw["collection"]).astype(np.int32)
        self._register = mentions.raw.select("collection", "place").hash_rows().to_numpy()
        own: list[tuple[Comparator, Ints]] = [
            (naming.given, naming.own_given),
            (naming.surnames, naming.birth_name),
        ]
        self._names = own[1:] + [
            (comparator, np.append(names, NOTHING).astype(np.int32)[mentions.one(role)])
            for role in ("father", "mother")
            for comparator, names in own
        ]
        self._is_original = np.zeros(len(normalised), dtype=bool)
        self.is_report = np.zeros(len(normalised), dtype=bool)
        """Whether a record is in a list that reports some deaths twice, and not word for word."""
        for event, records in self.records.items():
            repeats, entries = self._repeats_in_file(records)
            # Where hardly any of many entries are alike, two that are may well be those of twins.
            self._is_original[records] = (repeats + 1) / entries < _HARDLY_ANY
            if event in VITAL[2:]:
                self.is_report[records] = repeats >= np.maximum(_MANY * entries, _FEWEST_REPEATS)

    def differ(self, a: Ints, b: Ints) -> Bools:
        """Copies have about one date, and in one file exactly one. They name the same family. In
        one register, the given name has one spelling: twins often have names that are alike."""
        date, given = self._date, self._given
        gap = np.maximum(date.first[a] - date.last[b], date.first[b] - date.last[a])
        in_one_file = (self._collection[a] == self._collection[b]) & ~self.is_report[a]
        differ: Bools = gap > np.where(in_one_file, -_HOUR, GRACE)
        differ |= (given[a] != given[b]) & (self._register[a] == self._register[b]) & in_one_file
        differ |= self._is_original[a] & in_one_file
        for comparator, names in self._names:
            asked = np.flatnonzero(~differ & (names[a] != NOTHING) & (names[b] != NOTHING))
            level = comparator.compare(names[a[asked]], names[b[asked]]).level
            differ[asked] = level == len(comparator.levels) - 1
        return differ

    def _repeats_in_file(self, records: Ints) -> tuple[Floats, Ints]:
        """For each of these entries, how many in its file have a double, and how many there are."""
        told = [self._collection, self._date.first, self._given, *(n for _, n in self._names)]
        repeats = pl.DataFrame([column[records] for column in told], orient="col").is_duplicated()
        files = self._collection[records]
        return totals(files, repeats.to_numpy())[files], np.bincount(files)[files]
