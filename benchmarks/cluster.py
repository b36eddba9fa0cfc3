"""A simulated register on a local Dask cluster: python -m benchmarks.cluster [MENTIONS...]

The job includes the tables and the Turtle dump. Each worker has one thread and 2 GB, and one of
them is killed while the parts are being linked.
Give the sizes in rising order: the peak memory of a command counts that of this script so far.
"""

import argparse
import os
import resource
import signal
import sys
import tempfile
import threading
from pathlib import Path

from distributed import Client, LocalCluster

from benchmarks.measuring import Row, linkgraph, measure, print_rows

SIZES = ("1000000", "5000000")
_MOST_ON_ONE_MACHINE = 1_000_000


def _megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _f1(register: Path, project: Path) -> str:
    """In a process of its own, to keep this one small."""
    scoring = "import sys, pathlib, benchmarks.scoring as s; "
    scoring += "print(s.score(*map(pathlib.Path, sys.argv[1:]))['f1'])"
    return measure(sys.executable, "-c", scoring, register, project).output.strip()


def _kill_a_worker(
    client: Client, project: Path, stop: threading.Event, peaks: list[float]
) -> None:
    """Waits until the first part has been linked, and notes the workers' memory so far."""
    while not stop.wait(1):
        if any(project.glob("cache/.partial-*/links-*")):
            peaks += client.run(_megabytes).values()
            os.kill(min(client.run(os.getpid).values()), signal.SIGKILL)
            return


def measure_size(register: Path, scratch: Path, workers: int = 2) -> Row:
    files, project = sorted(register.glob("*s.csv")), scratch / "on a cluster"
    options = {"host": "127.0.0.1", "dashboard_address": None, "memory_limit": "2GB"}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **options) as cluster:
        client, stop, peaks = Client(cluster), threading.Event(), list[float]()
        threading.Thread(target=_kill_a_worker, args=(client, project, stop, peaks)).start()
        try:
            where = ("--cluster", cluster.scheduler_address, "--project", project)
            run = linkgraph("run", *files, *where)
        finally:
            stop.set()
        was_killed = bool(peaks)
        peaks += client.run(_megabytes).values()
    with (register / "truth.csv").open("rb") as truth:
        mentions = sum(1 for _ in truth) - 1
    row: Row = {
        "Mentions": f"{mentions:,}",
        "A worker killed": "yes" if was_killed else "no",
        "Seconds": round(run.seconds),
        "MB of the command": round(run.megabytes),
        "MB of a worker": round(max(peaks)),
        "F1": _f1(register, project),
        "F1 on one machine": "",
    }
    if mentions < 1.1 * _MOST_ON_ONE_MACHINE:
        linkgraph("run", *files, "--no-export", "--project", scratch / "alone")
        row["F1 on one machine"] = _f1(register, scratch / "alone")
    return row


def measure_simulated(mentions: str) -> Row:
    with tempfile.TemporaryDirectory() as scratch:
        register = Path(scratch) / "register"
        measure(sys.executable, "-m", "benchmarks.simulator", register, "--mentions", mentions)
        return measure_size(register, Path(scratch))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cluster", description=__doc__)
    parser.add_argument("sizes", nargs="*", default=SIZES)
    print_rows(map(measure_simulated, parser.parse_args().sizes))
