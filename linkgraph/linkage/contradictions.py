"""Find the chain of judgements that a new one contradicts."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Generic, TypeVar

Label = TypeVar("Label")


class Judgements(Generic[Label]):
    def __init__(self) -> None:
        self._same: dict[Hashable, dict[Hashable, Label]] = defaultdict(dict)
        self._different: dict[Hashable, dict[Hashable, Label]] = defaultdict(dict)

    def add(self, a: Hashable, b: Hashable, same: bool, label: Label) -> list[Label]:
        """Take a judgement; or leave it, and return the labels of those that it contradicts."""
        from_a = self._chains(a)
        if not same and b in from_a:
            return from_a[b]
        if same:
            from_b = self._chains(b)
            for one, chain in from_a.items():
                for other, parting in self._different[one].items():
                    if other in from_b:
                        return [*chain, parting, *reversed(from_b[other])]
        known = self._same if same else self._different
        known[a][b] = known[b][a] = label
        return []

    def _chains(self, start: Hashable) -> dict[Hashable, list[Label]]:
        """All that was judged the same as `start`, each with its shortest chain."""
        chains: dict[Hashable, list[Label]] = {start: []}
        for record in (queue := [start]):
            for other, label in self._same[record].items():
                if other not in chains:
                    chains[other] = [*chains[record], label]
                    queue.append(other)
        return chains
