from itertools import pairwise

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from standin import Reply, serving
from support import ROOT, in_process

from linkgraph import LinkgraphError, Project
from linkgraph.kinds.titles.kind import Titles
from linkgraph.kinds.titles.search_terms import spellings
from linkgraph.kinds.titles.searching import search
from linkgraph.kinds.titles.settings import SruSettings, TitleSettings
from linkgraph.kinds.titles.sru import Sru, catalogue_of, cql, read_page
from linkgraph.progress import Silent
from linkgraph.readers import read
from linkgraph.remote import Remote, Unavailable
from linkgraph.values.lexicon import Lexicon
from tests.titles.pool import Pool, diagnostic, reply

INSTITUTE, UNION = (ROOT / "examples" / "catalogue" / n for n in ("institute.csv", "union.xml"))
POOL, LEXICON = Pool(UNION), Lexicon()
TITLES = Titles([read(INSTITUTE, LEXICON)], LEXICON, TitleSettings())
ALL = ["u1", "u2", "u3", "u4"]


@pytest.fixture
def server():
    with serving(POOL) as server:
        yield server


def searched(server, cache=None, **settings):
    """The ids of the hits, and the status of each local record."""
    settings = SruSettings(**{"catalogue": server.url, "pause": 0} | settings)
    remote = Remote(settings, {} if cache is None else cache)
    sru = Sru(catalogue_of(settings), remote, settings.window, settings.most)
    found, searches = search(TITLES, sru, settings.set_aside, Silent())
    return [record["001"].data for record in found], dict(searches.select("id", "status").rows())


def queries(server):
    return [request.fields["query"] for request in server.requests]


def test_the_search_widens_and_sets_aside(server):
    found, status = searched(server)
    assert found == ALL
    assert [id for id in status if status[id] != "searched"] == ["i7"]
    assert queries(server)[:3] == [
        '(bath.isbn="9783161484100" or bath.isbn="316148410X")',
        'dc.title="Deiche" and dc.title="Dörfer" and dc.creator="Maalbeek" and dc.date="2004"',
        'dc.title="Deiche" and (dc.title="Dörfer" or dc.title="Doerfer") and dc.creator="Maalbeek"',
    ]


def test_the_search_narrows():
    def crowded(request):
        is_wide = request.fields["query"].endswith(")")
        return reply(500, POOL.records[3:]) if is_wide else POOL(request)

    with serving(crowded) as server:
        assert "u1" in searched(server)[0]
    assert queries(server)[1].endswith('dc.title="Dörfer" and dc.date="1998"')
    assert queries(server)[2] != queries(server)[0]


@pytest.mark.parametrize(
    ("version", "own"),
    [("1.1", "operation"), ("1.2", "recordPacking"), ("2.0", "recordXMLEscaping")],
)
def test_paging_in_each_version(server, version, own):
    assert searched(server, version=version, window=1)[0] == ALL
    assert all(own in request.fields for request in server.requests)
    assert {request.fields["startRecord"] for request in server.requests} == {"1", "2"}


@pytest.mark.parametrize("step", [0, 1])
def test_endless_paging_ends(step):
    def endless(request):
        return reply(10**9, POOL.records[:1], int(request.fields["startRecord"]) + step)

    with serving(endless) as server:
        found, status = searched(server, most=3)
    assert (found, status["i8"]) == (["u1"], "searched")
    assert max(int(request.fields["startRecord"]) for request in server.requests) <= 3


@pytest.mark.parametrize(
    "fault",
    [
        Reply(status=503),
        Reply("<searchRetrieveResponse><rec"),
        Reply("<html/>"),
        diagnostic(2),
        reply(7),
    ],
)
def test_a_fault_loses_nothing(server, fault):
    server.faults = [fault] * 2
    assert searched(server)[1]["i1"] == "searched"
    cache, server.faults = {}, [fault] * 3
    assert searched(server, cache)[1]["i1"] == "unavailable"
    found, status = searched(server, cache)
    assert (found, "unavailable" in status.values()) == (ALL, False)


@pytest.mark.parametrize(("number", "asked"), [(3, 5), (10, 7)])
def test_a_catalogue_that_refuses_everything_is_left_in_peace(number, asked):
    with serving(lambda _: diagnostic(number)) as server:
        assert list(searched(server)[1].values()).count("unavailable") == 7
    assert len(server.requests) == asked


@pytest.mark.parametrize(
    ("number", "setting"), [(5, "version"), (66, "record_schema"), (16, "title")]
)
def test_a_wrong_setting_is_named_at_once(number, setting):
    with (
        serving(lambda _: diagnostic(number)) as server,
        pytest.raises(LinkgraphError, match=f"Set {setting} under"),
    ):
        searched(server)
    assert len(server.requests) <= 4


@pytest.mark.parametrize(
    "remnant",
    [
        "<record><leader>00000dam a2200000 c 4500</leader></record>",
        "&lt;record>&lt;leader>00000dam a2200000 c 4500&lt;/leader>&lt;/record>",
        "<diagnostic><uri>info:srw/diagnostic/1/65</uri></diagnostic>",
    ],
)
def test_paging_goes_on_past_a_deleted_record(server, remnant):
    hit = f"<records><record><recordData>{remnant}</recordData></record></records>"
    server.faults = [Reply(reply(2).body.replace("</search", hit + "</search"))]
    server.faults.append(reply(2, POOL.records[:1]))
    assert searched(server, window=2)[1]["i1"] == "searched"
    assert server.requests[1].fields["startRecord"] == "2"


@pytest.mark.parametrize(
    ("word", "others"),
    [
        ("Oel", ["Öl"]),
        ("Größe", ["Grösse", "Groeße", "Groesse"]),
        ("O\u2019Dowd", ["O'Dowd"]),
        ("Bauernquelle", []),
        ("Suesswasserfluesse", ["Süßwaßerflüße"]),
    ],
)
def test_other_spellings(word, others):
    assert spellings(word) == [word, *others]


@given(st.text("aeousAEUSäöüß'-x", min_size=1))
def test_a_word_has_few_spellings_and_its_own_comes_first(word):
    found = spellings(word)
    assert found[0] == word
    assert len(found) <= 8


def test_the_rate_is_polite(server):
    searched(server, pause=0.03, contact="desk@example.org")
    times = [request.at for request in server.requests]
    assert min(b - a for a, b in pairwise(times)) >= 0.03
    assert "desk@example.org" in server.requests[0].headers["User-Agent"]


def test_text_stays_text_in_cql():
    query = cql([("title", ['a" or b*\\']), ("year", ["1998"])], {"title": "t", "year": ""})
    assert query == r't="a\" or b\*\\"'


def test_presets_can_be_changed():
    assert catalogue_of(SruSettings(catalogue="DNB")).schema == "MARC21-xml"
    alma = catalogue_of(SruSettings(catalogue="http://localhost/view/sru/X", indexes={"year": "y"}))
    assert (alma.indexes["title"], alma.indexes["year"]) == ("alma.title", "y")
    with pytest.raises(LinkgraphError, match="k10plus, dnb"):
        catalogue_of(SruSettings(catalogue="elsewhere"))


def test_escaped_records():
    assert len(read_page(reply(4, POOL.records, escaped=True).body).records) == 4


def test_recorded_replies(shared):
    def page(file):
        return read_page((shared / file).read_text(encoding="utf-8"))

    last = page("formats/sru/paged-from-21.xml")
    assert (last.hits, len(last.records)) == (23, 3)
    assert page("standards/sru/gvk-1.1-empty.xml").hits == 0
    assert len(page("standards/sru/marcxml-1.1-book.xml").records) == 1
    for other_schema in ("gvk-1.1-picaxml", "dnb-1.1-oai_dc-one"):
        with pytest.raises(Unavailable, match="not MARCXML"):
            page(f"standards/sru/{other_schema}.xml")


def test_matching_resumes_and_gives_each_row_an_outcome(server, tmp_path):
    project = Project(tmp_path)
    project.load(INSTITUTE)
    with (tmp_path / "linkgraph.toml").open("a") as file:
        file.write('\n[sru]\npause = 0\n[titles]\nown = "WEST"\n')
    server.faults = [diagnostic(3)] * 5
    failed = in_process("match", server.url, "--project", tmp_path)
    assert (failed.returncode, "diagnostic 3: Not today" in failed.stderr) == (2, True)
    assert project.match().failure is None
    outcomes = pl.read_csv(tmp_path / "out" / "outcomes.csv")
    assert outcomes["outcome"].to_list() == [
        *(
            "import",
            "import",
            "not found",
            "not found",
            "replace",
            "not found",
            "set aside",
            "replace",
        )
    ]
    asked = len(server.requests)
    assert project.match().outcomes["import"] == 2
    assert len(server.requests) == asked
