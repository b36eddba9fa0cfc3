"""The log of human decisions. Entries are only added; for each pair of records the last counts."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
import polars as pl

from linkgraph.errors import LinkgraphError
from linkgraph.kinds.kind import Linkable
from linkgraph.linkage import identity
from linkgraph.linkage.identity import follow, stable_hash
from linkgraph.linkage.method import Decisions
from linkgraph.project.storage.state import State
from linkgraph.review.contradictions import DecisionGraph

VERDICTS = ("same", "different", "undone")
SIDES = ("left", "right")
TIME = "%Y-%m-%dT%H:%M:%SZ"
_OF_RECORD = {"collection": pl.String, "record": pl.String, "name": pl.String, "digest": pl.Int64}
ENTRIES = pl.Schema(
    {
        **dict.fromkeys(("number", "action"), pl.Int64),
        **dict.fromkeys(("at", "who", "verdict", "note"), pl.String),
        **{f"{side}_{name}": kind for side in SIDES for name, kind in _OF_RECORD.items()},
    }
)
"""Entries that were made in one go share an `action`."""


class Contradiction(LinkgraphError):
    """A decision that contradicts others. `place` is its position among those offered."""

    def __init__(self, message: str, place: int) -> None:
        super().__init__(message)
        self.place = place


def fingerprints_of(linkable: Linkable) -> pl.DataFrame:
    return identity.fingerprints_of(linkable.records, linkable.traits())


class Log:
    """The decisions in the project's `state.sqlite`."""

    def __init__(self, state: State) -> None:
        self._state = state

    def entries(self) -> pl.DataFrame:
        return self._state.decisions(ENTRIES)

    def __len__(self) -> int:
        return self._state.count_decisions()

    def add(self, fingerprints: pl.DataFrame, offered: pl.DataFrame) -> None:
        """All or none. `offered` has the columns of `ENTRIES` but `number` and `action`."""
        with self._state.changing():
            log = self.entries()
            now = f"{datetime.now(UTC):{TIME}}"
            offered = offered.with_columns(pl.col("at").fill_null(now), action=pl.lit(len(log) + 1))
            both = located(pl.concat([log, offered], how="diagonal_relaxed"), fingerprints)
            _refuse_contradictions(both, len(log))
            self._state.add_decisions(offered.columns, offered.rows())

    def undo(
        self, fingerprints: pl.DataFrame, entries: pl.DataFrame, who: str, note: str | None
    ) -> None:
        """Take these entries back, even if their records are gone."""
        ends = entries.select(pl.col("^(left|right)_.*$").exclude("^.*_fate$"))
        self.add(fingerprints, signed(ends.with_columns(verdict=pl.lit("undone")), who, note))


def signed(entries: pl.DataFrame, who: str, note: str | None) -> pl.DataFrame:
    texts = {"who": who, "at": None, "note": note or None}
    return entries.with_columns(pl.lit(text, pl.String).alias(name) for name, text in texts.items())


def entries_for(fingerprints: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    """From `left` and `right` rows of the fingerprints to the columns that the log keeps."""
    ends = (
        fingerprints[pairs[side]]
        .rename({"id": "record"})
        .select(pl.col(list(_OF_RECORD)).name.prefix(f"{side}_"))
        for side in SIDES
    )
    return pl.concat([pairs.drop(SIDES), *ends], how="horizontal")


def located(log: pl.DataFrame, fingerprints: pl.DataFrame) -> pl.DataFrame:
    """Adds each side's row in the fingerprints and its `fate`, and which entries are `current`."""
    for side in SIDES:
        then = log.select(pl.col(f"{side}_{name}").alias(name) for name in _OF_RECORD)
        then = then.with_columns(uid=stable_hash(then["collection"], then["record"]))
        # A decision that came from a file before its record did knows nothing of the content.
        is_known = then["digest"].is_not_null() | then["name"].is_not_null()
        near = fingerprints.with_row_index("row").filter(
            pl.col("uid").is_in(then["uid"].implode())
            | pl.col("digest").is_in(then["digest"].implode())
        )
        by_id = then.select("uid").join(near, "uid", how="left", maintain_order="left")
        then = then.with_columns(pl.when(is_known).then("digest").otherwise(by_id["digest"]))
        found = near.select(pl.all().gather(follow(then, near)))
        fate = (
            pl.when(found["row"].is_null() & by_id["row"].is_null())
            .then(pl.lit("is gone"))
            .when(found["row"].is_null())
            .then(pl.lit("names somebody else now"))
            .when(found["digest"] != then["digest"])
            .then(pl.lit("has changed"))
        )
        log = log.with_columns(found["row"].cast(pl.Int64).alias(side), fate.alias(f"{side}_fate"))
    ends = [pl.coalesce(pl.col(side).cast(pl.String), named(side)) for side in SIDES]
    pair = pl.struct(first=pl.min_horizontal(ends), second=pl.max_horizontal(ends))
    return log.with_columns(
        pair=pair, current=pair.is_last_distinct() & (pl.col("verdict") != "undone")
    )


def decisions_in_force(
    log: pl.DataFrame, fingerprints_by_kind: Sequence[pl.DataFrame]
) -> tuple[list[Decisions], pl.DataFrame]:
    """For each kind the decisions to obey; and as problems those on gone or changed records."""
    fingerprints = pl.concat(fingerprints_by_kind)
    current = located(log, fingerprints).filter("current")
    usable = current.drop_nulls(SIDES)
    left, right = (usable[side].to_numpy() for side in SIDES)
    same = (usable["verdict"] == "same").to_numpy()
    decisions, start = [], 0
    for end in np.cumsum([len(part) for part in fingerprints_by_kind]):
        own = (np.minimum(left, right) >= start) & (np.maximum(left, right) < end)
        decisions.append(Decisions(left[own] - start, right[own] - start, same[own]))
        start = end
    effect = (
        pl.when(pl.all_horizontal(pl.col(SIDES).is_not_null()))
        .then(pl.lit("still holds"))
        .otherwise(pl.lit("is kept, but rests"))
    )
    problems = (
        current.drop_nulls(f"{side}_fate").select(
            collection=f"{side}_collection",
            row=pl.lit(None, pl.Int64),
            record=f"{side}_record",
            column=pl.lit("decision"),
            value=pl.format("{} as {}", "verdict", named(other)).str.replace(
                "^different as", "different from"
            ),
            problem=pl.format("the record {}; decision {} {}", f"{side}_fate", "number", effect),
        )
        for side, other in (SIDES, SIDES[::-1])
    )
    return decisions, pl.concat(problems)


def _refuse_contradictions(log: pl.DataFrame, first_new: int) -> None:
    sign = pl.when(pl.col("verdict") == "same").then(pl.lit("=")).otherwise(pl.lit("≠"))
    current = (
        log.with_row_index("place")
        .filter("current")
        .unnest("pair")
        .with_columns(
            same=pl.col("verdict") == "same",
            told=pl.format("{} {} {}", named("left"), sign, named("right")),
        )
    )
    graph: DecisionGraph[str] = DecisionGraph()
    for place, a, b, same, told in current.select(
        "place", "first", "second", "same", "told"
    ).rows():
        if (chain := graph.add(a, b, same, told)) and place >= first_new:
            raise Contradiction(
                f"{told} contradicts these decisions: {', '.join(chain)}. Undo one of them first.",
                place - first_new,
            )


def named(side: str) -> pl.Expr:
    return pl.format("{}:{}", f"{side}_collection", f"{side}_record")
