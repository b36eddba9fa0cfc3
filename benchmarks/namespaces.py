"""A link in parts across network namespaces: python -m benchmarks.namespaces [MENTIONS]

The scheduler with the command, and each of two workers, get a network of their own. A bridge joins
these, and nothing else. It needs Linux and root.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.datasets import prepare
from benchmarks.measuring import Row, measure, print_table
from benchmarks.scoring import score

_ADDRESSES = ("10.200.0.1", "10.200.0.2", "10.200.0.3")
_SCHEDULER = f"tcp://{_ADDRESSES[0]}:8786"


def _ip(words: str) -> None:
    subprocess.run(["ip", *words.split()], check=True)


@contextmanager
def hosts() -> Iterator[list[list[str]]]:
    """For each address, the words that run a command on its host. The first has the bridge."""
    hub, *others = names = [f"linkgraph-{os.getpid()}-{n}" for n in range(len(_ADDRESSES))]
    with ExitStack() as made:
        for name in names:
            _ip(f"netns add {name}")
            made.callback(_ip, f"netns delete {name}")
            _ip(f"-n {name} link set lo up")
        _ip(f"-n {hub} link add net type bridge")
        for n, name in enumerate(others):
            _ip(f"-n {hub} link add port{n} type veth peer name net netns {name}")
            _ip(f"-n {hub} link set port{n} master net up")
        for name, address in zip(names, _ADDRESSES, strict=True):
            _ip(f"-n {name} address add {address}/24 dev net")
            _ip(f"-n {name} link set net up")
        yield [["ip", "netns", "exec", name, sys.executable, "-m"] for name in names]


@contextmanager
def _running(*command: str) -> Iterator[None]:
    with subprocess.Popen([*command, "--no-dashboard"], stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def measure_across(mentions: str = "300000") -> Row:
    with tempfile.TemporaryDirectory() as scratch, hosts() as (hub, *others), ExitStack() as dask:
        dataset, project = prepare(mentions, Path(scratch)), Path(scratch, "project")
        dask.enter_context(_running(*hub, "dask", "scheduler", "--host", _ADDRESSES[0]))
        for host, address in zip(others, _ADDRESSES[1:], strict=True):
            limits = ("--nthreads", "1", "--memory-limit", "2GB", "--host", address)
            dask.enter_context(_running(*host, "dask", "worker", _SCHEDULER, *limits))
        where = ("--cluster", _SCHEDULER, "--project", project)
        run = measure(*hub, "linkgraph", "run", *dataset.files, *where)
        return {
            "Mentions": f"{int(mentions):,}",
            "In parts": "yes" if "Linked in" in run.output else "no",
            "MB of the command": round(run.megabytes),
            "F1": score(dataset.folder, project)["f1"],
        }


if __name__ == "__main__":
    print_table([measure_across(*sys.argv[1:])])
