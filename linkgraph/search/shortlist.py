"""Choose the entities that are worth scoring for a query, and rank them once they are scored."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints
from linkgraph.linkage.clustering.competition import exclusive_probability
from linkgraph.linkage.result import Result
from linkgraph.search.index import MOST_RESULTS, Hit, Query
from linkgraph.search.word_index import WordIndex
from linkgraph.values.names import NameParser
from linkgraph.values.text import fold

_SURE = 0.95
_MOST_SEARCHED = 1000


class Candidates(NamedTuple):
    """Pairs of a query and an entity, each by its number."""

    query: Ints
    entity: Ints


class Scores(NamedTuple):
    """For some candidates the match weight of each comparison, the total, and whether it can be."""

    weights: dict[str, Floats]
    total: Floats
    possible: Bools

    def ranked(
        self, candidates: Candidates, queries: int, absent: Floats | None = None
    ) -> list[list[Hit]]:
        """The hits of each query, the likeliest first.

        `absent` is for each candidate the match weight of a namesake that the project lacks.
        """
        odds = _odds(self.total) * self.possible
        namesakes = np.zeros(len(odds)) if absent is None else _odds(absent)
        table = pl.DataFrame({"query": candidates.query, "odds": odds, "absent": namesakes})
        none = 1 + pl.col("absent").max().over("query")
        share = exclusive_probability(pl.col("odds"), "query", none=none)
        shares = table.select(share).to_series().to_list()
        weights = {
            id: part.astype(np.float64).round(2).tolist() for id, part in self.weights.items()
        }
        hits: list[list[Hit]] = [[] for _ in range(queries)]
        for n in np.argsort(-odds, kind="stable")[: self.possible.sum()]:
            features = {id: part[n] for id, part in weights.items() if part[n]}
            hit = Hit(int(candidates.entity[n]), shares[n], shares[n] >= _SURE, features)
            hits[candidates.query[n]].append(hit)
        return hits


def _odds(weights: Floats) -> Floats:
    return np.asarray(np.exp2(weights.astype(np.float64).clip(-200, 200)))


def entity_numbers(result: Result) -> pl.Series:
    """For each record, the row of its entity."""
    return result.entities["entity"].search_sorted(result.records["entity"]).cast(pl.Int64)


class Shortlist:
    """Finds the entities of a result that share words with a query."""

    def __init__(self, result: Result, parser: NameParser) -> None:
        entities = result.entities.with_columns(number=pl.int_range(pl.len()))
        numbers = entity_numbers(result)
        cards = result.cards(pl.int_range(len(numbers), eager=True))
        told = pl.concat_str(pl.exclude("caption"), separator=" ", ignore_nulls=True)
        names = pl.concat(
            table.select("number", text="caption")
            for table in (entities, cards.with_columns(number=numbers))
        )
        details = cards.select(number=numbers, text=told)
        self._prefixes = parser.prefixes
        self._index = WordIndex(names, details, len(entities), parser)
        self.richness = cards.select(pl.sum_horizontal(pl.all().is_not_null())).to_series()
        """How much each record tells."""

    def having(self, text: str) -> Ints:
        """The entities whose records have all words of a text, but for `van` and the like."""
        words = [word for word in fold(text).split() if word not in self._prefixes]
        return self._index.find_all(words, _MOST_SEARCHED)

    def candidates(self, queries: Sequence[Query], name_parts: Sequence[str] = ()) -> Candidates:
        """`name_parts` are the properties that are searched for as part of the name."""
        found, in_name = [], ("name", *name_parts)
        for query in queries:
            names = [text for pid in in_name for text in query.get(pid, ())]
            details = [text for pid in query if pid not in in_name for text in query[pid]]
            found.append(self._index.find(names, details, MOST_RESULTS))
        asker = np.repeat(np.arange(len(found)), list(map(len, found)))
        return Candidates(asker, np.concatenate(found))
