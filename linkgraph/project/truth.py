"""Read a table of known answers, and measure the entities against it."""

from functools import partial
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.linkage.evaluation import Evaluation, evaluate_clusters, evaluate_pairs
from linkgraph.project.lookup import find_records
from linkgraph.readers.tables import read_table

_CLUSTERS, _PAIRS = {"record", "entity"}, {"left", "right", "same"}
_ANSWERS = dict.fromkeys(("1", "true", "yes"), True) | dict.fromkeys(("0", "false", "no"), False)


def evaluate(records: pl.DataFrame, path: Path) -> Evaluation:
    """A record that the project lacks stands alone. A truth that names none is an error."""
    table = read_table(path, lambda header: header.strip().lower() in _CLUSTERS | _PAIRS)
    truth = pl.DataFrame({column.name.lower(): column for column in table.cells})

    refuse = partial(table.refuse, path)

    def entities(column: str) -> pl.Series:
        refuse(truth[column].is_null(), column, "the cell is empty")
        names = truth[column]
        if "collection" in truth.columns and column == "record":
            names = (truth["collection"] + ":" + names).fill_null(names)
        found = find_records(records, names)
        refuse(found["problem"].str.contains(" could be "), column, found["problem"])
        if found["record"].null_count() == len(found):
            raise InputError(path, "names none of the project's records", column=column)
        return records["entity"].gather(found["record"]).fill_null(" " + names)

    if set(truth.columns) >= _PAIRS:
        same = truth["same"].str.to_lowercase().replace_strict(_ANSWERS, default=None)
        refuse(same.is_null(), "same", f"must be one of {', '.join(_ANSWERS)}")
        return evaluate_pairs(same, entities("left") == entities("right"))
    if set(truth.columns) >= _CLUSTERS:
        refuse(truth["entity"].is_null(), "entity", "the cell is empty")
        return evaluate_clusters(truth["entity"], entities("record"))
    raise InputError(path, "needs the columns record and entity, or left, right and same")
