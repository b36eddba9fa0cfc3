"""The names and dates by which a text could give the withheld persons away."""

from collections.abc import Iterable
from typing import NamedTuple

import polars as pl

from linkgraph.kinds.persons.result import PersonResult
from linkgraph.publish.privacy.words import folded_words


class Wording(NamedTuple):
    """All that a check of texts must know of the whole project. No table repeats a row."""

    withheld: pl.DataFrame
    """Each withheld `entity`. The next four tables are about them."""
    given: pl.DataFrame
    """Each `entity` with each `word` of its given names."""
    surnames: pl.DataFrame
    """Each `word` of a surname."""
    full_names: pl.DataFrame
    """Each word of a `given` name with each word of a `surname`, a spouse's or parent's too."""
    days: pl.DataFrame
    """The `start` of each exact date."""
    names: pl.DataFrame
    """Of everyone: each `text` in each `part` of a name, and whether its bearer `is_public`."""
    others: pl.DataFrame
    """Each `text` of an occupation or a place."""
    collections: pl.DataFrame

    @classmethod
    def of(cls, result: PersonResult, withheld: pl.Series) -> "Wording":
        is_withheld = pl.col("entity").is_in(withheld.implode())
        everyone = result.normalised.with_columns(entity=result.records["entity"])
        own = everyone.filter(is_withheld)
        names = pl.concat(
            [
                own.select("entity", "given", surname=pl.coalesce("surname", "patronym")),
                result.names.filter(is_withheld).select("entity", "given", "surname"),
            ]
        )
        given, surnames = _by_word(names, "given"), _by_word(names, "surname")
        ties = result.family.filter(is_withheld)
        lent = ties.join(result.entities, left_on="relative", right_on="entity")
        lent = _by_word(
            lent.filter((pl.col("role") == "father") | (pl.col("sex") == "M")), "surname"
        )
        full_names = given.join(pl.concat([surnames, lent]), "entity")
        dates = pl.concat([result.events.filter(is_withheld)["date"], own["birth"].rename("date")])
        parts = (
            everyone.select(part=pl.lit(part), text=part, is_public=~is_withheld).unique()
            for part in ("given", "patronym", "surname")
        )
        tables = (
            own.select("entity"),
            given,
            surnames.select("word"),
            full_names.select(given="word", surname="word_right"),
            dates.struct.unnest().filter(precision="day").select("start"),
            pl.concat(parts),
            pl.concat([result.records.select(text="occupation"), result.places.select("text")]),
            result.records.select("collection"),
        )
        return cls(*(table.drop_nulls().unique() for table in tables))

    @classmethod
    def united(cls, parts: Iterable["Wording"]) -> "Wording":
        return cls(*(pl.concat(tables).unique() for tables in zip(*parts, strict=True)))

    def texts(self, part: str, *, only_public: bool = False) -> pl.Series:
        """What the records have in this part of the name."""
        names = self.names.filter(pl.col("is_public") | (not only_public), part=part)
        return names["text"].unique()


def _by_word(names: pl.DataFrame, column: str) -> pl.DataFrame:
    """The `entity` and each `word` of this part of the name, without initials and numbers."""
    texts = names[column].drop_nulls().unique()
    rows = [
        (text, word)
        for text in texts
        for word in folded_words(text)
        if len(word) > 1 and word.isalpha()
    ]
    words = pl.DataFrame(rows, {column: pl.String, "word": pl.String}, orient="row")
    return names.select("entity", column).join(words, column).select("entity", "word").unique()
