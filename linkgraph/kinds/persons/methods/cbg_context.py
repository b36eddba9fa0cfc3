"""The context score of `cbg`: how far the people around two records have the same keys."""

import polars as pl

from linkgraph.arrays import Floats, Ints
from linkgraph.kinds.persons.constraints.documents import documents_of
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.methods.settings import CbgSettings
from linkgraph.linkage.blocking.blocks import MAX_BLOCK_SIZE


class Context:
    """A key's confidence is N / size - 1. One further off counts by the chance of reaching it."""

    def __init__(self, mentions: Mentions, keys: pl.Series, settings: CbgSettings) -> None:
        self._walks = settings.random_walk
        self._keys = (
            pl.select(other=pl.int_range(len(keys)), key=keys.rank("dense"))
            .drop_nulls()
            .with_columns(size=pl.len().over("key"))
            .with_columns(confidence=len(keys) / pl.col("size") - 1)
        )
        documents = documents_of(mentions)
        on = pl.DataFrame({"record": documents.records, "document": documents.codes})
        on = on.filter(pl.len().over("document") <= MAX_BLOCK_SIZE)
        fellows = on.join(on.rename({"record": "other"}), "document").drop("document")
        around = pl.concat(
            [fellows, mentions.relatives.select("record", other="relative")], how="vertical_relaxed"
        ).unique()
        self._around = around.filter(pl.col("record") != pl.col("other")).join(self._keys, "other")

    def score(self, left: Ints, right: Ints) -> Floats:
        pairs = pl.DataFrame({"left": left, "right": right}).with_row_index("pair")
        reached = self._reached(pl.concat([pairs["left"], pairs["right"]]).unique())
        sides = [
            pairs.select("pair", record=side).join(reached, "record").drop("record")
            for side in ("left", "right")
        ]
        both = sides[0].join(sides[1], ["pair", "key"], how="full", coalesce=True).fill_null(0)
        shared, whole = (
            extreme("weight", "weight_right") for extreme in (pl.min_horizontal, pl.max_horizontal)
        )
        scores = both.group_by("pair").agg(score=(shared.sum() / whole.sum()).round(9))
        return (
            pairs.join(scores, "pair", how="left", maintain_order="left")["score"]
            .fill_nan(0)
            .fill_null(0)
            .to_numpy()
        )

    def _reached(self, records: pl.Series) -> pl.DataFrame:
        """The `weight` of each `key` in each `record`'s context."""
        near = self._around.filter(pl.col("record").is_in(records.implode()))
        found = [near.select("record", "key", "confidence", chance=1.0).unique()]
        if self._walks:
            # One step picks a person on the document, and the next another record with their key.
            walks = (
                near.with_columns(chance=1 / (pl.len().over("record") * (pl.col("size") - 1)))
                .filter(pl.col("size").is_between(2, MAX_BLOCK_SIZE))
                .join(self._keys.select("key", through="other"), "key")
                .filter(pl.col("through") != pl.col("other"))
                .select("record", "through", "chance")
                .join(self._around.rename({"record": "through"}), "through")
                .join(self._keys.select("key", record="other"), ["record", "key"], how="anti")
            )
            found.append(walks.select(found[0].columns))
        weight = pl.sum("chance").clip(upper_bound=1) * pl.first("confidence")
        return pl.concat(found).group_by("record", "key").agg(weight=weight)
