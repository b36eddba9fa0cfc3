"""The log of human decisions. Entries are only added; for each pair of records the last counts."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
import polars as pl
from rapidfuzz import fuzz, process, utils

from linkgraph.errors import LinkgraphError
from linkgraph.linkage.contradictions import Judgements
from linkgraph.linkage.identity import follow, stable_hash
from linkgraph.linkage.kind import Kind
from linkgraph.linkage.method import Verdicts
from linkgraph.project.state import State

VERDICTS = ("same", "different", "undone")
SIDES = ("left", "right")
_OF_RECORD = {"collection": pl.String, "record": pl.String, "name": pl.String, "digest": pl.Int64}
ENTRIES = pl.Schema(
    {
        **dict.fromkeys(("number", "action"), pl.Int64),
        **dict.fromkeys(("at", "who", "verdict", "note"), pl.String),
        **{f"{side}_{name}": kind for side in SIDES for name, kind in _OF_RECORD.items()},
    }
)
"""Entries that were made in one go share an `action`."""

_STILL_THE_NAME = 60
"""A name less alike than this, in per cent, is somebody else's and not a correction."""


class Contradiction(LinkgraphError):
    """`place` is that of the refused decision among those offered."""

    def __init__(self, message: str, place: int) -> None:
        super().__init__(message)
        self.place = place


def register_of(kind: Kind) -> pl.DataFrame:
    """How a decision or an id knows each record again."""
    traits, records = kind.traits, kind.records
    digest = stable_hash(records["collection"], *traits)
    return records.select("uid", "collection", "id", name=traits.to_series(), digest=digest)


class Log:
    def __init__(self, state: State) -> None:
        self._state = state

    def entries(self) -> pl.DataFrame:
        return self._state.decisions(ENTRIES)

    def add(self, register: pl.DataFrame, offered: pl.DataFrame) -> None:
        """All or none. `offered` has the columns of `ENTRIES` but `number` and `action`."""
        with self._state.changing():
            log = self.entries()
            now = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
            offered = offered.with_columns(pl.col("at").fill_null(now), action=pl.lit(len(log) + 1))
            both = located(pl.concat([log, offered], how="diagonal_relaxed"), register)
            _refuse_contradictions(both, len(log))
            self._state.add_decisions(offered.columns, offered.rows())


def entries_for(register: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    """From `left` and `right` rows of the register to the columns that the log keeps of them."""
    ends = (
        register[pairs[side]]
        .rename({"id": "record"})
        .select(pl.col(list(_OF_RECORD)).name.prefix(f"{side}_"))
        for side in SIDES
    )
    return pl.concat([pairs.drop(SIDES), *ends], how="horizontal")


def located(log: pl.DataFrame, register: pl.DataFrame) -> pl.DataFrame:
    """Adds each side's row in the register and its `fate`, and which entries are `current`."""
    for side in SIDES:
        then = log.select(pl.col(f"{side}_{name}").alias(name) for name in _OF_RECORD)
        then = then.with_columns(uid=stable_hash(then["collection"], then["record"]))
        # A decision that came from a file before its record did knows nothing of the content.
        by_id = then.select("uid").join(
            register.select("uid", "digest"), "uid", how="left", maintain_order="left"
        )
        then = then.with_columns(pl.col("digest").fill_null(by_id["digest"]).fill_null(0))
        row = follow(then, register)
        found = register.select(pl.col("name", "digest").gather(row))
        names = (table["name"].fill_null("").to_list() for table in (then, found))
        likeness = process.cpdist(
            *names, scorer=fuzz.token_set_ratio, processor=utils.default_process
        )
        is_changed = found["digest"] != then["digest"]
        is_other = (
            is_changed & pl.Series(likeness < _STILL_THE_NAME) & (then["name"] != found["name"])
        )
        fate = (
            pl.when(row.is_null())
            .then(pl.lit("is gone"))
            .when(is_other)
            .then(pl.lit("names somebody else now"))
        )
        log = log.with_columns(
            pl.when(~is_other).then(row).alias(side),
            fate.when(is_changed).then(pl.lit("has changed")).alias(f"{side}_fate"),
        )
    ends = [pl.coalesce(pl.col(side).cast(pl.String), _named(side)) for side in SIDES]
    pair = pl.struct(first=pl.min_horizontal(ends), second=pl.max_horizontal(ends))
    return log.with_columns(
        pair=pair, current=pair.is_last_distinct() & (pl.col("verdict") != "undone")
    )


def standing(
    log: pl.DataFrame, registers: Sequence[pl.DataFrame]
) -> tuple[list[Verdicts], pl.DataFrame]:
    """For each kind the verdicts to obey; and as problems those on gone or changed records."""
    register = pl.concat(registers)
    current = located(log, register).filter("current")
    usable = current.drop_nulls(SIDES)
    left, right = (usable[side].to_numpy() for side in SIDES)
    same = (usable["verdict"] == "same").to_numpy()
    verdicts, start = [], 0
    for end in np.cumsum([len(part) for part in registers]):
        own = (np.minimum(left, right) >= start) & (np.maximum(left, right) < end)
        verdicts.append(Verdicts(left[own] - start, right[own] - start, same[own]))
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
            value=pl.format("{} as {}", "verdict", _named(other)).str.replace(
                "^different as", "different from"
            ),
            problem=pl.format("the record {}; decision {} {}", f"{side}_fate", "number", effect),
        )
        for side, other in (SIDES, SIDES[::-1])
    )
    return verdicts, pl.concat(problems)


def _refuse_contradictions(log: pl.DataFrame, first_new: int) -> None:
    rows = (
        log.with_row_index("place")
        .filter("current")
        .with_columns(a=_named("left"), b=_named("right"))
    )
    judgements: Judgements[str] = Judgements()
    for place, verdict, pair, a, b in rows.select("place", "verdict", "pair", "a", "b").rows():
        told = f"{a} {'=' if verdict == 'same' else '≠'} {b}"
        chain = judgements.add(pair["first"], pair["second"], verdict == "same", told)
        if chain and place >= first_new:
            raise Contradiction(
                f"{told} contradicts these decisions: {', '.join(chain)}. Undo one of them first.",
                place - first_new,
            )


def _named(side: str) -> pl.Expr:
    return pl.format("{}:{}", f"{side}_collection", f"{side}_record")
