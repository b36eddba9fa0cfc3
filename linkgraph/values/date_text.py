"""Parsed dates as text for people."""

from typing import Literal

import polars as pl


def date_text(date: pl.Expr) -> pl.Expr:
    """From a struct of `start`, `end` and `precision`: never more exact than the source."""
    precision, first = date.struct.field("precision"), date.struct.field("start").cast(pl.String)
    from_, until = bound_text(date, "start"), bound_text(date, "end")
    return (
        pl.when(precision == "day")
        .then(first)
        .when(precision == "month")
        .then(first.str.head(7))
        .when(precision == "year")
        .then(first.str.head(4))
        .when(precision == "about")
        .then(pl.format("about {}", middle_year(date)))
        .when(from_.is_null())
        .then("by " + until)
        .when(until.is_null())
        .then("from " + from_)
        .otherwise(from_ + " to " + until)
    )


def middle_year(date: pl.Expr) -> pl.Expr:
    """Null where the interval is open."""
    start, end = (date.struct.field(name).cast(pl.Int32) for name in ("start", "end"))
    return ((start + end) // 2).cast(pl.Date).dt.year().cast(pl.Int64)


def bound_text(date: pl.Expr, side: Literal["start", "end"]) -> pl.Expr:
    """A year's first or last day is given as that year."""
    day = date.struct.field(side).cast(pl.String)
    return day.str.strip_suffix("-01-01" if side == "start" else "-12-31")
