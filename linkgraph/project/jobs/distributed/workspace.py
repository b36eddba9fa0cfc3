"""The files through which the tasks of one job pass on what they make."""

import pickle
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

import numpy as np
import polars as pl
import polars.selectors as cs

from linkgraph.arrays import Ints
from linkgraph.kinds.kind import Inputs
from linkgraph.linkage.partitions import NUMBER
from linkgraph.project.jobs.linking import inputs_of
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder
from linkgraph.readers.collection import Collection
from linkgraph.values.dates import Order, proved_order

_OF_RECORDS = ("relatives", "events", "names")


@dataclass(frozen=True)
class Workspace:
    """A temporary folder that all workers see. Tasks write only here."""

    path: Path
    project: Path
    kind: str

    @property
    def cache(self) -> Cache:
        """The cache that the tasks fill."""
        return Cache(self.path / "cache")

    @property
    def folder(self) -> Folder:
        return Folder(self.project)

    def put(self, name: str, numbers: Ints) -> None:
        np.save(self.path / name, numbers)

    def get(self, name: str) -> Ints:
        """Only what is looked at is read from the disk."""
        return np.asarray(np.load(self.path / f"{name}.npy", mmap_mode="r"))

    def send(self, box: str, sender: int, content: object) -> None:
        (self.path / box).mkdir(exist_ok=True)
        (self.path / box / f"{sender:09}").write_bytes(pickle.dumps(content))

    def receive(self, box: str) -> list[Any]:
        """All that was sent to this box, in the order of the senders."""
        return [pickle.loads(file.read_bytes()) for file in sorted((self.path / box).glob("*"))]

    def send_rows(self, name: str, sender: int, table: pl.DataFrame, parts: Ints) -> None:
        """Send each row to the box of this `name` in its part."""
        pieces = table.with_columns(part=parts).partition_by("part", as_dict=True)
        for (part,), piece in pieces.items():
            self.send(f"{name}-{part}", sender, piece.drop("part"))

    def piece(self, name: str, part: int) -> Path:
        """Where a part writes its piece of the file with this name."""
        return self.path / f"{part:06}-{name}"

    def append_pieces(self, name: str, whole: BinaryIO, *, have_headers: bool = False) -> None:
        for n, file in enumerate(sorted(self.path.glob(f"*-{name}"))):
            with file.open("rb") as piece:
                if n and have_headers:
                    piece.readline()
                shutil.copyfileobj(piece, whole)

    def join_tables(self, name: str, path: Path) -> None:
        """Write the pieces of one CSV file after each other, under one header."""
        with path.open("wb") as whole:
            self.append_pieces(name, whole, have_headers=True)

    def read(self, rows: range) -> list[Collection]:
        """These records of the project, each with its `NUMBER`."""
        collections, first = [], rows.start
        for collection in self.folder.slice(rows):
            records = collection.records.with_columns(
                (pl.int_range(pl.len()) + first).alias(NUMBER)
            )
            collections.append(
                replace(collection, records=records, date_order=_date_order(collection))
            )
            first += len(records)
        return collections

    def deal_out(self, parts: int, rows: range) -> None:
        """A task: send these records to every part that holds them."""
        collections, owners = self.read(rows), self.get("owners")
        for part in range(parts):
            held = self.get(f"held-{part}")
            here = pl.Series(held[slice(*np.searchsorted(held, [rows.start, rows.stop]))])
            owned = here.filter(owners[here.to_numpy()] == part)
            pieces = (_only(collection, here, owned) for collection in collections)
            self.send(f"records-{part}", rows.start, [c for c in pieces if len(c.records)])

    def inputs_of(self, part: int) -> Inputs:
        """What `deal_out` has sent to a part, with the model if one has been fitted."""
        by_name: dict[str, list[Collection]] = {}
        for pieces in self.receive(f"records-{part}"):
            for piece in pieces:
                by_name.setdefault(piece.name, []).append(piece)
        inputs = inputs_of(self.folder, [joined(pieces) for pieces in by_name.values()])
        models = self.receive("model")
        return replace(inputs, models={self.kind: models[0]}) if models else inputs


@contextmanager
def open_workspace(folder: Folder, kind: str) -> Iterator[Workspace]:
    """Tasks of a command that was killed may still be running, so each job has a new one."""
    (caches := Cache.of(folder).path.parent).mkdir(exist_ok=True)
    with TemporaryDirectory(prefix=".partial-", dir=caches) as path:
        space = Workspace(Path(path).resolve(), folder.path.resolve(), kind)
        space.cache.path.mkdir()
        yield space


def joined(pieces: list[Collection]) -> Collection:
    """Pieces of one collection as one, without the ties to relatives that none of them holds."""
    tables: dict[str, Any] = {
        name: pl.concat((getattr(piece, name) for piece in pieces), rechunk=True)
        for name in ("records", "problems", *_OF_RECORDS)
    }
    is_held = pl.col("relative").is_in(tables["records"]["id"].implode())
    return replace(pieces[0], **tables | {"relatives": tables["relatives"].filter(is_held)})


def _date_order(collection: Collection) -> Order | None:
    """Settled here, because the few dates that a part gets of a file may not prove it."""
    proved = set(map(proved_order, collection.records.select(cs.ends_with("date")))) - {None}
    return collection.date_order or (proved.pop() if len(proved) == 1 else None)


def _only(collection: Collection, held: pl.Series, owned: pl.Series) -> Collection:
    """The `held` records. The problems of no record go to the owner of the first."""
    every = collection.records
    records = every.filter(pl.col(NUMBER).is_in(held.implode()))
    ids = records["id"].implode()
    tables: dict[str, Any] = {
        name: getattr(collection, name).filter(pl.col("id").is_in(ids)) for name in _OF_RECORDS
    }
    is_wanted = pl.col("record").is_in(ids)
    if every[NUMBER][0] in owned:
        is_wanted |= ~pl.col("record").is_in(every["id"].implode()).fill_null(False)
    problems = collection.problems.filter(is_wanted)
    lines = collection.lines.clear()
    return replace(collection, records=records, problems=problems, lines=lines, **tables)
