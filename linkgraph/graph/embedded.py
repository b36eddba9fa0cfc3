"""The embedded store: a Ladybug database in one file, written once and then only read."""

import glob
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import ladybug
import polars as pl

from linkgraph.errors import LinkgraphError
from linkgraph.graph.store import Edges, Nodes, read_cypher

_LEAST_BUFFER = 512 * 2**20
_BUFFER_PER_RECORD = 2048


class EmbeddedStore:
    dialect = "embedded"

    def __init__(self, connection: ladybug.Connection, path: Path, project: str) -> None:
        self._connection, self._project = connection, project
        self._staging, self.is_scratch = path.with_suffix(".parquet"), False

    def write(self, *parts: Nodes | Edges) -> None:
        for part in parts:
            if part.table.is_empty():
                continue
            known = self.query(f"CALL table_info('{part.label}') RETURN name", {})["name"]
            ends = ["source", "target"] if isinstance(part, Edges) else []
            table = part.table.with_columns(project=pl.lit(self._project))
            properties = [name for name in known if name in table.columns]
            table.select(*ends, *properties).write_parquet(self._staging, compression="lz4")
            into = (
                f"{part.label}({', '.join(properties)})"
                if len(properties) < len(known)
                else part.label
            )
            between = (
                f"(from='{part.source}', to='{part.target}')" if isinstance(part, Edges) else ""
            )
            self.query(f"COPY {into} FROM {_quoted(self._staging)} {between}", {})
            self._staging.unlink()

    def query(self, cypher: str, parameters: Mapping[str, object]) -> pl.DataFrame:
        offered = {"project": self._project, **parameters}
        used = {name: offered[name] for name in re.findall(r"\$(\w+)", cypher) if name in offered}
        try:
            result = self._connection.execute(cypher, used)
        except RuntimeError as error:
            raise LinkgraphError(f"The embedded store says: {error}") from error
        return (result[-1] if isinstance(result, list) else result).get_as_pl()


@contextmanager
def open_embedded(path: Path, project: str, records: int) -> Iterator[EmbeddedStore]:
    """Open the store at `path` for reading, or a new one for writing where there is none."""
    exists = path.exists()
    buffer = max(_LEAST_BUFFER, records * _BUFFER_PER_RECORD)
    with (
        ladybug.Database(path, buffer_pool_size=buffer, read_only=exists) as database,
        ladybug.Connection(database) as connection,
    ):
        # Cached plans go stale when tables are filled, and then crash.
        connection.execute("CALL enable_cached_prepared_statement='NONE'")
        if not exists:
            connection.execute(read_cypher("schema/embedded"))
        yield EmbeddedStore(connection, path, project)


@contextmanager
def open_scratch(folder: Path, project: str, records: int) -> Iterator[EmbeddedStore]:
    """A store within this folder that is gone afterwards."""
    with (
        TemporaryDirectory(dir=folder) as scratch,
        open_embedded(Path(scratch, "graph.lbug"), project, records // 3) as store,
    ):
        store.is_scratch = True
        yield store


def _quoted(path: Path) -> str:
    return "'" + re.sub(r"(['\\])", r"\\\1", glob.escape(path.as_posix())) + "'"
