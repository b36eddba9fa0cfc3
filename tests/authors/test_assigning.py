"""Förster's example, with invented titles and persons: namesakes of several trades."""

import polars as pl
import pytest
import rdflib
from fastapi.testclient import TestClient
from rdflib.namespace import SDO
from support import entity_of

from linkgraph.web.app import create_app

NAME = "Wendland, Jochen"
PERSONS = [
    {
        "id": "historian",
        "preferredName": NAME,
        "dateOfBirth": ["1937"],
        "dateOfDeath": ["2011"],
        "professionOrOccupation": [{"label": "Historiker"}],
        "publication": ["Geschichte des Braunkohlenbergbaus in der Lausitz"],
    },
    {
        "id": "theologian",
        "preferredName": "Wendlandt, Jochen",
        "variantName": [NAME],
        "dateOfBirth": ["1962"],
        "professionOrOccupation": [{"label": "Theologe"}],
        "publication": ["Kirchenpolitik und Liturgie bei Ottokar Brenz"],
    },
    {
        "id": "educationalist",
        "preferredName": NAME,
        "publication": ["Persönlichkeit von Lehramtsstudierenden der Grundschule, Diss. 2008"],
    },
    {
        "id": "chemist",
        "preferredName": NAME,
        "professionOrOccupation": [{"label": "Lebensmittelchemiker"}],
        "topic": [{"label": "Technische Chemie"}],
        "publication": ["Polymere in Verpackungen, Dissertation Heidelberg 2006"],
    },
    {"id": "stranger", "preferredName": "Oberlin, Rita"},
]
TITLES = f"""
    id,title,authors,year,container,subjects,material
    h1,Braunkohlenbergbau und Dorf in der Lausitz,"{NAME}",1968,Heimatblätter,Bergbau,
    h2,Verschwundene Dörfer der Lausitz,"{NAME}; Kubasch, Hanka",1995,Heimatblätter,Bergbau,
    h3,Trachten und Bräuche,"Wendland, J.; Kubasch, Hanka",1987,Heimatblätter,,
    t1,Ottokar Brenz und die Liturgie,"{NAME}",2001,,Theologie,
    e1,Auswahlgespräche für das Lehramt an Grundschulen,"{NAME}",2006,,Lehramtsstudium,
    c1,Haftung von Polymeren auf Metall,"{NAME}",1985,,Technische Chemie,Dissertation
    c2,Polymere und ihre Wanderung aus Verpackungen,"{NAME}",2009,,Technische Chemie,
    old,Gedichte,"{NAME}",1921,,Lyrik,
    n1,Moose des Harzes,"Quandt, Ilse",1950,Flora,Botanik,
    n2,Moose und Flechten <b>am Brocken</b>,"Quandt, Ilse",1953,Flora,Botanik,
    """


@pytest.fixture(scope="module")
def project(catalogue):
    return catalogue(TITLES, *PERSONS, export=True)


def test_each_namesake_gets_his_titles(project):
    found = project.authorities()
    assert [found[f"{title}#1"] for title in ("h1", "h2", "h3", "t1", "e1", "c2")] == [
        *["historian"] * 3,
        *("theologian", "educationalist", "chemist"),
    ]


def test_a_dissertation_of_1985_does_not_go_to_the_chemist_who_graduated_in_2006(project):
    assert project.authorities()["c1#1"] is None
    weights = {w.evidence: w.weight for w in project.explain("c1#1", "chemist").weights}
    assert weights["thesis"] < 0 < weights["subject"]


def test_nobody_writes_before_his_birth(project):
    why = project.explain("old#1", "historian")
    assert (why.status, "before birth" in why.reason) == ("vetoed", True)


def test_an_explanation_adds_up_to_the_probability_of_its_link(project):
    link = (
        project.links()
        .filter(status="accepted", left_record="t1#1")
        .vstack(project.links().filter(status="accepted", right_record="t1#1"))
    )
    why = project.explain("t1#1", "theologian")
    assert why.probability == pytest.approx(link["probability"].item(), abs=1e-3)
    odds = 2 ** sum(weight.weight for weight in why.weights)
    assert odds / (1 + odds) == pytest.approx(why.probability, abs=0.01)
    assert "brenz" in next(w.finding for w in why.weights if w.evidence == "word")


def test_the_log_assigns_splits_and_proposes_records_and_additions(project):
    assigned = project.log("assign").filter(record="t1#1", proposal="link")
    assert float(assigned["probability"].item()) > 0.8
    splits = project.log("split").filter(name=NAME)["proposal"]
    assert (
        sorted(text.partition(":")[0] for text in splits) == ["leave open"] * 2 + ["tell apart"] * 4
    )
    assert "Quandt, Ilse" in project.log("new")["name"]
    added = set(project.log("addition").filter(record="historian")["proposal"])
    assert {"variant name: Wendland, J.", "co-author: Kubasch, Hanka", "subject: Bergbau"} <= added


def test_an_authority_person_without_a_namesake_stays_out(project):
    assert "stranger" not in project.authorities()


def test_titles_name_their_authors_in_the_linked_data(project):
    graph, entity = rdflib.Graph().parse(project.path / "out/graph.ttl"), entity_of(project)
    title, author = (
        rdflib.URIRef(f"http://localhost:8000/{kind}/{entity[record]}")
        for kind, record in (("title", "h1"), ("author", "h1#1"))
    )
    assert list(graph.objects(title, SDO.author)) == [author]
    assert str(graph.value(author, SDO.sameAs)) == "https://authority.example/historian"
    assert str(graph.value(graph.value(author, SDO.colleague), SDO.name)) == "Kubasch, Hanka"


def test_the_page_of_an_author_shows_profile_and_titles(project):
    with TestClient(create_app(project.path), base_url="http://localhost:8000") as client:
        path = f"/author/{entity_of(project)['n1#1']}"
        page = client.get(path, headers={"Accept": "text/html"}).text
    for text in ("Author of 2 titles", "Botanik", "Flora", "&lt;b&gt;am Brocken"):
        assert text in page


def test_the_log_splits_no_name_that_has_one_bearer(project):
    assert set(project.log("split")["name"]) == {NAME}


def test_fillers_are_no_part_of_a_name_and_no_persons(catalogue):
    project = catalogue(
        """
        id,title,authors,year
        a,Dijken en dorpen,"Maalbeek, Roelof (Hrsg.); et al.",1998
        b,Dijken en sluizen,"Maalbeek, Roelof [ed.]; N.N.",1999
        c,Dijken en polders,"Maalbeek, Roelof et al.; N.N.",1999
        """,
        export=True,
    )
    entity = entity_of(project)
    assert entity["a#1"] == entity["b#1"] == entity["c#1"]
    assert entity["b#2"] != entity["c#2"]
    assert pl.read_csv(project.path / "out/proposals.csv").select("task", "name").rows() == [
        ("new", "Maalbeek, Roelof")
    ]
    graph = rdflib.Graph().parse(project.path / "out/graph.ttl")
    [author] = graph.subjects(rdflib.RDF.type, SDO.Person)
    assert str(graph.value(author, SDO.name)) == "Maalbeek, Roelof"
    assert {o for o in graph.objects(None, SDO.author) if isinstance(o, rdflib.URIRef)} == {author}
