"""Why two records are one entity, or are not."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import polars as pl

from linkgraph.arrays import Ints, pack_unordered
from linkgraph.linkage.blocking.blocks import Blocks
from linkgraph.linkage.clustering.agglomeration import joined_by
from linkgraph.linkage.clustering.constraints import JUDGED_SAME, AllConstraints, unique_listings
from linkgraph.linkage.method import Method, Scorer, Weight, ends_of, probability
from linkgraph.linkage.model.fellegi_sunter import NEGLIGIBLE, SURE, Model, knowing
from linkgraph.values.comparators.base import NOTHING

Status = Literal["accepted", "review", "vetoed", "rejected", "never compared"]


@dataclass(frozen=True)
class Explanation:
    """Why two records are one entity, or are not. `Project.explain` returns it.

    Under the method `learned`, the `weights` add up to the match weight of `probability`. Whole
    clusters are compared: `left` and `right` name the records on each side, the one asked about
    first. For a link, these are the clusters as they were when they merged.
    """

    status: Status
    reason: str
    probability: float
    left: tuple[str, ...]
    right: tuple[str, ...]
    weights: tuple[Weight, ...]


class Explainer:
    """Replays the merges that `links` lists, and scores a pair as the engine did."""

    def __init__(self, method: Method, scorer: Scorer, links: pl.DataFrame, candidates: Blocks):
        self._method, self.scorer, self._links, self._candidates = method, scorer, links, candidates

    def explain(self, a: int, b: int) -> Explanation:
        labels, merge = self._replay(a, b)
        pair = labels[[a]], labels[[b]]
        link = merge if len(merge) else _between(self._links, labels, a, b)
        scorer = self._scorer_for(link)
        sides = [np.flatnonzero(labels == labels[record]) for record in (a, b)]
        weights = scorer.explain(labels, *sides)
        total = scorer.score(labels, *pair).total
        for rival, penalty in link.select("rival", "penalty").drop_nulls().rows():
            total -= penalty
            finding = f"{self._name(rival)} fits one of them too, and not the other"
            if penalty > NEGLIGIBLE:
                weights.append(Weight("rival", "", "", finding, -penalty))
        left, right = (
            tuple(map(self._name, [first, *side[side != first]]))
            for first, side in zip((a, b), sides, strict=True)
        )
        status, reason = self._status(labels, *pair, link)
        return Explanation(
            status, reason, float(probability(total)[0]), left, right, tuple(weights)
        )

    def _status(self, labels: Ints, a: Ints, b: Ints, link: pl.DataFrame) -> tuple[Status, str]:
        if "accepted" in link["status"]:
            if link["rule"][0] == JUDGED_SAME.name:
                return "accepted", f"They are one: {JUDGED_SAME.description}."
            return "accepted", "They are one: the evidence suffices and no rule objects."
        constraints = AllConstraints(self._method, labels, unique_listings(self._method))
        if (broken := constraints.first_broken(a, b)[0]) != NOTHING:
            rule = constraints.rules[broken]
            return "vetoed", f"The rule “{rule.name}” forbids it: {rule.description}."
        if len(link):
            return "review", "They may be one, but it is not sure enough."
        if self._candidates.connects(labels == a[0], labels == b[0]):
            return "rejected", "They were compared, and the evidence is too weak."
        return (
            "never compared",
            "They were never candidates: no key or relative brings them together.",
        )

    def _scorer_for(self, link: pl.DataFrame) -> Scorer:
        """Linked relatives count where they did when the link was made.

        The rounds cannot tell that, as an update or another part may have linked them again.
        """
        scorer = self.scorer
        if isinstance(scorer, Model) and len(link):
            weights = link["evidence"][0]
            counted = [c for c in scorer.comparisons if not c.of_records or weights.get(c.id)]
            scorer = replace(scorer, comparisons=counted)
        sure = self._links.filter(pl.col("probability") >= SURE, status="accepted")
        return knowing(scorer, joined_by(np.arange(len(self._method.records)), sure))

    def _replay(self, a: int, b: int) -> tuple[Ints, pl.DataFrame]:
        """The labels just before `a` and `b` merged, and that merge.

        If they never did, these are the final labels.
        """
        labels = np.arange(len(self._method.records))
        for merges in self._links.filter(status="accepted").partition_by("round"):
            if len(merge := _between(merges, labels, a, b)):
                return labels, merge
            labels = joined_by(labels, merges)
        return labels, self._links.clear()

    def _name(self, record: int) -> str:
        return ":".join(self._method.records.select("collection", "id").row(record))


def _between(links: pl.DataFrame, labels: Ints, a: int, b: int) -> pl.DataFrame:
    pairs = pack_unordered(*map(labels.take, ends_of(links)))
    return links.filter(pairs == pack_unordered(labels[[a]], labels[[b]])[0])
