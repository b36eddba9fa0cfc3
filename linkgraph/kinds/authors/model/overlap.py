"""What two profiles have in common, in bits.

Authors repeat themselves: the next co-author or word is either one that they have had before, or
one drawn from everybody's (a Pitman-Yor process). So a shared facet weighs by its rarity, and an
unshared one weighs against, the more so the more often the other has repeated the same few.

Co-authors have a floor, because people move and then work with others altogether. Each co-author
whom two clusters share raises that floor, however many they do not share.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, totals
from linkgraph.kinds.authors import priors
from linkgraph.kinds.authors.features.names import Names
from linkgraph.kinds.authors.model.cluster_counts import ClusterCounts, Held
from linkgraph.kinds.authors.priors import CO_AUTHOR, HABITS

CIRCLE = "circle"

_NOVELTY, _WEIGHT, _AGAINST, _UNSEEN = np.array(list(HABITS.values())).T
_COMPANY = list(HABITS).index(CO_AUTHOR)


class _Meeting(NamedTuple):
    """Pairs of clusters. The last three have a row for each pair and a column for each kind."""

    held: Held
    pair: Ints
    item: Ints
    """In `held`: each facet of a pair's small cluster that a namesake has too."""
    shared: Floats
    """How often the large cluster has that facet."""
    of_small: Floats
    of_large: Floats
    """How many facets the cluster has."""
    distinct: Floats
    """How many different ones the large cluster has."""


class Overlap:
    """Weighs the facets that two clusters share, and those that they do not.

    `profile` is as `Profiles.gather` gives it, and `repeated` those rows that can be shared.
    """

    def __init__(self, profile: pl.DataFrame, names: Names) -> None:
        self.novelty: Floats = _NOVELTY
        """For each of `HABITS`. `fit` moves it from its prior."""
        channel = pl.col("kind").replace_strict(list(HABITS), range(len(HABITS)))
        rows = profile.drop("kind", "caption").with_columns(
            profile.select(channel=channel.cast(pl.Int64)).to_series(),
            block=pl.Series(names.blocks).gather(profile["record"]),
        )
        own, circle = rows.filter(degree=1), rows.filter(degree=2)
        facets = own.select("facet", "channel", "size").unique("facet")
        everyone = _UNSEEN + totals(
            facets["channel"].to_numpy(), facets["size"].to_numpy(), len(HABITS)
        )
        inside, all_inside = (pl.len().over("block", by) for by in ("facet", "channel"))
        total = pl.lit(pl.Series(everyone)).gather("channel")
        others = (total - (1 - priors.OWN) * all_inside).clip(total * priors.OWN)
        chance = (pl.col("size") - (1 - priors.OWN) * inside).clip(1) / others
        commonness = pl.lit(pl.Series(names.commonness)).gather("bearer").fill_null(1)
        elsewhere = (pl.col("size") - inside).clip(0)
        crowd = priors.ANY_CO_AUTHOR + commonness + priors.PER_TITLE_ELSEWHERE * elsewhere
        tie = pl.when(channel=_COMPANY).then(priors.TIE / crowd).otherwise(0)
        self.repeated = own.with_columns(chance=chance, tie=tie).filter(
            (inside > 1) | pl.col("facet").is_in(circle["facet"].implode())
        )
        self._channel, self._chance, self._tie = (
            self.repeated[column].to_numpy() for column in ("channel", "chance", "tie")
        )
        self._counts, self._own, self._circle = (
            ClusterCounts(len(names.blocks), table["record"].to_numpy(), table[code].to_numpy())
            for table, code in ((own, "channel"), (self.repeated, "facet"), (circle, "facet"))
        )

    def fit(self, labels: Ints, left: Ints, right: Ints, otherwise: Floats) -> None:
        """Learn how readily the authors of this catalogue repeat each kind of facet.

        The pairs are records of namesakes, a mixture of one person and two. `otherwise` has for
        each kind and pair the match weight from all other evidence. Of some multiples of the prior
        `novelty`, the mixture's likelihood picks one, and its logarithm is shrunk towards 0.
        """
        meeting = self._meet(labels, left, right)
        steps = np.array(priors.NOVELTY_STEPS)
        likelihoods = []
        for step in steps:
            gains, losses = self._gains_and_losses(meeting, _NOVELTY * 2.0**step)
            likelihood = np.logaddexp2(0, otherwise.T + gains - losses).sum(axis=0)
            likelihoods.append(likelihood - priors.COST_OF_A_STEP * step**2)
        self.novelty = _NOVELTY * 2.0 ** (
            steps[np.argmax(likelihoods, axis=0)] * priors.TRUST_IN_FIT
        )

    def bits(self, labels: Ints, small: Ints, large: Ints, titles: Ints) -> Floats:
        """A row for each of `HABITS`, and one for the circle. `titles` are the small clusters'."""
        meeting = self._meet(labels, small, large)
        held, pair, item, shared = meeting[:4]
        gains, losses = self._gains_and_losses(meeting, self.novelty)

        # Neither the facets of one title nor the titles of one cluster are independent.
        each = (meeting.of_small / titles[:, None]).clip(min=1)
        bits = (
            (gains - _AGAINST * losses)
            * _WEIGHT
            / np.sqrt(each)
            / titles[:, None] ** priors.TITLES_DEPENDENCE
        )
        bits = bits.clip(min=-priors.MOST_AGAINST * titles[:, None] ** priors.AGAINST_GROWTH)
        # The prolific have more occasions to share a name by chance, and less cause to share none.
        occasions = (meeting.of_small * meeting.of_large)[:, _COMPANY] / priors.FEW_OCCASIONS
        odds = self._tie[held.rows[item]] * (shared > 0) / occasions.clip(min=1)[pair]
        floor = totals(pair, np.log2(1 + odds), len(small)).clip(max=priors.MOST_FOR_TIES)
        floor = floor + priors.NEW_COMPANY * (titles / priors.FEW_TITLES).clip(min=1)
        bits[:, _COMPANY] = np.maximum(bits[:, _COMPANY], floor)

        near = self._circle.of(labels, large).amount(large[pair], held.codes[item])
        rarity = -np.log2(self._chance[held.rows[item]])
        circle = totals(pair, (near > 0) * (shared == 0) * rarity, len(small))
        circle = circle * priors.SECOND_DEGREE / titles**priors.TITLES_DEPENDENCE
        circle = circle.clip(0, priors.MOST_FOR_CIRCLE)
        # A shared co-author brings the whole circle along, and has been counted.
        return np.vstack([bits.T, circle * (gains[:, _COMPANY] == 0)])

    def _meet(self, labels: Ints, small: Ints, large: Ints) -> _Meeting:
        both = np.concatenate([small, large])
        held, counted = self._own.of(labels, both), self._counts.of(labels, both)
        counts, repeats = np.zeros((2, len(labels), len(HABITS)), np.float32)
        counts[counted.clusters, counted.codes] = counted.amounts
        np.add.at(repeats, (held.clusters, self._channel[held.rows]), held.amounts - 1)
        pair, item = held.items(small)
        shared = held.amount(large[pair], held.codes[item])
        distinct = counts[large] - repeats[large]
        return _Meeting(held, pair, item, shared, counts[small], counts[large], distinct)

    def _gains_and_losses(self, meeting: _Meeting, novelty: Floats) -> tuple[Floats, Floats]:
        """For each pair and kind, the two terms of the process's log-likelihood ratio."""
        held, pair, item, shared, of_small, of_large, distinct = meeting
        new = novelty + priors.VARIETY * distinct
        channel, chance = self._channel[held.rows[item]], self._chance[held.rows[item]]
        lift = (shared - priors.VARIETY).clip(min=0) / (new[pair, channel] * chance)
        gain = held.amounts[item] * np.log2(1 + lift)
        gains = totals(pair * len(HABITS) + channel, gain, new.size).reshape(new.shape)
        return gains, of_small * np.log2((novelty + of_large) / new)
