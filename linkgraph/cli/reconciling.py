"""The command `reconcile`."""

from typing import Annotated

import typer

from linkgraph.cli import screen
from linkgraph.cli.commands import DEFAULT_FOLDER, Folder, Store, app, opened
from linkgraph.errors import LinkgraphError


@app.command()
def reconcile(
    service: Annotated[
        str | None, typer.Argument(help="gnd, or the address of a Reconciliation API service.")
    ] = None,
    include_private: Annotated[
        bool, typer.Option("--include-private", help="Also send persons who may be alive.")
    ] = False,
    store: Store = None,
    folder: Folder = DEFAULT_FOLDER,
) -> None:
    """Send the names of authors and persons to an authority file, and link them to its persons."""
    with opened(folder, store) as project:
        done = project.reconcile(service, include_private=include_private)
    screen.say(f"Asked for {done.asked:,} names, and have {done.found:,} authority persons.")
    screen.show_files(done.files)
    if done.failure:
        raise LinkgraphError(f"The service failed ({done.failure}). Run this again to go on.")
