"""What a kind declares as its model: comparisons, and the look-alikes that they may confuse."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Ints, order_of
from linkgraph.values.comparators.base import NOTHING, Comparator


@dataclass(frozen=True)
class Values:
    """Record `records[n]` has the value with the code `codes[n]`. It may have none, or several."""

    records: Ints
    codes: Ints

    @classmethod
    def of(cls, codes: Ints, records: Ints | None = None) -> "Values":
        """Leaves out what is NOTHING. Without `records`, there is one code for every record."""
        known = (codes != NOTHING).nonzero()[0]
        if records is None:
            return cls(known.astype(np.int32), codes[known].astype(np.int32))
        values = cls(records[known].astype(np.int32), codes[known].astype(np.int32))
        if values.are_in_order:
            return values
        order = order_of(values.records)
        return cls(values.records[order], values.codes[order])

    @classmethod
    def of_pairs(cls, left: Ints, right: Ints) -> "Values":
        """Each pair is a value that its two records share."""
        return cls(np.concatenate([left, right]), np.tile(np.arange(len(left)), 2))

    @cached_property
    def are_in_order(self) -> bool:
        """Whether they are sorted by record, as `of` leaves them."""
        return bool((self.records[:-1] <= self.records[1:]).all())


class Comparison(NamedTuple):
    """One point on which records are compared, such as the surname."""

    id: str
    """Reasons, saved models and look-alikes refer to it, so it must not change."""
    comparator: Comparator
    values: Values
    show: Callable[[Ints], pl.Series] = pl.Series
    """What these records say on this point, for people to read."""
    unless: tuple[str, ...] = ()
    """Earlier comparisons that tell the same more exactly. Where one applies, this one does not."""
    of_records: bool = False
    """The values are other records, which agree if sure links have joined them."""
    of_sizes: bool = False
    """The comparator gets the two clusters' numbers of records in place of values."""
    yields_to: tuple[tuple[str, ...], ...] = ()
    """Sets of earlier comparisons. Where those of one set together speak plainly against a match,
    this one does not apply."""
    by_worst: bool = False
    """Two clusters weigh what their worst pair of values does, and not the mean."""
    pool: Callable[[Values, Ints], Values] | None = None
    """Given the values and the labels, makes one value of all that each cluster holds."""


@dataclass(frozen=True)
class LookAlike:
    """A way in which two entities agree in some comparisons without being one, as siblings do."""

    name: str
    shares: tuple[str, ...]
    """The comparisons in which they agree as often as two records of one entity do."""
    per_match: float
    """How many such pairs we expect for each true match, before seeing the data."""
    partly: Mapping[str, float] = field(default_factory=dict)
    """Comparisons that they share up to a match weight: siblings are close in age, not equal."""
    per_entity: float = math.inf
    """The most such pairs that nature allows for each entity."""
    shown_by: tuple[str, ...] = ()
    """If any: the look-alike counts only where one of these agrees, and always at `per_match`.
    The candidates cannot tell how common it is, as most such pairs share no key."""
    never_shares: tuple[str, ...] = ()
    """If any: this is a group, such as the victims of one attack. It may share every comparison
    but these, and EM finds out how often it shares each."""
    avoids: Mapping[str, float] = field(default_factory=dict)
    """Comparisons in which they agree less often than strangers do, by so many bits."""
    is_namesake: bool = False
    """Whether this group shares the whole name, so that only a rule can tell it from a match."""

    @property
    def is_group(self) -> bool:
        return bool(self.never_shares)

    def may_share(self, id: str) -> bool:
        """Whether it is left to EM how often this group shares the comparison."""
        return self.is_group and id not in (*self.never_shares, *self.shares)


class Expectation(NamedTuple):
    """What the matches must look like in one comparison. Otherwise EM has found something else."""

    id: str
    least_same: float = 0
    """The least share of the matches at its first level."""
    most_unlike: float = 1
    """The largest share at its last level."""
    most_unknown: float = 1
    """The largest share to which it does not apply."""


class Specification:
    """A kind's model before it is fitted. An id that no comparison has is an error.

    `expected` scales the number of matches that is expected before seeing the data. The fit is
    checked against the `expectations`.
    """

    def __init__(
        self,
        declared: Sequence[Comparison],
        look_alikes: Sequence[LookAlike],
        expected: float = 1,
        expectations: Sequence[Expectation] = (),
    ) -> None:
        self.expectations = expectations
        self.declared, self.look_alikes, self.expected = declared, look_alikes, expected
        self.comparisons = [c for c in declared if len(c.values.records)] or [*declared[-1:]]
        """Those for which the records have values. If none has, one stays: links need a part."""
        if len({c.id for c in declared}) < len(declared):
            raise ValueError("Two comparisons have the same id.")
        self.named(id for c in declared for id in chain(c.unless, *c.yields_to))
        self.named(expectation.id for expectation in expectations)
        for alike in look_alikes:
            self.named([*alike.shares, *alike.partly, *alike.avoids])
            self.named([*alike.shown_by, *alike.never_shares])

    def named(self, ids: Iterable[str]) -> list[Comparison]:
        """Those of `comparisons` that have these ids."""
        if unknown := (wanted := set(ids)) - {comparison.id for comparison in self.declared}:
            raise ValueError(f"No comparison has the id {min(unknown)!r}.")
        return [comparison for comparison in self.comparisons if comparison.id in wanted]
