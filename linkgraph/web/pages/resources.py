"""The linked data as templates see it. Properties are prefixed names, such as `schema:name`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import islice
from urllib.parse import quote, unquote

from pyoxigraph import DefaultGraph, Literal, NamedNode, Store, Triple

from linkgraph.project.jobs.snapshot import KNOWN_PREFIXES
from linkgraph.web.messages import Translator

_YEAR = re.compile(r"\d{3,4}")
_STANDARD_DATE = re.compile(r"\d{4}(-\d\d)*")
_VAGUE_DATE = re.compile(r"(about|by|from) ([\d-]+)|([\d-]+) to ([\d-]+)")


class Site:
    """For one request. `root` leads from the page to the top of the site.

    `views` has the classes of resources that know more, by the first segment of their IRIs.
    """

    def __init__(
        self,
        store: Store,
        base: str,
        root: str,
        t: Translator,
        views: Mapping[str, type["Resource"]],
    ) -> None:
        self.store, self.base, self.root, self.t, self._views = store, base, root, t, views
        self._known: dict[str, Resource] = {}

    def __getitem__(self, iri: str) -> "Resource":
        if iri not in self._known:
            kind = iri.removeprefix(self.base).partition("/")[0]
            self._known[iri] = self._views.get(kind, Resource)(self, iri)
        return self._known[iri]

    def own(self, path: str) -> "Resource":
        return self[self.base + path]

    @property
    def dataset(self) -> "Resource":
        return self.own("dataset")

    def term(self, group: str, word: str) -> str:
        """A word from the data, such as a role, in the visitor's language if it is known."""
        return self.t.get(f"{group}.{word}", word.replace("_", " "))

    def at(self, path: str) -> "Resource | None":
        """Clients and proxies differ in which characters they percent-encode."""
        uniform = "/".join(quote(unquote(segment), "") for segment in path.split("/"))
        dots = re.sub(r"(?<=/)%21(?=\.\.?(/|$))", "!", uniform)
        found = self[self.base + dots]
        return found if found.properties else None


class Resource:
    """One IRI of the linked data, with its properties."""

    def __init__(self, site: Site, iri: str) -> None:
        self.site, self.iri = site, iri
        self.is_own = iri.startswith(site.base)
        self.path = iri.removeprefix(site.base)
        self.kind = self.path.partition("/")[0] if self.is_own else None
        self.href = site.root + self.path if self.is_own else iri

    def __str__(self) -> str:
        return self.name

    @cached_property
    def properties(self) -> dict[str, list["Resource | str"]]:
        found = defaultdict(list)
        for triple in self._own_triples():
            term = triple.object
            assert isinstance(term, Literal | NamedNode)
            value = term.value if isinstance(term, Literal) else self.site[term.value]
            found[short(triple.predicate.value)].append(value)
        names = sorted(found, key=lambda name: (not name.startswith("schema:"), name))
        return {name: sorted(found[name], key=_order) for name in names}

    def all(self, name: str) -> list["Resource | str"]:
        return self.properties.get(name, [])

    def one(self, *names: str) -> "Resource | str | None":
        """A value of the first of these properties that has any."""
        return next((value for name in names for value in self.all(name)), None)

    def text(self, *names: str) -> str:
        return str(self.one(*names) or "")

    def linked(self, name: str) -> list["Resource"]:
        return [value for value in self.all(name) if isinstance(value, Resource)]

    def incoming(self, name: str, most: int | None = None) -> list["Resource"]:
        """Those that have this one as their `name`."""
        prefix, _, local = name.partition(":")
        found = self._incoming(NamedNode(KNOWN_PREFIXES[prefix] + local), most)
        return sorted((resource for _, resource in found), key=_order)

    def mentions(self, most: int) -> dict[str, list["Resource"]]:
        """By property, the first of those that refer to this one."""
        found = defaultdict(list)
        for name, resource in self._incoming(None, most):
            found[name].append(resource)
        return {name: sorted(found[name], key=str) for name in sorted(found)}

    def triples(self) -> Iterator[Triple]:
        """With those of its parts, whose IRIs differ only after `#`."""
        for triple in self._own_triples():
            yield triple
            if isinstance(part := triple.object, NamedNode) and part.value.startswith(
                f"{self.iri}#"
            ):
                yield from self.site[part.value].triples()

    @cached_property
    def name(self) -> str:
        """Never an id. The messages say what a nameless one of each kind is called."""
        if not self.is_own:
            return self.site.t.get(f"value.{short(self.iri)}", short(self.iri))
        t = self.site.t
        unnamed = t.get(f"unnamed.{self.kind}", t("unnamed.any"))
        return self.text("schema:name", "dct:title") or unnamed

    @property
    def heading(self) -> str:
        """Of its own page."""
        return self.name

    def date(self, *names: str) -> str:
        """In the standard form, where the source's own stands beside it."""
        text = self._date(*names)
        if not (vague := _VAGUE_DATE.fullmatch(text)):
            return text
        if vague[1]:
            return self.site.t(f"date.{vague[1]}", date=vague[2])
        return self.site.t("date.between", first=vague[3], last=vague[4])

    def sortable_date(self, event: str, *names: str) -> str:
        """Empty where there is no date that could be read."""
        text = self.text(f"lg:{event}Earliest", f"lg:{event}Latest") or self._date(*names)
        return text if text[:4].isdigit() else ""

    @cached_property
    def years(self) -> str:
        """As `c. 1764-1831`, with a dash."""
        born = self._year("schema:birthDate") or self._year("lg:baptismDate")
        died = self._year("schema:deathDate") or self._year("lg:burialDate")
        if born and died:
            return f"{born}\u2013{died}"
        if born:
            return self.site.t("year.born", year=born)
        return died and self.site.t("year.died", year=died)

    def _date(self, *names: str) -> str:
        texts = [str(value) for name in names for value in self.all(name)]
        return next(filter(_STANDARD_DATE.fullmatch, texts), "".join(texts[:1]))

    def _year(self, name: str) -> str:
        if not (year := _YEAR.search(date := self._date(name))):
            return ""
        if " " not in date:
            return year[0]
        bound = date.partition(" ")[0]
        return self.site.t(
            f"date.{bound}" if bound in ("by", "from") else "year.about", date=year[0]
        )

    def _own_triples(self) -> Iterator[Triple]:
        quads = self.site.store.quads_for_pattern(NamedNode(self.iri), None, None, DefaultGraph())
        return (quad.triple for quad in quads)

    def _incoming(
        self, name: NamedNode | None, most: int | None
    ) -> Iterator[tuple[str, "Resource"]]:
        quads = self.site.store.quads_for_pattern(None, name, NamedNode(self.iri), DefaultGraph())
        for quad in islice(quads, most):
            assert isinstance(quad.subject, NamedNode)
            yield short(quad.predicate.value), self.site[quad.subject.value]


@lru_cache(maxsize=1000)
def short(iri: str) -> str:
    for prefix, stem in KNOWN_PREFIXES.items():
        if iri.startswith(stem) and iri != stem:
            return f"{prefix}:{iri.removeprefix(stem)}"
    return iri


def label(name: str) -> str:
    """`schema:birthDate` is "birth date"."""
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", name.rpartition(":")[2]).lower()


def _order(value: Resource | str) -> str:
    return value if isinstance(value, str) else value.iri
