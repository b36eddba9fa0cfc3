"""What linking has found about persons."""

from dataclasses import dataclass

import polars as pl
import polars.selectors as cs

from linkgraph.graph.store import Edges, Nodes
from linkgraph.kinds.persons.features.mentions import Tables
from linkgraph.kinds.persons.graph import result_parts
from linkgraph.linkage.graph import resolution_part
from linkgraph.linkage.result import Result
from linkgraph.values.date_text import date_text

_KIN_LABELS = {"father": "father", "mother": "mother", "spouse": "spouse", "child": "children"}


@dataclass(frozen=True)
class PersonResult(Result):
    """`entities` are as `fuse_persons` gives them."""

    normalised: pl.DataFrame
    """The records as `Tables` has them, and the bounds that `Timeline.bounds` gives."""
    relatives: pl.DataFrame
    """Record `relative` is the `role` (father, mother, spouse, godparent, witness) of `record`."""
    record_events: pl.DataFrame
    record_names: pl.DataFrame
    record_problems: pl.DataFrame
    """Those three as `Tables` has them."""
    family: pl.DataFrame
    """Person `relative` is the `role` of person `entity`. Spouses are listed both ways."""
    events: pl.DataFrame
    """See `fuse_events`."""
    names: pl.DataFrame
    """See `fuse_names`."""
    places: pl.DataFrame
    """See `Places.table`."""
    authorities: pl.DataFrame
    """See `match_persons`. Empty without an authority file."""

    def mentions(self) -> Tables:
        further = self.record_events, self.record_names, self.record_problems
        return Tables(self.records, self.normalised, self.relatives, *further)

    def ties(self) -> pl.DataFrame:
        return self.relatives

    def locations(self) -> pl.DataFrame:
        columns = self.records["residence"], *self.normalised.select(cs.ends_with("place"))
        texts = pl.concat(column.to_frame("text").with_row_index("record") for column in columns)
        return texts.join(self.places, "text")

    def related(self, records: pl.Series) -> pl.DataFrame:
        is_asked = pl.col("record").is_in(records.implode())
        children = self.relatives.filter(pl.col("role").is_in(["father", "mother"])).select(
            record="relative", relative="record", role=pl.lit("child")
        )
        kin = pl.concat([self.relatives.filter(is_asked), children.filter(is_asked)])
        labels = pl.DataFrame({"role": list(_KIN_LABELS), "label": list(_KIN_LABELS.values())})
        kin = labels.join(kin, "role", maintain_order="left_right")
        return kin.select("record", "label", "relative")

    def in_order(self, records: pl.Series) -> pl.Series:
        """By the dates of their documents."""
        days = self.normalised["date"].gather(records).struct.field("start")
        return records.gather(days.arg_sort(nulls_last=True))

    def cards(self, records: pl.Series) -> pl.DataFrame:
        def told(*parts: pl.Expr | str, by: str = ", ") -> pl.Expr:
            return pl.concat_str(parts, separator=by, ignore_nulls=True).replace("", None)

        def shown(place: str) -> pl.Expr:
            return pl.col(place).str.replace_all(r"\s+<\S+>", "")

        raw = self.records[records].select("age", "occupation", "residence", day="date")
        cards = (
            self.normalised[records]
            .drop("age")
            .hstack(raw)
            .select(
                record=records.cast(pl.Int64),
                caption=pl.col("name").fill_null("N.N."),
                role=pl.col("role").str.replace("_", "\u2019s "),
                document=told("event", "day", shown("place")),
                sex="sex",
                age="age",
                **{
                    label: pl.when(~pl.col("event").eq_missing(event)).then(
                        told(date_text(pl.col(event)), shown(f"{event}_place"))
                    )
                    for event, label in (
                        ("birth", "born"),
                        ("baptism", "baptised"),
                        ("death", "died"),
                        ("burial", "buried"),
                    )
                },
                occupation="occupation",
                residence=shown("residence"),
            )
        )
        kin = self.related(cards["record"])
        kin = kin.with_columns(name=self.normalised["name"].gather(kin["relative"])).drop_nulls()
        for label in _KIN_LABELS.values():
            names = (
                kin.filter(label=label)
                .group_by("record")
                .agg(pl.col("name").sort().str.join("; ").alias(label))
            )
            cards = cards.join(names, "record", how="left", maintain_order="left")
        return cards.drop("record")

    def graph(self) -> list[Nodes | Edges]:
        return [*result_parts(self), resolution_part(self, "Person")]
