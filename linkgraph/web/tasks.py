"""What the workbench and the review pages run as jobs."""

import os
import sys
from pathlib import Path

from linkgraph.project.api import Project
from linkgraph.project.jobs.exporting import Exported
from linkgraph.web.jobs import Reporter


def link(folder: Path, reporter: Reporter) -> None:
    Project(folder, progress=reporter).link(update=True)


def look_up_places(folder: Path, reporter: Reporter) -> None:
    Project(folder, progress=reporter).places()


def export(folder: Path, format: str, include_private: bool, reporter: Reporter) -> Exported:
    return Project(folder, progress=reporter).export(format, include_private=include_private)


def push(folder: Path, store: str, user: str, password: str, reporter: Reporter) -> None:
    """The password is known to the job's own process only, and is kept nowhere."""
    if password:
        os.environ.update(NEO4J_USERNAME=user, NEO4J_PASSWORD=password)
    Project(folder, store=store, progress=reporter).push()


def preview(folder: Path, reporter: Reporter) -> None:
    """Serve the public site on a free port of this machine. The outcome is its address."""
    from linkgraph.web import server
    from linkgraph.web.app import create_app, warm

    with server.listen("127.0.0.1", 0, only_loopback=True) as listener:
        site = create_app(folder, progress=reporter)
        reporter.begin("Indexing names")
        warm(site.state.current())
        reporter.finish(server.address_of(listener))
        server.run(site, listener)
    sys.exit()
