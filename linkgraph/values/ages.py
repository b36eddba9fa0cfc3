"""Ages as intervals in years: who is 64 is at least 64 and not yet 65."""

import re
from functools import partial

import polars as pl

from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold, parse_distinct

_SCHEMA = {"least": pl.Float64, "most": pl.Float64, "problem": pl.String}
_YEARS = {"year": 1, "month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25, "hour": 1 / 8766}
_STAGES = {"newborn": _YEARS["week"], "infant": 1, "child": 8}
"""How old one is at most in each stage of life, as GEDCOM defines them."""
_OLDEST = 125
_ABOUT = 0.05
_SIGNS = str.maketrans(
    {"<": " before ", ">": " after ", "~": " about ", "±": " about ", "?": " about ", ",": "."}
    | {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "-": " to ", "\u2013": " to "}
)
_TOKENS = re.compile(
    r"(?:([0-9]+) +)?([0-9]+)/([1-9][0-9]?)|([0-9]+(?:\.[0-9]+)?)|([^\W\d]+)|[^\s.]"
)

Age = tuple[float | None, float | None, str | None]


def parse_ages(texts: pl.Series, lexicon: Lexicon) -> pl.DataFrame:
    """`least`, `most` and `problem` for each text."""
    words = lexicon.terms("date_words") | lexicon.terms("age_words")
    return parse_distinct(texts, partial(_parse, words, lexicon.terms("placeholders")), _SCHEMA)


def _parse(words: dict[str, str], placeholders: dict[str, str], text: str) -> Age:
    if most_years := _STAGES.get(words.get(fold(text), "")):
        return 0, most_years, None
    if not fold(text) or fold(text) in placeholders:
        return None, None, None
    tokens = [token for token in _tokens(text, words) if token not in ("filler", "and")]
    is_vague = "about" in tokens
    least: float | None
    most: float | None
    match [token for token in tokens if token != "about"]:
        case [float() as first, "to", *rest] if end := _length(rest):
            least, most = first * end[1], sum(end)
        case ["before", *rest] if end := _length(rest):
            least, most = 0, end[0]
        case ["after", *rest] if start := _length(rest):
            least, most = start[0], None
        case rest if length := _length(rest):
            least, most = length[0], sum(length)
        case _:
            return None, None, "not an age"
    if least > min(most or _OLDEST, _OLDEST):
        return None, None, "not a possible age"
    margin = is_vague * least * _ABOUT
    return least - margin, most and most + margin, None


def _tokens(text: str, words: dict[str, str]) -> list[float | str]:
    return [
        float(whole or 0) + float(above) / float(below)
        if above
        else float(number)
        if number
        else words.get(fold(word), "unknown")
        for whole, above, below, number, word in _TOKENS.findall(text.translate(_SIGNS))
    ]


def _length(tokens: list[float | str]) -> tuple[float, float] | None:
    """The sum of numbers with their units, and the smallest unit. A bare number counts years."""
    if len(tokens) == 1:
        tokens = [*tokens, "year"]
    total, unit = 0.0, None
    while tokens:
        match tokens:
            case [float() as count, str() as name, *tokens] if name in _YEARS:
                unit = _YEARS[name]
                total += count * unit
            case _:
                return None
    return None if unit is None else (total, unit)
