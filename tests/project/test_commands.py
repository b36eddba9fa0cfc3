import gzip
import subprocess
import sys

import pytest
from support import PARISH, ROOT, in_process, linkgraph, write_table


def files_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_demo_and_what_a_user_does_next(tmp_path):
    demo = linkgraph("demo", cwd=tmp_path)
    assert "369 records" in demo.stdout
    assert "Merging" in demo.stderr
    written = {path.name for path in (tmp_path / "linkgraph-project" / "out").iterdir()}
    assert written >= {"entities.csv", "links.csv", "problems.csv", "graph.ttl", "report.html"}
    explained = linkgraph(*demo.stdout.split("Try: linkgraph ")[1].split(), cwd=tmp_path)
    assert "accepted" in explained.stdout
    assert "given names" in explained.stdout
    evaluated = linkgraph("evaluate", ROOT / "examples" / "parish-truth.csv", cwd=tmp_path)
    assert evaluated.stdout.startswith("precision 1.0000")
    asked = linkgraph("query", "MATCH (r:Record) RETURN count(r) AS records", cwd=tmp_path)
    assert asked.stdout == "records\n369\n"


def test_steps_give_the_same_as_run(parish, tmp_path):
    packed = tmp_path / f"{PARISH[0].name}.gz"
    packed.write_bytes(gzip.compress(PARISH[0].read_bytes()))
    for step in (["load", *PARISH[1:]], ["load", packed], ["link"], ["export", "--format", "csv"]):
        assert in_process(*step, "--project", tmp_path / "p").returncode == 0
    ours, theirs = (folder / "out" / "entities.csv" for folder in (tmp_path / "p", parish.path))
    assert ours.read_text() == theirs.read_text()
    assert ours.read_text().startswith("collection,record,kind,entity,authority\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"colour,size\nred,3\n", "colour, size"),
        (b"id,name\n1,Aal Brook\n1,Ben Dorn\n", "row 3, column 'id'"),
        (b"id,name,father\n1,Aal Brook,7\n", "row 2, column 'father'"),
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
    ],
)
def test_bad_input_leaves_the_project_as_it_was(own_parish, tmp_path, content, message):
    good, bad = write_table(tmp_path / "good.csv", "name\nAal Brook\n"), tmp_path / "bad.csv"
    bad.write_bytes(content)
    before = files_of(own_parish.path)
    failed = in_process("run", good, bad, "--project", own_parish.path)
    assert failed.returncode == 2
    assert f"Error: {bad}" in failed.stderr
    assert message in failed.stderr
    assert files_of(own_parish.path) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["export", "--format", "pdf"], "Choose from csv"),
        (["link", "--method", "guess"], "learned"),
        (["query", "MATCH oops"], "Parser exception"),
        (["query", "MATCH (r:Record) DETACH DELETE r"], "read"),
        (["load", "missing.csv"], "missing.csv"),
    ],
)
def test_bad_requests_get_a_message(parish, arguments, message):
    failed = in_process(*arguments, "--project", parish.path)
    assert (failed.returncode, failed.stdout) == (2, "")
    assert message in failed.stderr


def test_a_row_a_certificate_is_read_without_a_mapping(shared, tmp_path):
    folder = shared / "data" / "haarlem"
    ran = in_process("run", folder / "wide", folder / "households.csv", "--no-export", cwd=tmp_path)
    assert "as a row an entry" in ran.stdout
    measures = in_process("evaluate", folder / "truth.csv", cwd=tmp_path).stdout.split()
    assert float(measures[measures.index("f1") + 1]) >= 0.97


def test_help_loads_no_heavy_library():
    code = "import sys, linkgraph.cli; print({'polars', 'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
