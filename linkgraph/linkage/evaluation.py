"""Measure clusters against a truth, or estimate from a sample."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

_Z = 1.96


@dataclass(frozen=True)
class Evaluation:
    """Over pairs of the records that the truth names. `b_cubed` needs a truth of clusters."""

    precision: float
    recall: float
    f1: float
    b_cubed: float | None = None


class Stratum(NamedTuple):
    size: int
    judged: int
    true: int


class Share(NamedTuple):
    """With its 95% confidence interval."""

    estimate: float
    low: float
    high: float


def evaluate_clusters(true: pl.Series, found: pl.Series) -> Evaluation:
    sizes = pl.DataFrame({"true": true, "found": found}).select(
        both=pl.len().over("true", "found"),
        true=pl.len().over("true"),
        found=pl.len().over("found"),
    )
    # Every record is in a pair with each of the others of its cluster.
    both, true_pairs, found_pairs = sizes.select((pl.all().cast(pl.Int64) - 1).sum()).row(0)
    precision, recall = ((sizes["both"] / sizes[of]).to_numpy().mean() for of in ("found", "true"))
    return _measures(both, found_pairs, true_pairs, float(_harmonic_mean(precision, recall)))


def evaluate_pairs(true: pl.Series, found: pl.Series) -> Evaluation:
    return _measures(int((true & found).sum()), int(found.sum()), int(true.sum()))


def evaluate_authorities(true: pl.Series, found: pl.Series) -> Evaluation:
    """Over records. A null in `true` says that no authority is right."""
    return _measures(int((true == found).sum()), found.count(), true.count())


def estimate_share(strata: Sequence[Stratum]) -> Share:
    """Each stratum's Wilson interval, combined in squares. It holds where no error was seen."""
    size, judged, true = np.array(strata, dtype=float).T
    weight, share = size / size.sum(), true / judged
    # The more of a stratum was judged, the less is left to doubt.
    slack = _Z**2 / judged * (size - judged) / np.maximum(size - 1, 1)
    centre = (share + slack / 2) / (1 + slack)
    reach = np.sqrt(slack * share * (1 - share) + slack**2 / 4) / (1 + slack)
    below, above = (np.linalg.norm(weight * (centre + way * reach - share)) for way in (-1, 1))
    whole = float(weight @ share)
    return Share(whole, max(whole - float(below), 0), min(whole + float(above), 1))


def _measures(correct: int, found: int, true: int, b_cubed: float | None = None) -> Evaluation:
    precision, recall = correct / max(found, 1), correct / max(true, 1)
    return Evaluation(precision, recall, _harmonic_mean(precision, recall), b_cubed)


def _harmonic_mean(a: float, b: float) -> float:
    return 2 * a * b / (a + b) if a + b else 0.0
