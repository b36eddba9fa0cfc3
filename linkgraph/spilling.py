"""Make room in memory, by keeping in files what will not be needed for a while."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl


@contextmanager
def spilled(folder: Path, owner: object) -> Iterator[None]:
    """Meanwhile this object lacks those of its attributes that are tables."""
    with TemporaryDirectory(dir=folder) as scratch:
        files = (Path(scratch, str(n)) for n in count())
        names = [name for name, value in vars(owner).items() if isinstance(value, pl.DataFrame)]
        readers = {
            name: [_written(column, next(files)) for column in vars(owner).pop(name)]
            for name in names
        }
        release_memory()
        yield
        release_memory()
        for name, columns in readers.items():
            setattr(owner, name, pl.DataFrame([read() for read in columns]))


def release_memory() -> None:
    """Return to the system what glibc keeps of freed arrays. Polars cannot use that space."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _written(column: pl.Series, file: Path) -> Callable[[], pl.Series]:
    """Returns the function that reads it again. An empty column needs neither file nor memory."""
    if not column.count():
        empty = column.clear(len(column))
        return lambda: empty
    column.to_frame().write_ipc(file)
    return lambda: pl.read_ipc(file.read_bytes()).to_series()
