"""A person's timeline, sources and links."""

import re
from typing import NamedTuple

from linkgraph.web.pages.resources import Resource
from linkgraph.web.pages.sources import OWN_ROLES

_MOST_SOURCES = 200
_VITAL = {
    "birth": ("schema:birthDate", "schema:birthPlace"),
    "baptism": ("lg:baptismDate", ""),
    "death": ("schema:deathDate", "schema:deathPlace"),
    "burial": ("lg:burialDate", ""),
}
_MOST_ON_DOCUMENT = 30
_WEIGHED = re.compile(r"(.*) ([+-][\d.]+)", re.DOTALL)


class Moment(NamedTuple):
    """One line of a timeline."""

    order: str
    date: str
    event: str
    place: Resource | str | None
    others: tuple[Resource, ...] = ()
    """The spouse; or those whose event it was, where the person only has a `role` in it."""
    role: str = ""
    document: Resource | None = None


class Life:
    """What a person's page shows of the life."""

    def __init__(self, person: Resource) -> None:
        self._person = person
        self.sources = sorted(
            (
                (record, document)
                for record in person.linked("prov:wasDerivedFrom")[:_MOST_SOURCES]
                for document in record.linked("prov:hadPrimarySource")
            ),
            key=lambda source: source[1].sortable_date("event", "lg:eventDate") or "~",
        )
        self._numbers = {record: n for n, (record, _) in enumerate(self.sources, 1)}
        links = {link for record in self._numbers for link in record.incoming("lg:observation")}
        self.links = sorted(links, key=lambda link: (-float(link.text("lg:probability")), link.iri))

    def numbers(self, link: Resource) -> list[int]:
        """Of the sources that a link joins."""
        return sorted(filter(None, map(self._numbers.get, link.linked("lg:observation"))))

    def evidence(self, link: Resource) -> list[tuple[str, str]]:
        """Each comparison with its weight, or a rule without one. A rival's id is left out."""
        pieces = []
        for part in link.text("lg:reason").split("; "):
            weighed = _WEIGHED.fullmatch(part)
            what, weight = weighed.groups() if weighed else (part, "")
            what = "rival" if what.startswith("rival ") else what
            pieces.append((link.site.term("evidence", what), weight))
        return pieces

    def timeline(self) -> list[Moment]:
        """A document that records one of the person's own events stands for it."""
        person = self._person
        told = [self._moment(record, document) for record, document in self.sources]
        recorded = {(moment.event, moment.date) for moment in told if not moment.role}
        own = [
            Moment(person.sortable_date(event, date), person.date(date), event, person.one(place))
            for event, (date, place) in _VITAL.items()
        ] + [
            Moment(
                wedding.sortable_date("event", "picom:eventDate"),
                wedding.date("picom:eventDate"),
                "marriage",
                wedding.one("picom:eventPlace"),
                tuple(wedding.linked("lg:partner")),
            )
            for wedding in person.linked("picom:hasLifeEvent")
        ]
        moments = [moment for moment in own if (moment.event, moment.date) not in recorded] + told
        return sorted((moment for moment in moments if moment.order), key=lambda m: m.order)

    def _moment(self, record: Resource, document: Resource) -> Moment:
        role, event = record.text("lg:role"), document.text("lg:event") or "mention"
        others = tuple(
            person
            for other in document.incoming("prov:hadPrimarySource", _MOST_ON_DOCUMENT)
            if other is not record and other.text("lg:role") in OWN_ROLES
            for person in other.incoming("prov:wasDerivedFrom")
            if event == "marriage" or role not in OWN_ROLES
        )
        return Moment(
            document.sortable_date("event", "lg:eventDate"),
            document.date("lg:eventDate"),
            event,
            document.one("lg:eventPlace"),
            others,
            "" if role in OWN_ROLES else role,
            document,
        )
