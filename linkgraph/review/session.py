"""A linked project held in memory for review, beside a log that goes on growing."""

import secrets
from typing import NamedTuple

import polars as pl

from linkgraph.errors import LinkgraphError
from linkgraph.linkage.method import Decisions
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder
from linkgraph.review import sampling
from linkgraph.review.deciding import decide_rows
from linkgraph.review.log import SIDES, Log, located
from linkgraph.review.queue import Queue

PAIR = ["kind", *SIDES]
"""The columns that name a pair. Records go by their numbers within the kind."""


class ReviewState(NamedTuple):
    """What follows from the log as it is now."""

    log: pl.DataFrame
    """As `located` gives it."""
    decisions: pl.DataFrame
    """The `PAIR`, `same`, `note` and `number` of those in force, each pair both ways."""
    open: pl.DataFrame
    """The rows of all queues that still want an answer, most useful first."""


class ReviewSession:
    """The results of one link, with their queues and the decisions made since.

    It is made under the project's lock, and needs none after that: linking may go on.
    """

    def __init__(self, folder: Folder, cache: Cache) -> None:
        self._folder, self._written = folder, _written(cache)
        self.basis = cache.path.name
        """The numbers of the records hold for as long as this stays the same."""
        self.results, self.fingerprints = cache.results(), cache.fingerprints()
        self.queues = {kind: Queue(result) for kind, result in self.results.items()}
        self.obeyed: int = next(iter(self.results.values())).run["decisions"][0]
        """How long the log was when the project was linked."""
        self._state: ReviewState | None = None

    def is_current(self) -> bool:
        return self._written == _written(Cache.of(self._folder))

    def state(self) -> ReviewState:
        with self._folder.state() as state:
            log, known = Log(state), self._state
            if known is None or len(known.log) != len(log):
                known = self._state = self._follow(located(log.entries(), self.fingerprints))
        return known

    def pending(self) -> int:
        """How many decisions wait for the next link."""
        return len(self.state().log) - self.obeyed

    def queued(self) -> pl.DataFrame:
        """The open pairs, but for those of the sample: their scores must not be seen."""
        return self.state().open.join(self.sample(), PAIR, how="anti", maintain_order="left")

    def decide(self, pairs: pl.DataFrame, verdict: str, who: str, note: str | None) -> None:
        """One action on these pairs of one kind. It is on the disk when this returns."""
        kind = pairs["kind"][0]
        if kind not in self.results or not all(
            0 <= a < len(self.results[kind].records) for a in (*pairs["left"], *pairs["right"])
        ):
            raise LinkgraphError("The project has no such record.")
        if (pairs["left"] == pairs["right"]).any():
            raise LinkgraphError("These are the same record.")
        rows = pairs.select(pl.col(SIDES) + self.fingerprints["kind"].index_of(kind))
        with self._folder.state() as state:
            decide_rows(Log(state), self.fingerprints, rows, verdict, who, note)

    def take_out(self, kind: str, record: int, who: str, note: str | None) -> None:
        """Judge a record different from every other of its entity."""
        others = [other for other in self.members(kind, record) if other != record]
        if not others:
            raise LinkgraphError("This record stands alone already.")
        pairs = pl.DataFrame({"kind": kind, "left": record, "right": others})
        self.decide(pairs, "different", who, note)

    def undo(self, first: int, last: int, who: str) -> None:
        """Take back those of the entries with these numbers that are still in force."""
        entries = self.state().log.filter("current", pl.col("number").is_between(first, last))
        with self._folder.state() as state:
            Log(state).undo(self.fingerprints, entries, who, None)

    def members(self, kind: str, record: int) -> list[int]:
        """The records of this one's entity."""
        if kind not in self.queues or not 0 <= record < len(labels := self.queues[kind].labels):
            raise LinkgraphError("The project has no such record.")
        return list(map(int, (labels == labels[record]).nonzero()[0]))

    def draw(self, kind: str, size: int) -> None:
        """A new validation sample takes the place of the old."""
        if kind not in self.results:
            raise LinkgraphError(f"The project has no {kind}s.")
        sample = sampling.draw(self.results[kind], self.basis, size, secrets.randbits(64))
        with self._folder.state() as state:
            state.keep("sample", sample)

    def sample(self) -> pl.DataFrame:
        """With `same` where judged. Empty if it was drawn from other records or settings."""
        with self._folder.state() as state:
            sample = state.table("sample", sampling.SAMPLE).filter(basis=self.basis)
        decisions = self.state().decisions.select(*PAIR, "same")
        return sample.join(decisions, PAIR, how="left", maintain_order="left")

    def estimate(self) -> sampling.Estimate:
        if estimate := sampling.estimate(sample := self.sample()):
            return estimate
        lack = (
            "Too little of the validation sample is judged."
            if len(sample)
            else "There is no validation sample for the present records and settings."
        )
        raise LinkgraphError(
            f"{lack} Judge one on the page of `linkgraph serve --review`, or name a truth file."
        )

    def _follow(self, log: pl.DataFrame) -> ReviewState:
        usable = log.filter("current").drop_nulls(SIDES)
        decisions = usable.select(
            self.fingerprints["kind"].gather(usable["left"]),
            *(self.fingerprints["number"].gather(usable[side]).alias(side) for side in SIDES),
            "note",
            "number",
            same=pl.col("verdict") == "same",
        )
        still_open = []
        for kind, queue in self.queues.items():
            fresh = decisions.filter(pl.col("number") > self.obeyed, kind=kind)
            columns = (fresh[name].to_numpy() for name in Decisions._fields)
            still_open.append(queue.pairs.filter(queue.is_open(Decisions(*columns))))
        return ReviewState(
            log,
            pl.concat([decisions, decisions.with_columns(left="right", right="left")]),
            pl.concat(still_open).sort(
                "is_implausible", "worth", descending=True, maintain_order=True
            ),
        )


def _written(cache: Cache) -> object:
    """Differs from one link to the next."""
    try:
        return [(file, file.stat().st_mtime_ns) for file in sorted(cache.path.glob("*-run.*"))]
    except FileNotFoundError:
        return None
