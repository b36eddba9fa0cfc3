"""Kill each writing command at random moments, and check that nothing is lost.

    python -m benchmarks.kills [--kills 200] [--seed 0] [--only COMMAND]

Every trial starts from a copy of one project: the examples, with a decision and published files.
Right after the kill, the collections, the decisions and each file in `out/` must be as they were
before the command or as an undisturbed run leaves them. Then the command is run again, and after
a link the project must equal the undisturbed one. `match` and `reconcile` ask servers on loopback.
A kill that leaves the very bytes that an earlier one left has that one's outcome.
"""

import argparse
import gzip
import hashlib
import multiprocessing
import os
import random
import re
import shutil
import subprocess
import sys
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import print_table
from linkgraph import LinkgraphError, Project, cli
from linkgraph.bundle import BUNDLE
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.published import FILTERED, TABLES
from linkgraph.values.lexicon import bundled_lexicon
from tests.standin import serving
from tests.titles.pool import Pool

EXAMPLES = BUNDLE / "examples"
PARISH = sorted((EXAMPLES / "parish").glob("*.csv"))
TIMES = re.compile(rb"\d{4}-?\d\d-?\d\d[T ]\d\d:?\d\d(:?\d\d)?")
# Each command is forked from a process that has done the imports and read the lexicon, so no kill
# is wasted on them.
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["benchmarks.kills", "linkgraph.project.api", "ladybug"])
warnings.filterwarnings("ignore", "'benchmarks.kills' found in sys.modules")
bundled_lexicon()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", metavar="COMMAND", help="as the table names it")
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        home = Path(name)
        start = starting_project(home / "start")
        with (
            serving(Pool(EXAMPLES / "catalogue" / "union.xml")) as catalogue,
            reconciliation_service(shutil.copytree(start, home / "served")) as service,
        ):
            commands = writing_commands(home, catalogue.url, service)
            if options.only:
                commands = {options.only: commands[options.only]}
            trials = {name: Trial(start, home / "trial", words) for name, words in commands.items()}
            kills, losses = run_trials(trials, options.kills, random.Random(options.seed))
    print_table(
        [
            {"command": n, "kills": kills[n], "distinct": len(trial.outcomes), "losses": losses[n]}
            for n, trial in trials.items()
        ]
    )
    sys.exit(1 if losses else 0)


def run_trials(
    trials: dict[str, "Trial"], wanted: int, generator: random.Random
) -> tuple[Counter[str], Counter[str]]:
    """Count the kills and losses of each command. One that ends before its kill is tried again."""
    kills, losses, names = Counter(), Counter(), cycle(trials)
    for _ in range(wanted):
        trial = trials[name := next(names)]
        while not trial.kill_after(generator.uniform(0, trial.seconds)):
            pass
        kills[name] += 1
        if lost := trial.losses():
            losses[name] += 1
        verdict = f"lost {', '.join(lost)}" if lost else "lost nothing"
        print(f"Kill {kills.total()} of {wanted}: {name} {verdict}", file=sys.stderr)
    return kills, losses


class Trial:
    """One command, and what it does to the starting project when it is left alone."""

    def __init__(self, start: Path, folder: Path, words: list[object]) -> None:
        self._start, self._folder = start, folder
        self._words = [*map(str, words), "--project", str(folder)]
        self.outcomes: dict[bytes, list[str]] = {}
        """The losses, by the digest of the folder that a kill left."""
        self._reset()
        self._before, started = contents(folder), time.perf_counter()
        self._finish()
        self.seconds = time.perf_counter() - started
        self._after, self._linked = contents(folder), linked_contents(folder)

    def kill_after(self, seconds: float) -> bool:
        """Whether the command was still running."""
        self._reset()
        process = self._launch()
        process.join(seconds)
        process.kill()
        process.join()
        return process.exitcode < 0

    def losses(self) -> list[str]:
        if (left := digest(self._folder)) not in self.outcomes:
            try:
                self.outcomes[left] = self._find_losses()
            except (LinkgraphError, subprocess.CalledProcessError) as error:
                self.outcomes[left] = [str(error)]
        return self.outcomes[left]

    def _find_losses(self) -> list[str]:
        now = contents(self._folder)
        lost = []
        for name in now.keys() | self._before.keys():
            versions = [self._before.get(name), self._after.get(name)]
            if name in (*FILTERED, *TABLES) and versions[0] != versions[1]:
                # An outdated file of these is deleted before its successor is written.
                versions.append(None)
            if now.get(name) not in versions:
                lost.append(name)
        if self._words[0] != "remove" or now["collections"] != self._after["collections"]:
            self._finish()
        linked = linked_contents(self._folder)
        names = linked.keys() | self._linked.keys()
        return lost + [
            f"{n} after a new run" for n in names if linked.get(n) != self._linked.get(n)
        ]

    def _reset(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        shutil.copytree(self._start, self._folder)

    def _launch(self) -> multiprocessing.Process:
        process = PROCESSES.Process(target=run_command, args=[self._words])
        process.start()
        return process

    def _finish(self) -> None:
        (process := self._launch()).join()
        if process.exitcode:
            raise subprocess.CalledProcessError(process.exitcode, self._words)


def run_command(words: list[str]) -> None:
    with Path(os.devnull).open("w") as sys.stdout, Path(os.devnull).open("w") as sys.stderr:
        sys.argv[1:] = words
        try:
            cli.main()
        except SystemExit as stop:
            os._exit(stop.code or 0)


def digest(folder: Path) -> bytes:
    """Of every name and every byte in the folder."""
    found = hashlib.sha256()
    for path in sorted(folder.rglob("*")):
        found.update(f"{path}\0".encode())
        if path.is_file():
            found.update(hashlib.sha256(path.read_bytes()).digest())
    return found.digest()


def contents(folder: Path) -> dict[str, object]:
    """The records, the decisions in force and the files in `out/`, without times of day."""
    found: dict[str, object] = {
        "collections": {c.name: c.records.rows() for c in Folder(folder).collections()},
        "decisions": set(Project(folder).decisions().select("left", "right", "verdict").rows()),
    }
    for file in (folder / "out").glob("[!.]*"):
        content = file.read_bytes()
        content = gzip.decompress(content) if file.suffix == ".gz" else content
        found[file.name] = sorted(TIMES.sub(b"", content).splitlines())
    return found


def linked_contents(folder: Path) -> dict[str, object]:
    """The contents after a link, but for the two files that tell what the last link changed."""
    Project(folder).link()
    return {n: v for n, v in contents(folder).items() if n not in ("changes.csv", "report.html")}


def starting_project(folder: Path) -> Path:
    project = Project(folder)
    project.load(*PARISH, EXAMPLES / "catalogue" / "institute.csv")
    with (folder / "linkgraph.toml").open("a", encoding="utf-8") as settings:
        settings.write("\n[sru]\npause = 0\n[reconcile]\npause = 0\n")
    project.decide("b19", "m14b", "different")
    project.link()
    project.export()
    project.export("gedcom")
    return folder


def writing_commands(home: Path, catalogue: str, service: str) -> dict[str, list[object]]:
    census = (EXAMPLES / "parish" / "census.csv").read_text(encoding="utf-8")
    texts = {
        "census.csv": census.replace("Wessel", "Wesel"),
        "decisions.csv": "left,right,verdict\nb28,b29,different\nb1,b2,different\n",
        "gazetteer.csv": "name,latitude,longitude\nAldenvenne,52.1,6.5\nVeldmark,52.2,6.6\n",
    }
    for name, text in texts.items():
        (home / name).write_text(text, encoding="utf-8")
    return {
        "load": ["load", home / "census.csv"],
        "run": ["run", home / "census.csv"],
        "remove": ["remove", "census"],
        "link": ["link", "--method", "cbg"],
        "export": ["export", "--gzip"],
        "export --include-private": ["export", "--format", "gedcom", "--include-private"],
        "decide": ["decide", "b28", "b29", "different"],
        "decide --import": ["decide", "--import", home / "decisions.csv"],
        "places": ["places", "--source", home / "gazetteer.csv"],
        "match": ["match", catalogue],
        "reconcile": ["reconcile", service],
        "query": ["query", "moves"],
        "sparql": ["sparql", "ASK { ?s ?p ?o }"],
    }


@contextmanager
def reconciliation_service(folder: Path) -> Iterator[str]:
    """The address of linkgraph's own service for this project."""
    command = [sys.executable, "-m", "linkgraph", "serve", "--port", "0", "--project", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(line for line in server.stdout if line.startswith("OpenRefine")).split()[1]
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
