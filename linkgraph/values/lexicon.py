"""Language knowledge: what the bundled files in `data/` and a project's own files say.

Every file has the same shape: `[section]`, then lines of `term = ["form", ...]`.
"""

import tomllib
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import polars as pl

from linkgraph.errors import InputError
from linkgraph.values.text import fold, map_distinct

_BUNDLED = Path(__file__).parent / "data"


class Lexicon:
    """All files merged. Where a form has several terms, the last file's wins a look-up."""

    def __init__(self, own_files: Iterable[Path] = ()) -> None:
        self._entries: dict[str, list[tuple[str, str]]] = defaultdict(list)
        self._terms: dict[str, dict[str, str]] = {}
        for path in sorted(_BUNDLED.glob("*/*.toml")):
            self._add(path)
        known = set(self._entries)
        for path in own_files:
            self._add(path)
            if unknown := set(self._entries) - known:
                sections = ", ".join(sorted(known))
                raise InputError(path, f"[{min(unknown)}] is not one of the sections {sections}")

    def entries(self, section: str) -> list[tuple[str, str]]:
        """Each term of a section with each of its forms, as the files write them."""
        return self._entries.get(section, [])

    def terms(self, section: str) -> dict[str, str]:
        """The term for each folded form. A term is not a form unless it is listed as one."""
        if section not in self._terms:
            self._terms[section] = {fold(form): term for term, form in self.entries(section)}
        return self._terms[section]

    def translate(self, section: str, texts: pl.Series) -> pl.Series:
        """The term for each text, or null where the section does not know it."""
        terms = self.terms(section)
        return map_distinct(texts, lambda text: terms.get(fold(text)))

    def _add(self, path: Path) -> None:
        for section, terms in read_toml(path).items():
            if not isinstance(terms, dict):
                raise InputError(path, f"{section!r} must stand below a [section] line")
            for term, forms in terms.items():
                if not isinstance(forms, list) or not all(isinstance(f, str) for f in forms):
                    raise InputError(path, f"[{section}] {term} must be a list of quoted forms")
                self._entries[section] += [(term, form) for form in forms]


@cache
def bundled_lexicon() -> Lexicon:
    return Lexicon()


def read_toml(path: Path) -> dict[str, object]:
    """Read a TOML file that a user may have edited."""
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(path, f"cannot be read: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise InputError(path, "is not UTF-8; save it as UTF-8") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(path, f"is not valid TOML: {error}") from error
