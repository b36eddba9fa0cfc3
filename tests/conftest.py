import os
import shutil
from itertools import count
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright
from support import PARISH, ROOT, require, write_table

from linkgraph import Project

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "last: runs after the other tests")
    config.addinivalue_line("markers", "xdist_group: known also where pytest-xdist is missing")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes a whole file, so that its fixtures are made once.

    One also takes all the files that need Neo4j, and the test that restarts it comes last: a new
    server is slow until Java has compiled it.
    """
    with_neo4j = {item.path for item in items if {"neo", "new_store"} & set(item.fixturenames)}
    for item in items:
        group = "neo4j" if item.path in with_neo4j else item.path.relative_to(ROOT).as_posix()
        item.add_marker(pytest.mark.xdist_group(group.removesuffix(".py").replace("/", "-")))
    items.sort(key=lambda item: item.get_closest_marker("last") is not None)


@pytest.fixture(scope="session")
def shared():
    """The public data: the folder LINKGRAPH_TEST_DATA, or else `shared` beside the clone.

    A bare clone has neither. Only then do the tests that need the data skip in CI.
    """
    named = os.environ.get("LINKGRAPH_TEST_DATA")
    folder = Path(named or ROOT.parent / "shared").resolve()
    if not named and not folder.exists():
        pytest.skip("needs the public data, in ../shared or LINKGRAPH_TEST_DATA")
    require(folder.is_dir(), f"the public data in {folder}")
    return folder


@pytest.fixture
def link(tmp_path):
    """Links tables, given by the names of their collections, in a new project."""
    numbers = count()

    def link(*, unique=False, method=None, **tables):
        folder = tmp_path / f"job{next(numbers)}"
        folder.mkdir()
        files = [write_table(folder / f"{name}.csv", table) for name, table in tables.items()]
        project = Project(folder / "project")
        project.summary = project.run(*files, unique=unique, method=method, export=False)
        return project

    return link


@pytest.fixture(scope="session")
def parish(tmp_path_factory):
    """The example, linked and exported. For reading only."""
    project = Project(tmp_path_factory.mktemp("parish") / "project")
    project.summary = project.run(*PARISH)
    return project


@pytest.fixture
def own_parish(parish, tmp_path):
    """A copy that a test may change."""
    return Project(shutil.copytree(parish.path, tmp_path / "project"))


@pytest.fixture(scope="session")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    require(program, "Chromium on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        yield context.new_page()


@pytest.fixture
def cluster():
    """The address of a Dask scheduler with two worker processes, and a client."""
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as running, Client(running) as client:
        yield running.scheduler_address, client
