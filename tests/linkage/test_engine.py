"""The engine alone, on a kind made up for the test."""

from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from linkgraph.arrays import pack
from linkgraph.linkage.clustering import Clustering
from linkgraph.linkage.evaluation import evaluate_clusters
from linkgraph.linkage.kind import Comparison, Rule, Values
from linkgraph.linkage.learning import learn
from linkgraph.linkage.model import Model
from linkgraph.values.scales.base import Level, first_that_holds


class Equality:
    def __init__(self, values):
        self.levels = (Level("same", 0.7, 1 / values), Level("other", 0.3, 1, measured=True))

    def compare(self, left, right):
        return first_that_holds((left == right, 1.0))


def compared(name, codes, values):
    return Comparison(name, Equality(values), Values.of(np.array(codes)), pl.Series)


@dataclass
class Enemies:
    labels: np.ndarray
    pairs: list

    def broken(self, left, right):
        apart = {frozenset(self.labels[list(pair)]) for pair in self.pairs}
        found = [frozenset(pair) in apart for pair in zip(left, right, strict=True)]
        return {Rule("enemies", ""): np.array(found, dtype=bool)}

    def arbiters(self):
        return {}

    def contradictory(self):
        return np.zeros(len(self.labels), dtype=bool)


class Toy:
    def __init__(self, size, enemies):
        self.records = pl.DataFrame({"collection": ["toy"] * size, "unique": False})
        self.relatives = pl.DataFrame(schema={"record": pl.Int64, "relative": pl.Int64})
        self.vetoes = lambda labels: Enemies(labels, enemies)


def cluster(colours, offered, enemies):
    rates = [np.array([0.999, 0.001])], [np.array([0.001, 0.999])]
    model = Model([compared("colour", colours, 1000)], [], *rates, -3.0, np.array([]))
    clustering = Clustering(Toy(len(colours), enemies), model, 0.75)
    list(clustering.offer(np.unique(pack(*np.array(offered, dtype=np.int64).reshape(-1, 2).T))))
    list(clustering.settle())
    return clustering


SIZE = 10
PAIRS = st.lists(st.sampled_from(list(combinations(range(SIZE), 2))), max_size=25)
COLOURS = st.lists(st.integers(0, 2), min_size=SIZE, max_size=SIZE)


def components(edges):
    graph = nx.Graph(list(edges))
    graph.add_nodes_from(range(SIZE))
    return [min(nx.node_connected_component(graph, node)) for node in range(SIZE)]


@given(COLOURS, PAIRS)
def test_without_conflicts_clusters_are_connected_components(colours, offered):
    agreeing = [(a, b) for a, b in offered if colours[a] == colours[b]]
    assert cluster(colours, offered, []).labels.tolist() == components(agreeing)


@given(COLOURS, PAIRS, PAIRS)
def test_no_cluster_breaks_a_rule_and_links_span_each(colours, offered, enemies):
    clustering = cluster(colours, offered, enemies[:6])
    labels = clustering.labels
    assert all(labels[a] != labels[b] for a, b in enemies[:6])
    accepted = clustering.links(0.2).filter(status="accepted").select("left", "right").rows()
    assert components(accepted) == labels.tolist()
    assert len(accepted) == SIZE - len(set(labels))


def test_learning_recovers_known_rates():
    generator, people, values, rates = np.random.default_rng(0), 4000, 5000, (0.95, 0.8, 0.6, 0.9)
    comparisons = []
    for rate in rates:
        first, noise = generator.integers(values, size=(2, people))
        second = np.where(generator.random(people) < rate, first, noise)
        comparisons.append(compared(str(rate), np.concatenate([first, second]), values))
    left = np.tile(np.arange(people), 5)
    right = people + (left + np.repeat(np.arange(5), people)) % people
    model, _ = learn(comparisons, [], 2 * people, (left, right))
    assert [match[0] for match in model.match] == pytest.approx(rates, abs=0.03)
    assert model.matches_seen == pytest.approx(people, rel=0.05)


def test_measures_of_a_known_case():
    found = evaluate_clusters(pl.Series(list("aaabb")), pl.Series(list("xxyyy")))
    assert (found.precision, found.recall, found.b_cubed) == pytest.approx((2 / 4, 2 / 4, 11 / 15))
