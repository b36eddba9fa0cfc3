"""Take out of a GEDCOM tree all that may not be published."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product

from linkgraph.publish.genealogy.trees import MEMBERS, VOID, Tree
from linkgraph.publish.privacy.confidential import FACTS, Mark
from linkgraph.publish.privacy.text_check import TextCheck
from linkgraph.publish.privacy.texts import TEXTS
from linkgraph.readers.genealogy.gedcom import fact_name
from linkgraph.readers.genealogy.gedcom_lines import Line
from linkgraph.readers.genealogy.gedcom_restrictions import TIE, is_restricted, mark
from linkgraph.values.lexicon import bundled_lexicon

_PEOPLE = ("INDI", "FAM")
_PUBLIC_HEADER = ("GEDC", "SCHMA", "COPR", "LANG", "PLAC", "NOTE")
_PERSONAL = ("NOTE", "SNOTE", "OBJE")
"""Such a record is withheld with any person who points to it. A source serves many."""
_ESSENTIAL = ("TITL", "ABBR", "PAGE", "FILE", "TYPE", "NAME")
"""If such a line tells of a living person, then all of the line above it is about them."""
_VITAL = ("BIRT", "CHR", "BAPM", "DEAT", "BURI", "CREM", "MARR", "DIV")
_CONTACT = ("ADDR", "PHON", "EMAIL", "EMAI", "_EMAIL", "FAX")
_SHARED_WITH = ("ASSO", "_ASSO", "_SHAR", "_WITN")
_NAME_PIECES = ("GIVN", "SURN", "SPFX")
_MOST_SUBJECTS = 10


class TreeFilter:
    """Takes out of one tree what may not be published.

    Uses the tree up. `counts` grows by the texts and facts that are left out.
    """

    def __init__(self, tree: Tree, check: TextCheck, marks: set[Mark], counts: Counter[str]):
        self._tree, self._check, self._marks, self._counts = tree, check, marks, counts
        withheld = set(check.withheld.entities)
        self._hidden = {id for id, entity in tree.entities.items() if entity in withheld}
        self._gone: set[str | None] = {*self._hidden, *(record.id for record in tree.all("SUBM"))}
        self._gone.discard(None)
        self._subjects: dict[str | None, list[str]] = defaultdict(list)
        """For each record, the public entities that it is about."""

    def run(self) -> Tree:
        tree = self._tree
        counted = self._counts.total()
        tree.header.below = tree.header.all(*_PUBLIC_HEADER)
        records = {record.id: record for record in tree.records}
        for family in tree.all("FAM"):
            self._filter_family(family, records)
        for person in tree.all("INDI"):
            if person.id not in self._hidden:
                self._filter_person(person)
        for record in (record for record in tree.records if record.tag in _PEOPLE):
            for _, line in record.walk():
                if line.pointer in records and (tag := records[line.pointer].tag) not in _PEOPLE:
                    self._subjects[line.pointer] += self._subjects[record.id]
                    if record.id in self._gone and tag in _PERSONAL:
                        self._gone.add(line.pointer)
        tree.records = [r for r in tree.records if r.id not in self._gone and self._is_kept(r)]
        self._is_kept(tree.header)
        kept = {VOID, *(record.id for record in tree.records)}
        for record in (tree.header, *tree.records):
            _drop_pointers(record, kept, self._hidden)
        # A record that nobody points to may be about anyone.
        if self._hidden or self._counts.total() > counted:
            tree.records = _in_use(tree)
        public = {id: entity for id, entity in tree.entities.items() if id not in self._hidden}
        return Tree(tree.name, tree.header, tree.records, public)

    def _filter_family(self, family: Line, records: dict[str | None, Line]) -> None:
        tree = self._tree
        partners, children = tree.partners(family), tree.children(family)
        couple = [tree.entities[id] for id in sorted(partners)]
        self._subjects[family.id] = [tree.entities[id] for id in sorted(partners - self._hidden)]
        for child in children:
            if any((tree.entities[child], TIE, parent) in self._marks for parent in couple):
                _drop_link(family, child)
                _drop_link(records[child], family.id)
        public = (partners | children) - self._hidden
        if is_restricted(family) or any(
            (a, TIE, b) in self._marks for a, b in product(couple, couple)
        ):
            self._counts[FACTS] += 1
            self._gone.add(family.id)
        elif partners & self._hidden or (children and not public):
            # Its events and notes are as much the withheld partner's.
            for _, line in family.walk():
                if line.pointer in records and records[line.pointer].tag in _PERSONAL:
                    self._gone.add(line.pointer)
            family.below = family.all(*MEMBERS)
            if len(public) < 2:
                self._gone.add(family.id)
        else:
            self._drop_marked(family, list(product(couple, [*couple, None])))
        if partners & self._hidden or (family.id in self._gone and len(partners) > 1):
            for id in partners:
                _drop_married_names(records[id])

    def _filter_person(self, person: Line) -> None:
        entity = self._tree.entities[str(person.id)]
        self._subjects[person.id] = [entity]
        self._drop_marked(person, [(entity, None)])

    def _drop_marked(self, record: Line, owners: Sequence[tuple[str, str | None]]) -> None:
        """Drop the facts that this tree or another marks as confidential."""
        if not self._marks:
            return
        for line in list(record.below):
            fact = mark(fact_name(line, bundled_lexicon()))
            is_fact = line.tag not in (*_PERSONAL, "SOUR") and not line.pointer
            if is_fact and any((one, fact, other) in self._marks for one, other in owners):
                self._counts[FACTS] += 1
                record.below.remove(line)

    def _is_kept(self, record: Line) -> bool:
        """Prune the record's texts, and tell whether the record itself may stay."""
        subjects = list(dict.fromkeys(self._subjects.get(record.id, ())))[:_MOST_SUBJECTS]
        if record.tag not in (*_PEOPLE, "HEAD"):
            return self._prune(record, record, subjects)
        names = record.all("NAME")
        record.below = [
            line
            for line in record.below
            if (line.tag != "NAME" or self._is_own_name(line, names[0]))
            and self._prune(line, record, subjects)
        ]
        return True

    def _prune(self, line: Line, parent: Line, subjects: Sequence[str]) -> bool:
        """Drop what fails below the line. False if the line itself must go."""
        if is_restricted(line):
            self._counts[FACTS] += 1
            return False
        if self._tells(line, parent, subjects):
            self._counts[TEXTS] += 1
            return False
        kept = []
        for below in line.below:
            if self._prune(below, line, subjects):
                kept.append(below)
            elif below.tag in _ESSENTIAL and line.tag not in _VITAL:
                return False
        if line.below and not kept and not line.value and line.tag in _VITAL:
            line.value = "Y"
        line.below = kept
        return True

    def _tells(self, line: Line, parent: Line, subjects: Sequence[str]) -> bool:
        check, text = self._check, line.value
        if line.tag.startswith("_") and check.has_full_name(line.tag):
            return True
        if line.tag in _CONTACT and any(map(check.withheld.has_withheld_relative, subjects)):
            return True
        if not text or (parent.tag, line.tag) == ("INDI", "NAME"):
            return False
        if parent.tag == "NAME" and line.tag in _NAME_PIECES:
            return check.in_place(text)
        if line.tag == "PLAC":
            return check.in_place(text)
        if line.tag == "DATE" and parent.tag in _VITAL:
            return check.in_date(text)
        return any(check.in_text(text, entity) for entity in subjects or (None,))

    def _is_own_name(self, name: Line, first: Line) -> bool:
        given, _, rest = name.value.partition("/")
        surname, _, suffix = rest.rpartition("/")
        parts = given.strip(" ,;:(["), (surname or suffix).strip(" ,;:([")
        own_given = first.value.partition("/")[0] + " " + first.text("GIVN")
        is_own = (
            self._check.cleaned_name(*parts) == parts
            and not (surname and self._check.in_other_name(suffix, None))
            and (name is first or not self._check.in_other_name(name.value, own_given))
        )
        self._counts[TEXTS] += not is_own
        return is_own


def _drop_link(record: Line, target: str | None) -> None:
    record.below = [line for line in record.below if line.pointer != target]


def _drop_married_names(person: Line) -> None:
    for name in person.all("NAME"):
        name.below = [line for line in name.below if line.tag != "_MARNM"]
    person.below = [
        line
        for line in person.below
        if line.tag != "_MARNM" and (line.tag, line.text("TYPE").lower()) != ("NAME", "married")
    ]


def _drop_pointers(parent: Line, kept: set[str | None], hidden: set[str]) -> None:
    """Drop the lines that point to what is gone, and events shared with a withheld person."""

    def stays(line: Line) -> bool:
        is_shared = any(below.pointer in hidden for below in line.all(*_SHARED_WITH))
        return (not line.pointer or line.pointer in kept) and (not is_shared or line.tag in _VITAL)

    parent.below = list(filter(stays, parent.below))
    for line in parent.below:
        _drop_pointers(line, kept, hidden)


def _in_use(tree: Tree) -> list[Line]:
    """The persons and families, and the records that they lead to."""
    records = {record.id: record for record in tree.records}
    waiting = [tree.header, *(record for record in tree.records if record.tag in _PEOPLE)]
    used = {record.id for record in waiting if record.id}
    while waiting:
        for _, line in waiting.pop().walk():
            if line.pointer and line.pointer in records and line.pointer not in used:
                used.add(line.pointer)
                waiting.append(records[line.pointer])
    return [record for record in tree.records if record.id in used]
