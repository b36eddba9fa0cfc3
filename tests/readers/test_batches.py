"""Many small files with one header are read together, and each gives what it gives alone."""

import shutil
from pathlib import Path

import polars as pl
import pytest

from linkgraph import LinkgraphError, Project, readers
from linkgraph.cli import screen
from linkgraph.project.storage.folder import Folder
from linkgraph.project.storage.records import has_same_tables
from linkgraph.readers.inputs import Input
from linkgraph.readers.tables import batching
from linkgraph.readers.tables.mapping import Mapping

PEOPLE = "id,given,surname,birth_date,father\n1,Jan,Holt{n},1801,0\n2,Eva,Holt{n},x{n},1.0\n"
REGISTERS = {
    "people": [PEOPLE] * 2,
    "baptisms": [
        "Baptisms\nNo,Date,Child,Father,Mother\n1,3.4.1801,Eva,Jan Holt,Anna geb. Kok\n"
        '2,",,",Piet,Wim Smit,#REF!\nTotal,2,,,\n',
        'No,Date,Child,Father,Mother\n1,",,",Kees,Jan Bos,Eva Mol\n2,5.6.1802,Aal,Jan Mol,Eva Bos\n'
        '3,",,",Wim,Jan Mol,Eva Bos\n',
    ],
    "census 1851": [
        "House,Relation,Name,Age\n1,Head,Jan Holt,40\n,Wife,Anna Holt,38\n,Son,Piet Holt,3\n"
    ]
    * 2,
    "marriages": [
        "No,Date,Groom,Bride\n7,1821-05-03,Jan Holt,Anna Kok\n8,1821-05-04,Wim Bos,Eva Mol\n",
        "No,Date,Groom,Bride\n7,1821-05-03,Jan Holt,Anna Kok\n7,1821-05-04,Wim Bos,Eva Mol\n",
    ],
    "census 18{n}1": ["Name,Age\nJan Holt,40\n"] * 2,
}


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    for module in (batching, readers):
        monkeypatch.setattr(module, "FEWEST_FILES", 2)


@pytest.mark.parametrize("name", REGISTERS)
def test_files_give_together_what_they_give_alone(lexicon, name):
    files = [
        Input(Path(f"{name.format(n=n + 4)} {'ab'[n]}.csv"), "ab"[n], text.format(n=n).encode())
        for n, text in enumerate(REGISTERS[name])
    ]
    together = readers.read_alike([(file, Mapping()) for file in files], lexicon)
    for file in files:
        [alone], _ = readers.read_input(file, lexicon, lambda _: Mapping())
        _, read = together[file.path]
        assert has_same_tables(read.collection, alone.collection)
        assert read.reading.lines() == alone.reading.lines()
        assert read.sheet().names.equals(alone.sheet().names)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "in").mkdir()
    for n in range(3):
        (tmp_path / "in" / f"p{n}.csv").write_text(PEOPLE.format(n=n))
    return tmp_path / "in"


def test_a_batch_is_stored_once_and_its_files_stay_collections(tmp_path, files):
    project, folder = Project(tmp_path / "project"), Folder(tmp_path / "project")
    assert project.load(files).records == {"p0": 2, "p1": 2, "p2": 2}
    assert len(list((project.path / "records").iterdir())) == 1
    problems = pl.read_csv(project.path / "out" / "problems.csv")
    assert problems.select("collection", "row", "record", "value").rows() == [
        (f"p{n}", 3, 2, f"x{n}") for n in range(3)
    ]
    settings = folder.config_file.read_text()
    project.load(files / "p1.csv")
    assert folder.config_file.read_text() == settings

    (files / "p2.csv").write_text(PEOPLE.format(n=2).replace("Eva", "Anna"))
    project.load(files)
    assert len({collection.batch for collection in folder.collections()}) == 1

    project.remove("p0")
    [kept] = {source.records for source in folder.config().collections.values()}
    stored = pl.read_parquet(project.path / "records" / kept / "batch-records.parquet")
    assert set(stored["surname"]) == {"Holt1", "Holt2"}

    (files / "p1.csv").write_text(PEOPLE.format(n=9))
    project.load(files / "p1.csv")
    assert [(c.name, c.records["surname"][0]) for c in folder.collections()] == [
        ("p1", "Holt9"),
        ("p2", "Holt2"),
    ]


def test_the_tables_of_a_zip_are_given_back_with_ids(tmp_path, files, capsys):
    project = Project(tmp_path / "project")
    project.run(shutil.make_archive(str(tmp_path / "all"), "zip", files), export=False)
    screen.show_files(project.export("annotated").files)
    assert "person id" in capsys.readouterr().out
    table = pl.read_csv(project.path / "out" / "annotated" / "p1.csv")
    assert table["surname"].to_list() == ["Holt1"] * 2
    assert table["surname person id"].n_unique() == 2


def test_a_fault_names_its_own_file_and_row(tmp_path, files):
    (files / "p1.csv").write_text("id,given,surname,birth_date,father\n2,Eva,Holt,1830,1\n")
    with pytest.raises(LinkgraphError, match=r"p1\.csv, row 2, .*no row has the id '1'"):
        Project(tmp_path / "project").load(files)


def test_files_that_differ_in_the_order_of_day_and_month_are_kept_apart(lexicon):
    files = [
        Input(Path(f"{n}.csv"), str(n), f"name,birth_date\nJan Holt,{date}\n".encode())
        for n, date in enumerate(("25/8/1871", "8/25/1871", "26/8/1871"))
    ]
    reads = readers.read_alike([(file, Mapping()) for file in files], lexicon)
    first, second, third = (reads[file.path][1].collection.batch for file in files)
    assert first == third != second
