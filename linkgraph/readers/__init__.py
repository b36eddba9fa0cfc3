"""One module a format, each yielding the same tables."""

from pathlib import Path

from linkgraph.readers.collection import Collection
from linkgraph.readers.mapping import Mapping, read_mapping
from linkgraph.readers.person_table import read_person_table
from linkgraph.values.lexicon import Lexicon


def read(path: Path, lexicon: Lexicon, mapping_file: Path | None = None) -> Collection:
    mapping = read_mapping(mapping_file) if mapping_file else Mapping()
    return read_person_table(path, lexicon, mapping)
