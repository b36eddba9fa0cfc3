"""The forms of authors' names: which are worth comparing, and how far they agree."""

import re
from enum import IntEnum
from functools import cache

import numpy as np
import polars as pl
from rapidfuzz.distance import OSA

from linkgraph.arrays import Bools, Floats, Ints, components
from linkgraph.kinds.authors.model.cluster_counts import ClusterCounts
from linkgraph.values.comparators.base import distinct_pairs, number
from linkgraph.values.headings import ComparisonVector, HeadingParser, compare_given
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.phonetics import spelling
from linkgraph.values.text import fold, map_distinct, parse_distinct

_PARTS = dict.fromkeys(("surname", "given", "addition"), pl.String)
_YEARS = dict.fromkeys(("born", "died", "first", "last"), pl.Int64)
_ADDITION = re.compile(r"\(([^()\d]*)\)|\b([JS]r|Mrs)\b")
_TYPO_LETTERS = 6
"""A shorter word that differs in one letter is another name."""


class Likeness(IntEnum):
    """How far two names agree, from least to most."""

    DIFFERENT = 0
    SPELLING = 1
    INITIALS = 2
    PARTLY = 3
    ADDITION = 4
    SAME = 5


def name_forms(records: pl.DataFrame, lexicon: Lexicon) -> pl.DataFrame:
    """Each `record`'s own `name`, in their order, and then its `variants`: the parts, and `key`.

    `heading` is the name without fillers, and null where that names nobody.
    """
    parser = HeadingParser.of(lexicon)

    def parse(text: str) -> tuple[object, ...]:
        text = parser.without_fillers(text)
        surname, given, qualifier, born, died, active = parser.parse(text)
        notes = (fold("".join(found)) for found in _ADDITION.findall(text))
        addition = " ".join([qualifier, *(n for n in notes if n[:1] != "".join(given)[:1])])
        years = born, died, *(active or (None, None))
        return text or None, surname, " ".join(given), addition.strip(), *years

    numbered = records.with_columns(record=pl.int_range(pl.len()))
    forms = numbered.select("record", "name", is_variant=False)
    if "variants" in records:
        others = numbered.select("record", name=pl.col("variants").str.split("; "), is_variant=True)
        forms = pl.concat([forms, others.explode("name").drop_nulls()])
    forms = forms.hstack(
        parse_distinct(forms["name"], parse, {"heading": pl.String} | _PARTS | _YEARS)
    )
    sound = map_distinct(forms["surname"], lambda surname: spelling(surname.replace(" ", "")))
    first = map_distinct(forms["given"].str.extract(r"^(\S+)"), _start).fill_null("")
    return forms.with_columns(sound=sound, start=first, key=sound + " " + first)


def _start(given: str) -> str:
    """The same for Johann and Johannes, and for Carl and Karl."""
    return given if len(given) == 1 else spelling(given)[:4].ljust(2, given[-1])


def name_keys(forms: pl.DataFrame) -> pl.DataFrame:
    """Records with the same `key` may have the same name. An initial meets all names it fits."""
    names = forms.select("key", "sound", "start", initial=pl.col("given").str.head(1)).unique()
    names = names.drop_nulls()
    by_initial = names.filter(pl.col("start") == pl.col("initial")).join(
        names, ["sound", "initial"]
    )
    long = names.filter(pl.col("sound").str.len_chars() >= _TYPO_LETTERS - 1, pl.col("start") != "")
    sound, place = pl.col("sound").str, pl.col("place")
    slips = (
        long.with_columns(place=pl.int_ranges(sound.len_chars() + 1))
        .explode("place")
        .select("key", slip=sound.slice(0, place) + sound.slice(place + 1) + " " + pl.col("start"))
        .unique()
        .filter(pl.len().over("slip") > 1)
    )
    by_typo = slips.join(slips, "slip").filter(pl.col("key") >= pl.col("key_right"))
    meetings = pl.concat(
        part.select("key", meets=meets)
        for part, meets in ((names, "key"), (by_initial, "key_right"), (by_typo, "key_right"))
    )
    return forms.join(meetings.unique(), "key").select("record", key="meets").unique()


def with_namesakes(records: pl.DataFrame, others: pl.DataFrame, lexicon: Lexicon) -> pl.Series:
    """For each record, whether one of the `others` may have its name."""
    if records.is_empty():
        return pl.Series(dtype=pl.Boolean)
    both = pl.concat([records.select("name", "variants"), others.select("name")], how="diagonal")
    keys = name_keys(name_forms(both, lexicon))
    met = keys.filter((pl.col("record") >= len(records)).any().over("key"))["record"]
    return pl.int_range(len(records), eager=True).is_in(met.implode())


@cache
def likeness(a: tuple[str, str, str], b: tuple[str, str, str]) -> Likeness:
    """Of two names, each as surname, given names and addition."""
    (surname, given, addition), (other_surname, other_given, other_addition) = a, b
    if not _is_alike(surname, other_surname) or bool(given) != bool(other_given):
        return Likeness.DIFFERENT
    words, others = tuple(given.split()), tuple(other_given.split())
    agreement = compare_given(words, others)
    if surname != other_surname or agreement == ComparisonVector.DIFFERENT:
        pairs = zip(words, others, strict=False)
        fits = all(x.startswith(y) or y.startswith(x) or _is_alike(x, y) for x, y in pairs)
        fits |= "".join(words) == "".join(others)
        return Likeness.SPELLING if fits else Likeness.DIFFERENT
    if words == others:
        return Likeness.SAME if addition == other_addition else Likeness.ADDITION
    return Likeness.INITIALS if min(len(words[0]), len(others[0])) == 1 else Likeness.PARTLY


def _is_alike(word: str, other: str) -> bool:
    is_typo = max(len(word), len(other)) >= _TYPO_LETTERS and OSA.distance(word, other) <= 1
    return is_typo or spelling(word.replace(" ", "")) == spelling(other.replace(" ", ""))


class Names:
    """`blocks` has for each record the first one that any chain of keys connects it with."""

    def __init__(self, forms: pl.DataFrame) -> None:
        own = forms.filter(~pl.col("is_variant"))
        self.keys, size = name_keys(forms), len(own)
        first = self.keys.select("record", first=pl.min("record").over("key"))
        self.blocks = components(size, *(column.to_numpy() for column in first))
        self.bearers: Ints = own.select(pl.len().over("key")).to_series().to_numpy().astype(int)
        self.commonness = _commonness(own)

        is_met = pl.col("key").is_in(own["key"].drop_nulls().implode())
        forms = forms.filter(is_met).sort("record", maintain_order=True)
        codes = number(forms.select(pl.concat_str(*_PARTS, separator="/")).to_series())
        self._names = forms.select(*_PARTS)[np.unique(codes, return_index=True)[1]].rows()
        self._surnames = number([surname for surname, _, _ in self._names])
        self._is_variant = forms["is_variant"].to_numpy()
        self._forms = ClusterCounts(size, forms["record"].to_numpy(), codes)

    def compare(self, labels: Ints, left: Ints, right: Ints) -> Ints:
        """The best `Likeness` of two clusters' names, unless they would bring rivals together:
        `J. Smith` fits John and James, but not both."""
        held = self._forms.of(labels, np.concatenate([left, right]))
        pair, one = held.items(left)
        cross, other = held.items(right[pair])
        pair, one = pair[cross], one[cross]
        a, b = held.codes[one], held.codes[other]
        levels, differ = np.full(len(pair), Likeness.SAME), a != b
        firsts, seconds, place = distinct_pairs(a[differ], b[differ])
        names = ((self._names[x], self._names[y]) for x, y in zip(firsts, seconds, strict=True))
        levels[differ] = np.array([likeness(*both) for both in names], dtype=int)[place]
        best = np.zeros(len(left), dtype=np.int64)
        np.maximum.at(best, pair, levels)

        clash: Bools = (levels == Likeness.DIFFERENT) & (self._surnames[a] == self._surnames[b])
        clash &= ~self._is_variant[held.rows[one]] & ~self._is_variant[held.rows[other]]
        pair, a, b = pair[clash], a[clash], b[clash]
        best[pair[held.amount(right[pair], a) + held.amount(left[pair], b) == 0]] = 0
        return best


def _commonness(own: pl.DataFrame) -> Floats:
    """How many other names would be this one, if surnames and given names were paired by chance."""
    names = own.select("surname", "given").unique()
    surnames = pl.len().over("surname")
    given = pl.col("given").str.split(" ")
    words = names.with_row_index().with_columns(word=given, bearers=surnames).explode("word")
    initial = pl.col("word").str.head(1)
    is_initial = pl.col("word") == initial
    count = pl.when(is_initial).then(pl.len().over(initial)).otherwise(pl.len().over("word"))
    share = pl.when(pl.col("word") == "").then(1).otherwise((count / len(names)).clip(0, 1))
    expected = (
        words.with_columns(share=share)
        .group_by("surname", "given")
        .agg(expected=pl.first("bearers") * pl.col("share").product())
    )
    found = own.join(expected, ["surname", "given"], how="left", maintain_order="left")
    return found["expected"].to_numpy()
