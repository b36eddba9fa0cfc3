"""Two ways to see through a clerk's spelling of a folded word."""

import re
from functools import lru_cache


def _rules(*pairs: tuple[str, str]) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), replacement) for pattern, replacement in pairs]


_SPELLING = _rules(
    ("ij|y", "i"),
    ("([aou])e", r"\1"),
    ("ai", "ei"),
    ("ph", "f"),
    ("([tgr])h", r"\1"),
    ("c(?=[ei])|z", "s"),
    ("c(?!h)|q", "k"),
    ("x", "ks"),
    ("d(?=t|$)", "t"),
    ("ie", "i"),
    (r"(.)\1+", r"\1"),
)

# Postel's table. The rules that look at a neighbour come first, while it is still a letter.
_COLOGNE = _rules(
    ("[^a-z]", ""),
    ("(?<![ckq])x", "48"),
    ("[dt](?=[csz])", "8"),
    ("^c(?=[ahkloqrux4])|(?<=[^sz])c(?=[ahkoqux4])", "4"),
    ("p(?=h)", "3"),
)
_COLOGNE_CODES = str.maketrans("aeijouybpdtfvwgkqlmnrcsxz", "0000000112233344456678888", "h")
_REPEATS = re.compile(r"(.)\1+")


@lru_cache(maxsize=50_000)
def spelling(word: str) -> str:
    """One spelling for those that sound the same: Leijh and Leyh, Mueller and Muller."""
    for pattern, replacement in _SPELLING:
        word = pattern.sub(replacement, word)
    return word


@lru_cache(maxsize=50_000)
def cologne(word: str) -> str:
    """The Cologne phonetic code, which is much coarser than `spelling`."""
    for pattern, replacement in _COLOGNE:
        word = pattern.sub(replacement, word)
    code = _REPEATS.sub(r"\1", word.translate(_COLOGNE_CODES))
    return code[:1] + code[1:].replace("0", "")
