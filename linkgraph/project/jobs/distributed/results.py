"""Make the entities part by part, and write them to the cache and to the tables in `out/`."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from linkgraph.arrays import Ints
from linkgraph.kinds.registry import KINDS
from linkgraph.linkage.identity import as_ids
from linkgraph.linkage.partitions import NUMBER
from linkgraph.project.jobs import exporting, linking
from linkgraph.project.jobs.distributed.workspace import Workspace
from linkgraph.project.summary import Summary, summarise
from linkgraph.publish import tables

_NAMED = ("left", "right", "rival")
_SHARED = ("weights", "parameters", "term_frequencies", "run", "skipped")
"""The tables of a result that are the same in all parts."""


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
    own = replace(kind.division.own_share(result, is_own, numbers), links=links)
    for name, table_of in exporting.COMMON_TABLES.items():
        # Only the links name records of the halo.
        table = table_of([result if name == "links.csv" else own])
        tables.write_csv(table, space.path / f"{part}-{name}")
    for name, table in vars(own).items():
        if name not in _SHARED:
            space.cache.save_table(space.kind, name, table, part)
        elif part == 0:
            space.cache.save_table(space.kind, name, table)
    return summarise({space.kind: own}, ())


def join_pieces(space: Workspace, parts: int, name: str, path: Path) -> None:
    """Write the parts' pieces of one CSV file after each other, under one header."""
    with path.open("wb") as whole:
        for part in range(parts):
            with (space.path / f"{part}-{name}").open("rb") as piece:
                if part:
                    piece.readline()
                shutil.copyfileobj(piece, whole)


def _links_of(space: Workspace, part: int) -> pl.DataFrame:
    """Of the links that several rounds have left between two clusters, the last one stays."""
    empty = pl.read_parquet(space.path / "links-0.parquet", n_rows=0, glob=False)
    links = pl.concat([empty, *space.receive(f"links-{part}")], how="vertical_relaxed")
    ends = [pl.lit(pl.Series(space.get("labels")[links[side].to_numpy()])) for side in _NAMED[:2]]
    pair = pl.struct(first=pl.min_horizontal(ends), second=pl.max_horizontal(ends))
    return links.filter((pl.col("status") == "accepted") | pair.is_last_distinct())
