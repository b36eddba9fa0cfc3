"""`state.sqlite`: what cannot be computed again. Decisions, ids, the sample, place look-ups."""

import io
import sqlite3
from collections.abc import Iterator, MutableMapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError, UnusableFileError

_WAIT_SECONDS = 120

# Each step takes a database from the format of its place in this list to the next.
_MIGRATIONS = (
    (
        """CREATE TABLE decisions (
            number INTEGER PRIMARY KEY, at TEXT NOT NULL, who TEXT NOT NULL,
            verdict TEXT NOT NULL CHECK (verdict IN ('same', 'different', 'undone')), note TEXT,
            left_collection TEXT NOT NULL, left_record TEXT NOT NULL,
            left_name TEXT, left_digest INTEGER,
            right_collection TEXT NOT NULL, right_record TEXT NOT NULL,
            right_name TEXT, right_digest INTEGER,
            action INTEGER NOT NULL
        )""",
        *(
            f"""CREATE TRIGGER no_{change} BEFORE {change} ON decisions
                BEGIN SELECT RAISE(ABORT, 'decisions are only ever added'); END"""
            for change in ("update", "delete")
        ),
        "CREATE TABLE tables (name TEXT PRIMARY KEY, parquet BLOB NOT NULL)",
        "CREATE TABLE lookups (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    ),
)


class State:
    """An open database. Each write is on the disk when it returns, or when `changing` ends."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.lookups = _Lookups(connection)

    @contextmanager
    def changing(self) -> Iterator[None]:
        """A transaction: all of its writes or none, with no other writer in between."""
        with self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            yield

    def table(self, name: str, schema: pl.Schema) -> pl.DataFrame:
        try:
            tables = list(map(pl.read_parquet, self._parquet(name)))
        except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
            raise sqlite3.DatabaseError(f"the table {name!r} cannot be read") from error
        return pl.concat([schema.to_frame(), *tables], how="diagonal")

    def keep(self, name: str, table: pl.DataFrame) -> None:
        self.keep_packed(name, packed(table))

    def keep_packed(self, name: str, parquet: bytes) -> None:
        self._connection.execute("REPLACE INTO tables VALUES (?, ?)", [name, parquet])

    def copy_table(self, name: str, schema: pl.Schema, file: Path) -> None:
        """Like `table`, to a Parquet file, for a table that would take much memory unpacked."""
        schema.to_frame().write_parquet(file)
        for parquet in self._parquet(name):
            file.write_bytes(parquet)

    def decisions(self, schema: pl.Schema) -> pl.DataFrame:
        query = f"SELECT {', '.join(schema)} FROM decisions ORDER BY number"
        return pl.DataFrame(self._connection.execute(query).fetchall(), schema, orient="row")

    def count_decisions(self) -> int:
        return int(self._connection.execute("SELECT count(*) FROM decisions").fetchone()[0])

    def add_decisions(self, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        marks = ", ".join("?" * len(columns))
        self._connection.executemany(
            f"INSERT INTO decisions ({', '.join(columns)}) VALUES ({marks})", rows
        )

    @property
    def has_changed(self) -> bool:
        """Whether anything was written since it was opened."""
        return self._connection.total_changes > 0

    def copy_to(self, path: Path) -> None:
        """Write a consistent copy. A damaged database is refused, so it displaces no good copy."""
        if self._connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("its integrity check fails")
        try:
            with closing(sqlite3.connect(path)) as copy:
                self._connection.backup(copy)
        except sqlite3.OperationalError as error:
            raise InputError(path, f"cannot be written: {error}") from error

    def _parquet(self, name: str) -> Sequence[bytes]:
        query = "SELECT parquet FROM tables WHERE name = ?"
        return self._connection.execute(query, [name]).fetchone() or ()


def packed(table: pl.DataFrame) -> bytes:
    """As Parquet, in which form the database holds tables."""
    table.write_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


class _Lookups(MutableMapping[str, str]):
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._run = connection.execute

    def __getitem__(self, key: str) -> str:
        for (value,) in self._run("SELECT value FROM lookups WHERE key = ?", [key]).fetchall():
            return str(value)
        raise KeyError(key)

    def __setitem__(self, key: str, value: str) -> None:
        self._run("REPLACE INTO lookups VALUES (?, ?)", [key, value])

    def __delitem__(self, key: str) -> None:
        if not self._run("DELETE FROM lookups WHERE key = ?", [key]).rowcount:
            raise KeyError(key)

    def __iter__(self) -> Iterator[str]:
        return (key for (key,) in self._run("SELECT key FROM lookups").fetchall())

    def __len__(self) -> int:
        return int(self._run("SELECT count(*) FROM lookups").fetchone()[0])


@contextmanager
def open_state(path: Path | None, *, create: bool = False) -> Iterator[State]:
    """Open the database, and migrate it to the present format.

    A missing or empty file is an error unless `create` is set. Without a `path`, the database is
    empty and in memory.
    """
    name = path or ":memory:"
    if path and not create and not path.exists():
        raise UnusableFileError(path, "is missing")
    try:
        with closing(sqlite3.connect(name, _WAIT_SECONDS, isolation_level=None)) as connection:
            state, found = State(connection), _format(connection)
            if path and not create and found <= 0:
                raise UnusableFileError(path, "is empty")
            if found > len(_MIGRATIONS):
                raise InputError(name, f"has format {found}, which needs a newer linkgraph")
            if found < len(_MIGRATIONS):
                with state.changing():
                    for step in _MIGRATIONS[_format(connection) :]:
                        for statement in step:
                            connection.execute(statement)
                    connection.execute(f"PRAGMA user_version = {len(_MIGRATIONS)}")
            yield state
    except sqlite3.DatabaseError as error:
        # These two are how SQLite reports a corrupt file and a missing table or column.
        is_damaged = type(error) is sqlite3.DatabaseError or str(error).startswith("no such")
        if is_damaged:
            raise UnusableFileError(name, f"is damaged ({error})") from error
        raise InputError(name, f"cannot be used: {error}") from error


def _format(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])
