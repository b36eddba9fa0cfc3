"""The days of each calendar, as Gregorian dates."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

_REPUBLIC = date(1792, 9, 22)


class Calendar(NamedTuple):
    years: range
    months: int
    first_day: Callable[[int, int], date]
    """Of a year's month."""

    def span(self, year: int, month: int = 0, day: int = 0) -> tuple[date, date] | None:
        """The first and last day; None if there is no such date. A month or day of 0 is unknown."""
        if year not in self.years or month > self.months:
            return None
        following = (year, month + 1) if 0 < month < self.months else (year + 1, 1)
        start, end = self.first_day(year, month or 1), self.first_day(*following) - timedelta(1)
        if not day:
            return start, end
        exact = start + timedelta(day - 1)
        if not month:
            return (start, end) if day <= 31 else None
        return (exact, exact) if exact <= end else None


def _julian(year: int, month: int) -> date:
    century = (year - (month <= 2)) // 100
    return date(year, month, 1) + timedelta(century - century // 4 - 2)


def _republican(year: int, month: int) -> date:
    # While the calendar was in use, the years III, VII and XI had a leap day.
    return _REPUBLIC + timedelta(365 * (year - 1) + year // 4 + 30 * (month - 1))


GREGORIAN = Calendar(range(100, 2200), 12, lambda year, month: date(year, month, 1))
JULIAN = Calendar(range(100, 2200), 12, _julian)
REPUBLICAN = Calendar(range(1, 15), 13, _republican)
CALENDARS = {"gregorian": GREGORIAN, "julian": JULIAN, "republican": REPUBLICAN}
