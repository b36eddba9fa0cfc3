"""The keys by which mentions of one person find each other."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import polars as pl

from linkgraph.arrays import Bools, Ints, mask_of
from linkgraph.kinds.persons.contexts import contexts_of
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.features.timeline import Timeline
from linkgraph.linkage.blocking.keys import Blocking, Key
from linkgraph.values.comparators.base import NOTHING, number
from linkgraph.values.scripts import romanise
from linkgraph.values.text import map_distinct


def _joined(first: str, second: str | pl.Expr) -> pl.Expr:
    return pl.struct(first=first, second=second)


def _with_each_given(other: str) -> list[pl.Expr]:
    """The name in use is often not the first."""
    return [_joined(given, other) for given in ("given", "second", "third")]


def _name_key(aliases: Iterable[str]) -> Key:
    """`aliases` are the columns with further sounds of the last name."""
    names = [*_with_each_given("sound"), *(_joined("given", alias) for alias in aliases)]
    return Key("name", tuple(names), names_relatives=True, is_main=True)


_MOST_ALIASES = 3
_LARGE_REGISTER = 100_000
"""Among so many records, a misspelt name is seldom enough for a link unless a relative agrees."""
_KEYS = (
    Key("married name", (_joined("given", "husband"), _joined("given", "married"))),
    Key("initial and surname", _joined("initial", "sound"), names_relatives=True, is_spare=True),
    Key("given name and start of surname", _joined("given", "start"), is_spare=True),
    Key("given name and end of surname", _joined("given", "end"), is_spare=True),
    Key("surname and year of birth", _joined("surname", "birth_year")),
    Key("given name and birth", _joined("given", "birth_day")),
    Key("birth and its place", _joined("birth_day", "birth_place")),
    Key("birth and residence", _joined("birth_day", "residence")),
    Key("surname and birthplace", _joined("surname", "birth_place")),
    Key("surname and residence", _joined("surname", "residence")),
    Key("given name and residence", _joined("given", "residence")),
    Key("surname and birthday", _joined("surname", pl.col("birth_day") % 10_000)),
    Key("surname and death", _joined("sound", "death_day")),
    Key("surname and wedding", _joined("sound", "wedding_day")),
)

_SPLITTERS = (
    (pl.col("estimate") // 10).cast(pl.Int32),
    pl.col("kin"),
    pl.coalesce("birth_place", "residence", "place"),
    pl.concat_str("all_given", "whole_surname", separator=" "),
)


def block_persons(mentions: Mentions, naming: Naming, timeline: Timeline) -> Blocking:
    stems = [[word for word in name if len(word) > 1] for name in naming.given.stems]
    first, second, third = (
        pl.Series([name[n] if n < len(name) else None for name in stems], dtype=pl.String)
        for n in range(3)
    )
    sounds = pl.Series(naming.surnames.sounds, dtype=pl.String)
    surnames = pl.Series(naming.surnames.stems, dtype=pl.String)
    words = naming.given.vocabulary.values
    kin = np.full(len(mentions.normalised), NOTHING)
    for role in ("father", "mother", "spouse"):
        records, relatives = mentions.kin(role)
        kin[records] = naming.own_given[relatives]
    places = mentions.raw.select("place", "residence", mentions.normalised["birth_place"])
    aliases = _aliases(naming, sounds)
    table = pl.DataFrame(
        {
            "given": _look_up(first, naming.own_given),
            "second": _look_up(second, naming.own_given),
            "third": _look_up(third, naming.own_given),
            "initial": _look_up(
                map_distinct(words.str.head(1), romanise).str.head(1), naming.own_given
            ),
            "all_given": _look_up(words, naming.own_given),
            "whole_surname": _look_up(naming.surnames.vocabulary.values, naming.last),
            "surname": _look_up(surnames, naming.last),
            "start": _look_up(surnames.str.head(3), naming.last),
            "end": _look_up(surnames.str.tail(3), naming.last),
            "sound": _look_up(sounds, naming.last),
            **aliases,
            "husband": _look_up(sounds, naming.husband),
            "married": _look_up(sounds, naming.married_name),
            "kin": _look_up(first, kin),
            "estimate": pl.Series(timeline.estimate, nan_to_null=True),
            "birth_year": pl.Series(timeline.birth.span.middle, nan_to_null=True).cast(pl.Int32),
            "birth_day": timeline.birth.day,
            "death_day": timeline.death.day,
            "wedding_day": pl.repeat(None, len(kin), dtype=pl.Int64, eager=True).scatter(
                *timeline.weddings.group_by("record").agg(pl.min("day"))
            ),
            **{
                column.name: mentions.places.of(column, "folded").to_series().cast(pl.Categorical)
                for column in places
            },
        }
    )
    # Her husband's name only helps to find a woman where some stand under theirs.
    table = table.with_columns(
        pl.when(pl.col("husband").is_in(pl.col("married").implode())).then("husband")
    )
    keys = [_name_key(aliases), *_KEYS]
    if not len(mentions.relatives):
        keys = [replace(key, names_relatives=False) for key in keys]
    if len(table) < _LARGE_REGISTER:
        keys = [replace(key, is_spare=False) for key in keys]
    return Blocking(
        table,
        keys,
        _SPLITTERS,
        hints=(pl.col("given"), pl.col("sound")),
        likeliest_role="spouse",
        well_served=_well_served(mentions, table),
        contexts=contexts_of(mentions, naming, timeline, number(table["given"].cast(pl.String))),
    )


def _well_served(mentions: Mentions, table: pl.DataFrame) -> Bools:
    """Those who have a given name in full and a last name, and a close relative who has too."""
    is_named = (table["given"].is_not_null() & table["sound"].is_not_null()).to_numpy()
    records, relatives = mentions.kin("father", "mother", "spouse", "child")
    return np.asarray(is_named & mask_of(len(is_named), records[is_named[relatives]]))


def _aliases(naming: Naming, sounds: pl.Series) -> dict[str, pl.Series]:
    """Only the columns that some record fills."""
    listed = pl.DataFrame(naming.surnames.aliases, {"code": int, "alias": str}, orient="row")
    listed = listed.with_columns(place=pl.int_range(pl.len()).over("code"))
    texts = [sounds.clear(len(sounds)) for _ in range(_MOST_ALIASES)]
    for n, column in enumerate(texts):
        column.scatter(*listed.filter(place=n).select("code", "alias"))
    found = [_look_up(column, naming.last) for column in texts]
    found += [_look_up(column, naming.by_father) for column in (sounds, texts[0])]
    return {f"alias {n}": column for n, column in enumerate(found) if column.count()}


def _look_up(texts: pl.Series, codes: Ints) -> pl.Series:
    return pl.concat([texts, pl.Series([None], dtype=pl.String)]).cast(pl.Categorical).gather(codes)
