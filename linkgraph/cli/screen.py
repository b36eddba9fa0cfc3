"""What the commands print. Results go to standard output, progress and errors to standard error."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from linkgraph.progress import Lines, Progress

if TYPE_CHECKING:
    import polars as pl

    from linkgraph.linkage.evaluation import Evaluation
    from linkgraph.linkage.explanation import Explanation
    from linkgraph.project.summary import Loaded, Summary
    from linkgraph.readers.tables.report import Reading
    from linkgraph.review.sampling import Estimate

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_MOST_NAMED = 6
_MOST_COLLECTIONS = 20
_CONTENTS = {
    "entities.csv": "which record is which entity",
    "records.csv": "every record as it was understood (private)",
    "persons.csv": "the persons, with names and dates (private)",
    "families.csv": "the couples, with their children (private)",
    "annotated": "your tables, with a person id beside each name (private)",
    "links.csv": "the links, with their reasons",
    "changes.csv": "what is new, grown, merged or split",
    "redirects.csv": "retired ids, and where they lead",
    "problems.csv": "values that could not be read, and contradictions",
    **dict.fromkeys(("graph.ttl", "graph.nt", "graph.jsonld"), "the linked data"),
    "persons.ged": "the persons as GEDCOM 5.5.1",
    "persons7.ged": "the persons as GEDCOM 7",
    "normform.tsv": "the persons as Normform (private)",
    "disclosure.csv": "which documents may be opened (private)",
    "withheld.csv": "who is not published, and why (private)",
    "proposals.csv": "links, namesakes and authority records to check",
    "decisions.csv": "the log of decisions (private)",
    "outcomes.csv": "what becomes of each title record",
    "id_map.csv": "the records that give way, and their masters",
    "titles.csv": "the titles, with their works",
    "masters.xml": "the master records as MARCXML",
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
    if sys.stderr.isatty():
        from linkgraph.cli.bars import Bars

        with Bars() as bars:
            yield bars
    else:
        yield Lines()


def show_readings(readings: Sequence[Reading]) -> None:
    from linkgraph.readers.tables.report import report_lines

    for line in report_lines(readings):
        say(line)


def show_loaded(loaded: Loaded) -> None:
    show_readings(loaded.readings)
    counts = {f"“{name}”": count for name, count in loaded.records.items()}
    if len(counts) > _MOST_COLLECTIONS:
        counts = {_counted(len(counts), "collection"): sum(counts.values())}
    for name, count in counts.items():
        say(f"Loaded {_counted(count, 'record')} as {name}.")
    if loaded.problems:
        say(f"The project has {_counted(loaded.problems, 'problem')}: see out/problems.csv.")


def show_summary(summary: Summary) -> None:
    show_readings(summary.readings)
    found = " and ".join(_counted(count, kind) for kind, count in summary.kinds.items())
    say(
        f"{_counted(summary.records, 'record')} resolved to {found},"
        f" {summary.linked_entities:,} of them with more than one record."
    )
    say(
        f"{_counted(summary.accepted, 'link')} accepted, {summary.review:,} left for review,"
        f" {summary.vetoed:,} forbidden by a rule."
        f" {_counted(summary.problems, 'problem')} in the data."
    )
    if summary.implausible:
        say(
            f"Implausible, with unlike names or too large a family: {summary.implausible:,}."
            " They are listed in the report, and come first in `linkgraph review`."
        )
    changes = ", ".join(f"{count:,} {change}" for change, count in summary.changes.items())
    say(f"Since the run before: {changes or 'no change'}.")
    for notice in summary.notices:
        say(f"Note: {notice}")
    show_withheld(summary.withheld)
    say("")
    show_files(summary.files)
    say("All but the linked data are working files, and may name living people.")


def show_withheld(withheld: dict[str, int]) -> None:
    for reason, count in withheld.items():
        say(f"Withheld from publication: {_counted(count, 'person')}; {reason}.")
    if withheld:
        say("For your own use, --include-private lifts this.")


def show_places(places: pl.DataFrame, file: Path) -> None:
    skipped = places.filter(status="skipped")
    total = int(places["records"].sum()) - int(skipped["records"].sum())
    for status in ("resolved", "ambiguous", "unknown", "unavailable"):
        if len(part := places.filter(status=status)):
            count = int(part["records"].sum())
            say(f"{status}: {_counted(len(part), 'place')}, {count:,} times ({count / total:.1%})")
            if status != "resolved":
                say(
                    "    "
                    + "; ".join(
                        f"{text} ({n:,})"
                        for text, n in part[:_MOST_NAMED, ["text", "records"]].rows()
                    )
                )
    if len(skipped):
        say(f"skipped: {_counted(len(skipped), 'text')} with no place name, such as addresses")
    say(f"All are in {file}. The next `linkgraph link` uses them.")


def show_files(files: Sequence[Path]) -> None:
    width = max(len(str(file)) for file in files)
    for file in files:
        say(f"{file!s:{width}}  {_CONTENTS[file.name.removesuffix('.gz')]}")


def show_explanation(explanation: Explanation) -> None:
    left, right = explanation.left, explanation.right
    say(f"{left[0]} and {right[0]}: {explanation.status}. {explanation.reason}")
    for first, *others in (left, right):
        if others:
            more = f" and {len(others) - _MOST_NAMED} more" * (len(others) > _MOST_NAMED)
            say(f"{first} is weighed together with {', '.join(others[:_MOST_NAMED])}{more}.")
    rows = [(*line[:-1], f"{line.weight:+.2f}") for line in explanation.weights]
    _print_table(("evidence", left[0], right[0], "finding", "weight"), rows, numeric={4})
    alone = " by the evidence alone" * (explanation.status in ("vetoed", "never compared"))
    say(f"Probability{alone}: {explanation.probability:.4f}")


def show_evaluation(evaluation: Evaluation | Estimate) -> None:
    for name, value in vars(evaluation).items():
        if value is not None:
            say(f"{name:10}{value:{'.4f' if isinstance(value, float) else ''}}")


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
