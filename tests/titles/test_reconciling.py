import json

import pytest
from fastapi.testclient import TestClient
from support import ROOT, entity_of

from linkgraph import Project
from linkgraph.web.app import create_app


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("catalogue"))
    project.run(*(ROOT / "examples" / "catalogue").iterdir())
    with TestClient(create_app(project.path), base_url="http://localhost") as client:
        client.entity = entity_of(project)
        yield client


def candidates(client, name=None, **values):
    properties = [{"pid": pid, "v": value} for pid, value in values.items()]
    query = {"type": "CreativeWork", "properties": properties} | ({"query": name} if name else {})
    return client.post("/reconcile", data={"queries": json.dumps({"q": query})}).json()["q"][
        "result"
    ]


def test_author_and_year_choose_the_edition(client):
    [found] = candidates(
        client,
        "Deiche und Doerfer",
        author="R. Maalbeek",
        datePublished=2004,
        bookEdition="2nd ed.",
    )
    assert (found["id"], found["match"]) == (client.entity["i3"], True)
    assert found["features"]


def test_a_title_alone_leaves_its_editions_open(client):
    found = candidates(client, "Deiche und Dörfer")
    assert {hit["id"] for hit in found} == {client.entity[id] for id in ("i1", "i3", "u2")}
    assert not any(hit["match"] for hit in found)


def test_an_isbn_alone(client):
    assert candidates(client, isbn="3-16-148410-X")[0]["id"] == client.entity["i1"]


def test_a_title_can_be_extended(client):
    asked = {"ids": [client.entity["i2"]], "properties": [{"id": "isbn"}, {"id": "author"}]}
    [row] = client.post("/reconcile", data={"extend": json.dumps(asked)}).json()["rows"].values()
    assert row["isbn"] == [{"str": "9783161484100"}]
    assert len(row["author"]) == 2
