"""Tell street addresses from towns, and put each address in its town."""

import re

import polars as pl
import polars.selectors as cs

from linkgraph.kinds.persons.features.parsing import meaningful
from linkgraph.kinds.persons.features.places import describe
from linkgraph.values.lexicon import bundled_lexicon
from linkgraph.values.text import fold

_POSTCODE = re.compile(r"^(?:[A-Z]{1,2}-)?[0-9]{4,5}(?: ?[A-Z]{2})? (?=\D+$)")


class Addresses:
    """A text that no gazetteer knows is an address if it has a number or names a street.

    Its town is the one that it names, as in `Kerkstraat 1, Heemstede`, or else the place of the
    document that gives it as a residence.
    """

    def __init__(self, places: pl.DataFrame, records: pl.DataFrame, *others: pl.DataFrame) -> None:
        """`records` have a `residence` and a `place`. `others` are all else that names places."""
        alike = _like_addresses(places)
        whole = alike.drop_nulls("town")
        places = _with_towns(places, whole["town"])
        bare = alike.filter(pl.col("town").is_null(), ~_is_among(records["place"]))["text"]
        self._whole = whole
        homes = self._homes(records).filter(_is_among(bare)).unique()
        self._told_apart = found = _told_apart(homes, places)

        named = (column for table in others for column in table.select(cs.ends_with("place")))
        used = pl.concat(column.alias("text") for column in (self.residences_of(records), *named))
        copies = places.join(found.select("text", "distinct"), "text").with_columns(
            text="distinct", key="distinct"
        )
        kept = places.filter(_is_among(used) | ~_is_among(found["text"]))
        addresses = pl.concat([whole, found.select(text="distinct", town="town")])
        self.places = _placed(pl.concat([kept, copies.drop("distinct")]), addresses)
        """Like `Places.table`, with `is_address` and the text of the `town`, which for any other
        place is its own. The `region` of an address is its town."""

    def residences_of(self, records: pl.DataFrame) -> pl.Series:
        """For each of these records, the `text` of its residence in `places`."""
        homes = self._homes(records)
        homes = homes.join(self._told_apart, homes.columns, how="left", maintain_order="left")
        return homes.select(residence=pl.coalesce("distinct", "text")).to_series()

    def locate(self, table: pl.DataFrame) -> pl.DataFrame:
        """Split the column `place` into the keys of the `town` and of the `address`, if any.

        A placeholder such as `unknown` is no town.
        """
        address = pl.when("is_address").then("key").alias("address")
        found = describe(self.places, table["place"], "town", address)
        key = pl.when(pl.col("folded").is_not_null()).then("key")
        town = describe(self.places, found["town"], key)["key"]
        return table.drop("place").with_columns(town=town, address=found["address"])

    def _homes(self, records: pl.DataFrame) -> pl.DataFrame:
        town = pl.col("place").replace(self._whole["text"], self._whole["town"])
        return records.select(text="residence", town=town)


def _like_addresses(places: pl.DataFrame) -> pl.DataFrame:
    """Each `text` that may be an address, with the `town` that it names."""
    streets = tuple(bundled_lexicon().terms("streets"))

    def is_street(part: str) -> bool:
        return bool(re.search(r"\d", part)) or fold(part).endswith(streets)

    rows = []
    for text in places.filter(pl.col("uri").is_null(), pl.col("latitude").is_null())["text"]:
        parts = [part.strip() for part in text.split(",")]
        if any(map(is_street, parts)):
            rest = (_POSTCODE.sub("", part) for part in parts)
            rows.append((text, ", ".join(p for p in rest if p and not is_street(p)) or None))
    return pl.DataFrame(rows, {"text": pl.String, "town": pl.String}, orient="row")


def _with_towns(places: pl.DataFrame, towns: pl.Series) -> pl.DataFrame:
    """Add the towns that only an address names."""
    new = towns.unique().to_frame("text").join(places, "text", how="anti")
    folded = meaningful(new["text"], bundled_lexicon())
    new = new.with_columns(name="text", written="text", key="text", folded=folded)
    return pl.concat([places, new], how="diagonal")


def _told_apart(homes: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    """Add a `distinct` text to each `text` and `town`. It names the town if there are several."""
    homes = homes.hstack(describe(places, homes["town"], "key"))
    in_town = pl.concat_str("text", pl.min("town").over("key"), separator=", ", ignore_nulls=True)
    is_ambiguous = pl.col("key").n_unique().over("text") > 1
    return homes.select(
        "text", "town", distinct=pl.when(is_ambiguous).then(in_town).otherwise("text")
    )


def _placed(places: pl.DataFrame, addresses: pl.DataFrame) -> pl.DataFrame:
    """Add what `addresses`, a table of `text` and `town`, says."""
    addresses = addresses.sort("town").unique("text", keep="first").with_columns(is_address=True)
    table = places.unique("text", keep="first").join(addresses, "text", how="left").sort("text")
    town = describe(table, table["town"], "name", "key")
    return table.with_columns(
        pl.col("is_address").fill_null(False),
        town=pl.when("is_address").then("town").otherwise("text"),
        region=town["name"].fill_null(table["region"]),
        region_uri=town["key"].fill_null(table["region_uri"]),
    )


def _is_among(texts: pl.Series) -> pl.Expr:
    return pl.col("text").is_in(texts.unique().implode())
