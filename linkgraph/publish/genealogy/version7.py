"""Rewrite a tree of GEDCOM 5.5.1 or older as valid GEDCOM 7.

What has another form in version 7 gets that form. A value that version 7 forbids moves into a
`PHRASE`, and a line that has no place there becomes an extension: `RIN` turns into `_RIN`.
"""

import mimetypes
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import PurePosixPath
from urllib.parse import quote

from gedcom7 import cast, const

from linkgraph.publish.genealogy.trees import VOID, Tree, new_line
from linkgraph.readers.genealogy.gedcom_lines import Line

_TERMS = "https://gedcom.io/terms/v7/"
_RENAMED = {"_UID": "UID", "_ASSO": "ASSO", "RELA": "ROLE", "EMAI": "EMAIL"}
ROLES = {
    **{"GODP": "godparent", "WITN": "witness", "CHIL": "child", "CLERGY": "clergy"},
    **{"FATH": "father", "MOTH": "mother", "PARENT": "parent", "SPOU": "spouse"},
    **{"HUSB": "husband", "WIFE": "wife", "FRIEND": "friend", "NGHBR": "neighbor"},
    **{"OFFICIATOR": "officiator", "MULTIPLE": "multiple", "OTHER": "other"},
}
_ENUMERATIONS = {
    "ROLE": " ".join(ROLES),
    "SEX": "M F X U",
    "QUAY": "0 1 2 3",
    "FAMC-ADOP": "HUSB WIFE BOTH",
    "FAMC-STAT": "CHALLENGED DISPROVEN PROVEN",
    "RESN": "CONFIDENTIAL LOCKED PRIVACY",
    "PEDI": "ADOPTED BIRTH FOSTER SEALING OTHER",
    "NAME-TYPE": "AKA BIRTH IMMIGRANT MAIDEN MARRIED PROFESSIONAL OTHER",
    "MEDI": "AUDIO BOOK CARD ELECTRONIC FICHE FILM MAGAZINE MANUSCRIPT MAP NEWSPAPER PHOTO"
    " TOMBSTONE VIDEO OTHER",
}
_AGES = {"CHILD": "< 8y", "INFANT": "< 1y", "STILLBORN": "0y"}
_CALENDAR = re.compile(r"@#D(GREGORIAN|JULIAN|HEBREW|FRENCH R)@ ?")
_DATE_WORDS = {
    *("ABT", "CAL", "EST", "BEF", "AFT", "BET", "AND", "FROM", "TO", "BCE"),
    *("GREGORIAN", "JULIAN", "HEBREW", "FRENCH_R"),
    *re.findall(
        r"\w+",
        "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC TSH CSH KSL TVT SHV ADR ADS NSN IYR SVN"
        " TMZ AAV ELL VEND BRUM FRIM NIVO PLUV VENT GERM FLOR PRAI MESS THER FRUC COMP",
    ),
}
_NO_SUCH_DAY = re.compile(r"\b(0+|3[2-9]|[4-9]\d) [A-Z]{3} \d|\b3\d FEB|\b31 (APR|JUN|SEP|NOV)")
_MEDIA_TYPES = mimetypes.MimeTypes().types_map[True]


def upgrade(tree: Tree, dates: Mapping[str, str], losses: Counter[str]) -> None:
    """Rewrite a tree of an older version in place.

    `dates` has linkgraph's reading of each date. `losses` counts the new extensions by tag.
    """
    _complete_media(tree)
    _Upgrade(tree, dates, losses).run()


class _Upgrade:
    def __init__(self, tree: Tree, dates: Mapping[str, str], losses: Counter[str]) -> None:
        self._tree, self._dates, self._losses = tree, dates, losses
        self._targets = {record.id: record for record in tree.records}

    def run(self) -> None:
        for record in self._tree.all("NOTE"):
            record.tag = "SNOTE"
        self._convert(self._tree.header, _TERMS + "HEAD")
        # The loop also reaches the records that it adds.
        for record in self._tree.records:
            if kind := const.substructures[""].get(record.tag):
                record.id = record.id or f"{self._tree.name}@@{record.number}"
                self._move_value(record, kind)
                self._convert(record, kind)
            else:
                self._extend(record)

    def _convert(self, parent: Line, parent_kind: str) -> None:
        allowed = const.substructures.get(parent_kind, {})
        for line in list(parent.below):
            tag = "SNOTE" if line.tag == "NOTE" and line.pointer else line.tag
            tag = "MEDI" if (parent.tag, tag) == ("FORM", "TYPE") else _RENAMED.get(tag, tag)
            if tag in allowed and self._fit(line, allowed[tag], parent):
                line.tag = tag
                self._convert(line, allowed[tag])
            else:
                self._extend(line)
        if parent.tag == "ASSO" and not parent.all("ROLE"):
            parent.below.append(new_line("ROLE", "OTHER"))

    def _extend(self, line: Line) -> None:
        if not re.fullmatch(r"_\w+", line.tag):
            self._losses[line.tag] += 1
            line.tag = "_" + line.tag

    def _fit(self, line: Line, kind: str, parent: Line) -> bool:
        """Give the line the value that its kind needs. False if there is no way to."""
        payload = const.payloads.get(kind) or ""
        if payload.startswith("@<"):
            if not line.pointer and line.tag in ("SOUR", "OBJE", "REPO"):
                self._make_record(line)
            target = self._targets.get(line.pointer)
            return line.pointer == VOID or bool(target and payload.endswith(f"-{target.tag}>@"))
        if line.pointer:
            return False
        self._move_value(line, kind)
        written = line.value.strip()
        if not written or payload.endswith(("#string", "#Text")):
            return True
        value, is_exact = self._value(written, kind, payload, parent)
        if value is None or not _is_valid(value, kind):
            value, is_exact = "", False
        if not is_exact:
            if "PHRASE" not in const.substructures.get(kind, {}) or line.all("PHRASE"):
                return self._fit_name(line, kind)
            line.below.insert(0, new_line("PHRASE", re.sub(r"^\((.*)\)$", r"\1", written)))
        line.value = value
        return True

    def _value(self, text: str, kind: str, payload: str, parent: Line) -> tuple[str | None, bool]:
        """The value in version 7, and whether it says all that the text says."""
        if choices := _ENUMERATIONS.get(kind.removeprefix(_TERMS), "").split():
            value = next((code for code in ROLES if ROLES[code] == text.lower()), text.upper())
            if value in choices:
                return value, True
            return "OTHER" if "OTHER" in choices else None, False
        if "type-Date" in payload:
            date = " ".join(text.upper().replace("B.C.", " BCE").split())
            date = _CALENDAR.sub(lambda found: found[1].replace(" ", "_") + " ", date)
            is_known = all(word.isdigit() or word in _DATE_WORDS for word in date.split())
            if is_known and not _NO_SUCH_DAY.search(date) and _is_valid(date, kind):
                return date, True
            return self._dates.get(text), False
        if payload.endswith("type-Age"):
            if text.upper() in _AGES:
                return _AGES[text.upper()], False
            age = re.sub(r"([<>ymd]) *", r"\1 ", text.lower()).strip()
            return re.sub(r"^([<> ]*\d+)$", r"\1y", age), True
        if payload.endswith("type-FilePath"):
            path = re.sub(r"^(?=[A-Za-z]:/)|^/(?!/)", "file:///", text.replace("\\", "/"))
            return quote(path, safe="/:%?&=#+,;@~" if "://" in text else "/:"), True
        if payload.endswith("mediaType") and "/" not in text:
            suffixes = (f".{text.lower()}", PurePosixPath(parent.value.lower()).suffix)
            known = next(filter(None, map(_MEDIA_TYPES.get, suffixes)), None)
            return known or f"application/x-{text.lower()}", True
        if payload.endswith("#Language") and not re.fullmatch(r"[a-z]{2,3}(-\w+)*", text):
            return None, False
        return text, True

    def _move_value(self, line: Line, kind: str) -> None:
        """An event takes no text in version 7, so the text of `1 DEAT Drowned` becomes a note."""
        payload, text = const.payloads.get(kind) or "", line.value.strip()
        if payload == "Y|<NULL>" and text.upper() == "N":
            return
        if payload == "Y|<NULL>" and text.upper() == "Y":
            line.value = "Y"
        elif text and payload in ("", "Y|<NULL>") and "NOTE" in const.substructures.get(kind, {}):
            line.below.append(new_line("NOTE", line.value))
            line.value = ""

    def _fit_name(self, line: Line, kind: str) -> bool:
        """A name has one pair of slashes in version 7: `/Ruiz/ y /Mora/` is `/Ruiz y Mora/`."""
        if kind != _TERMS + "INDI-NAME":
            return False
        line.below.append(new_line("NOTE", f"Written as {line.value}"))
        given, _, rest = line.value.partition("/")
        surname, _, suffix = rest.rpartition("/") if "/" in rest else (rest, "", "")
        surname = " ".join(surname.replace("/", " ").split())
        line.value = " ".join(f"{given}/{surname}/{suffix}".split())
        return True

    def _make_record(self, line: Line) -> None:
        """Version 7 has sources, media and repositories only as records that lines point to."""
        record = Line(line.number, line.tag, id=f"{self._tree.name}@@{line.number}")
        if line.tag == "OBJE":
            record.below, line.below = line.below, []
            if line.value.strip():
                record.below.append(new_line("NOTE", line.value))
        else:
            title = new_line("TITL" if line.tag == "SOUR" else "NAME", line.value)
            record.below = [title] if line.value.strip() or line.tag == "REPO" else []
            if texts := line.all("TEXT"):
                line.below = [below for below in line.below if below.tag != "TEXT"]
                line.below.append(new_line("DATA", "", *texts))
        line.value, line.pointer = "", record.id
        self._tree.records.append(record)
        self._targets[record.id] = record


def _complete_media(tree: Tree) -> None:
    """Put `FORM` and `TITL` below their `FILE`, where GEDCOM 5.5 has them beside it."""
    for media in (line for line in tree.lines() if line.tag == "OBJE" and line.all("FILE")):
        first = media.all("FILE")[0]
        for line in media.all("FORM", "TITL"):
            if not first.all(line.tag):
                media.below.remove(line)
                first.below.append(line)
        for file in media.all("FILE"):
            if not file.all("FORM"):
                known = _MEDIA_TYPES.get(PurePosixPath(file.text().lower()).suffix)
                file.below.append(new_line("FORM", known or "application/octet-stream"))


def _is_valid(value: str, kind: str) -> bool:
    try:
        cast.cast_value(value, kind)
    except ValueError:
        return False
    return bool(const.payloads.get(kind))
