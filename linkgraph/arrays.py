"""Names for the array types, and the few array idioms that NumPy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]


def spread(sizes: Ints) -> tuple[Ints, Ints]:
    """Count through groups of these sizes: each item's group, and its place within the group."""
    groups = np.repeat(np.arange(len(sizes)), sizes)
    return groups, np.arange(len(groups)) - (np.cumsum(sizes) - sizes).take(groups)


def pack(left: Ints, right: Ints) -> Ints:
    """One sortable number for two below 2**31."""
    return left.astype(np.int64) << 32 | right


def pack_unordered(left: Ints, right: Ints) -> Ints:
    return pack(np.minimum(left, right), np.maximum(left, right))


def unpack(packed: Ints) -> tuple[Ints, Ints]:
    return packed >> 32, packed & 0xFFFFFFFF


def distinct(values: Ints) -> Ints:
    """Sorted and without repeats; several times as fast as `np.unique` on large numbers."""
    values = np.sort(values)
    return values[np.append(True, values[1:] != values[:-1])] if len(values) else values


def contains(ordered: Ints, values: Ints) -> Bools:
    """Whether each value is in the sorted array."""
    if not len(ordered):
        return np.zeros(len(values), dtype=bool)
    found: Bools = ordered[np.searchsorted(ordered, values).clip(max=len(ordered) - 1)] == values
    return found


def components(size: int, left: Ints, right: Ints) -> Ints:
    """For each of so many items the first one that these pairs connect it with."""
    labels = np.arange(size)
    while (differ := labels[left] != labels[right]).any():
        left, right = left[differ], right[differ]
        ends = labels[left], labels[right]
        np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
        while (labels != labels[labels]).any():
            labels = labels[labels]
    return labels


def totals(groups: Ints, amounts: Floats, size: int = 0) -> Floats:
    """The sum of the amounts in each group."""
    return np.bincount(groups, amounts, size).astype(np.float64, copy=False)


def chunks(length: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, length, size)]
