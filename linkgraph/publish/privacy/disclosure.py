"""For each document, whether it may be opened, and on what proof."""

import polars as pl

from linkgraph.publish.privacy.filter import PrivacyFilter
from linkgraph.publish.privacy.proofs import believed

_DAYS_A_YEAR = 365.2425


def disclosure_table(privacy_filter: PrivacyFilter) -> pl.DataFrame:
    """Open when its term has passed, or when all on it are proved dead or born long ago."""
    result, lives, (settings, now) = (
        privacy_filter.result,
        privacy_filter.lives,
        privacy_filter.terms,
    )
    terms = {
        **dict.fromkeys(("birth", "baptism"), settings.birth_document_years),
        **dict.fromkeys(("marriage", "divorce"), settings.marriage_document_years),
        **dict.fromkeys(("death", "burial"), settings.death_document_years),
    }
    records = result.records.select(
        *("collection", "document", "id", "date"),
        event=result.normalised["event"],
        dated=believed(result.normalised["date"]).last,
        part=lives.part,
        is_proof=lives.states_death,
        dead=lives.dead,
        old=lives.old,
        born_by=lives.born_by,
    ).sort("collection", "id")
    death = pl.format("{}:{}", "collection", "id").filter("is_proof").first().over("part")
    days = ((pl.col("born_by") - 1970) * _DAYS_A_YEAR).round().cast(pl.Int32, strict=False)
    last_day = (days - 1).cast(pl.Date)
    proof = (
        pl.when("dead")
        .then(pl.format("{} is dead by {}", "id", death))
        .when("old")
        .then(pl.format("{} was born by {}", "id", last_day.dt.year()))
    )
    documents = (
        records.with_columns(proof=proof)
        .group_by("collection", "document")
        .agg(
            pl.col("event", "date").first(ignore_nulls=True),
            dated=pl.col("dated").filter(pl.col("dated").is_finite()).max(),
            proofs=pl.col("proof").str.join("; "),
            unproved=pl.col("id").filter(pl.col("proof").is_null()).str.join(", "),
        )
        .with_columns(
            term=pl.col("event").replace_strict(terms, default=None, return_dtype=pl.Int64)
        )
    )
    has_passed = (pl.col("dated") + pl.col("term") <= now).fill_null(False)
    is_proved = pl.col("unproved") == ""
    return documents.select(
        *("collection", "document", "event", "date"),
        open=pl.when(has_passed | is_proved).then(pl.lit("yes")).otherwise(pl.lit("no")),
        proof=pl.when(has_passed)
        .then(pl.format("the {} is over {} years ago", "event", "term"))
        .when(is_proved)
        .then("proofs")
        .otherwise("no proof for " + pl.col("unproved")),
    ).sort("collection", "document")
