"""When an author's titles appear, and how well the years of others fit in."""

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, spread
from linkgraph.authors.holdings import Holdings

FIRST_AT, LAST_AFTER = 20, 2
"""Activity is likely from this age until so many years after death."""

_FIRST_YEAR, _STEP, _STEPS = 1440, 4, 160
_CAREER = 50
P = dict(scale=12.0, stray=0.1, fame=0.5, early=0.05, power=0.3, weight=1.0)


class Activity:
    """`lives` has for each record its title's `year`, or the years `born` and `died`."""

    def __init__(self, lives: pl.DataFrame) -> None:
        first, last = pl.col("born") + FIRST_AT, pl.col("died") + LAST_AFTER
        spans = lives.select(
            first=pl.coalesce("year", first, "first", last - _CAREER, pl.col("thesis") - 2),
            last=pl.coalesce(
                "year", last, first + _CAREER, "last", pl.col("thesis") + _CAREER // 2
            ),
        ).select(((pl.all() - _FIRST_YEAR) // _STEP).clip(0, _STEPS - 1).fill_null(-1))
        start, stop = (column.to_numpy() for column in spans)
        lengths = np.where(start < 0, 0, (stop - start + 1).clip(min=1))
        records, later = spread(lengths)
        steps = start[records] + later
        self._steps = Holdings(len(lives), records, steps, 1 / lengths[records])

        gap = np.abs(np.arange(_STEPS)[:, None] - np.arange(_STEPS)) * _STEP
        near = np.exp(-gap / P["scale"])
        near /= near.sum(axis=0).max()
        usual = (np.bincount(steps, 1 / lengths[records], _STEPS) + 1) @ near
        self._lift = (near / (usual / usual.sum())).astype(np.float32)

    def bits(self, labels: Ints, small: Ints, large: Ints) -> Floats:
        """How much likelier the small cluster's years are for the large one than for anyone."""
        asked, known = self._steps.of(labels, small), self._steps.of(labels, large)
        clusters, row = np.unique(large, return_inverse=True)
        years = np.zeros((len(clusters), _STEPS), dtype=np.float32)
        years[np.searchsorted(clusters, known.clusters), known.codes] = known.amounts
        dated = years.sum(axis=1, keepdims=True)
        # Reprints and late works stray, and the fewer years are known, the more do.
        is_later = years.cumsum(axis=1) > dated / 2
        stray = np.where(is_later, P["stray"] * dated.clip(1, 16) ** P["fame"], P["early"]).clip(
            max=0.7
        )
        lift = years @ self._lift / dated.clip(min=1e-6) * (1 - stray) + stray
        pair, item = asked.items(small)
        bits = np.log2(lift[row[pair], asked.codes[item]]) * asked.amounts[item]
        count = np.bincount(pair, asked.amounts[item], len(small)).clip(min=1)
        total = np.bincount(pair, bits, len(small)) * count ** (P["power"] - 1)
        return np.where(dated[row, 0] > 0, total * P["weight"], 0)
