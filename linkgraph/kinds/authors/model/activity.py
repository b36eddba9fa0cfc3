"""When an author's titles appear, and how well the years of others fit in."""

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, spread
from linkgraph.kinds.authors import priors
from linkgraph.kinds.authors.model.cluster_counts import ClusterCounts

_FIRST_YEAR, _STEP, _STEPS = 1440, 4, 160


class Activity:
    """Weighs the years in which two clusters were active.

    `lives` has for each record its title's `year`, or else what is known of the life.
    """

    def __init__(self, lives: pl.DataFrame) -> None:
        first, last = pl.col("born") + priors.FIRST_AT, pl.col("died") + priors.LAST_AFTER
        spans = lives.select(
            first=pl.coalesce("year", first, "first", last - priors.CAREER, pl.col("thesis") - 2),
            last=pl.coalesce(
                "year", last, first + priors.CAREER, "last", pl.col("thesis") + priors.CAREER // 2
            ),
        ).select(((pl.all() - _FIRST_YEAR) // _STEP).clip(0, _STEPS - 1).fill_null(-1))
        start, stop = (column.to_numpy() for column in spans)
        lengths = np.where(start < 0, 0, (stop - start + 1).clip(min=1))
        records, later = spread(lengths)
        steps = start[records] + later
        self._steps = ClusterCounts(len(lives), records, steps, 1 / lengths[records])

        gap = np.abs(np.arange(_STEPS)[:, None] - np.arange(_STEPS)) * _STEP
        near = np.exp(-gap / priors.FADING)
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
        is_later = years.cumsum(axis=1) > dated / 2
        stray = np.where(
            is_later,
            priors.STRAY_LATER * dated.clip(1, priors.MOST_REPRINTED) ** priors.STRAY_GROWTH,
            priors.STRAY_EARLIER,
        )
        lift = years @ self._lift / dated.clip(min=1e-6) * (1 - stray) + stray
        pair, item = asked.items(small)
        bits = np.log2(lift[row[pair], asked.codes[item]]) * asked.amounts[item]
        count = np.bincount(pair, asked.amounts[item], len(small)).clip(min=1)
        return np.where(
            dated[row, 0] > 0,
            np.bincount(pair, bits, len(small)) / count**priors.YEARS_DEPENDENCE,
            0,
        )
