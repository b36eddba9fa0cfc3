"""What the engine needs in order to link records: a `Method`, and the parts that it is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints
from linkgraph.graph.store import Edges, Nodes, Store
from linkgraph.linkage.blocking.blocks import Blocks
from linkgraph.linkage.blocking.keys import Blocking

MERGES = pl.Schema(
    {"left": pl.Int64, "right": pl.Int64, "round": pl.Int32, "probability": pl.Float64}
)
"""Each merge joins the clusters of a `left` and a `right` record."""
ENDS = ("left", "right")


def ends_of(links: pl.DataFrame) -> tuple[Ints, Ints]:
    """The left and the right records of some merges or links."""
    return links["left"].to_numpy(), links["right"].to_numpy()


@dataclass(frozen=True)
class Rule:
    """The name and the description of one constraint, as users read them."""

    name: str
    description: str


class Constraints:
    """What forbids a merge whatever the evidence, for the clusters as they are now."""

    def broken(self, left: Ints, right: Ints) -> dict[Rule, Bools]:
        """For each rule, which of these pairs of clusters would break it by merging."""
        return {}

    def far_apart(self, left: Ints, right: Ints) -> Bools:
        """A quick test for pairs that break a rule so plainly that they need not be scored."""
        return np.zeros(len(left), dtype=bool)

    def arbiters(self) -> dict[Rule, Bools]:
        """For a rule that a third cluster can overrule, the clusters that are able to.

        Births in 1801 and 1891 are too far apart for one person. But both may be slips for 1881,
        so a cluster that has an exact day of birth may take in both.
        """
        return {}

    def contradictory(self, clusters: Ints) -> Bools:
        """Which of these clusters contradict themselves or their relatives."""
        return np.zeros(clusters.shape, dtype=bool)


class Evidence(NamedTuple):
    """The scores of some pairs. Both fields are match weights: logarithms of odds to base 2."""

    parts: Floats
    """A row for each of the scorer's `names`, and a column for each pair."""
    total: Floats
    """Each pair's match weight. In a `Model` the prior and the look-alikes count too."""

    @property
    def against(self) -> Floats:
        """The sum of each pair's negative parts."""
        return np.asarray(self.parts.clip(max=0).sum(axis=0))


class Weight(NamedTuple):
    """One line of an `Explanation`: what the two sides say on a point, and what that weighs.

    For example, `Weight("surname", "Smit", "Smid", "another spelling", 6.2)`.
    """

    evidence: str
    left: str
    right: str
    finding: str
    weight: float


class Scorer(Protocol):
    """Gives pairs of clusters their match weight. The usual one is `Model`."""

    @property
    def names(self) -> Sequence[str]:
        """What the parts of the `Evidence` are called. In a `Model` they are the comparisons."""

    def score(self, labels: Ints, left: Ints, right: Ints) -> Evidence:
        """The evidence for each of these pairs of clusters."""

    def explain(self, labels: Ints, left: Ints, right: Ints) -> list[Weight]:
        """The weights of one pair of clusters. Here `left` and `right` list their records."""


class Decisions(NamedTuple):
    """Pairs of records that a human has judged to be the same or different."""

    left: Ints = np.empty(0, dtype=np.int64)
    right: Ints = np.empty(0, dtype=np.int64)
    same: Bools = np.empty(0, dtype=bool)


class Traversal(NamedTuple):
    """Evidence that is gathered in the graph: the `parts` to write there, and the query to run."""

    parts: Callable[[], Sequence[Nodes | Edges]] = tuple
    run: Callable[[Store], pl.DataFrame] = lambda _: pl.DataFrame({"record": []})


@dataclass(frozen=True)
class Method:
    """Some records, and one way of linking them."""

    records: pl.DataFrame
    """A row for each record, with its `uid` in the graph, `collection`, `id`, and whether the
    collection is `unique`, which means that it lists everyone at most once."""
    relatives: pl.DataFrame
    """The columns `record`, `relative` and `role`, for all whose links bear on a record."""
    blocking: Callable[[], Blocking]
    """A function, so that those who need no candidates do not pay for the keys."""
    constraints: Callable[[Ints], Constraints]
    """Makes the constraints for the clusters that these labels describe."""
    fit: Callable[["Method", Blocks], Scorer]
    """Makes the scorer, and may learn from the candidates."""
    threshold: float
    """Pairs at or above this probability are merged."""
    review: float
    """Pairs at or above this probability that stay apart are listed for review."""
    decisions: Decisions = field(default_factory=Decisions)
    merged: pl.DataFrame = field(default_factory=MERGES.to_frame)
    """Merges that were made before, and that linking starts from. See `MERGES`."""
    is_collective: bool = True
    """Whether links bear on each other: rivals weaken them, and linked relatives bring new ones."""
    merges_stars: bool = False
    """Whether a large cluster may take in many small ones in one round."""
    stated: Blocks = field(default_factory=Blocks)
    """Records that their sources give as one. They are scored before all others."""
    namesakes: Blocks = field(default_factory=Blocks)
    """Blocks of any size. Their clusters are compared once merging has made them few enough."""
    listings: Ints | None = None
    """For each record the number of a list that has everyone at most once, or NOTHING."""
    traversal: Traversal = field(default_factory=Traversal)
    traversed: pl.DataFrame = field(default_factory=pl.DataFrame)
    """What the traversal has found. The engine fills it in before `fit`."""


def probability(match_weight: Floats) -> Floats:
    """A match weight of 0 is a probability of 0.5, and one of 10 is 0.999."""
    return np.asarray(1 / (1 + np.exp2(-match_weight.astype(np.float64).clip(-60, 60))))


def match_weight_of(probability: Floats | float) -> Floats:
    probability = np.clip(np.asarray(probability, dtype=np.float64), 1e-9, 1 - 1e-9)
    return np.asarray(np.log2(probability / (1 - probability)))
