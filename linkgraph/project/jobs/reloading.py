"""Read a file for a project that may hold it already, or may hold another file of its name.

The same file replaces its collection, and is read by the mapping that the user chose for it. It is
the same if it has the same path, or most of the collection's records. Any other file gets a
collection of its own.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from linkgraph import readers
from linkgraph.errors import InputError
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.mappings import SavedMappings
from linkgraph.readers.collection import Collection
from linkgraph.readers.inputs import Input, joined_name
from linkgraph.readers.tables.cells import NoRecords
from linkgraph.readers.tables.mapping import Mapping
from linkgraph.readers.tables.reading import Read
from linkgraph.readers.tables.report import Reading

_NAMES = ("name", "given", "surname", "title")
_UNSTATED = Mapping()
_DATES = ("date", "birth_date", "year")


class Reloader:
    def __init__(self, folder: Folder, given: Mapping | None) -> None:
        self._folder, self._given, self._lexicon = folder, given, folder.lexicon()
        self._saved = SavedMappings(folder.path)
        self._sources = folder.config().collections if folder.exists() else {}
        self._by_file: dict[str, list[str]] = defaultdict(list)
        for name, source in self._sources.items():
            self._by_file[source.file].append(name)
        self._chosen: set[str] = set()
        """The collections that were read by a saved mapping, which therefore stays as it is."""
        self._ahead: dict[Path, tuple[Mapping, Read]] = {}
        self._texts: dict[int, tuple[Mapping, str]] = {}

    def read_ahead(self, files: Sequence[Input]) -> None:
        """Read together what is quicker so. `read` then finds these files done."""

        def mapping_of(file: Input) -> Mapping:
            return self._given or self._saved.chosen(self.name_for(file)) or _UNSTATED

        self._ahead = readers.read_alike(
            [(file, mapping_of(file)) for file in files], self._lexicon
        )

    def read(self, file: Input) -> tuple[list[Read], list[Reading]]:
        """The file's collections under their names in the project, and the sheets left out."""
        if own := self._by_file.get(str(file.path.resolve())):
            return self._read_as(file, self._stem(file, own))
        stem, taken = file.name, self._taken(file.name)
        if not taken:
            return self._read_as(file, stem)
        with suppress(NoRecords):
            reads, unread = self._read_as(file, stem)
            replaced = [read for read in reads if read.collection.name in self._sources]
            if all(self._is_same(read.collection, read.collection.name) for read in replaced):
                return reads, unread
        self._chosen -= set(taken)
        first = joined_name(file.path.absolute().parent.name, stem)
        names = (first if n == 1 else f"{first}-{n}" for n in count(1))
        reads, unread = self._read_as(file, next(name for name in names if not self._taken(name)))
        note = (
            f"“{taken[0]}” holds the other records of {self._sources[taken[0]].file}, so both are"
            f" kept. If this file replaces that one, run: linkgraph remove {taken[0]}"
        )
        return [read.noted(note) for read in reads], unread

    def name_for(self, file: Input) -> str:
        """The name that a file's collection has, or gets if it is not taken."""
        own = self._by_file.get(str(file.path.resolve()))
        return self._stem(file, own) if own else file.name

    def with_mapping_saved(self, read: Read) -> Reading:
        """Needs the project's lock."""
        name, reading = read.collection.name, read.reading
        mapping = reading.mapping or self._given
        if mapping is None and name not in self._chosen:
            return reading
        if mapping and name not in self._chosen:
            if id(mapping) not in self._texts:  # Files that were read together share theirs.
                self._texts[id(mapping)] = mapping, mapping.as_toml()
            self._saved.save(name, self._texts[id(mapping)][1], is_given=self._given is not None)
        return replace(reading, mapping_file=self._saved.path(name))

    def _stem(self, file: Input, own: list[str]) -> str:
        """The name that a file was loaded under, without the names of its sheets."""
        stem = min(own, key=len)
        start, found, _ = stem.partition(file.name + "-")
        return start + file.name if found and (own[1:] or not stem[-1].isdigit()) else stem

    def _taken(self, stem: str) -> list[str]:
        """The collections that a file of this name has made: its own, or those of its sheets."""
        if stem in self._sources:
            return [stem]
        return [name for name in self._sources if name.startswith(f"{stem}-")]

    def _read_as(self, file: Input, stem: str) -> tuple[list[Read], list[Reading]]:
        used: dict[str | None, str] = {}

        def mapping_for(sheet: str | None) -> Mapping:
            for name in (joined_name(stem, sheet or ""), stem) if self._given is None else ():
                if saved := self._saved.chosen(name):
                    used[sheet] = name
                    return saved
            return self._given or _UNSTATED

        try:
            reads, unread = self._read(replace(file, name=stem), mapping_for)
        except InputError as error:
            for name in dict.fromkeys(used.values()):
                error.args = (
                    f"{error}\nIt was read by {self._saved.path(name)}; edit or delete that.",
                )
            raise
        # A workbook that has gained sheets keeps the name of the one that was loaded before.
        if stem in self._sources and reads[1:]:
            same = [n for n, read in enumerate(reads) if self._is_same(read.collection, stem)]
            for n in same[:1]:
                reads[n] = reads[n].named(stem)
        for n, read in enumerate(reads):
            if used.get(read.reading.sheet, used.get(None)) == (name := read.collection.name):
                self._chosen.add(name)
                reads[n] = read.noted(f"read by the mapping in {self._saved.path(name)}")
        return reads, unread

    def _read(
        self, file: Input, mapping_for: Callable[[str | None], Mapping]
    ) -> tuple[list[Read], list[Reading]]:
        if file.path in self._ahead:
            mapping, read = self._ahead[file.path]
            if mapping == mapping_for(read.reading.sheet):
                return [read.named(file.name)], []
        return readers.read_input(file, self._lexicon, mapping_for)

    def _is_same(self, new: Collection, name: str) -> bool:
        """Whether half of a collection's records are among the new ones, by name and date."""
        try:
            old = self._folder.collection(name, self._sources[name])
        except InputError:  # Its records are damaged, and loading again is the remedy.
            return True
        is_moved = not Path(self._sources[name].file).exists()
        wanted = _NAMES if is_moved else (*_NAMES, *_DATES)
        keys = [key for key in wanted if key in old.records.columns] or ["id"]
        if old.kind != new.kind:
            return False
        kept = old.records.join(new.records, keys, how="semi", nulls_equal=True)
        return len(kept) * 2 >= len(old.records)
