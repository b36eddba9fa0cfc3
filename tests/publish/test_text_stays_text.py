import csv

import pyoxigraph
import pytest

TEXTS = ['Te"un', "Te\\un", "<script>alert`1`</script>", "=1+1", "'}) DETACH DELETE n //", "a\nb"]


@pytest.fixture
def project(link):
    rows = [
        {"id": f"{text}{copy}", "given": "Teunis", "surname": text, "occupation": text}
        | {"birth_date": f"18{n}0-03-04", "age": text}
        for n, text in enumerate(TEXTS)
        for copy in "ab"
    ]
    project = link(people=rows)
    project.export(include_private=True)
    return project


def test_in_turtle_cypher_and_spreadsheets(project):
    triples = pyoxigraph.parse(path=project.path / "out" / "graph.ttl")
    assert {t.object.value for t in triples if t.predicate.value.endswith("hasOccupation")} == set(
        TEXTS
    )
    for text in TEXTS:
        found = project.query("MATCH (r:Record) WHERE r.occupation = $text RETURN r.id", text=text)
        assert sorted(found.to_series()) == [f"{text}a", f"{text}b"]
    for name in ("entities", "links", "problems"):
        with (project.path / "out" / f"{name}.csv").open(newline="", encoding="utf-8") as file:
            cells = {cell for row in csv.reader(file) for cell in row}
        assert "'=1+1a" in cells
        assert not any(cell.startswith("=") for cell in cells)


def test_in_the_report(project, page):
    page.goto((project.path / "out" / "report.html").as_uri())
    assert page.locator("script").count() == 0
    assert "<script>alert`1`</script>" in page.inner_text("body")
