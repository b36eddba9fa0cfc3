"""What a kind of entity supplies to the engine.

Records are known by their number, from 0. `labels` holds for every record the number of its
cluster, which is that of the cluster's first record.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints
from linkgraph.values.scales.base import NOTHING, Scale


@dataclass(frozen=True)
class Values:
    """Record `records[n]` has the value `codes[n]`. A record may have none, or several."""

    records: Ints
    codes: Ints

    @classmethod
    def of(cls, codes: Ints, records: Ints | None = None) -> "Values":
        """Leaves out what is NOTHING. Without `records`, there is one code for every record."""
        known = (codes != NOTHING).nonzero()[0]
        return cls(known if records is None else records[known], codes[known])

    def shown_as(self, texts: pl.Series) -> Callable[[Ints], pl.Series]:
        """For `Comparison.show`, where `texts` has one for every code."""
        return lambda records: texts.gather(self.codes[np.isin(self.records, records)])


@dataclass(frozen=True)
class Comparison:
    """One piece of evidence."""

    name: str
    scale: Scale
    values: Values
    show: Callable[[Ints], pl.Series]
    """What these records say in this matter, for people to read."""
    unless: tuple[str, ...] = ()
    """Earlier comparisons that tell the same more exactly. Where one speaks, this one does not."""
    of_records: bool = False
    """The values are other records, and are compared by the clusters that these are in."""


@dataclass(frozen=True)
class LookAlike:
    """Two entities that agree in some comparisons without being one, as siblings do."""

    name: str
    shares: tuple[str, ...]
    per_match: float
    """How many such pairs we expect for each true match, before seeing the data."""


@dataclass(frozen=True)
class Key:
    """Records with the same `value` (a text, or a list of texts) are candidates."""

    name: str
    value: pl.Expr
    names_relatives: bool = False
    """Whether records are also candidates when their relatives share this key."""


@dataclass(frozen=True)
class Blocking:
    """How candidates are found. The expressions are evaluated on `table`, a row a record."""

    table: pl.DataFrame
    keys: Sequence[Key]
    splitters: Sequence[pl.Expr]
    """Further texts by which a key that too many records share is split."""
    hints: pl.Expr
    """A list of weak keys. Records that meet through their relatives must have one in common."""


@dataclass(frozen=True)
class Rule:
    name: str
    description: str


class Vetoes(Protocol):
    """The rules, applied to the clusters as they are now."""

    def broken(self, left: Ints, right: Ints) -> dict[Rule, Bools]:
        """For each rule, which of these pairs of clusters it keeps apart."""

    def arbiters(self) -> dict[Rule, Bools]:
        """The clusters that know enough to hold two others together that only this rule parts."""

    def contradictory(self) -> Bools:
        """For each cluster, whether it is at odds with itself or with its relatives."""


class Kind(Protocol):
    """The records of one kind, ready to be linked."""

    @property
    def records(self) -> pl.DataFrame:
        """A row a record, in the order of their numbers, with `uid`, `collection` and `id`."""

    @property
    def relatives(self) -> pl.DataFrame:
        """The columns `record`, `relative` and `role`, with every relation listed both ways."""

    @property
    def blocking(self) -> Blocking: ...

    @property
    def comparisons(self) -> Sequence[Comparison]: ...

    @property
    def look_alikes(self) -> Sequence[LookAlike]: ...

    def vetoes(self, labels: Ints) -> Vetoes: ...
