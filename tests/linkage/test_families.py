"""Namesakes are told apart by their families, and by all that a cluster says of its generation.

Each case has a surname of its own, so that one run links them all.
"""

import pytest
from support import entity_of, write_table

from linkgraph import Project

ROSA, LUCIA = ("Rosa", "Quintana"), ("Lucia", "Belmonte")


def entry(case, event, year, **people):
    heading = {"document": f"{case} {year}", "event": event, "date": f"{year}-03-04"}
    return [
        heading
        | {"id": f"{case} {role} {year}", "place": "Valdemora", "role": role}
        | dict(zip(("given", "surname", "patronym"), name, strict=False))
        for role, name in people.items()
    ]


def baptisms(surname, mothers):
    """From each year's mother. The father is called Anselmo."""
    children, father = ("Hugo", "Clara", "Pedro", "Ines", "Tomas", "Marta"), ("Anselmo", surname)
    return [
        row
        for (year, mother), child in zip(mothers.items(), children, strict=False)
        for row in entry(surname, "baptism", year, child=(child,), father=father, mother=mother)
    ]


def wedding(surname, father):
    parents = {"groom_father": (father, surname), "groom_mother": ("Teresa", "Pardo")}
    return entry(surname, "marriage", 1826, groom=("Hugo", surname), **parents)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    elena, torkel = ("Elena", "Cifuentes"), ("Torkel", "", "Larsen")
    rows = [
        *baptisms("Tordera", {1801: ROSA, 1804: LUCIA, 1807: ROSA}),
        *baptisms("Villegas", {1701: ROSA, 1702: ROSA, 1704: LUCIA}),
        *baptisms("Almansa", {1601: ROSA, 1604: ("Lucia", "Quintana"), 1607: ROSA}),
        *baptisms("Escobar", {1801 + 2 * n: (g,) for n, g in enumerate(["Juana", "Petra"] * 3)}),
        *baptisms("Montoro", {1801: ("Beatriz", "Lozano")}),
        *wedding("Montoro", "Benito"),
        *baptisms("Zamudio", {1801: ("Catalina", "Herrero")}),
        *wedding("Zamudio", "Anselmo"),
        *baptisms("Orduna", {1801: elena, 1803: elena, 1848: ("Isabel", "Narvaez")}),
        *entry(
            "Orduna", "burial", 1843, deceased=("Hugo",), father=("Anselmo", "Orduna"), mother=elena
        ),
        *entry("Nordic", "baptism", 1801, child=("Ola",), father=torkel),
        *entry("Nordic", "burial", 1802, deceased=("Ola",), father=torkel),
    ]
    folder = tmp_path_factory.mktemp("families")
    project = Project(folder / "project")
    project.run(write_table(folder / "people.csv", rows), export=False)
    return project


def weights(project, one, other):
    return {line.evidence: line.weight for line in project.explain(one, other).weights}


@pytest.mark.parametrize(
    ("case", "years", "is_forbidden"),
    [
        pytest.param("Tordera", (1801, 1804), True, id="in turn"),
        pytest.param("Villegas", (1701, 1704), False, id="one after the other"),
        pytest.param("Almansa", (1601, 1604), False, id="one name wrong"),
        pytest.param("Escobar", (1801, 1803), True, id="wives without surnames who each return"),
    ],
)
def test_a_man_does_not_have_two_families_at_one_time(project, case, years, is_forbidden):
    reason = project.explain(*(f"{case} father {year}" for year in years)).reason
    assert ("two families" in reason) == is_forbidden


@pytest.mark.parametrize(("case", "is_forbidden"), [("Montoro", True), ("Zamudio", False)])
def test_one_parent_may_be_misnamed_but_not_both(project, case, is_forbidden):
    reason = project.explain(f"{case} child 1801", f"{case} groom 1826").reason
    assert ("other parents" in reason) == is_forbidden


def test_a_vague_record_does_not_hide_the_generation_of_a_cluster(project):
    early, vague, late = (f"Orduna father {year}" for year in (1801, 1843, 1848))
    entity = entity_of(project)
    assert entity[early] == entity[vague] != entity[late]
    assert weights(project, early, late)["generation"] < -3


def test_a_fathers_given_name_counts_once_where_it_is_the_childs_patronym(project):
    weight = weights(project, "Nordic child 1801", "Nordic deceased 1802")
    # His own patronym still counts, and is about as rare as his given name.
    assert 0 < weight["father's name"] < 1.5 * weight["surname"]
