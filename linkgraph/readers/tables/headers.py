"""Look up whole headers in a section of the lexicon. `meanings` takes headers apart instead."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold

_DATE_PARTS = ("year", "month", "day")


@lru_cache(maxsize=2**14)
def squeezed(header: str) -> str:
    """`Birth date`, `birth_date` and `birthDate` are one header."""
    return fold(header).replace(" ", "") or header


class Headers:
    """Knows the whole headers in some sections of the lexicon."""

    def __init__(self, lexicon: Lexicon, sections: Sequence[str] = ("headers",)) -> None:
        self._columns = _terms(lexicon, *sections)
        self._values = _terms(lexicon, "roles", "events")

    def knows(self, cell: str) -> bool:
        """Whether it shows its row to be the header. `father` and `birth` stand below it too."""
        word = squeezed(cell)
        return word in self._columns and word not in self._values

    def columns(self, headers: Iterable[str]) -> dict[str, list[str]]:
        """The headers for each column. Of two for one column, its own name wins, or the first."""
        found: dict[str, list[str]] = {}
        for header in headers:
            column = self._columns.get(squeezed(header))
            if column and (column not in found or squeezed(header) == squeezed(column)):
                found[column] = [header]
        return found

    def recognise(self, headers: Iterable[str]) -> dict[str, list[str]]:
        """The columns of persons, whose date may stand in three."""
        found = self.columns(headers)
        year, month, day = (found.pop(part, []) for part in _DATE_PARTS)
        if year:
            found.setdefault("date", year + month + (day if month else []))
        return found


@lru_cache(maxsize=16)
def _terms(lexicon: Lexicon, *sections: str) -> dict[str, str]:
    return {squeezed(form): term for name in sections for term, form in lexicon.entries(name)}
