"""Open pairs grouped by agreement pattern. A random sample of a group can decide all of it."""

from dataclasses import dataclass

import polars as pl

from linkgraph.errors import LinkgraphError
from linkgraph.linkage.evaluation import Share, Stratum, estimate_share
from linkgraph.review.session import PAIR, ReviewSession

MIN_DECIDED = 10
MIN_AGREEING = 0.9


def patterns(session: ReviewSession) -> pl.DataFrame:
    """Each `kind` and `pattern` with its open `pairs` and their mean `probability`."""
    return (
        session.queued()
        .drop_nulls("pattern")
        .group_by("kind", "pattern")
        .agg(pl.mean("probability"), pairs=pl.len())
        .sort("pairs", "kind", "pattern", descending=[True, False, False])
    )


@dataclass(frozen=True)
class Group:
    """The open pairs of one agreement pattern, and the verdicts on its sample."""

    kind: str
    pattern: str
    open: pl.DataFrame
    """In a random order that stays the same."""
    same: int
    different: int
    """Only decisions on the sample count: the queue shows the likeliest pairs first."""

    @classmethod
    def of(cls, session: ReviewSession, kind: str, pattern: str) -> "Group":
        if kind not in session.queues:
            raise LinkgraphError(f"The project has no {kind}s.")
        pairs = session.queued().filter(kind=kind, pattern=pattern)
        sampled = session.state().decisions.filter(pl.col("note").str.starts_with(_tag(pattern)))
        same = sampled.join(session.queues[kind].pairs.filter(pattern=pattern), PAIR)["same"]
        shuffled = pairs.sort(pl.struct("left", "right").hash())
        return cls(kind, pattern, shuffled, int(same.sum()), int((~same).sum()))

    @property
    def judged(self) -> int:
        return self.same + self.different

    @property
    def share(self) -> Share:
        """Of pairs that are the same. Needs a verdict."""
        return estimate_share([Stratum(self.judged + len(self.open), self.judged, self.same)])

    @property
    def verdict(self) -> str | None:
        """What the sample allows for the rest."""
        most, verdict = max((self.same, "same"), (self.different, "different"))
        is_clear = self.judged >= MIN_DECIDED and most / self.judged >= MIN_AGREEING
        return verdict if is_clear and len(self.open) else None

    def decide(self, session: ReviewSession, verdict: str, who: str, skipped: int) -> None:
        """What the reviewer has seen and `skipped` stays open."""
        if verdict != self.verdict or (rest := self.open[skipped:]).is_empty():
            raise LinkgraphError("The sample does not support this verdict on the whole group.")
        pairs = session.queues[self.kind].disjoint(rest) if verdict == "same" else rest
        note = f"with the group “{self.pattern}”: {self.same} of {self.judged} sampled the same"
        session.decide(pairs, verdict, who, note)


def sample_note(pattern: str, note: str) -> str:
    return f"{_tag(pattern)} {note}".strip()


def _tag(pattern: str) -> str:
    return f"sampled from the group “{pattern}”."
