"""What clusters of authors know for certain, and the rules that follow from it."""

from functools import cached_property

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Floats, Ints, mask_of
from linkgraph.kinds.authors import priors
from linkgraph.kinds.authors.features.mentions import Mentions
from linkgraph.kinds.authors.features.names import Likeness, Names
from linkgraph.kinds.authors.model.cluster_counts import ClusterCounts
from linkgraph.linkage.method import Constraints, Decisions, Rule
from linkgraph.values.comparators.base import number

TWO_AUTHORITIES = Rule("two authorities", "they are linked to two persons of one authority file")
ONE_TITLE = Rule("one title", "they stand side by side on one title")
TWO_NAMES = Rule("two names", "their names cannot be forms of one")
TWO_LIVES = Rule("two lives", "their years of birth or death differ")
BEFORE_BIRTH = Rule("before birth", "one has a title from before the other could write")


def authority_keys(records: pl.DataFrame) -> pl.Series:
    """For each record its first id, as one text for all that are known to mean one person.

    Two ids mean one person where an authority record or a heading has both.
    """
    first = _IDS.list.first()
    others = _IDS.list.slice(1).list.concat(_bare(pl.col("same_as")).str.split("; ").fill_null([]))
    is_authority = pl.col("iri").is_not_null()
    aliases = records.select(alias=others, key=first, is_authority=is_authority).explode("alias")
    known = records.filter(is_authority).select(first).to_series()
    keys = records.select(first).to_series()
    # The headings go first, as an authority record may know the id that they lead to.
    for part in (aliases.filter(~pl.col("is_authority")), aliases.filter("is_authority")):
        pairs = part.select("alias", "key").drop_nulls().unique()
        is_alias = ~pl.col("alias").is_in(pl.concat([known, pairs["key"]]).implode())
        keys = keys.replace(*pairs.filter(pl.col("alias").is_unique() & is_alias))
    return keys


def _bare(iris: pl.Expr) -> pl.Expr:
    return iris.str.replace_all(r"https?://(?:www\.)?", "").str.replace_all(r"/([; ]|$)", "$1")


_IDS = _bare(pl.coalesce("ids", "stated")).str.split(" ")


class Facts:
    """What is certain about each record, such as its stated authority and its title."""

    def __init__(self, mentions: Mentions, names: Names) -> None:
        records, self.names = mentions.records, names
        self._stated, self._is_name = authority_keys(records), records["title"].is_not_null()
        ids = records.select(record=pl.int_range(pl.len()), id=_IDS).explode("id").drop_nulls()
        self._ids = pl.concat(
            [
                ids,
                self._stated.to_frame("id")
                .select(record=pl.int_range(pl.len()), id="id")
                .drop_nulls(),
            ]
        )
        self.obey(Decisions())
        # A name that a title repeats is one person in two roles.
        is_first = pl.col("position") == pl.min("position").over("title", "name")
        self.titles = ClusterCounts.of_column(
            records.select(pl.when(is_first).then("title")).to_series()
        )
        self.years = {column.name: column.cast(pl.Float64).to_numpy() for column in mentions.lives}

    def obey(self, verdicts: Decisions) -> None:
        """A stated link binds no longer once a decision contradicts it. Of two records that one
        does so for, the link goes that more decisions contradict, or else both."""
        left, right, same = verdicts
        self.judged = pl.DataFrame(
            {"left": np.minimum(left, right), "right": np.maximum(left, right)}
        )
        agree = self._stated.gather(left) == self._stated.gather(right)
        is_contrary = (agree != pl.Series(same)).fill_null(False).to_numpy()
        left, right = left[is_contrary], right[is_contrary]
        counts = np.bincount(np.concatenate([left, right]), minlength=len(self._stated))
        counts *= self._is_name.to_numpy()
        released = (
            a[counts[a] >= counts[b].clip(min=1)] for a, b in ((left, right), (right, left))
        )
        self.is_released = pl.Series(mask_of(len(counts), *released))
        self.keys = self._stated.set(self.is_released, None)
        self.authorities = ClusterCounts.of_column(self.keys)
        files = self._ids.filter(~self.is_released.gather(self._ids["record"])).sort("record")
        # A file is known by what stands before the number: an address, or a code in brackets.
        codes = number(files["id"].str.replace(r"/?[^/)]*$", ""))
        self.files = ClusterCounts(len(counts), files["record"].to_numpy(), codes)


class AuthorConstraints(Constraints):
    """The facts for the clusters as they are now. An unknown year is NaN."""

    def __init__(self, facts: Facts, labels: Ints) -> None:
        self._facts, self._labels = facts, labels

    def earliest(self, name: str) -> Floats:
        years, found = self._facts.years[name], np.full(len(self._labels), np.nan)
        known = np.flatnonzero(~np.isnan(years))
        np.fmin.at(found, self._labels[known], years[known])
        return found

    @cached_property
    def born(self) -> Floats:
        return self.earliest("born")

    @cached_property
    def died(self) -> Floats:
        return self.earliest("died")

    @cached_property
    def first_title(self) -> Floats:
        return self.earliest("year")

    def same_authority(self, left: Ints, right: Ints) -> Bools:
        return self._facts.authorities.overlap(self._labels, left, right)

    def broken(self, left: Ints, right: Ints) -> dict[Rule, Bools]:
        """Nothing parts records that are linked to one authority person."""
        facts, labels, born, died = self._facts, self._labels, self.born, self.died
        lives, early = np.zeros((2, len(left)), dtype=bool)
        for a, b in ((left, right), (right, left)):
            lives |= (born[a] - born[b] > priors.YEARS_OFF) | (died[a] - died[b] > priors.YEARS_OFF)
            lives |= born[a] > died[b]
            # Where a cluster has such a title of its own, the year is a slip.
            early |= (self.first_title[a] < born[b] + priors.YOUNGEST) & np.isnan(born[a])
        found = {
            TWO_AUTHORITIES: facts.files.overlap(labels, left, right),
            ONE_TITLE: facts.titles.overlap(labels, left, right),
            TWO_NAMES: facts.names.compare(labels, left, right) == Likeness.DIFFERENT,
            TWO_LIVES: lives,
            BEFORE_BIRTH: early,
        }
        is_open = ~self.same_authority(left, right)
        return {rule: is_broken & is_open for rule, is_broken in found.items()}
