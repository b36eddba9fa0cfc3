"""A2A, the XML of Dutch archives: alone, in a collection or in an OAI-PMH reply."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element

from linkgraph.errors import InputError
from linkgraph.readers.assembling import assemble
from linkgraph.readers.collection import CHILD_ROLES, EXTRA, PARENT_BY_SEX, Collection
from linkgraph.readers.findings import Cells, ProblemLog, joined
from linkgraph.readers.located import locate
from linkgraph.readers.xml import elements, text_of, xml_text
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold

_CITATION = ("InstitutionName", "Archive", "Book", "RegistryNumber", "Folio", "DocumentNumber")
_AGE_UNITS = {"Years": "y", "Months": "m", "Weeks": "w", "Days": "d", "Hours": "h"}
_SUBJECTS = ("child", "groom", "bride", "deceased")
_PARTNERS = ("spouse", "wife", "husband", "widow", "widower", "former_husband", "former_wife")
_FORMER_PARTNERS = ("vorige partner", "gescheidene")
"""The schema's words for a former spouse of either sex."""
_SEX_BY_ROLE = dict.fromkeys(("son", "father", "husband", "widower", "groom"), "M") | dict.fromkeys(
    ("daughter", "mother", "wife", "widow", "bride"), "F"
)


@dataclass
class _Mention:
    """A `Person` element, with what the relations of its record add to it."""

    pid: str
    cells: Cells
    names: list[tuple[str, str, str]]
    events: list[Cells] = field(default_factory=list)
    relatives: list[tuple[str, str]] = field(default_factory=list)
    """The role and the `pid` of each."""


def read_a2a(path: Path, content: bytes, lexicon: Lexicon, encoding: str | None) -> Collection:
    text, warning = xml_text(path, content, encoding)
    warnings, log = [warning] if warning else [], ProblemLog()
    documents: dict[str, tuple[int, list[_Mention]]] = {}
    for line, element in elements(path, text, {"A2A", "error", "resumptionToken"}):
        if element.tag == "error":
            cause = joined(element.get("code"), text_of(element), by=": ")
            raise InputError(path, f"is an archive's error message: {cause}", row=line)
        if element.tag == "A2A":
            stated = text_of(element, "Source/RecordGUID").strip("{}")
            name = stated or text_of(element, "Source/RecordIdentifier") or str(len(documents) + 1)
            mentions = _mentions(element, line, lexicon, log)
            for pid, count in Counter(mention.pid for mention in mentions).most_common(1):
                if count > 1:
                    raise InputError(path, f"two persons here have the id {pid!r}", row=line)
            if name in documents and documents[name][1] == mentions:
                log.problem(line, None, "document", name, "is repeated, and was read once")
            else:
                name = f"{name}-{len(documents) + 1}" if name in documents else name
                documents[name] = line, mentions
        elif text_of(element):
            warnings.append("this is one page of an OAI-PMH reply; the archive has more")
    if not documents:
        raise InputError(path, "is XML, but holds no A2A records")
    _note(documents, log)
    return assemble(path, log.findings(), lexicon, warnings=warnings)


def _note(documents: dict[str, tuple[int, list[_Mention]]], log: ProblemLog) -> None:
    """Add the documents to the log. A `pid` that several use gets its document's id before it."""
    uses = Counter(mention.pid for _, mentions in documents.values() for mention in mentions)
    for document, (line, mentions) in documents.items():
        ids = {m.pid: m.pid if uses[m.pid] == 1 else f"{document}-{m.pid}" for m in mentions}
        for mention in mentions:
            id = ids[mention.pid]
            log.record(line, {"id": id, "document": document} | mention.cells)
            for name in mention.names:
                log.name(id, *name)
            for event in mention.events:
                log.event(id, event["event"] or "event", date=event["date"], place=event["place"])
            for role, relative in mention.relatives:
                log.relative(id, role, ids[relative])


def _mentions(record: Element, line: int, lexicon: Lexicon, log: ProblemLog) -> list[_Mention]:
    source = record.find("Source")
    events = {e.get("eid"): _event(e, source, lexicon) for e in record.iterfind("Event")}
    first = next(iter(events.values()), _event(None, source, lexicon))
    citation = (text_of(source, f"SourceReference/{tag}") for tag in _CITATION)
    shared: Cells = {
        "url": text_of(source, "SourceDigitalOriginal") or text_of(source, ".//UriViewer"),
        EXTRA + "source": joined(*citation, by=", "),
    }
    mentions = [
        _person(person, person.get("pid") or f"Person{n}", shared | first)
        for n, person in enumerate(record.iterfind("Person"), start=1)
    ]
    by_pid, further = {m.pid: m for m in mentions}, defaultdict(list)
    for relation in (*record.iterfind("RelationEP"), *record.iterfind("RelationPP")):
        pids = list(map(text_of, relation.iterfind("PersonKeyRef")))
        role = _kind(relation, "Relation")
        event = events.get(text_of(relation, "EventKeyRef"), first)
        # On a death certificate, the one "relation" beside the parents is the spouse.
        role = "partner" if fold(role) == "relatie" and event["event"] == "death" else role
        term = lexicon.terms("roles").get(fold(role))
        if not pids or not by_pid.keys() >= set(pids):
            log.problem(line, None, relation.tag, joined(*pids), "names no one on this record")
        elif relation.tag == "RelationPP":
            if len(pids) != 2 or not _relate(by_pid[pids[0]], role, by_pid[pids[1]], lexicon):
                further[pids[0]].append(joined(role, *pids[1:], by=": "))
        elif "role" not in by_pid[pids[0]].cells:
            by_pid[pids[0]].cells |= event | {"role": role}
        elif term in _SUBJECTS:
            by_pid[pids[0]].events.append(event)
        else:
            further[pids[0]].append(role)
    for pid, relations in further.items():
        by_pid[pid].cells[EXTRA + "relations"] = joined(*relations, by="; ")
    return mentions


def _relate(first: _Mention, role: str, second: _Mention, lexicon: Lexicon) -> bool:
    """Note that `first` is the `role` of `second`. False if that names no spouse or parent."""
    term = lexicon.terms("roles").get(fold(role), "")
    if term in _SEX_BY_ROLE and not _sex(first, lexicon):
        first.cells["sex"] = _SEX_BY_ROLE[term]
    if term in _PARTNERS or fold(role) in _FORMER_PARTNERS:
        first.relatives.append(("spouse", second.pid))
    elif term in PARENT_BY_SEX.values():
        second.relatives.append((term, first.pid))
    elif term in CHILD_ROLES and (sex := _sex(second, lexicon)):
        first.relatives.append((PARENT_BY_SEX[sex], second.pid))
    else:
        return False
    return True


def _sex(mention: _Mention, lexicon: Lexicon) -> str | None:
    """M or F, as stated or as the role on the document implies."""
    stated = lexicon.terms("sexes").get(fold(mention.cells["sex"] or ""))
    role = lexicon.terms("roles").get(fold(mention.cells.get("role") or ""), "")
    return stated if stated in PARENT_BY_SEX else _SEX_BY_ROLE.get(role)


def _event(event: Element | None, source: Element | None, lexicon: Lexicon) -> Cells:
    kind = _kind(event, "Event") or _kind(source, "Source")
    return {
        "event": lexicon.terms("events").get(fold(kind), kind),
        "date": _date(event, "EventDate") or _date(source, "SourceDate") or _period(source),
        "place": _place(event, "EventPlace") or _place(source, "SourcePlace"),
    }


def _kind(element: Element | None, name: str) -> str:
    return text_of(element, f"{name}Type").removeprefix("other:").strip()


def _person(person: Element, pid: str, shared: Cells) -> _Mention:
    def name(*parts: str) -> str:
        return joined(*(text_of(person, f"PersonName/PersonName{part}") for part in parts))

    cells: Cells = {
        "given": name("FirstName") or name("Initials"),
        "patronym": name("Patronym"),
        "prefix": name("PrefixLastName"),
        "surname": name("LastName") or name("FamilyName"),
        "sex": text_of(person, "Gender").removeprefix("other:").strip(),
        "age": text_of(person, "Age/PersonAgeLiteral") or joined(*_age(person)),
        "birth_date": _date(person, "BirthDate"),
        "birth_place": _place(person, "BirthPlace"),
        "residence": _place(person, "Residence"),
        "occupation": joined(*map(text_of, person.iterfind("Profession")), by="; "),
        EXTRA + "title": name("Title", "TitleOfNobility"),
        EXTRA + "origin": _place(person, "Origin"),
        EXTRA + "religion": text_of(person, "Religion/PersonReligionLiteral"),
        EXTRA + "marital status": text_of(person, "MaritalStatus"),
        EXTRA + "remarks": joined(*map(text_of, person.iterfind("PersonRemark/Value")), by="; "),
    }
    if not (cells["given"] or cells["surname"]):
        cells["name"] = name("Literal")
    names = [("other", name("NickName"), ""), ("other", "", name("Alias"))]
    if (maiden := name("MaidenName")) and maiden != cells["surname"]:
        names.append(("married", "", joined(cells["prefix"], cells["surname"])))
        cells |= {"prefix": name("PrefixMaidenName"), "surname": maiden}
    return _Mention(pid, shared | cells, names)


def _age(person: Element) -> Iterator[str]:
    for tag, unit in _AGE_UNITS.items():
        if count := text_of(person, f"Age/PersonAge{tag}"):
            yield count + unit


def _date(parent: Element | None, tag: str) -> str:
    if parent is None or (date := parent.find(tag)) is None:
        return ""
    year, month, day = (text_of(date, part).lstrip("0") for part in ("Year", "Month", "Day"))
    if not year:
        return text_of(date, "LiteralDate")
    calendar = fold(date.get("Calendar", ""))
    text = joined(year, month and month.zfill(2), month and day and day.zfill(2), by="-")
    return joined("JULIAN" if calendar.startswith("juli") else None, text)


def _period(source: Element | None) -> str:
    """The time that a whole register covers, as an ISO 8601 interval."""
    first, last = (text_of(source, f"SourceIndexDate/{end}")[:10] for end in ("From", "To"))
    # Archives enter the calendar's first or last day for an end that they do not know.
    first, last = (day if "1000" <= day < "2200" else "" for day in (first, last))
    return first if first == last else f"{first or '..'}/{last or '..'}"


def _place(parent: Element | None, tag: str) -> str | None:
    parts = (text_of(parent, f"{tag}/{part}") for part in ("Place", "Municipality", "Province"))
    name = joined(*dict.fromkeys(parts), by=", ") or text_of(parent, f"{tag}/Country")
    latitude, longitude = (text_of(parent, f"{tag}/{part}") for part in ("Latitude", "Longitude"))
    return locate(name, latitude=latitude, longitude=longitude)[0]
