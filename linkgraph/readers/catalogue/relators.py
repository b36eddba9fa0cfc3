"""Which of the names on a MARC record had a part in making the title."""

import re

from pymarc import Field

from linkgraph.values.text import fold

# Those whom a title is for or about, who owned or handled one copy, or who only paid or printed.
_CODES = {
    *("hnr", "dte", "dpc", "rcp", "asn"),
    *("fmo", "own", "dnr", "dpt", "ins", "sgn", "bnd", "bsl"),
    *("pat", "spn", "fnd", "pbl", "prt", "dst"),
}
_TERMS = re.compile(
    r"honou?ree|dedicatee|depicted|addressee|associated name|(?:former |current )?owner|donor"
    r"|depositor|inscriber|signer|autographer|binder|bookseller|patron|sponsor\w*|funder|publisher"
    r"|printer|distributor|gefeierte\w*|widmungsempfanger\w*|adressat\w*|vorbesitzer\w*"
    r"|fruhere\w* eigentumer\w*|buchbinder\w*|verlag|drucker\w*|vertrieb"
    r"|dedicataire|destinataire|ancien possesseur|donateur|relieur|imprimeur|distributeur"
)


def has_part_in(entry: Field, material: str) -> bool:
    """Whether the person or body in this field had a part in making the title.

    That holds for a name without a role, and for one with any role that is not listed here.
    """
    if entry.tag.startswith("1"):
        return True
    if entry.get("5"):  # The entry is about one library's copy.
        return False
    if entry.get("t") and entry.indicator2 != "2":
        # It names a related work. But older records of music list their pieces so, with no label.
        return material in ("score", "recording") and not entry.get("i")
    if codes := {code.strip(" .").rpartition("/")[2] for code in entry.get_subfields("4")}:
        return not codes <= _CODES
    terms = [] if entry.tag.endswith("11") else entry.get_subfields("e")
    return not terms or not all(_TERMS.fullmatch(fold(term)) for term in terms)
