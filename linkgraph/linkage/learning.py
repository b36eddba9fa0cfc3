"""Learn a model from the candidates alone, by expectation-maximisation."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints
from linkgraph.linkage.kind import Comparison, LookAlike
from linkgraph.linkage.model import Model, Observations, observe, probability
from linkgraph.values.scales.base import NOTHING

_ITERATIONS = 30
_SETTLED = 0.02
"""Learning stops when no weight moves by more bits than this."""
_RANDOM_PAIRS = 20_000
_PRIOR_SIGHTINGS = 3
"""Every level starts as if it had been seen this often, at the rate stated for it."""
_PRIOR_RECORDS = 100


def learn(
    comparisons: Sequence[Comparison],
    look_alikes: Sequence[LookAlike],
    records: int,
    sample: tuple[Ints, Ints],
    stands_for: float = 1.0,
) -> tuple[Model, pl.DataFrame]:
    """`sample` holds candidate pairs that no rule forbids; each `stands_for` so many of them.

    Chances come from random pairs and stay fixed, so that how candidates were chosen does not
    bend them. Every pair that is no candidate counts as two strangers. Returns the model and a
    table of its weights.
    """
    population = records + _PRIOR_RECORDS
    all_pairs = population * (population - 1) / 2
    per_match = np.array([look_alike.per_match for look_alike in look_alikes])
    prior_matches = _PRIOR_RECORDS / 2 + records / 100
    model = Model(
        comparisons,
        look_alikes,
        match=[_stated(comparison) for comparison in comparisons],
        chance=[_measure_chances(comparison) for comparison in comparisons],
        prior=-np.log2(population),
        look_alike_priors=np.log2(per_match / population),
    )
    observations = list(observe(comparisons, np.arange(records), *sample))
    for _ in range(_ITERATIONS):
        evidence = model.weigh(iter(observations), len(sample[0]))
        matches = probability(evidence.total)
        odds = np.exp2(evidence.alternatives)
        alike = (odds * ((1 - matches) / (1 + odds.sum(axis=0)))).sum(axis=1) * stands_for
        before = np.log2(np.concatenate([*model.match, [2**model.prior]]))
        model.match = [
            _match_rates(comparison, seen, matches * stands_for)
            for comparison, seen in zip(comparisons, observations, strict=True)
        ]
        model.matches_seen = float(matches.sum() * stands_for)
        model.prior = float(np.log2((model.matches_seen + prior_matches) / all_pairs))
        model.look_alike_priors = np.log2((alike + per_match * prior_matches) / all_pairs)
        after = np.log2(np.concatenate([*model.match, [2**model.prior]]))
        if np.abs(after - before).max() < _SETTLED:
            break
    return model, _weights(model, observations)


def _weights(model: Model, observations: Sequence[Observations]) -> pl.DataFrame:
    """The model for people to read. Rarity moves a weight, so its mean over the sample is given."""
    rows = []
    for n, (comparison, seen) in enumerate(zip(model.comparisons, observations, strict=True)):
        levels = comparison.scale.levels
        counts = np.bincount(seen.level, minlength=len(levels))
        sums = np.bincount(seen.level, np.log2(model.ratios(n, seen)), len(levels))
        rows += [
            (comparison.name, level.name, match, count, total / count if count else None)
            for level, match, count, total in zip(levels, model.match[n], counts, sums, strict=True)
        ]
    types = (pl.String, pl.String, pl.Float64, pl.Int64, pl.Float64)
    names = ("comparison", "level", "match", "seen", "bits")
    return pl.DataFrame(rows, dict(zip(names, types, strict=True)), orient="row")


def _stated(comparison: Comparison) -> Floats:
    return np.array([level.match for level in comparison.scale.levels])


def _match_rates(comparison: Comparison, seen: Observations, matches: Floats) -> Floats:
    stated = _stated(comparison)
    counts = np.bincount(seen.level, matches[seen.pair] * seen.share, len(stated))
    rates = (counts + _PRIOR_SIGHTINGS) / (counts.sum() + _PRIOR_SIGHTINGS / stated)
    return np.asarray(rates / rates.sum())


def _measure_chances(comparison: Comparison) -> Floats:
    levels = comparison.scale.levels
    stated = np.array([level.chance for level in levels])
    measured = np.array([level.measured for level in levels])
    if not measured.any():
        return stated
    codes = np.sort(comparison.values.codes)
    left, right = codes[np.random.default_rng(0).integers(len(codes), size=(2, _RANDOM_PAIRS))]
    level, commonness = comparison.scale.compare(left, right)
    speaks = level != NOTHING
    hits = np.bincount(level[speaks], minlength=len(levels))
    found = np.bincount(level[speaks], 1 / commonness[speaks], len(levels)) / max(speaks.sum(), 1)
    # Few records, or few hits, say little about the population.
    trust = len(codes) / (len(codes) + _PRIOR_RECORDS) * hits / (hits + _PRIOR_SIGHTINGS) * measured
    return np.asarray(np.where(hits > 0, found, 1) ** trust * stated ** (1 - trust))
