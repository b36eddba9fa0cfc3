"""Links that titles have already."""

import shutil

import polars as pl
import pytest
from support import entity_of

from linkgraph import Project

A, B = "https://authority.example/organist", "https://authority.example/surgeon"


def title(id, text, iri, year, colleague, venue):
    names = f"Dornekamp, Wessel; {colleague}"
    return {
        "id": id,
        "title": text,
        "authors": names,
        "author_ids": iri,
        "year": year,
        "container": venue,
    }


MUSIC = [("Orgelbau Pfeifen Register", 1900 + n, "Ruys, Anna", "Kerkmuziek") for n in range(6)]
SURGERY = [("Wundarznei Narkose Klinik", 1930 + n, "Pel, Evert", "Heelkunde") for n in range(6)]


def titles(organist):
    return [
        title(f"{letter}{n}", f"{word} {text}", iri, *rest)
        for letter, iri, field in (("m", organist, MUSIC), ("s", B, SURGERY))
        for n, word, (text, *rest) in zip(range(6), "abcdef", field, strict=True)
    ]


@pytest.fixture(scope="module")
def project(catalogue):
    rows = titles(A)
    rows[0]["author_ids"], rows[1]["author_ids"], rows[2]["author_ids"] = None, B, "12345; ; x"
    return catalogue(rows)


def test_a_bare_name_gets_the_authority_of_its_like(project):
    assert project.authorities()["m0#1"] == "organist"


def test_a_title_that_does_not_fit_is_flagged_and_keeps_its_link(project):
    assert project.log("misfit").select("record", "proposal").rows() == [("m1#1", f"move to {A}")]
    assert project.authorities()["m1#1"] == "surgeon"
    review = project.links().filter(status="review")
    assert "m1#1" in {*review["left_record"], *review["right_record"]}


def test_a_stated_link_is_weighed_against_no_bare_name(catalogue):
    rows = titles(None)
    rows[0]["author_ids"], rows[5]["author_ids"] = A, B
    review = catalogue(rows).links().filter(status="review", left_record="m5#1")
    assert review["right_record"].to_list() == ["m0#1"]


def test_a_decision_moves_the_title_and_still_overwrites_nothing(project, tmp_path):
    own = Project(shutil.copytree(project.path, tmp_path / "project"))
    own.decide("m1#1", "m3#1", "same")
    own.link()
    entity = entity_of(own)
    assert entity["m1#1"] == entity["m4#1"] != entity["s0#1"]
    assert own.entities().filter(record="m1#1")["authority"].item() == B
    log = pl.read_csv(own.path / "out/proposals.csv").filter(task="misfit")
    assert log.select("record", "reason").rows() == [("m1#1", "a decision on record")]


def test_ids_that_are_no_iris_or_too_many_are_problems(project):
    problems = pl.read_csv(project.path / "out/problems.csv").filter(column="author_ids")
    assert set(problems["record"]) == {"m2"}
    assert len(problems) >= 2


def test_authority_files_meet_through_same_as_and_two_persons_of_one_file_never(catalogue):
    project = catalogue(
        """
        id,title,authors,author_ids
        a,Moose,"Quandt, Ilse",http://viaf.example/1
        b,Zelte,"Quandt-Lau, Ilse",http://authority.example/q
        c,Moose,"Quandt, Ilse",https://authority.example/other
        """,
        {"id": "q", "preferredName": "Quandt, I.", "sameAs": [{"id": "http://viaf.example/1"}]},
    )
    entity = entity_of(project)
    assert entity["a#1"] == entity["b#1"] == entity["q"] != entity["c#1"]
