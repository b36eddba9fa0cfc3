"""An index holds the entities of one type with their properties, and answers queries."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple

import polars as pl

from linkgraph.search.spelling import Speller
from linkgraph.values.text import fold, map_distinct

MOST_RESULTS = 20
FOUND = pl.Schema({"path": pl.String, "weight": pl.Float64})
"""What a search finds. The higher the weight, the better the fit."""
_MOST_WORDS = 10

Query = Mapping[str, Sequence[str]]
"""A query: the texts for each property, `name` among them."""


class Property(NamedTuple):
    name: str
    type: str | None = None
    """Of its values, where these are entities."""


class Hit(NamedTuple):
    """An entity, by its number, that a query may mean."""

    number: int
    probability: float
    is_match: bool
    features: dict[str, float]


class EntityIndex(ABC):
    """The searchable entities of one type. Each kind supplies its own subclasses."""

    type: ClassVar[str]
    """A class of schema.org. The properties are its own."""
    properties: dict[str, Property]

    def __init__(self, entities: pl.DataFrame, facts: pl.DataFrame) -> None:
        """`entities` has `id`, `name`, `description` and the `path` of its page, best known first.
        It may have the `years` that tell namesakes apart.

        `facts` has `id`, `property`, `text`, and as `target` the id of a value that is an entity.
        """
        years = pl.coalesce(pl.col("^years$"), pl.lit(""))
        self.entities = entities.select("id", "name", "description", "path", years=years)
        self.facts = facts.select("id", "property", "text", "target")
        folded = map_distinct(entities["name"], fold)
        self._folded = " " + folded + " "
        self._speller = Speller(folded.str.split(" ").explode().drop_nulls().unique())

    @abstractmethod
    def match(self, queries: Sequence[Query]) -> list[list[Hit]]:
        """For each query, the likeliest first."""

    def search(self, text: str, spouse: str = "") -> pl.DataFrame:
        """All that a visitor of the site may mean by this text, as `FOUND`."""
        if spouse:
            return FOUND.to_frame()
        return self.suggest(text).select("path").with_columns(weight=0.0)

    def suggest(self, prefix: str) -> pl.DataFrame:
        """Those with this id, or with these beginnings of words; then those spelt much like it."""
        names, words = self._folded.str, fold(prefix).split()[:_MOST_WORDS]
        is_id = pl.col("id") == prefix
        if not words:
            return self.entities.filter(is_id)
        starts = [names.contains(f" {word}", literal=True) for word in words]
        alike = [
            names.contains_any([f" {word}", *(f" {other} " for other in self._speller.alike(word))])
            for word in words
        ]
        found = self.entities.with_columns(exact=pl.sum_horizontal(starts))
        found = found.filter(pl.all_horizontal(alike) | is_id)
        return found.sort("exact", descending=True, maintain_order=True).drop("exact")


def facts_of(table: pl.DataFrame, **texts: pl.Expr | str) -> pl.DataFrame:
    """From a table with `id`, and an expression for each property whose values are texts."""
    wide = table.select("id", **texts).cast(pl.String)
    long = wide.unpivot(index="id", variable_name="property", value_name="text").drop_nulls()
    return long.with_columns(target=pl.lit(None, pl.String))
