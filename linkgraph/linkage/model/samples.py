"""The samples of pairs from which the model is estimated."""

from typing import NamedTuple

import numpy as np

from linkgraph.arrays import Bools, Floats, Ints, distinct_rows, order_of, pack_unordered, unpack
from linkgraph.linkage.blocking.blocks import Blocks
from linkgraph.linkage.clustering.constraints import AllConstraints, unique_listings
from linkgraph.linkage.method import Method
from linkgraph.linkage.model.comparison import Comparison, Specification
from linkgraph.values.comparators.base import NOTHING

_DRAWN, _KEPT = 200_000, 50_000
"""The most candidates that are checked against the constraints, and that are then used."""
_PER_COMPARISON = 2000
"""The most pairs that are drawn for sharing a value in one comparison."""
_RECORDS_PER_NAMESAKE, _MOST_NAMESAKES = 20, 16_000
"""A large register has many unlike namesakes, so one such pair is drawn for so many records."""


class Sample(NamedTuple):
    """Pairs of records, each of which `stands_for` so many of those that it was drawn from.

    `truth` is 1 or 0 where a decision or a rule settles whether the pair matches, and else NaN.
    """

    left: Ints
    right: Ints
    stands_for: Floats
    truth: Floats


def sample_candidates(method: Method, candidates: Blocks, constraints: AllConstraints) -> Sample:
    """An even sample of the candidates that no rule forbids, and all the pairs that are judged.

    It is drawn by the uids, which are hashes. So a few more records change it only a little.
    """
    every, judged = candidates.count() // _DRAWN + 1, method.decisions
    uids = method.records["uid"].to_numpy()
    pairs = np.concatenate(list(candidates.pairs(among=_one_in(every, uids))))
    left, right = unpack(pairs[~np.isin(pairs, pack_unordered(judged.left, judged.right))])
    allowed = np.flatnonzero(constraints.first_broken(left, right) == NOTHING)
    step = len(allowed) // _KEPT + 1
    kept = allowed[_one_in(step, (uids[left[allowed]] ^ uids[right[allowed]]) >> 32)]
    return Sample(
        np.append(left[kept], judged.left),
        np.append(right[kept], judged.right),
        np.append(np.full(len(kept), every * step), np.ones(len(judged.same))),
        np.append(np.full(len(kept), np.nan), judged.same),
    )


def sample_all_pairs(
    records: int, specification: Specification, constraints: AllConstraints
) -> Sample:
    """A sample that stands for all pairs, candidates or not.

    The members of a group have other names and ages, so few of their pairs are candidates, and few
    random pairs are theirs. Hence this draws pairs that share a value, for each comparison in turn,
    and weighs each by the inverse of its chance to be drawn (importance sampling).
    """
    # All records share the code of the first stratum, so that every pair has a chance.
    random, strata = np.random.default_rng(0), [np.zeros(records, dtype=np.int32)]
    comparisons = [c for c in specification.comparisons if not (c.of_records or c.of_sizes)]
    strata += [_codes(records, comparison) for comparison in comparisons]
    drawn = [_draw_sharing(codes, _PER_COMPARISON, random) for codes in strata]
    # Namesakes are too few to be met among the pairs that share one part of the name.
    names = {id for alike in specification.look_alikes if alike.is_namesake for id in alike.shares}
    if parts := [_codes(records, comparison) for comparison in specification.named(names)]:
        whole = np.where(np.min(parts, axis=0) == NOTHING, NOTHING, distinct_rows(*parts)[1])
        strata.append(whole.astype(np.int32))
        most = min(max(_PER_COMPARISON, records // _RECORDS_PER_NAMESAKE), _MOST_NAMESAKES)
        drawn.append(_draw_sharing(strata[-1], most, random))
    pairs, times = np.unique(np.concatenate([pairs for pairs, _ in drawn]), return_counts=True)
    left, right = unpack(pairs)
    chance = sum(
        rate * ((codes[left] == codes[right]) & (codes[left] != NOTHING))
        for codes, (_, rate) in zip(strata, drawn, strict=True)
    )
    is_allowed = constraints.first_broken(left, right) == NOTHING
    return Sample(left, right, times / chance, np.where(is_allowed, np.nan, 0))


def constraints_on_records(method: Method) -> AllConstraints:
    """The constraints before any merge, when every record is a cluster of its own."""
    return AllConstraints(method, np.arange(len(method.records)), unique_listings(method))


def _codes(records: int, comparison: Comparison) -> Ints:
    codes = np.full(records, NOTHING, dtype=np.int32)
    codes[comparison.values.records] = comparison.values.codes
    return codes


def _one_in(count: int, hashes: Ints) -> Bools:
    return np.asarray(hashes % 2**24 * count < 2**24)


def _draw_sharing(codes: Ints, most: int, random: np.random.Generator) -> tuple[Ints, float]:
    """Packed pairs of records with one code, and how often each such pair is drawn on average."""
    members = order_of(codes)[np.count_nonzero(codes == NOTHING) :]
    sizes = np.bincount(codes[members])
    if not (total := int((pairs := sizes * (sizes - 1) // 2).sum())):
        return members[:0], 0
    code = random.choice(len(sizes), count := min(most, total), p=pairs / total)
    start, size = (np.cumsum(sizes) - sizes)[code], sizes[code]
    one = random.integers(size)
    other = (one + random.integers(1, size)) % size
    return pack_unordered(members[start + one], members[start + other]), count / total
