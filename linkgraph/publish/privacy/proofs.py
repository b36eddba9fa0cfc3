"""What each record proves by itself. Linking may go by a likely reading, but publishing may not."""

from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats
from linkgraph.kinds.persons.features.events import VITAL
from linkgraph.kinds.persons.features.roles import look_up_roles
from linkgraph.kinds.persons.features.timeline import Span, span_of
from linkgraph.kinds.persons.priors import OLDEST
from linkgraph.kinds.persons.result import PersonResult

_DAYS_ZERO = (
    *(date(1899, 12, 30), date(1899, 12, 31)),
    *(date(year, 1, 1) for year in (1601, 1753, 1900, 1904, 1970)),
)
"""The first days of the calendars of spreadsheets and databases, written for an empty date."""
_NO_YEAR = 1604
"""The year that address books give to a birthday without one."""
_FIRST_YEAR = 500
"""An earlier year has lost a digit, as in `198`."""
_ABOUT_YEARS = 3
"""How far a death `about` this year reaches into the future."""


class Proofs(NamedTuple):
    """What each record proves of a life. Times are years, and infinite where nothing is proved."""

    born_from: Floats
    born_by: Floats
    alive: Floats
    """The latest time at which the person is shown to live."""
    died_by: Floats


def proofs_of(result: PersonResult, now: float, limit: float) -> Proofs:
    """The proofs of all records. Whoever was born after `limit` may be alive."""
    normalised = result.normalised
    roles, told = (
        look_up_roles(normalised["event"], normalised["role"]),
        believed(normalised["date"]),
    )
    is_blank = {column: _is_blank(normalised[column]) for column in ("date", *VITAL)}
    is_blank["birth"] = is_blank["birth"] | _lacks_its_year(result)
    spans = {e: span_of(normalised[e]).where(~is_blank[e], Span.unknown(1)) for e in VITAL}
    born_by = np.where(
        np.any(list(is_blank.values()), axis=0),
        np.min([told.last - roles["youngest"].to_numpy(), *(s.last for s in spans.values())], 0),
        normalised["born_by"].to_numpy(),
    )
    is_present = roles["is_alive"] | normalised["event"].is_in(["census", "residence"]).fill_null(
        False
    )
    born_from = normalised["born_from"].to_numpy()
    alive = np.maximum(born_from, np.where(is_present.to_numpy(), told.first, -np.inf))

    # For the living, registers enter a day such as 9999-12-31, and trees "after" a late year.
    end = spans["death"].otherwise(spans["burial"])
    is_open = np.isinf(end.last)
    is_ahead = np.where(
        is_open, end.first > limit, (end.first > now) | (end.last > now + _ABOUT_YEARS)
    )
    is_unsaid = is_open & (is_blank["death"] | is_blank["burial"]) & ~_is_deceased(normalised)
    is_dead = normalised["is_dead"].to_numpy() & ~(
        is_ahead | is_unsaid | _is_only_presumed_dead(result)
    )
    # A death without a date of its own lies before the document that tells it, or before now.
    died_by = np.where(is_open, told.last, end.last).clip(max=now)
    return Proofs(born_from, born_by, alive, np.where(is_dead, died_by, np.inf))


def believed(dates: pl.Series) -> Span:
    """Unbounded where a date only stands in for an unknown one."""
    return span_of(dates).where(~_is_blank(dates), Span.unknown(1))


def _is_blank(dates: pl.Series) -> Bools:
    # A spreadsheet shows its day zero as 00.01.1900, which reads as a month.
    is_zero = pl.col("start").is_in(_DAYS_ZERO) & (pl.col("precision") == "day")
    is_zero |= (pl.col("start") == date(1900, 1, 1)) & (pl.col("precision") == "month")
    is_blank = is_zero | (pl.col("end").dt.year() < _FIRST_YEAR)
    return dates.struct.unnest().select(is_blank.fill_null(False)).to_series().to_numpy()


def _lacks_its_year(result: PersonResult) -> Bools:
    """Births in `_NO_YEAR`, in a collection that has no other date within a lifetime of it."""
    years = result.normalised.select(
        pl.col(column).struct.field("start").dt.year().alias(column) for column in ("date", *VITAL)
    )
    others = pl.col("date", *VITAL[1:]), pl.col("birth").replace(_NO_YEAR, None)
    is_near = pl.any_horizontal((year - _NO_YEAR).abs() < OLDEST for year in others)
    lacks = (pl.col("birth") == _NO_YEAR) & ~is_near.any().over("collection")
    table = years.with_columns(result.records["collection"])
    return table.select(lacks.fill_null(False)).to_series().to_numpy()


def _is_deceased(normalised: pl.DataFrame) -> Bools:
    return normalised["role"].eq_missing("deceased").to_numpy()


def _is_only_presumed_dead(result: PersonResult) -> Bools:
    """Who stands on a death entry without being its deceased, and so may have reported it.

    That is a son, say, or anyone without a role on an entry that names several people.
    """
    table = result.normalised.select("event", "role").with_columns(
        *result.records.select("collection", "document", "date", "death_date"),
        is_deceased=_is_deceased(result.normalised),
    )
    is_beside = (
        pl.col("role").is_not_null()
        | pl.col("is_deceased").any().over("collection", "document")
        | (pl.col("role").is_null().sum().over("collection", "document", "date") > 1)
    )
    is_presumed = pl.col("event").is_in(["death", "burial"]) & is_beside & ~pl.col("is_deceased")
    is_presumed &= pl.col("death_date").is_null()
    return table.select(is_presumed.fill_null(False)).to_series().to_numpy()
