import shutil
import threading
from contextlib import ExitStack, contextmanager

import httpx
import pytest
import uvicorn

from linkgraph import Project
from linkgraph.web import server
from linkgraph.web.app import create_app


@contextmanager
def served(project, **options):
    """A client of a real server. It has the `url`, the `project` and the `current` publication."""
    app = create_app(project.path, **options)
    running = uvicorn.Server(uvicorn.Config(app, log_level="warning", log_config=None))
    with server.listen("127.0.0.1", 0, only_loopback=True) as listener:
        url = server.address_of(listener)
        thread = threading.Thread(target=running.run, args=[[listener]])
        thread.start()
        try:
            with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
                client.url, client.project, client.current = url, project, app.state.current
                yield client
        finally:
            running.should_exit = True
            thread.join()


@pytest.fixture(scope="session")
def serving_project():
    return served


@pytest.fixture(scope="session")
def site(parish, tmp_path_factory):
    """The example. For reading only."""
    with served(
        Project(shutil.copytree(parish.path, tmp_path_factory.mktemp("site") / "p"))
    ) as site:
        yield site


@pytest.fixture
def serve():
    """Serves a project, with `toml` added to its settings."""

    def serve(project, toml="", **options):
        with (project.path / "linkgraph.toml").open("a", encoding="utf-8") as config:
            config.write(f"\n{toml}\n")
        return stack.enter_context(served(project, **options))

    with ExitStack() as stack:
        yield serve
