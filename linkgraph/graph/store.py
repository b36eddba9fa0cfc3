"""What the rest of linkgraph asks of a graph store."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import polars as pl

from linkgraph.bundle import BUNDLE

CYPHER = BUNDLE / "cypher"


@dataclass(frozen=True)
class Nodes:
    """All nodes of a label. `table` has `uid` and the other properties.

    A struct of `latitude` and `longitude` is a point, which only Neo4j keeps.
    """

    label: str
    table: pl.DataFrame


@dataclass(frozen=True)
class Edges:
    """All edges of a type. `table` has `source` and `target`, both uids, and the properties."""

    label: str
    source: str
    target: str
    table: pl.DataFrame


class Store(Protocol):
    """One project's part of a graph."""

    dialect: str
    """Tells apart the few query files that differ by store."""
    is_scratch: bool
    """Whether the graph serves one run of linking only, and so needs nothing for people to read."""

    def write(self, *parts: Nodes | Edges) -> None:
        """Make the graph hold exactly these nodes of their labels and edges of their types."""

    def query(self, cypher: str, parameters: Mapping[str, object]) -> pl.DataFrame:
        """Run a query that only reads. `$project` is filled in, and a `Series` is a list."""


def read_cypher(name: str, dialect: str | None = None) -> str:
    """A line that is commented out with `// only DIALECT:` holds for that store."""
    text = (CYPHER / f"{name}.cypher").read_text(encoding="utf-8")
    return text.replace(f"// only {dialect}: ", "")


def read_statements(name: str) -> list[str]:
    return read_cypher(name).split(";\n")


def uid_of(*parts: pl.Expr | str) -> pl.Expr:
    """A uid for nodes that nothing outside the graph refers to; null where a part is null."""
    text = pl.concat_str(*parts, separator="\x1f")
    return pl.when(text.is_not_null()).then(text.hash() // 2).cast(pl.Int64)
