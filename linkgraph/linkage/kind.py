"""What a kind of entity supplies: persons, titles, authors."""

from typing import Protocol

import polars as pl

from linkgraph.linkage.method import Method
from linkgraph.linkage.result import Result


class Kind(Protocol):
    @property
    def records(self) -> pl.DataFrame:
        """As `number_records` gives them."""

    @property
    def nodes(self) -> pl.DataFrame:
        """For each record `caption`, and any other properties of its node in the graph."""

    @property
    def ties(self) -> pl.DataFrame:
        """The graph's RELATIVE edges: `relative` is the `role` of `record`."""

    @property
    def traits(self) -> pl.DataFrame:
        """For each record the texts by which it is known again in a changed file. Name first."""

    def learned(self, threshold: float, review: float) -> Method: ...

    def result(self, **found: pl.DataFrame) -> Result:
        """From all fields of `Result` but `entities`. The kind adds its own problems."""
