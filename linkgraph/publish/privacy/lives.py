"""Who may be alive. It is decided on a few numbers for each record, and on no text."""

from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints, components
from linkgraph.kinds.persons.features.timeline import year_of
from linkgraph.kinds.persons.priors import OLDEST, OLDEST_FATHER, OLDEST_MOTHER, YOUNGEST_PARENT
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.linkage.clustering.constraints import JUDGED_SAME
from linkgraph.publish.privacy.confidential import Mark
from linkgraph.publish.privacy.proofs import Proofs, proofs_of
from linkgraph.publish.settings import PrivacySettings
from linkgraph.readers.collection import EXTRA, KIN
from linkgraph.readers.genealogy.gedcom_restrictions import RESTRICTED

_WHOLE = ("INDI", "NAME")
"""A person is withheld if one of these lines is confidential."""
_OLDEST_SPOUSE = 100
_PREGNANCY = 1
_GENERATIONS = 30
_LEEWAY = 2
"""Whoever is shown alive this many years after their death has not died."""


class Terms(NamedTuple):
    """The settings, as they apply on one day."""

    settings: PrivacySettings
    now: float

    @classmethod
    def on(cls, day: date | None, settings: PrivacySettings) -> "Terms":
        return cls(settings, year_of(day or date.today()))

    @property
    def limit(self) -> float:
        """Whoever was born after this may be alive."""
        return self.now - self.settings.years_after_birth


class Grounds(NamedTuple):
    """All that `Lives` rests on."""

    records: pl.DataFrame
    """The `entity`, whether it `is_marked` confidential, and the fields of `Proofs`."""
    ties: pl.DataFrame
    """Each `record` with a `relative` and the `role`."""
    links: pl.DataFrame
    """The `left` and `right` record of the links that are so sure that proof passes along them."""

    @classmethod
    def of(cls, result: PersonResult, marks: set[Mark], terms: Terms) -> "Grounds":
        restriction = pl.coalesce(pl.col(f"^{EXTRA}restriction$"), pl.lit(""))
        is_marked = restriction.str.contains(RESTRICTED)
        is_marked |= pl.col("entity").is_in([e for e, fact, _ in marks if fact in _WHOLE])
        proofs = proofs_of(result, terms.now, terms.limit)
        return cls(
            result.records.select("entity", is_marked=is_marked, **proofs._asdict()),
            result.relatives.filter(pl.col("role").is_in(KIN)).cast({"role": pl.Enum(KIN)}),
            _sure_links(result, terms.settings.sure),
        )


class Lives:
    """What is proved about each record's person.

    Proof passes only along very sure or confirmed links, since a false link would expose someone.
    Records that such links join have the same `part`. All arrays have an entry for each record.
    """

    def __init__(self, grounds: Grounds, terms: Terms) -> None:
        self._grounds, self._terms = grounds, terms
        self.part = components(len(grounds.records), *(end.to_numpy() for end in grounds.links))
        proofs = Proofs(*(grounds.records[name].to_numpy() for name in Proofs._fields))
        (settings, now), limit = terms, terms.limit
        alive = self._last_seen(proofs)
        is_outlived = (alive > limit)[self.part] & (proofs.died_by < alive[self.part] - _LEEWAY)
        self.states_death: Bools = np.isfinite(proofs.died_by) & ~is_outlived
        died = self._least(np.where(self.states_death, proofs.died_by, np.inf))
        born = np.minimum(self._least(proofs.born_by), died)
        is_young = self._earliest_births(proofs) > limit
        is_young |= (alive > limit) & (born < alive - OLDEST)
        is_young[self.part[is_outlived]] = True
        # What speaks for an early birth of the young is a slip, and proves nothing about anyone.
        born[is_young] = np.where(born > limit, born.clip(max=now), now)[is_young]
        born_by = self._latest_births(born, died, is_young)
        self.born_by: Floats = born_by[self.part]
        self.dead: Bools = died[self.part] <= now - settings.years_after_death
        self.old: Bools = self.born_by <= limit

    @cached_property
    def withheld(self) -> pl.DataFrame:
        """The `entity` and the `reason` of everyone who is not published."""
        flags = self._grounds.records.select(
            "entity",
            "is_marked",
            is_proved=~pl.col("is_marked") & pl.Series(self.dead | self.old),
            has_died=self.states_death,
            is_dated=np.isfinite(self.born_by),
        )
        settings = self._terms.settings
        birth, death = settings.years_after_birth, settings.years_after_death
        reason = (
            pl.when(pl.col("is_marked").any())
            .then(pl.lit("marked confidential in their source"))
            .when(pl.col("is_proved").any())
            .then(pl.lit("shown dead or old only through an unsure link"))
            .when(pl.col("has_died").any())
            .then(pl.lit(f"not shown dead for over {death} years"))
            .when(pl.col("is_dated").any())
            .then(pl.lit(f"not shown dead or born over {birth} years ago"))
            .otherwise(pl.lit("no date tells when they lived"))
        )
        unproved = flags.filter(~pl.col("is_proved").all().over("entity"))
        return unproved.group_by("entity").agg(reason=reason)

    def recent(self) -> pl.Series:
        """The entities whose children may be alive."""
        is_recent = self.born_by > self._terms.limit - OLDEST_MOTHER
        return self._grounds.records["entity"].filter(is_recent).unique()

    def _least(self, times: Floats) -> Floats:
        least = np.full(len(times), np.inf)
        np.minimum.at(least, self.part, times)
        return least

    def _ties(self, *roles: str) -> tuple[Ints, Ints]:
        found = self._grounds.ties.filter(pl.col("role").is_in(roles))
        return self.part[found["record"].to_numpy()], self.part[found["relative"].to_numpy()]

    def _last_seen(self, proofs: Proofs) -> Floats:
        """The latest time at which each part lived, going by its children and spouses too."""
        alive, born_from = (-self._least(-times) for times in (proofs.alive, proofs.born_from))
        other, own = self._ties("father", "mother", "spouse")
        np.maximum.at(alive, own, born_from[other] - _PREGNANCY)
        return alive

    def _earliest_births(self, proofs: Proofs) -> Floats:
        """By each part's own stated birth, a parent's, or that of a child that she bore."""
        stated = -self._least(-proofs.born_from)
        born_from = stated.copy()
        child, parent = self._ties("father", "mother")
        np.maximum.at(born_from, child, stated[parent] + YOUNGEST_PARENT)
        child, mother = self._ties("mother")
        np.maximum.at(born_from, mother, stated[child] - OLDEST_MOTHER)
        return born_from

    def _latest_births(self, own: Floats, died: Floats, is_young: Bools) -> Floats:
        """The latest time at which each part can have been born, going by relatives too."""
        born = own.copy()
        father, mother, spouse = (self._ties(role) for role in ("father", "mother", "spouse"))
        for _ in range(_GENERATIONS):
            before = born.copy()
            for (child, parent), oldest in ((father, OLDEST_FATHER), (mother, OLDEST_MOTHER)):
                np.minimum.at(born, parent, before[child] - YOUNGEST_PARENT)
                by_parent = np.minimum(before[parent] + oldest, died[parent] + _PREGNANCY)
                np.minimum.at(born, child, by_parent)
            married_by = np.minimum(before + _OLDEST_SPOUSE, died)[spouse[1]]
            np.minimum.at(born, spouse[0], married_by - YOUNGEST_PARENT)
            born[is_young] = own[is_young]
            if np.array_equal(born, before):
                break
        return born


def _sure_links(result: PersonResult, sure: float) -> pl.DataFrame:
    """A link weighs whole clusters, so it is no surer than the links that came before it."""
    links = result.links.filter(status="accepted")
    links = links.with_columns(entity=result.records["entity"].gather(links["left"]))
    is_confirmed = pl.col("rule").eq_missing(JUDGED_SAME.name)
    is_sure = (pl.col("probability") >= sure) | is_confirmed
    first_doubt = pl.when(~is_sure).then("round").min().over("entity")
    links = links.filter(is_confirmed | is_sure & (pl.col("round") <= first_doubt).fill_null(True))
    return links.select("left", "right")
