"""Persons as reconciliation queries and authority records describe them: by a few properties."""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.timeline import Span, day_of, span_of
from linkgraph.search.index import Query
from linkgraph.values.dates import parse_dates
from linkgraph.values.scripts import fold_name
from linkgraph.values.text import fold

Name = tuple[str | None, str | None]
"""The given names and the last name, folded as `Naming` has them."""


class Date(NamedTuple):
    """A date of a query: as a `day` and a `year` where it is so exact, and as an interval."""

    query: int
    day: int | None
    year: float | None
    first: float
    last: float


class Queries:
    """A batch of queries. In a table, `record` is the number of a query.

    Making a few queries into `Mentions` would take several times as long as scoring them.
    """

    def __init__(self, queries: Sequence[Query], mentions: Mentions) -> None:
        self._queries, self._lexicon, self._parser = queries, mentions.lexicon, mentions.parser
        self._name = cache(self._parsed)
        self._dates: dict[str, list[Date]] = {}
        sexes = self._lexicon.terms("sexes")
        stated = ({sexes.get(fold(text)) for text in query.get("gender", ())} for query in queries)
        self.sex = np.array([("M" in found) - ("F" in found) for found in stated])
        """1 for a man, -1 for a woman, or else 0."""

    def __len__(self) -> int:
        return len(self._queries)

    def state(self, properties: Sequence[str]) -> bool:
        return any(query.get(name) for query in self._queries for name in properties)

    @staticmethod
    def table(rows: Sequence[tuple[Any, ...]], **columns: type) -> pl.DataFrame:
        return pl.DataFrame(rows, {"record": int, **columns}, orient="row")

    def texts(self, properties: Sequence[str]) -> pl.DataFrame:
        numbered = enumerate(self._queries)
        rows = [(n, text) for n, query in numbered for p in properties for text in query.get(p, ())]
        return self.table(rows, value=str)

    def names(self, query: int, *properties: str) -> list[Name]:
        texts = (text for name in properties for text in self._queries[query].get(name, ()))
        return [name for text in texts if any(name := self._name(text, None, None))]

    @cached_property
    def own_names(self) -> list[tuple[int, str | None, str | None]]:
        """The number of a query, and a `Name` that it gives."""
        rows = []
        for n, query in enumerate(self._queries):
            parts = zip_longest(query.get("givenName", ()), query.get("familyName", ()))
            names = self.names(n, "name") + [self._name(None, *part) for part in parts]
            rows += [(n, *name) for name in names]
        return rows

    def dates(self, properties: Sequence[str]) -> list[Date]:
        for name in properties:
            if name not in self._dates and self.state([name]):
                numbers, texts = self.texts([name])
                span = span_of(dates := parse_dates(texts, self._lexicon).to_struct())
                years = pl.Series(span.middle, nan_to_null=True)
                self._dates[name] = list(map(Date, numbers, day_of(dates), years, *span))
        return [date for name in properties for date in self._dates.get(name, ())]

    def span(self, properties: Sequence[str]) -> Span:
        """For each query, from the earliest to the latest of these dates."""
        span, dates = Span.unknown(len(self)), self.dates(properties)
        for n in {date.query for date in dates}:
            if known := [d for d in dates if d.query == n and np.isfinite([d.first, d.last]).any()]:
                span.first[n], span.last[n] = (
                    min(d.first for d in known),
                    max(d.last for d in known),
                )
        return span

    def _parsed(self, whole: str | None, given: str | None, surname: str | None) -> Name:
        given, patronym, prefix, surname = self._parser.parse_one(whole, given, surname)
        last = surname and f"{fold_name(prefix or '')}|{fold_name(surname)}"
        if patronym and not last:
            last = self._parser.last_name(patronym)
        return fold_name(given or "") or None, last or None
