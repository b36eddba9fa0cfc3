"""Score queries against linked persons, with the model that linking has saved."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, as_rows, rows_of
from linkgraph.kinds.persons.comparisons import BORN, DIED, MARRIED
from linkgraph.kinds.persons.features.places import Places
from linkgraph.kinds.persons.features.queries import Queries
from linkgraph.kinds.persons.features.timeline import Span
from linkgraph.kinds.persons.kind import Persons
from linkgraph.kinds.persons.model.declaration import Context, Declaration
from linkgraph.kinds.persons.model.places import Place
from linkgraph.kinds.persons.priors import OLDEST, QUERY_LEEWAY, WEDDING
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.search.index import Query
from linkgraph.search.shortlist import Candidates, Scores, entity_numbers
from linkgraph.values.comparators.given import GivenNames
from linkgraph.values.comparators.surnames import Surnames

_NAME = ("given names", "surname")
_ABSENT_NAMESAKE = 0.2
"""The odds that a query means someone whom the project lacks, and not its one person of that name.

Names recur in families, however rare they are: of 100 persons taken out of the Haarlem records,
about 8 leave a single namesake behind. The odds allow for lists of which most persons are absent.
"""


class PersonScorer:
    """`persons` are the records of `result`. A batch is compared as clusters are in linking."""

    def __init__(self, result: PersonResult, persons: Persons) -> None:
        self._features, self._model = persons.features, result.model(persons.specification())
        self.declarations = [d for d in persons.declarations if d.properties]
        person, size = entity_numbers(result), len(result.entities)
        self._values = {}
        for declaration in (d for d in self.declarations if d.id in self._model.names):
            values = declaration.values(self._features)
            values = values.with_columns(record=person.gather(values["record"])).rechunk()
            self._values[declaration] = values.unique(maintain_order=True).sort(
                "record", maintain_order=True
            )

        mentions, naming, _ = self._features
        known = naming.given.vocabulary.values, naming.surnames.vocabulary.values
        self._given, self._surnames, self._places = (
            {None, *texts} for texts in (*known, mentions.places.table["text"])
        )

        # Where a person's records disagree, all that lies between them is allowed.
        timeline = self._features.timeline
        born = timeline.birth.allowed.within(timeline.birth_by_role)
        died = timeline.death.allowed.within(Span(timeline.alive, Span.unknown(1).last))
        self._born, self._died = (
            s.gathered(person.to_numpy(), size).ordered() for s in (born, died)
        )
        self._sex = result.entities["sex"].replace_strict({"M": 1, "F": -1}, default=0).to_numpy()

    def score(self, batch: Sequence[Query], candidates: Candidates) -> Scores:
        """The candidates are numbered after the queries, and each is a cluster of its own."""
        queries = Queries(batch, self._features.mentions)
        persons, number = np.unique(candidates.entity, return_inverse=True)
        tables = {}
        for declaration, values in self._values.items():
            if queries.state(declaration.properties):
                rows, owner = rows_of(values["record"].to_numpy(), persons)
                held = values[as_rows(rows)]
                held.replace_column(0, pl.Series("record", len(batch) + owner))
                tables[declaration] = declaration.asked(queries).vstack(held)
        context = self._context(tables)
        comparisons = [declaration.encode(table, context) for declaration, table in tables.items()]
        model, labels = (
            replace(self._model, comparisons=comparisons),
            np.arange(len(batch) + len(persons)),
        )
        parts, total = model.score(labels, candidates.query, len(batch) + number)
        weights = dict(zip(model.names, parts, strict=True))
        return Scores(weights, total, self._can_be_one(queries, candidates, weights))

    def _context(self, tables: dict[Declaration, pl.DataFrame]) -> Context:
        """The project's comparators, where they know all values of a batch.

        Otherwise new ones for just these values, with the project's term frequencies.
        """
        mentions, naming, _ = self._features

        def texts(*columns: str) -> pl.Series:
            found = (t[c] for t in tables.values() for c in columns if c in t)
            return pl.concat([pl.Series(dtype=pl.String), *found])

        given, surnames, places = naming.given, naming.surnames, mentions.places
        if not self._given.issuperset(firsts := texts("given")):
            given = GivenNames(firsts, mentions.parser, mentions.frequencies["given"])
        if not self._surnames.issuperset(lasts := texts("surname", "husband", "married")):
            surnames = Surnames(lasts, mentions.parser, mentions.frequencies["surname"])
            surnames.levels = naming.surnames.levels
        named = [t["value"] for d, t in tables.items() if isinstance(d, Place)]
        if not all(map(self._places.issuperset, named)):
            places = Places(pl.concat(named), places.resolved, mentions.lexicon)
        return Context(mentions, given, surnames, places)

    def _can_be_one(self, queries: Queries, pairs: Candidates, weights: dict[str, Floats]) -> Bools:
        """Whether sex and life span agree. Dates that the model takes for a slip do no harm."""
        birth, death, wedding = (
            queries.span(names).widened(QUERY_LEEWAY, QUERY_LEEWAY).of(pairs.query)
            for names in (BORN, DIED, MARRIED)
        )
        born = birth.within(death.widened(OLDEST, 0))
        born = born.within(wedding.widened(OLDEST, -WEDDING.youngest))
        died = death.within(birth.widened(0, OLDEST)).within(wedding.widened(0, OLDEST))
        fits: Bools = queries.sex[pairs.query] * self._sex[pairs.entity] >= 0
        for id, ours, known in (("birth date", born, self._born), ("death date", died, self._died)):
            theirs = known.of(pairs.entity)
            overlap = (ours.first <= theirs.last) & (theirs.first <= ours.last)
            fits &= overlap | np.greater(weights.get(id, 0), 0)
        return fits


def absent_namesakes(scores: Scores) -> Floats:
    """The match weight of someone who has a candidate's name, and of whom nothing else is known."""
    beyond_name = sum(part for id, part in scores.weights.items() if id not in _NAME)
    return np.asarray(scores.total - beyond_name + np.log2(_ABSENT_NAMESAKE))
