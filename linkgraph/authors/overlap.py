"""What two profiles have in common, in bits.

An author repeats himself: the next co-author or word is either one that he has had before, or one
drawn from everybody's. So a shared facet weighs by its rarity, and an unshared one weighs against
the more, the more of that kind is known.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, totals
from linkgraph.authors.facets import CO_AUTHOR
from linkgraph.authors.holdings import Holdings


class Habit(NamedTuple):
    novelty: float
    """After so many facets of this kind, the next is as likely an old one as a new one."""
    weight: float
    """Below 1, as the facets of one title are not independent."""
    against: float
    unseen: int
    """Stands for the catalogue that a small file does not show."""


HABITS = {
    CO_AUTHOR: Habit(10, 0.8, 1.0, 3000),
    "work": Habit(30, 0.6, 0.1, 3000),
    "venue": Habit(10, 0.7, 1.0, 200),
    "publisher": Habit(40, 0.5, 0.4, 500),
    "place": Habit(3, 0.6, 0.6, 50),
    "language": Habit(1, 0.6, 0.6, 5),
    "subject": Habit(20, 0.5, 0.5, 300),
    "word": Habit(200, 0.7, 1.0, 2000),
}
CIRCLE = "circle"
P = dict(
    own=0.3,
    crowd=0.5,
    titles=0.5,
    cofloor=4.0,
    floor=3.0,
    floor_power=0.4,
    circle=0.3,
    circle_most=3.0,
)


class Overlap:
    """`profile` is as `Profiles.gather` gives it."""

    def __init__(self, profile: pl.DataFrame, blocks: Ints) -> None:
        size = len(blocks)
        rows = profile.with_columns(
            block=pl.Series(blocks).gather(profile["record"]),
            channel=pl.col("kind").replace_strict(
                list(HABITS), range(len(HABITS)), return_dtype=pl.Int64
            ),
        )
        own = rows.filter(degree=1)
        self._novelty, self._weight, self._against, unseen = np.array(list(HABITS.values())).T
        self._counts = Holdings(size, own["record"].to_numpy(), own["channel"].to_numpy())

        # What a name's own titles repeat is not therefore common.
        everyone = (
            own.select("facet", "channel", "size")
            .unique()
            .group_by("channel")
            .agg(total=pl.sum("size"))
        )
        inside, all_inside = pl.len().over("block", "facet"), pl.len().over("block", "channel")
        discount = 1 - P["own"]
        own = own.join(everyone, "channel", maintain_order="left").with_columns(
            inside=inside,
            chance=(pl.col("size") - discount * inside).clip(1)
            / (
                (pl.col("total") - discount * all_inside).clip(0)
                + pl.lit(pl.Series(unseen)).gather(pl.col("channel"))
            ),
        )
        circle = rows.filter(degree=2)
        in_circle = pl.col("facet").is_in(circle["facet"].implode())
        self.rows = own.filter((pl.col("inside") > 1) | in_circle)
        self._channel, self._chance = (self.rows[name].to_numpy() for name in ("channel", "chance"))
        self._own, self._circle = (
            Holdings(size, table["record"].to_numpy(), table["facet"].to_numpy().astype(np.int64))
            for table in (self.rows, circle)
        )

    def bits(self, labels: Ints, small: Ints, large: Ints, titles: Ints) -> Floats:
        """A row for each of `HABITS`, and one for the circle. `titles` are the small clusters'."""
        both, kinds = np.concatenate([small, large]), len(HABITS)
        held = self._own.of(labels, both)
        pair, item = held.items(small)
        shared = held.amount(large[pair], held.codes[item])
        channel, chance = self._channel[held.rows[item]], self._chance[held.rows[item]]
        gain = held.amounts[item] * np.log2(1 + shared / (self._novelty[channel] * chance))
        gains = totals(pair * kinds + channel, gain, len(small) * kinds).reshape(-1, kinds)

        counts, table = self._counts.of(labels, both), np.zeros((len(labels), kinds), np.float32)
        table[counts.clusters, counts.codes] = counts.amounts
        bits = gains - self._against * table[small] * np.log2(1 + table[large] / self._novelty)
        each = (table[small] / titles[:, None]).clip(min=1)
        bits *= self._weight / each ** P["crowd"] / titles[:, None] ** P["titles"]
        floor = (
            -np.array([P["cofloor"], *[P["floor"]] * (kinds - 1)])
            * titles[:, None] ** P["floor_power"]
        )
        bits = np.logaddexp2(bits + np.log2(1 - np.exp2(floor)), floor)

        near = self._circle.of(labels, large).amount(large[pair], held.codes[item])
        circle = totals(pair, (near > 0) * (shared == 0) * -np.log2(chance), len(small))
        circle = (circle * P["circle"]).clip(max=P["circle_most"]) * (gains[:, 0] == 0)
        return np.vstack([bits.T, circle])
