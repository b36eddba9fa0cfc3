"""The names under which each record is compared: its own, and those its relatives lend it."""

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints
from linkgraph.persons.mentions import Mentions
from linkgraph.values.scales.base import NOTHING, number
from linkgraph.values.scales.given import GivenNames
from linkgraph.values.scales.surnames import Surnames
from linkgraph.values.text import fold, map_distinct

_UNDER_BIRTH_NAME = ("child", "daughter", "bride")
_SEX_SLIP = 0.1
"""A sex that so few bearers of a given name have is taken for a slip."""


class Naming:
    """Arrays hold a code of `given` or `surnames` for each record, or NOTHING."""

    def __init__(self, mentions: Mentions) -> None:
        read, parser, size = mentions.read, mentions.parser, len(mentions.read)
        given, prefix, surname = (
            map_distinct(read[c], fold) for c in ("given", "prefix", "surname")
        )
        father, spouse = _one(mentions, "father"), _one(mentions, "spouse")
        self.sex = _without_slips(read["sex"], given)

        # A patronym serves as the last name of those who have no other.
        patronym = map_distinct(read["patronym"], lambda word: parser.father(word) or fold(word))
        last = (prefix.fill_null("") + "|" + surname).fill_null("|" + patronym + "s")
        # A child entered by its given name alone is known by either of its father's names.
        fathers = pl.Series(father).set(pl.Series(father == NOTHING) | last.is_not_null(), None)
        fathers_given = "|" + given.gather(fathers).str.extract(r"^(\S+)") + "s"
        self.surnames = Surnames(
            pl.concat([last.fill_null(last.gather(fathers)), fathers_given]), parser
        )
        self.last, self.by_father = self.surnames.vocabulary.codes.reshape(2, size)

        self.given = GivenNames(pl.concat([given, patronym]), parser)
        self.own_given, self.patronym = self.given.vocabulary.codes.reshape(2, size)
        self.last_is_patronym: Bools = (surname.is_null() & patronym.is_not_null()).to_numpy()

        self._stem = np.append(number(self.surnames.stems), NOTHING)
        is_woman = self.sex.eq_missing("F").to_numpy()
        self.husband = np.where(is_woman & (spouse != NOTHING), self.last[spouse], NOTHING)
        is_birth_name = read["role"].is_in(_UNDER_BIRTH_NAME).fill_null(False).to_numpy() | (
            (father != NOTHING) & self.same_surname(self.last, self.last[father])
        )
        is_husbands = self.same_surname(self.last, self.husband) & ~is_birth_name
        self.birth_name = np.where(is_husbands, NOTHING, self.last)
        self.may_be_married_name: Bools = is_woman & ~is_birth_name & (self.husband == NOTHING)

    def same_surname(self, left: Ints, right: Ints) -> Bools:
        return np.asarray((self._stem[left] == self._stem[right]) & (left != NOTHING))


def _one(mentions: Mentions, role: str) -> Ints:
    found = np.full(len(mentions.read), NOTHING)
    np.maximum.at(found, *(part.to_numpy() for part in mentions.kin(role)))
    return found


def _without_slips(stated: pl.Series, given: pl.Series) -> pl.Series:
    table = pl.DataFrame({"sex": stated, "first": given.str.extract(r"^(\S\S+)")})
    share = pl.len().over("first", "sex") / pl.col("sex").count().over("first")
    is_slip = pl.col("first").is_not_null() & (share <= _SEX_SLIP)
    return table.select(pl.when(~is_slip).then("sex")).to_series()
