import shutil
from html import unescape
from re import findall

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient
from support import invented_names, write_table

from linkgraph import Project
from linkgraph.web.review import review_app

TIES, SURE = 15, 30


@pytest.fixture(scope="session")
def linked_ties(tmp_path_factory):
    """Each of the first people of one census has two namesakes in the next. The rest have one."""
    folder = tmp_path_factory.mktemp("ties")
    names = zip(invented_names(TIES + SURE, 1), invented_names(TIES + SURE, 2), strict=True)
    people = [
        {"name": " ".join(name), "birth_date": f"{1800 + n}-03-04"} for n, name in enumerate(names)
    ]

    def rows(letter, count, **more):
        return [{"id": f"{letter}{n}"} | people[n] | more for n in range(count)]

    first = rows("a", TIES + SURE, remark="<script>alert(1)</script> smith", url="javascript:1")
    second = rows("b", TIES + SURE, remark="a smith") + rows("c", TIES, remark="a smith")
    files = [write_table(folder / f"{n}.csv", t) for n, t in (("first", first), ("second", second))]
    Project(folder / "project").run(*files, unique=True, export=False)
    return folder / "project"


@pytest.fixture
def ties(linked_ties, tmp_path):
    return Project(shutil.copytree(linked_ties, tmp_path / "ties"))


@pytest.fixture
def site(ties):
    app = FastAPI()
    app.mount("/review", review_app(ties.path, "secret"))
    return app


class Reviewer(TestClient):
    """Fills in the forms of the page that it saw last."""

    def open(self, address):
        self.page = self.get(address)
        return self.page

    def fields(self, action, nth=0):
        form = findall(rf'(?s)action="/review/{action}".*?</form>', self.page.text)[nth]
        return {k: unescape(v) for k, v in findall(r'"hidden" name="(\w+)" value="([^"]*)"', form)}

    def submit(self, action, nth=0, **fields):
        self.page = self.post(f"/review/{action}", data=self.fields(action, nth) | fields)
        return self.page

    def follow(self, start):
        return self.open(unescape(findall(rf'href="(/review/{start}[^"]*)"', self.page.text)[0]))


@pytest.fixture
def reviewer(site):
    with Reviewer(site) as client:
        client.open("/review/?token=secret")
        yield client
