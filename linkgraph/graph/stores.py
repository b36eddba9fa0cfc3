"""Choose a store. Each one's library is imported only when it is used."""

from contextlib import AbstractContextManager
from pathlib import Path

from linkgraph.graph.store import Store


def open_store(
    address: str | None, file: Path, project: str, records: int
) -> AbstractContextManager[Store]:
    """Neo4j at `address`, or else the embedded store in `file`."""
    if address:
        from linkgraph.graph.neo4j import open_neo4j

        return open_neo4j(address, project)
    from linkgraph.graph.embedded import open_embedded

    return open_embedded(file, project, records)


def open_for_linking(
    address: str | None, folder: Path, project: str, records: int
) -> AbstractContextManager[Store]:
    """Without a server, a bare graph serves. The whole one is built when it is first asked."""
    if address:
        return open_store(address, folder, project, records)
    from linkgraph.graph.embedded import open_scratch

    return open_scratch(folder, project, records)


def check(address: str) -> None:
    """Fail now, and not after the files have been loaded."""
    with open_store(address, Path(), "", 0):
        pass
