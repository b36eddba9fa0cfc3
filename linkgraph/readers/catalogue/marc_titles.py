"""Bibliographic MARC 21 records as the columns of a title table."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from pymarc import Field, Record

from linkgraph.readers.catalogue.gathering import Described, gather_titles
from linkgraph.readers.catalogue.marc import as_json
from linkgraph.readers.catalogue.relators import has_part_in
from linkgraph.readers.catalogue.unimarc import from_unimarc
from linkgraph.readers.collection import EXTRA, Collection
from linkgraph.readers.findings import Cells, ProblemLog, joined
from linkgraph.readers.opening import tidy
from linkgraph.values.authority_ids import LOCAL, authority_id

_NOT_SORTED = re.compile("[\u0098\u009c]|<<|>>")
_END = re.compile(r"(?:\s*[,;:/=]|(?<=[^\W\d_]{3})\.|(?<=[\d)\]])\.)+$")
_PAGES = re.compile(
    r"(?:\b(?:s|pp?|seiten?|pages?)[.:]? ?\[?|[,:] ?(?=\d+-\d+\W*$))(\d+\]?(?: ?- ?\d+)?)",
    re.IGNORECASE,
)
_FULL_TEXT = re.compile(r"^$|full ?text|volltext|texte int|online|e-?book", re.IGNORECASE)
_OF_TYPE = {"a": "book", "t": "book", "c": "score", "d": "score", "e": "map", "f": "map"}
_OF_TYPE |= {"g": "video", "i": "recording", "j": "recording"}
_OF_LEVEL = {"a": "article", "b": "article", "s": "serial", "i": "serial"}
_OF_VIDEO = {"v": "DVD", "s": "Blu-ray"}
_OF_SPEED = {"f": "disc"} | dict.fromkeys("bcd", "vinyl")
_OF_FORM = {"o": "online", "s": "online", "q": "disc"} | dict.fromkeys("abc", "microform")
_OF_CODE = {"cr": "online", "co": "disc", "vd": "disc", "ss": "tape", "vf": "tape"}
_OF_CODE |= dict.fromkeys(("hd", "he", "hg"), "microform")
_SUBJECTS = ("600", "610", "611", "630", "648", "650", "651", "653", "655", "689", "690")


def titles_of(path: Path, records: Iterable[tuple[int, Record]], log: ProblemLog) -> Collection:
    return gather_titles(path, _described(records, log), log, "MARC")


def _described(records: Iterable[tuple[int, Record]], log: ProblemLog) -> Iterator[Described]:
    for row, record in records:
        if record.leader[5] == "d":
            yield Described(row, {"id": tidy(_Fields(record).data("001"))}, is_deleted=True)
        elif record.leader[6] in "uvxyzwq" and "245" not in record:
            log.problem(row, None, "leader", str(record.leader), "is no bibliographic record")
        elif "200" in record and "245" not in record:
            log.problem(row, None, "200", None, "is UNIMARC; only its description was read")
            kept = {"marc": None, f"{EXTRA}unimarc": as_json(record)}
            yield Described(row, title_cells(from_unimarc(record)) | kept)
        else:
            yield Described(row, title_cells(record))


def in_other_script(record: Record) -> Record:
    """With each field 880 in the place of the field whose text it gives in the original script."""
    originals = [
        Field((field.get("6") or "880")[:3], field.indicators, field.subfields)
        for field in record.get_fields("880")
        if (field.get("6") or "") >= "010"
    ]
    replaced = {field.tag for field in originals}
    kept = [f for f in record.fields if f.tag != "880" and not (f.tag in replaced and f.get("6"))]
    return Record(leader=str(record.leader), fields=originals + kept)


def title_cells(record: Record) -> Cells:
    """A record as a row of a title table. `marc` holds the whole record as MARC-in-JSON."""
    fields = _Fields(record)
    fixed = fields.data("008")
    material = _material(record, fields)
    persons: dict[str, str] = {}
    affiliations: dict[str, str] = {}
    for field in fields.all("100", "700"):
        if (name := heading(field)) and has_part_in(field, material):
            persons[name] = persons.get(name) or " ".join(authorities(field))
            affiliations[name] = _list([field], "u")
    bodies = [f for f in fields.all("110", "111", "710", "711") if has_part_in(f, material)]
    imprints = fields.all("260") + [f for f in fields.all("264") if f.indicator2 == "1"]
    imprint = (imprints or fields.all("264"))[:1]
    hosts = fields.all("773") if material == "article" else []
    volume, issue = _enumeration(hosts)
    languages = f"{fixed[35:38]} {_each(fields.all('041'), 'a')}"
    numbers = [f for f in fields.all("024") if f.indicator1 in "1237"] + fields.all("028")
    systems = re.findall(r"\(([^()]+)\)", _each(fields.all("035"), "a"))
    return {
        "id": tidy(fields.data("001")),
        "url": _each([f for f in fields.all("856") if _is_the_title(f)], "u").partition("; ")[0],
        "title": _text(fields.all("245"), "a") or _text(fields.all("245"), "k"),
        "subtitle": _text(fields.all("245"), "bp"),
        "responsibility": _text(fields.all("245"), "c"),
        "authors": "; ".join(persons),
        "author_ids": "; ".join(persons.values()) if any(persons.values()) else None,
        "affiliations": "; ".join(affiliations.values()) if any(affiliations.values()) else None,
        "bodies": _list(bodies, "abndc"),
        "year": _year(_text(imprint, "c"), fixed),
        "place": _each(imprint, "a"),
        "publisher": _each(imprint, "b"),
        "container": _text(fields.all("773")[:1], "t") or _text(fields.all("773")[:1], "a"),
        "series": _list(fields.all("490", "440") or fields.all("830"), "av"),
        "edition": _list(fields.all("250", "254"), "ab"),
        "pages": _text(fields.all("300"), "a") or _page_range(hosts),
        "isbn": _each(fields.all("020", "022"), "a") or _each(hosts, "zx"),
        "identifiers": joined(
            _each(numbers, "a"),
            *re.findall(r"\(OCoLC\)[a-z]*\d+", _each(fields.all("035"), "a")),
            by="; ",
        ),
        "volume": volume or _text(fields.all("245"), "n"),
        "issue": issue,
        "part_title": _text(fields.all("245"), "p"),
        "material": material,
        "carrier": _carrier(record, fields, material),
        "language": "; ".join(dict.fromkeys(re.findall("[a-z]{3}", languages))),
        "subjects": _list(fields.all(*_SUBJECTS), "abcdtvxyz", by=" -- "),
        "uniform_title": _text(fields.all("240", "130")[:1], "amnpr"),
        "note": _list(fields.all("502", "511", "518"), "abcdop"),
        "origin": "; ".join(dict.fromkeys(filter(None, [tidy(fields.data("003")), *systems]))),
        "marc": as_json(record),
    }


def heading(field: Field) -> str:
    """A person's name as `Surname, Given (Fuller form), dates`, or as `Name <what tells apart>`."""
    name, fuller, dates = (_text([field], codes) for codes in ("ab", "q", "d"))
    name = joined(name, _text([field], "D"), by=", ")  # Some catalogues put given names there.
    addition = "" if "," in name else _text([field], "c").strip("()")
    name = joined(name, fuller and f"({fuller.strip('()')})", addition and f"<{addition}>")
    return joined(name, dates, by=", ").replace(";", ",") if name else ""


def authorities(field: Field) -> list[str]:
    """The authority records that a heading names: IRIs, and then local numbers as `(source)id`."""
    stated = [tidy(value).removeprefix("(uri)").strip() for value in field.get_subfields("0", "1")]
    # Koha and other systems put the number of their own authority record in subfield 9.
    numbers = map(tidy, field.get_subfields("9"))
    stated += [f"({LOCAL}){n}" for n in numbers if re.fullmatch(r"0*[1-9]\d*X?", n)]
    found = dict.fromkeys(filter(None, map(authority_id, stated)))
    return sorted(found, key=lambda id: (not id.startswith("http"), "/gnd/" not in id))


class _Fields:
    def __init__(self, record: Record) -> None:
        self._by_tag: dict[str, list[Field]] = defaultdict(list)
        for field in record.fields:
            self._by_tag[field.tag].append(field)

    def all(self, *tags: str) -> list[Field]:
        return [field for tag in tags for field in self._by_tag.get(tag, ())]

    def data(self, tag: str) -> str:
        return next((field.data or "" for field in self.all(tag)), "")


def _values(fields: list[Field], codes: str) -> list[str]:
    found = (value for field in fields for code, value in field.subfields if code and code in codes)
    return [tidy(_NOT_SORTED.sub("", value)) for value in found]


def _trimmed(text: str) -> str:
    """Without the punctuation that leads on to the next subfield."""
    return text[:-20] + _END.sub("", text[-20:])


def _text(fields: list[Field], codes: str) -> str:
    return _trimmed(" ".join(_values(fields, codes))) if fields else ""


def _each(fields: list[Field], codes: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, map(_trimmed, _values(fields, codes)))))


def _list(fields: list[Field], codes: str, by: str = " ") -> str:
    entries = (joined(*map(_trimmed, _values([field], codes)), by=by) for field in fields)
    return "; ".join(dict.fromkeys(entry.replace(";", ",") for entry in entries if entry))


def _year(stated: str, fixed: str) -> str:
    """Field 008 fills in for the imprint. Its year is a guess where the imprint has only `199-`."""
    if re.search(r"\d{4}", stated) or not fixed[7:11].isdigit():
        return stated
    is_guess = fixed[6] == "q" or re.search(r"\d\d[-?.u]", stated)
    return f"[{fixed[7:11]}?]" if is_guess else fixed[7:11]


def _is_the_title(link: Field) -> bool:
    """Most links in field 856 lead to a table of contents, a cover or a review."""
    return link.indicator2 != "2" and bool(_FULL_TEXT.search(_text([link], "3")))


def _enumeration(hosts: list[Field]) -> tuple[str, str]:
    """Volume and issue, from subfield `q` as in `53:11<1143`, or from `g` as in `53(11)`."""
    found = re.match(r"(\d+)(?::(\d+))?(?:<|$)", _text(hosts, "q")) or re.match(
        r"(?i:vol\.? ?)?(\d{1,3})(?:\(|, no\. ?)(\d{1,3})\b", _text(hosts, "g")
    )
    return (found[1], found[2] or "") if found else ("", "")


def _page_range(hosts: list[Field]) -> str:
    """Subfield `g` names volume, year and issue too."""
    found = _PAGES.search(_text(hosts, "g"))
    return found[1] if found else ""


def _material(record: Record, fields: _Fields) -> str:
    material = _OF_TYPE.get(record.leader[6], "other" if record.leader[6].strip() else "")
    if record.leader[6] == "m" and "txt" in _values(fields.all("336"), "b"):
        material = "book"
    if material == "book" and record.leader[7] == "d" and fields.all("773"):
        return "article"
    return _OF_LEVEL.get(record.leader[7], material) if material == "book" else material


def form_position(type_of_record: str) -> int:
    """Where field 008 gives the form of the item: maps and visual materials have it later."""
    return 29 if type_of_record in "efgkor" else 23


def _carrier(record: Record, fields: _Fields, material: str) -> str:
    physical = fields.data("007")
    if physical.startswith("sd"):
        return _OF_SPEED.get(physical[3:4], "")
    if physical.startswith("vd"):
        return _OF_VIDEO.get(physical[4:5], "disc")
    at = form_position(record.leader[6])
    codes = [*_values(fields.all("338"), "b"), physical[:2]]
    found = [_OF_FORM.get(fields.data("008")[at : at + 1]), *map(_OF_CODE.get, codes)]
    is_printed = material in ("book", "article", "serial", "score", "map")
    stated = _text(fields.all("245"), "h").strip("[]. ")
    return next(filter(None, found), stated or ("print" if is_printed else ""))
