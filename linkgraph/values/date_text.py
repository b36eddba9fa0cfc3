"""Parsed dates as text for people."""

import polars as pl


def date_text(date: pl.Expr) -> pl.Expr:
    """From a struct of `start`, `end` and `precision`: never more exact than the source."""
    start, end, precision = (date.struct.field(name) for name in ("start", "end", "precision"))
    first, last = start.cast(pl.String), end.cast(pl.String)
    from_, until = _bound(first, "-01-01"), _bound(last, "-12-31")
    return (
        pl.when(precision == "day")
        .then(first)
        .when(precision == "month")
        .then(first.str.head(7))
        .when(precision == "year")
        .then(first.str.head(4))
        .when(precision == "about")
        .then(pl.format("about {}", middle_year(date)))
        .when(start.is_null())
        .then("by " + until)
        .when(end.is_null())
        .then("from " + from_)
        .otherwise(from_ + " to " + until)
    )


def middle_year(date: pl.Expr) -> pl.Expr:
    """Null where the interval is open."""
    start, end = (date.struct.field(name).cast(pl.Int32) for name in ("start", "end"))
    return ((start + end) // 2).cast(pl.Date).dt.year().cast(pl.Int64)


def _bound(day: pl.Expr, of_whole_year: str) -> pl.Expr:
    return day.str.strip_suffix(of_whole_year)
