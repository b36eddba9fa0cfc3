import os
import shutil
import subprocess
from datetime import date
from unittest import mock

import pytest
from neo4j import Session
from support import COMMAND, PARISH, ROOT, in_process, linkgraph, write_table

from benchmarks.datasets import prepare
from linkgraph import LinkgraphError, Project
from linkgraph.graph.store import read_cypher
from linkgraph.project.storage.folder import Folder
from scripts.neo4j.server import free_port


def name_of(project):
    return Folder(project.path).config().name


def content(neo, project):
    """All of a project's nodes and edges on the server, whatever the project's name."""
    nodes = "MATCH (n {project: $name}) RETURN labels(n), n {.*, project: null, digest: null}"
    edges = "MATCH (a {project: $name})-[e]->(b) RETURN a.uid, type(e), properties(e), b.uid"
    rows = (
        row for query in (nodes, edges) for row in neo.run(query, name=name_of(project)).records
    )
    return sorted(
        str([sorted(v.items()) if isinstance(v, dict) else v for v in row]) for row in rows
    )


def last_transaction(neo):
    return neo.run("SHOW DATABASE neo4j YIELD lastCommittedTxn").records[0][0]


def linked_on(address, folder, files=PARISH):
    project = Project(folder, store=address)
    project.run(*files, export=False)
    return project


@pytest.fixture(scope="module")
def clean(running_server, tmp_path_factory):
    """The example, linked undisturbed on the server. For reading only."""
    with mock.patch.dict(os.environ, running_server.login):
        address = running_server.address.replace("bolt", "neo4j")
        return linked_on(address, tmp_path_factory.mktemp("clean"))


def test_both_stores_give_the_same_entities(neo, tmp_path):
    files = prepare("godparents:1500", tmp_path).files
    served, embedded = (
        linked_on(neo.address, tmp_path / "a", files),
        linked_on(None, tmp_path / "b", files),
    )
    for table in ("entities.csv", "links.csv"):
        assert (served.path / "out" / table).read_text() == (
            embedded.path / "out" / table
        ).read_text()


def test_titles_and_authors_are_the_same_on_both_stores(neo, tmp_path):
    files = sorted((ROOT / "examples" / "catalogue").iterdir())
    there, here = (
        linked_on(store, tmp_path / name, files)
        for name, store in (("a", neo.address), ("b", None))
    )
    assert set(there.entities()["kind"]) == {"title", "author"}
    assert there.entities().equals(here.entities())


def test_the_command_links_on_a_cluster_with_neo4j(neo, cluster, parish, tmp_path):
    address, _ = cluster
    options = ("--store", neo.address, "--cluster", address, "--project", tmp_path)
    assert linkgraph("run", *PARISH, "--no-export", *options).returncode == 0
    assert Project(tmp_path).entities().equals(parish.entities())
    assert content(neo, Project(tmp_path)) != []


def test_pushing_gives_what_linking_there_does(neo, own_parish, clean):
    pushed = in_process("push", "--store", f"{neo.address}/neo4j", "--project", own_parish.path)
    assert pushed.returncode == 0
    assert content(neo, own_parish) == content(neo, clean) != []
    assert clean.query("descendants", person="Wessel Dornekamp").equals(
        own_parish.query("descendants", person="Wessel Dornekamp")
    )


def test_a_second_run_changes_only_what_differs(neo, clean, tmp_path):
    neighbours, project = content(neo, clean), linked_on(neo.address, tmp_path / "a")
    neo.run("CREATE (:Person {name: 'mine', uid: 1})-[:CHILD_OF]->(:Person {name: 'mine too'})")
    identify = (
        "MATCH (r:Record {project: $name, id: 'b19'})<-[e:MENTIONS]-()"
        " SET e.seen = coalesce(e.seen, 0) + 1 RETURN e.seen"
    )
    neo.run(identify, name=name_of(project))
    before = last_transaction(neo)
    project.link()
    assert last_transaction(neo) == before

    census = write_table(tmp_path / "census.csv", "id,name\nc1,Aal Brook\n")
    project.run(census, export=False)
    assert neo.run(identify, name=name_of(project)).records[0][0] == 2
    neo.run("MATCH ()-[e:MENTIONS]->() WHERE e.seen = 2 REMOVE e.seen")
    copy = Project(shutil.copytree(project.path, tmp_path / "c"), store=neo.address)
    settings = copy.path / "linkgraph.toml"
    settings.write_text(settings.read_text().replace(name_of(project), "written-afresh"))
    copy.link()
    assert content(neo, project) == content(neo, copy)
    assert content(neo, clean) == neighbours
    assert (
        neo.run("MATCH (:Person {name: 'mine'})-[:CHILD_OF]->(b) RETURN b.name").records[0][0]
        == "mine too"
    )


def test_persons_go_when_titles_replace_them(neo, tmp_path):
    project = linked_on(
        neo.address, tmp_path / "p", [write_table(tmp_path / "a.csv", "name\nAal\n")]
    )
    labels = "MATCH (n {project: $project}) RETURN DISTINCT labels(n)[0]"
    assert "Person" in project.query(labels).to_series()
    project.run(write_table(tmp_path / "a.csv", "title,year\nWater en wind,1850\n"), export=False)
    assert set(project.query(labels).to_series()) == {"Record", "Title", "Work"}


def test_a_transaction_that_is_repeated_adds_nothing(neo, clean, monkeypatch, tmp_path):
    """As the driver does where the answer to a commit is lost."""
    once = Session.execute_write
    monkeypatch.setattr(Session, "execute_write", lambda *given: [once(*given), once(*given)][1])
    assert content(neo, linked_on(neo.address, tmp_path)) == content(neo, clean)


def test_no_candidate_query_scans_all_pairs(neo, clean):
    uids = clean.query("MATCH (r:Record {project: $project}) RETURN r.uid").to_series().to_list()
    parameters = {
        "project": name_of(clean),
        "limit": 60,
        "first": 0,
        "last": 2**63 - 1,
        "clusters": [uids[:50], uids[50:100]],
    }
    size = len(content(neo, clean))

    def steps(plan):
        yield plan
        for child in plan.get("children", ()):
            yield from steps(child)

    for name in ("shared_key", "relatives_share_key", "relatives_linked"):
        plan = list(
            steps(
                neo.run(
                    "PROFILE " + read_cypher(f"candidates/{name}"), **parameters
                ).summary.profile
            )
        )
        assert not any(
            word in step["operatorType"]
            for step in plan
            for word in ("Cartesian", "AllNodes", "ByLabel")
        )
        assert 0 < max(step["rows"] for step in plan) < size


def test_dates_and_points_have_neo4js_types(neo, tmp_path):
    rows = [
        {"name": "Aal", "event": "census", "date": "1850-03", "place": "Ens <geo:52.64,5.83>"},
        {"name": "Ben", "event": "census", "date": "1860", "place": "Aken <geo:50.78,6.08>"},
    ]
    project = linked_on(neo.address, tmp_path / "p", [write_table(tmp_path / "a.csv", rows)])
    found = project.query("""
        MATCH (d:Document {project: $project})-->(:Record)-->(:Person)-[stay:LIVED_IN]->(p:Place)
        WHERE d.earliest < date('1855-01-01')
          AND point.distance(p.location, point({latitude: 52.6, longitude: 5.8})) < 10000
        RETURN stay.latest, p.location""")
    assert found.rows() == [(date(1850, 3, 31), {"latitude": 52.64, "longitude": 5.83})]


def test_queries_only_read_and_text_stays_text(neo, tmp_path):
    name = 'Aal \'}) DETACH DELETE n // \\ "Brook"'
    project = linked_on(
        neo.address,
        tmp_path / "p",
        [write_table(tmp_path / "a.csv", [{"occupation": name, "name": "Aal"}])],
    )
    assert project.query("MATCH (r:Record {project: $project}) RETURN r.occupation").item() == name
    assert project.query("find", name=name).is_empty()
    with pytest.raises(LinkgraphError, match="read access mode"):
        project.query("MATCH (r:Record {project: $project}) DETACH DELETE r")


@pytest.mark.parametrize(
    ("address", "password", "message"),
    [
        ("{}", "not-the-secret", "refused the login"),
        ("{}/nowhere", None, "nowhere"),
        ("bolt://127.0.0.1:{port}", None, "Is it running?"),
        ("bolt://neo4j:not-the-secret@127.0.0.1:{port}", None, "NEO4J_PASSWORD"),
        ("http://127.0.0.1:{port}", None, "bolt://HOST"),
    ],
)
def test_a_store_that_cannot_be_used(neo, monkeypatch, tmp_path, address, password, message):
    monkeypatch.setenv("NEO4J_PASSWORD", password or neo.password)
    failed = in_process(
        "run", *PARISH, "--store", address.format(neo.address, port=free_port()), cwd=tmp_path
    )
    assert failed.returncode == 2
    assert message in failed.stderr
    assert "not-the-secret" not in failed.stderr
    assert neo.password not in failed.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.last
def test_a_server_stopped_in_mid_write(neo, parish, clean, tmp_path):
    expected = content(neo, clean)
    command = [*COMMAND, "run", *PARISH, "--store", neo.address, "--project", tmp_path / "a"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as job:
        assert any(line.startswith("Writing persons") for line in job.stderr)
        neo.kill()
        said = job.stderr.read()
    neo.start()
    assert job.returncode == 2
    assert "Lost the connection" in said
    assert "Traceback" not in said
    project = linked_on(neo.address, tmp_path / "a")
    assert project.entities().equals(parish.entities())
    assert content(neo, project) == expected
    assert not any(
        neo.password.encode() in f.read_bytes() for f in project.path.rglob("*") if f.is_file()
    )
