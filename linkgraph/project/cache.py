"""What linking has computed, kept under a fingerprint of all that went into it."""

from dataclasses import fields
from hashlib import sha256
from pathlib import Path

import polars as pl

from linkgraph import __version__
from linkgraph.errors import LinkgraphError
from linkgraph.linkage.engine import Linkage
from linkgraph.project.folder import Folder, read_parquet
from linkgraph.publish.result import Result


class Cache:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.graph = path / "graph.lbug"
        self.model = path / "model.json"

    @classmethod
    def of(cls, folder: Folder) -> "Cache":
        """Where the results for the folder's records and settings are, or will be."""
        config = folder.config()
        digest = sha256(f"{__version__} {config.name}".encode())
        digest.update(config.settings.model_dump_json(exclude={"base_iri"}).encode())
        for name, source in sorted(config.collections.items()):
            digest.update((name + source.model_dump_json(exclude={"file", "mapping"})).encode())
        for file in folder.language_files():
            digest.update(file.read_bytes())
        return cls(folder.path / "cache" / digest.hexdigest()[:16])

    def save(self, result: Result, linkage: Linkage) -> None:
        tables = {**vars(result), "candidates": pl.DataFrame({"pair": linkage.candidates})}
        self.model.write_text(linkage.model.to_json(), encoding="utf-8")
        for name, table in tables.items():
            table.write_parquet(self.path / f"{name}.parquet", compression="lz4")

    def result(self) -> Result:
        return Result(*(self.table(field.name) for field in fields(Result)))

    def size(self) -> int:
        """The number of records."""
        return int(self.table("run")["records"].sum())

    def table(self, name: str) -> pl.DataFrame:
        try:
            return read_parquet(self.path / f"{name}.parquet")
        except (OSError, pl.exceptions.PolarsError) as error:
            raise LinkgraphError(f"{self.path} is damaged. Run `linkgraph link`.") from error
