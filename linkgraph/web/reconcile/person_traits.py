"""What queries and published persons say for each comparison of the model.

Reading a batch as a small project would take ten times as long as scoring it. So the persons are
read once, and a query only as far as its few properties need.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints
from linkgraph.persons.kind import Persons
from linkgraph.persons.mentions import Mentions
from linkgraph.persons.result import PersonResult
from linkgraph.persons.roles import OLDEST, WEDDING
from linkgraph.persons.timeline import Span, span_of
from linkgraph.readers.collection import KIN
from linkgraph.values.dates import parse_dates
from linkgraph.values.scales.base import NOTHING
from linkgraph.values.text import fold
from linkgraph.web.reconcile.registers import Values

Traits = dict[str, list[Any]]
"""By comparison; and as `husband` the surnames that a woman may stand under."""

RELATIVES = {**{role: f"{role}'s name" for role in KIN}, "children": "child's name"}
_DATES = {"birthDate": "birth", "deathDate": "death", "marriageDate": "wedding"}
_TEXTS = {
    "birthPlace": ("birth place", "place"),
    "deathPlace": ("death place", "place"),
    "marriagePlace": ("place",),
    "homeLocation": ("residence",),
    "hasOccupation": ("occupation",),
}
_NAME_PARTS = ("name", "given", "surname", "patronym", "prefix")
_LEEWAY = 1.5
"""The years by which a date in a query may be off."""


class Life(NamedTuple):
    """Bounds in years, infinite where nothing is known; and the sex as 1, -1 or 0."""

    born_from: Floats
    born_by: Floats
    died_from: Floats
    died_by: Floats
    sex: Floats


def traits_of_persons(
    result: PersonResult, whole: Persons, entities: pl.Series
) -> tuple[dict[str, pl.Series], Life]:
    """A list for each person. `entities` has the number of each published record's person."""
    size, timeline, naming = len(result.entities), whole.timeline, whole.naming
    own = whole.records["uid"].search_sorted(result.records["uid"]).to_numpy()

    def named(scale: Any, codes: Ints) -> pl.Series:
        places = pl.Series(codes[own])
        texts: pl.Series = scale.vocabulary.values.gather(places.set(places == NOTHING, None))
        return texts

    def number(ids: pl.Series) -> pl.Series:
        return result.entities["entity"].search_sorted(ids)

    # A surname that only a relative lends is taken from the person, as published.
    has_last = result.read["surname"].is_not_null() | result.read["patronym"].is_not_null()
    given, last = named(naming.given, naming.own_given), named(naming.surnames, naming.last)
    fused = result.entities.select("given", "patronym", "prefix", "surname")
    persons = pl.DataFrame(
        [_name(whole.mentions, *row) for row in fused.rows()],
        dict.fromkeys(("given", "last"), pl.String),
        orient="row",
    )
    everyone, others = pl.int_range(size, eager=True), number(result.names["entity"])
    weddings = result.events.filter(event="marriage")
    told = [
        ("given names", entities, given),
        ("surname", entities, last.set(~has_last, None)),
        ("surname", everyone, persons["last"]),
        ("surname", others, "|" + pl.Series(map(_last_word, result.names["surname"]), dtype=str)),
        ("wedding date", number(weddings["entity"]), pl.Series(_days(weddings["date"]), dtype=int)),
        ("place", number(result.events["entity"]), result.events["place"]),
        ("place", entities, result.read["place"]),
        *((f"{e} place", entities, result.read[f"{e}_place"]) for e in ("birth", "death")),
        *((name, entities, result.records[name]) for name in ("residence", "occupation")),
    ]
    for event, stated in (("birth", timeline.birth), ("death", timeline.death)):
        middle = pl.Series(stated.span.middle[own].round(1), nan_to_null=True)
        told += [(f"{event} date", entities, stated.day[own]), (f"{event} year", entities, middle)]
    guesses = pl.Series(np.stack([timeline.estimate[own], timeline.deviation[own]], 1).round())
    is_guessed = pl.Series(~np.isnan(timeline.estimate[own]))
    told.append(("generation", entities.filter(is_guessed), guesses.filter(is_guessed)))
    for role in KIN:
        ties = result.family.filter(role=role)
        person, relative = number(ties["entity"]), number(ties["relative"])
        told.append((RELATIVES[role], person, persons[relative].to_struct()))
        if role == "spouse":
            is_wife = result.entities["sex"].gather(person).eq_missing("F")
            told.append(
                ("husband", person.filter(is_wife), persons["last"][relative.filter(is_wife)])
            )
        else:
            children = persons[person].with_columns(last=pl.lit(None, pl.String))
            told.append((RELATIVES["children"], relative, children.to_struct()))

    def hull(span: Span) -> Span:
        """Where a person's records disagree, all that lies between them is allowed.

        In whole years, lest a series of queries find out the day of a closed document.
        """
        common = Span(span.first[own], span.last[own]).gathered(entities.to_numpy(), size)
        return Span(np.floor(np.minimum(*common)), np.ceil(np.maximum(*common)))

    born = hull(timeline.birth.allowed.within(timeline.birth_by_role))
    died = hull(timeline.death.allowed.within(Span(timeline.alive, np.full(1, np.inf))))
    sex = result.entities["sex"].replace_strict({"M": 1, "F": -1}, default=0).to_numpy()
    return _listed(told, size), Life(*born, *died, sex)


def traits_of_queries(queries: Sequence[Values], mentions: Mentions) -> tuple[list[Traits], Life]:
    traits: list[Traits] = [defaultdict(list) for _ in queries]
    sexes = mentions.lexicon.terms("sexes")
    stated = [{sexes.get(fold(text)) for text in query.get("gender", ())} for query in queries]
    sex = np.array([("M" in found) - ("F" in found) for found in stated], dtype=float)
    for own, query in zip(traits, queries, strict=True):
        for pid in _TEXTS.keys() & query.keys():
            for name in _TEXTS[pid]:
                own[name] += query[pid]
    _read_names(queries, traits, mentions)
    for own, sign in zip(traits, sex, strict=True):
        own["husband"] = [relative["last"] for relative in own[RELATIVES["spouse"]] if sign <= 0]
    spans = _read_dates(queries, traits, mentions)
    birth, death, wedding = (spans[event].widened(_LEEWAY, _LEEWAY) for event in _DATES.values())
    born = birth.within(death.widened(OLDEST, 0)).within(wedding.widened(OLDEST, -WEDDING.youngest))
    died = death.within(birth.widened(0, OLDEST)).within(wedding.widened(0, OLDEST))
    return traits, Life(*born, *died, sex)


def _read_names(queries: Sequence[Values], traits: list[Traits], mentions: Mentions) -> None:
    owners, rows = [], list[tuple[str | None, ...]]()
    for own, query in zip(traits, queries, strict=True):
        for pid in ("name", *RELATIVES):
            written = [(text, None, None) for text in query.get(pid, ())]
            if pid == "name":
                parts = zip_longest(query.get("givenName", ()), query.get("familyName", ()))
                written += [(None, *part) for part in parts]
            owners += [(own, pid)] * len(written)
            rows += [(*name, None, None) for name in written]
    table = pl.DataFrame(rows, dict.fromkeys(_NAME_PARTS, pl.String), orient="row")
    for (own, pid), parsed in zip(owners, mentions.parser.parse(table).rows(), strict=True):
        given, last = _name(mentions, *parsed)
        if pid == "name":
            own["given names"] += filter(None, [given])
            own["surname"] += filter(None, [last])
        else:
            own[RELATIVES[pid]].append(
                {"given": given, "last": None if pid == "children" else last}
            )


def _read_dates(
    queries: Sequence[Values], traits: list[Traits], mentions: Mentions
) -> dict[str, Span]:
    """Returns for each event what the dates of each query span together."""
    told = [(n, pid, t) for n, q in enumerate(queries) for pid in _DATES for t in q.get(pid, ())]
    dates = parse_dates(pl.Series([text for *_, text in told], dtype=str), mentions.lexicon)
    span = span_of(dates.to_struct())
    found = defaultdict(list)
    for (n, pid, _), day, year, *ends in zip(
        told, _days(dates.to_struct()), span.middle.round(1).tolist(), *span, strict=True
    ):
        own, event = traits[n], _DATES[pid]
        own[f"{event} date"] += filter(None, [day])
        if np.isfinite(ends).any():
            found[event, n].append(ends)
        if not np.isnan(year):
            own[f"{event} year"].append(year)
    for own in traits:
        by_wedding = [(y - WEDDING.typical, WEDDING.deviation) for y in own["wedding year"]]
        own["generation"] = [(year, 1) for year in own["birth year"]] or by_wedding

    def hull(event: str, n: int) -> tuple[float, float]:
        firsts, lasts = zip(*found.get((event, n), [(-np.inf, np.inf)]), strict=True)
        return min(firsts), max(lasts)

    return {
        event: Span(*np.array([hull(event, n) for n in range(len(queries))]).T)
        for event in _DATES.values()
    }


def _name(
    mentions: Mentions,
    given: str | None,
    patronym: str | None,
    prefix: str | None,
    surname: str | None,
) -> tuple[str | None, str | None]:
    """The given names and the last name, as `Naming` has them."""
    last = surname and f"{fold(prefix or '')}|{fold(surname)}"
    if patronym and not last:
        last = f"|{mentions.parser.father(patronym) or fold(patronym)}s"
    return fold(given or "") or None, last or None


def _last_word(surname: str | None) -> str | None:
    return fold(surname or "").rpartition(" ")[2] or None


def _days(dates: pl.Series) -> list[int | None]:
    return [
        int(f"{start:%Y%m%d}") if precision == "day" else None
        for start, precision in dates.struct.unnest().select("start", "precision").rows()
    ]


def _listed(told: list[tuple[str, pl.Series, pl.Series]], size: int) -> dict[str, pl.Series]:
    parts = defaultdict(list)
    for name, persons, values in told:
        parts[name].append(pl.DataFrame({"number": persons.cast(pl.Int64), "value": values}))
    everyone = pl.select(number=pl.int_range(size))
    return {
        name: everyone.join(
            pl.concat(tables)
            .drop_nulls()
            .unique(maintain_order=True)
            .group_by("number")
            .agg("value"),
            "number",
            how="left",
            maintain_order="left",
        )["value"]
        for name, tables in parts.items()
    }
