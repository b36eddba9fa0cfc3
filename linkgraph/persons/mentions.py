"""Person records as linkgraph understands them."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from linkgraph.linkage.numbering import number_records
from linkgraph.persons.parsing import parse_values
from linkgraph.persons.roles import look_up_roles
from linkgraph.readers.collection import Collection
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.names import NameParser
from linkgraph.values.text import fold, map_distinct

_PARSED = "parsed"
_SUBJECTS = {"birth": "child", "baptism": "child", "death": "deceased", "burial": "deceased"}
_EVENTS = {"groom": "marriage", "bride": "marriage", "deceased": "death"}


class Mentions:
    """`written` and `read` have a row for each record, in the order of their numbers.

    `read` has `event`, `role` and `sex` as terms of the lexicon; the parts of the name and the
    whole `name`; the struct `age`; the structs `date`, `birth`, `baptism`, `death`, `burial` and
    `wedding` (`start`, `end`, `precision`); and `birth_place` and `death_place`.
    """

    def __init__(self, collections: Sequence[Collection], lexicon: Lexicon) -> None:
        self.lexicon, self.parser = lexicon, NameParser(lexicon)
        self.evidence = sorted({name for c in collections for name in c.evidence})
        with_values, problems = [], []
        for collection in collections:
            values, found = parse_values(collection, lexicon)
            records = collection.records.with_columns(values.to_struct(_PARSED))
            with_values.append(replace(collection, records=records))
            problems.append(found)
        self.problems = pl.concat(problems)
        records, self.stated_relatives = number_records(with_values)
        self.written = records.drop(_PARSED)
        children = self.stated_relatives.filter(pl.col("role").is_in(["father", "mother"])).select(
            record="relative", relative="record", role=pl.lit("child")
        )
        self.relatives = pl.concat([self.stated_relatives, children])
        names = self._names()
        events = self._events(records[_PARSED].struct.unnest())
        self.roles = look_up_roles(events["event"], events["role"])
        self.read = names.hstack(events).with_columns(sex=self._sex(events["sex"], names["given"]))

    def kin(self, *roles: str) -> tuple[pl.Series, pl.Series]:
        """Records, and their relatives in these roles."""
        found = self.relatives.filter(pl.col("role").is_in(roles))
        return found["record"], found["relative"]

    def _names(self) -> pl.DataFrame:
        names = self.parser.parse(self.written)
        # A lone name that others bear as a surname stands in the wrong column.
        given, surname = map_distinct(names["given"], fold), map_distinct(names["surname"], fold)
        is_lone = surname.is_null() & names["patronym"].is_null()
        as_surname, as_given = _counts(given, surname), _counts(given, given.filter(~is_lone))
        is_unknown = map_distinct(given.filter(is_lone), self.parser.sex).is_null()
        misplaced = is_lone & (as_surname > as_given)
        misplaced.scatter(is_lone.arg_true(), misplaced.filter(is_lone) & is_unknown)
        names = names.with_columns(
            given=pl.when(~misplaced).then("given"),
            surname=pl.when(misplaced).then("given").otherwise("surname"),
        )
        whole = pl.concat_str(names.columns, separator=" ", ignore_nulls=True)
        return names.with_columns(name=whole.replace("", None))

    def _events(self, values: pl.DataFrame) -> pl.DataFrame:
        event, role = pl.col("event"), pl.col("role")
        subject = event.replace_strict(_SUBJECTS, default=None)
        is_offspring = role.is_in(["son", "daughter"]) & (subject == "child")
        is_subject = role.is_null() | (role == subject) | is_offspring

        def own(name: str, column: str = "date") -> pl.Expr:
            return pl.when((event == name) & is_subject).then(column)

        def stated(column: str, otherwise: pl.Expr) -> pl.Expr:
            is_stated = pl.col(column).struct.field("precision").is_not_null()
            return pl.when(is_stated).then(column).otherwise(otherwise)

        return (
            values.hstack(self.written.select("place", "birth_place", "death_place"))
            .with_columns(event=self._terms("event"), role=self._terms("role"))
            .with_columns(event.fill_null(role.replace_strict(_EVENTS, default=None)))
            .select(
                *("event", "role", "sex", "age", "date"),
                birth=stated("birth_date", own("birth")),
                baptism=own("baptism"),
                death=stated("death_date", own("death")),
                burial=own("burial"),
                wedding=pl.when(event == "marriage", role.is_in(["groom", "bride"])).then("date"),
                birth_place=pl.coalesce("birth_place", own("birth", "place")),
                death_place=pl.coalesce("death_place", own("death", "place")),
                is_subject=(is_subject & subject.is_not_null()).fill_null(False),
            )
        )

    def _terms(self, column: str) -> pl.Series:
        """An event or role that the lexicon lacks is kept, folded."""
        texts = self.written[column]
        return self.lexicon.translate(f"{column}s", texts).fill_null(map_distinct(texts, fold))

    def _sex(self, stated: pl.Series, given: pl.Series) -> pl.Series:
        sex = stated.fill_null(self.roles["sex"])
        for role, implied in (("father", "M"), ("mother", "F")):
            parents = self.kin(role)[1]
            sex.scatter(parents.filter(sex.gather(parents).is_null()), implied)
        return sex


def _counts(texts: pl.Series, among: pl.Series) -> pl.Series:
    counts = among.drop_nulls().rename("text").value_counts()
    return texts.replace_strict(counts["text"], counts["count"], default=0, return_dtype=pl.UInt32)
