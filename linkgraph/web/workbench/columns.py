"""The form in which the user says how a table is read: its choices, and the mapping it makes."""

from collections.abc import Mapping as Form

from linkgraph.project.jobs import previewing
from linkgraph.readers.tables.fields import REPEATED_ROLES
from linkgraph.readers.tables.mapping import DOCUMENT_FIELDS, Mapping, Use
from linkgraph.readers.tables.report import Reading
from linkgraph.values.lexicon import Lexicon

DEFAULTS = ("event", "date", "place")
"""The fields that a whole table may leave unsaid."""
ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp850", "mac-roman")


def choices(lexicon: Lexicon, mapping: Mapping) -> dict[str, object]:
    """The options of the form's lists. A holder is a role and its number, as in `witness:2`."""
    fields, roles = previewing.choices(lexicon)
    holders = []
    for role in dict.fromkeys([*mapping.roles, *roles]):
        taken = len(mapping.roles.get(role, ()))
        most = taken + 1 if role in REPEATED_ROLES else max(taken, 1)
        holders += [
            (f"{role}:{n}", role, n if max(n, taken) > 1 else None) for n in range(1, most + 1)
        ]
    return {
        "fields": {
            "person": [field for field in fields if field not in DOCUMENT_FIELDS],
            "document": DOCUMENT_FIELDS,
            "other": ["evidence"],
        },
        "holders": holders,
        "roles": roles,
        "events": list(dict.fromkeys(event for event, _ in lexicon.entries("events"))),
        "encodings": list(dict.fromkeys(filter(None, (*ENCODINGS, mapping.encoding)))),
    }


def holder_of(use: Use) -> str:
    return f"{use.role}:{use.number or 1}" if use.role else ""


def changed(reading: Reading, mapping: Mapping, form: Form[str, str]) -> Mapping:
    """The mapping with all in which the form differs from the reading that it showed."""
    for n, column in enumerate(reading.columns):
        shown = column.uses[0] if column.uses else Use("")
        field = form.get(f"field-{n}", shown.field)
        holder = form.get(f"holder-{n}", holder_of(shown)) if field else ""
        if (field, holder) != (shown.field, holder_of(shown)):
            role, _, number = holder.partition(":")
            place = int(number) if number.isdecimal() and len(number) < 3 else None
            use = Use(field, role or None, place) if field else None
            mapping = _with_use(mapping, column.header, use)
    values = mapping.values | {
        name: form.get(name, "").strip() for name in DEFAULTS if name in form
    }
    roles = mapping.words.get("role", {}) | {
        name.removeprefix("word-"): role for name, role in form.items() if name.startswith("word-")
    }
    words = mapping.words | {"role": {word: role for word, role in roles.items() if role}}
    content = mapping.model_dump() | {
        "values": {name: value for name, value in values.items() if value},
        "words": {column: terms for column, terms in words.items() if terms},
        **{name: form[name] or None for name in ("date_order", "encoding") if name in form},
    }
    return Mapping.checked(content)


def _with_use(mapping: Mapping, header: str, use: Use | None) -> Mapping:
    """Columns that have the meaning already keep it, and this one is joined to them.

    So passing through a list of meanings with the arrow keys harms no other column.
    """
    if use is None:
        return mapping.with_use(header, None)
    earlier = [other for other in _group_of(mapping, use).get(use.field, ()) if other != header]
    mapping = mapping.with_use(header, use)
    for _, own in mapping.groups():
        if own.get(use.field) == [header]:
            own[use.field] = [*earlier, header]
    return mapping


def _group_of(mapping: Mapping, use: Use) -> dict[str, list[str]]:
    """The columns of the one whom a use is about."""
    if use.role is None:
        return mapping.person if use.field in mapping.person else mapping.columns
    people = mapping.roles.get(use.role, [])[(use.number or 1) - 1 :]
    return people[0] if people else {}
