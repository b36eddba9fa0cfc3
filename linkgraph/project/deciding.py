"""The ways into the log of decisions and out of it."""

import getpass
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError, LinkgraphError
from linkgraph.project.decisions import SIDES, VERDICTS, Contradiction, Log, entries_for, located
from linkgraph.project.lookup import find_pair, find_records
from linkgraph.readers.tables import read_table

_COLUMNS = ("left", "right", "verdict", "who", "at", "note")
_SYNONYMS = {"undo": "undone"}


def this_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


def decide_rows(
    log: Log, register: pl.DataFrame, pairs: list[tuple[int, int, str]], who: str, note: str | None
) -> None:
    """Each pair is two rows of the register and a verdict."""
    table = pl.DataFrame(pairs, [*SIDES, "verdict"], orient="row")
    texts = {"who": who, "at": None, "note": note or None}
    table = table.with_columns(pl.lit(text, pl.String).alias(name) for name, text in texts.items())
    log.add(register, entries_for(register, table))


def decide(
    log: Log, register: pl.DataFrame, a: str, b: str, verdict: str, who: str, note: str | None
) -> None:
    verdict = _SYNONYMS.get(verdict, verdict)
    if verdict not in VERDICTS:
        raise LinkgraphError(f"“{verdict}” is no verdict. Choose from same, different and undo.")
    left, right = find_pair(register, a, b)
    if verdict == "undone":
        current = located(log.entries(), register).filter("current").select(SIDES).rows()
        if not {(left, right), (right, left)} & set(current):
            raise LinkgraphError(f"There is no decision on “{a}” and “{b}” to undo.")
    decide_rows(log, register, [(left, right, verdict)], who, note)


def undo_last(log: Log, register: pl.DataFrame, who: str) -> pl.DataFrame:
    """Take back the last action of this person that still stands, and return its entries."""
    entries = located(log.entries(), register).filter("current", who=who).drop_nulls(SIDES)
    last = entries.filter(pl.col("action") == pl.col("action").max())
    if len(last):
        decide_rows(
            log, register, [(a, b, "undone") for a, b in last.select(SIDES).rows()], who, None
        )
    return last


def decisions_table(entries: pl.DataFrame) -> pl.DataFrame:
    ends = {side: pl.format("{}:{}", f"{side}_collection", f"{side}_record") for side in SIDES}
    return entries.with_columns(**ends).select(*_COLUMNS, "left_name", "right_name")


def import_decisions(log: Log, register: pl.DataFrame, path: Path, who: str) -> int:
    """Returns how many were new. A record that is not loaded must be named with its collection."""
    table = read_table(path, lambda header: header.strip().lower() in _COLUMNS)
    cells = pl.DataFrame({column.name.lower(): column for column in table.cells})
    if missing := [name for name in _COLUMNS[:3] if name not in cells.columns]:
        raise InputError(path, f"needs the columns left, right and verdict, and lacks {missing[0]}")
    cells = cells.select(
        # The apostrophe is that which keeps spreadsheets from running formulas.
        (
            pl.col(name).str.replace(r"^'(\s*[=+@-])", "$1")
            if name in cells
            else pl.lit(None, pl.String)
        ).alias(name)
        for name in _COLUMNS
    ).with_columns(
        pl.col("verdict").str.to_lowercase().replace(_SYNONYMS), pl.col("who").fill_null(who)
    )
    table.refuse(
        path,
        ~cells["verdict"].is_in(VERDICTS).fill_null(False),
        "verdict",
        "must be same, different or undone",
    )
    found = {side: find_records(register, cells[side].fill_null("")) for side in SIDES}
    offered = entries_for(
        register, cells.with_columns(found[side]["record"].alias(side) for side in SIDES)
    )
    for side in SIDES:
        parts = (
            cells[side]
            .str.splitn(":", 2)
            .struct.rename_fields(["collection", "record"])
            .struct.unnest()
        )
        is_unknown = found[side]["record"].is_null() & parts["record"].is_null()
        table.refuse(path, is_unknown, side, found[side]["problem"])
        offered = offered.with_columns(
            pl.col(f"{side}_{part.name}").fill_null(part) for part in parts
        )
    named, kinds = (
        decisions_table(offered),
        [register["kind"].gather(found[side]["record"]) for side in SIDES],
    )
    table.refuse(path, named["left"] == named["right"], "right", "is the same record as left")
    table.refuse(path, kinds[0] != kinds[1], "right", "is not of the same kind as left")
    # Importing a file twice changes nothing.
    known = decisions_table(log.entries()).select(*SIDES, "verdict", "who", "at")
    new = named.with_row_index().join(known, known.columns, how="anti", maintain_order="left")[
        "index"
    ]
    try:
        log.add(register, offered[new])
    except Contradiction as error:
        raise InputError(path, str(error), row=table.rows[new[error.place]]) from error
    return len(new)
