"""What the cells of a column look like, judged from an even sample of them."""

import re
from collections.abc import Callable
from functools import cached_property

import polars as pl

from linkgraph.readers.tables.name_cells import NameCells
from linkgraph.values.text import fold

_SIZE = 200
_LONGEST = 300
_DATE = re.compile(r"(?<!\d)(1\d|20)\d\d(?!\d)|\d\d?[./-]\d\d?[./-]\d\d|^(1\d|20)\d{6}$|\ban\b")
_WHOLE_DATE = re.compile(r"(?=.*\d{4}).*\w[-./ ]+\w+[-./ ,]+\w.*")
_YEAR = re.compile(r"(1\d|20)\d\d(\.0)?")
_MONTH = re.compile(r"(0?\d|1[0-2])\.?0?")
_DAY = re.compile(r"([0-2]?\d|3[01])\.?0?")


class Sample:
    """An even sample of one column's cells.

    Each share is of the cells that are filled with more than a placeholder; 0 if none is.
    """

    def __init__(self, cells: pl.Series, names: NameCells) -> None:
        self.cells, self._names = cells, names

    @cached_property
    def texts(self) -> list[str]:
        filled = self.cells.drop_nulls()
        spread = filled.gather_every(len(filled) // _SIZE + 1).str.slice(0, _LONGEST)
        return [text for text in spread if not self._names.is_placeholder(text)]

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(text)) for text in self.texts) / max(len(self.texts), 1)

    def are_dates(self) -> bool:
        return self.share(_DATE.search) > 0.5

    def are_whole_dates(self) -> bool:
        return self.share(_WHOLE_DATE.fullmatch) > 0.5

    def are_years(self) -> bool:
        return self.share(_YEAR.fullmatch) > 0.8

    def are_days(self) -> bool:
        return self.share(_DAY.fullmatch) > 0.9

    def are_months(self) -> bool:
        return self.share(_MONTH.fullmatch) > 0.9

    def have_digits(self) -> bool:
        return self.share(lambda text: re.search(r"\d", text)) > 0.5

    def are_words(self) -> bool:
        """Names and places are, and ids, dates and ticks such as `x` are not."""
        return self.share(lambda text: re.match(r"\W*[^\W\d]{2}[^\d\s]*(\s|$)|\w\. ", text)) > 0.6

    def have_given_names(self) -> bool:
        return self.given_names() >= 0.3

    def given_names(self, place: int = 0) -> float:
        """The share in which the word at this place is a known given name."""
        return self.share(lambda text: self._names.is_given(fold(text).split()[place:][:1]))

    def are_given_names_only(self) -> bool:
        """A last word that stands first in other cells is a given name, in any language."""
        firsts = {text.split()[0] for text in self.texts if text.split()}

        def is_bare(text: str) -> bool:
            return self._names.lacks_surname(text) or text.split()[-1] in firsts

        return self.share(is_bare) >= 0.7

    def are_inverted(self) -> bool | None:
        """Whether the surname stands first without a comma. None if the cells do not tell."""
        votes = [self._names.is_inverted(text) for text in self.texts]
        inverted, plain = votes.count(True), votes.count(False)
        if (
            inverted + plain < len(votes) * 0.2
            or max(inverted, plain) < min(len(votes), 2)
            or not votes
        ):
            return None
        return inverted > plain * 3 and not self.are_given_names_only()

    def women(self) -> float:
        return self.share(lambda text: self._names.sex(text) == "F")

    def sex(self) -> str | None:
        """The sex of nearly all given names that are known."""
        sexes = [self._names.sex(text) for text in self.texts]
        men, women = sexes.count("M"), sexes.count("F")
        if men > women * 4:
            return "M"
        return "F" if women > men * 4 else None
