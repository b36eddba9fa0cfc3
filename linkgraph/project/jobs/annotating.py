"""The job behind `export --format annotated`: give each loaded table back with person ids."""

import logging
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError, LinkgraphError
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.project.jobs.loading import read_again, read_batches_again
from linkgraph.project.storage.folder import Folder
from linkgraph.publish.annotated import write_annotated
from linkgraph.readers.collection import NAME_COLUMNS
from linkgraph.readers.inputs import outermost_file
from linkgraph.readers.sheets import Sheet
from linkgraph.readers.tables.reading import Read

_log = logging.getLogger(__name__)


def annotate(folder: Folder, result: PersonResult, target: Path) -> None:
    """Fill the folder `target` with a CSV file for each table, and say which are left out."""
    target.mkdir()
    left_out, ahead = [], read_batches_again(folder)
    collections = result.records.partition_by("collection", as_dict=True)
    for (name,), records in sorted(collections.items()):
        try:
            sheet = _sheet_as_loaded(folder, name, records, ahead)
        except InputError as error:
            left_out.append(f"“{name}” gets no annotated table. {error}")
        else:
            write_annotated(sheet, records.select("id", "entity"), target / f"{name}.csv")
    if len(left_out) == len(collections):
        raise LinkgraphError("\n".join(left_out))
    for message in left_out:
        _log.warning("Warning: %s", message)


def _sheet_as_loaded(
    folder: Folder, name: str, records: pl.DataFrame, ahead: dict[str, Read]
) -> Sheet:
    """A project keeps records and not cells, so the file is read again, and must agree."""
    file = Path(folder.config().collections[name].file)
    if not outermost_file(file).exists():
        raise InputError(file, "is no longer there; load it again from where it is now")
    collection, sheet = read_again(folder, name, ahead)
    if sheet is None:
        raise InputError(file, "is not a plain table; see records.csv for its person ids")
    now, loaded = (t.select("id", "row", *NAME_COLUMNS) for t in (collection.records, records))
    if not now.sort("id").equals(loaded.sort("id")):
        raise InputError(file, "has changed, or an earlier release read it; load it again")
    return sheet
