"""Set up the process for the command line. The library changes none of this."""

import atexit
import ctypes
import gc
import io
import os
import sys

from linkgraph.threads import CORES

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8


def use_utf8() -> None:
    """Read and write files and pipes as UTF-8. Windows would use a code page that lacks letters."""
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8",
                errors="strict" if stream is sys.stdin else "backslashreplace",
            )


def tune_process() -> None:
    """Set up memory and threads for speed. Call it before Polars and NumPy are imported."""
    # Imports and name lists make many lasting objects, which the collector would pass over often.
    gc.set_threshold(500_000)
    # Nor need it pass over them at the end.
    atexit.register(gc.freeze)
    # No matrix is large enough for OpenBLAS to make up for starting its threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform != "linux":
        return
    os.environ.setdefault(
        "_RJEM_MALLOC_CONF", "background_thread:true,dirty_decay_ms:300,muzzy_decay_ms:0"
    )
    # Left alone, glibc keeps the space of all arrays under 32 MB, and for each thread apart.
    if option := getattr(ctypes.CDLL(None), "mallopt", None):
        option(_MMAP_THRESHOLD, 4 * 2**20)
        option(_TRIM_THRESHOLD, 64 * 2**20)
        option(_ARENA_MAX, (CORES + 1) // 2)
