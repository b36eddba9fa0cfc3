"""Standard numbers: ISBN-10 and -13, ISMN and ISSN, in any punctuation."""

import re
from typing import NamedTuple

_RUN = re.compile(r"M?[ -]?\d(?:[ .\u2010-\u2015-]{0,2}[\dX]){6,}", re.IGNORECASE)
_LENGTHS = (13, 10, 8)


class Numbers(NamedTuple):
    isbns: list[str]
    """In 13 digits. An ISMN is one of them."""
    issns: list[str]
    invalid: list[str]
    """What looks like a number and fails its check digit."""


def standard_numbers(text: str) -> Numbers:
    found = Numbers([], [], [])
    for run in _RUN.findall(text):
        groups = re.findall(r"[\dX]+", run.upper().replace("M", "9790"))
        # Two numbers may be parted by nothing but a space.
        while groups:
            starts = {
                len(s := "".join(groups[:n])): (s, n) for n in range(1, min(len(groups), 13) + 1)
            }
            rest = sum(map(len, groups))
            fits = (starts[n] for n in _LENGTHS if n in starts and (n == rest or rest - n >= 8))
            digits, used = next((fit for fit in fits if _is_valid(fit[0])), ("", 0))
            if not used and rest == 9 and _is_valid("0" + "".join(groups)):
                digits, used = "0" + "".join(groups), len(groups)  # A spreadsheet drops the zero.
            if not used:
                found.invalid.append("".join(groups))
                break
            if len(digits) == 8:
                found.issns.append(f"{digits[:4]}-{digits[4:]}")
            else:
                found.isbns.append(digits if len(digits) == 13 else _checked(f"978{digits[:9]}"))
            groups = groups[used:]
    return Numbers(*(list(dict.fromkeys(numbers)) for numbers in found))


def short_isbn(isbn: str) -> str | None:
    """The ISBN-10 of an ISBN-13, where it has one."""
    forms = (isbn[3:12] + check for check in "0123456789X")
    return next(filter(_is_valid, forms)) if isbn.startswith("978") else None


def _is_valid(digits: str) -> bool:
    if len(digits) == 13:
        return digits.isdigit() and digits[:3] in ("978", "979") and _checked(digits[:12]) == digits
    values = [10 if digit == "X" else int(digit) for digit in reversed(digits)]
    weighted = sum(place * value for place, value in enumerate(values, start=1))
    return "X" not in digits[:-1] and any(values) and weighted % 11 == 0


def _checked(twelve: str) -> str:
    weighted = sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(twelve))
    return twelve + str(-weighted % 10)
