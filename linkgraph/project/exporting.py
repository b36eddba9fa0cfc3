"""The files in `out/`."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from linkgraph.errors import LinkgraphError
from linkgraph.progress import Progress
from linkgraph.project.files import aside
from linkgraph.project.folder import Folder
from linkgraph.project.settings import Config
from linkgraph.publish.browser import write_favourites, write_style
from linkgraph.publish.result import Result
from linkgraph.publish.tables import entities_table, links_table, problems_table, write_csv

Writer = Callable[[Result, Config, Path], None]


def _csv(table: Callable[[Result], pl.DataFrame]) -> Writer:
    return lambda result, _, path: write_csv(table(result), path)


def _turtle(result: Result, config: Config, path: Path) -> None:
    from linkgraph.publish.rdf import write_turtle

    write_turtle(result, config.settings.base_iri, path)


def _report(result: Result, _: Config, path: Path) -> None:
    from linkgraph.publish.report import write_report

    write_report(result, path)


_FORMATS: dict[str, dict[str, Writer]] = {
    "csv": {
        "entities.csv": _csv(entities_table),
        "links.csv": _csv(links_table),
        "problems.csv": _csv(lambda result: problems_table(result.problems)),
    },
    "turtle": {"graph.ttl": _turtle},
    "report": {"report.html": _report},
    "browser": {
        "style.grass": lambda _, __, path: write_style(path),
        "favourites.zip": lambda _, config, path: write_favourites(config.name, path),
    },
}
_USUAL = ("csv", "turtle", "report")


def export(folder: Folder, result: Result, format: str | None, progress: Progress) -> list[Path]:
    if format is not None and format not in _FORMATS:
        raise LinkgraphError(f"There is no format “{format}”. Choose from {', '.join(_FORMATS)}.")
    config, written = folder.config(), []
    for chosen in [format] if format else _USUAL:
        for name, write in _FORMATS[chosen].items():
            progress.begin(f"Writing {name}")
            with aside(folder.out / name) as partial:
                write(result, config, partial)
            written.append(folder.out / name)
    return written


def write_problems(folder: Folder, problems: pl.DataFrame) -> None:
    with aside(folder.out / "problems.csv") as partial:
        write_csv(problems_table(problems), partial)
