"""Text in the form in which it is compared."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence

import polars as pl

_WITHOUT_DECOMPOSITION = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th"}
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_SEPARATORS = re.compile(r"[\s!-/:-@\[-`{-~\u00a1-\u00bf\u2010-\u205e]+")
_FEW = 50
"""So few texts are looked up faster in Python than by a join."""


def fold(text: str) -> str:
    """Lower case without accents; words are parted by one space, whatever parted them."""
    text = text.casefold()
    if text.isascii():
        if text.isalnum():
            return text
    else:
        text = unicodedata.normalize("NFKD", text).translate(_WITHOUT_DECOMPOSITION)
        text = _ACCENTS.sub("", text)
    return _SEPARATORS.sub(" ", text).strip()


def map_distinct(texts: pl.Series, convert: Callable[[str], str | None]) -> pl.Series:
    """Convert each distinct text once. Empty results become null."""
    distinct = texts.drop_nulls().unique()
    converted = pl.Series([convert(text) or None for text in distinct.to_list()], dtype=pl.String)
    return texts.replace_strict(distinct, converted, default=None, return_dtype=pl.String)


def parse_distinct(
    texts: pl.Series,
    parse: Callable[[str], Sequence[object]],
    schema: Mapping[str, type[pl.DataType]],
) -> pl.DataFrame:
    """Parse each distinct text once into the parts of `schema`. Returns a row for every text."""
    if len(texts) < _FEW:
        found = {text: parse(text) for text in set(texts.to_list()) - {None}}
        blank = [None] * len(schema)
        return pl.DataFrame([found.get(t, blank) for t in texts.to_list()], schema, orient="row")
    rows = [(text, *parse(text)) for text in texts.drop_nulls().unique().to_list()]
    parsed = pl.DataFrame(rows, {"text": pl.String, **schema}, orient="row")
    asked = texts.cast(pl.String).to_frame("text")
    return asked.join(parsed, "text", how="left", maintain_order="left").drop("text")
