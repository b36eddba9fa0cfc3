"""Who is whose spouse and birth parent in a GEDCOM file."""

from collections import defaultdict
from collections.abc import Iterator

from linkgraph.readers.collection import PARENT_BY_SEX
from linkgraph.readers.findings import ProblemLog
from linkgraph.readers.genealogy.gedcom_lines import Line

BY_BIRTH = ("", "birth", "natural", "biological", "unknown")
_PARENTS = {"HUSB": ("father", "_FREL"), "WIFE": ("mother", "_MREL")}

Links = dict[str, list[Line]]
"""For the id of each child, the `CHIL` and `FAMC` lines that tie it to a family."""


class Tree:
    """The records of a GEDCOM file, with a way to follow their pointers."""

    def __init__(self, lines: list[Line], log: ProblemLog) -> None:
        self.lines, self._log = lines, log
        named = {f"@{line.id}@": line for line in lines if line.id}
        self._named = {pointer.upper(): line for pointer, line in named.items()} | named

    def target(self, line: Line) -> Line | None:
        pointer = line.value.strip()
        return self._named.get(pointer) or self._named.get(pointer.upper())

    def follow(self, line: Line, tag: str) -> Line | None:
        """A part cut from a tree points beyond itself, so that is a problem and no error."""
        target = self.target(line)
        if target and target.tag == tag:
            return target
        if line.text() != "@VOID@":
            self._log.problem(line.number, None, line.tag, line.text(), f"names no {tag}")
        return None


def families(tree: Tree, log: ProblemLog) -> Iterator[tuple[Line, dict[str, str], Links]]:
    """Log the relatives, and yield each family with the ids of its partners and its children."""
    members: dict[tuple[int, str], list[tuple[Line, Line]]] = defaultdict(list)
    for person in (line for line in tree.lines if line.tag == "INDI"):
        for line in person.all("FAMS", "FAMC"):
            if family := tree.follow(line, "FAM"):
                members[family.number, line.tag].append((person, line))
    parents: dict[tuple[str, str], str] = {}
    for family in (line for line in tree.lines if line.tag == "FAM"):
        partners = _partners(tree, family, [p for p, _ in members[family.number, "FAMS"]])
        ids = {tag: str(partner.id) for tag, partner in partners.items()}
        if len(ids) == 2:
            log.relative(ids["HUSB"], "spouse", ids["WIFE"])
        listed = [(c, line) for line in family.all("CHIL") if (c := tree.follow(line, "INDI"))]
        children: dict[str, tuple[Line, list[Line]]] = {}
        for child, line in listed + members[family.number, "FAMC"]:
            children.setdefault(str(child.id), (child, []))[1].append(line)
        for id, (child, lines) in children.items():
            for tag, partner in partners.items():
                role = PARENT_BY_SEX.get(partner.text("SEX").upper(), _PARENTS[tag][0])
                if how := _other_than_birth(tree, child, family, tag, lines):
                    cause = f"is left out, as no parent by birth ({how})"
                elif parents.setdefault((id, role), ids[tag]) != ids[tag]:
                    cause = f"is left out, as {parents[id, role]} is the {role} already"
                else:
                    log.relative(id, role, ids[tag])
                    continue
                log.problem(lines[0].number, id, role, ids[tag], cause)
        yield family, ids, {id: links for id, (_, links) in children.items()}


def _partners(tree: Tree, family: Line, claimants: list[Line]) -> dict[str, Line]:
    """Those whom the family names, and in a free place those who name the family."""
    named = [(line.tag, p) for line in family.all(*_PARENTS) if (p := tree.follow(line, "INDI"))]
    claimed = [("WIFE" if person.text("SEX") == "F" else "HUSB", person) for person in claimants]
    partners: dict[str, Line] = {}
    for wanted, person in named + claimed:
        free = [tag for tag in (wanted, *_PARENTS) if tag not in partners]
        if free and all(person is not partner for partner in partners.values()):
            partners[free[0]] = person
    return partners


def _other_than_birth(tree: Tree, child: Line, family: Line, tag: str, links: list[Line]) -> str:
    """How the family's HUSB or WIFE is the child's parent, unless by birth."""
    for link in links:
        how = link.text(_PARENTS[tag][1]) or link.text("PEDI")
        if link.text("STAT").lower() == "disproven":
            return "disproven"
        if how.lower() not in BY_BIRTH and not _adopted_by_other(tree, child, family, tag):
            return how.lower()
    return "adopted" if {tag, "BOTH", ""} & _adopters(tree, child, family) else ""


def _adopted_by_other(tree: Tree, child: Line, family: Line, tag: str) -> bool:
    return _adopters(tree, child, family) == _PARENTS.keys() - {tag}


def _adopters(tree: Tree, child: Line, family: Line) -> set[str]:
    links = (link for adoption in child.all("ADOP") for link in adoption.all("FAMC"))
    return {link.text("ADOP").upper() for link in links if tree.target(link) is family}
