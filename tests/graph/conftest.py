import os
import secrets
from contextlib import ExitStack
from unittest import mock

import neo4j
import pytest
from support import require

from linkgraph.graph.stores import open_store
from scripts.neo4j import server


class Server:
    def __init__(self, home):
        self.home, self.password = home, secrets.token_hex(8)
        self.login = {"NEO4J_USERNAME": "neo4j", "NEO4J_PASSWORD": self.password}
        self.ports = server.free_port(), server.free_port()
        self.address, self.site = (
            f"bolt://127.0.0.1:{self.ports[0]}",
            f"http://127.0.0.1:{self.ports[1]}",
        )

    def start(self):
        # For a server that lives a few minutes, Java's best compiler costs more than it saves.
        # Nor need Java verify each class that it loads.
        options = "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions"
        options += " -XX:-BytecodeVerificationRemote"
        with mock.patch.dict(os.environ, JAVA_TOOL_OPTIONS=options):
            self.process = server.start(self.home, self.password, *self.ports, memory="1g")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def run(self, cypher, **parameters):
        with neo4j.GraphDatabase.driver(self.address, auth=("neo4j", self.password)) as driver:
            return driver.execute_query(cypher, parameters)


@pytest.fixture(scope="session")
def running_server(tmp_path_factory):
    require(server.is_possible(), "Java and Maven, to start Neo4j")
    running = Server(tmp_path_factory.mktemp("neo4j"))
    running.start()
    yield running
    running.kill()


@pytest.fixture
def neo(running_server, monkeypatch):
    for name, value in running_server.login.items():
        monkeypatch.setenv(name, value)
    return running_server


@pytest.fixture(params=["embedded", "neo4j"])
def new_store(request, tmp_path):
    """Opens empty stores of each kind. On Neo4j they share a database, as projects do."""
    address = request.getfixturevalue("neo").address if request.param == "neo4j" else None
    with ExitStack() as stack:

        def new_store():
            name = secrets.token_hex(4)
            return stack.enter_context(open_store(address, tmp_path / f"{name}.lbug", name, 0))

        yield new_store
