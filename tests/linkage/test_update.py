"""`link --update` gives what a full link gives, and touches only what the changes reach."""

import shutil

import polars as pl
import pytest
from support import PARISH, ROOT, entity_of, groups, in_process, invented_names, write_table

from linkgraph import Project


def linked_in_full(project):
    copy = Project(shutil.copytree(project.path, project.path.with_name("full")))
    copy.link()
    return copy


def candidates(project):
    [run] = project.path.glob("cache/*/person-run.parquet")
    return pl.read_parquet(run)["candidates"].item()


def problems(project):
    return (project.path / "out" / "problems.csv").read_text(encoding="utf-8")


def test_decisions_are_applied_and_taken_back(own_parish, parish):
    parted = min(groups(parish), key=len)
    joined = parish.entities().filter(pl.col("entity").is_unique())["record"].head(2)
    own_parish.decide(*parted, "different")
    own_parish.decide(*joined, "same")
    assert in_process("link", "--update", "--project", own_parish.path).returncode == 0
    entity = entity_of(own_parish)
    assert entity[parted[0]] != entity[parted[1]]
    assert entity[joined[0]] == entity[joined[1]]
    assert candidates(own_parish) < candidates(parish)
    assert groups(own_parish) == groups(linked_in_full(own_parish))

    for pair in (parted, joined):
        own_parish.decide(*pair, "undo")
    own_parish.link(update=True)
    assert own_parish.entities().equals(parish.entities())
    assert problems(own_parish) == problems(parish)
    for link in own_parish.links().filter(status="accepted").sample(3, seed=1).to_dicts():
        explained = own_parish.explain(link["left_record"], link["right_record"])
        assert explained.probability == pytest.approx(link["probability"], abs=1e-3)


def test_nothing_changes_without_a_cause(own_parish, parish):
    summary = own_parish.link(update=True)
    assert (summary.changes, candidates(own_parish)) == ({}, 0)
    assert summary.problems == parish.summary.problems
    assert own_parish.links().equals(parish.links())


def test_new_changed_and_removed_records(tmp_path, parish):
    files = [shutil.copy(file, tmp_path) for file in PARISH]
    table = pl.read_csv(file := files[0], infer_schema=False)
    documents = table["document"].unique(maintain_order=True)
    stranger = table.head(1).select("document", "role", id=pl.lit("x"), surname=pl.lit("Zuur"))
    misspelt = pl.when(document=documents[1]).then(pl.lit("Quispel")).otherwise("surname")
    earlier = table.remove(document=documents[2]).with_columns(surname=misspelt)
    pl.concat([earlier, stranger.with_columns(document=pl.lit("x"))], how="diagonal").write_csv(
        file
    )
    project = Project(tmp_path / "project")
    project.run(*files, export=False)
    assert groups(project) != groups(parish)

    table.write_csv(file)
    project.load(file)
    assert not any("anew" in notice for notice in project.link(update=True).notices)
    assert groups(project) == groups(parish)
    assert "x" not in entity_of(project)


def test_a_pair_is_linked_once_its_rival_is_gone(link):
    names = zip(invented_names(20, seed=1), invented_names(20, seed=2), strict=True)
    rows = [
        {"id": f"n{n}", "given": given, "surname": surname, "birth_date": f"18{n + 10}-03-04"}
        for n, (given, surname) in enumerate(names)
    ]
    project = link(a=rows, b=[*rows, rows[0] | {"id": "copy"}], unique=True)
    assert project.explain("a:n0", "b:n0").status == "review"
    project.load(write_table(project.path.with_name("b.csv"), rows), unique=True)
    project.link(update=True)
    assert project.explain("a:n0", "b:n0").status == "accepted"


def test_titles_and_authors(tmp_path):
    project = Project(tmp_path / "project")
    project.run(*(ROOT / "examples" / "catalogue").glob("*.csv"), export=False)
    titles = project.entities().filter(kind="title")["record"].implode()
    link = project.links().filter(pl.col("left_record").is_in(titles), status="accepted").row(0)
    project.decide("{}:{}".format(*link[:2]), "{}:{}".format(*link[2:4]), "different")
    project.link(update=True)
    assert project.entities().equals(linked_in_full(project).entities())


def test_other_settings_or_many_changes_link_everything_anew(own_parish):
    own_parish.remove(PARISH[0].stem)
    assert "over 20% of the records" in own_parish.link(update=True).notices[0]
    assert "no earlier link" in own_parish.link(method="cbg", update=True).notices[0]
