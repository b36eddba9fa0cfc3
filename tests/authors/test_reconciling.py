"""The client, against a stand-in with lobid's quirks and against linkgraph's own service."""

import json
import re
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from fastapi.testclient import TestClient
from standin import Reply, serving
from support import in_process

from linkgraph import Project, remote
from linkgraph.errors import LinkgraphError
from linkgraph.kinds.authors import service
from linkgraph.kinds.authors.service import Service, ready
from linkgraph.kinds.authors.settings import ReconcileSettings
from linkgraph.project.storage.folder import Folder
from linkgraph.web.app import create_app

GERMAN = "http://id.loc.gov/vocabulary/iso639-2/ger"
KNOWN = {
    "11X": {"preferredName": "Quandt, Ilse", "dateOfBirth": "[1901/02]", "topic": "Moose"},
    "12-3": {"preferredName": "Quandt, Ilse", "dateOfBirth": "1975", "topic": "Steuerrecht"},
    "13": {"preferredName": "Pel, Evert", "dateOfBirth": "1801-03-04", "dateOfDeath": "1860"},
    "14": {"preferredName": "Pel, Evert", "dateOfBirth": "1830", "dateOfDeath": "1899"},
    "15": {"preferredName": "Ruys, Anna", "variantName": "Stam, Anna", "topic": "Orgelbau"},
}
TITLES = """
    id,title,authors,author_ids,year,subjects
    a,Moose des Harzes,"Quandt, Ilse",,1950,Moose
    b,Orgelbau,"Ruys, Anna",http://authority.example/15,1920,
    c,Zelte,"Meyer-Lau, Ute* (Autorin)",,1990,
    """
PERSONS = """
    id,given,surname,birth_date,death_date
    dead,Evert,Pel,1801-03-04,1860-01-01
    vague,Ilse,Quandt,1901,
    alive,Geheima,Lebendig,1995-05-05,
    """


def lobid(request):
    """Scores are unbounded and favour the wrong namesake; a missing value is `[{}]`."""
    if "json" not in request.headers["Accept"]:
        return Reply("<html>")
    if request.path == "/properties":
        names = {name for person in KNOWN.values() for name in person}
        return Reply(json.dumps({"properties": [{"id": name} for name in sorted(names)]}))
    if "queries" in request.fields:
        answer = {}
        for key, query in json.loads(request.fields["queries"]).items():
            if re.search(r"[-*():]", query["query"]) or query["type"] != "DifferentiatedPerson":
                return Reply("cannot parse", 400)
            hits = [
                {"id": id, "name": person["preferredName"], "score": 70 * n, "match": True}
                for n, (id, person) in enumerate(KNOWN.items(), start=1)
                if person["preferredName"] == query["query"]
            ]
            answer[key] = {"result": hits[::-1]}
        return Reply(json.dumps(answer))
    if "extend" in request.fields:
        asked = json.loads(request.fields["extend"])
        names = [entry["id"] for entry in asked["properties"]]
        rows = {
            id: {name: [{"str": KNOWN[id][name]} if name in KNOWN[id] else {}] for name in names}
            for id in asked["ids"]
        }
        return Reply(json.dumps({"meta": [], "rows": rows}))
    proposals = {"service_url": f"http://{request.headers['Host']}", "service_path": "/properties"}
    manifest = {
        "identifierSpace": "https://authority.example/",
        "defaultTypes": [{"id": "Work"}, {"id": "DifferentiatedPerson"}],
        "extend": {"propose_properties": proposals},
    }
    return Reply(json.dumps(manifest))


@pytest.fixture
def asking(catalogue):
    def asking(table):
        project = catalogue(table)
        with (project.path / "linkgraph.toml").open("a") as settings:
            settings.write("\n[reconcile]\npause = 0\nbatch = 1\n")
        return project

    return asking


def sent(server):
    return " ".join(text for request in server.requests for text in request.fields.values())


def test_profiles_decide_and_not_the_scores_and_nothing_is_asked_twice(asking):
    project = asking(TITLES)
    with serving(lobid) as server:
        server.faults.append(Reply(status=503))
        done = project.reconcile(server.url)
        assert (done.asked, done.found, done.failure) == (2, 3, None)
        found = project.authorities()
        assert (found["a#1"], found["c#1"], found["15"]) == ("11X", None, "15")
        server.requests.clear()
        assert project.reconcile().found == 3
        assert not server.requests


def test_a_failure_keeps_what_was_found_and_the_next_run_goes_on(asking):
    project = asking(TITLES)

    def failing(request):
        is_last = "Quandt" in request.fields.get("queries", "")
        return Reply("<html>Are you a robot?") if is_last and broken else lobid(request)

    with serving(failing) as server:
        broken = True
        done = in_process("reconcile", server.url, "--project", project.path)
        assert (done.returncode, "Run this again" in " ".join(done.stderr.split())) == (2, True)
        assert "15" in project.authorities()
        broken = False
        project.reconcile()
        assert project.authorities()["a#1"] == "11X"


def test_persons_are_reconciled_and_the_withheld_are_not_sent(asking):
    project = asking(PERSONS)
    with serving(lobid) as server:
        project.reconcile(server.url)
        assert "Pel, Evert" in sent(server)
        assert "Lebendig" not in sent(server)
        project.reconcile(include_private=True)
        assert "Lebendig" in sent(server)
    assert project.authorities() == {"dead": "13", "vague": None, "alive": None}
    assert project.log("assign").filter(record="dead")["proposal"].to_list() == ["link"]
    project.export("turtle")
    dump = (project.path / "out/graph.ttl").read_text()
    assert "schema:sameAs <https://authority.example/13>" in dump


def test_against_our_own_service(asking, catalogue):
    source, project = catalogue(PERSONS), asking(PERSONS)
    with TestClient(create_app(source.path)) as client:

        def relay(request):
            fields = {"data" if request.method == "POST" else "params": request.fields}
            address = f"http://{request.headers['Host']}{request.path}"
            reply = client.request(request.method, address, **fields)
            return Reply(reply.content, reply.status_code)

        with serving(relay) as server:
            project.reconcile(f"{server.url}/reconcile")
    entity = source.entities().filter(record="dead")["entity"].item()
    assert project.authorities()["dead"] == f"{server.url}/reconcile/view/{entity}"


@pytest.fixture
def gnd(monkeypatch):
    """The preset for the GND at a stand-in, with a clock that only sleeping moves."""
    clock = SimpleNamespace(now=1000.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    for module in (service, remote):
        monkeypatch.setattr(module, "time", clock)
    seconds = service._SECONDS_A_NAME
    name, settings = ready(ReconcileSettings(service="gnd"))
    assert (name, settings.prefix) == ("gnd", "https://d-nb.info/gnd/")
    monkeypatch.setitem(seconds, "127.0.0.1", seconds[urlsplit(settings.service).hostname])
    with serving(lobid) as server:
        server.client = Service(settings.model_copy(update={"service": server.url}), {})
        server.clock = clock
        yield server


def test_only_searches_keep_to_30_a_minute(gnd):
    found = gnd.client.search(["Quandt, Ilse"] * 10)
    searched = gnd.clock.now
    assert len(list(gnd.client.describe(found))) == 2
    assert gnd.clock.now - searched == 1.5
    gnd.client.search(["Pel, Evert"])
    assert gnd.clock.now - searched == 20


def test_a_429_that_names_no_wait_is_tried_again(gnd):
    gnd.faults.append(Reply(status=429))
    started = gnd.clock.now
    assert gnd.client.search(["Ruys, Anna"]) == {"15": "Ruys, Anna"}
    assert 60 <= gnd.clock.now - started < 65


@pytest.mark.parametrize("cell", [{"str": GERMAN}, {"id": GERMAN, "name": "Deutsch"}])
def test_a_language_becomes_its_code(gnd, cell):
    gnd.faults.append(Reply(json.dumps({"rows": {"15": {"languageCode": [cell, {}]}}})))
    [person] = gnd.client.describe({"15": "Ruys, Anna"})
    assert person["languageCode"] == ["ger"]


def test_a_full_list_of_candidates_is_reported(asking, caplog):
    project = asking(TITLES)
    Folder(project.path).update(reconcile={"limit": 2})
    with serving(lobid) as server:
        project.reconcile(server.url)
    [note] = caplog.messages
    assert "Quandt, Ilse" in note
    assert "Meyer" not in note


def test_a_service_must_be_named_and_must_be_one(asking):
    project = Project(asking(TITLES).path)
    with pytest.raises(LinkgraphError, match="Name the service"):
        project.reconcile()
    with serving(lambda _: Reply("[]")) as server, pytest.raises(LinkgraphError, match="cannot be"):
        project.reconcile(server.url)
