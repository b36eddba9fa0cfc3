"""Read a large CSV file in pieces, each on a worker, as though each were a file of its own.

That gives the records of a whole reading only if the rows have ids, no document is torn, and
nothing is carried from row to row. Any other file is read whole, by the command itself.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO, NamedTuple

import numpy as np
import polars as pl

from linkgraph.arrays import Ints, distinct
from linkgraph.errors import InputError
from linkgraph.progress import Progress
from linkgraph.project.jobs.distributed.cluster import Cluster, open_cluster
from linkgraph.project.jobs.loading import Prepared, load_files
from linkgraph.project.jobs.reloading import Reloader
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.records import TABLES
from linkgraph.readers.inputs import Input
from linkgraph.readers.opening import collection_name
from linkgraph.readers.tables.delimited import delimited_grid
from linkgraph.readers.tables.mapping import Mapping, read_mapping
from linkgraph.readers.tables.reading import Read
from linkgraph.readers.tables.report import Reading, combined

PIECE_BYTES = 20_000_000
_LEAST_SAMPLE, _SAMPLE_LINES = 30_000, 300
_CARRYING = (
    *("ditto", "ditto_dashes", "fill_down", "numbers_restart", "first_role", "row_roles"),
    *("skip_rows", "keep_rows"),
)
"""The keys of a mapping that depend on the rows above."""


class _File(NamedTuple):
    path: Path
    project: Path
    given: Mapping | None
    scratch: Path

    def content(self, start: int, end: int) -> bytes:
        """The header, and the lines between these bytes."""
        with self.path.open("rb") as file:
            header = file.readline()
            file.seek(start)
            return header + file.read(end - start)

    def read(self, content: bytes) -> Read:
        file = Input(self.path, collection_name(self.path), content)
        return Reloader(Folder(self.project), self.given).read(file)[0][0]


class _Piece(NamedTuple):
    """How a piece was read. Its `ids` and `documents` are hashes."""

    reading: Reading
    rows: int
    ids: Ints
    documents: Ints


def load(
    folder: Folder,
    address: str,
    files: Sequence[Path],
    mapping: Path | None,
    unique: bool,
    progress: Progress,
) -> tuple[Reading, ...]:
    """Like `load_files`, with the cluster whose scheduler is at `address`."""
    large = [path for path in files if _is_large_table(folder, path)]
    if not large:
        return load_files(folder, files, mapping, unique, progress)
    folder.path.mkdir(parents=True, exist_ok=True)
    given, prepared = read_mapping(mapping) if mapping else None, {}
    with (
        open_cluster(address) as cluster,
        TemporaryDirectory(prefix=".partial-", dir=folder.path) as scratch,
    ):
        for n, path in enumerate(large if cluster.sees(folder.path, *large) else ()):
            progress.begin(f"Reading {path.name} in pieces")
            file = _File(
                path.resolve(), folder.path.resolve(), given, Path(scratch, str(n)).resolve()
            )
            if found := _in_pieces(cluster, file):
                prepared[path] = found
        readings = load_files(folder, files, mapping, unique, progress, prepared)
    whole, note = set(large) - set(prepared), "it could not be read in pieces, and was read whole"
    return tuple(replace(r, notes=(*r.notes, note)) if r.file in whole else r for r in readings)


def _is_large_table(folder: Folder, path: Path) -> bool:
    """If another file has its name in the project, only all its records tell whether it is that."""
    known = folder.config().collections.get(collection_name(path)) if folder.exists() else None
    is_table = path.suffix.lower() in (".csv", ".tsv") and path.is_file()
    is_new_or_same = known is None or known.file == str(path.resolve())
    return is_table and is_new_or_same and path.stat().st_size > PIECE_BYTES


def _in_pieces(cluster: Cluster, file: _File) -> Prepared | None:
    """None if the pieces would not add up to the whole."""
    if not (cuts := cluster.run(partial(_cuts, PIECE_BYTES), file)):
        return None
    (file.scratch / "whole").mkdir(parents=True)
    found = list(cluster.map(partial(_read_piece, file), pairwise(cuts)))
    pieces = [piece for piece in found if piece]
    if len(pieces) < len(found) or any(
        p.reading.mapping != pieces[0].reading.mapping for p in pieces
    ):
        return None
    for hashes in ([piece.ids for piece in pieces], [piece.documents for piece in pieces]):
        if len(distinct(np.concatenate(hashes))) < sum(map(len, hashes)):
            return None
    offsets = [0, *accumulate(piece.rows for piece in pieces[:-1])]
    cluster.run(partial(_join, file), dict(zip(cuts, offsets, strict=False)))
    readings = [piece.reading for piece in pieces]
    reading = replace(
        combined(readings),
        skipped_rows={
            row + offset: why
            for r, offset in zip(readings, offsets, strict=True)
            for row, why in r.skipped_rows.items()
        },
        notes=tuple(dict.fromkeys(note for r in readings for note in r.notes)),
    )
    # The first piece is a short one, which the command reads to know the collection's name.
    return Prepared(file.content(*cuts[:2]), reading, file.scratch / "whole")


def _cuts(step: int, file: _File) -> list[int]:
    """A task: the bytes at which the pieces begin, and the end. Empty if there is no way to cut."""
    size = file.path.stat().st_size
    with file.path.open("rb") as opened:
        header, start = opened.readline(), opened.tell()
        try:
            sample = header + b"".join(opened.readlines(max(step // 100, _LEAST_SAMPLE)))
            columns = _document_columns(file, sample)
            targets = (opened.tell(), *range(step, size - step // 2, step))
            return sorted({start, size, *(_cut(file, opened, header, n, columns) for n in targets)})
        except (InputError, UnicodeError):
            return []


def _document_columns(file: _File, sample: bytes) -> list[str]:
    """The numbers of the columns that name a document, as a `Grid` has them."""
    lines = sample.splitlines(keepends=True)
    # The last document may be torn, and then a relative is missing.
    for dropped in range(_SAMPLE_LINES // 10):
        try:
            columns = file.read(b"".join(lines[: len(lines) - dropped])).reading.columns
        except InputError:
            continue
        uses = enumerate((column.uses for column in columns), start=1)
        return [str(n) for n, own in uses if any(use.field == "document" for use in own)]
    return []


def _cut(file: _File, opened: BinaryIO, header: bytes, near: int, columns: list[str]) -> int:
    """The first byte after `near` at which a line begins with another document."""
    opened.seek(near)
    opened.readline()
    start, lines = opened.tell(), [opened.readline() for _ in range(_SAMPLE_LINES)]
    grid = delimited_grid(file.path, (header + b"".join(lines)).decode(), lambda _: False)
    if not columns or not set(columns) <= set(grid.cells.columns):
        return start
    documents = grid.cells.select(columns).hash_rows()
    rows = grid.rows.filter((documents != documents.shift()) & (grid.rows > 2))
    return start + sum(map(len, lines[: rows[0] - 2])) if len(rows) else start


def _read_piece(file: _File, between: tuple[int, int]) -> _Piece | None:
    """A task. An error is left to the whole reading, which knows the true row."""
    try:
        read = file.read(file.content(*between))
    except InputError:
        return None
    collection, mapping = read.collection, read.reading.mapping
    if not mapping or mapping.header_rows != [1] or any(getattr(mapping, key) for key in _CARRYING):
        return None
    records = collection.records
    if "id" not in mapping.columns or records["id"].str.starts_with("row ").any():
        return None
    for name in TABLES:
        getattr(collection, name).write_parquet(file.scratch / f"{between[0]}-{name}.parquet")
    ids, documents = (
        records[name].unique().hash().to_numpy().view(np.int64) for name in ("id", "document")
    )
    last_row = max([records["row"][-1], *read.reading.skipped_rows])
    return _Piece(read.reading, last_row - 1, ids, documents)


def _join(file: _File, offsets: dict[int, int]) -> None:
    """A task. `offsets` has for each piece, by its first byte, the number of rows before it."""
    for name in TABLES:
        pieces = (
            pl.scan_parquet(file.scratch / f"{start}-{name}.parquet", glob=False).with_columns(
                pl.col("^row$") + offset
            )
            for start, offset in offsets.items()
        )
        whole = pl.concat(pieces, how="diagonal", parallel=False)
        whole.sink_parquet(file.scratch / "whole" / f"{name}.parquet")
