"""Titles, ready for the engine."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial

import polars as pl

from linkgraph.arrays import Ints
from linkgraph.kinds.kind import Inputs, Linkable, saved_frequencies
from linkgraph.kinds.titles import priors
from linkgraph.kinds.titles.blocking import block_titles, crowds
from linkgraph.kinds.titles.comparisons import compare_titles
from linkgraph.kinds.titles.constraints import TELLING, TitleConstraints, marks_of
from linkgraph.kinds.titles.features import IS_ARTICLE, in_original_script, normalise, unreadable
from linkgraph.kinds.titles.fusion import (
    best_first,
    caption,
    cluster_works,
    fuse_titles,
    fuse_works,
)
from linkgraph.kinds.titles.result import TitleResult
from linkgraph.kinds.titles.settings import TitleSettings
from linkgraph.linkage.method import Method
from linkgraph.linkage.model.comparison import Specification
from linkgraph.linkage.model.estimation import EmEstimator
from linkgraph.linkage.numbering import number_records
from linkgraph.readers.catalogue.title_table import with_title_columns
from linkgraph.readers.collection import Collection
from linkgraph.values.comparators.term_frequencies import TermFrequencies
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.title_words import TitleWords

_TRAITS = (
    "title",
    "subtitle",
    "authors",
    "year",
    "publisher",
    "edition",
    "volume",
    "pages",
    "isbn",
)


def title_problems(collection: Collection) -> pl.DataFrame:
    problems = pl.concat([collection.problems, unreadable(collection.records)])
    return problems.select(pl.lit(collection.name).alias("collection"), pl.all())


class Titles(Linkable):
    frequencies: TermFrequencies

    def __init__(
        self,
        collections: Sequence[Collection],
        lexicon: Lexicon,
        settings: TitleSettings,
        frequencies: TermFrequencies | None = None,
    ) -> None:
        self._collections, self._settings = collections, settings
        self.generic = TitleWords.of(lexicon).generic
        self.lexicon, self.frequencies = lexicon, frequencies or TermFrequencies()
        self.records = with_title_columns(number_records(collections))
        self.normalised = normalise(self.records, lexicon)

    @cached_property
    def _forms(self) -> pl.DataFrame:
        """A row for each `record`, and then one for each that is also in its original script."""
        own = self.normalised.with_columns(record=pl.int_range(pl.len()))
        originals = in_original_script(self.records)
        if originals.is_empty():
            return own
        return pl.concat([own, normalise(originals, self.lexicon).hstack([originals["record"]])])

    def nodes(self) -> pl.DataFrame:
        return self.records.select(caption=caption(pl.lit(self.normalised["year"])))

    def traits(self) -> pl.DataFrame:
        return self.records.select(_TRAITS)

    @cached_property
    def specification(self) -> Specification:
        comparisons = compare_titles(self.records, self._forms, self.frequencies)
        described = pl.col("material", "publisher", "pages").is_not_null()
        books = self.normalised.select(~IS_ARTICLE & pl.any_horizontal(described)).to_series()
        return Specification(comparisons, priors.look_alikes(int(books.sum()) / max(len(books), 1)))

    def constraints(self) -> Callable[[Ints], TitleConstraints]:
        # A record names its creators in either script.
        names = pl.concat_str("credited", "persons", "bodies", separator=" ", ignore_nulls=True)
        credited = self._forms.group_by("record").agg(credited=names.str.join(" ")).sort("record")
        marks = marks_of(
            self.normalised.with_columns(credited["credited"]),
            self.records["collection"],
            self.generic,
        )
        return partial(TitleConstraints, marks, self.specification.named(TELLING))

    def learned(self, threshold: float, review: float) -> Method:
        return Method(
            self.records,
            self.ties,
            blocking=cache(partial(block_titles, self._forms)),
            constraints=self.constraints(),
            fit=EmEstimator(self.specification),
            threshold=threshold,
            review=review,
            stated=crowds(self.normalised, "main", "persons", "year", "publisher", "pages"),
            namesakes=crowds(self.normalised, "main", "person") + crowds(self.normalised, "person"),
        )

    def result(self, **found: pl.DataFrame) -> TitleResult:
        records = found["records"]
        titles = fuse_titles(records, self.normalised, best_first(records, self._settings))
        titles = titles.with_columns(cluster_works(titles, self.normalised, self.generic))
        problems = pl.concat([found.pop("problems"), *map(title_problems, self._collections)])
        return TitleResult(
            **found, entities=titles, problems=problems, works=fuse_works(titles, records)
        )


def open_titles(inputs: Inputs, saved: TitleResult | None) -> Titles:
    settings = inputs.settings(TitleSettings)
    frequencies = saved_frequencies(saved or inputs.models.get("title"))
    return Titles(inputs.of("title"), inputs.lexicon, settings, frequencies)
