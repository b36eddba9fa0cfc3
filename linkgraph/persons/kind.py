"""Persons as a kind that the engine can link."""

from collections.abc import Sequence
from functools import cached_property

import polars as pl

from linkgraph.arrays import Ints
from linkgraph.linkage.kind import Blocking, Comparison, LookAlike
from linkgraph.persons.blocking import block_persons
from linkgraph.persons.comparisons import LOOK_ALIKES, compare_persons
from linkgraph.persons.life_rules import LifeFacts, Lives
from linkgraph.persons.mentions import Mentions
from linkgraph.persons.naming import Naming
from linkgraph.persons.timeline import Timeline


class Persons:
    def __init__(self, mentions: Mentions) -> None:
        self.mentions = mentions
        self.records: pl.DataFrame = mentions.written
        self.relatives: pl.DataFrame = mentions.relatives
        self.look_alikes: Sequence[LookAlike] = LOOK_ALIKES
        self.naming, self._timeline = Naming(mentions), Timeline(mentions)
        self._facts = LifeFacts(mentions, self.naming, self._timeline)

    @cached_property
    def blocking(self) -> Blocking:
        return block_persons(self.mentions, self.naming, self._timeline)

    @cached_property
    def comparisons(self) -> Sequence[Comparison]:
        return compare_persons(self.mentions, self.naming, self._timeline)

    def vetoes(self, labels: Ints) -> Lives:
        return Lives(self._facts, labels)
