"""See a result that was made in parts, one part at a time.

A part's view has what the part owns, and enough around it to say all that the whole result says
of that: everyone on its documents, their relatives, and the ties and names of those persons.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import polars.selectors as cs

from linkgraph.arrays import Bools, Ints, contains, mask_of, numbered
from linkgraph.kinds.persons.division import own_share
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.linkage.identity import as_numbers
from linkgraph.linkage.partitions import NUMBER, REFERENCES, Surroundings
from linkgraph.project.jobs.distributed.cluster import Cluster
from linkgraph.project.jobs.distributed.workspace import Workspace
from linkgraph.project.storage.cache import Cache

_SENT = {
    "records": ("records", NUMBER),
    "normalised": ("records", NUMBER),
    "relatives": ("records", "record"),
    "events": ("persons", "entity"),
    "family": ("persons", "entity", "relative"),
    "entities": ("persons and relatives", "entity"),
}
"""For each table what a view holds, and the columns of which one must refer to that."""
_REFERENCES = cs.by_name(*REFERENCES, require_all=False)


class View(NamedTuple):
    result: PersonResult
    """Its links, names, places and working tables are the part's own only."""
    is_own: Bools

    def own(self) -> PersonResult:
        return own_share(self.result, self.is_own)


@dataclass(frozen=True)
class Views:
    """Of the result in the `source`. Their files in the workspace begin with the `name`."""

    space: Workspace
    source: Cache
    name: str

    @property
    def parts(self) -> range:
        return range(self.source.parts(self.space.kind))

    def prepare(self, cluster: Cluster) -> None:
        cluster.run(_plan, self)
        list(cluster.map(partial(_send, self), self.parts))

    def open(self, part: int) -> View:
        own, received = self.share(part), self.space.receive(f"{self.name}-{part}")
        tables: dict[str, Any] = {
            name: pl.concat((sent[name] for sent in received), how="diagonal_relaxed").sort(
                key, maintain_order=True
            )
            for name, (_, key, *_) in _SENT.items()
        }
        numbers = tables["records"][NUMBER]
        local = _REFERENCES.replace_strict(numbers, np.arange(len(numbers)), default=None)
        tables |= {
            "normalised": tables["normalised"].drop(NUMBER),
            "relatives": tables["relatives"].with_columns(local).drop_nulls(),
            "links": own.links.with_columns(local),
            "record_events": own.record_events.clear(),
            "record_names": own.record_names.clear(),
        }
        return View(replace(own, **tables), numbers.is_in(own.records[NUMBER].implode()).to_numpy())

    def share(self, part: int) -> PersonResult:
        share = self.source.share(self.space.kind, part)
        assert isinstance(share, PersonResult)
        return share

    def columns(self, table: str, *columns: str | pl.Expr) -> list[pl.DataFrame]:
        """Some columns of each part's share."""
        return [piece.select(columns) for piece in self.source.pieces(self.space.kind, table)]


def _plan(views: Views) -> None:
    """A task: note the records and the persons that each view is to hold."""
    entity, relative = (
        pl.col(c).map_batches(_as_numbers, pl.Int64) for c in ("entity", "relative")
    )
    document = pl.struct("collection", "document").hash().reinterpret(signed=True).alias("document")
    shares = views.columns("records", NUMBER, entity, document)
    owners = np.repeat(views.parts, list(map(len, shares)))
    numbers, ids, documents = (column.to_numpy() for column in pl.concat(shares))
    row = np.zeros(numbers.max(initial=0) + 1, dtype=np.int32)
    row[numbers] = np.arange(len(numbers))
    one, other = (row[end] for end in pl.concat(views.columns("relatives", "record", "relative")))
    documents = numbered(documents)[1]
    is_far = documents[one] != documents[other]
    surroundings = Surroundings(documents, (one[is_far], other[is_far]))
    ids, person = numbered(ids)
    family = np.searchsorted(ids, pl.concat(views.columns("family", entity, relative)).to_numpy()).T
    for part, links in enumerate(views.columns("links", _REFERENCES)):
        # Twice, since a relative of anyone on a document can be the reason to close it.
        held = surroundings.with_halo(surroundings.with_halo(owners == part))
        held[row[links.unpivot()["value"].drop_nulls()]] = True
        persons = mask_of(len(ids), person[held])
        relatives = mask_of(len(ids), family[:, persons[family].any(axis=0)])
        views.space.put(f"{views.name} {part} records", np.sort(numbers[held]))
        views.space.put(f"{views.name} {part} persons", ids[persons])
        views.space.put(f"{views.name} {part} persons and relatives", ids[persons | relatives])


def _send(views: Views, sender: int) -> None:
    """A task: send each view what it needs of one part's share."""
    tables = vars(views.share(sender))
    keys = {
        name: [_as_numbers(tables[name][column]).to_numpy() for column in columns]
        for name, (_, *columns) in _SENT.items()
    }
    for part in views.parts:
        sent = {}
        for name, (what, *_) in _SENT.items():
            held: Ints = views.space.get(f"{views.name} {part} {what}")
            sent[name] = tables[name].filter(
                np.any([contains(held, k) for k in keys[name]], axis=0)
            )
        views.space.send(f"{views.name}-{part}", sender, sent)


def _as_numbers(column: pl.Series) -> pl.Series:
    """Of records, or of entities by their ids."""
    return pl.Series(column.name, as_numbers(column)) if column.dtype == pl.String else column
