"""Put the records of several collections in one order that does not depend on the files."""

from collections.abc import Mapping, Sequence

import polars as pl

from linkgraph.linkage.identity import stable_hash
from linkgraph.readers.collection import Collection


def number_records(collections: Sequence[Collection], *by: str) -> pl.DataFrame:
    """All records sorted `by` these columns, and then by `uid`. A row's place is its number."""
    tables = [
        c.records.with_columns(collection=pl.lit(c.name), unique=pl.lit(c.unique))
        for c in collections
    ]
    records = pl.concat(tables, how="diagonal")
    uids = stable_hash(records["collection"], records["id"])
    records = records.with_columns(uid=uids)
    order = records.select(pl.struct(*by, "uid").arg_sort()).to_series()
    filled = records.select(column for column in records if column.count())[order].rechunk()
    # An empty column that is made anew takes no memory.
    return pl.DataFrame(filled.get_column(c.name, default=c.clear(len(c))) for c in records)


def with_numbers(
    records: pl.DataFrame, tables: Mapping[str, pl.DataFrame], *others: str
) -> pl.DataFrame:
    """Each collection's table in one, with a `record` number for `id` and numbers for `others`."""
    numbers = records.select("collection", "id", number=pl.int_range(pl.len()))
    table = pl.concat(part.with_columns(collection=pl.lit(name)) for name, part in tables.items())
    for column in ("id", *others):
        found = table.join(
            numbers.rename({"id": column}),
            ["collection", column],
            how="left",
            maintain_order="left",
        )
        table = found.with_columns(pl.col("number").alias(column)).drop("number")
    return table.drop("collection").rename({"id": "record"}).sort("record", maintain_order=True)
