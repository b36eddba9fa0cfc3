"""Read a column of dates. Each becomes an interval: the first and the last day that it can mean.

The column as a whole tells the order of day and month, the language, and whether numbers are a
spreadsheet's days. `date_notation` then rewrites each text's signs, and `date_grammar` reads it.
"""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property, partial
from itertools import pairwise

import polars as pl

from linkgraph.values.calendars import GREGORIAN
from linkgraph.values.date_grammar import LIMITS, MONTH_SECTIONS, read_date
from linkgraph.values.date_notation import DUAL_MARK, plain_texts
from linkgraph.values.intervals import Interval, Order, between, span
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold, parse_distinct
from linkgraph.values.vocabulary import ColumnLanguage, Unreadable, Vocabulary

__all__ = ["Interval", "Order", "parse_dates"]

_SCHEMA = {"start": pl.Date, "end": pl.Date, "precision": pl.String, "problem": pl.String}
_SECTIONS = ("feasts", *MONTH_SECTIONS, "date_words", "calendars")
_LONGEST, _WORTH_BULK = 200, 50
_SERIAL_ZERO = date(1899, 12, 30)
_SERIALS = range(GREGORIAN.years.stop, 73_051)
"""A spreadsheet's day numbers that cannot be years: 1906 to 2099."""
_STRAY_ORDER = 0.05
"""Up to this share of a column's dates may be in the other order, as slips."""
_SAFE_YEARS = range(1000, 1900)
"""Only these years count among unknown words, which might say "alive in" or "not before"."""

_ISO_DAY = r"^(1[0-9]|20)[0-9]{2}-[0-9]{2}-[0-9]{2}$"
_ISO_SHAPE = re.compile(r"(\d{4})(-?)(\d\d)\2(\d\d)")
_ISO_INTERVAL = re.compile(r"(\d{4}[-\d]*|\.\.|)/(\d{4}[-\d]*|\.\.|)")
_NUMERIC = r"(?:^|[^\d])(\d\d?) ?[-/ ] ?(\d\d?) ?[-/ ] ?\d{4}"
_DAY_FIRST = re.compile(r"\d\. ?\d\d?(\.| \d{4})|^\d\d?[. ]+[_*?xX]+[. ]")
"""Dates with dots, and dates with a gap where the name of the month stood."""
_SERIAL = re.compile(r"([0-9]{4,5})(?:\.0+)?")
_DAY_ZERO = re.compile(
    r"(1900-01-00|0?0[./-](0?1|Jan)[./-]1900|0?1/0?0/1900|0001-01-01|0?1[./]0?1[./]0001)([T ].*)?"
)
"""What programs write for an empty date, and what no one writes for a real day."""
_WORD = re.compile(r"(\d+)([^\W\d]*)|[^\W\d]+")
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_GEDCOM_EXTENSION = re.compile(r"\b_[A-Z]")


def parse_dates(texts: pl.Series, lexicon: Lexicon, order: Order | None = None) -> pl.DataFrame:
    """The fields of `Interval` for each text of a column.

    A text that is only partly read, such as `30.2.1790`, has both an interval and a problem.
    """
    texts = texts.cast(pl.String)
    parser = _Parser(lexicon, texts, order)
    if len(texts) < _WORTH_BULK:
        return parse_distinct(texts, parser.parse, _SCHEMA)
    # Only for speed: most dates are ISO days of the last thousand years, and are read in bulk.
    day = texts.str.to_date("%Y-%m-%d", strict=False)
    is_day = (texts.str.contains(_ISO_DAY) & day.is_not_null()).fill_null(False)
    return parse_distinct(texts.set(is_day, None), parser.parse, _SCHEMA).with_columns(
        pl.when(is_day).then(value).otherwise(name).alias(name)
        for name, value in (("start", day), ("end", day), ("precision", pl.lit("day")))
    )


def _has_serials(texts: pl.Series) -> bool:
    """Whether numbers are a spreadsheet's days. A few five-digit ones among years are slips."""
    digits = texts.str.extract(r"^([0-9]{3,5})(?:\.0+)?$").drop_nulls().str.len_chars()
    long = int((digits == 5).sum())
    return long > 0 and long >= min(len(texts) / 2, 3) and long * 10 >= len(digits)


def proved_order(texts: pl.Series) -> Order | None:
    """The order that dates such as `25/8/1871` show, if they agree."""
    numbers = texts.str.extract_groups(_NUMERIC).struct.unnest()
    dmy, mdy = numbers.select((pl.all().cast(pl.Int32, strict=False) > 12).sum()).row(0)
    if min(dmy, mdy) >= max(dmy, mdy) * _STRAY_ORDER:
        return None
    return "dmy" if dmy > mdy else "mdy"


class _Parser:
    """Reads the texts of one column."""

    def __init__(self, lexicon: Lexicon, texts: pl.Series, order: Order | None) -> None:
        self._column, self._stated_order = texts, order
        self._vocabulary = Vocabulary.of(lexicon, *_SECTIONS)
        self._language = ColumnLanguage(self._vocabulary, texts)
        self._endings = lexicon.terms("ordinal_endings")
        self._placeholders = lexicon.terms("placeholders")
        self._undated = lexicon.forms("date_words", "undated")

    @cached_property
    def _order(self) -> Order | None:
        return self._stated_order or proved_order(self._column.drop_nulls().unique())

    @cached_property
    def _has_serials(self) -> bool:
        return _has_serials(self._column.drop_nulls().unique())

    def parse(self, text: str) -> Interval:
        if len(text) > _LONGEST:
            return Interval(problem="not a date")
        if _DAY_ZERO.fullmatch(text):
            return Interval(problem="what a program writes for an empty date")
        try:
            return self._whole(text)
        except Unreadable as cause:
            return self._readable_part(text) or Interval(problem=str(cause))

    def _whole(self, text: str) -> Interval:
        if iso := _ISO_SHAPE.fullmatch(text):
            return span(GREGORIAN, *map(int, iso.group(1, 3, 4)))
        folded = fold(text)
        if folded in self._placeholders or folded in self._undated or not folded.strip("0 "):
            return Interval()
        serial = _SERIAL.fullmatch(text)
        if serial and int(serial[1]) in _SERIALS and self._has_serials:
            day = _SERIAL_ZERO + timedelta(int(serial[1]))
            return Interval(day, day, "day")
        if ends := _ISO_INTERVAL.fullmatch(text):
            return between(*(self._phrase(e) if e.strip(".") else None for e in ends.groups()))
        return self._phrase(text)

    def _phrase(self, text: str) -> Interval:
        order = self._order or ("dmy" if _DAY_FIRST.search(text) else None)
        grammar = partial(read_date, order=order)
        readings = [
            self._language.read(self._forms(plain), grammar)
            for plain in plain_texts(text, self._vocabulary.words)
        ]
        return readings[0] if len(readings) == 1 else between(*readings)

    def _forms(self, text: str) -> list[str]:
        """The folded words and phrases. `3rd` gives `3`, `3Mar` two words, and `7bris` one."""
        forms = []
        for found in _WORD.finditer(fold(text)):
            number, letters = found.groups()
            if not letters or letters == DUAL_MARK or found[0] in self._vocabulary.words:
                forms.append(found[0])
            elif letters in self._endings and len(number) <= 2:
                forms.append(number)
            else:
                forms += number, letters
        return self._vocabulary.with_phrases(forms)

    def _readable_part(self, text: str) -> Interval | None:
        """The day before a remark, or else the one year that the text names."""
        years = list(_YEAR.finditer(text))
        if not years or int(years[0][0]) not in _SAFE_YEARS or self._may_mean_another_time(text):
            return None
        with suppress(Unreadable):
            head = self._phrase(text[: years[0].end()])
            if head.precision == "day" and text[years[0].end() :].startswith(tuple(" ,;:(")):
                return head._replace(problem="the remark after the date is not read")
        if len({year[0] for year in years}) > 1:
            return None
        return span(GREGORIAN, int(years[0][0]))._replace(problem="only the year could be read")

    def _may_mean_another_time(self, text: str) -> bool:
        """Whether the text names another calendar, or a limit such as `died before 1850`."""
        words = list(map(self._vocabulary.word, self._forms(text)))
        if words[0].term in ("between", *LIMITS) or _GEDCOM_EXTENSION.search(text):
            return True
        return any(word.term in ("other", "hebrew") for word in words) or any(
            word.term in LIMITS and (following.text.isdecimal() or following.section == "months")
            for word, following in pairwise(words)
        )
