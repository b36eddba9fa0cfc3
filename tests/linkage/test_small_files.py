import polars as pl

from benchmarks.small_files import write_files
from linkgraph import Project


def test_many_small_files_are_one_source(tmp_path):
    write_files(tmp_path, files=200, rows=3)
    project = Project(tmp_path / "project")
    project.run(tmp_path / "many", export=False)
    weights = pl.read_parquet(next(project.path.glob("cache/*/person-weights.parquet")))
    levels = weights.filter(comparison="sources")["level"]
    assert "father in small files and father in small files" in levels
    assert not levels.str.contains("births-").any()
