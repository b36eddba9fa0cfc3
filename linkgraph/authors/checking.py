"""Weigh each name of an authority person anew: against the rest of that person, and namesakes."""

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints
from linkgraph.authors.facts import YOUNGEST, Facts, Known
from linkgraph.authors.scoring import ProfileScorer

_FOLDS, _MOST_NAMESAKES = 6, 20
P = dict(trust=2.0, stranger=-6.0)


def check(scorer: ProfileScorer, facts: Facts, labels: Ints, is_name: Bools) -> pl.DataFrame:
    """For each `record` on a title whose cluster has an authority: the `probability` of that, its
    likeliest `namesake` (a record) with that one's `chance` and `evidence`, and `is_misfit`.

    Titles that were linked wrongly vouch for each other, so the suspects are left out once.
    """
    is_stated = facts.keys.is_not_null().to_numpy()
    has_authority = np.isin(labels, labels[is_stated])
    tested = np.flatnonzero(has_authority & is_name)
    first = _weigh(scorer, facts, labels, tested, tested[:0])
    suspects = first.filter("is_misfit")["record"].to_numpy()
    again = np.isin(facts.names.blocks[tested], facts.names.blocks[suspects])
    second = _weigh(scorer, facts, labels, tested[again], suspects)
    return pl.concat([second, first]).unique("record", keep="first").sort("record")


def _weigh(
    scorer: ProfileScorer, facts: Facts, labels: Ints, tested: Ints, left_out: Ints
) -> pl.DataFrame:
    records = pl.DataFrame(
        {"cluster": labels, "block": facts.names.blocks, "key": facts.keys}
    ).with_columns(record=pl.int_range(pl.len()))
    persons = (
        records.group_by("cluster")
        .agg(pl.col("block").unique(), size=pl.len(), is_known=pl.col("key").count() > 0)
        .filter("is_known")
        .explode("block")
        .sort("size", "cluster", descending=True)
        .group_by("block")
        .head(_MOST_NAMESAKES)
    )
    asked = records[tested].with_columns(fold=pl.int_range(pl.len()).over("cluster") % _FOLDS)
    pairs = pl.concat(
        [
            asked.select("record", "fold", "cluster", person="cluster"),
            asked.join(persons.select("block", person="cluster"), "block")
            .filter(pl.col("person") != pl.col("cluster"))
            .select("record", "fold", "cluster", "person"),
        ]
    )
    folds = (_fold(scorer, facts, labels, pairs.filter(fold=n), left_out) for n in range(_FOLDS))
    is_own, is_stated = pl.col("person") == pl.col("cluster"), pl.col("is_stated")
    table = pl.concat(folds).with_columns(
        is_stated=pl.lit(facts.keys).gather("record").is_not_null()
    )
    odds = 2 ** (pl.col("bits").cast(pl.Float64).clip(-60, 60) + (is_own & is_stated) * P["trust"])
    stranger = pl.when(is_stated).then(2 ** P["stranger"]).otherwise(1)
    table = table.with_columns(probability=odds / (odds.sum().over("record") + stranger))
    best = table.filter(~is_own).sort("bits", "person").unique("record", keep="last")
    best = best.select("record", namesake="member", chance="probability", evidence_for="evidence")
    return (
        table.filter(is_own)
        .join(best, "record", how="left")
        .select(
            *("record", "member", "probability", "evidence", "namesake", "chance", "evidence_for"),
            is_misfit=is_stated & (pl.col("probability") < 0.5),
        )
    )


def _fold(
    scorer: ProfileScorer, facts: Facts, labels: Ints, pairs: pl.DataFrame, left_out: Ints
) -> pl.DataFrame:
    """With the pairs' records taken out of their clusters. `member` stands for what remains."""
    record, person = pairs["record"].to_numpy(), pairs["person"].to_numpy()
    stays = np.setdiff1d(np.arange(len(labels)), np.concatenate([record, left_out]))
    first = np.full(len(labels), len(labels))
    np.minimum.at(first, labels[stays], stays)
    apart = np.arange(len(labels))
    apart[stays] = first[labels[stays]]
    # Of a person with no other title nothing is known, for or against.
    is_known = first[person] < len(labels)
    member = np.where(is_known, first[person], record)
    parts = scorer.score(apart, record, member).parts * is_known
    parts[scorer.names.index("authority")] = 0
    is_early = facts.years["year"][record] < Known(facts, apart).born[member] + YOUNGEST
    parts[scorer.names.index("life")] = -30 * is_early
    return pairs.with_columns(
        member=pl.Series(member).set(pl.Series(~is_known), None),
        bits=parts.sum(axis=0),
        evidence=pl.DataFrame(dict(zip(scorer.names, parts, strict=True))).to_struct(),
    )
