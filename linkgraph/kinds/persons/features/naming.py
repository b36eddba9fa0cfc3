"""The names under which each record is compared: its own, and those its relatives lend it."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, mask_of
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.values.comparators.base import NOTHING, number
from linkgraph.values.comparators.given import GivenNames
from linkgraph.values.comparators.surnames import Surnames
from linkgraph.values.given_names import Ending
from linkgraph.values.names import PATRONYM
from linkgraph.values.scripts import fold_name, romanise
from linkgraph.values.text import map_distinct

_UNDER_BIRTH_NAME = ("child", "daughter", "bride")
_SEX_SLIP = 0.1
"""A sex that so few bearers of a given name have may be a slip."""
_FEWEST_BEARERS = 3


class Naming:
    """Arrays hold a code of `given` or `surnames` for each record, or NOTHING.

    `other_given` and `other_last` do so for each of the further names.
    """

    def __init__(self, mentions: Mentions) -> None:
        normalised, parser, size = mentions.normalised, mentions.parser, len(mentions.normalised)
        given, prefix, surname = _folded(normalised)
        father, spouse = mentions.one("father"), mentions.one("spouse")
        sure, likely = _sexes(mentions, given)
        self.sex = normalised["sex"].fill_null(likely)
        """As stated, or else as the given name suggests."""
        self.sex_sign = _signs(sure)
        """1 for a man and -1 for a woman, where that is sure enough to keep two records apart."""
        self.likely_sex_sign = _signs(likely)
        """The same, with a guess from the given name where it is not sure."""

        # A patronym serves as the last name of those who have no other.
        patronym = map_distinct(
            normalised["patronym"], lambda word: parser.father(word, Ending.WEAK) or fold_name(word)
        )
        own = prefix.fill_null("") + "|" + surname
        last = own.fill_null(f"{PATRONYM}|" + patronym + "s")
        # A child entered by its given name alone is known by its father's surname, and by his
        # given name unless that surname is plainly a family's.
        fathers = pl.Series(father).set(pl.Series(father == NOTHING) | last.is_not_null(), None)
        inherited = surname.gather(fathers)
        may_change = inherited.is_null() | map_distinct(inherited, parser.father).is_not_null()
        first = map_distinct(given.gather(fathers), lambda name: romanise(name.split()[0]))
        fathers_given = (f"{PATRONYM}|" + first + "s").set(~may_change, None)
        last = last.fill_null(own.gather(fathers)).fill_null(fathers_given)
        other_given, other_prefix, other_surname = _folded(mentions.names)
        other_last = other_prefix.fill_null("") + "|" + other_surname
        lasts = pl.concat([last, fathers_given, other_last])
        self.surnames = Surnames(lasts, parser, mentions.frequencies["surname"])
        self.last, self.by_father, self.other_last = np.split(
            self.surnames.vocabulary.codes, [size, 2 * size]
        )

        self.given = GivenNames(
            pl.concat([given, patronym, other_given]), parser, mentions.frequencies["given"]
        )
        self.own_given, self.patronym, self.other_given = np.split(
            self.given.vocabulary.codes, [size, 2 * size]
        )
        self.last_is_patronym: Bools = (surname.is_null() & patronym.is_not_null()).to_numpy()

        self._stem = np.append(number(self.surnames.stems), NOTHING)
        is_woman = self.likely_sex_sign < 0
        self.husband = np.where(is_woman & (spouse != NOTHING), self.last[spouse], NOTHING)
        is_birth_name = normalised["role"].is_in(_UNDER_BIRTH_NAME).fill_null(False).to_numpy() | (
            (father != NOTHING) & self.same_surname(self.last, self.last[father])
        )
        is_husbands = self.same_surname(self.last, self.husband) & ~is_birth_name
        is_married_name = normalised["surname_use"].eq_missing("married").to_numpy()
        self.birth_name = np.where(is_husbands | is_married_name, NOTHING, self.last)
        self.husband = np.where(
            is_married_name & (self.husband == NOTHING), self.last, self.husband
        )
        self.may_be_married_name: Bools = is_woman & ~is_birth_name & (self.husband == NOTHING)
        self.married_name = np.where(
            self.may_be_married_name | is_married_name & (spouse == NOTHING), self.last, NOTHING
        )
        """A surname that may be that of a husband whom the record does not name."""

    def same_surname(self, left: Ints, right: Ints) -> Bools:
        return np.asarray((self._stem[left] == self._stem[right]) & (left != NOTHING))


def _folded(names: pl.DataFrame) -> Iterator[pl.Series]:
    return (map_distinct(names[part], fold_name) for part in ("given", "prefix", "surname"))


def _sexes(mentions: Mentions, given: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The sex that is sure, and the likely one.

    A stated sex is sure unless nearly all bearers of the name have the other and no role bears it
    out. A guess follows the other bearers of the first name, or else the lexicon.
    """
    is_parent = mask_of(len(given), mentions.kin("father", "mother")[1])
    first = map_distinct(given, lambda name: name.split()[0])
    table = pl.DataFrame(
        {
            "sex": mentions.normalised["sex"],
            "first": number(first),
            "is_name": first.str.len_chars() > 1,
            "by_role": mentions.roles()["sex"],
            "is_parent": is_parent,
            "listed": map_distinct(given, mentions.parser.sex),
        }
    )
    sex, is_name = pl.col("sex"), pl.col("is_name")
    table = table.with_columns(
        bearers=sex.count().over("first"), men=(sex == "M").sum().over("first")
    )
    bearers, men = pl.col("bearers"), pl.col("men") / pl.col("bearers")
    most = pl.when(men >= 1 - _SEX_SLIP).then(pl.lit("M")).when(men <= _SEX_SLIP).then(pl.lit("F"))
    usual = pl.when(is_name & (bearers >= _FEWEST_BEARERS)).then(most).otherwise("listed")
    is_borne_out = pl.col("is_parent") | sex.eq_missing(pl.col("by_role"))
    is_slip = (sex != usual) & (bearers >= 1 / _SEX_SLIP) & ~is_borne_out
    sure = pl.when(~is_slip.fill_null(False)).then(sex)
    found = table.select(sure=sure, likely=sure.fill_null(usual))
    return found["sure"], found["likely"]


def _signs(sexes: pl.Series) -> Ints:
    return sexes.replace_strict({"M": 1, "F": -1}, default=0).to_numpy()
