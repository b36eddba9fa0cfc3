"""Candidates as blocks of records. Pairs are made only when needed, and a chunk at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, chunks, distinct, ordered, pack, spread, unpack

MAX_BLOCK_SIZE = 60
"""The most members of a block that are all compared with each other."""

_PAIRS_AT_ONCE = 400_000


@dataclass(frozen=True)
class Blocks:
    """Any two records of a block are candidates. `members` packs a block's number and a record."""

    members: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))

    def __add__(self, other: "Blocks") -> "Blocks":
        return united([self, other])

    def of_clusters(self, labels: Ints) -> "Blocks":
        """The blocks with clusters in place of records. A block of one cluster drops out."""
        members = distinct(self.members >> 32 << 32 | labels.take(self.members & 0xFFFFFFFF))
        sizes = np.bincount(members >> 32)
        return Blocks(members[np.repeat(sizes > 1, sizes)])

    def split_by(self, values: Ints) -> "Blocks":
        """Part each block by its members' values. Members with a negative value drop out."""
        block, record = unpack(self.members)
        known = np.flatnonzero(values.take(record) >= 0)
        parts = pl.Series(pack(block[known], values.take(record[known]))).rank("dense")
        return Blocks(pack(parts.to_numpy(), record[known])).of_clusters(np.arange(len(values)))

    def too_large(self) -> int:
        """How many blocks are so large that `pairs` skips them."""
        return int((np.bincount(self.members >> 32) > MAX_BLOCK_SIZE).sum())

    def neighbours(self) -> list[Ints]:
        """Each member with the next only: enough to join a block that is all one."""
        block, record = unpack(distinct(self.members))
        found = distinct(pack(record[:-1], record[1:]).compress(block[:-1] == block[1:]))
        return [found[chunk] for chunk in chunks(len(found), _PAIRS_AT_ONCE)]

    def pairs(self, among: Bools | None = None) -> Iterator[Ints]:
        """Each packed pair once; or a sample: those whose first record is `among` these."""
        member, later = self._later()
        items = np.flatnonzero(later > 0 if among is None else (later > 0) & among[member])
        items = ordered(pack(member[items], items))
        # All pairs of one member fall in one chunk, so that none can come twice.
        counts = np.cumsum(later[items & 0xFFFFFFFF], dtype=np.int64)
        ends = np.searchsorted(counts, np.arange(0, counts.max(initial=0), _PAIRS_AT_ONCE)[1:])
        del counts
        for chunk in np.split(items, np.searchsorted(items, items[ends] >> 32 << 32)):
            first = unpack(chunk)[1]
            item, step = spread(later[first])
            yield distinct(pack(member[first[item]], member[first[item] + 1 + step]))

    def count(self) -> int:
        """How many pairs there are at most."""
        sizes = np.bincount(self.members >> 32)
        return int((sizes * (sizes - 1) // 2)[sizes <= MAX_BLOCK_SIZE].sum())

    def connects(self, left: Bools, right: Bools) -> bool:
        """Whether some block holds one of the `left` records and one of the `right`."""
        block, record = unpack(self.members)
        return bool(np.isin(block[left[record]], block[right[record]]).any())

    def _later(self) -> tuple[Ints, Ints]:
        """The members by block, and how many follow each in its block; 0 in a large one."""
        members = distinct(self.members)
        sizes = np.bincount(members >> 32)
        ends = np.where(sizes <= MAX_BLOCK_SIZE, np.cumsum(sizes) - 1, 0).astype(np.int32)
        later = np.repeat(ends, sizes) - np.arange(len(members), dtype=np.int32)
        return members.astype(np.int32), later.astype(np.int32, copy=False)


def united(parts: Iterable[Blocks]) -> Blocks:
    """All their blocks, numbered anew so that no two run together."""
    members, offset = [Blocks().members], 0
    for part in parts:
        members.append(part.members + (offset << 32))
        offset += int(part.members.max(initial=-1) >> 32) + 1
    return Blocks(np.concatenate(members))
