"""A fitted model as tables, and the way back to a `Model` for the same or other records."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from linkgraph.linkage.method import Scorer
from linkgraph.linkage.model.comparison import Specification
from linkgraph.linkage.model.estimation import WEIGHTS
from linkgraph.linkage.model.fellegi_sunter import Model, Parameters
from linkgraph.linkage.model.groups import PRIOR_SHARING
from linkgraph.values.comparators.term_frequencies import TermFrequencies


@dataclass(frozen=True)
class SavedModel:
    """The first two tables are empty for a method that does not learn."""

    weights: pl.DataFrame
    """See `WEIGHTS`."""
    parameters: pl.DataFrame
    """The fitted `Parameters`, and the model's `distrust`."""
    term_frequencies: pl.DataFrame
    """This table counts everyone, and is never to be shown."""

    @staticmethod
    def of(scorer: Scorer, frequencies: TermFrequencies | None) -> "SavedModel":
        counted = (frequencies or TermFrequencies()).to_table()
        if not isinstance(scorer, Model):
            return SavedModel(WEIGHTS.to_frame(), pl.DataFrame(), counted)
        distrust = pl.lit(scorer.distrust, pl.String)
        parameters = scorer.parameters.to_table().with_columns(distrust=distrust)
        return SavedModel(scorer.weights, parameters, counted)

    def fitted(self, specification: Specification) -> Model:
        """Other records may bring a comparison or a level that is new. That keeps its prior."""
        parameters, look_alikes = Parameters.from_table(self.parameters), specification.look_alikes
        rows = []
        for comparison in specification.comparisons:
            id, levels = comparison.id, comparison.comparator.levels
            saved = {row[1]: row for row in self.weights.filter(comparison=id).rows()}
            rows += [saved.get(level.name, (id, level.name, level.m, 0, None)) for level in levels]
            for name, fitted in (("m", parameters.m), ("u", parameters.u)):
                known = dict(zip(saved, fitted.get(id, ()), strict=True))
                fitted[id] = np.array([known.get(one.name, getattr(one, name)) for one in levels])
            parameters.sharing.setdefault(id, np.full(len(look_alikes), PRIOR_SHARING))
        weights = pl.DataFrame(rows, WEIGHTS, orient="row")
        distrust = self.parameters["distrust"].item()
        return Model(specification.comparisons, look_alikes, parameters, weights, distrust)


def for_more_records(model: Model, sample: int, records: int) -> Model:
    """The model for so many `records`, if it was fitted on a `sample` that holds whole entities.

    A record has as many matches and look-alikes as before, but among more strangers. So the priors
    fall, and so does any chance that is below one in all records, as that of a shared relative is.
    """
    fitted, factor = model.parameters, records / sample
    u = dict(fitted.u)
    for id in (c.id for c in model.comparisons if c.of_records):
        u[id] = np.where(u[id] < 1 / sample, u[id] / factor, u[id])
    priors = fitted.prior - np.log2(factor), fitted.look_alike_priors - np.log2(factor)
    scaled = replace(fitted, u=u, prior=float(priors[0]), look_alike_priors=priors[1])
    return replace(model, parameters=scaled)
