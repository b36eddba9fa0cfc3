"""The embedded store: a Ladybug database in one file, written once and then only read."""

import glob
import re
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import ladybug
import polars as pl

from linkgraph.errors import InputError, LinkgraphError
from linkgraph.graph.store import Edges, Nodes, read_cypher

_LEAST_BUFFER = 512 * 2**20
_BUFFER_PER_RECORD = 2048
_MANY_RECORDS = 300_000
_LONG_LIST = 2000


class EmbeddedStore:
    dialect = "embedded"

    def __init__(self, path: Path, project: str, records: int, *, is_scratch: bool = False) -> None:
        self._path, self._project, self.is_scratch = path, project, is_scratch
        self._staging, self._is_new = path.with_suffix(".parquet"), not path.exists()
        self._buffer = max(_LEAST_BUFFER, records * _BUFFER_PER_RECORD // (3 if is_scratch else 1))
        # Ladybug keeps its buffer until it is closed, and linking many records needs the room.
        self._rests = is_scratch and records > _MANY_RECORDS
        self._open = ExitStack()
        self._connection: ladybug.Connection | None = None
        if self._is_new:
            # Ladybug refuses to start beside the log that a killed process left.
            for left in path.parent.glob(f"{glob.escape(path.name)}.*"):
                left.unlink()
            self.query(read_cypher("schema/embedded"), {})

    def close(self) -> None:
        self._open.close()
        self._connection = None

    def _connected(self) -> ladybug.Connection:
        if self._connection is None:
            database = self._open.enter_context(self._database())
            self._connection = self._open.enter_context(ladybug.Connection(database))
            # Cached plans go stale when tables are filled, and then crash.
            self._connection.execute("CALL enable_cached_prepared_statement='NONE'")
        return self._connection

    def _database(self) -> ladybug.Database:
        try:
            return ladybug.Database(
                None if self.is_scratch and not self._rests else self._path,
                buffer_pool_size=self._buffer,
                read_only=not self._is_new,
            )
        except (RuntimeError, IndexError, ValueError) as error:
            if self._is_new:
                raise
            cause = f"cannot be opened ({error}). Run `linkgraph link`, which replaces it."
            raise InputError(self._path, cause) from error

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
        for name, value in parameters.items():
            if isinstance(value, pl.Series):
                cypher, offered[name] = self._unwinding(cypher, name, value)
        named = re.findall(r"\$(\w+)", re.sub(r"(?m)^//.*", "", cypher))
        used = {name: offered[name] for name in named if name in offered}
        try:
            result = self._connected().execute(cypher, used)
            with result[-1] if isinstance(result, list) else result as last:
                return last.get_as_pl()
        except RuntimeError as error:
            raise LinkgraphError(f"The embedded store says: {error}") from error
        except pl.exceptions.DuplicateError as error:
            raise LinkgraphError("Two columns have the same name. Rename one with AS.") from error
        finally:
            if self._rests:
                self.close()

    def _unwinding(self, cypher: str, name: str, items: pl.Series) -> tuple[str, list[object]]:
        """The query and its list `name`. Ladybug reads a long list much faster from a file."""
        unwind = re.search(rf"UNWIND \${name} AS (\w+)", cypher)
        if not (unwind and self.is_scratch and len(items) > _LONG_LIST):
            return cypher, items.to_list()
        items.to_frame(unwind[1]).write_parquet(self._staging, compression="lz4")
        return cypher.replace(unwind[0], f"LOAD FROM {_quoted(self._staging)}"), []


def open_embedded(path: Path, project: str, records: int) -> AbstractContextManager[EmbeddedStore]:
    """Open the store at `path` for reading, or a new one for writing where there is none."""
    return closing(EmbeddedStore(path, project, records))


@contextmanager
def open_scratch(folder: Path, project: str, records: int) -> Iterator[EmbeddedStore]:
    """A store within this folder that is gone afterwards."""
    with (
        TemporaryDirectory(dir=folder) as scratch,
        closing(
            EmbeddedStore(Path(scratch, "graph.lbug"), project, records, is_scratch=True)
        ) as store,
    ):
        yield store


def _quoted(path: Path) -> str:
    return "'" + re.sub(r"(['\\])", r"\\\1", glob.escape(path.as_posix())) + "'"
