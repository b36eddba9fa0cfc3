"""The workers of a Dask cluster. Every task can be done again, so a worker may die at any time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from linkgraph import __version__
from linkgraph.errors import LinkgraphError, install_command
from linkgraph.progress import Progress
from linkgraph.threads import Outcome, Task

_WAIT_SECONDS, _WAIT_FOR_NEW_WORKERS = 20, 300


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """The outcome of each task, in the order of the tasks."""
        futures = [self._client.submit(_perform, work, task, pure=False) for task in tasks]
        while futures:
            yield self._outcome(futures.pop(0))

    def each(
        self, work: Callable[[Task], Outcome], tasks: Sequence[Task], progress: Progress, step: str
    ) -> list[Outcome]:
        """Like `map`, as one step of the progress."""
        progress.begin(step, len(tasks))
        outcomes = []
        for outcome in self.map(work, tasks):
            outcomes.append(outcome)
            progress.advance(1)
        return outcomes

    def run(self, work: Callable[[Task], Outcome], task: Task) -> Outcome:
        return next(self.map(work, [task]))

    def sees(self, folder: Path, *files: Path) -> bool:
        """Whether every worker has this very folder, and these files, under the same paths."""
        with NamedTemporaryFile(dir=folder, prefix=".partial-") as probe:
            paths = (path.resolve() for path in (Path(probe.name), *files))
            return all(all(self._client.run(Path.exists, path).values()) for path in paths)

    def _outcome(self, future: Any) -> Any:
        """Dask itself would wait for ever if all workers are gone."""
        while True:
            try:
                return future.result(_WAIT_SECONDS)
            except TimeoutError:
                if future.done():
                    return future.result()
                self._client.wait_for_workers(1, _WAIT_FOR_NEW_WORKERS)


@contextmanager
def open_cluster(address: str) -> Iterator[Cluster]:
    """The cluster whose scheduler is at `address`."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        command = install_command("dask[distributed]")
        raise LinkgraphError(f"--cluster needs Dask. Run: {command}") from None
    connect: Any = Client
    try:
        with connect(address, timeout=_WAIT_SECONDS) as client:
            client.wait_for_workers(1, _WAIT_SECONDS)
            versions = set(client.run(_version, on_error="return").values())
            if versions != {__version__}:
                raise LinkgraphError(f"Every worker at {address} needs linkgraph {__version__}.")
            yield Cluster(client)
    except KilledWorker as error:
        cause = "The same task has killed several workers. Give them more memory."
        raise LinkgraphError(cause) from error
    except (OSError, ValueError) as error:
        if getattr(error, "filename", None):
            raise
        raise LinkgraphError(f"Cannot use the Dask cluster at {address}: {error}") from error


def _perform(work: Callable[[Task], Outcome], task: Task) -> Outcome:
    try:
        return work(task)
    except LinkgraphError as error:
        # Its subclasses take other arguments than they keep, and so cannot be unpickled.
        raise LinkgraphError(str(error)) from None


def _version() -> str:
    return __version__
