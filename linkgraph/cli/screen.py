"""What the commands print. Results go to standard output, progress and errors to standard error."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl

    from linkgraph.linkage.evaluation import Evaluation
    from linkgraph.linkage.explaining import Explanation
    from linkgraph.progress import Progress
    from linkgraph.project.summary import Loaded, Summary

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_MOST_NAMED = 6
_CONTENTS = {
    "entities.csv": "which record is which person",
    "links.csv": "the links, with their reasons",
    "problems.csv": "values that could not be read, and contradictions",
    "graph.ttl": "the linked data",
    "report.html": "the report; open it in a browser",
    "style.grass": "colours and captions; drop it on Neo4j Browser",
    "favourites.zip": "the named queries; drop it on Neo4j Browser",
}


def say(text: str) -> None:
    print(_plain(text))


def fail(message: str) -> None:
    print(f"Error: {_plain(message)}", file=sys.stderr)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    from linkgraph.cli.bars import Bars, Lines

    if sys.stderr.isatty():
        with Bars() as bars:
            yield bars
    else:
        yield Lines()


def show_loaded(loaded: Loaded) -> None:
    for name, count in loaded.records.items():
        say(f"Loaded {_counted(count, 'record')} as “{name}”.")
    if loaded.problems:
        say(f"The project has {_counted(loaded.problems, 'problem')}: see out/problems.csv.")


def show_summary(summary: Summary) -> None:
    say(
        f"{_counted(summary.records, 'record')} resolved to {_counted(summary.entities, 'person')},"
        f" {summary.linked_entities:,} of them with more than one record."
    )
    say(
        f"{_counted(summary.accepted, 'link')} accepted, {summary.review:,} left for review,"
        f" {summary.vetoed:,} forbidden by a rule."
        f" {_counted(summary.problems, 'problem')} in the data."
    )
    for notice in summary.notices:
        say(f"Note: {notice}")
    say("")
    show_files(summary.files)


def show_files(files: Sequence[Path]) -> None:
    width = max(len(str(file)) for file in files)
    for file in files:
        say(f"{file!s:{width}}  {_CONTENTS[file.name]}")


def show_explanation(explanation: Explanation) -> None:
    left, right = explanation.left, explanation.right
    say(f"{left[0]} and {right[0]}: {explanation.status}. {explanation.reason}")
    for first, *others in (left, right):
        if others:
            more = f" and {len(others) - _MOST_NAMED} more" * (len(others) > _MOST_NAMED)
            say(f"{first} is weighed together with {', '.join(others[:_MOST_NAMED])}{more}.")
    total = sum(weight.bits for weight in explanation.weights)
    rows = [(*weight[:-1], f"{weight.bits:+.1f}") for weight in explanation.weights]
    alone = "" if explanation.status in ("accepted", "review", "rejected") else " by evidence alone"
    rows.append(
        ("total", "", "", f"probability {explanation.probability:.4f}{alone}", f"{total:+.1f}")
    )
    _print_table(("evidence", left[0], right[0], "finding", "bits"), rows, numeric={4})


def show_evaluation(evaluation: Evaluation) -> None:
    for name, value in vars(evaluation).items():
        if value is not None:
            say(f"{name:10}{value:.4f}")


def show_queries(queries: dict[str, str]) -> None:
    for usage, description in queries.items():
        say(f"{usage}\n    {description}")


def show_table(table: pl.DataFrame) -> None:
    """For people a table; into a pipe or a file, CSV."""
    from linkgraph.publish.tables import as_text, flattened

    table = flattened(table)
    if sys.stdout.isatty():
        numeric = {n for n, dtype in enumerate(table.dtypes) if dtype.is_numeric()}
        _print_table(table.columns, table.iter_rows(), numeric)
    else:
        sys.stdout.write(as_text(table).write_csv())


def _print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], numeric: set[int]
) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for n, header in enumerate(headers):
        table.add_column(
            Text(_plain(header)), justify="right" if n in numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(_plain("" if cell is None else str(cell))) for cell in row))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def _plain(text: str) -> str:
    """A record must not be able to steer the terminal."""
    return _CONTROL.sub("\ufffd", text)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
