"""linkgraph, its published methods and Splink side by side: python -m benchmarks.persons [SET...]

A set is a public one, `SET/initials` or `SET/names` for a thinned one, or a number of simulated
mentions. With --quick, only `learned` and Splink run. With --times, these two take turns so often,
and their seconds are the medians.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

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
    is_true = links["entity"] == links["entity_right"]
    return f"{is_true.mean():.4f} of {len(links):,}" if len(links) else ""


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


def compare(name: str, scratch: Path, is_quick: bool, times: int) -> Iterator[Row]:
    folder, options = folder_of(name, scratch), ["--unique"] * name.startswith("iowa")
    turns = [
        {"learned": _ours(folder, scratch / str(n), ["linkgraph"], options)}
        | _splink(folder, options)
        for n in range(times)
    ]
    rows = {
        title: row | {"seconds": median(turn[title]["seconds"] for turn in turns)}
        for title, row in turns[0].items()
    }
    others = {m: (["linkgraph"], [*options, "--method", m]) for m in ("leipzig", "cbg")}
    others |= {f"without {p}": (["benchmarks.ablation", p], options) for p in ablation.PARTS}
    if not is_quick:
        rows |= {title: _ours(folder, scratch / title, *how) for title, how in others.items()}
    for title, row in rows.items():
        ratio = row["seconds"] / rows["Splink at 0.9"]["seconds"]
        yield {"set": name, "method": title} | row | {"time to Splink's": f"{ratio:.2f}"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=[*PUBLIC, *THINNED])
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--times", type=int, default=1)
    asked = parser.parse_args()
    for name in asked.sets:
        with tempfile.TemporaryDirectory() as scratch:
            print_table(list(compare(name, Path(scratch), asked.quick or "/" in name, asked.times)))
            print()


if __name__ == "__main__":
    main()
