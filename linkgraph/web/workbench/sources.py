"""The files of a project: those that were uploaded to `sources/`, and those loaded otherwise."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from fastapi import UploadFile

from linkgraph.bundle import BUNDLE
from linkgraph.errors import InputError, LinkgraphError
from linkgraph.project.api import Project
from linkgraph.project.jobs import previewing
from linkgraph.project.jobs.previewing import Preview
from linkgraph.project.storage.folder import Folder
from linkgraph.web.review.workspace import Refused
from linkgraph.web.workbench.uploads import received, unused_name

EXAMPLE = (BUNDLE / "examples" / "parish").resolve()
_UPLOADS = "sources"


@dataclass
class SourceFile:
    """One of the project's input files."""

    path: Path
    is_upload: bool
    collections: dict[str, int] = field(default_factory=dict)
    """The number of records of each collection that it has made. Empty if it is not loaded."""
    unique: bool = False

    @property
    def id(self) -> str:
        """Pages name a file by this, so that no request holds a path."""
        return sha256(str(self.path).encode()).hexdigest()[:12]

    @property
    def is_example(self) -> bool:
        return self.path.parent == EXAMPLE


def source_files(folder: Folder) -> list[SourceFile]:
    uploads = folder.path / _UPLOADS
    files = {p: SourceFile(p, is_upload=True) for p in uploads.glob("[!.]*") if p.is_file()}
    for name, source in (folder.config().collections if folder.exists() else {}).items():
        path = _located(Path(source.file), uploads)
        file = files.setdefault(path, SourceFile(path, is_upload=False))
        file.collections[name], file.unique = folder.size_of(source), source.unique
    return sorted(files.values(), key=lambda file: file.path.name.casefold())


def source_file(folder: Folder, id: str) -> SourceFile:
    for file in source_files(folder):
        if file.id == id:
            return file
    raise Refused("no_file")


def add(folder: Folder, uploads: Sequence[UploadFile]) -> list[Path]:
    """Keep these files and load them. One that cannot be loaded waits for the user's help."""
    paths = [_keep(folder, upload) for upload in uploads]
    known = {file.path: file for file in source_files(folder)}
    project = Project(folder.path)
    for unique in (False, True):
        if alike := [path for path in dict.fromkeys(paths) if known[path].unique == unique]:
            try:
                project.load(*alike, unique=unique)
            except LinkgraphError:
                for path in alike if alike[1:] else ():
                    with suppress(LinkgraphError):
                        project.load(path, unique=unique)
    return paths


def remove(folder: Folder, file: SourceFile) -> None:
    """Only the project's own copy of a file is deleted."""
    for name in file.collections:
        Project(folder.path).remove(name)
    if file.is_upload:
        file.path.unlink()


def previews(folder: Folder, path: Path) -> list[Preview]:
    """How each sheet is read. A page and the form that it sends share one reading of the file."""
    if not path.is_file():
        raise InputError(path, "is no longer there. The project still has its records")
    inputs = [path, *sorted(folder.path.glob("mappings/*.toml")), *folder.language_files()]
    return _previews(folder, path, tuple((file, file.stat().st_mtime_ns) for file in inputs))


@lru_cache(maxsize=1)
def _previews(folder: Folder, path: Path, _versions: object) -> list[Preview]:
    return previewing.preview(folder, path)


def _keep(folder: Folder, upload: UploadFile) -> Path:
    """A file takes the place of a loaded one of its name only if it is a new version of that."""
    with received(upload, folder.path / _UPLOADS) as arrived:
        target = folder.path / _UPLOADS / arrived.name
        # Where the disk ignores case, the older file may be spelt otherwise.
        uploads = (file for file in source_files(folder) if file.is_upload and target.exists())
        if older := next((file for file in uploads if file.path.samefile(target)), None):
            is_replaced = not older.collections or _renews(folder, arrived, older)
            target = older.path if is_replaced else unused_name(target)
        return arrived.replace(target)


def _renews(folder: Folder, arrived: Path, file: SourceFile) -> bool:
    try:
        read = previewing.preview(folder, arrived)
    except LinkgraphError:
        return False
    return any(sheet.collection and sheet.collection.name in file.collections for sheet in read)


def _located(loaded: Path, uploads: Path) -> Path:
    """The archive that a file came from, or else the file, which moves with its project."""
    places = [loaded, *loaded.parents]
    moved = [uploads / place.name for place in places if place.parent.name == _UPLOADS]
    own = [place for place in moved if place.is_file()]
    return next((place for place in (*own, *places) if place.is_file()), loaded)
