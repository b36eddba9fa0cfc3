"""Everything that linking has found for one kind, as tables."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import polars as pl

from linkgraph.graph.store import Edges, Nodes
from linkgraph.linkage.model.comparison import Specification
from linkgraph.linkage.model.estimation import EmEstimator
from linkgraph.linkage.model.fellegi_sunter import Model
from linkgraph.linkage.model.saved import SavedModel

IMPLAUSIBLE = pl.Schema({"entity": pl.String, "reason": pl.String})
RUN = pl.Schema(
    [
        ("started", pl.Datetime()),
        *((name, pl.String) for name in ("version", "kind", "method")),
        ("threshold", pl.Float64),
        *((name, pl.Int64) for name in ("records", "candidates", "decisions")),
        ("notices", pl.List(pl.String)),
    ]
)
"""`started` is in UTC. `decisions` is the number of entries that the log held."""


@dataclass(frozen=True)
class Result(SavedModel, ABC):
    """A record's number is its row in `records`. Each kind adds tables of its own."""

    records: pl.DataFrame
    """The records as loaded, with `collection`, `kind`, `uid`, `entity` and `authority`."""
    entities: pl.DataFrame
    """`entity`, `caption`, the number of `records`, and the kind's fused values; by `entity`."""
    links: pl.DataFrame
    """See `Linkage`. `status` is accepted, review or vetoed; accepted ones span each entity."""
    problems: pl.DataFrame
    """`collection`, `row`, `record`, `column`, `value` and `problem`."""
    skipped: pl.DataFrame
    """The `key` and number of `records` of keys too common to follow."""
    redirects: pl.DataFrame
    """Each `retired` id, and the `entity` that its records are in now; null where they are gone."""
    changes: pl.DataFrame
    """Since the run before: `entity`, `change`, and the `other` id of a merge or split."""
    implausible: pl.DataFrame
    """Each `entity` that no rule forbids but that looks like several, and the `reason`."""
    run: pl.DataFrame
    """One row. See `RUN`."""

    @property
    def kind(self) -> str:
        return str(self.run["kind"][0])

    def model(self, specification: Specification) -> Model:
        """The model as it was fitted; or with its priors, if another method has linked."""
        if self.parameters.is_empty():
            estimator = EmEstimator(specification)
            return estimator.model(estimator.priors(len(self.records)))
        return self.fitted(specification)

    def ties(self) -> pl.DataFrame:
        """Each `record` with a `relative`, as in `Linkable.ties`."""
        return pl.DataFrame(schema={"record": pl.Int64, "relative": pl.Int64})

    def locations(self) -> pl.DataFrame | None:
        """For a map, each `record` with the `key`, `name`, `latitude` and `longitude` of places."""
        return None

    def related(self, records: pl.Series) -> pl.DataFrame:
        """Whom these records name: record `relative` stands under `label` on `record`'s card."""
        return pl.DataFrame(schema={"record": pl.Int64, "label": pl.String, "relative": pl.Int64})

    def in_order(self, records: pl.Series) -> pl.Series:
        """The records of one entity, in the order in which people read them."""
        return records

    @abstractmethod
    def cards(self, records: pl.Series) -> pl.DataFrame:
        """These records as people compare them: `caption`, then a column of text for each label."""

    @abstractmethod
    def graph(self) -> list[Nodes | Edges]:
        """What the graph gains beyond records, keys, relatives and links."""
