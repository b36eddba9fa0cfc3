"""How a large register of persons is divided among the workers of a cluster."""

from collections.abc import Iterable
from dataclasses import replace
from zlib import crc32

import numpy as np
import polars as pl
import polars.selectors as cs

from linkgraph.arrays import Bools, Ints, mask_of
from linkgraph.kinds.persons.kind import Persons
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.linkage.partitions import NUMBER, REFERENCES, Home
from linkgraph.values.comparators.base import NOTHING, Vocabulary

_BY_RECORD = ("relatives", "record_events", "record_names")
_PROBLEMS = ("problems", "record_problems")
_BY_ENTITY = ("entities", "family", "events", "names", "implausible")


def homes(persons: Persons) -> list[Home]:
    """First the sound of the surname. Those who have no relatives to be found through when that
    is misspelt also meet by the given name, the day of birth and the residence."""
    naming, birth = persons.naming, persons.timeline.birth
    surname = _hashed(naming.surnames.sounds, naming.last)
    given = _hashed(("".join(name[:1]) for name in naming.given.stems), naming.own_given)
    day = birth.day.fill_null(NOTHING).cast(pl.Int32).to_numpy()
    places = Vocabulary(persons.records["residence"], unseen=0)
    home = _hashed(places.values, places.codes)
    has_kin = mask_of(len(given), persons.mentions.relatives["record"].to_numpy())
    return [
        Home(np.where(surname == NOTHING, given, surname), given),
        Home(np.where(has_kin, NOTHING, given), np.where(day == NOTHING, NOTHING, day // 10_000)),
        Home(np.where(has_kin, NOTHING, day), given),
        Home(np.where(has_kin, NOTHING, home), given),
    ]


def own_share(result: PersonResult, is_own: Bools) -> PersonResult:
    """What the result of a part tells of its own records, with their numbers in the project."""
    records, numbers = result.records.filter(is_own), result.records[NUMBER]
    references = cs.by_name(*REFERENCES, require_all=False)
    in_project = pl.lit(numbers).gather(references).name.keep()
    tables = {"links": result.links.with_columns(in_project)}
    for name in _BY_RECORD:
        table = getattr(result, name)
        table = table.filter(is_own[table["record"].to_numpy()])
        tables[name] = table.with_columns(in_project)
    for name in _BY_ENTITY:
        tables[name] = getattr(result, name).join(records, "entity", "semi", maintain_order="left")
    halo = result.records.filter(~is_own).select("collection", record="id")
    for name in _PROBLEMS:
        tables[name] = getattr(result, name).join(halo, halo.columns, "anti")
    normalised = result.normalised.filter(is_own).with_columns(records[NUMBER])
    return replace(result, records=records, normalised=normalised, **tables)


def _hashed(texts: Iterable[str], codes: Ints) -> Ints:
    hashes = [crc32(text.encode()) >> 2 for text in texts]
    return np.array([*hashes, NOTHING], dtype=np.int32)[codes]
