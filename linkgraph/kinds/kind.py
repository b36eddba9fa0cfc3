"""What a kind of entity supplies. Persons, titles and authors are listed in `registry.py`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import polars as pl

from linkgraph.arrays import Bools
from linkgraph.linkage.method import Method
from linkgraph.linkage.model.saved import SavedModel
from linkgraph.linkage.partitions import Home
from linkgraph.linkage.result import IMPLAUSIBLE, Result
from linkgraph.rdf.iris import Iris
from linkgraph.rdf.turtle import Resources
from linkgraph.readers.collection import Collection
from linkgraph.search.index import EntityIndex
from linkgraph.values.comparators.term_frequencies import TermFrequencies
from linkgraph.values.lexicon import Lexicon

Table = TypeVar("Table")


@dataclass(frozen=True)
class Inputs:
    """All that a project holds for linking."""

    collections: Sequence[Collection]
    lexicon: Lexicon
    places: pl.DataFrame
    """What `linkgraph places` has found."""
    config: Mapping[str, object]
    """The tables of `linkgraph.toml`."""
    explained: pl.Series | None = None
    """If given, only these records will be compared, so a kind may spare itself the others."""
    models: Mapping[str, SavedModel] = field(default_factory=dict)
    """For some kinds, a model to use in place of a new one."""

    def of(self, kind: str) -> list[Collection]:
        return [collection for collection in self.collections if collection.kind == kind]

    def settings(self, table: type[Table]) -> Table:
        return next(found for found in self.config.values() if type(found) is table)


class Linkable(ABC):
    """The records of one kind, normalised and ready for the engine."""

    records: pl.DataFrame
    """As `number_records` gives them."""
    ties = pl.DataFrame(schema={"record": pl.Int64, "relative": pl.Int64, "role": pl.String})
    """The graph's RELATIVE edges: `relative` is the `role` of `record`."""
    frequencies: TermFrequencies | None = None
    """Those that the comparisons count. They are saved with the result."""
    notices: Sequence[str] = ()
    """What has been guessed about the sources, in sentences."""

    @abstractmethod
    def nodes(self) -> pl.DataFrame:
        """For each record its `caption`, and any other properties of its node in the graph."""

    @abstractmethod
    def traits(self) -> pl.DataFrame:
        """For each record the texts by which it is known again in a changed file, name first."""

    @abstractmethod
    def learned(self, threshold: float, review: float) -> Method:
        """The default method."""

    def resting(self, folder: Path) -> AbstractContextManager[None]:
        """While the engine runs, what only the result needs may wait in files in this folder."""
        return nullcontext()

    def implausible(self, entities: pl.Series) -> pl.DataFrame:
        """`Result.implausible`, given each record's entity."""
        return IMPLAUSIBLE.to_frame()

    @abstractmethod
    def result(self, **found: pl.DataFrame) -> Result:
        """From all fields of `Result` but `entities`. The kind adds its own problems."""


def saved_frequencies(saved: SavedModel | None) -> TermFrequencies:
    return TermFrequencies.from_table(saved.term_frequencies) if saved else TermFrequencies()


def nothing(*_: object) -> tuple[()]:
    return ()


class Division(NamedTuple):
    """How the records of a kind are divided among the workers of a cluster."""

    homes: Callable[[Any], list[Home]]
    """From the `Linkable`. There is a round of linking for each."""
    own_share: Callable[[Any, Bools], Result]
    """From a part's result, and which records it owns."""


@dataclass(frozen=True)
class Kind:
    """How the rest of linkgraph reaches a kind. Each `Any` is the kind's own class of result."""

    name: str
    reads: str
    """The kind of collection that its records come from."""
    open: Callable[[Inputs, Any], Linkable | None]
    """Given a saved result and not None, it uses the term frequencies and tables of that."""
    result: type[Result]
    methods: Mapping[str, Callable[[Any, Any], Method]] = field(default_factory=dict)
    """Published methods. Each takes the `Linkable`, and the table of settings of its own name."""
    problems: Callable[[Collection, Lexicon], pl.DataFrame] | None = None
    """The problems of a collection, with the values that cannot be read."""
    places: Callable[[Collection, Lexicon], Iterable[pl.DataFrame]] = nothing
    """The `text` and `year` of each place that a collection names."""
    resources: Callable[[Any, Iris, Mapping[str, Any]], Iterable[Resources]] = nothing
    """Its linked data. The last argument has the results of all kinds."""
    indexes: Callable[[Any, Inputs, Iris], Iterable[EntityIndex]] = nothing
    """What can be reconciled against, from the result as it is published."""
    listed: tuple[str, ...] = ()
    """What the site lists and searches beside its entities, by the first segment of the IRIs."""
    headings: Callable[[Any], Iterable[str | None]] = nothing
    """The names to ask an authority service for."""
    stated_authorities: Callable[[Any], Iterable[str]] = nothing
    """The IRIs of the authority records that its sources link to."""
    proposals: Callable[[Any, float], Iterable[pl.DataFrame]] = nothing
    """Rows of `proposals.csv`, down to this probability."""
    exports: Sequence[str] = ()
    """The files in `out/` that are made from its result, and that no other kind has."""
    division: Division | None = None
    """Without one, a cluster links all its records on one worker."""
    is_personal: bool = False
    """Whether its entities may be living people, and so must pass the privacy filter."""
    proposes_unaided: bool = False
    """Whether it has proposals even where the project has no authority file."""
