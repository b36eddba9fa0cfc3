"""Measure clusters against a truth."""

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True)
class Evaluation:
    """Over pairs of the records that the truth names. `b_cubed` needs a truth of clusters."""

    precision: float
    recall: float
    f1: float
    b_cubed: float | None = None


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


def _measures(correct: int, found: int, true: int, b_cubed: float | None = None) -> Evaluation:
    precision, recall = correct / max(found, 1), correct / max(true, 1)
    return Evaluation(precision, recall, _harmonic_mean(precision, recall), b_cubed)


def _harmonic_mean(a: float, b: float) -> float:
    return 2 * a * b / (a + b) if a + b else 0.0
