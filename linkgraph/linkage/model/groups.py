"""Estimate the groups: look-alikes of which only the data can tell what they share.

EM finds the strongest dependence between records, and that need not be identity. In a list of war
dead, whole households share a surname, a day and a place. So each step of EM also estimates how
many pairs belong to each group, and how often they share each comparison.
"""

from typing import NamedTuple

import numpy as np

from linkgraph.arrays import Floats
from linkgraph.linkage.model.fellegi_sunter import PSEUDO_COUNT, Model
from linkgraph.linkage.model.samples import Sample

PRIOR_SHARING = 0.5
_ODD_MATCHES = 0.05
"""This share of the matches may look like a group through errors alone. It is not counted."""
_LEAST_FORBIDDEN = 0.25
"""Scaling up from the forbidden pairs takes them to be at least this share of all pairs."""
_SUPPORT = 30
"""A sampled pair may stand for millions. A large group must rest on at least so many."""


class Groups(NamedTuple):
    pairs: Floats
    """How many pairs each look-alike has. It is meaningful for the groups only."""
    sharing: dict[str, Floats]


def estimate_groups(
    model: Model, sample: Sample, parts: Floats, memberships: Floats, matches: float
) -> Groups:
    """The M step for groups: how many pairs each has, and how often it shares each comparison.

    `memberships` has for each look-alike how many of its pairs each sampled pair stands for.

    A pair that a rule forbids is surely no match, so a group is measured on those and scaled up.
    Its allowed pairs count as well if they are too many to be matches with errors, which means at
    least half as many as the `matches`. Those of namesakes never count: they look like matches.
    """
    is_forbidden, memberships = sample.truth == 0, memberships.copy()
    forbidden_share = sample.stands_for[is_forbidden].sum() / max(sample.stands_for.sum(), 1)
    for row, look_alike in zip(memberships, model.look_alikes, strict=True):
        if look_alike.is_namesake or row[~is_forbidden].sum() < matches / 2:
            row *= is_forbidden / max(forbidden_share, _LEAST_FORBIDDEN)
        row.clip(max=max(row.sum() / _SUPPORT, _SUPPORT), out=row)
    pairs = (memberships.sum(axis=1) - _ODD_MATCHES * matches).clip(min=0)
    return Groups(pairs, _estimate_sharing(model, parts, memberships))


def _estimate_sharing(model: Model, parts: Floats, memberships: Floats) -> dict[str, Floats]:
    """For each comparison, the share of each group's pairs whose agreement is the group's doing."""
    sharing = {}
    for id, part in zip(model.names, parts, strict=True):
        sharing[id], applies = model.parameters.sharing[id].copy(), np.flatnonzero(part)
        ratios = np.exp2(part[applies])
        for n in (n for n, alike in enumerate(model.look_alikes) if alike.may_share(id)):
            odds, pairs = sharing[id][n] / (1 - sharing[id][n]) * ratios, memberships[n, applies]
            shared = pairs @ (odds / (1 + odds)) + PRIOR_SHARING * PSEUDO_COUNT
            sharing[id][n] = shared / (pairs.sum() + PSEUDO_COUNT)
    # No relative is linked yet. The comparison of their names stands in.
    for linked in (c for c in model.comparisons if c.of_records):
        for stand_in in (c for c in model.comparisons if linked.id in c.unless):
            sharing[linked.id] = sharing[stand_in.id]
    return sharing
