"""The keys by which records of one title find each other."""

import numpy as np
import polars as pl

from linkgraph.linkage.blocking.blocks import MAX_BLOCK_SIZE, Blocks
from linkgraph.linkage.blocking.keys import Blocking, Key
from linkgraph.values.comparators.base import Vocabulary
from linkgraph.values.identifiers import SCHEMES

_RAREST, _LETTERS = 2, 24


def key_of(*parts: str | pl.Expr) -> pl.Expr:
    return pl.concat_str(*parts, separator=" ")


def first_words(column: str, count: int) -> pl.Expr:
    return pl.col(column).str.split(" ").list.head(count).list.join(" ")


def _long_word(rank: int) -> pl.Expr:
    """Names and notes that stray into a cited title are mostly shorter than its longest words."""
    word = pl.element()
    longest_first = word.sort_by(word.str.len_chars(), word, descending=True)
    return pl.col("whole").str.split(" ").list.eval(longest_first).list.get(rank, null_on_oob=True)


ISBN = Key("ISBN", pl.col("isbn").str.split(" "))
SPLITTERS = (
    pl.col("year"),
    pl.col("creator"),
    pl.col("pages"),
    pl.col("numbers"),
    pl.col("publisher"),
)

_KEYS = (
    Key("title", first_words("main", 6).str.replace_all(" ", ""), is_main=True),
    Key("author and start of title", key_of("creator", first_words("main", 2))),
    Key("author and year", key_of("creator", "year")),
    Key("authors", pl.when(pl.col("persons").str.contains(" ")).then("persons")),
    Key("author and pages", key_of("creator", "pages")),
    Key("year and pages", key_of("year", "pages", pl.col("place").str.head(3))),
    Key("title word and year", pl.concat_list(key_of(f"word {n}", "year") for n in range(_RAREST))),
    Key("title words", key_of("word 0", "word 1")),
    Key("author and long word", pl.concat_list(key_of("person", _long_word(n)) for n in range(2))),
    Key("long words", key_of(_long_word(0), _long_word(1), _long_word(2))),
    ISBN,
    Key(
        "identifier",
        pl.concat_str(SCHEMES, separator=" ", ignore_nulls=True).replace("", None).str.split(" "),
    ),
    Key(
        "start of title",
        pl.concat_list(pl.col(name).str.head(_LETTERS) for name in ("letters", "original")),
    ),
    Key("end of title", pl.col("letters").str.tail(_LETTERS)),
    Key("volume and page", key_of("volume", "pages", "year")),
)


def with_creator(normalised: pl.DataFrame) -> pl.DataFrame:
    return normalised.with_columns(creator=pl.coalesce("person", first_words("bodies", 4)))


def block_titles(forms: pl.DataFrame) -> Blocking:
    """The blocking keys of titles.

    `forms` has a row for each `record` in their order, and then any in the original script.
    """
    is_own = pl.col("record").is_first_distinct()
    original = forms.filter(~is_own).select("record", original="letters")
    table = forms.filter(is_own).join(original, "record", how="left", maintain_order="left")
    return Blocking(with_creator(table).hstack(_rarest_words(table["whole"])), _KEYS, SPLITTERS)


def crowds(normalised: pl.DataFrame, common: str, *columns: str) -> Blocks:
    """The records with a value too `common` to compare them all, grouped by the columns too."""
    key = pl.concat_str(pl.col(common, *columns).cast(pl.String).fill_null(""), separator="|")
    crowded = pl.when(pl.col(common).count().over(common) > MAX_BLOCK_SIZE).then(key)
    codes = Vocabulary(normalised.select(crowded).to_series(), 0).codes
    return Blocks(np.arange(len(normalised))).split_by(codes)


def _rarest_words(titles: pl.Series) -> pl.DataFrame:
    """Of those that another title has too."""
    rows = titles.str.split(" ").to_frame("word").with_row_index()
    words = rows.explode("word").drop_nulls().unique().with_columns(count=pl.len().over("word"))
    rarest = words.filter(pl.col("count") > 1).sort("count", "word").group_by("index").agg("word")
    found = rows.select("index").join(rarest, "index", how="left", maintain_order="left")
    return found.select(
        pl.col("word").list.get(n, null_on_oob=True).alias(f"word {n}") for n in range(_RAREST)
    )
