"""Put the records of several collections in one order that does not depend on the files."""

from collections.abc import Sequence
from hashlib import blake2b

import numpy as np
import polars as pl

from linkgraph.readers.collection import Collection


def number_records(collections: Sequence[Collection]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """All records sorted by `uid`, and their relatives as `record`, `relative` and `role`."""
    tables = [
        c.records.with_columns(collection=pl.lit(c.name), unique=pl.lit(c.unique))
        for c in collections
    ]
    records = pl.concat(tables, how="diagonal")
    names = records.select(pl.concat_str("collection", "id", separator="\0").cast(pl.Binary))
    # Entity ids derive from these, so the hash must be the same in every version and library.
    digests = b"".join(
        blake2b(name, digest_size=8).digest() for name in names.to_series().to_list()
    )
    uids = (np.frombuffer(digests, dtype=">u8") >> 1).astype(np.int64)
    records = records.with_columns(uid=uids).sort("uid").rechunk()
    numbers = records.select("collection", "id", record=pl.int_range(pl.len()))
    relatives = (
        pl.concat(c.relatives.with_columns(collection=pl.lit(c.name)) for c in collections)
        .join(numbers, ["collection", "id"])
        .join(numbers.rename({"id": "relative", "record": "other"}), ["collection", "relative"])
        .select("record", relative="other", role="role")
    )
    return records, relatives.sort("record", "relative", "role")
