from collections import Counter
from itertools import product

import numpy as np
import polars as pl
import pytest

from linkgraph.arrays import distinct_rows, numbered
from linkgraph.graph.stores import open_for_linking
from linkgraph.linkage.blocking.blocks import MAX_BLOCK_SIZE
from linkgraph.linkage.blocking.candidates import CandidateGenerator
from linkgraph.linkage.blocking.keys import Blocking, Key, build_keys
from linkgraph.linkage.graph import record_parts
from linkgraph.linkage.model.cluster_values import ClusterValues
from linkgraph.linkage.model.comparison import Values
from linkgraph.linkage.model.gathering import Gatherer
from linkgraph.project.jobs import linking
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder

RECORDS = 8000


@pytest.mark.parametrize("pairs", [0, 20, 200, 2000])
@pytest.mark.parametrize("in_order", [True, False])
def test_few_and_many_pairs_meet_the_commonest_values_of_their_clusters(pairs, in_order):
    random = np.random.default_rng(pairs)
    labels = random.integers(RECORDS // 4, size=RECORDS)
    values = Values(random.integers(RECORDS, size=RECORDS), random.integers(6, size=RECORDS))
    if in_order:
        values = Values.of(values.codes, values.records)
    left, right = random.choice(labels, (2, pairs))
    counts = {cluster: Counter() for cluster in labels}
    for record, code in zip(values.records, values.codes, strict=True):
        counts[labels[record]][code] += 1

    def gather(selection):
        selected = selection.values(values)
        return [ClusterValues(selected, selection.labels, most) for most in (2, None)]

    def commonest(cluster, most):
        return sorted(counts[cluster], key=lambda code: (-counts[cluster][code], code))[:most]

    (two, every), a, b = Gatherer(labels, gather).for_pairs(left, right)
    ends = list(zip(left, right, strict=True))
    for most in (1, 2):
        assert list(zip(*two.cross(a, b, only_first=most == 1)[:3], strict=True)) == [
            (pair, *codes)
            for pair, (x, y) in enumerate(ends)
            for codes in product(commonest(x, most), commonest(y, most))
        ]
    assert every.overlap(a, b).tolist() == [bool(counts[x] & counts[y]) for x, y in ends]
    assert (every.sizes[a] == np.bincount(labels)[left]).all()


@pytest.mark.parametrize("least", [-50, 0])
def test_rows_and_values_are_numbered_as_numpy_does(least):
    columns = np.random.default_rng(0).integers(least, 20, (3, 5000))
    for found, expected in (
        (distinct_rows(*columns), np.unique(columns, axis=1, return_inverse=True)),
        (numbered(columns[0]), np.unique(columns[0], return_inverse=True)),
    ):
        assert all(map(np.array_equal, found, expected))


@pytest.mark.parametrize(("is_main", "parts"), [(True, ["0", "1"]), (False, ["0"])])
def test_a_split_key_of_well_served_records_is_kept_only_if_it_is_a_main_one(is_main, parts):
    number = np.arange(2 * MAX_BLOCK_SIZE)
    table = pl.DataFrame({"name": "a", "half": number % 2})
    keys = [Key("name", pl.col("name"), is_main=is_main)]
    found = build_keys(Blocking(table, keys, [pl.col("half")], well_served=number > 0)).keys
    assert sorted(found["caption"]) == [f"name: a / {part}" for part in parts]


def test_a_spare_key_is_kept_only_for_a_record_that_is_not_well_served():
    table, keys = pl.DataFrame({"name": list("aabb")}), [Key("name", pl.col("name"), is_spare=True)]
    found = build_keys(Blocking(table, keys, [pl.col("name")], well_served=np.arange(4) > 0)).keys
    assert found["caption"].to_list() == ["name: a"]


def test_the_children_of_thousands_of_linked_fathers_become_candidates(tmp_path):
    """Records 4n and 4n + 1 are one father, and the next two are his children."""
    uids = np.arange(12_000)
    fathers = uids[uids % 4 < 2]
    labels = np.where(uids % 4 == 1, uids - 1, uids)
    stated = pl.DataFrame({"record": fathers + 2, "relative": fathers, "role": "father"})
    ties = pl.concat(
        [stated, stated.select(record="relative", relative="record", role=pl.lit("child"))]
    )
    with open_for_linking(None, tmp_path, "test", len(uids)) as store:
        store.write(*record_parts(pl.DataFrame({"uid": uids}), stated))
        generator = CandidateGenerator(store, uids, Blocking(pl.DataFrame(), [], []))
        found = generator.by_linked_relatives(labels, uids % 4 == 0, ties)
    assert np.concatenate(list(found.pairs())).tolist() == [n << 32 | n + 1 for n in uids[2::4]]


def test_a_link_that_spills_its_tables_gives_the_same_result(own_parish, monkeypatch):
    def results():
        own_parish.link()
        return vars(Cache.linked(Folder(own_parish.path)).result("person"))

    expected = results()
    monkeypatch.setattr(linking, "_WORTH_SPILLING", 0)
    found = results()
    assert [n for n in expected if n != "run" and not found[n].equals(expected[n])] == []
