"""The evidence that two records describe one title."""

import polars as pl

from linkgraph.kinds.titles import priors
from linkgraph.kinds.titles.features import IS_ARTICLE, IS_MUSIC, IS_SERIAL
from linkgraph.linkage.model.comparison import Comparison, Values
from linkgraph.linkage.model.sources import compare_sources
from linkgraph.values.comparators.term_frequencies import TermFrequencies
from linkgraph.values.comparators.titles import Counts, Statements, TitleComparator, Wording
from linkgraph.values.comparators.words import UNSEEN, Phrases

_ABBREVIATED = ("container", "publisher", "bodies", "series")
_MOST_NAMES = 20
_EDITION = ("main", "person", "year", "publisher", "material", "contributors")


def compare_titles(
    records: pl.DataFrame, normalised: pl.DataFrame, frequencies: TermFrequencies
) -> list[Comparison]:
    """The comparisons that the method `learned` weighs.

    `normalised` has a row for each record in their order, and then any further forms of them.
    """
    owners = normalised["record"].to_numpy()

    def of(
        id: str,
        comparator: TitleComparator | Wording | Phrases | Counts | Statements,
        shown: str | pl.Expr,
        unless: tuple[str, ...] = (),
    ) -> Comparison:
        texts = records.select(shown).to_series()
        values = Values.of(comparator.vocabulary.codes, owners)
        return Comparison(id, comparator, values, texts.gather, unless)

    def as_written(column: str) -> pl.Expr:
        return pl.coalesce(column, normalised[column].head(len(records)))

    def counted(column: str) -> TermFrequencies:
        """A title does not become common by being listed often, but by having many editions."""
        frequencies[column].count(normalised[column].filter(is_first), UNSEEN)
        return frequencies[column]

    def words(column: str) -> Phrases:
        rates, abbreviated = priors.PHRASES[column], column in _ABBREVIATED
        return Phrases(normalised[column], rates, counted(column), abbreviated=abbreviated)

    def counts(column: str) -> Counts:
        return Counts(
            normalised[column], priors.COUNTS[column], counted(column), *priors.CLOSE[column]
        )

    # A table's note often goes on with the title. That of MARC tells only of a performance.
    note = pl.when(IS_MUSIC | records["marc"].is_null().gather(owners)).then("note")
    normalised = normalised.with_columns(
        note,
        pages=pl.when(~IS_ARTICLE).then("pages"),
        issn=pl.when(IS_SERIAL).then("issn"),
        container=_with_one_name(normalised),
        contributors=_contributors(normalised),
    )
    normalised = normalised.with_columns(
        title=pl.concat_str("main", "whole", "letters", separator="|")
    )
    is_first = normalised.select(pl.struct(_EDITION).is_first_distinct()).to_series()
    titles = TitleComparator(normalised["title"], counted("title"))
    title = pl.concat_str("title", "subtitle", separator=" : ", ignore_nulls=True)
    names = pl.concat_str("authors", "bodies", separator="; ", ignore_nulls=True)
    sources, codes = compare_sources(records["collection"])
    return [
        of("title", titles, title),
        of("wording", Wording(titles), title),
        of("authors", words("persons"), "authors"),
        of("bodies", words("bodies"), "bodies", unless=("authors",)),
        of("contributors", words("contributors"), names),
        of("year", counts("firm_year"), "year"),
        of("rough year", counts("year"), "year", unless=("year",)),
        of("publisher", words("publisher"), "publisher"),
        of("place", words("place"), "place"),
        of("container", words("container"), "container"),
        of("series", words("series"), "series"),
        of("note", words("note"), "note"),
        of("pages", counts("pages"), "pages"),
        of("first page", counts("first_page"), "pages"),
        of("volumes", counts("volumes"), "pages", unless=("pages",)),
        of(
            "edition",
            Statements(normalised["edition_words"], priors.ONE_SIDED["edition_words"]),
            as_written("edition"),
        ),
        of(
            "volume",
            Statements(normalised["volume"], priors.ONE_SIDED["volume"]),
            as_written("volume"),
        ),
        of("issue", words("issue"), as_written("issue")),
        of("ISBN", words("isbn"), "isbn"),
        of("host ISBN", words("host_isbn"), "isbn", unless=("container",)),
        of("ISSN", words("issn"), "isbn"),
        of("DOI", words("doi"), "identifiers", unless=("ISBN",)),
        of("barcode", words("barcode"), "identifiers", unless=("ISBN",)),
        of("identifiers", words("publisher_numbers"), "identifiers", unless=("ISBN", "barcode")),
        of("control number", words("control_numbers"), "identifiers", unless=("ISBN", "DOI")),
        of("language", words("language"), "language"),
        # Where a collection seldom lists a title twice, a cluster has room for one of its records.
        Comparison(
            "sources", sources, Values.of(codes), records["collection"].gather, by_worst=True
        ),
    ]


def _contributors(normalised: pl.DataFrame) -> pl.Series:
    """Performers and editors tell the recordings and scores of one work apart."""
    others = pl.col("persons").str.split(" ").list.set_difference(pl.concat_list("person"))
    names = pl.concat_str(
        others.list.sort().list.join(" ").replace("", None),
        "bodies",
        separator=" ",
        ignore_nulls=True,
    )
    return normalised.select(pl.when(IS_MUSIC).then(names.replace("", None))).to_series()


def _with_one_name(normalised: pl.DataFrame) -> pl.Series:
    """The containers, where sources have each their own name for one journal.

    A name gives way to a commoner one that stands beside it on most of the titles that are listed
    twice, as told by their title, first author and year.
    """
    same = ["whole", "person", "year"]
    listed = normalised.select(*same, name="container").drop_nulls()
    listed = listed.with_columns(uses=pl.len().over("name"))
    named = (
        listed.filter(pl.len().over(same) > 1).unique().with_columns(titles=pl.len().over("name"))
    )
    named = named.filter(pl.len().over(same) <= _MOST_NAMES)
    synonyms = (
        named.join(named, same)
        .group_by("name", "name_right", "titles", "uses", "uses_right")
        .len()
        .filter(
            (pl.col("uses") < pl.col("uses_right"))
            | ((pl.col("uses") == pl.col("uses_right")) & (pl.col("name") > pl.col("name_right"))),
            pl.col("len") >= priors.LEAST_SIGHTINGS,
            pl.col("len") * 2 > pl.col("titles"),
        )
        .sort("len", "name_right", descending=True)
        .unique("name", keep="first")
    )
    old, new = synonyms["name"], synonyms["name_right"]
    return normalised["container"].replace(old, new.replace(old, new))
