"""Titles as a kind that the engine can link."""

from collections.abc import Sequence
from functools import partial

import polars as pl

from linkgraph.linkage.method import Method
from linkgraph.linkage.numbering import number_records
from linkgraph.readers.collection import Collection
from linkgraph.titles.blocking import block_titles, crowds
from linkgraph.titles.comparisons import LOOK_ALIKES, compare_titles
from linkgraph.titles.fusing import best_first, caption, cluster_works, fuse_titles, fuse_works
from linkgraph.titles.learning import TitleLearner
from linkgraph.titles.parsing import understand, unreadable
from linkgraph.titles.result import TitleResult
from linkgraph.titles.rules import Distinctions, marks_of
from linkgraph.titles.settings import TitleSettings
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.scales.frequencies import Frequencies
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


class Titles:
    ties = pl.DataFrame(schema={"record": pl.Int64, "relative": pl.Int64, "role": pl.String})

    def __init__(
        self,
        collections: Sequence[Collection],
        lexicon: Lexicon,
        settings: TitleSettings,
        frequencies: Frequencies | None = None,
    ) -> None:
        self._collections, self._settings = collections, settings
        self.generic = TitleWords.of(lexicon).generic
        self.lexicon, self.frequencies = lexicon, frequencies or Frequencies()
        self.records = number_records(collections)
        self.read = understand(self.records, lexicon)

    @property
    def nodes(self) -> pl.DataFrame:
        return self.records.select(caption=caption(pl.lit(self.read["year"])))

    @property
    def traits(self) -> pl.DataFrame:
        return self.records.select(_TRAITS)

    def learned(self, threshold: float, review: float) -> Method:
        comparisons = compare_titles(self.records, self.read, self.frequencies)
        marks = marks_of(self.read, self.records["collection"], self.generic)
        return Method(
            self.records,
            self.ties,
            block_titles(self.read),
            vetoes=partial(Distinctions, marks, comparisons),
            fit=TitleLearner(comparisons, LOOK_ALIKES),
            threshold=threshold,
            review=review,
            stated=crowds(self.read, "main", "persons", "year", "publisher", "pages"),
            namesakes=crowds(self.read, "main", "person") + crowds(self.read, "person"),
        )

    def result(self, **found: pl.DataFrame) -> TitleResult:
        records = found["records"]
        titles = fuse_titles(records, self.read, best_first(records, self._settings))
        titles = titles.with_columns(cluster_works(titles, self.read, self.generic))
        problems = pl.concat([found.pop("problems"), *map(title_problems, self._collections)])
        return TitleResult(
            **found, entities=titles, problems=problems, works=fuse_works(titles, records)
        )
