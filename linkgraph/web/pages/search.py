"""Find resources by the beginnings of their words, and by the project's model."""

import re
from typing import NamedTuple

import polars as pl

from linkgraph.kinds.registry import KINDS
from linkgraph.search.index import FOUND
from linkgraph.values.text import fold, map_distinct
from linkgraph.web.messages import LANGUAGES, translator
from linkgraph.web.pages.tables import KIND, Tables
from linkgraph.web.publication import Publication
from linkgraph.web.reconcile.service import Service

_MOST_WORDS = 10
_TEXTS = (
    *("schema:alternateName", "schema:alternativeHeadline", "schema:datePublished"),
    *("schema:birthDate", "lg:baptismDate", "schema:deathDate", "lg:burialDate", "schema:isbn"),
    "(schema:birthPlace | schema:deathPlace | schema:author) / schema:name",
)
_OWN_YEARS = (
    *("lg:birthYear", "lg:deathYear", "schema:datePublished"),
    *("lg:firstPublished", "lg:lastPublished", "schema:workExample / schema:datePublished"),
)
_RANGE = re.compile(r"(?<!\S)(\d{4}) ?(?:[-\u2013]|\.\.) ?(\d{4})(?!\S)")
_YEAR = re.compile(r"(?<!\S)\d{4}(?!\S)")


class Wish(NamedTuple):
    """What a visitor looks for: the fields of the search form."""

    text: str = ""
    spouse: str = ""
    first: int | None = None
    last: int | None = None


class Search:
    """The site's search, over one publication."""

    def __init__(self, publication: Publication) -> None:
        tables = Tables(publication)
        kinds = [k for r in publication.results for k in (r.kind, *KINDS[r.kind].listed)]
        names = tables.texts("schema:name", name="name").filter(KIND.is_in(kinds))
        texts = tables.texts(*_TEXTS, name="text").join(names, "path", how="semi")
        names, texts = (
            table.with_columns(map_distinct(table[column], fold))
            for table, column in ((names, "name"), (texts, "text"))
        )
        self.listed = (
            names.join(texts, "path", how="left")
            .group_by("path")
            .agg(pl.min("name").fill_null(""), pl.col("text").str.join(" "))
            .with_columns(
                kind=KIND,
                text=pl.format(
                    " {} {} {} ", "name", "text", pl.col("path").str.extract("([^/]*)$")
                ),
            )
            .join(_periods(tables), "path", how="left")
            .sort("name", "path")
        )
        """The `path`, `kind` and folded `name` of all that can be found, and the `first` and `last`
        year from which it is known."""
        self._indexes = publication.part(Service).indexes.values()
        self._joining_words = _joining_words()

    def find(self, wish: Wish) -> pl.DataFrame:
        """Rows of `listed`. Whole words in the name come first, and other spellings last."""
        text, table = wish.text, self._within(self.listed, wish.first, wish.last)
        if period := _RANGE.search(text):
            table = self._within(table, *sorted(map(int, period.groups())))
            text = _RANGE.sub(" ", text)
        words = fold(text).split()[:_MOST_WORDS]
        if not words and not fold(wish.spouse):
            return table
        if fold(wish.spouse):
            is_literal = pl.lit(False)
        else:
            starts = (pl.col("text").str.contains(f" {word}", literal=True) for word in words)
            is_literal = pl.all_horizontal(starts)
        is_alike = pl.col("weight").is_not_null()
        for year in map(int, _YEAR.findall(text)[:_MOST_WORDS]):
            is_alike &= overlaps(year - 1, year + 1)
        name = pl.format(" {} ", "name")
        whole = pl.sum_horizontal(0, *(name.str.contains(f" {w} ", literal=True) for w in words))
        alike = self._alike(_YEAR.sub(" ", text), wish.spouse)
        return (
            table.join(alike, "path", how="left", maintain_order="left")
            .filter(is_literal | is_alike)
            .with_columns(is_literal=is_literal)
            .sort(
                pl.when("is_literal").then(-whole.cast(int)),
                pl.when("is_literal").then(pl.col("name").str.len_chars()),
                -pl.col("weight"),
                nulls_last=True,
                maintain_order=True,
            )
        )

    def _alike(self, text: str, spouse: str) -> pl.DataFrame:
        name, *joined = self._joining_words.split(text, maxsplit=1)
        if joined and not spouse:
            text, spouse = name, joined[0]
        text, spouse = (" ".join(part.split()[:_MOST_WORDS]) for part in (text, spouse))
        found = (index.search(text, spouse) for index in self._indexes)
        return pl.concat([FOUND.to_frame(), *found])

    @staticmethod
    def _within(table: pl.DataFrame, first: int | None, last: int | None) -> pl.DataFrame:
        return table if first is None and last is None else table.filter(overlaps(first, last))


def overlaps(first: int | None, last: int | None) -> pl.Expr:
    """Whether a row of `Search.listed` is known from these years."""
    return (pl.col("last") >= (first or 0)) & (pl.col("first") <= (9999 if last is None else last))


def _periods(tables: Tables) -> pl.DataFrame:
    """Sources go on naming the dead, so a period ends with the death."""
    years = tables.years(*_OWN_YEARS, "(schema:subjectOf | ^schema:about) / lg:year")
    periods = years.group_by("path").agg(first=pl.min("year"), last=pl.max("year"))
    return periods.join(tables.years("lg:deathYear"), "path", how="left").select(
        "path", "first", last=pl.coalesce("year", "last")
    )


def _joining_words() -> re.Pattern[str]:
    """What stands between the names of a couple, in any language of the site."""
    lists = (translator(code, __package__)("search.joining_words") for code in LANGUAGES)
    words = sorted({word for text in lists for word in text.split(", ")}, key=len, reverse=True)
    return re.compile(rf"\s(?:{'|'.join(map(re.escape, words))})\s", re.IGNORECASE)
