"""Coverage-guided fuzzing of the date, age, name and layout parsers. Needs `pip install atheris`.

    python -m benchmarks.fuzz_values dates|ages|names|headers|layouts|batches [SECONDS]

A traceback, an impossible result or an input that takes ten seconds stops the run, and libFuzzer
saves that input in the current folder.
"""

import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris
import polars as pl

with atheris.instrument_imports(include=["linkgraph"]):
    from linkgraph import readers
    from linkgraph.errors import InputError
    from linkgraph.project.storage.records import has_same_tables
    from linkgraph.readers.inputs import Input
    from linkgraph.readers.surnames import split_surnames
    from linkgraph.readers.tables.batching import FEWEST_FILES
    from linkgraph.readers.tables.grid import filled
    from linkgraph.readers.tables.layout import find_layout
    from linkgraph.readers.tables.mapping import Mapping
    from linkgraph.readers.tables.meanings import meaning_of, role_of
    from linkgraph.readers.tables.reading import grids_of, is_listed_in
    from linkgraph.readers.tables.vocabulary import Vocabulary
    from linkgraph.values.ages import _Parser as AgeParser
    from linkgraph.values.dates import _Parser as DateParser
    from linkgraph.values.lexicon import bundled_lexicon
    from linkgraph.values.names import NameParser

LEXICON = bundled_lexicon()


# The parsers are called cell by cell, since building a column would take most of the time.
DATE_PARSERS = [
    DateParser(LEXICON, pl.Series(column), None)
    for column in (["1850"], ["8/25/1871", "25569", "3 de maio"], ["25/8/1871", "3 stycznia"])
]
AGE_PARSERS = [AgeParser(LEXICON, pl.Series([column])) for column in ("64", "25 ans", "3 dny")]


def dates(text: str) -> None:
    start, end, precision, _ = DATE_PARSERS[len(text) % 3].parse(text)
    assert bool(start or end) == bool(precision)
    assert not (start and end) or start <= end


def ages(text: str) -> None:
    least, most, _ = AGE_PARSERS[len(text) % 3].parse(text)
    assert most is None or 0 <= least <= most < 200


def names(text: str) -> None:
    """Each line is one part of a name."""
    cells = text.split("\n")
    parts = ("name", "given", "patronym", "prefix", "surname")
    row = {part: cell or None for part, cell in zip(parts, cells, strict=False)}
    rows = pl.DataFrame([row | {"id": "1"}], dict.fromkeys(("id", *parts), pl.String))
    assert len(NameParser.of(LEXICON).parse(split_surnames(rows, LEXICON)[0])) == 1


def layouts(text: str) -> None:
    with suppress(InputError):
        readers.read_input(Input(Path("a.csv"), "a", text.encode()), LEXICON, lambda _: Mapping())


def headers(text: str) -> None:
    """The first steps of `layouts` alone, which take far less time."""
    vocabulary, mapping = Vocabulary.of(LEXICON), Mapping()
    with suppress(InputError):
        for grid in grids_of(Path("a.csv"), text.encode(), LEXICON, mapping):
            find_layout(grid, mapping, is_listed_in(LEXICON, mapping), vocabulary)
            for cell in (cell for row in grid.top() for cell in filled(row)):
                meaning_of(cell, vocabulary)
                role_of(cell, vocabulary)


def batches(text: str) -> None:
    """Read together, a file gives what its mapping gives for it alone."""
    files = [Input(Path(f"{n}.csv"), str(n), text.encode()) for n in range(FEWEST_FILES)]
    reads = readers.read_alike([(file, Mapping()) for file in files], LEXICON)
    if files[-1].path in reads:
        _, read = reads[files[-1].path]
        [alone], _ = readers.read_input(files[-1], LEXICON, lambda _: read.reading.mapping)
        assert has_same_tables(read.collection, alone.collection)


_TABLES = (
    ("headers", "roles", "events", "header_words", "ditto_marks", "row_words"),
    "No,Date,Groom,,Bride,\n,,Given,Surname,Given,Surname\n1,1821-05-03,Jan,Holt,Anna,Brink"
    "|Household,Role,Name,Age\n1,Head,Jan Holt,40\n,Wife,Anna do,38\nTotal,,,2"
    "|Year;Child;Parents;Sponsors\n1801;Eva;Jan & Anna Holt;Piet Kok, Eva Smit"
    "|Date,Name_M,Name_F,Details\n3.4.1801,Jan Holt,Anna Kok,son of Piet"
    "|+INFO,a,b,SEQUENCED,BURIALS\nSFK,Aldham,,1,3 Jan 1720,Mary,wife of,Jan,,Holt",
)
TARGETS = {
    "layouts": (layouts, *_TABLES),
    "headers": (headers, *_TABLES),
    "batches": (batches, *_TABLES),
    "dates": (
        dates,
        ("months", "republican_months", "hebrew_months", "calendars", "date_words", "feasts"),
        "1850-03-04|3/8/1871|12 Feb 1721/22|bet 3 and 5 May 18[35]_|Dom. 3 p. Trin. 1750|Q1 1881"
        "|18 brumaire an VIII|15 TSH 5600|1790s|XVIII w.|25569|1896-07-[torn]|1850/..|~17*",
    ),
    "ages": (
        ages,
        ("age_words", "number_words", "date_words"),
        "64|2y 6m|20-25|< 8|1 año y medio|anni 2 mesi 3|1 3/12|21+|3 j|4 (or 40)|2_",
    ),
    "names": (
        names,
        ("prefixes", "name_changes", "name_additions", "placeholders", "patronym_endings"),
        "Jan van der Holt|Holt, Eva geb. Brink|\nEva Harmensdr\n\nter\nHolt (weduwe van Jan Kok)",
    ),
}


def main(target: str, seconds: str = "600") -> None:
    check, sections, seeds = TARGETS[target]
    words = {form for section in sections for _, form in LEXICON.entries(section)}
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in sorted(words))
    with TemporaryDirectory() as scratch:
        corpus, dictionary = Path(scratch, "corpus"), Path(scratch, "words")
        corpus.mkdir()
        for n, seed in enumerate(seeds.split("|")):
            (corpus / str(n)).write_text(seed, encoding="utf-8")
        dictionary.write_text("".join(f'"{word}"\n' for word in escaped))
        options = [f"-dict={dictionary}", f"-max_total_time={seconds}", "-timeout=10"]
        atheris.Setup(
            [sys.argv[0], *options, "-max_len=400", str(corpus)],
            lambda data: check(data.decode(errors="ignore")),
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
