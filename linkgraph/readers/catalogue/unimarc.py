"""The description in a UNIMARC record, as fields of MARC 21."""

from collections.abc import Iterable

from pymarc import Field, Indicators, Record, Subfield

_FIELDS = {
    "010": "020 aa",
    "011": "022 aa",
    "071": "028 aa",
    "101": "041 aa",
    "200": "245 aa eb fc hn ip",
    "205": "250 aa",
    "210": "260 aa cb dc",
    "214": "264 aa cb dc",
    "215": "300 aa",
    "225": "490 aa vv",
    "463": "773 tt vg",
    "500": "240 aa",
    "606": "650 aa xx",
    "856": "856 uu",
    **dict.fromkeys(("700", "701", "702"), "700 aa bb fd 44"),
    **dict.fromkeys(("710", "711", "712"), "710 aa bb 44"),
}
_RELATORS = {"280": "dte", "320": "dnr", "390": "fmo", "420": "hnr", "610": "prt", "650": "pbl"}


def from_unimarc(record: Record) -> Record:
    fields = record.get_fields("001")
    for field in record.get_fields(*_FIELDS):
        subfields = [
            (code, _RELATORS.get(value, value) if code == "4" else value)
            for code, value in field.subfields
        ]
        made = translated(_FIELDS[field.tag], subfields)
        # In field 214, the second indicator tells publication from printing and copyright.
        if field.tag == "214" and field.indicator2 in "0 ":
            made.indicators = Indicators(" ", "1")
        fields.append(made)
    return Record(leader=str(record.leader), fields=fields)


def translated(rule: str, subfields: Iterable[tuple[str, str]]) -> Field:
    """A field of MARC 21, made from the subfields of another format.

    `rule` has a tag of MARC 21, and pairs of codes: each of another format's, and MARC's.
    """
    tag, *pairs = rule.split()
    codes = {pair[0]: pair[1] for pair in pairs}
    kept = [Subfield(codes[code], value) for code, value in subfields if code in codes]
    return Field(tag, subfields=kept)
