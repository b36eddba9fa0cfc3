"""Everything that linking has found, as tables."""

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True)
class Result:
    """A record's number is its row in `records` and in `read`."""

    records: pl.DataFrame
    """The records as written, with `collection`, `kind`, `uid` and `entity`."""
    read: pl.DataFrame
    """The records as understood: see `Mentions`."""
    relatives: pl.DataFrame
    """Record `relative` is the `role` (father, mother, spouse, godparent, witness) of `record`."""
    persons: pl.DataFrame
    """See `fuse_persons`."""
    family: pl.DataFrame
    """Person `relative` is the `role` of person `entity`. Spouses are listed both ways."""
    events: pl.DataFrame
    """See `fuse_events`."""
    names: pl.DataFrame
    """See `fuse_names`."""
    links: pl.DataFrame
    """See `Linkage`. `status` is accepted, review or vetoed; accepted ones span each person."""
    weights: pl.DataFrame
    """For each `comparison` and `level`: the share of matches that show it (`match`), how many
    sampled candidates do (`seen`), and their mean weight in `bits`, null where none does."""
    problems: pl.DataFrame
    """`collection`, `row`, `record`, `column`, `value` and `problem`."""
    skipped: pl.DataFrame
    """The `key` and number of `records` of keys too common to follow."""
    run: pl.DataFrame
    """One row: `started` (UTC), `version`, `method`, `threshold`, `candidates` and `notices`."""
