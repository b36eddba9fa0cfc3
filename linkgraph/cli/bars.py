"""Progress bars for a terminal."""

from typing import Self

from rich import progress
from rich.console import Console


class Bars:
    def __init__(self) -> None:
        self._display = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
        )

    def __enter__(self) -> Self:
        self._display.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._display.stop()

    def begin(self, step: str, total: int | None = None) -> None:
        for task in self._display.task_ids[-1:]:
            self._display.update(task, total=1, completed=1)
        self._display.add_task(step, total=total)

    def advance(self, amount: int) -> None:
        self._display.advance(self._display.task_ids[-1], amount)
