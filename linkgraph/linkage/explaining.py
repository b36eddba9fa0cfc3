"""Why two records are one entity, or are not."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Ints, pack_unordered, unpack
from linkgraph.linkage.kind import Comparison, Kind
from linkgraph.linkage.model import Model, observe, probability
from linkgraph.linkage.rules import Rulebook, unique_listings
from linkgraph.values.scales.base import NOTHING

_MOST_SHOWN = 4

Status = Literal["accepted", "review", "vetoed", "rejected", "never compared"]


class Weight(NamedTuple):
    """One line of the reckoning. `left` and `right` are what the two sides say."""

    evidence: str
    left: str
    right: str
    finding: str
    bits: float


@dataclass(frozen=True)
class Explanation:
    """The `weights` add up to the odds of `probability`, in bits.

    Whole clusters are compared: `left` and `right` name the records on each side, the one asked
    about first. For a link, these are the clusters as they were when they merged.
    """

    status: Status
    reason: str
    probability: float
    left: tuple[str, ...]
    right: tuple[str, ...]
    weights: tuple[Weight, ...]


@dataclass(frozen=True)
class Explainer:
    kind: Kind
    model: Model
    links: pl.DataFrame
    candidates: Ints

    def explain(self, a: int, b: int) -> Explanation:
        labels, merge = self._replay(a, b)
        pair = labels[[a]], labels[[b]]
        link = merge if len(merge) else self._between(self.links, labels, a, b)
        sides = [np.flatnonzero(labels == labels[record]) for record in (a, b)]
        weights = self._weights(labels, *sides)
        for rival, penalty in (
            link.select("rival", "penalty").filter(pl.col("penalty") > 0.05).rows()
        ):
            finding = f"{self._name(rival)} fits one of them too, and not the other"
            weights.append(Weight("rival", "", "", finding, -penalty))
        rulebook = Rulebook(self.kind, labels, unique_listings(self.kind))
        status: Status
        if len(merge):
            status, reason = "accepted", "They are one: the evidence suffices and no rule objects."
        elif (broken := rulebook.first_broken(*pair)[0]) != NOTHING:
            rule = rulebook.rules[broken]
            status, reason = "vetoed", f"The rule “{rule.name}” forbids it: {rule.description}."
        elif len(link):
            status, reason = "review", "They may be one, but it is not sure enough."
        elif pack_unordered(*pair)[0] in pack_unordered(
            *(labels[x] for x in unpack(self.candidates))
        ):
            status, reason = "rejected", "They were compared, and the evidence is too weak."
        else:
            status = "never compared"
            reason = "They were never candidates: no usable key or relative brings them together."
        left, right = (
            tuple(map(self._name, [first, *side[side != first]]))
            for first, side in zip((a, b), sides, strict=True)
        )
        total = probability(np.array(sum(weight.bits for weight in weights)))
        return Explanation(status, reason, float(total), left, right, tuple(weights))

    def _replay(self, a: int, b: int) -> tuple[Ints, pl.DataFrame]:
        """The clusters just before `a` and `b` merged, and that merge; or else the final ones."""
        labels = np.arange(len(self.kind.records))
        for merges in self.links.filter(status="accepted").partition_by("round"):
            if len(merge := self._between(merges, labels, a, b)):
                return labels, merge
            left, right = (labels[merges[side].to_numpy()] for side in ("left", "right"))
            becomes = np.arange(len(labels))
            becomes[np.maximum(left, right)] = np.minimum(left, right)
            labels = becomes[labels]
        return labels, self.links.clear()

    @staticmethod
    def _between(links: pl.DataFrame, labels: Ints, a: int, b: int) -> pl.DataFrame:
        pairs = pack_unordered(*(labels[links[side].to_numpy()] for side in ("left", "right")))
        return links.filter(pairs == pack_unordered(labels[[a]], labels[[b]])[0])

    def _weights(self, labels: Ints, left: Ints, right: Ints) -> list[Weight]:
        model = self.model
        observations = list(observe(model.comparisons, labels, left[:1], right[:1]))
        evidence = model.weigh(iter(observations), 1)
        weights = [Weight("prior", "", "", "two records taken at random", model.prior)]
        for n, (comparison, seen) in enumerate(zip(model.comparisons, observations, strict=True)):
            if len(seen.pair):
                best = comparison.scale.levels[seen.level[model.ratios(n, seen).argmax()]]
                sides = _shown(comparison, left), _shown(comparison, right)
                weights.append(
                    Weight(comparison.name, *sides, best.name, float(evidence.bits[n, 0]))
                )
        if model.look_alikes:
            likeliest = model.look_alikes[int(evidence.alternatives[:, 0].argmax())]
            doubt = float(evidence.total[0]) - sum(weight.bits for weight in weights)
            if doubt < -0.005:
                weights.append(Weight("look-alike", "", "", f"could be {likeliest.name}", doubt))
        return weights

    def _name(self, record: int) -> str:
        return ":".join(self.kind.records.select("collection", "id").row(record))


def _shown(comparison: Comparison, records: Ints) -> str:
    texts = comparison.show(records).drop_nulls().unique(maintain_order=True).to_list()
    return "; ".join(texts[:_MOST_SHOWN] + ["…"] * (len(texts) > _MOST_SHOWN))
