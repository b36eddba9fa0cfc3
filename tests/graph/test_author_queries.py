"""The traversals of the profiles against brute force, on seeded random graphs, on both stores."""

import random
from collections import Counter

import polars as pl
import pytest

from linkgraph.graph.store import Edges, Nodes, read_cypher

AUTHORS, TITLES, FACETS = range(40), range(40, 70), range(35)


def edges(label, target, rows, *properties):
    table = pl.DataFrame(rows, ["source", "target", *properties], orient="row")
    return Edges(label, "Record", target, table)


@pytest.mark.parametrize("seed", range(3))
def test_both_degrees(new_store, seed):
    pick, store = random.Random(seed), new_store()
    kinds = [pick.choice(["co-author", "co-author", "venue", "word"]) for _ in FACETS]
    wrote = {author: pick.choice(TITLES) for author in AUTHORS[:32]}
    has = {(pick.choice(TITLES), pick.choice(FACETS)): pick.randint(1, 6) for _ in range(120)}
    known = sorted({(pick.choice(AUTHORS[32:]), pick.choice(FACETS)) for _ in range(20)})
    sizes = Counter(facet for _, facet in has)
    facets = {"uid": FACETS, "kind": kinds, "size": [sizes[facet] for facet in FACETS]}
    store.write(
        Nodes("Record", pl.DataFrame({"uid": [*AUTHORS, *TITLES]})),
        Nodes("Facet", pl.DataFrame(facets)),
        edges("AUTHOR_OF", "Record", list(wrote.items())),
        edges("HAS_FACET", "Facet", [(*ends, among) for ends, among in has.items()], "among"),
        edges("KNOWN_FOR", "Facet", known),
    )

    def ask(name):
        found = store.query(read_cypher(f"profiles/{name}"), {"titles": 5, "authors": 4})
        return sorted(found.rows())

    own = [(author, facet) for author in wrote for title, facet in has if title == wrote[author]]
    assert ask("own") == sorted(own + known)
    circle = {
        (via, facet)
        for (title, via), among in has.items()
        if kinds[via] == "co-author" and 1 < sizes[via] <= 5 and among <= 4
        for other, facet in has
        if other == title and facet != via and kinds[facet] != "word" and sizes[facet] > 1
    }
    assert circle
    assert ask("circle") == sorted(circle)
