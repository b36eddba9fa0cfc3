"""The files that a path stands for: itself, or those in a folder or a zip archive."""

import io
import os
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from linkgraph.errors import InputError
from linkgraph.readers.opening import ZIP, collection_name, read_bytes, refuse_oversize

MOST_FILES = 20_000
_SUFFIXES = {
    *(".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet"),
    *(".ged", ".gdz", ".xml", ".mrc", ".marc", ".mrk", ".ris", ".bib", ".pica"),
    *(".gz", ".zip"),
}
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_UNFIT_IN_NAME = re.compile(r'[\\/:*?"<>|\x00-\x1f]+')


@dataclass(frozen=True)
class Input:
    """A file to read. A member of an archive has a path below the archive's: `a.zip/b.csv`."""

    path: Path
    name: str
    """The name of its collection."""
    content: bytes | None
    """None for a file in a folder or an archive whose suffix is of no format that is read."""
    is_found: bool = False
    """Whether it was found in a folder or an archive, and not named by the user."""


def inputs_of(paths: Sequence[Path], contents: Mapping[Path, bytes] = {}) -> list[Input]:
    """The files that these paths stand for, each with the name of its collection.

    Files that share a stem are named with their folders: `koeln-baptisms`.

    The files whose `contents` are given are not opened.
    """
    every = (found for path in paths for found in _inputs(path, contents.get(path)))
    inputs = list({found.path: found for found in every}.values())
    read = [found for found in inputs if found.content is not None]
    in_folder = Counter((found.name, found.path.parent) for found in read)
    anywhere = Counter(found.name for found in read)

    def named(found: Input) -> Input:
        beside = in_folder[found.name, found.path.parent]
        folder = found.path.absolute().parent.name if anywhere[found.name] > beside else ""
        suffix = found.path.suffix.lstrip(".") if beside > 1 else ""
        name = joined_name(folder, found.name, suffix) if folder or suffix else found.name
        return replace(found, name=name)

    return list(map(named, inputs))


def input_at(path: Path) -> Input:
    """The file that was loaded from this path, which may lead into an archive."""
    for found in _inputs(outermost_file(path)):
        if found.path == path and found.content is not None:
            return found
    raise InputError(path, "is no longer there")


def outermost_file(path: Path) -> Path:
    """The archive that a path leads into, or else the path itself."""
    return next((parent for parent in path.parents if parent.is_file()), path)


def joined_name(*parts: str) -> str:
    """A collection's name, which must be fit for a file's name too."""
    return _UNFIT_IN_NAME.sub("-", "-".join(filter(None, parts)))


def _inputs(path: Path, content: bytes | None = None) -> Iterator[Input]:
    if not path.is_dir():
        yield from _unpacked(Input(path, collection_name(path), content or read_bytes(path)))
        return
    files = _files_in(path)
    if not any(map(_is_read, files)):
        raise InputError(path, "is a folder that holds no table, tree or catalogue")
    for file in files:
        content = read_bytes(file) if _is_read(file) else None
        yield from _unpacked(Input(file, collection_name(file), content, is_found=True))


def _files_in(folder: Path) -> list[Path]:
    """Hidden files, lock files of open workbooks and linkgraph's own projects are passed over."""
    files: list[Path] = []
    for root, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_hidden(name)]
        if "linkgraph.toml" in names:
            folders.clear()
            continue
        files += [Path(root, name) for name in names if not _is_hidden(name)]
        _refuse_many(folder, len(files))
    return sorted(filter(Path.is_file, files))


def _unpacked(file: Input) -> Iterator[Input]:
    """A workbook and a packed GEDCOM file are archives too, but each is one file."""
    if not file.content or not file.content.startswith(ZIP):
        yield file
        return
    try:
        archive = zipfile.ZipFile(io.BytesIO(file.content))
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir()
            and not any(map(_is_hidden, PurePosixPath(member.filename).parts))
        ]
        names = [member.filename for member in members]
        trees = sum(name.lower().endswith(".ged") for name in names)
        if trees == 1 or "gedcom.ged" in names or _WORKBOOK_PARTS.intersection(names):
            yield file
            return
        _refuse_many(file.path, len(members))
        refuse_oversize(file.path, sum(member.file_size for member in members))
        if not any(_is_read(Path(name)) for name in names):
            raise InputError(file.path, "is a zip archive that holds no table, tree or catalogue")
        for member in sorted(members, key=lambda member: member.filename):
            path = file.path / member.filename.lstrip("/")
            is_packed = path.suffix.lower() in (".gz", ".zip")
            content = None
            if _is_read(path) and not is_packed:
                with archive.open(member) as opened:
                    content = opened.read(member.file_size)
            yield Input(path, joined_name(collection_name(path)), content, is_found=True)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(file.path, "is a damaged or encrypted zip archive or workbook") from error


def _is_read(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX"))


def _refuse_many(path: Path, count: int) -> None:
    if count > MOST_FILES:
        raise InputError(path, f"holds more than {MOST_FILES:,} files")
