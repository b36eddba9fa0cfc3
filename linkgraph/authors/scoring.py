"""The odds that two clusters of authors are one person."""

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints, components, totals
from linkgraph.authors.activity import Activity
from linkgraph.authors.facets import CO_AUTHOR
from linkgraph.authors.facts import YEARS_OFF, Facts, Known
from linkgraph.authors.fusing import span_text
from linkgraph.authors.mentions import Mentions
from linkgraph.authors.names import Likeness
from linkgraph.authors.overlap import CIRCLE, HABITS, Overlap
from linkgraph.linkage.method import Evidence, Weight
from linkgraph.linkage.model import shown

_NAME_BITS = {
    Likeness.DIFFERENT: -20,
    Likeness.SPELLING: -5,
    Likeness.INITIALS: -3.5,
    Likeness.PARTLY: -4,
    Likeness.ADDITION: -4,
    Likeness.SAME: 0,
}
_NAME_FINDINGS = {
    Likeness.DIFFERENT: "different",
    Likeness.SPELLING: "spelled differently",
    Likeness.INITIALS: "the initials agree",
    Likeness.PARTLY: "one is fuller",
    Likeness.ADDITION: "one has an addition",
    Likeness.SAME: "the same",
}
_STATED, _SAME_YEAR, _SECOND_THESIS = 100, 5, -6
_CAREER_GAP = 10
P = dict(
    base=0.2,
    common=1.0,
    field=0.25, circles=3.0,
    circles_power=1.3,
    rest=0.1,
    rest_power=0.5,
    large=0.8,
    small=0.4,
)


class ProfileScorer:
    names = ("prior", "authority", "name", "life", "thesis", "years", *HABITS, CIRCLE)

    def __init__(self, mentions: Mentions, facts: Facts, profile: pl.DataFrame) -> None:
        self._mentions, self._facts, self.profile = mentions, facts, profile
        self._overlap, self._activity = (
            Overlap(profile, facts.names.blocks),
            Activity(mentions.lives),
        )
        self._circles = _circles(self._overlap.rows, facts)

    def score(self, labels: Ints, left: Ints, right: Ints) -> Evidence:
        sizes, known = np.bincount(labels, minlength=len(labels)), Known(self._facts, labels)
        is_smaller = (sizes[left] - sizes[right]) * len(labels) + left - right < 0
        small, large = np.where(is_smaller, [left, right], [right, left])
        likeness = self._facts.names.compare(labels, small, large)
        parts = np.vstack(
            [
                self._prior(small, large, sizes),
                known.same_authority(small, large) * _STATED,
                np.array(list(_NAME_BITS.values()))[likeness],
                sum(abs(y[small] - y[large]) <= YEARS_OFF for y in (known.born, known.died))
                * _SAME_YEAR,
                _against_thesis(known, small, large) * _SECOND_THESIS,
                self._activity.bits(labels, small, large),
                self._overlap.bits(labels, small, large, sizes[small]),
            ]
        ).astype(np.float32)
        # Where co-authors show many namesakes, some of them are bound to share a field.
        parts[self.names.index("word")] /= self._circles[small] ** P["field"]
        return Evidence(parts, parts.sum(axis=0))

    def explain(self, labels: Ints, left: Ints, right: Ints) -> list[Weight]:
        pair = labels[left[:1]], labels[right[:1]]
        bits = dict(zip(self.names, self.score(labels, *pair).parts[:, 0].tolist(), strict=True))
        likeness = Likeness(self._facts.names.compare(labels, *pair)[0])
        bearers = self._facts.names.bearers[left[0]]
        findings = {
            "prior": f"{len(left)} and {len(right)} of the {bearers} records of this name",
            "authority": "linked to the same authority person",
            "name": _NAME_FINDINGS[likeness],
            "life": "the same year of birth or death",
            "thesis": "a title comes long before the other's dissertation",
            "years": "active at the same time" if bits["years"] > 0 else "active at other times",
            CIRCLE: "a co-author of one has worked with a co-author or venue of the other",
        }
        sides = [self._said(records) for records in (left, right)]
        weights = []
        for name, weight in bits.items():
            one, other = (side.get(name, pl.Series(dtype=pl.String)) for side in sides)
            shared = one.filter(one.is_in(other.implode()))
            finding = findings.get(name) or (
                f"both have {shown(shared)}" if len(shared) else "nothing in common"
            )
            if abs(weight) >= 0.005 or name in ("prior", "name"):
                weights.append(Weight(name, shown(one), shown(other), finding, weight))
        return weights

    def _said(self, records: Ints) -> dict[str, pl.Series]:
        """What these records say under each of `names`, the rarest first."""
        written, lives = self._mentions.records[records], self._mentions.lives[records]
        facets = self.profile.filter(pl.col("record").is_in(records), degree=1).sort(
            "size", "facet"
        )
        years = lives.select(span_text(pl.min("year"), pl.max("year"))).to_series()
        life = lives.select(span_text(pl.min("born"), pl.min("died"))).to_series()
        return {
            "authority": written["stated"],
            "name": written["name"],
            "life": life,
            "thesis": lives["thesis"].cast(pl.String),
            "years": years.fill_null(life),
            **{kind: facets.filter(kind=kind)["caption"] for kind in HABITS},
        }

    def _prior(self, small: Ints, large: Ints, sizes: Ints) -> Floats:
        """The prolific are likelier, against the name's other bearers: those seen and unseen."""
        names = self._facts.names
        rest = (names.bearers[small] - sizes[small] - sizes[large]).clip(min=0)
        others = (
            P["base"]
            + P["common"] * names.commonness[small] ** 0.5
            + P["rest"] * rest ** P["rest_power"]
        )
        others += P["circles"] * (self._circles[small] - 1) ** P["circles_power"]
        return np.log2(sizes[large] ** P["large"] * sizes[small] ** P["small"] / others)


def _circles(shared: pl.DataFrame, facts: Facts) -> Floats:
    """For each record, how many circles of co-authors its name has, a small one counting less."""
    blocks = facts.names.blocks
    stated = facts.keys.to_frame("key").with_columns(record=pl.int_range(pl.len())).drop_nulls()
    ties = pl.concat(
        [
            stated.select("record", first=pl.min("record").over("key")),
            shared.filter(kind=CO_AUTHOR).select(
                "record", first=pl.min("record").over("block", "facet")
            ),
        ]
    )
    labels = components(len(blocks), *(column.to_numpy() for column in ties))
    others = np.bincount(labels)[labels] - 1.0
    tied = totals(blocks, others > 0)
    return ((tied * (tied - 1) + 1) / (totals(blocks, others) + 1))[blocks].clip(min=1)


def _against_thesis(known: Known, left: Ints, right: Ints) -> Floats:
    """Few write two dissertations, or publish long before their first."""
    thesis = known.earliest("thesis")
    first = np.fmin(known.first_title, thesis)
    is_late = first < thesis - _CAREER_GAP
    return ((first[left] < thesis[right] - _CAREER_GAP) & ~is_late[right]) | (
        (first[right] < thesis[left] - _CAREER_GAP) & ~is_late[left]
    )
