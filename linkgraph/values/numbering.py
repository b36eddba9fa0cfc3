"""The numbers in a description: volumes, editions, years and extents."""

import re

from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold

_ROMAN = "x{0,3}(?:ix|iv|v?i{0,3})"
_NUMERALS = {
    "x" * tens + ones: str(10 * tens + n)
    for tens in range(4)
    for n, ones in enumerate(["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"])
    if tens or n
}
_ORDINAL = re.compile(r"0*(\d+)(?:st|nd|rd|th|d|e|er|re|eme|te|de|a|o)?")
_YEAR = re.compile(r"(?<!\d)(?:1[4-9]|20)\d\d(?!\d)")
_RANGE = (
    r"^(?i:(?:[sp]{1,2}|pages?|seiten?)\.?\s*)?"
    r"(?!1-\d{3})(\d+)\s*(?:[-\u2013]+(?i:[\s.sp])*\d+|ff?\.?)\s*(?i:[sp])?[.,;]*$"
)
_PARTS = re.compile(r"\W*(\d{1,3}) ?(?:v\b|vol|b[aä]?n?de?\b|t\b|tome|pts?\b|parts\b|dl)", re.I)


class Numbering:
    def __init__(self, lexicon: Lexicon) -> None:
        self._words = lexicon.terms("numbers") | _NUMERALS
        self._words |= {f"{form}{part}": n + part for form, n in _NUMERALS.items() for part in "ab"}
        del self._words["via"]
        volume, edition = ("|".join(lexicon.terms(f"{n}_words")) for n in ("volume", "edition"))
        spelled = "|".join(lexicon.terms("numbers"))
        number = rf"\d{{1,4}}[a-z]?|(?=[ivxlc])c?(?:xc|xl|l?){_ROMAN}[ab]?"
        self._volume = re.compile(
            rf"\b(?:(?:{volume}) ({number})|({spelled}) (?:{volume}))\b|^(\d\d?) (?:{volume})\b"
        )
        # Words may stand between number and term, unless the term is a single letter.
        between = r"(?:[a-z]+ ){0,4}?(?=\w\w)|(?=\w(?: \d|$))"
        ordinal = rf"\d\d?[a-z]{{0,3}}|{spelled}"
        self._edition = re.compile(rf"\b({ordinal}) (?:{between})(?:{edition})\b")

    def number(self, word: str) -> str | None:
        """The number that a folded word stands for: `2`, `2nd`, `second` or `ii`."""
        ordinal = _ORDINAL.fullmatch(word)
        return ordinal[1] if ordinal else self._words.get(word)

    def volume_in(self, text: str) -> tuple[str | None, str]:
        """The volume that a folded text names, and the text without that."""
        found = ["".join(parts) for parts in self._volume.findall(text)]
        if not found:
            return None, text
        return " ".join(self.number(n) or n for n in found), self._volume.sub("", text)

    def edition_in(self, text: str) -> tuple[str | None, str]:
        """The number of the edition that a folded text names, and the text without that."""
        found = self._edition.search(text)
        return (self.number(found[1]), self._edition.sub("", text)) if found else (None, text)

    def volume(self, statement: str) -> str:
        words = fold(statement).split()
        return " ".join(filter(None, map(self.number, words))) or " ".join(words)

    def edition(self, statement: str) -> str | None:
        """Its number, if it has one."""
        numbers = filter(None, map(self.number, fold(statement).split()))
        return next((number for number in numbers if len(number) < 4), None)


def years(text: str) -> tuple[int | None, int | None]:
    """The first year that is named, and the last: those of publication and of copyright, say."""
    found = _YEAR.findall(text)
    return (int(found[0]), int(found[-1])) if found else (None, None)


def extent(text: str) -> tuple[int | None, int | None, bool]:
    """The pages of the longest sequence, the number of volumes, and whether it is a page range.

    A range is known by its first page.
    """
    if re.match(r"\d{4}-\d\d-\d\d", text):  # A spreadsheet has taken `3-14` for a date.
        return None, None, True
    if within := re.match(_RANGE, text):
        return int(within[1][:6]), None, True
    parts = _PARTS.match(text)
    counted = re.sub(
        r"\d+ ?(?:[cm]m|min|in\b)|\d+:\d+|\d+ \d/\d", "", text[parts.end() if parts else 0 :]
    )
    pages = max((int(number) for number in re.findall(r"(?<!\d)\d{1,5}(?!\d)", counted)), default=0)
    volumes = int(parts[1]) if parts else 0
    return pages if pages > 1 else None, volumes if volumes > 1 else None, False
