"""`link --update` against a full link: python -m benchmarks.updating [MENTIONS]

A simulated register is linked without 1% of its documents. Then it gets ten decisions, and then
the missing documents. Each time one copy of the project is updated, and another linked in full.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import polars as pl

from benchmarks.datasets import prepare
from benchmarks.measuring import Row, linkgraph, print_table
from linkgraph import Project

_DECISIONS, _ONE_IN = 10, 100


def agreement(one: Project, other: Project) -> float:
    """The share of the first project's entities that the other has with the very same records."""
    name = pl.format("{}:{}", "collection", "record").sort()
    ours, theirs = (p.entities().group_by("entity").agg(name=name) for p in (one, other))
    return len(ours.join(theirs, "name")) / len(ours)


def _decide(project: Project) -> None:
    """Confirm pairs that were left for review, and part as many that were linked."""
    links = project.links()
    for status, verdict in (("review", "same"), ("accepted", "different")):
        for link in links.filter(status=status).sample(_DECISIONS // 2, seed=0).to_dicts():
            project.decide(link["left_record"], link["right_record"], verdict, who="benchmark")


def _compare(change: str, project: Project) -> Row:
    full = Project(shutil.copytree(project.path, project.path.with_name(change)))
    updating = linkgraph("link", "--update", "--project", project.path)
    linking = linkgraph("link", "--project", full.path)
    row = {
        "After": change,
        "Seconds to link": f"{linking.seconds:.1f}",
        "Seconds to update": f"{updating.seconds:.1f}",
        "Share": f"{updating.seconds / linking.seconds:.0%}",
        "Share of CPU time": f"{updating.cpu_seconds / linking.cpu_seconds:.0%}",
        "Same entities": f"{agreement(full, project):.2%}",
    }
    return dict(row)


def measure_updates(mentions: str = "300000") -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        tables = {
            scratch / file.name: pl.read_csv(file, infer_schema=False)
            for file in prepare(mentions, scratch).files
        }
        for file, table in tables.items():
            table.filter(pl.col("document").rank("dense") % _ONE_IN > 0).write_csv(file)
        project = Project(scratch / "project")
        linkgraph("run", *tables, "--no-export", "--project", project.path)
        _decide(project)
        rows = [_compare("ten decisions", project)]
        for file, table in tables.items():
            table.write_csv(file)
        linkgraph("load", *tables, "--project", project.path)
        return [*rows, _compare("1% new records", project)]


if __name__ == "__main__":
    print_table(measure_updates(*sys.argv[1:]))
