"""What several test modules need."""

import io
import logging
import os
import random
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from textwrap import dedent
from unittest import mock

import polars as pl
import pytest

from linkgraph import cli

ROOT = Path(__file__).parent.parent
PARISH = sorted((ROOT / "examples" / "parish").glob("*.csv"))
COMMAND = [sys.executable, "-m", "linkgraph"]


def require(available, what):
    """Skip a test for want of `what`, except in CI, where nothing may be skipped."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def linkgraph(*arguments, **options):
    """Run the command as a user does."""
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def in_process(*arguments, cwd="."):
    """Like `linkgraph`, without the seconds that a new process takes to import and warm up."""
    command, stdout, stderr = ["linkgraph", *map(str, arguments)], io.StringIO(), io.StringIO()
    with (
        chdir(cwd),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        mock.patch.object(sys, "argv", command),
        # Without pytest's handlers, warnings go to standard error, as they do for a user.
        mock.patch.object(logging.root, "handlers", []),
        mock.patch.object(cli, "tune_process"),
        pytest.raises(SystemExit) as stop,
    ):
        cli.main()
    code = stop.value.code or 0
    return subprocess.CompletedProcess(command, code, stdout.getvalue(), stderr.getvalue())


def write_table(path, table):
    """From CSV text or a list of dicts."""
    if isinstance(table, str):
        path.write_text(dedent(table).lstrip(), encoding="utf-8")
    else:
        pl.DataFrame(table, infer_schema_length=None).write_csv(path)
    return path


def entity_of(project):
    return dict(project.entities().select("record", "entity").rows())


def groups(project):
    """The records of each person who has several."""
    members = project.entities().group_by("entity").agg("record")["record"].to_list()
    return sorted(sorted(records) for records in members if len(records) > 1)


def invented_names(count, seed):
    """Distinct names that no lexicon knows."""
    generator, names = random.Random(seed), {}
    while len(names) < count:
        letters = (generator.choice(kind) for kind in ("bdfgklmnprstw", "aeiou") * 4)
        names["".join(letters).capitalize() + generator.choice("klmrt")] = None
    return list(names)
