"""The site on the Haarlem records: reconciliation, pages, and many clients beside a runaway."""

import argparse
import csv
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

import httpx

from benchmarks.measuring import linkgraph, print_table, shared

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
CLIENTS, BATCH, SAMPLE, PAGES = 16, 10, 2000, 200
TYPES = {
    "Person page": "picom:PersonReconstruction",
    "Place page": "schema:Place",
    "Document page": "schema:ArchiveComponent",
}
PROPERTIES = {"birthDate": "birth_date", "birthPlace": "birth_place", "gender": "sex"}


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def queries_of(*files: Path) -> dict[str, dict]:
    """Each record that has a name, with its birth and the names of its relatives."""
    rows = {row["id"]: row for file in files for row in rows_of(file)}
    names = {
        key: " ".join(filter(None, (row["given"], row["prefix"], row["surname"])))
        for key, row in rows.items()
    }
    queries = {}
    for key, row in rows.items():
        values = {pid: row.get(column) for pid, column in PROPERTIES.items()}
        values |= {role: names.get(row[role]) for role in ("father", "mother", "spouse")}
        properties = [{"pid": pid, "v": value} for pid, value in values.items() if value]
        if names[key]:
            queries[key] = {"query": names[key], "type": "Person", "properties": properties}
    return queries


@contextmanager
def serving(project: Path, *files: Path) -> Iterator[httpx.Client]:
    linkgraph("run", *files, "--project", project, "--no-export")
    command = [sys.executable, "-m", "linkgraph", "serve", "--port", "0", "--project", project]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            url = next(found[0] for line in server.stdout if (found := re.search(r"http\S+", line)))
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.terminate()


def reconcile(site: httpx.Client, queries: list[tuple[str, dict]]) -> dict[str, list[dict]]:
    answers = {}
    for start in range(0, len(queries), BATCH):
        batch = json.dumps(dict(queries[start : start + BATCH]))
        answers |= site.post("reconcile", data={"queries": batch}).raise_for_status().json()
    return {key: answer["result"] for key, answer in answers.items()}


def paths_of(site: httpx.Client, type: str) -> list[str]:
    listed = {"query": f"SELECT ?it {{ ?it a {type} }} ORDER BY ?it", "format": "csv"}
    return re.findall(r"http://[^/]+/(\S+)", site.get("sparql", params=listed).text)


def speed(site: httpx.Client, queries: list, chance: random.Random) -> dict[str, str]:
    started = time.perf_counter()
    reconcile(site, queries)
    rate = len(queries) / (time.perf_counter() - started)
    figures = {f"Reconciliation queries a second, one client, batches of {BATCH}": f"{rate:,.0f}"}
    pages = {
        "Home page": [""] * PAGES,
        "Search for a name": [f"?{urlencode({'q': q['query']})}" for _, q in queries[:PAGES]],
        **{page: chance.sample(paths_of(site, type), PAGES) for page, type in TYPES.items()},
    }
    for page, paths in pages.items():
        times = [site.get(path).raise_for_status().elapsed.total_seconds() * 1000 for path in paths]
        median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        figures[f"{page}, median and 95th percentile"] = f"{median:.0f} ms, {slow:.0f} ms"
    return figures


def crowd(site: httpx.Client, queries: list, persons: list[str], seconds: float) -> dict[str, str]:
    deadline = time.perf_counter() + seconds

    def client(seed: int) -> list[bool]:
        chance, outcomes = random.Random(seed), []
        while time.perf_counter() < deadline:
            person, batch = chance.choice(persons), dict(chance.sample(queries, BATCH))
            for path, fields in (
                (person, {}),
                ("", {"q": chance.choice(queries)[1]["query"]}),
                ("sparql", {"query": f"SELECT * {{ <{person}> schema:parent* ?forebear }}"}),
                ("reconcile", {"queries": json.dumps(batch)}),
            ):
                try:
                    outcomes.append(site.get(path, params=fields).is_success)
                except httpx.HTTPError:
                    outcomes.append(False)
        return outcomes

    with ThreadPoolExecutor(CLIENTS + 1) as threads:
        runaway = threads.submit(site.get, "sparql", params={"query": RUNAWAY})
        outcomes = [outcome for some in threads.map(client, range(CLIENTS)) for outcome in some]
    reply = runaway.result()
    return {
        f"Requests of {CLIENTS} clients in {seconds:g} s": f"{len(outcomes):,}",
        "Errors among them": f"{outcomes.count(False):,}",
        "The runaway beside them": f"{reply.text.strip()} ({reply.elapsed.total_seconds():.1f} s)",
    }


def accuracy(site: httpx.Client, project: Path, data: Path) -> dict[str, str]:
    """The households are asked of a project that holds only the marriages."""
    truth = {row["record"]: row["entity"] for row in rows_of(data / "truth.csv")}
    holds = defaultdict(set)
    for row in rows_of(project / "out" / "entities.csv"):
        holds[row["entity"]] |= {truth.get(row["record"])} - {None}
    present = set().union(*holds.values())
    asked = [(key, q) for key, q in queries_of(data / "households.csv").items() if key in truth]
    best = {key: found[0] for key, found in reconcile(site, asked).items() if found}
    right = {key for key, found in best.items() if truth[key] in holds[found["id"]]}
    matched = {key for key, found in best.items() if found["match"] and holds[found["id"]]}
    findable = sum(truth[key] in present for key, _ in asked)
    return {
        "Households asked of the marriages, with a known answer": f"{findable:,}",
        "The first candidate is right": f"{len(right) / findable:.3f}",
        "`match` is set and right": f"{len(right & matched) / findable:.3f}",
        "Precision of `match`": f"{len(right & matched) / len(matched):.3f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.serving", description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="how long the crowd stays")
    seconds, data = parser.parse_args().seconds, shared() / "data" / "haarlem"
    files, chance = (data / "marriages.csv", data / "households.csv"), random.Random(0)
    queries = chance.sample(list(queries_of(*files).items()), SAMPLE)
    with tempfile.TemporaryDirectory() as folder:
        with serving(Path(folder, "whole"), *files) as site:
            persons = chance.sample(paths_of(site, TYPES["Person page"]), SAMPLE)
            figures = speed(site, queries, chance) | crowd(site, queries, persons, seconds)
        with serving(project := Path(folder, "marriages"), files[0]) as site:
            figures |= accuracy(site, project, data)
    print_table([{"Measure": name, "Result": figure} for name, figure in figures.items()])


if __name__ == "__main__":
    main()
