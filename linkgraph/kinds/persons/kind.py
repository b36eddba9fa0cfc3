"""Persons, ready for the engine."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple

import polars as pl

from linkgraph.arrays import Bools, Floats
from linkgraph.kinds.kind import Inputs, Linkable, saved_frequencies
from linkgraph.kinds.persons.blocking import block_persons
from linkgraph.kinds.persons.comparisons import EXPECTATIONS, LOOK_ALIKES, declarations
from linkgraph.kinds.persons.constraints.rules import LifeFacts, PersonConstraints
from linkgraph.kinds.persons.contradictions import contradictions, rival_facts
from linkgraph.kinds.persons.features.mentions import Mentions, normalise
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.source_types import censuses
from linkgraph.kinds.persons.features.timeline import Timeline
from linkgraph.kinds.persons.fusion import fuse_events, fuse_family, fuse_names, fuse_persons
from linkgraph.kinds.persons.graph import record_nodes
from linkgraph.kinds.persons.model.declaration import Features
from linkgraph.kinds.persons.model.identifiers import uid_blocks
from linkgraph.kinds.persons.plausibility import implausible_persons
from linkgraph.kinds.persons.priors import REPEATS_IN_A_TREE
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.linkage.method import Method
from linkgraph.linkage.model.comparison import Specification
from linkgraph.linkage.model.estimation import EmEstimator
from linkgraph.spilling import release_memory, spilled
from linkgraph.threads import at_once, in_parallel
from linkgraph.values.comparators.base import NOTHING

_TRAITS = ("role", "date", "place", "sex", "age", "birth_date", "birth_place", "death_date")


class _FromTimeline(NamedTuple):
    """The little that the result needs of the timeline."""

    bounds: pl.DataFrame
    born: Floats
    problems: pl.DataFrame


class Persons(Linkable):
    def __init__(self, inputs: Inputs, saved: PersonResult | None = None) -> None:
        # `mentions` holds all that is needed of the persons, so their collections can be freed.
        self.inputs = replace(inputs, collections=inputs.of("authority"))
        collections = inputs.of("person")
        self.frequencies = saved_frequencies(saved or inputs.models.get("person"))
        tables = saved.mentions() if saved else normalise(collections, inputs.lexicon)
        self.mentions = Mentions(
            tables, collections, inputs.lexicon, inputs.places, self.frequencies
        )
        self.records, self.ties = self.mentions.raw, self.mentions.stated_relatives
        release_memory()
        self.timeline, self.naming = at_once(
            partial(Timeline, self.mentions), partial(Naming, self.mentions)
        )
        self.features = Features(self.mentions, self.naming, self.timeline)
        self.declarations = declarations(sorted({name for c in collections for name in c.evidence}))

    def specification(self) -> Specification:
        known = self.features, self.inputs.explained
        comparisons = list(in_parallel(lambda d: d.for_engine(*known), self.declarations))
        is_one_tree = self.mentions.in_tree.all() and self.records["collection"].n_unique() == 1
        expected = REPEATS_IN_A_TREE if is_one_tree else 1
        return Specification(comparisons, LOOK_ALIKES, expected, EXPECTATIONS)

    def nodes(self) -> pl.DataFrame:
        return record_nodes(self.mentions)

    def traits(self) -> pl.DataFrame:
        parts = ("name", "given", "patronym", "prefix", "surname")
        name = pl.concat_str(parts, separator=" ", ignore_nulls=True)
        return self.records.select(name, *_TRAITS, "occupation", "residence")

    def learned(self, threshold: float, review: float) -> Method:
        fit = EmEstimator(self.specification())
        release_memory()
        facts, listings = LifeFacts(*self.features), censuses(self.mentions, self.naming)
        is_census = (listings != NOTHING) & ~self.records["unique"].to_numpy()
        self.notices = [
            *self._naming_files(is_census, "Taken for censuses, which list a person once a year"),
            *self._naming_files(
                facts.entries.is_report, "Taken for lists of reports, which may name a death twice"
            ),
        ]
        companions = self.mentions.companions.select("record", "relative", role=pl.lit("companion"))
        return Method(
            self.records.select("uid", "collection", "id", "unique"),
            pl.concat(
                [self.mentions.relatives, companions.cast({"role": pl.Categorical})], rechunk=True
            ),
            blocking=cache(partial(block_persons, *self.features)),
            constraints=partial(PersonConstraints, facts),
            fit=fit,
            threshold=threshold,
            review=review,
            stated=uid_blocks(self.mentions),
            listings=listings,
        )

    @contextmanager
    def resting(self, folder: Path) -> Iterator[None]:
        self._from_timeline  # noqa: B018
        del self.records, self.features, self.timeline
        with spilled(folder, self.mentions):
            yield
        self.records, self.ties = self.mentions.raw, self.mentions.stated_relatives

    def implausible(self, entities: pl.Series) -> pl.DataFrame:
        return implausible_persons(self.mentions, self.naming, self._from_timeline.born, entities)

    def result(self, **found: pl.DataFrame) -> PersonResult:
        mentions, entities = self.mentions, found["records"]["entity"]
        persons = fuse_persons(mentions, self.naming, entities)
        family = fuse_family(mentions, entities)
        problems = [found.pop("problems"), mentions.problems, self._rival_parents(family)]
        problems += [self._from_timeline.problems, rival_facts(mentions, entities)]
        return PersonResult(
            **found,
            entities=persons,
            problems=pl.concat(problems),
            normalised=mentions.normalised.with_columns(self._from_timeline.bounds),
            relatives=mentions.stated_relatives,
            record_events=mentions.events,
            record_names=mentions.names,
            record_problems=mentions.problems,
            family=family.filter("chosen").select("entity", "role", "relative"),
            events=fuse_events(mentions, entities, persons),
            names=fuse_names(mentions, entities),
            places=mentions.places.table,
            authorities=pl.DataFrame(),
        )

    @cached_property
    def _from_timeline(self) -> _FromTimeline:
        timeline = self.timeline
        problems = contradictions(self.mentions, timeline)
        return _FromTimeline(timeline.bounds(), timeline.birth.span.middle, problems)

    def _naming_files(self, which: Bools, guess: str) -> Iterator[str]:
        """A notice of the guess, if it was made for any records."""
        if names := self.records["collection"].filter(which).unique().sort().to_list():
            yield f"{guess}: {', '.join(names)}."

    def _rival_parents(self, family: pl.DataFrame) -> pl.DataFrame:
        rivals = family.filter(~pl.col("chosen")).drop_nulls("name")
        return self.records[rivals["record"]].select(
            "collection",
            "row",
            record="id",
            column=rivals["role"],
            value=rivals["name"],
            problem=pl.lit("other records of this person name another ") + rivals["role"],
        )
