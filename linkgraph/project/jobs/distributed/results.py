"""Make the entities part by part, and write them to the cache and to the tables in `out/`."""

import numpy as np
import polars as pl

from linkgraph.arrays import Ints
from linkgraph.kinds.registry import KINDS
from linkgraph.linkage.identity import as_ids
from linkgraph.linkage.partitions import NUMBER
from linkgraph.linkage.result import Result
from linkgraph.project.jobs import exporting, linking
from linkgraph.project.jobs.distributed.workspace import Workspace
from linkgraph.project.summary import Summary, summarise
from linkgraph.publish import tables

_NAMED = ("left", "right", "rival")


def deal_out_links(space: Workspace, files: int) -> list[Ints]:
    """A task: send each link to a part that owns one of its ends.

    Returns for each part the records that its links name, but that it does not own.
    """
    labels, owners = space.get("labels"), space.get("owners")
    named: list[list[Ints]] = [[] for _ in range(int(owners.max()) + 1)]
    for n in range(files):
        links = pl.read_parquet(space.path / f"links-{n}.parquet", glob=False)
        left, right = (labels[links[side].to_numpy()] for side in _NAMED[:2])
        # A later round may have merged a pair that was left for review.
        is_current = (links["status"] == "accepted").to_numpy() | (left != right)
        links, parts = links.filter(is_current), owners[np.minimum(left, right)[is_current]]
        space.send_rows("links", n, links, parts)
        records = links.select(_NAMED).with_columns(part=parts).unpivot(index="part").drop_nulls()
        others = records.filter(records["part"] != owners[records["value"].to_numpy()])
        for part, numbers in others.group_by("part").agg("value").rows():
            named[part].append(np.array(numbers))
    return [np.concatenate([np.empty(0, dtype=np.int64), *numbers]) for numbers in named]


def write_part(space: Workspace, common: dict[str, pl.DataFrame], part: int) -> Summary:
    """A task. `common` has the fields of `Result` that are the same for all parts."""
    kind, inputs = KINDS[space.kind], space.inputs_of(part)
    linkable, [ids] = kind.open(inputs, None), space.receive(f"ids-{part}")
    assert linkable and kind.division
    numbers = linkable.records[NUMBER].to_numpy()
    is_own, links = space.get("owners")[numbers] == part, _links_of(space, part)
    local = pl.col(_NAMED).replace_strict(numbers, np.arange(len(numbers)), default=None)
    entities = as_ids(space.get("entities")[numbers], space.kind[0])
    found = vars(inputs.models[space.kind]) | common | ids | {"links": links.with_columns(local)}
    if part:
        found["problems"] = found["problems"].clear()
    result = linking.result_of(space.kind, linkable, entities, **found)
    own = kind.division.own_share(result, is_own)
    write_common_tables(space, part, result, own)
    space.cache.save_share(own, part)
    return summarise({space.kind: own}, ())


def write_common_tables(space: Workspace, part: int, held: Result, own: Result) -> None:
    for name, table_of in exporting.COMMON_TABLES.items():
        # Only the links name records of the halo.
        tables.write_csv(table_of([held if name == "links.csv" else own]), space.piece(name, part))


def _links_of(space: Workspace, part: int) -> pl.DataFrame:
    """Of the links that several rounds have left between two clusters, the last one stays."""
    empty = pl.read_parquet(space.path / "links-0.parquet", n_rows=0, glob=False)
    links = pl.concat([empty, *space.receive(f"links-{part}")], how="vertical_relaxed")
    ends = [pl.lit(pl.Series(space.get("labels")[links[side].to_numpy()])) for side in _NAMED[:2]]
    pair = pl.struct(first=pl.min_horizontal(ends), second=pl.max_horizontal(ends))
    return links.filter((pl.col("status") == "accepted") | pair.is_last_distinct())
