"""Read the dates, ages and codes of a collection, and list what cannot be read."""

import polars as pl

from linkgraph.readers.collection import PROBLEMS, Collection
from linkgraph.values.ages import parse_ages
from linkgraph.values.dates import parse_dates
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.text import fold, map_distinct

_DATES = ("date", "birth_date", "death_date")


def parse_values(collection: Collection, lexicon: Lexicon) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A row for each record with its dates and age as structs and its sex; and the problems."""
    records = collection.records
    parsed = {name: parse_dates(records[name], lexicon, collection.date_order) for name in _DATES}
    parsed["age"] = parse_ages(records["age"], lexicon)
    sex = lexicon.translate("sexes", records["sex"])
    unknown = meaningful(records["sex"], lexicon).is_not_null() & sex.is_null()
    causes = {name: values["problem"] for name, values in parsed.items()}
    causes["sex"] = pl.select(pl.when(unknown).then(pl.lit("not a known sex"))).to_series()
    problems = [
        records.select("row", record="id", column=pl.lit(name), value=name, problem=cause)
        .drop_nulls("problem")
        .cast(PROBLEMS)
        for name, cause in causes.items()
    ]
    values = pl.DataFrame({name: part.drop("problem").to_struct() for name, part in parsed.items()})
    listed = pl.concat([collection.problems, *problems])
    listed = listed.select(pl.lit(collection.name).alias("collection"), pl.all())
    return values.with_columns(sex=sex.replace("unknown", None)), listed


def meaningful(texts: pl.Series, lexicon: Lexicon) -> pl.Series:
    """Folded, and null in place of a placeholder."""
    placeholders = lexicon.terms("placeholders")
    return map_distinct(texts, lambda text: None if fold(text) in placeholders else fold(text))
