"""Fellegi-Sunter weights, in bits, for pairs of whole clusters."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linkgraph.arrays import Floats, Ints
from linkgraph.linkage.bags import Bags, mask_of
from linkgraph.linkage.kind import Comparison, Kind, LookAlike, Values
from linkgraph.values.scales.base import NOTHING

_MOST_VALUES = 6
_LEARNED = ("match", "chance", "prior", "look_alike_priors")


class Observations(NamedTuple):
    """What one comparison sees: a row for each pair of values that a pair of clusters holds."""

    pair: Ints
    level: Ints
    commonness: Floats
    share: Floats


def observe(
    comparisons: Sequence[Comparison], labels: Ints, left: Ints, right: Ints
) -> Iterator[Observations]:
    wanted = mask_of(len(labels), left, right)
    spoken: dict[str, Ints] = {}
    for comparison in comparisons:
        values = comparison.values
        if comparison.of_records:
            values = Values(values.records, labels[values.codes])
        told = mask_of(len(left), *(spoken[name] for name in comparison.unless if name in spoken))
        untold = np.flatnonzero(~told)
        bags = Bags(values, labels, wanted, None if comparison.of_records else _MOST_VALUES)
        if comparison.of_records:
            pair = untold[bags.overlap(left[untold], right[untold])]
            a = b = np.zeros(len(pair), dtype=np.int64)
            share: Floats = np.ones(len(pair))
        else:
            pair, a, b, share = bags.cross(left[untold], right[untold])
            pair = untold[pair]
        level, commonness = comparison.scale.compare(a, b)
        speaks = level != NOTHING
        spoken[comparison.name] = pair[speaks]
        yield Observations(pair[speaks], level[speaks], commonness[speaks], share[speaks])


class Evidence(NamedTuple):
    """For each pair. `bits` has a row a comparison, and `alternatives` one a look-alike."""

    bits: Floats
    alternatives: Floats
    total: Floats

    @property
    def against(self) -> Floats:
        return np.asarray(self.bits.clip(max=0).sum(axis=0))


@dataclass
class Model:
    """The odds that two clusters are one entity, and not strangers or any of the look-alikes.

    Evidence that look-alikes share raises their odds as much as those of a match. So however
    much of it there is, it can only show that two records belong to one family.
    """

    comparisons: Sequence[Comparison]
    look_alikes: Sequence[LookAlike]
    match: list[Floats]
    chance: list[Floats]
    prior: float
    look_alike_priors: Floats
    """Like `prior`: the odds, in bits, for two records taken at random."""
    matches_seen: float = 0.0

    def to_json(self) -> str:
        """What was learned, without the comparisons."""
        learned = {name: getattr(self, name) for name in _LEARNED}
        return json.dumps(learned, default=np.ndarray.tolist)

    @classmethod
    def from_json(cls, text: str, kind: Kind) -> "Model":
        match, chance, prior, priors = (json.loads(text)[name] for name in _LEARNED)
        match, chance = ([np.array(rates) for rates in part] for part in (match, chance))
        return cls(kind.comparisons, kind.look_alikes, match, chance, prior, np.array(priors))

    def ratios(self, comparison: int, seen: Observations) -> Floats:
        chance = self.chance[comparison][seen.level] * seen.commonness
        return np.asarray(self.match[comparison][seen.level] / chance.clip(max=1))

    def weigh(self, observations: Iterator[Observations], pairs: int) -> Evidence:
        """A comparison of clusters weighs the mean likelihood ratio over their pairs of values."""
        bits = np.zeros((len(self.comparisons), pairs), dtype=np.float32)
        for comparison, seen in enumerate(observations):
            if len(seen.pair):
                ratio = np.bincount(seen.pair, self.ratios(comparison, seen) * seen.share, pairs)
                share = np.bincount(seen.pair, seen.share, pairs)
                spoke = share > 0
                bits[comparison, spoke] = np.log2(ratio[spoke] / share[spoke])
        return self.combine(bits)

    def combine(self, bits: Floats) -> Evidence:
        alternatives = np.empty((len(self.look_alikes), bits.shape[1]))
        for n, look_alike in enumerate(self.look_alikes):
            shared = [comparison.name in look_alike.shares for comparison in self.comparisons]
            alternatives[n] = self.look_alike_priors[n] + bits[shared].sum(axis=0)
        doubt = np.log2(1 + np.exp2(alternatives).sum(axis=0))
        return Evidence(bits, alternatives, self.prior + bits.sum(axis=0) - doubt)

    def score(self, labels: Ints, left: Ints, right: Ints) -> Evidence:
        return self.weigh(observe(self.comparisons, labels, left, right), len(left))


def probability(bits: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp2(-bits.astype(np.float64).clip(-60, 60))))


def to_bits(probability: float) -> float:
    return float(np.log2(probability / (1 - probability)))
