"""The fixed layouts in which FreeREG's volunteers transcribe English parish registers.

Such a file has no headers. It begins with a line such as `+INFO,…,…,SEQUENCED,BAPTISMS,cp850`.
Here each layout is a list of headers, which are then recognised as any others are.
"""

import codecs
import re
from contextlib import suppress

from linkgraph.readers.tables.grid import Row, filled

COMMENTS = ["+", "#"]
_SOURCE = ["County", "Place", "Church", "Register number"]
_PARTNER = ("forename", "surname", "age", "parish", "condition", "occupation", "abode")
_FATHER = ("forename", "surname", "occupation")
_HEADERS = {
    "BAPTISMS": [
        *("Birth date", "Baptism date", "Forename", "Sex", "Father forename", "Mother forename"),
        *("Parents surname", "Mother surname", "Abode", "Father occupation"),
    ],
    "BURIALS": [
        *("Burial date", "Forename", "Relationship", "Male relative forename"),
        *("Female relative forename", "Relative surname", "Surname", "Age", "Abode"),
    ],
    "MARRIAGES": [
        "Marriage date",
        *(f"{who} {field}" for who in ("Groom", "Bride") for field in _PARTNER),
        *(f"{who} father {field}" for who in ("Groom", "Bride") for field in _FATHER),
        *(f"Witness {n} {field}" for n in (1, 2) for field in ("forename", "surname")),
    ],
}
_ENCODING = re.compile(rb'"?\+INFO"?,(?:[^,\n]*,){4}"?([\w-]+)')


def is_freereg(top: list[Row]) -> bool:
    return bool(top) and top[0][0] == "+INFO"


def fixed_header(top: list[Row]) -> list[str] | None:
    """The headers of the file's layout. None if it names none, or has its own after `#,DEF`."""
    if any(filled(row)[:2] == ["#", "DEF"] for row in top):
        return None
    kinds = [cell.upper() for cell in filled(top[0]) if cell.upper() in _HEADERS]
    return [*_SOURCE, *_HEADERS[kinds[0]], "Notes", "Film", "Image"] if kinds else None


def stated_encoding(content: bytes) -> str | None:
    """The code page that the first line names."""
    with suppress(LookupError):
        if found := _ENCODING.match(content):
            return codecs.lookup(found[1].decode()).name
    return None
