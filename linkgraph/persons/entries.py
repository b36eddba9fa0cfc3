"""Nobody is born or dies twice, but an entry can be copied."""

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints
from linkgraph.persons.events import VITAL
from linkgraph.persons.mentions import Mentions
from linkgraph.persons.naming import Naming
from linkgraph.persons.timeline import Timeline
from linkgraph.values.scales.base import NOTHING, Scale, number

GRACE = 0.1
"""In years. Births and deaths are entered some days late, and calendars differ."""
_HOUR = 1 / 8766
_HARDLY_ANY = 0.001


class Entries:
    """`records` has for each vital event those that are the subject of such an entry."""

    def __init__(self, mentions: Mentions, naming: Naming, timeline: Timeline) -> None:
        read, self._given = mentions.read, naming.own_given
        is_entry = {event: read["is_subject"] & read["event"].eq_missing(event) for event in VITAL}
        is_entry["birth"] |= read["is_birth_entry"]
        self.records = {event: np.flatnonzero(which) for event, which in is_entry.items()}
        self._date = timeline.birth.span.where(read["is_birth_entry"].to_numpy(), timeline.date)
        self._collection = number(mentions.written["collection"])
        self._register = number(mentions.written.select("collection", "place").hash_rows())
        own: list[tuple[Scale, Ints]] = [
            (naming.given, naming.own_given),
            (naming.surnames, naming.birth_name),
        ]
        self._names = own[1:] + [
            (scale, np.append(names, NOTHING)[mentions.one(role)])
            for role in ("father", "mother")
            for scale, names in own
        ]
        self._is_original = np.zeros(len(read), dtype=bool)
        for records in self.records.values():
            self._is_original[records] = self._are_in_files_without_copies(records)

    def differ(self, a: Ints, b: Ints) -> Bools:
        """Copies have about one date, and in one file exactly one. They name the same family. In
        one register, the given name has one spelling: twins often have names that are alike."""
        date, given = self._date, self._given
        gap = np.maximum(date.first[a] - date.last[b], date.first[b] - date.last[a])
        in_one_file = self._collection[a] == self._collection[b]
        differ: Bools = gap > np.where(in_one_file, -_HOUR, GRACE)
        differ |= (given[a] != given[b]) & (self._register[a] == self._register[b])
        differ |= self._is_original[a] & in_one_file
        for scale, names in self._names:
            asked = np.flatnonzero(~differ & (names[a] != NOTHING) & (names[b] != NOTHING))
            level = scale.compare(names[a[asked]], names[b[asked]]).level
            differ[asked] = level == len(scale.levels) - 1
        return differ

    def _are_in_files_without_copies(self, records: Ints) -> Bools:
        """Where hardly any of many entries are alike, two that are may well be those of twins."""
        told = [self._collection, self._date.first, self._given, *(n for _, n in self._names)]
        repeats = pl.DataFrame([column[records] for column in told], orient="col").is_duplicated()
        files = self._collection[records]
        shares = (np.bincount(files, repeats) + 1)[files] / np.bincount(files)[files]
        return np.asarray(shares < _HARDLY_ANY)
