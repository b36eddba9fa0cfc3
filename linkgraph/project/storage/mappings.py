"""The mapping of each table, which the project keeps in `mappings/` for the user to edit."""

import re
from hashlib import sha256
from pathlib import Path

from linkgraph.project.storage.files import atomic_write, naming_failures
from linkgraph.readers.tables.mapping import Mapping, read_mapping

_ADVICE = """\
# How linkgraph reads this table. To read it otherwise, edit this file and load the table again.
# To have the table recognised afresh, delete this file. docs/input.md describes the keys.
"""
_SEAL = re.compile(r"# (Recognised|Given) ([0-9a-f]{8})\n")


class SavedMappings:
    """A file's first line holds a checksum of the rest, which shows whether it was edited."""

    def __init__(self, project: Path) -> None:
        self._folder = project / "mappings"

    def path(self, collection: str) -> Path:
        return self._folder / f"{collection}.toml"

    def applied(self, collection: str) -> Mapping | None:
        path = self.path(collection)
        return read_mapping(path) if path.is_file() else None

    def chosen(self, collection: str) -> Mapping | None:
        """The mapping if the user gave or edited it.

        One that was only recognised is recognised again, so that it follows new columns and words.
        """
        return None if self._origin(collection) == "Recognised" else self.applied(collection)

    def save(self, collection: str, text: str, *, is_given: bool) -> None:
        """An edited file that this replaces is kept as `.toml.old`. Needs the project's lock."""
        path, body = self.path(collection), _ADVICE + text
        text = f"# {'Given' if is_given else 'Recognised'} {_checksum(body)}\n{body}"
        if path.is_file() and self._origin(collection) is None:
            path.replace(path.with_name(f"{path.name}.old"))
        if is_given:
            with atomic_write(path) as partial:
                partial.write_text(text, encoding="utf-8")
            return
        # This one can be worked out again, so hundreds of them need not each wait for the disk.
        with naming_failures(path):
            self._folder.mkdir(exist_ok=True)
            partial = self._folder / ".partial-recognised"
            partial.write_text(text, encoding="utf-8")
            partial.replace(path)

    def _origin(self, collection: str) -> str | None:
        """`Recognised` or `Given`; None for a file that was edited, or is missing."""
        if not self.path(collection).is_file():
            return None
        text = self.path(collection).read_text(encoding="utf-8-sig", errors="replace")
        seal = _SEAL.match(text)
        return seal[1] if seal and seal[2] == _checksum(text[seal.end() :]) else None


def _checksum(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:8]
