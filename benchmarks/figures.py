"""Measure again, and rewrite the tables of docs/benchmarks.md and the one in the README.

The tables with seconds in them need a machine that does nothing else.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

from benchmarks import (
    ablation,
    accuracy,
    calibration,
    cluster,
    controls,
    datasets,
    explaining,
    manual,
    persons,
    scaling,
    updating,
)
from benchmarks.measuring import ROOT, Row, print_table

_COSTS = ("Seconds", "MB", "To Splink's")


def _without(rows: list[Row], *columns: str) -> list[Row]:
    return [{key: cell for key, cell in row.items() if key not in columns} for row in rows]


def _linked(benchmark: ModuleType, *names: str) -> list[Row]:
    """The rows that `accuracy`, `controls` or `calibration` gives for these sets."""
    with tempfile.TemporaryDirectory() as scratch:
        return _without(list(benchmark.rows(names, Path(scratch))), "Change", "CPU seconds")


def _splink() -> list[Row]:
    return [
        row
        for name in datasets.WITH_SPLINK
        for row in persons.compare(name, times=3, methods=persons.PUBLISHED_METHODS)
    ]


def _thinned() -> list[Row]:
    rows = [row for name in datasets.THINNED for row in persons.compare(name)]
    return _without(rows, *_COSTS, "Impossible lives")


def _ablation() -> list[Row]:
    rows = []
    for name in datasets.WITH_SPLINK:
        with tempfile.TemporaryDirectory() as scratch:
            dataset = datasets.prepare(name, Path(scratch))
            runs = {"`learned`": persons.run_linkgraph(dataset)} | {
                f"Without {part}": persons.run_linkgraph(dataset, program=(ablation.__name__, part))
                for part in ablation.PARTS
            }
        cells = {title: f"{run['F1']} ({run['Impossible lives']:,})" for title, run in runs.items()}
        rows.append({"Set": name} | cells)
    return rows


TABLES: dict[str, Callable[[], list[Row]]] = {
    "accuracy": lambda: _linked(accuracy, *datasets.PUBLIC),
    "simulated": lambda: _linked(accuracy, "simulated"),
    "controls": lambda: _linked(controls, "controls"),
    "calibration": lambda: _linked(calibration, *calibration.SETS),
    "splink": _splink,
    "million": lambda: persons.compare("1000000"),
    "thinned": _thinned,
    "ablation": _ablation,
    "explain": lambda: [explaining.measure_share()],
    "scaling": lambda: scaling.measure_sizes(scaling.SIZES),
    "update": updating.measure_updates,
    "cluster": lambda: list(map(cluster.measure_simulated, cluster.SIZES)),
}


def headline() -> list[Row]:
    """The README's table, drawn from the comparisons with Splink in the manual."""
    stated = [*manual.read_table("splink"), *manual.read_table("million")]
    peer = {row["Set"]: row for row in stated if row["Method"] == "Splink at its best"}
    return [
        {
            "Set": f"{int(name):,} simulated mentions" if name.isdecimal() else name,
            "linkgraph": f"{float(row['F1']):.3f}",
            "Splink": f"{float(peer[name]['F1']):.3f}",
            "linkgraph's time, to Splink's": row["To Splink's"],
        }
        for row in stated
        if row["Method"] == "`learned`" and (name := row["Set"])
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.figures", description=__doc__)
    parser.add_argument("tables", nargs="+", choices=TABLES)
    for name in parser.parse_args().tables:
        print_table(rows := TABLES[name]())
        print()
        manual.write_table(name, rows)
        manual.write_table("headline", headline(), ROOT / "README.md")


if __name__ == "__main__":
    main()
