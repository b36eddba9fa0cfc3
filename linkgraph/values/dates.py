"""Dates as intervals: the first and the last day that a text can mean."""

import re
from datetime import date, timedelta
from itertools import permutations
from string import ascii_lowercase
from typing import Literal, NamedTuple

import polars as pl

from linkgraph.values.calendars import CALENDARS, GREGORIAN, JULIAN, REPUBLICAN, Calendar
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold, parse_distinct

Order = Literal["dmy", "mdy"]

_SCHEMA = {"start": pl.Date, "end": pl.Date, "precision": pl.String, "problem": pl.String}
_ABOUT_YEARS = 2
_LONGEST = 200
_ROMAN = dict(
    zip(
        ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv"],
        range(1, 15),
        strict=True,
    )
)
_DUAL_MARK = "dual"
_LAST_DUAL_DAY = ((3, 31), (4, 13))
"""The end of March, in the Gregorian and in the Julian calendar."""
_SERIAL_ZERO = date(1899, 12, 30)
_SERIALS = range(GREGORIAN.years.stop, 73_051)
"""A spreadsheet's day numbers that cannot be years: 1906 to 2099."""
_STRAY_ORDER = 0.05
"""So few dates in the other order are slips, and leave the column's order proved."""

_ISO_DAY = r"^(1[0-9]|20)[0-9]{2}-[0-9]{2}-[0-9]{2}$"
_ISO_SHAPE = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_ISO_INTERVAL = re.compile(r"(\d{4}[-\d]*|\.\.|)/(\d{4}[-\d]*|\.\.|)")
_NUMERIC = r"(?:^|[^\d])(\d\d?) ?[-/ ] ?(\d\d?) ?[-/ ] ?\d{4}"
_DUAL = re.compile(r"((?:\b[^\W\d]+\.? +)?)\b(\d{3,4})([/-])(\d{1,4})\b(?![/.-]\d)")
_DOTTED = re.compile(r"\d\. ?\d\d?\.")
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"^(INT .*?) ?\(.*\)$", r"\1"),
        (r"[T ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|[+-]\d\d:?\d\d)?$", ""),
        (r"^([12])[,.' \u00a0\u202f](\d{3})$", r"\1\2"),
        (r"^(\d{4}|\d{8})[.,]0+$", r"\1"),
        (r"\b(\d{4})(\d\d)(\d\d)\b", r"\1-\2-\3"),
        (r"^([12]\d\d)[?_x]$", r"\g<1>0 to \g<1>9"),
        (r"^([12]\d)(\?\?|__|xx)$", r"\g<1>00 to \g<1>99"),
        (r"(?<![\w?])(\?\?|xx|__)(?![\w?])", "00"),
        (r"\b(\d{4}) ?[-/\u2013] ?(?=\d{4}\b)| [-\u2013] (?<=\d{4}...)(?=.*\d{4})", r"\1 to "),
        (r"[~±]|\+/-", " about "),
        (r"^(.*\d{4}.*?) ?\(?\?\)?$", r"about \1"),
        ("<", " before "),
        (">", " after "),
    )
]
_WORD = r"\d+[^\W\d]*|[^\W\d]+"
_SERIAL = re.compile(r"([0-9]{4,5})(?:\.0+)?")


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
    texts = texts.cast(pl.String)
    distinct = texts.drop_nulls().unique()
    parser = _Parser(lexicon, order or _proved_order(distinct), _has_serials(distinct))
    # Only for speed: most dates are ISO days of the last thousand years, and are read in bulk.
    day = texts.str.to_date("%Y-%m-%d", strict=False)
    is_day = (texts.str.contains(_ISO_DAY) & day.is_not_null()).fill_null(False)
    return parse_distinct(texts.set(is_day, None), parser.parse, _SCHEMA).with_columns(
        pl.when(is_day).then(value).otherwise(name).alias(name)
        for name, value in (("start", day), ("end", day), ("precision", pl.lit("day")))
    )


def _has_serials(texts: pl.Series) -> bool:
    """A few five-digit numbers among years or dates are slips, and no spreadsheet's days."""
    digits = texts.str.extract(r"^([0-9]{3,5})(?:\.0+)?$").drop_nulls().str.len_chars()
    long = int((digits == 5).sum())
    return long > 0 and long >= min(len(texts) / 2, 3) and long * 10 >= len(digits)


def _proved_order(texts: pl.Series) -> Order | None:
    numbers = texts.str.extract_groups(_NUMERIC).struct.unnest()
    dmy, mdy = numbers.select((pl.all().cast(pl.Int32, strict=False) > 12).sum()).row(0)
    if min(dmy, mdy) >= max(dmy, mdy) * _STRAY_ORDER:
        return None
    return "dmy" if dmy > mdy else "mdy"


class _Parser:
    def __init__(self, lexicon: Lexicon, order: Order | None, has_serials: bool) -> None:
        self._order, self._has_serials = order, has_serials
        self._republican_months = lexicon.terms("republican_months")
        self._calendars = lexicon.terms("calendars")
        forms = sorted(self._calendars, key=len, reverse=True)
        self._words = re.compile(rf"\b(?:{'|'.join(map(re.escape, forms))})\b|{_WORD}")
        self._months = lexicon.terms("months")
        self._keywords = lexicon.terms("date_words")
        self._endings = {"", *lexicon.terms("ordinal_endings")}
        self._placeholders = lexicon.terms("placeholders")

    def parse(self, text: str) -> Interval:
        try:
            if iso := _ISO_SHAPE.fullmatch(text):
                return _span(GREGORIAN, *map(int, iso.groups()))
            if len(text) > _LONGEST:
                raise _Unreadable("not a date")
            folded = fold(text)
            is_undated = folded in self._placeholders or self._keywords.get(folded) == "undated"
            if is_undated or not folded.strip("0 "):
                return Interval()
            serial = _SERIAL.fullmatch(text) if self._has_serials else None
            if serial and int(serial[1]) in _SERIALS:
                day = _SERIAL_ZERO + timedelta(int(serial[1]))
                return Interval(day, day, "day")
            if ends := _ISO_INTERVAL.fullmatch(text):
                first, last = (self._phrase(e) if e.strip(".") else None for e in ends.groups())
                return _between(first, last)
            return self._phrase(text)
        except _Unreadable as cause:
            return Interval(problem=str(cause))

    def _phrase(self, text: str) -> Interval:
        order = self._order or ("dmy" if _DOTTED.search(text) else None)
        text = _DUAL.sub(self._dual, text)
        for pattern, replacement in _REWRITES:
            text = pattern.sub(replacement, text)
        keywords: list[str] = []
        parts: list[list[str]] = [[]]
        for word in self._words.findall(fold(text)):
            keyword = self._keywords.get(word)
            if word in self._calendars:
                parts[-1].append("@" + self._calendars[word])
            elif keyword is None:
                parts[-1].append(word)
            elif keyword in ("and", "to") and parts[-1]:
                parts.append([])
            elif keyword != "filler":
                keywords.append(keyword)
        dates = [self._plain(part, order) for part in parts]
        if "about" in keywords:
            dates = [_about(found) for found in dates]
        match [keyword for keyword in keywords if keyword != "about"], dates:
            case ([], [only]) | (["between"], [Interval(precision="range") as only]):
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

    def _dual(self, found: re.Match[str]) -> str:
        """Marks `1721/22` as one word, and likewise `1721-1722` after a month."""
        before, year, sign, following = found.groups()
        follows = str(int(year) + 1).endswith(following)
        if follows and (sign == "/" or fold(before) in self._months):
            return f"{before}{year}{_DUAL_MARK}"
        return found[0]

    def _plain(self, words: list[str], order: Order | None) -> Interval:
        """A year, a month or a day."""
        name = next((word[1:] for word in words if word.startswith("@")), "gregorian")
        words = [word for word in words if not word.startswith("@")]
        if name == "republican" or not self._republican_months.keys().isdisjoint(words):
            return _shaped(*self._republican(words), "dmy", REPUBLICAN)
        if name not in CALENDARS:
            raise _Unreadable("a calendar that linkgraph does not convert")
        calendar = CALENDARS[name]
        shape, numbers = self._numbers([w.removesuffix(_DUAL_MARK) for w in words], self._months)
        if not any(word.endswith(_DUAL_MARK) for word in words):
            return _shaped(shape, numbers, order, calendar)
        # Where the year began on 25 March, the days before that carry both years.
        raised = [number + (kind == "Y") for kind, number in zip(shape, numbers, strict=True)]
        late = _shaped(shape, raised, order, calendar)
        if late.end and (late.end.month, late.end.day) <= _LAST_DUAL_DAY[calendar == JULIAN]:
            return late
        return _between(_shaped(shape, numbers, order, calendar), late)

    def _republican(self, words: list[str]) -> tuple[str, list[int]]:
        if not words:
            raise _Unreadable("not a date")
        year = str(_ROMAN.get(words[-1], words[-1])).zfill(3)
        return self._numbers([*words[:-1], year], self._republican_months)

    def _numbers(self, words: list[str], months: dict[str, str]) -> tuple[str, list[int]]:
        shape, numbers = "", []
        for word in words:
            digits = word.rstrip(ascii_lowercase)
            if word in months or (word in _ROMAN and len(words) == 3 and shape == "n"):
                shape += "M"
                numbers.append(int(months.get(word) or _ROMAN[word]))
            elif digits.isdecimal() and len(digits) <= 4 and word[len(digits) :] in self._endings:
                shape += "Y" if len(digits) > 2 else "n"
                numbers.append(int(digits))
            else:
                raise _Unreadable("not a date")
        return shape, numbers


def _shaped(shape: str, numbers: list[int], order: Order | None, calendar: Calendar) -> Interval:
    """`shape` has a letter for each number: Y a year, M a month's name, n a day or month."""
    if shape in ("Y", "Yn", "YM", "Ynn", "YMn"):
        return _span(calendar, *numbers)
    if shape in ("nY", "MY", "nMY"):
        return _span(calendar, *reversed(numbers))
    if shape == "MnY":
        return _span(calendar, numbers[2], *numbers[:2])
    if shape != "nnY":
        raise _Unreadable("the year is not written out" if len(shape) == 3 else "not a date")
    first, second, year = numbers
    if order == "dmy" or (order is None and (first > 12 or first in (0, second))):
        return _span(calendar, year, second, first)
    if order == "mdy" or second > 12 or not second:
        return _span(calendar, year, first, second)
    early, late = (_span(calendar, year, *pair).start for pair in sorted(permutations(numbers[:2])))
    problem = f"could be {early} or {late}; state date_order in a mapping"
    return Interval(early, late, "range", problem)


def _span(calendar: Calendar, year: int, month: int = 0, day: int = 0) -> Interval:
    if not (year or month or day):
        return Interval()
    if not (span := calendar.span(year, month, day)):
        raise _Unreadable("no such date in the calendar")
    if month and day:
        return Interval(*span, "day")
    # Another calendar's year or month is none of ours.
    return Interval(*span, "range" if calendar != GREGORIAN else "month" if month else "year")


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
