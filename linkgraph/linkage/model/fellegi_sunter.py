"""The model of Fellegi and Sunter, with term frequencies and look-alikes, for pairs of clusters.

A comparison puts two values at a level, such as "the same" or "misspelt". The m probability of a
level is its share among the matches. Its u probability is its share among all other pairs, and is
multiplied by the term frequency, so that a rare name counts for more than a common one. Then

    weight of a comparison = log2(m / (u * term frequency))
    match weight = prior + the sum of these weights - log2(1 + the sum of the look-alikes' odds)

A look-alike's odds rise with the comparisons that it shares. So however well two records agree in
what siblings share, that can only show them to be of one family. A group shares a comparison with
some probability s, and then has the likelihood ratio s * m / (u * term frequency) + 1 - s.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, is_first, mask_of, totals
from linkgraph.linkage.method import Evidence, Scorer, Weight
from linkgraph.linkage.model.cluster_values import ClusterValues
from linkgraph.linkage.model.comparison import Comparison, LookAlike, Values
from linkgraph.linkage.model.gathering import Gatherer, Selection
from linkgraph.threads import in_parallel
from linkgraph.values.comparators.base import NOTHING

NEGLIGIBLE = 0.005
"""A match weight that is too small to be shown."""
SURE = 0.9
"""A link is evidence for other links only from this probability, so that doubt cannot spread."""
PSEUDO_COUNT = 3
"""In fitting, a starting value counts as much as so many pairs."""
_PLAIN_CONFLICT = -3.5
_LOOSE_AGREEMENT = -2.0
"""Births four years apart speak a little against a match, but much more against a parent."""
_MOST_VALUES = 6
"""A cluster is compared by so many of its commonest values."""
_MOST_SHOWN = 4
_WORTH_THREADS = 100_000
_BY_ID = ("m", "u", "sharing")


@dataclass
class Parameters:
    """What is fitted to the data. `m` and `u` have for each comparison a value for each level."""

    m: dict[str, Floats]
    u: dict[str, Floats]
    prior: float
    """The match weight of two records taken at random."""
    look_alike_priors: Floats
    """The same for being each look-alike."""
    matches: float = 0.0
    """How many pairs of the candidates are estimated to match."""
    sharing: dict[str, Floats] = field(default_factory=dict)
    """For each comparison, how often each look-alike that is a group shares it."""

    @classmethod
    def from_table(cls, table: pl.DataFrame) -> "Parameters":
        saved = table.row(0, named=True)
        m, u, sharing = ({id: np.array(v) for id, v in saved[name].items()} for name in _BY_ID)
        priors = np.array(saved["look_alike_priors"])
        return cls(m, u, saved["prior"], priors, saved["matches"], sharing)

    def to_table(self) -> pl.DataFrame:
        lists = {name: {id: v.tolist() for id, v in getattr(self, name).items()} for name in _BY_ID}
        return pl.DataFrame(
            [vars(self) | lists | {"look_alike_priors": list(self.look_alike_priors)}]
        )


class Observations(NamedTuple):
    """What one comparison sees: a row for each pair of values that a pair of clusters holds."""

    pair: Ints
    level: Ints
    term_frequency: Floats
    share: Floats
    """The product of the two values' shares in their clusters. It weights the mean."""


@dataclass
class Model:
    """The `Scorer` that the module's formula describes."""

    comparisons: Sequence[Comparison]
    look_alikes: Sequence[LookAlike]
    parameters: Parameters
    weights: pl.DataFrame = field(default_factory=pl.DataFrame)
    """For the report, as `estimation.WEIGHTS` describes it."""
    distrust: str | None = None
    """Why the data could not be trusted to teach the weights, if so."""
    sure_labels: Ints | None = None
    """The clusters as the sure links alone would make them. None stands for the labels."""
    _latest: Gatherer[list[ClusterValues]] | None = field(default=None, init=False, repr=False)

    @property
    def names(self) -> list[str]:
        return [comparison.id for comparison in self.comparisons]

    def score(self, labels: Ints, left: Ints, right: Ints, *, roughly: bool = False) -> Evidence:
        """`roughly` is many times faster: it compares only each cluster's commonest values."""
        return self.weigh(self.observe(labels, left, right, roughly=roughly), len(left))

    def explain(self, labels: Ints, left: Ints, right: Ints) -> list[Weight]:
        observations = list(self.observe(labels, labels[left[:1]], labels[right[:1]]))
        parts, total = self.weigh(observations, 1)
        weights = [Weight("prior", "", "", "two records taken at random", self.parameters.prior)]
        for comparison, seen, part in zip(self.comparisons, observations, parts, strict=True):
            if len(seen.pair):
                best = seen.level[self.ratios(comparison.id, seen).argmax()]
                sides = shown(comparison.show(left)), shown(comparison.show(right))
                finding = comparison.comparator.levels[best].name
                weights.append(Weight(comparison.id, *sides, finding, float(part[0])))
        if (doubt := float(total[0]) - sum(line.weight for line in weights)) < -NEGLIGIBLE:
            likeliest = self.look_alikes[int(self.look_alike_odds(parts).argmax())]
            weights.append(Weight("look-alike", "", "", f"could be {likeliest.name}", doubt))
        return weights

    def observe(
        self, labels: Ints, left: Ints, right: Ints, *, roughly: bool = False
    ) -> Iterator[Observations]:
        """Compare the values of these pairs of clusters, one comparison after the other."""
        gathered, left, right = self._gatherer(labels).for_pairs(left, right)
        # For `unless` and `yields_to`: the pairs that each comparison applies to, and its weights.
        compared: dict[str, Ints] = {}
        best: dict[str, Floats] = {}
        decisive = {id for c in self.comparisons for ids in c.yields_to for id in ids}
        for comparison, held in zip(self.comparisons, gathered, strict=True):
            told = (compared[id] for id in comparison.unless if id in compared)
            is_open = ~mask_of(len(left), *told)
            for ids in comparison.yields_to:
                is_open &= sum(best[id] for id in ids if id in best) > _PLAIN_CONFLICT
            asked = np.flatnonzero(is_open)
            if comparison.of_records:
                pair = asked[held.overlap(left[asked], right[asked])]
                a = b = np.zeros(len(pair), dtype=np.int64)
                share: Floats = np.ones(len(pair))
            elif comparison.of_sizes:
                pair, a, b = asked, held.sizes[left[asked]], held.sizes[right[asked]]
                share = np.ones(len(pair))
            else:
                pair, a, b, share = held.cross(left[asked], right[asked], only_first=roughly)
                pair = asked[pair]
            seen = Observations(pair, *comparison.comparator.compare(a, b), share)
            if not (applies := seen.level != NOTHING).all():
                seen = Observations(*(column.compress(applies) for column in seen))
            compared[comparison.id] = seen.pair
            if comparison.id in decisive:
                best[comparison.id] = self._best_weights(comparison.id, seen, len(left))
            yield seen

    def _gatherer(self, labels: Ints) -> Gatherer[list[ClusterValues]]:
        """The chunks of one round come with the same array of labels, and share its values."""
        if (latest := self._latest) is None or latest.labels is not labels:
            sure_labels = labels if self.sure_labels is None else self.sure_labels
            gather = partial(_gather, self.comparisons, sure_labels)
            latest = self._latest = Gatherer(labels, gather)
        return latest

    def _best_weights(self, comparison: str, seen: Observations, pairs: int) -> Floats:
        """Each pair's weight for those of its values that agree best, or 0 if it has none."""
        best = np.zeros(pairs)
        np.maximum.at(best, seen.pair, self.ratios(comparison, seen))
        return np.log2(best, out=best, where=best > 0)

    def ratios(self, comparison: str, seen: Observations) -> Floats:
        """The likelihood ratio of each observation: m / (u * term frequency)."""
        u = self.parameters.u[comparison].take(seen.level) * seen.term_frequency
        return np.asarray(self.parameters.m[comparison].take(seen.level) / np.minimum(u, 1))

    def weigh(self, observations: Iterable[Observations], pairs: int) -> Evidence:
        """The module's formula, for so many `pairs`."""
        parts = self.parts(observations, pairs)
        return Evidence(parts, self.match_weights(parts, self.look_alike_odds(parts)))

    def match_weights(self, parts: Floats, look_alike_odds: Floats) -> Floats:
        doubt = np.log2(1 + look_alike_odds.sum(axis=0))
        return np.asarray(self.parameters.prior + parts.sum(axis=0) - doubt)

    def parts(self, observations: Iterable[Observations], pairs: int) -> Floats:
        """The weight of each comparison (a row) for each pair (a column); 0 if it does not apply.

        Where clusters have several values, the mean of the likelihood ratios counts, or the least
        in a comparison that goes `by_worst`.
        """
        parts = np.zeros((len(self.comparisons), pairs), dtype=np.float32)
        for row, comparison, seen in zip(parts, self.comparisons, observations, strict=True):
            ratios = self.ratios(comparison.id, seen)
            if comparison.by_worst:
                row[seen.pair] = np.inf
                np.minimum.at(row, seen.pair, np.log2(ratios))
            elif is_first(seen.pair).all():
                row[seen.pair] = np.log2(ratios)
            else:
                ratio = totals(seen.pair, ratios * seen.share, pairs)
                share = totals(seen.pair, seen.share, pairs)
                applies = share > 0
                row[applies] = np.log2(ratio[applies] / share[applies])
        return parts

    def look_alike_odds(self, parts: Floats) -> Floats:
        """For each look-alike and pair, the odds that it is that and not two strangers."""
        priors = self.parameters.look_alike_priors.astype(np.float32)
        weights = np.repeat(priors[:, None], parts.shape[1], axis=1)
        used = [(id, part) for id, part in zip(self.names, parts, strict=True) if part.any()]
        ratios = cache(lambda position: np.exp2(used[position][1]))
        for n in np.flatnonzero(np.isfinite(priors)).tolist():
            row, look_alike = weights[n], self.look_alikes[n]
            for position, (id, part) in enumerate(used):
                if id in look_alike.shares:
                    row += part
                elif id in look_alike.partly:
                    row += part.clip(0, look_alike.partly[id])
                elif id in look_alike.avoids:
                    agrees = (part > _LOOSE_AGREEMENT) & (part != 0)
                    row -= agrees * np.float32(look_alike.avoids[id])
                elif look_alike.may_share(id):
                    shared = self.parameters.sharing[id][n].item()
                    row += np.log2(shared * ratios(position) + (1 - shared))
            if look_alike.shown_by:
                showing = parts[[id in look_alike.shown_by for id in self.names]]
                row[~(showing > 0).any(axis=0)] = -np.inf
        return np.exp2(weights, dtype=np.float64)


def _gather(
    comparisons: Sequence[Comparison], sure_labels: Ints, selection: Selection
) -> list[ClusterValues]:
    def gather(comparison: Comparison) -> ClusterValues:
        selected = comparison._replace(values=selection.values(comparison.values))
        return cluster_values(selected, selection.labels, sure_labels)

    if len(selection.labels) < _WORTH_THREADS:
        return list(map(gather, comparisons))
    return list(in_parallel(gather, comparisons))


def cluster_values(
    comparison: Comparison, labels: Ints, sure_labels: Ints | None = None
) -> ClusterValues:
    """What each cluster holds in a comparison. A value that is a record becomes its cluster."""
    values = comparison.values
    if comparison.of_records:
        sure = labels if sure_labels is None else sure_labels
        return ClusterValues(Values(values.records, sure.take(values.codes)), labels)
    if comparison.pool:
        return ClusterValues(comparison.pool(values, labels), labels)
    return ClusterValues(values, labels, _MOST_VALUES)


def knowing(scorer: Scorer, sure_labels: Ints) -> Scorer:
    """The scorer, told which records the sure links have joined. Only a `Model` cares."""
    return replace(scorer, sure_labels=sure_labels) if isinstance(scorer, Model) else scorer


def shown(texts: pl.Series) -> str:
    """What one side says, in brief."""
    values = texts.drop_nulls().unique(maintain_order=True).to_list()
    return "; ".join(values[:_MOST_SHOWN]) + ("; …" if len(values) > _MOST_SHOWN else "")
