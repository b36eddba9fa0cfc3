"""What may be published: nothing of anybody who may be alive."""

from collections import Counter
from dataclasses import replace
from datetime import date
from functools import cached_property

import polars as pl

from linkgraph.kinds.persons.result import PersonResult
from linkgraph.publish.genealogy.trees import Tree
from linkgraph.publish.privacy.confidential import (
    Mark,
    confidential_marks,
    without_confidential_facts,
)
from linkgraph.publish.privacy.lives import Grounds, Lives, Terms
from linkgraph.publish.privacy.redaction import without_persons, without_unused_places
from linkgraph.publish.privacy.text_check import TextCheck
from linkgraph.publish.privacy.texts import telling_ids, without_telling_texts
from linkgraph.publish.privacy.trees import TreeFilter
from linkgraph.publish.privacy.withheld_persons import WithheldPersons
from linkgraph.publish.privacy.wording import Wording
from linkgraph.publish.settings import PrivacySettings


class PrivacyFilter:
    """Decides who is withheld from a result, and takes them out."""

    def __init__(
        self, result: PersonResult, settings: PrivacySettings, today: date | None = None
    ) -> None:
        self.result, self.terms = result, Terms.on(today, settings)
        self._marks, self.left_out = confidential_marks(result), Counter[str]()
        self.lives = Lives(Grounds.of(result, self._marks, self.terms), self.terms)

    @cached_property
    def withheld(self) -> pl.DataFrame:
        """The `entity`, `name` and `reason` of everyone who is not published."""
        names = self.result.entities.select("entity", "name")
        return names.join(self.lives.withheld, "entity").sort("entity")

    def public(self) -> PersonResult:
        """The result without withheld persons, confidential facts and texts that tell of either."""
        return self._redactor.clean_texts(self._redactor.remove_persons(self.result))

    def public_tree(self, tree: Tree) -> Tree:
        """The same for a GEDCOM file, which is used up."""
        return self._redactor.clean_tree(tree)

    @cached_property
    def _redactor(self) -> "Redactor":
        wording = Wording.of(self.result, self.withheld["entity"])
        withheld = WithheldPersons(self.result, wording, self.lives.recent())
        return Redactor(TextCheck(withheld, self.terms.limit), self._marks, self.left_out)


class Redactor:
    """Takes out what the `check` and the `marks` forbid, and counts it in `left_out`."""

    def __init__(self, check: TextCheck, marks: set[Mark], left_out: Counter[str]) -> None:
        self._check, self._marks, self._left_out = check, marks, left_out
        names = enumerate(check.withheld.wording.collections["collection"].sort(), start=1)
        self._renamed = {name: f"closed-{n}" for n, name in names if check.in_place(name)}
        """A number for each collection that is named after a withheld person."""

    def remove_persons(self, result: PersonResult) -> PersonResult:
        result = without_confidential_facts(result, self._marks)
        is_marked = result.records["entity"].is_in([entity for entity, _, _ in self._marks])
        closed = is_marked | telling_ids(result, self._check)
        return without_persons(result, self._check.withheld.entities, closed)

    def clean_texts(self, result: PersonResult) -> PersonResult:
        """Of a result from which the persons have been removed."""
        result = without_unused_places(without_telling_texts(result, self._check, self._left_out))
        renamed = pl.col("collection").replace(self._renamed)
        return replace(result, records=result.records.with_columns(renamed))

    def clean_tree(self, tree: Tree) -> Tree:
        tree = TreeFilter(tree, self._check, self._marks, self._left_out).run()
        return replace(tree, name=self._renamed.get(tree.name, tree.name))


def notices_of(left_out: Counter[str]) -> list[str]:
    """What has been left out, besides persons."""
    return [f"Withheld {what}: {count:,}." for what, count in left_out.items() if count]
