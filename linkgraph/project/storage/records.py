"""The loaded records in `records/`: folders of Parquet files, each named by a digest of them.

A folder holds one collection, or a batch of small ones that were read together. The tables of a
batch are named like `batch-records.parquet`, and have the further column `collection`.
"""

import io
from collections.abc import Iterable, Sequence
from hashlib import file_digest, sha256
from pathlib import Path
from typing import Any

import polars as pl

from linkgraph.project.storage.files import atomic_write, is_intact
from linkgraph.readers.collection import Collection
from linkgraph.readers.stacks import batches, joined_tables, split_table

TABLES = ("records", "relatives", "problems", "events", "names")
_BATCH = "batch-"

Tables = dict[str, Any]


class RecordFolders:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._batches: dict[str, tuple[object, dict[str, Tables]]] = {}
        """Each batch that was read, with the time at which its folder had last changed."""

    def write(self, collections: Iterable[Collection]) -> dict[str, str]:
        """Returns the folder of each collection. Needs the project's lock."""
        folders: dict[str, str] = {}
        for batch in batches(collections):
            folder = self._write(_batch_tables(batch) if batch[1:] else _own_tables(batch[0]))
            folders |= {collection.name: folder for collection in batch}
        return folders

    def read(self, folder: str, name: str) -> Tables:
        """The fields of a `Collection`. Damage raises `OSError`, `KeyError` or `PolarsError`."""
        path = self.path / folder
        if self.is_batch(folder):
            changed = (path / f"{_BATCH}records.parquet").stat().st_mtime_ns
            if folder not in self._batches or self._batches[folder][0] != changed:
                self._batches[folder] = changed, _read_batch(path)
            return self._batches[folder][1][name]
        tables = (*TABLES, "lines") if (path / "lines.parquet").exists() else TABLES
        return {table: read_parquet(path / f"{table}.parquet") for table in tables}

    def adopt(self, tables: Path) -> str:
        """Like `write`, for a collection whose tables are in this folder. They are moved."""
        files, digest = sorted(tables.iterdir()), sha256()
        for file in files:
            with file.open("rb") as opened:
                digest.update(file_digest(opened, "sha256").digest())
        folder = self.path / digest.hexdigest()[:16]
        for file in files:
            with atomic_write(folder / file.name) as partial:
                file.rename(partial)
        return folder.name

    def read_rows(self, folder: str, name: str, rows: range) -> Tables:
        """Like `read`, for some records. The first rows also get the problems of no record."""
        if len(rows) == self.size(folder, name):
            return self.read(folder, name)
        if self.is_batch(folder):
            whole = {table: self.read(folder, name)[table].lazy() for table in TABLES}
        else:
            path = self.path / folder
            whole = {t: pl.scan_parquet(path / f"{t}.parquet", glob=False) for t in TABLES}
        records = whole["records"].slice(rows.start, len(rows)).collect()
        ids, problems = records["id"].implode(), whole.pop("problems").collect()
        is_wanted = problems["record"].is_in(ids).fill_null(False)
        if rows.start == 0:
            named = whole["records"].filter(pl.col("id").is_in(problems["record"].implode()))
            known = named.select("id").collect()["id"].implode()
            is_wanted |= ~problems["record"].is_in(known).fill_null(False)
        del whole["records"]
        others = {t: table.filter(pl.col("id").is_in(ids)).collect() for t, table in whole.items()}
        return {"records": records, "problems": problems.filter(is_wanted), **others}

    def size(self, folder: str, name: str) -> int:
        if self.is_batch(folder):
            return len(self.read(folder, name)["records"])
        records = pl.scan_parquet(self.path / folder / "records.parquet", glob=False)
        return int(records.select(pl.len()).collect().item())

    def is_batch(self, folder: str) -> bool:
        return (self.path / folder / f"{_BATCH}records.parquet").exists()

    def _write(self, tables: dict[str, pl.DataFrame]) -> str:
        contents, digest = {}, sha256()
        for name, table in tables.items():
            contents[name] = buffer = io.BytesIO()
            table.write_parquet(buffer)
            digest.update(buffer.getbuffer())
        folder = self.path / digest.hexdigest()[:16]
        for name, buffer in contents.items():
            with atomic_write(folder / f"{name}.parquet") as partial:
                partial.write_bytes(buffer.getbuffer())
        return folder.name


def has_same_tables(stored: Collection, new: Collection) -> bool:
    """A batch gives each of its collections all of its columns, so empty ones may be missing."""
    spare = [c for c in stored.records.columns if c not in new.records.columns]
    return (
        not any(stored.records[column].count() for column in spare)
        and (stored.records.drop(spare) if spare else stored.records).equals(new.records)
        and all(getattr(stored, table).equals(getattr(new, table)) for table in TABLES[1:])
    )


def read_parquet(path: Path) -> pl.DataFrame:
    """Read one of the project's own tables. Damage raises `OSError` or `PolarsError`."""
    if not is_intact(path):
        raise pl.exceptions.ComputeError(f"{path} does not match its checksum")
    try:
        return pl.read_parquet(path, glob=False, hive_partitioning=False)
    except pl.exceptions.PanicException as error:
        raise pl.exceptions.ComputeError(f"{path} is no valid Parquet file") from error


def _own_tables(collection: Collection) -> dict[str, pl.DataFrame]:
    names = TABLES if collection.lines.is_empty() else (*TABLES, "lines")
    return {name: getattr(collection, name) for name in names}


def _batch_tables(batch: Sequence[Collection]) -> dict[str, pl.DataFrame]:
    names = pl.Series("collection", [collection.name for collection in batch])
    tables = {f"{_BATCH}collections": names.to_frame()}
    for name in TABLES:
        table, parts = joined_tables([getattr(collection, name) for collection in batch])
        tables[_BATCH + name] = table.with_columns(names.gather(parts))
    return tables


def _read_batch(path: Path) -> dict[str, Tables]:
    names = read_parquet(path / f"{_BATCH}collections.parquet")["collection"].to_list()
    found: dict[str, Tables] = {name: {"batch": path.name} for name in names}
    for kind in TABLES:
        table = read_parquet(path / f"{_BATCH}{kind}.parquet")
        parts = table["collection"].cast(pl.Enum(names)).to_physical().cast(pl.Int64)
        own = split_table(table.drop("collection"), parts, len(names))
        for name, part in zip(names, own, strict=True):
            found[name][kind] = part
    return found
