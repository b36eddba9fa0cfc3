"""linkgraph, its published methods and Splink side by side: python -m benchmarks.persons [SET...]

A set is a public one, `SET/initials` or `SET/names` for a thinned one, or a number of simulated
mentions. With --quick, only `learned` and Splink run.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from benchmarks import ablation, thinning
from benchmarks.lives import impossible_lives
from benchmarks.measuring import Measured, measure, print_table, score, shared
from benchmarks.simulator import simulate

PUBLIC = ("haarlem", "zurich", "historical-50k", "iowa")
THINNED = tuple(f"{name}/{way}" for name in PUBLIC[:2] for way in thinning.WAYS)
_SURE = 0.99

Row = dict[str, object]


def folder_of(name: str, scratch: Path) -> Path:
    if name.isdecimal():
        simulate(scratch / name, int(name))
        return scratch / name
    source, _, way = name.partition("/")
    folder = shared() / "data" / source
    return thinning.thin(folder, way, scratch / name) if way else folder


def files_of(folder: Path) -> list[Path]:
    return sorted(set(folder.glob("*.csv")) - {folder / "truth.csv"})


def _ours(folder: Path, project: Path, program: list[str], options: list[str]) -> Row:
    command = ["run", *files_of(folder), "--no-export", "--project", project, *options]
    run = measure(sys.executable, "-m", *program, *command)
    lives = impossible_lives(folder, project / "out" / "entities.csv")
    return _row(score(folder, project), run) | {
        "impossible lives": lives,
        f"true at {_SURE}": _share_of_sure_links(folder, project),
    }


def _share_of_sure_links(folder: Path, project: Path) -> str:
    truth = pl.read_csv(folder / "truth.csv", infer_schema=False).unique("record")
    links = pl.read_csv(project / "out" / "links.csv", infer_schema=False)
    links = links.filter(pl.col("probability").cast(float) >= _SURE, status="accepted")
    for side in ("left", "right"):
        links = links.join(truth, left_on=f"{side}_record", right_on="record")
    return f"{(links['entity'] == links['entity_right']).mean():.4f}" if len(links) else ""


def _splink(folder: Path, options: list[str]) -> dict[str, Row]:
    """Its seconds end with the first clustering. Its best threshold is picked with the truth."""
    run = measure(sys.executable, shared() / "tools" / "peer_splink.py", folder, *options)
    told = json.loads(run.output.splitlines()[-1])
    run = run._replace(seconds=told["seconds"])
    return {
        "Splink at 0.9": _row(told["at_0.9"], run),
        "Splink at its best": _row(told["best"], run),
    }


def _row(scores: dict[str, float], run: Measured) -> Row:
    names = {"precision": "precision", "recall": "recall", "F1": "f1", "B-cubed": "b3_f1"}
    return {title: f"{scores[name]:.4f}" for title, name in names.items()} | {
        "seconds": round(run.seconds, 1),
        "MB": round(run.megabytes),
    }


def compare(name: str, scratch: Path, is_quick: bool) -> Iterator[Row]:
    folder, options = folder_of(name, scratch), ["--unique"] * name.startswith("iowa")
    runs = {"learned": (["linkgraph"], options)}
    if not is_quick:
        runs |= {m: (["linkgraph"], [*options, "--method", m]) for m in ("leipzig", "cbg")}
        runs |= {f"without {p}": (["benchmarks.ablation", p], options) for p in ablation.PARTS}
    rows = {title: _ours(folder, scratch / title, *how) for title, how in runs.items()}
    rows |= (peer := _splink(folder, options))
    for title, row in rows.items():
        ratio = row["seconds"] / peer["Splink at 0.9"]["seconds"]
        yield {"set": name, "method": title} | row | {"time to Splink's": f"{ratio:.2f}"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=[*PUBLIC, *THINNED, "40000"])
    parser.add_argument("--quick", action="store_true")
    arguments = parser.parse_args()
    for name in arguments.sets:
        with tempfile.TemporaryDirectory() as scratch:
            print_table(list(compare(name, Path(scratch), arguments.quick or "/" in name)))
            print()


if __name__ == "__main__":
    main()
