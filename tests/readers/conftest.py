from textwrap import dedent

import pytest

from linkgraph import readers
from linkgraph.values.lexicon import Lexicon


@pytest.fixture(scope="session")
def lexicon():
    return Lexicon()


@pytest.fixture
def read(tmp_path, lexicon):
    """Reads text or bytes as a file."""

    def read(content, name="people.csv", mapping=None):
        if isinstance(content, str):
            content = dedent(content).lstrip("\n").encode()
        (tmp_path / name).write_bytes(content)
        if mapping is not None:
            (tmp_path / "mapping.toml").write_text(dedent(mapping), encoding="utf-8")
        return readers.read(tmp_path / name, lexicon, mapping and tmp_path / "mapping.toml")

    return read


@pytest.fixture
def kin():
    """A collection's relatives as texts: `c father f`."""
    return lambda c: {" ".join(row) for row in c.relatives.select("id", "role", "relative").rows()}
