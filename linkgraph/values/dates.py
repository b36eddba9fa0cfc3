"""Dates as intervals: the first and the last day that a text can mean."""

import re
from calendar import monthrange
from datetime import date, timedelta
from typing import Literal, NamedTuple

import polars as pl

from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold, parse_distinct

Order = Literal["dmy", "mdy"]

_SCHEMA = {"start": pl.Date, "end": pl.Date, "precision": pl.String, "problem": pl.String}
_ABOUT_YEARS = 2
_YEARS = range(100, 2200)
_STRAY_ORDER = 0.05
"""So few dates in the other order are slips, and leave the column's order proved."""

_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_ISO_INTERVAL = re.compile(r"(\d{4}[-\d]*|\.\.|)/(\d{4}[-\d]*|\.\.|)")
_NUMERIC = r"(?:^|[^\d])(\d\d?) ?[-/ ] ?(\d\d?) ?[-/ ] ?\d{4}"
_DOTTED = re.compile(r"\d\. ?\d\d?\.")
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"[T ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|[+-]\d\d:?\d\d)?$", ""),
        (r"^(\d{4}|\d{8})[.,]0+$", r"\1"),
        (r"\b(\d{4})(\d\d)(\d\d)\b", r"\1-\2-\3"),
        (r"(?<![\w?])(\?\?|xx|__)(?![\w?])", "00"),
        (r"\b(\d{4}) ?[-\u2013] ?(?=\d{4}\b)| [-\u2013] (?<=\d{4}...)(?=.*\d{4})", r"\1 to "),
        (r"[~±]|\+/-", " about "),
        (r"^(.*\d{4}.*?) ?\(?\?\)?$", r"about \1"),
        ("<", " before "),
        (">", " after "),
    )
]
_WORDS = re.compile(r"\d+[^\W\d]*|[^\W\d]+")


class Interval(NamedTuple):
    """`precision` is day, month, year, about or range. Only a range may have an open end."""

    start: date | None = None
    end: date | None = None
    precision: str | None = None
    problem: str | None = None


class _Unreadable(Exception):
    pass


def parse_dates(texts: pl.Series, lexicon: Lexicon, order: Order | None = None) -> pl.DataFrame:
    """The fields of `Interval` for each text of a column."""
    return parse_distinct(texts, _Parser(lexicon, order or _proved_order(texts)).parse, _SCHEMA)


def _proved_order(texts: pl.Series) -> Order | None:
    numbers = texts.drop_nulls().unique().str.extract_groups(_NUMERIC).struct.unnest()
    dmy, mdy = numbers.select((pl.all().cast(pl.Int32, strict=False) > 12).sum()).row(0)
    if min(dmy, mdy) >= max(dmy, mdy) * _STRAY_ORDER:
        return None
    return "dmy" if dmy > mdy else "mdy"


class _Parser:
    def __init__(self, lexicon: Lexicon, order: Order | None) -> None:
        self._order = order
        self._months = lexicon.terms("months")
        self._keywords = lexicon.terms("date_words")
        self._endings = {"", *lexicon.terms("ordinal_endings")}
        self._placeholders = lexicon.terms("placeholders")

    def parse(self, text: str) -> Interval:
        try:
            if iso := _ISO_DAY.fullmatch(text):
                return _calendar(*map(int, iso.groups()))
            if not fold(text).strip("0 ") or fold(text) in self._placeholders:
                return Interval()
            if ends := _ISO_INTERVAL.fullmatch(text):
                first, last = (self._phrase(e) if e.strip(".") else None for e in ends.groups())
                return _between(first, last)
            return self._phrase(text)
        except _Unreadable as cause:
            return Interval(problem=str(cause))

    def _phrase(self, text: str) -> Interval:
        order = self._order or ("dmy" if _DOTTED.search(text) else None)
        for pattern, replacement in _REWRITES:
            text = pattern.sub(replacement, text)
        keywords: list[str] = []
        parts: list[list[str]] = [[]]
        for word in _WORDS.findall(fold(text)):
            keyword = self._keywords.get(word)
            if keyword is None:
                parts[-1].append(word)
            elif keyword in ("and", "to") and parts[-1]:
                parts.append([])
            elif keyword != "filler":
                keywords.append(keyword)
        dates = [self._plain(part, order) for part in parts]
        if "about" in keywords:
            dates = [_about(found) for found in dates]
        match [keyword for keyword in keywords if keyword != "about"], dates:
            case [], [only]:
                return only
            case [] | ["between"] | ["from"], [first, last]:
                return _between(first, last)
            case ["from"], [first]:
                return _between(first, None)
            case ["to"], [last]:
                return _between(None, last)
            case ["before"], [Interval(start=date() as start) as limit]:
                return Interval(None, start - timedelta(1), "range", limit.problem)
            case ["after"], [Interval(end=date() as end) as limit]:
                return Interval(end + timedelta(1), None, "range", limit.problem)
        raise _Unreadable("not a date")

    def _plain(self, words: list[str], order: Order | None) -> Interval:
        """A year, a month or a day."""
        shape, numbers = "", []
        for word in words:
            digits = word.rstrip("abcdefghijklmnopqrstuvwxyz")
            if word in self._months:
                shape += "M"
                numbers.append(int(self._months[word]))
            elif digits.isdecimal() and len(digits) <= 4 and word[len(digits) :] in self._endings:
                shape += "Y" if len(digits) > 2 else "n"
                numbers.append(int(digits))
            else:
                raise _Unreadable("not a date")
        if shape in ("Y", "Yn", "YM", "Ynn", "YMn"):
            return _calendar(*numbers)
        if shape in ("nY", "MY", "nMY"):
            return _calendar(*reversed(numbers))
        if shape == "MnY":
            return _calendar(numbers[2], *numbers[:2])
        if shape == "nnY":
            return _numeric(numbers[0], numbers[1], numbers[2], order)
        raise _Unreadable("the year is not written out" if len(shape) == 3 else "not a date")


def _calendar(year: int, month: int = 0, day: int = 0) -> Interval:
    """A month or day of 0 is unknown."""
    if not (year or month or day):
        return Interval()
    if year not in _YEARS or month > 12 or day > monthrange(year, month or 1)[1]:
        raise _Unreadable("no such date in the calendar")
    if not month:
        return Interval(date(year, 1, 1), date(year, 12, 31), "year")
    if not day:
        return Interval(
            date(year, month, 1), date(year, month, monthrange(year, month)[1]), "month"
        )
    return Interval(date(year, month, day), date(year, month, day), "day")


def _numeric(first: int, second: int, year: int, order: Order | None) -> Interval:
    if order == "dmy" or (order is None and (first > 12 or first in (0, second))):
        return _calendar(year, second, first)
    if order == "mdy" or second > 12 or not second:
        return _calendar(year, first, second)
    early, late = sorted((date(year, first, second), date(year, second, first)))
    problem = f"could be {early} or {late}; state date_order in a mapping"
    return Interval(early, late, "range", problem)


def _about(exact: Interval) -> Interval:
    if exact.start is None or exact.end is None:
        return exact
    start, end = (
        date(exact.start.year - _ABOUT_YEARS, 1, 1),
        date(exact.end.year + _ABOUT_YEARS, 12, 31),
    )
    return Interval(start, end, "about")


def _between(first: Interval | None, last: Interval | None) -> Interval:
    first, last = first or Interval(), last or Interval()
    if first.start and last.end and first.start > last.end:
        raise _Unreadable("the interval ends before it starts")
    if first == last or not (first.start or last.end):
        return first
    return Interval(first.start, last.end, "range", first.problem or last.problem)
