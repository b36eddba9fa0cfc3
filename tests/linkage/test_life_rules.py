"""Each rule on both sides of its bound."""

from datetime import date, timedelta
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import invented_names, write_table

from linkgraph import Project
from linkgraph.kinds.persons.constraints.descent import Descent

NAME = {"given": "Teunis", "surname": "Velderhof"}


def on(event, date, role, **more):
    return {"event": event, "date": date, "role": role, **more}


DIED = {"death_date": "1850-06-01"}
BURIED = on("burial", "1850-06-04", "deceased")
BORN = {"birth_date": "1800-06-01"}

CASES = [
    ("same document", {"document": "1"}, {"document": "1"}),
    ("relatives", {"father": "b"}, {}),
    ("births apart", BORN, {"birth_date": "1802-09-14"}),
    (None, BORN, {"birth_date": "1801-02-14"}),
    (None, BORN, {"birth_date": "1806-06-01"}),
    (None, {"birth_date": "about 1800"}, {"birth_date": "1801"}),
    ("births apart", {"birth_date": "about 1800"}, {"birth_date": "1810"}),
    (None, BORN, on("marriage", "1830-05-02", "groom", age="26")),
    ("births apart", BORN, on("marriage", "1830-05-02", "groom", age="20")),
    (None, BORN, on("death", "1870-05-02", "deceased", age="77")),
    ("births apart", BORN, on("death", "1870-05-02", "deceased", age="85")),
    ("two births", on("birth", "1800-06-01", "child"), on("birth", "1801-04-12", "child")),
    (None, on("birth", "1800-06-01", "child"), on("baptism", "1801-04-12", "child")),
    (None, on("birth", "1800-06-01", "child"), on("birth", "1800-06-01", "child")),
    ("two deaths", BURIED, BURIED | {"given": "Antonie"}),
    (None, BURIED, BURIED | {"given": "Antonie", "place": "Zelhem"}),
    ("deaths apart", DIED, {"death_date": "1853-01-17"}),
    (None, DIED, on("burial", "1850-06-04", "deceased")),
    ("after death", DIED, on("marriage", "1851-05-02", "groom")),
    ("after death", DIED, on("marriage", "1850-06-20", "groom")),
    (None, DIED, on("marriage", "1850-06-01", "groom")),
    (None, DIED, on("marriage", "1871-05-02", "bride_father")),
    ("after death", DIED, {"birth_date": "1852"}),
    ("age", BORN, on("marriage", "1810-05-02", "groom")),
    (None, BORN, on("marriage", "1816-05-02", "groom")),
    ("age", BORN, {"death_date": "1925"}),
    (None, BORN, {"death_date": "1905"}),
]
THROUGH_A_PARENT = [
    ("parent's age", "father", BORN, "1810-06-01"),
    (None, "father", BORN, "1816-06-01"),
    ("parent's age", "mother", BORN, "1864-06-01"),
    (None, "father", BORN, "1864-06-01"),
    ("dead parent", "mother", DIED, "1851-01-01"),
    (None, "father", DIED, "1851-01-01"),
    ("dead parent", "father", DIED, "1852-01-01"),
]


def broken_rule(project, case=""):
    explanation = project.explain(f"a{case}", f"b{case}")
    return (
        explanation.reason.split("“")[1].split("”")[0] if explanation.status == "vetoed" else None
    )


def linked_together(folder, cases):
    """One project for many cases, each with its own surnames, and its number after each id."""
    rows = []
    for n, (case, name) in enumerate(zip(cases, invented_names(len(cases), 4), strict=True)):
        for row in case:
            ids = {key: f"{row[key]}{n}" for key in row.keys() & {"id", "father", "mother"}}
            rows.append(row | ids | {"surname": name + row["surname"].lower()})
    project = Project(folder / "project")
    project.run(write_table(folder / "people.csv", rows), export=False)
    return project


@pytest.mark.parametrize(("rule", "other"), [("sex", {"sex": "F"}), (None, {})])
def test_a_man_and_a_woman(link, rule, other):
    """Linked alone: among many men of her name, a woman's sex would be taken for a slip."""
    rows = [NAME | {"id": "a", "sex": "M"}, NAME | {"id": "b"} | other]
    assert broken_rule(link(people=rows)) == rule


def test_rule_between_two_records(tmp_path, subtests):
    cases = [[NAME | {"id": "a"} | a, NAME | {"id": "b"} | b] for _, a, b in CASES]
    project = linked_together(tmp_path, cases)
    for n, (rule, a, b) in enumerate(CASES):
        with subtests.test(a=str(a), b=str(b)):
            assert broken_rule(project, n) == rule


def test_rule_through_a_parent(tmp_path, subtests):
    cases = [
        [
            NAME | {"id": "a", role: "p"},
            NAME | {"id": "b", "birth_date": born},
            {"id": "p", "given": "Marijn", "surname": "Brook"} | parent,
        ]
        for _, role, parent, born in THROUGH_A_PARENT
    ]
    project = linked_together(tmp_path, cases)
    for n, (rule, role, _, born) in enumerate(THROUGH_A_PARENT):
        with subtests.test(role, rule=rule, born=born):
            assert broken_rule(project, n) == rule


@pytest.mark.parametrize(("rule", "mother"), [("two births", "Geesje"), (None, "Aaltjen")])
def test_cousins_born_on_one_day(link, rule, mother):
    entry = NAME | on("birth", "1800-06-01", "child")
    rows = [entry | {"id": "a", "mother": "m"}, entry | {"id": "b", "mother": "n"}]
    rows += [{"id": "m", "given": "Aaltje"}, {"id": "n", "given": mother}]
    assert broken_rule(link(people=rows)) == rule


@pytest.mark.parametrize(("rule", "born"), [("after death", "1851-07-01"), (None, "1851-02-01")])
def test_a_father_dead_before_the_birth(link, rule, born):
    child = {"id": "c", "given": "Aaltje", "father": "b"} | on("birth", born, "child")
    assert broken_rule(link(people=[NAME | {"id": "a"} | DIED, NAME | {"id": "b"}, child])) == rule


@pytest.mark.parametrize(
    ("rule", "born", "wife"),
    [
        ("two families", "1850-11-01", "Geesje Olthuis"),
        (None, "1851-04-01", "Geesje Olthuis"),
        (None, "1850-11-01", "Aaltje Olthuis"),
    ],
)
def test_children_with_two_women(link, rule, born, wife):
    rows = []
    for father, day, mother in (("a", "1850-06-01", "Aaltje Brook"), ("b", born, wife)):
        entry = {"document": father, "event": "birth", "date": day}
        rows += [
            entry | {"id": f"{father}1", "role": "child", "given": "Jan"},
            entry | {"id": father, "role": "father"} | NAME,
            entry | {"id": f"{father}2", "role": "mother", "name": mother},
        ]
    assert broken_rule(link(people=rows)) == rule


def test_a_mother_may_die_before_the_birth_is_entered(link):
    mother = {"given": "Aaltje", "surname": "Brook"}
    entry = {"document": "1", "event": "birth", "date": "1850-06-20"}
    rows = [mother | {"id": "a"} | DIED, mother | entry | {"id": "b", "role": "mother"}]
    assert broken_rule(link(people=[*rows, NAME | entry | {"id": "c", "role": "child"}])) is None


@pytest.mark.parametrize(("rule", "copies"), [("two births", 1), (None, 2)])
def test_like_entries_are_copies_only_in_a_file_that_has_such(link, rule, copies):
    days = (date(1800, 1, 1) + timedelta(n) for n in range(4000 // copies))
    rows = [on("birth", str(day), "child", given="Jan") for day in days] * copies
    twin = NAME | on("birth", "1800-06-01", "child")
    assert broken_rule(link(people=[twin | {"id": "a"}, twin | {"id": "b"}, *rows])) == rule


def test_an_ancestor_six_generations_up(link):
    line = ["a", *"pqrst", "b"]
    rows = [NAME | {"id": id, "father": father} for id, father in pairwise([*line, ""])]
    assert broken_rule(link(people=rows)) == "relatives"


def test_two_merges_that_together_would_close_a_loop(link):
    one = NAME | {"occupation": "molenaar", "birth_place": "Zelhem", "residence": "Borculo"}
    other = {"given": "Wessel", "surname": "Dornekamp", "occupation": "kuiper"}
    other |= {"birth_place": "Hummelo", "residence": "Keppel"}
    rows = [
        one | {"id": "a1", "father": "x"},
        {"id": "x", "given": "Harm", "father": "b1"},
        other | {"id": "b1"},
        other | {"id": "b2", "father": "y"},
        {"id": "y", "given": "Derk", "father": "a2"},
        one | {"id": "a2"},
    ]
    project = link(people=rows)
    found = {project.explain(f"{n}1", f"{n}2").status for n in "ab"}
    assert found == {"accepted", "vetoed"}


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=14))
def test_descent_against_networkx(edges):
    graph = nx.DiGraph(edges)
    descent = Descent(9, *np.array(edges, dtype=np.int64).reshape(-1, 2).T)
    younger, older = np.divmod(np.arange(81), 9)
    found = descent.descends(younger, older)
    found = set(zip(younger[found], older[found], strict=True))
    looped = {node for loop in nx.simple_cycles(graph) for node in loop}
    assert looped <= set(np.flatnonzero(descent.is_own_ancestor))
    assert bool(looped) == descent.is_own_ancestor.any()
    ancestors = set(nx.transitive_closure(graph).edges)
    assert set(edges) <= found <= ancestors
    assert looped or found == ancestors
