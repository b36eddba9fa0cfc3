"""The one filter before everything that is published: nobody who may be alive."""

from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints, components
from linkgraph.persons.result import PersonResult
from linkgraph.persons.roles import OLDEST_FATHER, OLDEST_MOTHER, YOUNGEST_PARENT
from linkgraph.persons.timeline import year_of
from linkgraph.publish.settings import PrivacySettings
from linkgraph.readers.collection import EXTRA

_OLDEST_SPOUSE = 100
_PREGNANCY = 1
_GENERATIONS = 30


class Screening:
    """What is proved about each record's person.

    Proof passes only along very sure or confirmed links, since a false link would expose someone.
    `dead`, `old` and `recent` tell it for each record.
    """

    def __init__(
        self, result: PersonResult, settings: PrivacySettings, today: date | None = None
    ) -> None:
        self.result, self.settings, self.now = result, settings, year_of(today or date.today())
        sure = result.links.filter(pl.col("probability") >= settings.sure, status="accepted")
        self.part = components(
            len(result.records), sure["left"].to_numpy(), sure["right"].to_numpy()
        )
        bounds = result.read
        died = self._least(bounds["died_by"].to_numpy())
        limit = self.now - settings.years_after_birth
        is_undated_death = self._least(np.where(bounds["is_dead"], 0, np.inf)) == 0
        is_dead = (died <= self.now - settings.years_after_death) | (
            is_undated_death & (settings.years_after_death == 0)
        )
        # A stated birth within the period outweighs all that speaks for an earlier one.
        is_young = -self._least(-bounds["born_from"].to_numpy()) > limit
        born_by = self._latest_births(self._least(bounds["born_by"].to_numpy()), died)
        is_old = (born_by <= limit) & ~is_young
        self.born_by: Floats = born_by[self.part]
        self.dead: Bools = is_dead[self.part]
        self.old: Bools = is_old[self.part]
        self.recent: Bools = ((np.isfinite(born_by) | is_young) & ~is_dead & ~is_old)[self.part]

    @cached_property
    def withheld(self) -> pl.DataFrame:
        """The `entity`, `name` and `reason` of everyone who is not published."""
        flags = self.result.records.select(
            "entity", proved=self.dead | self.old, recent=self.recent
        )
        reason = (
            pl.when("proved", "recent")
            .then(pl.lit("shown dead or old only through an unsure link"))
            .when("recent")
            .then(
                pl.lit(f"not shown dead or born over {self.settings.years_after_birth} years ago")
            )
            .when(~pl.col("proved"))
            .then(pl.lit("no date tells when they lived"))
        )
        reasons = (
            flags.group_by("entity")
            .agg(pl.all().any())
            .select("entity", reason=reason)
            .drop_nulls()
        )
        return self.result.entities.select("entity", "name").join(reasons, "entity").sort("entity")

    def public(self) -> PersonResult:
        """The result without the withheld, and without what would betray them."""
        result, hidden = self.result, self.withheld["entity"].implode()
        is_public = ~result.records["entity"].is_in(hidden)
        number = (is_public.cast(pl.Int64).cum_sum() - 1).set(~is_public, None)

        def without(table: pl.DataFrame, *columns: str) -> pl.DataFrame:
            return table.filter(~pl.any_horizontal(pl.col(columns).is_in(hidden).fill_null(False)))

        def renumbered(table: pl.DataFrame, *columns: str) -> pl.DataFrame:
            return table.with_columns(number.gather(table[c]).alias(c) for c in columns).drop_nulls(
                columns
            )

        records, read = _closed_documents(result, is_public)
        events = without(result.events, "entity", "spouse")
        entities = without(result.entities, "entity")
        # A married name is a spouse's surname.
        bereft = result.family.filter(pl.col("relative").is_in(hidden), role="spouse")[
            "entity"
        ].implode()
        names = without(result.names, "entity").filter(
            ~(pl.col("entity").is_in(bereft) & (pl.col("use") == "married"))
        )
        links = renumbered(result.links.filter(status="accepted"), "left", "right")
        told = [
            table[c]
            for table in (records, read, entities, events)
            for c in table.columns
            if c.endswith(("place", "residence"))
        ]
        return replace(
            result,
            records=records,
            read=read,
            entities=entities,
            links=links.with_columns(rival=number.gather(links["rival"])),
            relatives=renumbered(result.relatives, "record", "relative"),
            family=without(result.family, "entity", "relative"),
            events=events,
            names=names,
            places=result.places.filter(
                pl.col("text").is_in(pl.concat(t.alias("") for t in told).unique().implode())
            ),
            redirects=without(result.redirects, "entity"),
            **{
                name: getattr(result, name).clear()
                for name in ("stays", "problems", "skipped", "changes")
            },
        )

    def _least(self, times: Floats) -> Floats:
        least = np.full(len(times), np.inf)
        np.minimum.at(least, self.part, times)
        return least

    def _latest_births(self, born: Floats, died: Floats) -> Floats:
        """The latest time at which each can have been born, going by relatives too."""

        def ties(*roles: str) -> tuple[Ints, Ints]:
            found = self.result.relatives.filter(pl.col("role").is_in(roles))
            return self.part[found["record"].to_numpy()], self.part[found["relative"].to_numpy()]

        father, mother, spouse = ties("father"), ties("mother"), ties("spouse")
        for _ in range(_GENERATIONS):
            before = born.copy()
            for (child, parent), oldest in ((father, OLDEST_FATHER), (mother, OLDEST_MOTHER)):
                np.minimum.at(born, parent, born[child] - YOUNGEST_PARENT)
                np.minimum.at(
                    born, child, np.minimum(born[parent] + oldest, died[parent] + _PREGNANCY)
                )
            married_by = np.minimum(born + _OLDEST_SPOUSE, died)[spouse[1]]
            np.minimum.at(born, spouse[0], married_by - YOUNGEST_PARENT)
            if np.array_equal(born, before):
                break
        return born


def _closed_documents(
    result: PersonResult, is_public: pl.Series
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The public records. A document that names a withheld person keeps no id, date or address."""
    is_closed = (
        result.records.with_columns(is_withheld=~is_public)
        .select(pl.col("is_withheld").any().over("collection", "document"))
        .to_series()
    )
    opaque = pl.format("closed-{}-{}", "entity", pl.int_range(1, pl.len() + 1).over("entity"))
    telling = [
        "url",
        "date",
        "place",
        "age",
        "residence",
        *(c for c in result.records.columns if c.startswith(EXTRA)),
    ]
    records = result.records.with_columns(
        pl.when(~is_closed).then(pl.col(telling)).name.keep(),
        *(
            pl.when(is_closed).then(opaque).otherwise(name).alias(name)
            for name in ("id", "document")
        ),
    )
    read = result.read.with_columns(
        pl.when(~is_closed).then(pl.col("date", "place", "age")).name.keep()
    )
    return records.filter(is_public), read.filter(is_public)
