"""Names for the array types, and the few array idioms that NumPy lacks."""

from collections.abc import Callable
from functools import cache, partial
from timeit import repeat
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]

_FEW, _TRIAL = 2000, 10_000
_DENSE = 4
"""Numbers within so many times their count are ticked off, which is faster than sorting them."""


def spread(sizes: Ints) -> tuple[Ints, Ints]:
    """Count through groups of these sizes: each item's group, and its position within the group."""
    groups = np.repeat(np.arange(len(sizes)), sizes)
    return groups, np.arange(len(groups)) - (np.cumsum(sizes) - sizes).take(groups)


def rows_of(owners: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """The rows at which the sorted `owners` are wanted, and which of the wanted each is."""
    first, beyond = np.searchsorted(owners, np.array([wanted, wanted + 1], dtype=owners.dtype))
    owner, position = spread(beyond - first)
    return first[owner] + position, owner


def pack(left: Ints, right: Ints | int) -> Ints:
    """One sortable number for two below 2**31."""
    return np.left_shift(left, 32, dtype=np.int64) | right


def pack_unordered(left: Ints, right: Ints) -> Ints:
    return pack(np.minimum(left, right), np.maximum(left, right))


def unpack(packed: Ints) -> tuple[Ints, Ints]:
    return packed >> 32, packed & 0xFFFFFFFF


def ordered(values: Ints) -> Ints:
    """A sorted copy."""
    return np.sort(values) if len(values) < _FEW else _faster_sort()(values)


@cache
def _faster_sort() -> Callable[[Ints], Ints]:
    """NumPy's is mostly faster than Polars', but several times slower on some AMD processors."""
    sample = np.arange(_TRIAL, dtype=np.int64) ** 3 % 1_000_003
    sorts: list[Callable[[Ints], Ints]] = [np.sort, _sorted_by_polars]
    return min(sorts, key=lambda sort: min(repeat(partial(sort, sample), repeat=3, number=1)))


def _sorted_by_polars(values: Ints) -> Ints:
    return pl.Series(values).sort(multithreaded=False).to_numpy()


def order_of(values: Ints | Floats) -> Ints:
    """A stable `argsort`, and twice as fast, for values that fit into 32 bits or are rounded so."""
    if values.dtype.kind == "f":
        bits = (values.astype(np.float32) + 0).view(np.int32)
        values = bits ^ (bits >> 31 & 0x7FFFFFFF)
    return ordered(pack(values, np.arange(len(values)))) & 0xFFFFFFFF  # type: ignore[arg-type]


def distinct(values: Ints) -> Ints:
    """Sorted and without repeats."""
    values = ordered(values)
    return values.compress(is_first(values))


def numbered(values: Ints) -> tuple[Ints, Ints]:
    """The distinct values, sorted, and the position of each value among them."""
    if len(values) < _FEW:
        return np.unique(values, return_inverse=True)
    if values.min() >= 0 and (size := int(values.max()) + 1) <= _DENSE * len(values):
        is_present = mask_of(size, values)
        return np.flatnonzero(is_present), (np.cumsum(is_present) - 1).take(values)
    order = pl.Series(values).arg_sort().to_numpy().astype(np.int64)
    values, positions = values.take(order), np.empty_like(order)
    positions[order] = np.cumsum(first := is_first(values)) - 1
    return values.compress(first), positions


def distinct_rows(*columns: Ints | Bools) -> tuple[Ints, Ints]:
    """The distinct rows of these columns, as columns, and each row's position among them."""
    table = np.stack(columns, dtype=np.int64)
    code, size = np.zeros(table.shape[1], dtype=np.int64), 1
    for column in table:
        digits = column - column.min(initial=0)
        base = int(digits.max(initial=0)) + 1
        if size * base >= 2**63:
            found, code = numbered(code)
            size = len(found)
        code, size = code * base + digits, size * base
    found, code = numbered(code)
    rows = np.empty((len(columns), len(found)), dtype=np.int64)
    rows[:, code] = table
    return rows, code


def is_first(values: Ints) -> Bools:
    """Where each run of equal values starts."""
    first = np.ones(len(values), dtype=bool)
    np.not_equal(values[1:], values[:-1], out=first[1:])
    return first


def contains(among: Ints, values: Ints) -> Bools:
    """Whether each value is in the sorted array."""
    if not len(among):
        return np.zeros(len(values), dtype=bool)
    found: Bools = among.take(np.searchsorted(among, values), mode="clip") == values
    return found


def mask_of(size: int, *members: Ints) -> Bools:
    mask = np.zeros(size, dtype=bool)
    for numbers in members:
        mask[numbers] = True
    return mask


def components(size: int, left: Ints, right: Ints) -> Ints:
    """For each of so many items the first one that these pairs connect it with."""
    labels, touched = np.arange(size), np.flatnonzero(mask_of(size, left, right))
    while (differ := labels[left] != labels[right]).any():
        left, right = left[differ], right[differ]
        ends = labels[left], labels[right]
        np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
        while ((further := labels[labels[touched]]) != labels[touched]).any():
            labels[touched] = further
    return labels


def as_rows(numbers: Ints) -> pl.Series:
    """For indexing a table. Polars takes several times as long over a few signed numbers."""
    return pl.Series(numbers.astype(np.uint32))


def compact(table: pl.DataFrame) -> pl.DataFrame:
    """The same table. An empty column that is made anew takes no memory."""
    return pl.DataFrame([c if c.count() else c.clear(len(c)) for c in table])


def totals(groups: Ints, amounts: Floats, size: int = 0) -> Floats:
    """The sum of the amounts in each group."""
    return np.bincount(groups, amounts, size).astype(np.float64, copy=False)


def chunks(length: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, length, size)]
