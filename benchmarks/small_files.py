"""The cost of many small files, against the same rows in one.

python -m benchmarks.small_files [FILES] [ROWS A FILE]
"""

import sys
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Row, linkgraph, print_rows
from benchmarks.simulator.register import simulate

_COMMANDS = ("load", "link", "export", "export --format annotated")
_REPEATS = 3


def write_files(folder: Path, files: int, rows: int) -> None:
    """Simulated births, in `one/` and in `many/`. No certificate is cut in two."""
    simulate(folder, max(files * rows * 3, 1_000))
    header, *lines = (folder / "births.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    documents = ("".join(own) for _, own in groupby(lines, lambda line: line.split(",")[1]))
    texts = [""]
    for document in documents:
        if texts[-1].count("\n") >= rows:
            texts.append("")
        texts[-1] += document
    for name, parts in (("one", ["".join(texts[:files])]), ("many", texts[:files])):
        (folder / name).mkdir()
        for n, text in enumerate(parts):
            (folder / name / f"births-{n}.csv").write_text(header + text, encoding="utf-8")


def compare(folder: Path, command: str) -> Row:
    """The least CPU time of several runs, each in a project of its own."""
    seconds: dict[str, list[float]] = {"one": [], "many": []}
    for repeat in range(_REPEATS):
        for name, own in seconds.items():
            files = [folder / name] if command == "load" else []
            project = folder / f"{name}-{repeat}"
            own.append(linkgraph(*command.split(), *files, "--project", project).cpu_seconds)
    one, many = map(min, seconds.values())
    return {
        "command": command,
        "one file, CPU s": f"{one:.1f}",
        "many files, CPU s": f"{many:.1f}",
        "ratio": f"{many / one:.2f}",
    }


def main(files: str = "500", rows: str = "18") -> None:
    with TemporaryDirectory() as scratch:
        write_files(Path(scratch), int(files), int(rows))
        print_rows(compare(Path(scratch), command) for command in _COMMANDS)


if __name__ == "__main__":
    main(*sys.argv[1:])
