"""A person's timeline, sources and links."""

from typing import NamedTuple

from linkgraph.web.pages.resources import Resource

_MOST_SOURCES = 200
_VITAL = {
    "birth": ("schema:birthDate", "schema:birthPlace"),
    "baptism": ("lg:baptismDate", ""),
    "death": ("schema:deathDate", "schema:deathPlace"),
    "burial": ("lg:burialDate", ""),
}
_OWN_ROLES = ("child", "groom", "bride", "deceased")
_MOST_ON_DOCUMENT = 30


class Moment(NamedTuple):
    order: str
    date: str
    event: str
    place: Resource | str | None
    others: tuple[Resource, ...] = ()
    """The spouse; or those whose event it was, where the person only has a `role` in it."""
    role: str = ""
    document: Resource | None = None


class Life:
    def __init__(self, person: Resource) -> None:
        self._person = person
        self.sources = sorted(
            (
                (record, document)
                for record in person.linked("prov:wasDerivedFrom")[:_MOST_SOURCES]
                for document in record.linked("prov:hadPrimarySource")
            ),
            key=lambda source: _order(source[1], "event", "lg:eventDate") or "~",
        )
        self._numbers = {record: n for n, (record, _) in enumerate(self.sources, 1)}
        links = {link for record in self._numbers for link in record.incoming("lg:observation")}
        self.links = sorted(links, key=lambda link: (-float(link.text("lg:probability")), link.iri))

    def numbers(self, link: Resource) -> list[int]:
        """Of the sources that a link joins."""
        return sorted(filter(None, map(self._numbers.get, link.linked("lg:observation"))))

    def timeline(self) -> list[Moment]:
        """A document that records one of the person's own events stands for it."""
        person = self._person
        told = [self._moment(record, document) for record, document in self.sources]
        recorded = {(moment.event, moment.date) for moment in told if not moment.role}
        own = [
            Moment(_order(person, event, date), person.date(date), event, person.one(place))
            for event, (date, place) in _VITAL.items()
        ] + [
            Moment(
                _order(wedding, "event", "picom:eventDate"),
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
            if other is not record and other.text("lg:role") in _OWN_ROLES
            for person in other.incoming("prov:wasDerivedFrom")
            if event == "marriage" or role not in _OWN_ROLES
        )
        return Moment(
            _order(document, "event", "lg:eventDate"),
            document.date("lg:eventDate"),
            event,
            document.one("lg:eventPlace"),
            others,
            "" if role in _OWN_ROLES else role,
            document,
        )


def _order(resource: Resource, event: str, date: str) -> str:
    """Empty where there is no date that could be read."""
    text = resource.text(f"lg:{event}Earliest", f"lg:{event}Latest") or resource.date(date)
    return text if text[:4].isdigit() else ""
