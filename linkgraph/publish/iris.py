"""How things are named in the linked data."""

from datetime import datetime

import polars as pl

from linkgraph.publish.turtle import iri


class Iris:
    def __init__(self, base: str, started: datetime) -> None:
        self.base = base
        self.run = pl.lit(f"<{base}run/{started:%Y%m%dT%H%M%SZ}>")

    def of(self, kind: str, *segments: pl.Series) -> pl.Series:
        """As `of("person", ids)` or `of("record", collections, ids)`."""
        return iri(f"{self.base}{kind}/", *segments)
