"""How long jobs tell where they are."""

import sys
from typing import Protocol


class Progress(Protocol):
    def begin(self, step: str, total: int | None = None) -> None:
        """A step starts, and the one before it is done."""

    def advance(self, amount: int) -> None: ...


class Silent:
    def begin(self, step: str, total: int | None = None) -> None:
        pass

    def advance(self, amount: int) -> None:
        pass


class Lines(Silent):
    """A line a step on standard error, for logs."""

    def begin(self, step: str, total: int | None = None) -> None:
        print(f"{step}...", file=sys.stderr)
