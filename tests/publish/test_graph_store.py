"""`export --to`, against a real Fuseki, a real Virtuoso, and a stand-in for the rest."""

import base64
import gzip
import shutil

import httpx
import pytest
from standin import Reply, serving
from support import in_process, require

from linkgraph import LinkgraphError
from linkgraph.project.storage.folder import Folder
from scripts.neo4j.server import is_possible
from scripts.servers.fuseki import fuseki
from scripts.servers.virtuoso import virtuoso

USER, PASSWORD = "ann", "open-sesame"
VARIABLE = "LINKGRAPH_GRAPH_STORE_"
SIZES = """
SELECT ?g (COUNT(*) AS ?n) { { GRAPH ?g { ?s ?p ?o } } UNION { ?s ?p ?o BIND("default" AS ?g) } }
GROUP BY ?g
"""


@pytest.fixture
def login(monkeypatch):
    monkeypatch.setenv(VARIABLE + "USER", USER)
    monkeypatch.setenv(VARIABLE + "PASSWORD", PASSWORD)


def sizes(endpoint, auth=None):
    """The number of triples in each graph of a store."""
    accept = {"Accept": "application/sparql-results+json"}
    found = httpx.get(endpoint, params={"query": SIZES}, headers=accept, auth=auth, timeout=60)
    rows = found.json()["results"]["bindings"]
    return {row["g"]["value"]: int(row["n"]["value"]) for row in rows}


def put_one_triple(address, auth):
    turtle = {"Content-Type": "text/turtle"}
    triple = "<urn:x:a> <urn:x:b> 1 ."
    httpx.put(address, content=triple, headers=turtle, auth=auth, timeout=60).raise_for_status()


def test_other_graphs_survive_in_fuseki(own_parish, tmp_path, login):
    require(is_possible(), "Java and Maven, to start Fuseki")
    auth = USER, PASSWORD
    with fuseki(tmp_path, *auth) as dataset:
        expected = {"default": 1, "urn:x:theirs": 1}
        for query in ("default", "graph=urn:x:theirs"):
            put_one_triple(f"{dataset}/data?{query}", auth)
        for bare in (dataset, f"{dataset}/data", f"{dataset}/data?"):
            with pytest.raises(LinkgraphError, match="could erase every graph"):
                own_parish.export("turtle", to=bare)
        for syntax, ending, graph in (
            ("turtle", "/data?graph=https://archive.example/id/", "https://archive.example/id/"),
            ("jsonld", "?graph=https://archive.example/%23all", "https://archive.example/#all"),
            ("ntriples", "/data?default", "default"),
        ):
            expected[graph] = own_parish.export(syntax, to=dataset + ending).sent
            assert expected[graph] > 5000
            assert sizes(dataset, auth) == expected
        own_parish.export("turtle", to=f"{dataset}/data", replace_all=True)
        assert sizes(dataset, auth) == {"default": expected["default"]}


def test_a_dump_reaches_virtuoso_with_a_password(own_parish, tmp_path, login, monkeypatch):
    require(shutil.which("virtuoso-t"), "Virtuoso (Debian: virtuoso-opensource-7-bin)")
    with virtuoso(tmp_path, USER, PASSWORD) as server:
        address = f"{server}/sparql-graph-crud-auth?graph=urn:x:"
        for graph in ("turtle", "theirs"):
            put_one_triple(address + graph, httpx.DigestAuth(USER, PASSWORD))
        sent = {s: own_parish.export(s, to=address + s).sent for s in ("turtle", "ntriples")}
        with pytest.raises(LinkgraphError, match="unsupported type"):
            own_parish.export("jsonld", to=address + "turtle")
        monkeypatch.setenv(VARIABLE + "PASSWORD", "mistyped")
        with pytest.raises(LinkgraphError, match=f"status 401\nCheck {VARIABLE}USER"):
            own_parish.export("turtle", to=address + "theirs")
        found = sizes(f"{server}/sparql")
    assert {graph: found[f"urn:x:{graph}"] for graph in (*sent, "theirs")} == sent | {"theirs": 1}


@pytest.mark.parametrize(
    "ending",
    [
        "/data",
        "/data?graph=",
        "/data?Graph=urn:x:y",
        "/data?access-token=default",
        "/data?default&graph=urn:x:y",
        "/data?graph=https://archive.example/people#new",
        "/repositories/people/statements?default",
    ],
)
def test_an_address_that_names_no_single_graph_is_sent_nothing(own_parish, ending):
    with serving(lambda _: Reply()) as store, pytest.raises(LinkgraphError, match="--to"):
        own_parish.export("ntriples", to=store.url + ending)
    assert not store.requests
    assert not (own_parish.path / "out" / "graph.nt").exists()


def test_the_plain_dump_is_sent_with_a_basic_login(own_parish, login):
    with serving(lambda _: Reply(status=201)) as store:
        done = own_parish.export("ntriples", gzip=True, to=f"{store.url}/data?graph=urn:x:y")
    [request] = store.requests
    assert (request.method, request.path, request.fields) == ("PUT", "/data", {"graph": "urn:x:y"})
    assert request.headers["Content-Type"] == "application/n-triples"
    basic = request.headers["Authorization"].removeprefix("Basic ")
    assert base64.b64decode(basic).decode() == f"{USER}:{PASSWORD}"
    assert request.body == gzip.decompress(done.files[0].read_bytes())
    assert done.sent == len(request.body.splitlines())


def test_a_store_that_wants_digest_only_for_writing(own_parish, login):
    def answer(request):
        if request.headers.get("Authorization", "").startswith("Digest "):
            return Reply(status=204)
        return Reply(status=401, headers={"WWW-Authenticate": 'Digest realm="r", nonce="n"'})

    with serving(answer) as store:
        [file] = own_parish.export("turtle", to=f"{store.url}?default").files
    assert store.requests[-1].body == file.read_bytes()


def test_a_token_goes_before_a_password(own_parish, login, monkeypatch):
    monkeypatch.setenv(VARIABLE + "TOKEN", "t0ken\r\n")
    with serving(lambda _: Reply()) as store:
        own_parish.export("turtle", to=f"{store.url}?default")
    assert [request.headers["Authorization"] for request in store.requests] == ["Bearer t0ken"]


@pytest.mark.parametrize("token", ["", "secret-token", "secret\ntoken"])
def test_no_message_holds_a_secret(own_parish, monkeypatch, token):
    def message(address):
        with pytest.raises(LinkgraphError) as error:
            own_parish.export("turtle", to=address)
        return f"{error.value} {error.value.__cause__}"

    def echo(request):
        return Reply(f"Read only. {request.fields} {request.headers['Authorization']}", 403)

    monkeypatch.setenv(VARIABLE + "TOKEN", token)
    with serving(echo) as store:
        address = store.url.replace("//", "//ann:secret-word@") + "?default&access-token=secret-key"
        refused = message(address)
    assert "status 403: Read only" in refused or "\n" in token
    gone, malformed = message(address), message(address.replace("-word", "/word"))
    for text in (refused, gone, malformed):
        assert "secret" not in text
        assert base64.b64encode(b"ann:secret-word").decode() not in text


def test_the_warnings_come_before_the_request(own_parish, caplog):
    def warned(**options):
        caplog.clear()
        with serving(lambda _: Reply(caplog.text, 400)) as store:
            with pytest.raises(LinkgraphError) as error:
                own_parish.export("turtle", to=f"{store.url}?default", **options)
            return str(error.value)

    assert "begin with http://localhost:8000/" in warned()
    Folder(own_parish.path).update(settings={"base_iri": "https://archive.example/"})
    assert "Warning" not in warned()
    assert "living people" in warned(include_private=True)


def test_the_command_warns_and_counts(own_parish):
    options = ("--format", "ntriples", "--replace-all", "--project", own_parish.path)
    with serving(lambda _: Reply()) as store:
        done = in_process("export", "--to", store.url, *options)
    assert f"Sent {len(store.requests[0].body.splitlines()):,} triples" in done.stdout
    assert "set base_iri" in done.stderr


@pytest.mark.parametrize(
    ("option", "done"),
    [({"to": "http://127.0.0.1?default"}, "sent"), ({"gzip": True}, "compressed")],
)
def test_only_linked_data_is_sent_or_compressed(own_parish, option, done):
    with pytest.raises(LinkgraphError, match=f"Only these formats can be {done}"):
        own_parish.export("gedcom", **option)
