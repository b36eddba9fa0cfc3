from datetime import date, timedelta

import polars as pl
import pytest
from convertdate import french_republican, julian
from hypothesis import given
from hypothesis import strategies as st

from linkgraph.values.dates import parse_dates
from linkgraph.values.lexicon import Lexicon

LEXICON = Lexicon()
MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
days = st.dates(date(1000, 1, 1), date(2099, 12, 31))


def parse(*texts, order=None):
    return parse_dates(pl.Series(texts, dtype=pl.String), LEXICON, order)


def spans(*texts, order=None):
    rows = parse(*texts, order=order).select("start", "end").rows()
    return [str(start) if start == end else f"{start or ''}/{end or ''}" for start, end in rows]


def test_d1_the_column_proves_the_order():
    assert spans("3/8/1871", "25/8/1871")[0] == "1871-08-03"
    assert spans("3/8/1871", "8/25/1871")[0] == "1871-03-08"


def test_an_open_digit_leaves_the_decade_or_century():
    assert spans("198?", "185x", "18??") == [
        "1980-01-01/1989-12-31",
        "1850-01-01/1859-12-31",
        "1800-01-01/1899-12-31",
    ]


def test_d1_the_mapping_states_the_order():
    assert spans("3/8/1871", order="mdy") == ["1871-03-08"]
    assert spans("3/8/1871", order="dmy") == ["1871-08-03"]


@pytest.mark.parametrize("others", [(), ("25/8/1871", "8/25/1871")])
def test_d1_an_unproved_order_gives_both_readings_and_a_warning(others):
    assert spans("3/8/1871", *others)[0] == "1871-03-08/1871-08-03"
    assert "date_order" in parse("3/8/1871", *others)["problem"][0]


@pytest.mark.parametrize(
    ("text", "span", "precision"),
    [
        *((t, "1792-01-01/1796-12-31", "about") for t in ("Abt. 1794", "ca 1794", "um 1794")),
        *((t, "1792-01-01/1796-12-31", "about") for t in ("±1794", "1794?", "CAL 1794")),
        ("vóór 1800", "/1799-12-31", "range"),
        ("AFT 3 MAY 1800", "1800-05-04/", "range"),
        ("BET 1790 AND 1795", "1790-01-01/1795-12-31", "range"),
        ("1790-1795", "1790-01-01/1795-12-31", "range"),
        ("Bet 1790-1791", "1790-01-01/1791-12-31", "range"),
        ("1673-10-24/1673-12-28", "1673-10-24/1673-12-28", "range"),
        ("19230421", "1923-04-21", "day"),
        ("1923-00-00", "1923-01-01/1923-12-31", "year"),
        ("??.03.1807", "1807-03-01/1807-03-31", "month"),
        ("1807/03", "1807-03-01/1807-03-31", "month"),
        ("1801/02/03", "1801-02-03", "day"),
        ("3. 8ber 1701", "1701-10-03", "day"),
        ("3.VIII.1871", "1871-08-03", "day"),
        ("die 4 Martii anno 1688", "1688-03-04", "day"),
        ("den 2den Louwmaand 1810", "1810-01-02", "day"),
        ("March 3rd, 1850", "1850-03-03", "day"),
        ("1923-04-21 00:00:00", "1923-04-21", "day"),
        ("1,923", "1923-01-01/1923-12-31", "year"),
        ("ABT 1103/1105", "1101-01-01/1107-12-31", "range"),
        ("(Summer 1923)", "1923-01-01/1923-12-31", "year"),
        ("1923.0", "1923-01-01/1923-12-31", "year"),
        ("INT 2 MAY 1800 (the second of May)", "1800-05-02", "day"),
        ("EITHER 1762 OR 1765", "1762-01-01/1765-12-31", "range"),
    ],
)
def test_d2_texts_become_intervals(text, span, precision):
    assert spans(text) == [span]
    assert parse(text).select("precision", "problem").row(0) == (precision, None)


@pytest.mark.parametrize(
    ("text", "span"),
    [
        ("@#DJULIAN@ 29 FEB 1700", "1700-03-11"),
        ("JULIAN 1700", "1700-01-11/1701-01-11"),
        ("18.2.1700 a. St.", "1700-02-28"),
        ("@#DFRENCH R@ 11", "1802-09-23/1803-09-23"),
        ("18 brumaire an VIII", "1799-11-09"),
        ("FRENCH_R 6 COMP 11", "1803-09-23"),
        ("BET JULIAN 1 JAN 1700 AND 1 JAN 1701", "1700-01-11/1701-01-01"),
        ("12 FEB 1721/22", "1722-02-12"),
        ("12.2.1721/2", "1722-02-12"),
        ("8 JAN 1699/00", "1700-01-08"),
        ("29 FEB 1723/24", "1724-02-29"),
        ("18 Mar 1494-1495", "1495-03-18"),
        ("@#DJULIAN@ 24 MAR 1721/22", "1722-04-04"),
        ("1721/22", "1721-01-01/1722-12-31"),
        ("3 OCT 1721/22", "1721-10-03/1722-10-03"),
    ],
)
def test_d3_calendars_and_dual_years(text, span):
    assert spans(text) == [span]


def test_a_year_of_another_calendar_is_not_called_a_year():
    assert parse("an XI", "JULIAN FEB 1700")["precision"].to_list() == ["range", "range"]


def test_spreadsheet_days_are_read_where_the_column_has_them():
    assert spans("25569", "10959", "8512", "1887") == [
        *("1970-01-01", "1930-01-01", "1923-04-21", "1887-01-01/1887-12-31")
    ]
    assert parse("18433", "1843", "1850", "3 May 1851")["problem"][0] == "not a date"


@pytest.mark.parametrize(
    "text",
    [
        *("1843-02-30", "31.4.1850", "29 FEB 1700", "13/13/1850", "3.8.71", "BET 1800 AND 1790"),
        *("FRENCH_R 6 COMP 12", "an 40", "an", "@#DHEBREW@ 1 TSH 1800", "500 B.C.", "Easter"),
    ],
)
def test_d4_what_is_no_date_is_a_problem(text):
    start, end, _, problem = parse(text).row(0)
    assert (start, end) == (None, None)
    assert problem


@pytest.mark.parametrize("text", [None, "?", "0000-00-00", "unbekannt", "<unknown>", "ja", "Y"])
def test_a_blank_is_neither_date_nor_problem(text):
    assert parse(text).row(0) == (None, None, None, None)


@given(days)
def test_every_way_of_writing_a_day_gives_that_day(day):
    written = [str(day), f"{day:%Y%m%d}", f"{day.day}.{day.month}.{day.year}"]
    written += [f"{day.day} {MONTHS[day.month - 1]} {day.year}", f"{day:%B %d, %Y}"]
    assert set(spans(*written)) == {str(day)}


@given(days)
def test_julian_days_agree_with_another_library(day):
    year, month, number = julian.from_gregorian(day.year, day.month, day.day)
    assert spans(f"@#DJULIAN@ {number} {MONTHS[month - 1]} {year}") == [str(day)]


@given(st.integers(0, 4848))
def test_republican_days_agree_with_another_library(count):
    day = date(1792, 9, 22) + timedelta(count)
    year, month, number = french_republican.from_gregorian(day.year, day.month, day.day)
    assert spans(f"FRENCH_R {number} {month} {year}") == [str(day)]


PIECES = ["1721", "22", "3", "0", "/", "-", ".", " ", "an ", "FEB ", "BEF ", "JULIAN ", "²", "٣"]


@given(st.lists(st.text() | st.lists(st.sampled_from(PIECES)).map("".join), max_size=30))
def test_no_text_breaks_the_parser(texts):
    parsed = parse(*texts)
    assert len(parsed) == len(texts)
    assert parsed.filter(pl.col("start") > pl.col("end")).is_empty()
