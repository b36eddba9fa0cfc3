"""A project's part of a Neo4j database. Writing changes only what differs."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

import neo4j
import polars as pl
from neo4j.exceptions import AuthError, DriverError, Neo4jError
from neo4j.spatial import WGS84Point

from linkgraph.errors import LinkgraphError
from linkgraph.graph.neo4j_sync import Synchroniser
from linkgraph.graph.store import Edges, Nodes, read_cypher, read_statements

_SCHEMES = re.compile(r"(bolt|neo4j)(\+s|\+ssc)?")
_RETRY_SECONDS = 10
_ROWS_AT_ONCE = 20_000


class Neo4jStore:
    """The graph store on a Neo4j server. Projects share a database by the property `project`."""

    dialect, is_scratch = "neo4j", False

    def __init__(self, session: Callable[[], neo4j.Session], project: str) -> None:
        self._session, self._project, self._has_schema = session, project, False
        self._synchroniser = Synchroniser(session, project)

    def write(self, *parts: Nodes | Edges) -> None:
        if not self._has_schema:
            with self._session() as session:
                for statement in read_statements("schema/neo4j"):
                    session.execute_write(lambda work, text: work.run(text).consume(), statement)
            self._has_schema = True
        for part in parts:
            if isinstance(part, Nodes):
                self._synchroniser.nodes(part)
            else:
                self._synchroniser.edges(part)

    def finish(self) -> None:
        """A project may have lost a whole kind of record since it was last written."""
        self._synchroniser.remove_the_rest(
            re.findall(r"FOR \(n:(\w+)", read_cypher("schema/neo4j"))
        )

    def query(self, cypher: str, parameters: Mapping[str, object]) -> pl.DataFrame:
        plain = {k: v.to_list() if isinstance(v, pl.Series) else v for k, v in parameters.items()}
        with self._session() as session:
            return session.execute_read(_table, cypher, {"project": self._project, **plain})


@contextmanager
def open_neo4j(address: str, project: str) -> Iterator[Neo4jStore]:
    """`address` is as `bolt://host:7687`, with `/name` after it for a named database."""
    server, database = _split(address)
    password = os.environ.get("NEO4J_PASSWORD")
    auth = (os.environ.get("NEO4J_USERNAME") or "neo4j", password) if password else None
    options: dict[str, Any] = {
        "max_transaction_retry_time": _RETRY_SECONDS,
        "notifications_min_severity": "OFF",
        "telemetry_disabled": True,
    }
    failure = f"Cannot reach Neo4j at {server}. Is it running?"
    try:
        with neo4j.GraphDatabase.driver(server, auth=auth, **options) as driver:
            # With shared bookmarks, every session sees what the others wrote, on any member.
            session = partial(
                driver.session,
                database=database,
                fetch_size=_ROWS_AT_ONCE,
                bookmark_manager=neo4j.GraphDatabase.bookmark_manager(),
            )
            with session() as first:
                first.run("RETURN 1").consume()
            failure = (
                f"Lost the connection to Neo4j at {server}. Run the command again when it is back."
            )
            yield (store := Neo4jStore(session, project))
            store.finish()
    except AuthError:
        cause = "refused the login. Check NEO4J_USERNAME and NEO4J_PASSWORD."
        raise LinkgraphError(f"Neo4j at {server} {cause}") from None
    except Neo4jError as error:
        said = f"Neo4j at {server} says: {error.message}"
        raise LinkgraphError(f"{failure} {said}" if error.is_retryable() else said) from error
    except DriverError as error:
        raise LinkgraphError(f"{failure}\n{str(error).splitlines()[0].rstrip(':')}") from error


def _split(address: str) -> tuple[str, str | None]:
    # The address is never repeated in a message: it may hold a password.
    if "@" in address:
        raise LinkgraphError("Give the login in NEO4J_USERNAME and NEO4J_PASSWORD, not in --store.")
    try:
        parts = urlsplit(address)
        is_sound = _SCHEMES.fullmatch(parts.scheme) and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = None
    if not is_sound:
        raise LinkgraphError(
            "--store must be as bolt://HOST:PORT, neo4j://HOST or neo4j+s://HOST/NAME."
        )
    [named] = parse_qs(parts.query).get("database", [""])[:1]
    return f"{parts.scheme}://{parts.netloc}", unquote(parts.path.strip("/")) or named or None


def _table(
    work: neo4j.ManagedTransaction, cypher: str, parameters: dict[str, object]
) -> pl.DataFrame:
    result, batches = work.run(cypher, parameters), []
    names = result.keys()
    while rows := result.fetch(_ROWS_AT_ONCE):
        batches.append(pl.DataFrame(map(_column, names, zip(*rows, strict=True))))
    return pl.concat(batches, how="vertical_relaxed") if batches else pl.DataFrame(schema=names)


def _column(name: str, values: Sequence[Any]) -> pl.Series:
    first = next((value for value in values if value not in (None, [])), None)
    if not isinstance(first[0] if isinstance(first, list) else first, int | float | str):
        values = [_plain(value) for value in values]
    return pl.Series(name, values, strict=False)


def _plain(value: Any) -> Any:
    if isinstance(value, neo4j.graph.Path):
        return [_plain(node) for node in value.nodes]
    if isinstance(value, WGS84Point):
        return {"latitude": value.latitude, "longitude": value.longitude}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if hasattr(value, "items"):
        return {key: _plain(item) for key, item in value.items()}
    return value.to_native() if hasattr(value, "to_native") else value
