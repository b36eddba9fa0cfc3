"""Find the chain of decisions that a new one contradicts."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Generic, TypeVar

Label = TypeVar("Label")


class DecisionGraph(Generic[Label]):
    """Records, joined by the decisions so far. Each decision has a label to be cited by."""

    def __init__(self) -> None:
        self._same: dict[Hashable, dict[Hashable, Label]] = defaultdict(dict)
        self._different: dict[Hashable, dict[Hashable, Label]] = defaultdict(dict)
        self._groups: dict[Hashable, set[Hashable]] = {}

    def add(self, a: Hashable, b: Hashable, same: bool, label: Label) -> list[Label]:
        """Take a decision; or leave it, and return the labels of those that it contradicts."""
        smaller, larger = sorted((self._groups.setdefault(end, {end}) for end in (a, b)), key=len)
        if not same and smaller is larger:
            return self._chains(a)[b]
        if same and smaller is not larger:
            if any(other in larger for one in smaller for other in self._different[one]):
                return self._parting(a, b)
            larger |= smaller
            self._groups.update(dict.fromkeys(smaller, larger))
        known = self._same if same else self._different
        known[a][b] = known[b][a] = label
        return []

    def _parting(self, a: Hashable, b: Hashable) -> list[Label]:
        from_b = self._chains(b)
        return next(
            [*chain, parting, *reversed(from_b[other])]
            for one, chain in self._chains(a).items()
            for other, parting in self._different[one].items()
            if other in from_b
        )

    def _chains(self, start: Hashable) -> dict[Hashable, list[Label]]:
        """All that was judged the same as `start`, each with its shortest chain."""
        chains: dict[Hashable, list[Label]] = {start: []}
        for record in (queue := [start]):
            for other, label in self._same[record].items():
                if other not in chains:
                    chains[other] = [*chains[record], label]
                    queue.append(other)
        return chains
