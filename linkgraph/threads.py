"""Use all cores. NumPy, Polars and RapidFuzz work outside Python's lock, so threads suffice."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Other = TypeVar("Other")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], threads: int = CORES
) -> Iterator[Outcome]:
    """Like `map`. Only one task waits at a time, so that memory stays bounded."""
    running: deque[Future[Outcome]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for task in tasks:
            running.append(pool.submit(work, task))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def at_once(one: Callable[[], Outcome], other: Callable[[], Other]) -> tuple[Outcome, Other]:
    """Call the first function in a thread of its own, and the other meanwhile."""
    with ThreadPoolExecutor(1) as pool:
        first, second = pool.submit(one), other()
    return first.result(), second
