"""The evidence that two records describe one title, and what else they could be."""

import polars as pl

from linkgraph.linkage.comparison import Comparison, LookAlike, Values
from linkgraph.linkage.sources import compare_sources
from linkgraph.values.scales.titles import Counts, Statements, TitleScale, Wording
from linkgraph.values.scales.words import Phrases

_MAKERS = ("authors", "bodies", "language")
_WORK = ("title", "wording", *_MAKERS)
_HOUSE = ("place", "publisher", "container", "host ISBN")
_EXTENT = ("pages", "volumes", "edition", "volume")
_SERIES = (*_MAKERS, *_HOUSE, "year", "edition")
_IN_PART = {"series": 8.0, "note": 4.0, "contributors": 4.0}

LOOK_ALIKES = (
    LookAlike("another edition of the work", _WORK, per_match=1),
    LookAlike("another edition by the same publisher", _WORK + _HOUSE, 0.1, _IN_PART),
    LookAlike("the same text from another publisher", (*_WORK, "year", *_EXTENT), per_match=0.03),
    LookAlike("another part of the same set", ("title", *_SERIES), 0.1, _IN_PART | {"pages": 3}),
    LookAlike("another title of the same authors", _SERIES, 1, _IN_PART | {"pages": 5}),
)
_LEAST_SIGHTINGS = 5


def compare_titles(records: pl.DataFrame, read: pl.DataFrame) -> list[Comparison]:
    def of(
        name: str,
        scale: TitleScale | Wording | Phrases | Counts | Statements,
        shown: pl.Series | None = None,
        unless: tuple[str, ...] = (),
    ) -> Comparison:
        texts = records[name] if shown is None else shown
        return Comparison(name, scale, Values.of(scale.vocabulary.codes), texts.gather, unless)

    def numbers(column: str, differ: float) -> Phrases:
        return Phrases(read[column], (0.85 - differ, 0.1, 0.05), slips=False)

    title = records.select(pl.concat_str("title", "subtitle", separator=" : ", ignore_nulls=True))
    titles, containers = TitleScale(read["main"], read["whole"]), _with_one_name(read)
    comparisons = [
        of("title", titles, title.to_series()),
        of("wording", Wording(titles), title.to_series()),
        of("authors", Phrases(read["persons"], (0.85, 0.12, 0.02))),
        of("bodies", Phrases(read["bodies"], (0.7, 0.15, 0.1)), unless=("authors",)),
        of("contributors", Phrases(_contributors(read), (0.7, 0.2, 0.08)), records["authors"]),
        of("year", Counts(read["year"], (0.96, 0.03), off=1)),
        of("publisher", Phrases(read["publisher"], (0.7, 0.2, 0.07))),
        of("place", Phrases(read["place"], (0.75, 0.2, 0.03))),
        of("container", Phrases(containers, (0.7, 0.15, 0.1))),
        of("series", Phrases(read["series"], (0.7, 0.15, 0.1))),
        of("note", Phrases(read["note"], (0.6, 0.2, 0.12))),
        of("pages", Counts(read["pages"], (0.9, 0.07), off=2, part=0.02)),
        of("volumes", Counts(read["volumes"], (0.95, 0.03), off=1), records["pages"], ("pages",)),
        of(
            "edition",
            Statements(read["edition_words"], 0.25),
            records["edition"].fill_null(read["edition"]),
        ),
        of("volume", Statements(read["volume"], 0.1), records["volume"].fill_null(read["volume"])),
        of("ISBN", numbers("isbn", 0.01), records["isbn"]),
        of("host ISBN", numbers("host_isbn", 0.01), records["isbn"], ("container",)),
        of("identifiers", numbers("identifiers", 0.1), unless=("ISBN",)),
        of("language", Phrases(read["language"], (0.99, 0.001, 0.001), slips=False)),
        compare_sources("collections", records["collection"]),
    ]
    return [comparison for comparison in comparisons if len(comparison.values.codes)]


def _contributors(read: pl.DataFrame) -> pl.Series:
    """Performers and editors tell the recordings and scores of one work apart."""
    others = pl.col("persons").str.split(" ").list.set_difference(pl.concat_list("person"))
    names = pl.concat_str(
        others.list.sort().list.join(" ").replace("", None),
        "bodies",
        separator=" ",
        ignore_nulls=True,
    )
    is_music = pl.col("material").is_in(["score", "recording", "video"])
    return read.select(pl.when(is_music).then(names.replace("", None))).to_series()


def _with_one_name(read: pl.DataFrame) -> pl.Series:
    """The containers, where sources have each their own name for one journal.

    Two names are one where each is the commonest other name on records that agree in title,
    authors and year, and is so for most of them.
    """
    same = ["whole", "persons", "year"]
    named = read.select(*same, "container").drop_nulls().unique().filter(pl.len().over(same) == 2)
    pairs = (
        named.join(named, same)
        .filter(pl.col("container") != pl.col("container_right"))
        .group_by(name="container", other="container_right")
        .len()
    )
    count = pl.col("len")
    synonyms = pairs.filter(
        count >= _LEAST_SIGHTINGS,
        *(count * 2 > count.sum().over(side) for side in ("name", "other")),
        pl.col("name") > pl.col("other"),
    )
    return read["container"].replace(synonyms["name"], synonyms["other"])
