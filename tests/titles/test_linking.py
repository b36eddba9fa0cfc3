import random
from itertools import combinations

import polars as pl
import pytest
from pymarc import parse_xml_to_array
from pyshacl import validate
from rdflib import RDF, Graph, Literal, Namespace
from support import PARISH, ROOT, entity_of, groups, invented_names, write_table

from benchmarks.music import catalogue
from linkgraph import Project

SCHEMA = Namespace("https://schema.org/")
CATALOGUE = sorted((ROOT / "examples" / "catalogue").iterdir())
BOOK = {"title": "Dijken en dorpen", "authors": "Maalbeek, Roelof", "year": "1998"}
BOOK |= {"publisher": "Boeier", "place": "Zwolle", "pages": "312"}
OTHERS = list(zip(invented_names(100, 1), invented_names(100, 2), strict=True))


def table(project, name):
    return pl.read_csv(project.path / "out" / name, infer_schema=False)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """Together with persons, which must not get in the way."""
    project = Project(tmp_path_factory.mktemp("catalogue"))
    project.run(*CATALOGUE, PARISH[0])
    project.export("catalogue")
    return project


def test_duplicates_form_a_title(example):
    titles = [group for group in groups(example) if group[0][0] == "i" and "#" not in group[0]]
    assert titles == [["i1", "i2", "u1"], ["i5", "u3"], ["i8", "u4"]]


def test_volumes_editions_and_carriers_share_a_work_and_an_article_does_not(example):
    works = dict(table(example, "titles.csv").select("entity", "work").rows())
    work = {id: works.get(entity) for id, entity in entity_of(example).items()}
    assert work["i1"] == work["i3"] == work["u2"] != work["i4"]
    assert work["i5"] == work["i6"] != work["i1"]


@pytest.mark.parametrize(
    ("a", "b", "rule"),
    [
        ("i5", "i6", "volume"),
        ("i1", "i4", "material"),
        ("u1", "u2", "carrier"),
        ("i1", "i3", "year"),
    ],
)
def test_what_is_kept_apart_is_explained(example, a, b, rule):
    assert f"other {rule}" in example.explain(a, b).reason


def test_masters_keep_local_subjects_and_name_what_they_replace(example):
    masters = {r["001"].data: r for r in parse_xml_to_array(example.path / "out" / "masters.xml")}
    assert sorted(masters) == ["i3", "i4", "i6", "i7", "u1", "u2", "u3", "u4"]
    subjects = [field.value() for field in masters["u1"].get_fields("650", "690")]
    assert subjects == ["Küste", "Deichbau", "Siedlungsgeschichte"]
    assert [f.get("z") for f in masters["u3"].get_fields("035")] == [None, "(institute)i5"]
    assert (masters["i4"].leader[7], masters["i4"]["773"]["g"]) == ("a", "45-78")
    assert (masters["i4"]["003"].data, len(masters["i4"]["008"].data)) == ("institute", 40)
    assert table(example, "id_map.csv").select("old_id", "new_id").rows() == [
        *(("i1", "u1"), ("i2", "u1"), ("i5", "u3"), ("i8", "u4"))
    ]


def test_a_ranked_origin_beats_richness(tmp_path):
    project = Project(tmp_path)
    project.load(*CATALOGUE)
    with (tmp_path / "linkgraph.toml").open("a") as file:
        file.write('\n[titles]\norigins = ["WEST", "institute"]\n')
    project.link()
    project.export("catalogue")
    moved = dict(table(project, "id_map.csv").select("old_id", "new_id").rows())
    assert (moved["u1"], moved["i5"]) == ("i1", "u3")


def test_linked_data(example):
    graph = Graph().parse(example.path / "out" / "graph.ttl")
    [book] = graph.subjects(SCHEMA.isbn, Literal("9783161484100"))
    [article] = graph.subjects(RDF.type, SCHEMA.Article)
    assert (book, RDF.type, SCHEMA.Book) in graph
    assert graph.value(article, SCHEMA.name) == Literal("Sturmfluten im 18. Jahrhundert")
    assert (
        len(list(graph.subjects(SCHEMA.exampleOfWork, graph.value(book, SCHEMA.exampleOfWork))))
        == 3
    )
    conforms, _, report = validate(graph, shacl_graph=Graph().parse(ROOT / "ontology/shapes.ttl"))
    assert conforms, report


def test_the_graph(example):
    found = example.query(
        "MATCH (:Record {id: 'i6'})-[:RESOLVES_TO]->()-[:EXAMPLE_OF]->(w:Work) RETURN w.titles"
    )
    assert found.item() == 2


def test_odd_text_stays_text(link):
    title = '=1+1 "<b>\\ \x1b'
    project = link(
        books=[{"title": "-" * 30 + "?"}, {"title": title, "subjects": '";\\'}, {"year": "x"}]
    )
    project.export("turtle")
    project.export("catalogue")
    assert (None, SCHEMA.name, Literal(title)) in Graph().parse(project.path / "out" / "graph.ttl")
    assert len(parse_xml_to_array(project.path / "out" / "masters.xml")) == 3
    assert sorted(table(project, "problems.csv")["problem"]) == ["has no title", "holds no year"]


def test_an_isbn_that_a_spreadsheet_has_rounded_is_a_problem(link):
    project = link(books=[BOOK | {"isbn": "9.78316E+12"}])
    assert table(project, "problems.csv")["value"].to_list() == ["9.78316E+12"]


def test_a_header_alone(link):
    assert link(books="title,authors\n").entities().is_empty()


def test_instalments_of_a_column_stay_apart(link):
    column = {"title": "From the editor", "authors": "Anna Tessin", "container": "Dyke Review"}
    paper = column | {"title": "Sluices of the northern marshes", "year": 2001}
    rows = [column | {"year": year} for year in (2001, 2001, 2002, 2002)] + [paper, paper]
    entity = entity_of(link(papers=rows))
    assert len({entity[id] for id in "1234"}) == 4
    assert entity["5"] == entity["6"]


def test_a_paper_cited_hundreds_of_times(link):
    paper = {"title": "Sluices of the northern marshes", "authors": "Anna Tessin", "year": "2001"}
    forms = [{}, {"authors": "Tessin, A."}, {"pages": "pages 45-78,"}, {"year": None}]
    rows = [paper | {"pages": "45-78"} | form for form in forms * 70]
    rows += [BOOK | {"title": title, "authors": name} for title, name in OTHERS]
    entity = entity_of(link(citations=rows))
    assert len({entity[str(n + 1)] for n in range(280)}) == 1
    assert len({entity[str(n + 1)] for n in range(len(rows))}) == 1 + len(OTHERS)


def test_hundreds_of_editions_of_one_work_in_any_order(link):
    rows, truth = catalogue(600)
    project = link(music=rows)
    entity = entity_of(project)
    found, true = (
        {pair for pair in combinations(truth, 2) if of[pair[0]] == of[pair[1]]}
        for of in (entity, truth)
    )
    assert len(found & true) >= 0.98 * max(len(found), len(true))
    project.export("catalogue")
    assert table(project, "titles.csv")["work"].n_unique() == 5
    random.Random(1).shuffle(rows)
    assert entity_of(link(music=rows)) == entity


@pytest.mark.parametrize(
    ("method", "points", "total"),
    [
        ("iff", {"title": 15, "first_author": 10, "year": 5, "place": 5, "publisher": 5}, 40),
        (
            "gvi",
            {"author": 40, "title": 70, "year": -40, "place": 20, "publisher": 20, "pages": 30},
            0,
        ),
    ],
)
def test_published_points(link, method, points, total):
    rows = [BOOK | {"id": "a"}, BOOK | {"id": "b", "year": "1999", "publisher": "Boeier BV"}]
    explanation = link(books=rows, method=method).explain("a", "b")
    *lines, last = explanation.weights
    assert {line.evidence: line.weight for line in lines if line.weight} == points
    assert (last.weight, explanation.status == "accepted") == (total, bool(total))


def test_a_published_threshold_is_a_setting(tmp_path):
    project = Project(tmp_path / "project")
    project.load(write_table(tmp_path / "books.csv", [BOOK, BOOK | {"year": "1999"}]))
    with (project.path / "linkgraph.toml").open("a") as file:
        file.write("\n[iff]\nsafe = 41\n[gvi]\nmost_against = 40\n")
    for method, status in (("iff", "review"), ("gvi", "accepted")):
        project.link(method=method)
        assert project.explain("1", "2").status == status


def test_papers(shared, tmp_path):
    folder, project = shared / "data" / "dblp-acm", Project(tmp_path)
    project.run(folder / "acm.csv", folder / "dblp.csv", export=False)
    assert project.evaluate(folder / "truth.csv").f1 >= 0.98
