"""Linking on a real Dask cluster of two worker processes."""

import os
import re
import signal
import socket
from datetime import date

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, entity_of, write_table

from benchmarks.simulator import simulate
from linkgraph import LinkgraphError, Project
from linkgraph.arrays import components
from linkgraph.linkage.partitions import Home, owners
from linkgraph.progress import Silent
from linkgraph.project.jobs.distributed import cluster as dask_cluster
from linkgraph.project.jobs.distributed import reading, rounds
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder


class Killer(Silent):
    """Kills a worker when the first part has been linked."""

    def __init__(self, victim):
        self.victims = [victim]

    def advance(self, amount):
        while self.victims:
            os.kill(self.victims.pop(), signal.SIGKILL)


def test_a_large_project_is_linked_in_parts_though_a_worker_dies(cluster, tmp_path, monkeypatch):
    address, client = cluster
    size = simulate(tmp_path, mentions=1500, seed=3)
    alone = Project(tmp_path / "project")
    alone.run(*tmp_path.glob("*s.csv"), export=False)
    before, truth = alone.entities(), tmp_path / "truth.csv"
    f1, records = alone.evaluate(truth).f1, before.sort("entity")
    parted = records.filter(pl.col("entity").is_duplicated())["record"].head(2)
    joined = records.filter(pl.col("entity").is_unique())["record"].gather([0, -1])
    alone.decide(*parted, "different")
    alone.decide(*joined, "same")

    monkeypatch.setattr(rounds, "PART_SIZE", size - 1)
    killer = Killer(min(client.run(os.getpid).values()))
    project = Project(alone.path, cluster=address, progress=killer)
    summary = project.link()
    assert not killer.victims
    assert re.match(r"Linked in [3-9] parts", summary.notices[0])
    assert project.evaluate(truth).f1 > f1 - 0.02
    entity = entity_of(project)
    assert entity[parted[0]] != entity[parted[1]]
    assert entity[joined[0]] == entity[joined[1]]
    after = project.entities()
    assert (before["entity"] == after["entity"]).mean() > 0.97
    assert (summary.records, summary.entities) == (size, after["entity"].n_unique())
    assert summary.accepted == size - summary.entities

    # The pieces make a whole that every other command can use.
    written = pl.read_csv(project.path / "out" / "entities.csv", infer_schema=False)
    assert written.sort("collection", "record").equals(after)
    for link in project.links().filter(status="review").head(2).to_dicts():
        explained = project.explain(link["left_record"], link["right_record"])
        assert explained.status == "review"
    alone.export()
    read = pl.read_csv(project.path / "out" / "records.csv", infer_schema=False)
    stated = pl.read_csv(tmp_path / "births.csv", infer_schema=False).drop_nulls("father")
    assert len(stated.join(read, left_on=["id", "father"], right_on=["record", "father"])) == len(
        stated
    )


def with_texts_and_addresses(folder):
    """Some occupations and ids name a person of a late entry, and some homes are in a street."""
    births, deaths = (
        pl.read_csv(folder / f"{n}s.csv", infer_schema=False) for n in ("birth", "death")
    )
    late = births.filter(role="child").sort("date").tail(40)
    names = (late["given"] + " " + late["surname"]).drop_nulls()
    row = pl.int_range(pl.len())
    name = pl.lit(names).gather(row % len(names))
    deaths.with_columns(
        occupation=pl.when(row % 9 == 0).then("servant of " + name).otherwise("occupation"),
        residence=pl.when(row % 4 == 0)
        .then(pl.format("Kerkstraat {}", row % 7))
        .otherwise("residence"),
    ).write_csv(folder / "deaths.csv")
    first, second = names.head(2)
    write_table(
        folder / "notes.csv",
        f"""id,document,date,given,surname,birth_date,father
        a,{first},1700-01-01,Quirin,Ambt,1650,
        b,one,1701-01-01,Oda,Bertholt,1660,
        c,one,1701-01-01,Ulf,Zwiers,1661,d
        d,{second},1701-01-01,Xaver,Zwiers,1630,""",
    )


def exported_lines(project, **options):
    """The lines of the tables and the triples, which come in another order from parts."""
    exported = [project.export(format, **options) for format in ("csv", "ntriples")]
    files = {f.name: sorted(f.read_text().splitlines()) for e in exported for f in e.files}
    return files, exported[1].withheld, exported[1].notices


def test_an_export_in_parts_says_what_a_whole_one_says(cluster, tmp_path, monkeypatch):
    size = simulate(tmp_path, mentions=1500, seed=4)
    with_texts_and_addresses(tmp_path)
    monkeypatch.setattr(rounds, "PART_SIZE", size - 1)
    alone, shared = Project(tmp_path / "project"), Project(tmp_path / "project", cluster=cluster[0])
    alone.load(*tmp_path.glob("*s.csv"))
    with (alone.path / "linkgraph.toml").open("a") as settings:
        settings.write(f"\n[privacy]\nyears_after_birth = {date.today().year - 1870}\n")
    shared.link()
    for include_private in (True, False):
        expected = exported_lines(alone, include_private=include_private)
        with monkeypatch.context() as patch:
            patch.setattr(Cache, "results", None)
            assert exported_lines(shared, include_private=include_private) == expected
    _, withheld, notices = expected
    assert sum(withheld.values()) > 40
    assert "Withheld texts" in notices[0]
    assert "This machine has exported alone." in shared.export("gedcom").notices


@given(st.lists(st.tuples(*[st.integers(-1, 7)] * 3), min_size=8, max_size=60), st.integers(1, 30))
def test_a_cluster_has_one_owner_if_any_of_its_records_has_a_key(rows, capacity):
    keys, splitters, partners = np.array(rows).T
    labels = components(len(rows), np.flatnonzero(partners >= 4), partners[partners >= 4])
    owner = owners(labels, Home(keys, splitters), np.ones(len(rows), dtype=int), capacity)
    assert (owner == owner[labels]).all()
    assert ((owner >= 0) == np.isin(labels, labels[keys >= 0])).all()
    assert set(owner) - {-1} == set(range(owner.max() + 1))


def test_a_small_project_is_linked_as_on_one_machine(cluster, tmp_path):
    files = sorted((ROOT / "examples" / "catalogue").glob("*.csv"))
    alone, shared = Project(tmp_path / "alone"), Project(tmp_path / "shared", cluster=cluster[0])
    for project in (alone, shared):
        project.run(*files, export=False)
    assert shared.entities().equals(alone.entities())
    assert shared.links().equals(alone.links())


def test_a_large_table_is_read_in_pieces_where_that_changes_nothing(cluster, tmp_path, monkeypatch):
    simulate(tmp_path, mentions=2000, seed=3)
    births, torn = tmp_path / "births.csv", tmp_path / "deaths.csv"
    births.write_text(births.read_text().replace(",birth,18", ",birth,x8", 400))
    pl.read_csv(torn, infer_schema=False).sort("given").write_csv(torn)
    monkeypatch.setattr(reading, "PIECE_BYTES", 50_000)
    whole, pieces = Project(tmp_path / "whole"), Project(tmp_path / "pieces", cluster=cluster[0])
    expected, loaded = whole.load(births, torn), pieces.load(births, torn)
    assert ["read whole" in str(read.notes) for read in loaded.readings] == [False, True]
    assert (loaded.records, loaded.problems) == (expected.records, expected.problems)
    assert loaded.readings[0].roles == expected.readings[0].roles
    for ours, theirs in zip(*(Folder(p.path).collections() for p in (whole, pieces)), strict=True):
        assert ours.records.equals(theirs.records)
        assert ours.relatives.equals(theirs.relatives.sort("id", "role", "relative"))


def test_without_a_shared_folder_the_command_links_alone(cluster, own_parish, monkeypatch):
    monkeypatch.setattr(dask_cluster.Cluster, "sees", lambda *_: False)
    summary = Project(own_parish.path, cluster=cluster[0]).link()
    assert "this machine has linked alone" in summary.notices[0]


def test_a_cluster_that_is_down(own_parish, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_WAIT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(LinkgraphError, match="Cannot use the Dask cluster"):
            Project(own_parish.path, cluster=address).link()
