"""Divide the records among parts that can be linked side by side, each on its own.

In one round, every cluster is *owned* by at most one part, which alone may merge it. So each merge
is decided on two whole clusters, under all constraints. The part also holds the *halo* of its own
records: those that stand on the same documents, or are their relatives. It links them too, as
evidence. Links that involve the halo are not kept, but proposed for a later round.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, is_first, mask_of, numbered, pack
from linkgraph.linkage.method import MERGES, Constraints, Method, Rule
from linkgraph.values.comparators.base import NOTHING

NUMBER = "number"
"""The column with a record's number in the whole project: its row, counted through all files."""
REFERENCES = ("record", "relative", "spouse", "left", "right", "rival")
"""The columns in which a table about records may have a record's number."""
OTHER_PART = Rule("other part", "only one of them is owned by this part")
_GROUPS_IN_A_PART = 4
"""A key is split if fewer of its size would fit into a part."""


class Home(NamedTuple):
    """Records with one `key` are linked in one part. A key that is too common is split.

    Both are numbers below 2**31 that mean the same in every process, or NOTHING.
    """

    key: Ints
    splitter: Ints


class Surroundings(NamedTuple):
    """What the halo of a record is."""

    documents: Ints
    """For each record its document, as a number below the number of records."""
    ties: tuple[Ints, Ints]
    """The pairs of relatives who share no document."""

    def with_halo(self, is_own: Bools) -> Bools:
        held: Bools = mask_of(len(is_own), self.documents[is_own])[self.documents]
        one, other = self.ties
        held[one[is_own[other]]] = held[other[is_own[one]]] = True
        return held

    def sizes(self) -> Ints:
        """For each record, how many it brings into a part at most."""
        sizes = np.bincount(self.documents).astype(np.int32)[self.documents]
        np.add.at(sizes, np.concatenate(self.ties), 1)
        return sizes


def owners(labels: Ints, home: Home, sizes: Ints, capacity: int) -> Ints:
    """For each record the part that owns its cluster, or NOTHING if no record of that has a key.

    The `sizes` in one part add up to about `capacity` at most.
    """
    of_cluster = np.full(len(labels), NOTHING)
    keyed = np.flatnonzero(home.key != NOTHING)
    np.maximum.at(of_cluster, labels[keyed], pack(home.key[keyed], home.splitter[keyed] + 1))
    clusters = np.flatnonzero(of_cluster != NOTHING)
    keys, size = of_cluster[clusters], np.bincount(labels, sizes)[clusters]
    whole = numbered(keys >> 32)[1]
    is_common = np.bincount(whole, size)[whole] > capacity / _GROUPS_IN_A_PART
    group = numbered(np.where(is_common, keys, keys >> 32 << 32))[1]
    totals = np.bincount(group, size)
    even = totals.sum() / max(np.ceil(totals.sum() / capacity), 1)
    part = np.cumsum(is_first((np.cumsum(totals) - totals) // even)) - 1
    of_cluster[clusters] = part[group]
    return of_cluster.astype(np.int32)[labels]


def within_part(method: Method, is_own: Bools, labels: Ints, sure_labels: Ints) -> Method:
    """The method for one part. It starts from these clusters, which have any numbers."""
    first, sure_first = (_first_alike(numbers) for numbers in (labels, sure_labels))
    merged = pl.concat(
        pl.DataFrame({"left": left, "right": right}).with_columns(round=0, probability=probability)
        for left, right, probability in (
            (sure_first, np.arange(len(labels)), 1.0),
            (first, sure_first, method.threshold),
        )
    )
    return replace(
        method,
        merged=merged.filter(pl.col("left") != pl.col("right")).cast(MERGES),
        constraints=lambda labels: _Fenced(method.constraints(labels), is_own),
    )


def _first_alike(values: Ints) -> Ints:
    _, first, position = np.unique(values, return_index=True, return_inverse=True)
    return np.asarray(first[position])


class _Fenced(Constraints):
    """The same constraints, and last of all that an owned cluster takes in none of the halo."""

    def __init__(self, constraints: Constraints, is_own: Bools) -> None:
        self._constraints, self._is_own = constraints, is_own

    def broken(self, left: Ints, right: Ints) -> dict[Rule, Bools]:
        is_across = self._is_own[left] != self._is_own[right]
        return self._constraints.broken(left, right) | {OTHER_PART: is_across}

    def far_apart(self, left: Ints, right: Ints) -> Bools:
        return self._constraints.far_apart(left, right)

    def arbiters(self) -> dict[Rule, Bools]:
        return self._constraints.arbiters()

    def contradictory(self, clusters: Ints) -> Bools:
        return self._constraints.contradictory(clusters)
