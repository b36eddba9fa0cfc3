import polars as pl
import pytest

from linkgraph import LinkgraphError


def test_weights_add_up_to_each_links_probability(parish):
    links = parish.links().filter(status="accepted").sort("probability")
    for link in [*links.head(6).to_dicts(), *links.tail(2).to_dicts()]:
        explanation = parish.explain(link["left_record"], link["right_record"])
        assert explanation.status == "accepted"
        assert explanation.probability == pytest.approx(link["probability"], abs=1e-3)


def test_linked_relatives_are_evidence(parish):
    link = (
        parish.links()
        .filter(pl.col("reason").str.contains("; father \\+"), status="accepted")
        .row(0, named=True)
    )
    explanation = parish.explain(link["left_record"], link["right_record"])
    weights = {weight.evidence: weight for weight in explanation.weights}
    assert weights["father"].finding == "one and the same person"
    assert weights["father"].weight > 0


def test_records_that_never_met(link):
    project = link(people="id,name\na,Teunis Velderhof\nb,Roelof Wielakker\n")
    assert project.explain("a", "people:b").status == "never compared"


def test_an_id_must_name_one_record(link):
    project = link(first="id,name\na,Teunis Velderhof\n", second="id,name\na,Geertje Wielakker\n")
    with pytest.raises(LinkgraphError, match="first:a or second:a"):
        project.explain("a", "first:a")
    with pytest.raises(LinkgraphError, match="no record “z”"):
        project.explain("z", "first:a")
