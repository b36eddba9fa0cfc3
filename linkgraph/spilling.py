"""Make room in memory, by keeping in files what will not be needed for a while."""

import ctypes
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

_LARGE = (pl.DataFrame, np.ndarray, tuple)


@contextmanager
def spilled(folder: Path, *owners: object) -> Iterator[None]:
    """Meanwhile these objects lack those attributes that are tables, arrays or tuples of them."""
    with TemporaryDirectory(dir=folder) as scratch:
        files = (Path(scratch, str(n)) for n in count())
        readers = [
            (owner, name, _written(vars(owner).pop(name), next(files)))
            for owner in owners
            for name in [name for name, value in vars(owner).items() if isinstance(value, _LARGE)]
        ]
        release_memory()
        yield
        release_memory()
        for owner, name, read in readers:
            setattr(owner, name, read())


def release_memory() -> None:
    """Return to the system what glibc keeps of freed arrays. Polars cannot use that space."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _written(value: object, file: Path) -> Callable[[], object]:
    """Returns the function that reads it again."""
    if not isinstance(value, pl.DataFrame):
        with file.open("wb") as opened:
            pickle.dump(value, opened, pickle.HIGHEST_PROTOCOL)
        return lambda: pickle.loads(file.read_bytes())
    # A file for each column, as only one is then held twice. An empty one takes no memory.
    columns = [_column_written(c, file.with_suffix(f".{n}")) for n, c in enumerate(value)]
    return lambda: pl.DataFrame([read() for read in columns])


def _column_written(column: pl.Series, file: Path) -> Callable[[], pl.Series]:
    if not column.count():
        empty = column.clear(len(column))
        return lambda: empty
    column.to_frame().write_ipc(file)
    return lambda: pl.read_ipc(file.read_bytes()).to_series()
