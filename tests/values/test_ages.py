import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from linkgraph.values.ages import parse_ages
from linkgraph.values.lexicon import Lexicon

LEXICON = Lexicon()
DAY = 1 / 365.25


def parse(text):
    return parse_ages(pl.Series([text], dtype=pl.String), LEXICON).row(0)


@pytest.mark.parametrize(
    ("text", "least", "most"),
    [
        *((text, 64, 65) for text in ("64", "64 J.", "64y", "64.0", "aetatis 64 annorum")),
        ("3 maanden", 3 / 12, 4 / 12),
        ("3 T.", 3 * DAY, 4 * DAY),
        ("2 Jahre und 6 Monate", 2.5, 2.5 + 1 / 12),
        ("2y 6m 1d", 2.5 + DAY, 2.5 + 2 * DAY),
        ("20-25", 20, 26),
        ("< 8y", 0, 8),
        ("über 60", 60, None),
        ("ca. 40", 38, 43),
        ("levenloos", 0, 7 * DAY),
        ("INFANT", 0, 1),
    ],
)
def test_ages_are_intervals_in_years(text, least, most):
    assert parse(text) == pytest.approx((least, most, None))


@pytest.mark.parametrize("text", ["1843", "-5", "30-20", "volwassen", "3 Mai", "3.4.1850"])
def test_what_is_no_age_is_a_problem(text):
    least, most, problem = parse(text)
    assert (least, most) == (None, None)
    assert problem


@pytest.mark.parametrize("text", [None, "-", "onbekend"])
def test_a_blank_is_neither_age_nor_problem(text):
    assert parse(text) == (None, None, None)


@given(st.integers(0, 110), st.integers(0, 11))
def test_the_interval_holds_the_age(years, months):
    least, most, _ = parse(f"{years} jaar {months} mnd")
    assert least < years + (months + 0.5) / 12 < most <= least + 0.084


@given(st.text() | st.text("0123456789 ./-<>½yJ"))
def test_no_text_breaks_the_parser(text):
    least, most, _ = parse(text)
    assert most is None or 0 <= least <= most
