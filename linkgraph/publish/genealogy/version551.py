"""Rewrite a tree of GEDCOM 7 as GEDCOM 5.5.1, and fit records to the limits of that version."""

import mimetypes
import re
from collections import Counter
from urllib.parse import unquote

from linkgraph.publish.genealogy.trees import VOID, Tree, as_note, new_line
from linkgraph.publish.genealogy.version7 import ROLES
from linkgraph.readers.genealogy.gedcom_lines import Line

_RENAMED = {"SNOTE": "NOTE", "UID": "_UID"}
_NEW = ("EXID", "CREA", "NO", "SDATE", "INIL", "TRAN", "PHRASE", "MIME", "CROP")
_NEW_BELOW = {
    *(("NOTE", "LANG"), ("TEXT", "LANG"), ("PLAC", "LANG"), ("OBJE", "RESN")),
    *(("FAM", "FACT"), ("FAM", "ASSO")),
}
_LOWER_CASE = {("NAME", "TYPE"), ("FAMC", "PEDI"), ("FAMC", "STAT")}
_CALENDAR = re.compile(r"\b(GREGORIAN|JULIAN|HEBREW|FRENCH_R)\b")
_EXTENSIONS = {
    kind: suffix[1:] for suffix, kind in reversed(mimetypes.MimeTypes().types_map[True].items())
}
_LONGEST_PAGE = 246
"""What a line of 255 characters holds after `2 PAGE ` and before its line end."""


def downgrade(tree: Tree, losses: Counter[str]) -> None:
    """Rewrite a tree of version 7 in place.

    `losses` counts by tag the lines that version 5.5.1 has no place for, and so get a `_`.
    """
    for record in (tree.header, *tree.records):
        record.tag = _RENAMED.get(record.tag, record.tag)
        _convert(record, 0, losses)


def _convert(parent: Line, level: int, losses: Counter[str]) -> None:
    if parent.tag.startswith("_"):
        return
    for line in parent.below:
        line.tag = _RENAMED.get(line.tag, line.tag)
        place = parent.tag, line.tag
        if place == ("ASSO", "ROLE"):
            line.tag, line.value = "RELA", ROLES.get(line.text(), line.value)
        if place in _LOWER_CASE or line.tag in ("RESN", "MEDI"):
            line.value = line.value.lower()
        if line.value == "other" and line.tag in ("RELA", "TYPE"):
            line.value = _taken_phrase(line) or line.value
        if line.tag == "DATE":
            line.value = _date(line)
        elif place == ("OBJE", "FILE") and "://" not in line.value:
            line.value = unquote(line.value)
        elif place == ("FILE", "FORM"):
            line.value = _EXTENSIONS.get(line.value, line.value.rpartition("/")[2])
        elif place == ("FORM", "MEDI"):
            line.tag = "TYPE"
        elif line.tag == "ASSO" and level > 0:
            _convert(line, level + 1, losses)
            line.tag = "_ASSO"
        elif line.tag in _NEW or place in _NEW_BELOW or (line.tag == "TIME" and level > 2):
            losses[line.tag] += 1
            line.tag = "_" + line.tag
        _convert(line, level + 1, losses)


def _date(line: Line) -> str:
    """A phrase fits into the value only by itself or beside a plain date."""
    date = _CALENDAR.sub(lambda found: f"@#D{found[1].replace('_', ' ')}@", line.text())
    date = date.replace("BCE", "B.C.")
    is_plain = not re.match(r"ABT|CAL|EST|BEF|AFT|BET|FROM|TO", date)
    if is_plain and (phrase := _taken_phrase(line)):
        return f"INT {date} ({phrase})" if date else f"({phrase})"
    return date


def _taken_phrase(line: Line) -> str:
    phrase = line.text("PHRASE")
    line.below = [below for below in line.below if below.tag != "PHRASE"]
    return phrase


def fit_limits(record: Line, losses: Counter[str]) -> None:
    """Turn into notes what 5.5.1 cannot write: a long `PAGE`, or a pointer to nothing."""
    below = []
    for line in record.below:
        text = " ".join(line.value.split())
        if line.tag == "PAGE" and ("\n" in line.value or _length(line.value) > _LONGEST_PAGE):
            losses["long PAGE"] += 1
            below.append(new_line("NOTE", line.value))
            while _length(text) > _LONGEST_PAGE:
                text = text[: min(len(text), _LONGEST_PAGE) - 2].rstrip() + "…"
            line.value = text
        if line.pointer == VOID and line.tag == "SOUR":
            line.value, line.pointer = "Unnamed source", None
        if line.pointer == VOID:
            losses["pointer to no record"] += 1
            line = as_note("This points to no record:", line)
        fit_limits(line, losses)
        below.append(line)
    record.below = below


def _length(text: str) -> int:
    return len(text) + text.count("@")
