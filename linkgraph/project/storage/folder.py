"""What lies where in a project folder."""

import json
import tomllib
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
import tomlkit
from filelock import Timeout

from linkgraph.errors import InputError, LinkgraphError
from linkgraph.places.found import PLACES
from linkgraph.progress import Progress
from linkgraph.project.storage.essentials import EssentialFiles
from linkgraph.project.storage.files import atomic_write, remove
from linkgraph.project.storage.locking import is_read_only, project_lock
from linkgraph.project.storage.published import PublishedFiles
from linkgraph.project.storage.records import RecordFolders, has_same_tables
from linkgraph.project.storage.records import read_parquet as read_parquet
from linkgraph.project.storage.settings import Config, Source, updated
from linkgraph.project.storage.state import State
from linkgraph.readers.collection import Collection
from linkgraph.readers.stacks import batches
from linkgraph.values.lexicon import Lexicon, bundled_lexicon

_BACKUP_SECONDS = 300


class Folder:
    """A project folder. Whatever changes it must hold `locked`, but for writes to `state`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._essentials = EssentialFiles(path)
        self.config_file = self._essentials.config_file
        self.out = path / "out"
        self.places_file = path / "places.parquet"
        self.published = PublishedFiles(self.out, self._fingerprint)
        self._records = RecordFolders(path / "records")
        self._config: tuple[bytes, Config] | None = None
        self._scratch: TemporaryDirectory[str] | None = None

    def exists(self) -> bool:
        return self.config_file.is_file()

    def config(self) -> Config:
        """Parsed again only when the file has changed, since it may list thousands of files."""
        try:
            content = self.config_file.read_bytes()
        except OSError:
            return self._essentials.config()
        if self._config is None or self._config[0] != content:
            config = self._essentials.config()
            self._config = (content, config) if config.collections else None
            return config
        return self._config[1]

    @contextmanager
    def locked(self, progress: Progress, *, create: bool = False) -> Iterator[None]:
        """Hold the project's lock. With `create`, start a project where there is none.

        Before and after the work, outdated published files are deleted and changes backed up.
        A read-only project is only checked.
        """
        if self.exists() or not create:
            self.config()
        if self.exists() and is_read_only(self.path):
            self._look_after()
            yield
            return
        with project_lock(self.path, progress):
            if create and not self._essentials.has_project():
                self.update()
            self._look_after()
            try:
                yield
            except BaseException:
                with suppress(LinkgraphError, OSError):
                    self.published.withdraw_outdated()
                raise
            self._look_after()

    @contextmanager
    def state(self) -> Iterator[State]:
        self.config()
        with self._essentials.state() as state:
            yield state
            has_changed = state.has_changed
        # The review page records decisions for hours without taking the lock.
        if has_changed and self._essentials.backups.seconds_since_last() > _BACKUP_SECONDS:
            with suppress(Timeout), project_lock(self.path, None):
                self._essentials.back_up()

    def derived(self, path: Path) -> Path:
        """Where to build something that can be computed again, and belongs at `path`.

        For a read-only project, that is a temporary folder which lasts as long as this object.
        """
        if not is_read_only(self.path):
            return path
        self._scratch = self._scratch or TemporaryDirectory(
            prefix="linkgraph-", ignore_cleanup_errors=True
        )
        return Path(self._scratch.name) / path.relative_to(self.path)

    def places(self) -> pl.DataFrame:
        try:
            return (
                read_parquet(self.places_file) if self.places_file.exists() else PLACES.to_frame()
            )
        except pl.exceptions.PolarsError as error:
            raise InputError(self.places_file, "is damaged; run `linkgraph places`") from error

    def lexicon(self) -> Lexicon:
        return Lexicon(own) if (own := self.language_files()) else bundled_lexicon()

    def language_files(self) -> list[Path]:
        return sorted((self.path / "language").glob("*.toml"))

    def store(
        self,
        loaded: Sequence[tuple[Path, Collection]],
        mapping: Path | None,
        ready: Mapping[str, Path] = {},
    ) -> None:
        """All of the collections enter the project with the one rename of `linkgraph.toml`.

        For some, the tables are `ready` in a folder, and the collection only describes them.
        """
        before = self.config().collections if self.exists() else {}
        new = {
            collection.name: collection
            for batch in batches(own for _, own in loaded if own.name not in ready)
            if not all(self._is_stored(own, before.get(own.name)) for own in batch)
            for collection in batch
        }
        folders = self._records.write([*new.values(), *self._left_behind({*new, *ready})])
        sources = {
            n: before[n].model_copy(update={"records": folders[n]}) for n in folders if n not in new
        }
        folders |= {name: self._records.adopt(tables) for name, tables in ready.items()}
        sources |= {
            collection.name: Source(
                file=str(file.resolve()),
                mapping=str(mapping.resolve()) if mapping else None,
                kind=collection.kind,
                unique=collection.unique,
                is_tree=collection.is_tree,
                date_order=collection.date_order,
                evidence=collection.evidence,
                records=folders.get(collection.name) or before[collection.name].records,
            )
            for file, collection in loaded
        }
        changed = {
            name: source.model_dump(mode="json", exclude_defaults=True)
            for name, source in sources.items()
            if source != before.get(name)
        }
        if before.keys() & changed.keys() or not self._append(changed):
            self.update(collections=changed)

    def remove(self, name: str) -> None:
        """Take a collection out. Its ids and decisions stay in the database, for its return."""
        if name not in (names := self.config().collections):
            raise LinkgraphError(
                f"There is no collection “{name}”. The project has {', '.join(names) or 'none'}."
            )
        document = tomlkit.parse(self.config_file.read_text(encoding="utf-8-sig"))
        document["collections"].pop(name)
        for other, records in self._records.write(self._left_behind([name])).items():
            document["collections"][other]["records"] = records
        if len(names) == 1:
            # An empty table tells a project without collections from a file that was cut short.
            document["collections"] = tomlkit.table(is_super_table=False)
        self._write_config(tomlkit.dumps(document))
        remove(self.path / "pools" / f"{name}.parquet")

    def update(self, **sections: Mapping[str, object]) -> None:
        """Add or replace entries of `linkgraph.toml`, as in `update(settings={"review": 0.3})`."""
        if any(sections.values()) or not self.exists():
            self._write_config(updated(self.config_file, sections))

    def collections(self) -> list[Collection]:
        sources = sorted(self.config().collections.items())
        if not sources:
            raise LinkgraphError(f"{self.path} holds no records. Add some with `linkgraph load`.")
        return [self.collection(name, source) for name, source in sources]

    def slice(self, rows: range) -> list[Collection]:
        """Some records, counted through all collections. A record's relative may be missing."""
        found, first = [], 0
        for name, source in sorted(self.config().collections.items()):
            size = self._records.size(source.records, name)
            if own := range(max(rows.start - first, 0), min(rows.stop - first, size)):
                found.append(self.collection(name, source, own))
            first += size
        return found

    def size_of(self, source: Source) -> int:
        """How many records a collection has. 0 if they are damaged."""
        sources = self.config().collections
        names = (name for name, own in sources.items() if own.file == source.file)
        try:
            return self._records.size(source.records, next(names, ""))
        except (OSError, KeyError, pl.exceptions.PolarsError):
            return 0

    def has_lines(self, source: Source) -> bool:
        """Only GEDCOM files have lines, and the first release did not keep them."""
        return (self._records.path / source.records / "lines.parquet").exists()

    def _write_config(self, text: str) -> None:
        with atomic_write(self.config_file) as partial:
            partial.write_text(text, encoding="utf-8")

    def _fingerprint(self) -> str:
        """A digest of all that a published file depends on."""
        config = self.config()
        with self.state() as state:
            decisions = state.count_decisions()
        inputs = (config.for_linking(), config.for_dump(False), config.privacy, decisions)
        digest = sha256(repr(inputs).encode())
        for file in filter(Path.exists, [*self.language_files(), self.places_file]):
            digest.update(file.read_bytes())
        return digest.hexdigest()

    def _look_after(self) -> None:
        """Check the essential files. Only if they are sound, back up and delete what is stale."""
        with self.state():
            has_loaded = "collections" in self.config().model_fields_set
        if has_loaded and not is_read_only(self.path):
            self._essentials.back_up()
            self.published.withdraw_outdated()

    def _append(self, sources: Mapping[str, Mapping[str, object]]) -> bool:
        """Add new collections at the end of `linkgraph.toml`, if its form allows that.

        TOML Kit would take seconds for some hundreds.
        """
        if not sources or not self.exists():
            return False
        text = self.config_file.read_text(encoding="utf-8-sig")
        for name, source in sources.items():
            text += f"\n[collections.{tomlkit.key(name).as_string()}]\n"
            for key, value in source.items():
                text += f"{key} = {json.dumps(value, ensure_ascii=False)}\n"
        try:
            tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return False
        self._write_config(text)
        return True

    def _left_behind(self, leaving: Container[str]) -> list[Collection]:
        """Those that share their folder with one that leaves, whose records must not stay there."""
        sources = self.config().collections if self.exists() else {}
        folders = {source.records for name, source in sources.items() if name in leaving}
        found = []
        for name, source in sources.items():
            if source.records in folders and name not in leaving:
                with suppress(InputError):
                    found.append(self.collection(name, source))
        return [collection for collection in found if collection.batch]

    def _is_stored(self, collection: Collection, source: Source | None) -> bool:
        """Whether a batch holds these very records, so that the project need not change."""
        if source and self._records.is_batch(source.records):
            with suppress(InputError):
                return has_same_tables(self.collection(collection.name, source), collection)
        return False

    def collection(self, name: str, source: Source, rows: range | None = None) -> Collection:
        """The collection that has, or once had, this source; or some of its `rows`."""
        try:
            if rows is None:
                tables = self._records.read(source.records, name)
            else:
                tables = self._records.read_rows(source.records, name, rows)
        except (OSError, KeyError, pl.exceptions.PolarsError) as error:
            cause = f"the records of {name!r} are missing or damaged; load {source.file} again"
            raise InputError(self._records.path / source.records, cause) from error
        return Collection(name, **source.model_dump(exclude={"file", "mapping"}) | tables)
