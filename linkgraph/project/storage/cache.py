"""What linking has computed, kept under a fingerprint of all that went into it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from hashlib import sha256
from pathlib import Path

import polars as pl
from pydantic import TypeAdapter

from linkgraph import __version__
from linkgraph.errors import LinkgraphError
from linkgraph.kinds.registry import KINDS
from linkgraph.linkage.blocking.blocks import Blocks, united
from linkgraph.linkage.engine import Linkage
from linkgraph.linkage.method import Decisions
from linkgraph.linkage.partitions import NUMBER
from linkgraph.linkage.result import Result
from linkgraph.project.storage.files import atomic_write, is_complete, keep_only
from linkgraph.project.storage.folder import Folder, read_parquet
from linkgraph.project.storage.settings import Source
from linkgraph.threads import in_parallel

_BLOCKS = ("by_keys", "by_links")
_SHARED = ("weights", "parameters", "term_frequencies", "run", "skipped")
"""The tables of a result that are the same in all parts."""
_ORDERS = (NUMBER, "round", "record", "entity")
"""Pieces are put in order by the first of these that they have. Other tables repeat their rows."""
_SOURCES, _BY_NAME = "sources.json", TypeAdapter(dict[str, Source])


class Cache:
    """A folder with the results of one link: a Parquet file for each table, and the graph."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.graph = path / "graph.lbug"

    @classmethod
    def of(cls, folder: Folder) -> "Cache":
        """Where the results for the folder's records and settings are, or will be."""
        digest = sha256(folder.config().for_linking().encode()).hexdigest()[:12]
        return cls(folder.path / "cache" / f"{_digest_of_settings(folder)}-{digest}")

    @classmethod
    def last(cls, folder: Folder) -> "Cache | None":
        """The results for the folder's settings, though maybe for other records."""
        found = (folder.path / "cache").glob(f"{_digest_of_settings(folder)}-*/{_SOURCES}")
        return next((cls(file.parent) for file in found), None)

    @classmethod
    def linked(cls, folder: Folder) -> "Cache":
        if not (cache := cls.of(folder)).path.is_dir():
            raise LinkgraphError(
                f"{folder.path} has not been linked with its present records and settings."
                " Run `linkgraph link`."
            )
        return cache

    @classmethod
    def is_from_other_release(cls, folder: Folder) -> bool:
        """Whether the project was last linked by another release, whose results do not fit."""
        if cls.of(folder).path.is_dir():
            return False
        runs = (folder.path / "cache").glob("*/*-run.parquet")
        return any(read_parquet(run)["version"][0] != __version__ for run in runs)

    @classmethod
    @contextmanager
    def writing(cls, folder: Folder, *spared: Path) -> Iterator["Cache"]:
        """An empty cache to fill. All else in `cache/` is then deleted, but for the `spared`."""
        path = cls.of(folder).path
        with atomic_write(path) as partial:
            partial.mkdir()
            (partial / _SOURCES).write_bytes(_BY_NAME.dump_json(folder.config().collections))
            yield cls(partial)
        keep_only(path.parent, [kept.name for kept in (path, *spared)])

    def sources(self) -> dict[str, Source]:
        """The collections that were linked."""
        with self._reporting_damage():
            return _BY_NAME.validate_json((self.path / _SOURCES).read_bytes())

    def save(self, kind: str, tables: Mapping[str, pl.DataFrame]) -> None:
        list(in_parallel(lambda name: self.save_table(kind, name, tables[name]), tables))

    def save_linkage(
        self, kind: str, linkage: Linkage, decisions: Decisions, fingerprints: pl.DataFrame
    ) -> None:
        """What `explain` and an update need beside the result."""
        tables = {name: pl.DataFrame(vars(getattr(linkage, name))) for name in _BLOCKS}
        tables |= {"decisions": pl.DataFrame(decisions._asdict()), "traversed": linkage.traversed}
        self.save(kind, tables | {"fingerprints": fingerprints})

    def save_table(
        self, kind: str, name: str, table: pl.DataFrame, piece: int | None = None
    ) -> None:
        """A link in parts saves most tables in numbered pieces."""
        table.write_parquet(self._file(kind, name, piece), compression="lz4", statistics=False)

    def save_share(self, result: Result, part: int) -> None:
        """What one part owns of a result."""
        for name, table in vars(result).items():
            if name not in _SHARED:
                self.save_table(result.kind, name, table, part)
            elif part == 0:
                self.save_table(result.kind, name, table)

    def share(self, kind: str, part: int) -> Result:
        of_kind = KINDS[kind].result
        pieces = {field.name: None if field.name in _SHARED else part for field in fields(of_kind)}
        with self._reporting_damage():
            return of_kind(*(read_parquet(self._file(kind, *piece)) for piece in pieces.items()))

    def parts(self, kind: str) -> int:
        """In how many parts the result was made, or 0 if it is whole."""
        return len(list(self.path.glob(f"{kind}-records.*.parquet")))

    def kinds(self) -> list[str]:
        return [kind for kind in KINDS if (self.path / f"{kind}-run.parquet").exists()]

    def results(self) -> dict[str, Result]:
        return {kind: self.result(kind) for kind in self.kinds()}

    def result(self, kind: str) -> Result:
        of_kind = KINDS[kind].result
        return of_kind(*(self.table(kind, field.name) for field in fields(of_kind)))

    def candidates(self, kind: str) -> list[Blocks]:
        return [
            united(Blocks(piece.to_series().to_numpy()) for piece in self.pieces(kind, name))
            for name in _BLOCKS
        ]

    def decisions(self, kind: str) -> Decisions:
        """Those that the result obeys."""
        return Decisions(*(column.to_numpy() for column in self.table(kind, "decisions")))

    def size(self) -> int:
        """The number of records."""
        return int(self.all("run", "records")["records"].sum())

    def fingerprints(self) -> pl.DataFrame:
        return stacked({kind: self.table(kind, "fingerprints") for kind in self.kinds()})

    def all(self, name: str, *columns: str) -> pl.DataFrame:
        """These columns of one table of every kind."""
        return stacked({kind: self.table(kind, name).select(columns) for kind in self.kinds()})

    def table(self, kind: str, name: str) -> pl.DataFrame:
        pieces = list(self.pieces(kind, name))
        if len(pieces) == 1 and NUMBER not in pieces[0].columns:
            return pieces[0]
        table = pl.concat(pieces, how="diagonal_relaxed")
        for order in (column for column in _ORDERS if column in table.columns):
            return table.sort(order, maintain_order=True).drop(NUMBER, strict=False)
        return table.unique(maintain_order=True)

    def pieces(self, kind: str, name: str) -> Iterator[pl.DataFrame]:
        """The whole table, or each of its pieces."""
        whole = self._file(kind, name)
        pieces = sorted(self.path.glob(f"{kind}-{name}.*.parquet"))
        with self._reporting_damage():
            if pieces and not is_complete(self.path):
                raise FileNotFoundError(whole)
            yield from map(read_parquet, pieces or [whole])

    def _file(self, kind: str, name: str, piece: int | None = None) -> Path:
        number = "" if piece is None else f".{piece:06}"
        return self.path / f"{kind}-{name}{number}.parquet"

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError, pl.exceptions.PolarsError) as error:
            raise LinkgraphError(f"{self.path} is damaged. Run `linkgraph link`.") from error


def _digest_of_settings(folder: Folder) -> str:
    """Of all that the results depend on, except the records and the decisions."""
    settings = folder.config().model_copy(update={"collections": {}})
    digest = sha256(f"{__version__} {settings.for_linking()}".encode())
    for file in filter(Path.exists, [*folder.language_files(), folder.places_file]):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:12]


def stacked(tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """The tables of several kinds in one, with each row's `kind` and its `number` there."""
    return pl.concat(
        table.with_columns(kind=pl.lit(kind), number=pl.int_range(pl.len()))
        for kind, table in tables.items()
    )
