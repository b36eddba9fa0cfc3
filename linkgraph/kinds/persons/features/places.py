"""The places that records name."""

from functools import cached_property

import numpy as np
import polars as pl

from linkgraph.arrays import as_rows
from linkgraph.kinds.persons.features.parsing import PARSED, meaningful, parse_values
from linkgraph.places.stated import stated_places
from linkgraph.readers.collection import Collection
from linkgraph.values.comparators.base import NOTHING, Vocabulary
from linkgraph.values.date_text import middle_year
from linkgraph.values.lexicon import Lexicon

_DATED_BY = {
    "place": "date",
    "residence": "date",
    "birth_place": "birth_date",
    "death_place": "death_date",
}


class Places:
    """`table` has a row for each `text`: the columns of `PLACES`, the name as `written`, the `key`
    that all texts for one place share, and the `folded` name."""

    def __init__(self, texts: pl.Series, resolved: pl.DataFrame, lexicon: Lexicon) -> None:
        self.resolved = resolved
        texts = texts.drop_nulls().unique().sort().alias("text")
        stated = stated_places(texts)
        found = resolved.filter(status="resolved").drop("status", "note", "source")
        table = texts.to_frame().join(found, "text", how="left", maintain_order="left")
        table = table.with_columns(
            *(pl.coalesce(name, stated[name]) for name in ("name", "uri", "latitude", "longitude")),
            written=stated["name"].fill_null(texts),
        ).with_columns(pl.col("name").fill_null(pl.col("written")))
        self.table = table.with_columns(
            key=pl.coalesce("uri", "text"), folded=meaningful(table["name"], lexicon)
        )

    def of(self, texts: pl.Series, *columns: str | pl.Expr) -> pl.DataFrame:
        return describe(self.table, texts, *columns)

    def identify(self, texts: pl.Series) -> pl.Series:
        """For each text what all spellings of its place share: the URI, or else the folded name."""
        codes = self._texts.encode(texts)
        return self._identities.decode(np.append(self._identities.codes, NOTHING)[codes])

    def identified(self, identities: pl.Series) -> pl.DataFrame:
        """For each of these, the first row of `table` that has it."""
        return self._by_identity[as_rows(self._identities.encode(identities))]

    @cached_property
    def _texts(self) -> Vocabulary:
        return Vocabulary(self.table["text"], unseen=0)

    @cached_property
    def _identities(self) -> Vocabulary:
        return Vocabulary(self.table["uri"].fill_null(self.table["folded"]), unseen=0)

    @cached_property
    def _by_identity(self) -> pl.DataFrame:
        known, first = np.unique(self._identities.codes, return_index=True)
        return self.table[as_rows(first[known != NOTHING])]


def describe(places: pl.DataFrame, texts: pl.Series, *columns: str | pl.Expr) -> pl.DataFrame:
    """For each text these columns of the table of places."""
    asked = texts.to_frame("text")
    return asked.join(
        places.select("text", *columns), "text", how="left", maintain_order="left"
    ).drop("text")


def place_mentions(collection: Collection, lexicon: Lexicon) -> list[pl.DataFrame]:
    """The `text` of each place that the records name, and the `year` in which they do."""
    parsed, dates = parse_values(collection, lexicon), pl.col(PARSED).struct
    parts = [parsed.records.select(text=c, date=dates.field(date)) for c, date in _DATED_BY.items()]
    parts.append(parsed.events.select(text="place", date="date"))
    return [part.select("text", year=middle_year(pl.col("date"))) for part in parts]


def with_regions(places: pl.DataFrame) -> pl.DataFrame:
    """A row for each place, region and country, with the key of what it lies `within`."""
    country = pl.coalesce("country_uri", "country")
    region = pl.coalesce("region_uri", pl.col("region") + (", " + pl.col("country")).fill_null(""))

    def above(*keys: pl.Expr) -> pl.Expr:
        return pl.coalesce(pl.when(key != pl.col("key")).then(key) for key in keys)

    regions = places.with_columns(key=region, name="region", uri="region_uri")
    levels = (
        places.with_columns(within=above(region, country)),
        regions.select("key", "name", "uri", within=above(country)),
        places.select(key=country, name="country", uri="country_uri"),
    )
    every = pl.concat(levels, how="diagonal").drop_nulls("key")
    return every.unique("key", keep="first", maintain_order=True).sort("key")
