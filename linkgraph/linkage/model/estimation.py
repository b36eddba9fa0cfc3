"""Fit the model without labels, by expectation-maximisation (EM).

The u probabilities are measured once on random pairs, since nearly all of those are no matches.
Then two steps alternate on a sample of the candidates. The E step gives each pair its probability
of being a match, or each look-alike. The M step counts the levels with these probabilities, and
so gets new m probabilities and priors. Every pair that is no candidate counts as two strangers.
`groups.py` estimates what groups of records share, and `fit_check.py` checks the outcome.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Floats
from linkgraph.linkage.blocking.blocks import Blocks
from linkgraph.linkage.method import Method, probability
from linkgraph.linkage.model.comparison import Comparison, Specification
from linkgraph.linkage.model.fellegi_sunter import PSEUDO_COUNT, Model, Observations, Parameters
from linkgraph.linkage.model.fit_check import assume_groups, check_fit
from linkgraph.linkage.model.groups import PRIOR_SHARING, estimate_groups
from linkgraph.linkage.model.samples import (
    Sample,
    constraints_on_records,
    sample_all_pairs,
    sample_candidates,
)
from linkgraph.threads import at_once, in_parallel
from linkgraph.values.comparators.base import NOTHING

WEIGHTS = pl.Schema(
    {"comparison": pl.String, "level": pl.String, "m": float, "seen": int, "weight": float}
)
"""For people to read: each level's m probability, its count in the sample, and its mean weight."""

_RANDOM_PAIRS, _MOST_RANDOM_PAIRS = 60_000, 300_000
"""How many pairs are used for u. A large register gets one for each value."""
_RAREST = 1 / 30_000
"""A rarer value counts as this common in u. Otherwise one lucky pair would move it by 2 bits."""
_ITERATIONS, _TOLERANCE = 30, 0.02
"""EM stops after so many steps, or when no weight moves by more than the tolerance."""
_PSEUDO_RECORDS = 100
"""The starting values of the priors count as much as so many records."""
_FEW_REPEATS = 0.0075
"""The matches for each record that even a tidy list is expected to have."""


class _Observed(NamedTuple):
    """A sample, with what each comparison sees in it. That stays the same in every step of EM."""

    pairs: Sample
    observations: list[Observations]


@dataclass(frozen=True)
class EmEstimator:
    """The `fit` of the method `learned`."""

    specification: Specification

    def __call__(self, method: Method, candidates: Blocks) -> Model:
        records, constraints = len(method.records), constraints_on_records(method)

        def of_everyone() -> Sample | None:
            has_groups = any(alike.is_group for alike in self.specification.look_alikes)
            return (
                sample_all_pairs(records, self.specification, constraints) if has_groups else None
            )

        samples = at_once(partial(sample_candidates, method, candidates, constraints), of_everyone)
        return self.estimate(records, *samples)

    def estimate(self, records: int, sample: Sample, everyone: Sample | None = None) -> Model:
        """Matches are counted in the `sample` of candidates, and groups in that of `everyone`.

        If the outcome fails `check_fit`, EM runs again with the m probabilities held at their
        starting values.
        """
        model, labels = self.model(self.priors(records)), np.arange(records)
        of_sample = _Observed(sample, list(model.observe(labels, sample.left, sample.right)))
        of_everyone = everyone and _Observed(
            everyone, list(model.observe(labels, everyone.left, everyone.right))
        )
        matches = self._iterate(model, records, of_sample, of_everyone, learns_m=True)
        if distrust := check_fit(self.specification, model, of_sample.observations, matches):
            model = self.model(self.priors(records))
            self._iterate(model, records, of_sample, of_everyone, learns_m=False)
            assume_groups(model)
            model.distrust = distrust
        model.weights = _weights_table(model, of_sample.observations)
        return model

    def _iterate(
        self,
        model: Model,
        records: int,
        sample: _Observed,
        everyone: _Observed | None,
        learns_m: bool,
    ) -> Floats:
        """Improve the model's parameters. Returns the matches that each pair stands for."""
        is_group = np.array([a.is_group for a in model.look_alikes], dtype=bool)
        for _ in range(_ITERATIONS):
            before = model.parameters
            (_, matches, memberships), *of_all = in_parallel(
                partial(_expect, model), filter(None, [sample, everyone])
            )
            found, pairs, sharing = float(matches.sum()), memberships.sum(axis=1), before.sharing
            if everyone:
                [(parts, _, memberships)] = of_all
                of_groups, sharing = estimate_groups(
                    model, everyone.pairs, parts, memberships, found
                )
                pairs[is_group] = of_groups[is_group]
            m = before.m
            if learns_m:
                observed = zip(model.comparisons, sample.observations, strict=True)
                m = {c.id: _estimate_m(c, seen, matches) for c, seen in observed}
            priors = self._estimate_priors(found, pairs, records)
            model.parameters = Parameters(m, self.u, *priors, found, sharing)
            if np.abs(_as_weights(model.parameters) - _as_weights(before)).max() < _TOLERANCE:
                break
        # A group that the data does not show costs no pair anything.
        model.parameters.look_alike_priors[is_group & (pairs == 0)] = -np.inf
        return matches

    def model(self, parameters: Parameters) -> Model:
        return Model(self.specification.comparisons, self.specification.look_alikes, parameters)

    @cached_property
    def u(self) -> dict[str, Floats]:
        return {c.id: _estimate_u(c) for c in self.specification.comparisons}

    def priors(self, records: int) -> Parameters:
        """The parameters before fitting. Each record is expected to match about one other."""
        population = records + _PSEUDO_RECORDS
        m = {c.id: _prior_m(c) for c in self.specification.comparisons}
        per_match = np.array([a.per_match for a in self.specification.look_alikes])
        return Parameters(
            m,
            self.u,
            -np.log2(population),
            np.log2(per_match / population),
            sharing={id: np.full(len(per_match), PRIOR_SHARING) for id in m},
        )

    def _estimate_priors(self, found: float, pairs: Floats, records: int) -> tuple[float, Floats]:
        """The prior of a match and of each look-alike, from their numbers: `found` and `pairs`."""
        specification, population = self.specification, records + _PSEUDO_RECORDS
        all_pairs = population * (population - 1) / 2
        # A few rows are expected to repeat themselves. A long list has to show that it does.
        pseudo_matches = _PSEUDO_RECORDS / 2 * _PSEUDO_RECORDS / population + _FEW_REPEATS * records
        prior = float(np.log2((found + specification.expected * pseudo_matches) / all_pairs))
        priors, usual_matches = [], _PSEUDO_RECORDS / 2 + records / 100
        for look_alike, count in zip(specification.look_alikes, pairs, strict=True):
            if look_alike.shown_by:
                priors.append(prior + np.log2(look_alike.per_match))
            else:
                # Two entities of n records each make n * n pairs.
                count = min(count, look_alike.per_entity * max(records + 2 * found, 1))
                priors.append(np.log2((count + look_alike.per_match * usual_matches) / all_pairs))
        return prior, np.array(priors)


def _expect(model: Model, observed: _Observed) -> tuple[Floats, Floats, Floats]:
    """The E step. For each pair: its weights, and the matches and look-alikes it stands for."""
    sample = observed.pairs
    parts = model.parts(observed.observations, len(sample.left))
    odds = model.look_alike_odds(parts)
    estimated = probability(model.match_weights(parts, odds))
    matches = np.where(np.isnan(sample.truth), estimated, sample.truth)
    strangers = sample.stands_for * (1 - matches) / (1 + odds.sum(axis=0))
    return parts, matches * sample.stands_for, odds * strangers


def _estimate_m(comparison: Comparison, seen: Observations, matches: Floats) -> Floats:
    """Each level's share of the matches, smoothed towards its prior and kept within its cap."""
    prior = _prior_m(comparison)
    counts = np.bincount(seen.level, matches[seen.pair] * seen.share, len(prior))
    m = (counts + PSEUDO_COUNT) / (counts.sum() + PSEUDO_COUNT / prior)
    m, caps = m / m.sum(), np.array([level.max_m for level in comparison.comparator.levels])
    if not (is_capped := m > caps).any():
        return np.asarray(m)
    return np.where(is_capped, caps, m * ((1 - caps[is_capped].sum()) / m[~is_capped].sum()))


def _estimate_u(comparison: Comparison) -> Floats:
    """Each level's share of random pairs, per unit of term frequency, smoothed to its prior."""
    levels = comparison.comparator.levels
    prior = np.array([level.u for level in levels])
    measured = np.array([level.measured for level in levels])
    if not (measured.any() and len(comparison.values.codes)):
        return prior
    codes = np.sort(comparison.values.codes)
    pairs = min(1000 + 20 * len(codes), max(_RANDOM_PAIRS, len(codes)), _MOST_RANDOM_PAIRS)
    left, right = codes[np.random.default_rng(0).integers(len(codes), size=(2, pairs))]
    level, frequency = comparison.comparator.compare(left, right)
    applies = level != NOTHING
    hits = np.bincount(level[applies], minlength=len(levels))
    rarity = 1 / frequency[applies].clip(min=_RAREST)
    found = np.bincount(level[applies], rarity, len(levels)) / max(applies.sum(), 1)
    # Few records, or few hits, say little about the population.
    trust = len(codes) / (len(codes) + _PSEUDO_RECORDS) * hits / (hits + PSEUDO_COUNT) * measured
    return np.asarray(np.where(hits > 0, found, 1) ** trust * prior ** (1 - trust))


def _prior_m(comparison: Comparison) -> Floats:
    return np.array([level.m for level in comparison.comparator.levels])


def _as_weights(parameters: Parameters) -> Floats:
    """The m probabilities and the prior in bits, to see whether EM still moves them."""
    return np.asarray(np.log2(np.concatenate([*parameters.m.values(), [2**parameters.prior]])))


def _weights_table(model: Model, observations: list[Observations]) -> pl.DataFrame:
    rows = []
    for comparison, seen in zip(model.comparisons, observations, strict=True):
        id, levels = comparison.id, comparison.comparator.levels
        counts = np.bincount(seen.level, minlength=len(levels))
        sums = np.bincount(seen.level, np.log2(model.ratios(id, seen)), len(levels))
        for level, m, count, total in zip(
            levels, model.parameters.m[id], counts, sums, strict=True
        ):
            rows.append((id, level.name, m, count, total / count if count else None))
    return pl.DataFrame(rows, WEIGHTS, orient="row")
