"""What all benchmarks share: the public data, and the time and memory of a command."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def shared() -> Path:
    if not (folder := os.environ.get("LINKGRAPH_TEST_DATA")):
        sys.exit("Set LINKGRAPH_TEST_DATA to the folder with the public data.")
    return Path(folder).resolve()


def measure(*command: object) -> Measured:
    """From start to exit, with the peak of resident memory."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - started, status
        output.seek(0)
        errors.seek(0)
        if status:
            raise RuntimeError(f"{command} failed:\n{errors.read()[-2000:]}")
        return Measured(seconds, usage.ru_maxrss / 1024, output.read())


def linkgraph(*arguments: object) -> Measured:
    return measure(sys.executable, "-m", "linkgraph", *arguments)


def score(folder: Path, project: Path) -> dict[str, float]:
    """By the scorer that comes with the data, and not by linkgraph's own."""
    scorer = shared() / "tools" / "score.py"
    return json.loads(measure(sys.executable, scorer, folder, project / "out/entities.csv").output)


def print_table(rows: list[dict[str, object]]) -> None:
    """As Markdown, for the docs."""
    headers = list(dict.fromkeys(header for row in rows for header in row))
    for cells in (
        headers,
        ["---"] * len(headers),
        *([r.get(h, "") for h in headers] for r in rows),
    ):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
