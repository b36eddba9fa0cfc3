import shutil
import subprocess
from pathlib import Path

import pytest
from support import COMMAND, PARISH, write_table

from linkgraph import LinkgraphError, Project


@pytest.mark.parametrize(
    "step",
    ["Reading names", "Finding candidates", "Writing persons", "Writing links", "Writing graph"],
)
def test_a_kill_leaves_a_project_that_runs_again(parish, tmp_path, step):
    command = [*COMMAND, "run", *PARISH, "--project", tmp_path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as job:
        assert any(line.startswith(step) for line in job.stderr)
        job.kill()
    project = Project(tmp_path)
    project.link()
    project.export()
    assert project.entities().equals(parish.entities())
    assert not list(tmp_path.rglob(".partial*"))


def test_two_commands_at_once_take_turns(parish, tmp_path):
    jobs = [
        subprocess.Popen([*COMMAND, "run", *files, "--no-export", "--project", tmp_path])
        for files in (PARISH[:2], PARISH[2:])
    ]
    assert [job.wait() for job in jobs] == [0, 0]
    assert Project(tmp_path).entities().drop("entity").equals(parish.entities().drop("entity"))


def test_loading_replaces_a_collection_and_outdates_the_result(own_parish, tmp_path):
    rows = Path(own_parish.sources()["census"]).read_text("utf-8").splitlines(keepends=True)
    own_parish.load(write_table(tmp_path / "census.csv", "".join(rows[:-1])))
    with pytest.raises(LinkgraphError, match="linkgraph link"):
        own_parish.export()
    own_parish.link()
    assert len(own_parish.entities().filter(collection="census")) == len(rows) - 2


def test_a_missing_graph_is_rebuilt(own_parish):
    count = "MATCH ()-[edge]->() RETURN count(edge)"
    before = own_parish.query(count).item()
    next(own_parish.path.rglob("graph.lbug")).unlink()
    assert own_parish.query(count).item() == before


def test_a_graph_is_built_over_what_a_killed_query_left(own_parish):
    from linkgraph.graph.embedded import open_embedded

    [cache] = (own_parish.path / "cache").iterdir()
    with open_embedded(cache / ".partial-graph.lbug", "killed", 0):
        left = {file: file.read_bytes() for file in cache.glob(".partial-*")}
    assert any(file.suffix == ".wal" for file in left)
    for file, content in left.items():
        file.write_bytes(content)
    (cache / "graph.lbug").unlink(missing_ok=True)
    assert own_parish.query("MATCH (r:Record) RETURN count(r)").item() == 369
    assert not list(cache.glob(".partial-*"))


def test_a_project_needs_neither_its_cache_nor_its_place(own_parish, parish, tmp_path):
    shutil.rmtree(own_parish.path / "cache")
    moved = Project(own_parish.path.rename(tmp_path / "it's [here] é"))
    moved.link()
    assert moved.entities().equals(parish.entities())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 99", "newer linkgraph"),
        ("[settings]", "[settings]\ntreshold = 0.9", "treshold: there is no such key"),
        ("[settings]", "[settings]\nthreshold = 7", "threshold"),
        ("[settings]", '[settings]\nbase_iri = "my site"', "base_iri"),
        ("[settings]", "[settings", "not valid TOML"),
    ],
)
def test_bad_settings_are_named(own_parish, old, new, message):
    config = own_parish.path / "linkgraph.toml"
    config.write_text(config.read_text().replace(old, new))
    with pytest.raises(LinkgraphError, match=rf"linkgraph\.toml.*{message}"):
        own_parish.link()


def test_a_truth_of_pairs(parish, tmp_path):
    truth = write_table(
        tmp_path / "truth.csv", "left,right,same\nb19,m14b,1\nb28,b29,1\nb16,b19,0\n"
    )
    evaluation = parish.evaluate(truth)
    assert (evaluation.precision, evaluation.recall) == (1, 0.5)
