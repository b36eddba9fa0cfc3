"""Person records, raw and normalised, with their relatives, events and further names."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import polars as pl
import polars.selectors as cs

from linkgraph.arrays import Ints, compact
from linkgraph.kinds.persons.features.companions import companions
from linkgraph.kinds.persons.features.events import other_events, vital_events
from linkgraph.kinds.persons.features.parsing import PARSED, parse_values
from linkgraph.kinds.persons.features.placeholders import without_placeholders
from linkgraph.kinds.persons.features.places import Places
from linkgraph.kinds.persons.features.roles import look_up_roles
from linkgraph.linkage.numbering import number_records, with_numbers
from linkgraph.readers.collection import KIN, Collection
from linkgraph.readers.stacks import changed_in_batches
from linkgraph.threads import at_once
from linkgraph.values.comparators.base import NOTHING
from linkgraph.values.comparators.term_frequencies import TermFrequencies
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.names import NameParser
from linkgraph.values.text import fold, map_distinct


class Tables(NamedTuple):
    """The first two have a row for each record. The others refer to a `record` by its number."""

    raw: pl.DataFrame
    normalised: pl.DataFrame
    """`event`, `role` and `sex` as terms of the lexicon; the whole `name` and its parts, also
    `folded`; the structs `age` and `date`; and a date and a place for each `VITAL` event."""
    relatives: pl.DataFrame
    events: pl.DataFrame
    """Marriages, and all else that a life may have more than once."""
    names: pl.DataFrame
    """Further names, each with its `use`."""
    problems: pl.DataFrame


class Mentions:
    """The `Tables`, and what follows from them. `relatives` lists kin both ways."""

    def __init__(
        self,
        tables: Tables,
        collections: Sequence[Collection],
        lexicon: Lexicon,
        places: pl.DataFrame,
        frequencies: TermFrequencies,
    ) -> None:
        self.raw, self.normalised, stated, self.events, self.names, self.problems = tables
        self.lexicon, self.parser, self.frequencies = lexicon, NameParser.of(lexicon), frequencies
        self.in_tree = self.raw["collection"].is_in([c.name for c in collections if c.is_tree])
        children = stated.filter(pl.col("role").is_in(["father", "mother"])).select(
            record="relative", relative="record", role=pl.lit("child")
        )
        self.stated_relatives = stated
        kin = pl.concat([stated.filter(pl.col("role").is_in(KIN)), children])
        self.relatives = kin.cast({"role": pl.Categorical}).rechunk()
        told = (
            self.raw["residence"],
            self.events["place"],
            *self.normalised.select(cs.ends_with("place")),
        )
        self.places = Places(pl.concat(column.alias("text") for column in told), places, lexicon)

    @cached_property
    def companions(self) -> pl.DataFrame:
        return companions(self.raw, self.stated_relatives)

    def roles(self) -> pl.DataFrame:
        return look_up_roles(self.normalised["event"], self.normalised["role"])

    def column(self, name: str) -> pl.Series:
        """Normalised where there is such a column, or else raw. It is empty if no source has it."""
        empty = pl.Series(name, dtype=pl.String).clear(len(self.raw))
        return self.normalised.get_column(name, default=self.raw.get_column(name, default=empty))

    def kin(self, *roles: str) -> tuple[Ints, Ints]:
        """Records, and their relatives in these roles."""
        found = self.relatives.filter(pl.col("role").is_in(roles))
        return found["record"].to_numpy(), found["relative"].to_numpy()

    def one(self, role: str) -> Ints:
        """For each record a relative in this role, or NOTHING."""
        found = np.full(len(self.raw), NOTHING)
        np.maximum.at(found, *self.kin(role))
        return found


def normalise(collections: Sequence[Collection], lexicon: Lexicon) -> Tables:
    """Number the records of all collections, and parse their values."""
    parsed = changed_in_batches(collections, lambda own: parse_values(own, lexicon))
    parser = NameParser.of(lexicon)
    # Namesakes lie side by side, so that comparing them stays within the processor's cache.
    records = number_records(parsed, "surname", "name", "patronym", "given")
    names = parse_names(with_numbers(records, {c.name: c.names for c in parsed}), parser)
    ties = {c.name: c.relatives for c in parsed}, {c.name: c.events for c in parsed}
    problems = [c.problems for c in parsed]
    del parsed  # The records take much memory, and are now held twice.
    told, own_names = at_once(
        partial(_events_and_relatives, records, *ties, lexicon),
        partial(_own_names, records, names, parser),
    )
    events, relatives, others = told
    normalised, placeholders = without_placeholders(
        own_names.hstack(events), records, relatives, parser
    )
    problems.append(placeholders)
    return Tables(
        records.drop(PARSED), compact(normalised), relatives, others, names, pl.concat(problems)
    )


def _events_and_relatives(
    records: pl.DataFrame,
    relatives_by_collection: dict[str, pl.DataFrame],
    events_by_collection: dict[str, pl.DataFrame],
    lexicon: Lexicon,
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """All of `Tables.normalised` but the names; and the tables `relatives` and `events`."""
    relatives = with_numbers(records, relatives_by_collection, "relative")
    further = with_numbers(records, events_by_collection, "spouse")
    values = (
        records[PARSED]
        .struct.unnest()
        .with_columns(
            *records.select("place", "birth_place", "death_place"),
            event=_terms(records["event"], lexicon),
            role=_terms(records["role"], lexicon),
            document=records.select("collection", "document").hash_rows(),
        )
    )
    events = vital_events(values, further)
    others = other_events(events, relatives, further)
    return events.with_columns(sex=_sex(events, relatives)), relatives, others


def parse_names(names: pl.DataFrame, parser: NameParser) -> pl.DataFrame:
    """From the `record`, `use`, `given` and `surname` of further names to `Tables.names`."""
    blank = {part: pl.lit(None, pl.String) for part in ("name", "patronym", "prefix")}
    return names.select("record", "use").hstack(parser.parse(names.with_columns(**blank)))


def folded(names: pl.DataFrame) -> pl.DataFrame:
    parts = ("given", "prefix", "surname")
    return pl.DataFrame({f"folded_{part}": map_distinct(names[part], fold) for part in parts})


def _own_names(records: pl.DataFrame, further: pl.DataFrame, parser: NameParser) -> pl.DataFrame:
    names = parser.parse(records)
    # A lone name that others bear as a surname stands in the wrong column.
    given, surname = map_distinct(names["given"], fold), map_distinct(names["surname"], fold)
    is_lone = surname.is_null() & names["patronym"].is_null()
    as_surname, as_given = _counts(given, surname), _counts(given, given.filter(~is_lone))
    is_unknown = map_distinct(given.filter(is_lone), parser.sex).is_null()
    misplaced = is_lone & (as_surname > as_given)
    misplaced.scatter(is_lone.arg_true(), misplaced.filter(is_lone) & is_unknown)
    names = names.with_columns(
        given=pl.when(~misplaced).then("given"),
        surname=pl.when(misplaced).then("given").otherwise("surname"),
    )
    whole = pl.concat_str(names.columns, separator=" ", ignore_nulls=True)
    # Who has no birth name goes by the first of the other surnames.
    others = further.drop_nulls("surname").sort(
        "record", pl.col("use") != "unknown", maintain_order=True
    )
    others = pl.select(record=pl.int_range(len(names))).join(
        others.unique("record", keep="first"), "record", how="left", maintain_order="left"
    )
    borrows = names["surname"].is_null() & others["surname"].is_not_null()
    names = names.with_columns(
        *(pl.when(borrows).then(others[c]).otherwise(c) for c in ("prefix", "surname")),
        surname_use=pl.when(borrows).then(others["use"]),
    ).with_columns(name=whole.replace("", None))
    return names.hstack(folded(names))


def _terms(texts: pl.Series, lexicon: Lexicon) -> pl.Series:
    """An event or role that the lexicon lacks is kept, folded."""
    return lexicon.translate(f"{texts.name}s", texts).fill_null(map_distinct(texts, fold))


def _sex(events: pl.DataFrame, relatives: pl.DataFrame) -> pl.Series:
    """As stated, or else as a role implies."""
    sex = events["sex"].fill_null(look_up_roles(events["event"], events["role"])["sex"])
    for role, implied in (("father", "M"), ("mother", "F")):
        parents = relatives.filter(role=role)["relative"]
        sex.scatter(parents.filter(sex.gather(parents).is_null()), implied)
    return sex


def _counts(texts: pl.Series, among: pl.Series) -> pl.Series:
    counts = among.drop_nulls().rename("text").value_counts()
    return texts.replace_strict(counts["text"], counts["count"], default=0, return_dtype=pl.UInt32)
