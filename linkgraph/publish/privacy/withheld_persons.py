"""The withheld persons, and how near they stand to a public one."""

from functools import cached_property
from typing import NamedTuple

import polars as pl

from linkgraph.kinds.persons.result import PersonResult
from linkgraph.publish.privacy.wording import Wording
from linkgraph.publish.privacy.words import Day, folded_words


class Subject(NamedTuple):
    """The public person that a text is about."""

    relatives_names: frozenset[str] = frozenset()
    """The given names of withheld relatives up to two ties away, but for the person's own."""
    birth_year: int | None = None
    is_recent: bool = False
    """Whether the person's children may be alive."""


class WithheldPersons:
    """The children of the `recent` entities may be alive."""

    def __init__(self, result: PersonResult, wording: Wording, recent: pl.Series) -> None:
        self._result, self.wording, self._recent = result, wording, recent
        self._subjects: dict[str | None, Subject] = {None: Subject()}
        self.entities = wording.withheld["entity"]
        self.given_names = set(wording.given["word"].unique())
        self.surnames = set(wording.surnames["word"])
        self.days: set[Day] = {(day.year, day.month, day.day) for day in wording.days["start"]}

    def has_withheld_relative(self, entity: str) -> bool:
        return entity in self._near[0]

    def subject(self, entity: str | None) -> Subject:
        if entity not in self._subjects:
            near, next_to_near = self._near
            through = (entity, *next_to_near.get(entity, ()))
            names = {name for person in through for name in near.get(person, ())}
            persons = self._result.entities
            row = persons["entity"].search_sorted(str(entity))
            self._subjects[entity] = Subject(
                frozenset(names.difference(folded_words(persons["given"][row]))),
                persons["birth_year"][row],
                entity in self._recent_set,
            )
        return self._subjects[entity]

    @cached_property
    def _recent_set(self) -> set[str]:
        return set(self._recent)

    @cached_property
    def _near(self) -> tuple[dict[str | None, list[str]], dict[str | None, list[str]]]:
        """The given names of each person's withheld relatives; and the relatives who have such."""
        family = self._result.family
        ties = pl.concat(
            [
                family.select("entity", "relative"),
                family.select(entity="relative", relative="entity"),
            ]
        ).unique()
        near = ties.filter(pl.col("relative").is_in(self.entities.implode()))
        names = near.join(self.wording.given, left_on="relative", right_on="entity", how="left")
        further = ties.filter(pl.col("relative").is_in(near["entity"].implode()))
        return (
            dict(names.group_by("entity").agg(pl.col("word").drop_nulls()).iter_rows()),
            dict(further.group_by("entity").agg("relative").iter_rows()),
        )
