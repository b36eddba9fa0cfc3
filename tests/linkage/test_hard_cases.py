"""Small inputs that trip linkers."""

import math
import random

import polars as pl
import pytest
from support import PARISH, entity_of, groups, invented_names

from linkgraph import Project

GIVEN = ["Aaltje", "Berend", "Dirkje", "Evert", "Femmigje", "Gerrit", "Hilligje", "Lubbert"]


def family(document, event, date, place, child, father, mother, surname, **about):
    role = {"marriage": "bride", "burial": "deceased"}.get(event, "child")
    of = "bride_" * (role == "bride")
    common = {"document": document, "event": event, "date": date, "place": place}
    mother_given, mother_surname = mother.split()
    return [
        common | {"id": document, "role": role, "given": child, "surname": surname} | about,
        common | {"id": f"{document}f", "role": f"{of}father", "given": father, "surname": surname},
        common
        | {
            "id": f"{document}m",
            "role": f"{of}mother",
            "given": mother_given,
            "surname": mother_surname,
        },
    ]


def families(count, children):
    """Each child is entered twice, with its parents and village."""
    names, rows = invented_names(3 * count, seed=1), []
    for n in range(count):
        surname, maiden, village = names[3 * n : 3 * n + 3]
        parents = GIVEN[1 + n % 4 * 2], f"{GIVEN[n % 4 * 2]} {maiden}"
        for k, given in enumerate(random.Random(n).sample(GIVEN, children)):
            for event, day in (("birth", 3), ("baptism", 6)):
                date = f"{1810 + n + 2 * k}-{1 + (n + k) % 12:02}-{day + k:02}"
                rows += family(f"{event}{n}-{k}", event, date, village, given, *parents, surname)
    return rows


def test_undated_namesake_of_two_goes_to_review(link):
    project = link(
        people="""
        id,given,surname,birth_date
        old,Teunis,Velderhof,1801
        young,Teunis,Velderhof,1834
        undated,Teunis,Velderhof,
    """
    )
    assert groups(project) == []
    assert project.explain("old", "young").status == "vetoed"
    assert {project.explain("undated", other).status for other in ("old", "young")} == {"review"}


def test_chain_of_strong_links_does_not_join_two_births(link):
    header = "id,given,surname,birth_date,occupation,residence"
    project = link(
        births="""
            id,event,role,date,given,surname,occupation,residence
            A1,birth,child,1820-03-02,Roelof Egbert,Maalbeek,,Brookhoek
            A2,birth,child,1821-01-20,Roelof Egbert,Maalbeek,,Zwartemolen
        """,
        militia=f"{header}\nB,Roelof Egbert,Maalbeek,1820-03-02,wever,Brookhoek",
        tax=f"{header}\nC,Roelof Egbert,Maalbeek,1821-01-20,wever,Zwartemolen",
    )
    assert groups(project) == [["A1", "B"], ["A2", "C"]]
    refused = project.explain("B", "C")
    assert refused.status == "vetoed"
    assert "two births" in refused.reason
    assert project.links().filter(status="vetoed")["reason"].to_list() == ["rule: two births"]


@pytest.mark.parametrize("rows", [0, 1, 3])
def test_tiny_input_rests_on_the_priors(link, rows):
    project = link(people="given,surname,birth_date\n" + "Teunis,Velderhof,1801-04-09\n" * rows)
    project.export()
    assert (project.summary.records, project.summary.entities) == (rows, min(rows, 1))
    assert "priors" in project.summary.notices[0]
    if rows > 1:
        assert all(math.isfinite(weight.weight) for weight in project.explain("1", "3").weights)


def test_siblings_stay_apart_and_their_parents_meet(link):
    entities = link(register=families(20, 5)).entities()
    is_parent = pl.col("record").str.contains("[fm]$")
    sizes = entities.group_by("entity").agg(parent=is_parent.all(), size=pl.len())
    assert sorted(sizes.group_by("parent", "size").len().rows()) == [
        (False, 2, 100),
        (True, 10, 40),
    ]


def test_name_of_a_dead_child_is_used_again(link):
    common = ("Aldenvenne", "Aaltje", "Teunis", "Geertje Wielakker", "Velderhof")
    project = link(
        register=[
            *family("first", "birth", "1820-05-04", *common),
            *family("buried", "burial", "1821-02-11", *common),
            *family("second", "birth", "1823-01-17", *common),
            *family("bride", "marriage", "1845-06-01", *common, age="22"),
        ]
    )
    entity = entity_of(project)
    assert entity["first"] == entity["buried"] != entity["second"] == entity["bride"]


@pytest.mark.parametrize("event", ["birth", "baptism"])
def test_twins_with_like_names_are_two(link, event):
    rows = [
        row
        for entry, name in (("41", "Hendrik"), ("42", "Hendrikus"))
        for row in family(
            entry,
            event,
            "1831-09-12",
            "Aldenvenne",
            name,
            "Teunis",
            "Geertje Wielakker",
            "Velderhof",
        )
    ]
    assert groups(link(register=rows)) == [["41f", "42f"], ["41m", "42m"]]


@pytest.mark.parametrize("roles", [("groom_father", "groom"), ("head", "son")])
def test_father_and_son_do_not_meet_through_a_third(link, roles):
    entity = entity_of(
        link(
            people=f"""
        id,document,role,given,surname,occupation,residence
        father,1,{roles[0]},Wessel,Dornekamp,smid,Brookhoek
        son,1,{roles[1]},Wessel,Dornekamp,smid,Brookhoek
        third,2,witness,Wessel,Dornekamp,smid,Brookhoek
    """
        )
    )
    assert len(set(entity.values())) == 3


def test_placeholders_and_gaps_are_no_evidence(link):
    project = link(
        people="""
        id,given,surname,birth_place,occupation
        a,N.N.,Dornekamp,,onbekend
        b,N.N.,Dornekamp,,onbekend
        c,Teunis,Velderhof,Aldenvenne,smid
    """
    )
    assert groups(project) == []
    weighed = {weight.evidence for weight in project.explain("a", "b").weights}
    assert "surname" in weighed
    assert not weighed & {"given names", "birth place", "occupation"}


def test_a_crowd_of_namesakes_is_skipped_and_reported(link):
    crowd = [{"id": str(n), "given": "Jan", "surname": "Jansen"} for n in range(50_000)]
    rare = [{"id": name, "given": "Quirinus", "surname": "Maalbeek"} for name in "ab"]
    project = link(people=crowd + rare)
    assert groups(project) == [["a", "b"]]
    assert any("50,000 records" in notice for notice in project.summary.notices)


def test_row_order_does_not_matter(parish, tmp_path):
    for file in PARISH:
        table = pl.read_csv(file, infer_schema=False)
        table.sample(fraction=1, shuffle=True, seed=1).write_csv(tmp_path / file.name)
    shuffled = Project(tmp_path / "project")
    shuffled.run(*sorted(tmp_path.glob("*.csv"), reverse=True), export=False)
    assert shuffled.entities().equals(parish.entities())
    assert shuffled.links().equals(parish.links())


@pytest.mark.parametrize("same_file", [True, False])
def test_unrelated_rows_leave_well_supported_persons_alone(link, same_file):
    generator = random.Random(0)
    given, surnames = invented_names(2_000, seed=2), invented_names(30_000, seed=3)
    strangers = [
        {
            "id": f"x{n}",
            "given": generator.choice(given),
            "surname": generator.choice(surnames),
            "birth_date": f"{generator.randint(1700, 1900)}-{generator.randint(1, 12):02}-11",
        }
        for n in range(100_000)
    ]
    rows = families(20, 5)
    crowded = link(register=rows + strangers) if same_file else link(register=rows, other=strangers)
    ours = [group for group in groups(crowded) if not all(name[0] == "x" for name in group)]
    assert ours == groups(link(register=rows))


def test_widow_under_her_husbands_name(link):
    project = link(
        people="""
        id,document,event,date,place,role,given,surname,sex,age
        groom,1,marriage,1820-05-14,Aldenvenne,groom,Teunis,Velderhof,M,27
        bride,1,marriage,1820-05-14,Aldenvenne,bride,Geertje,Wielakker,F,24
        widow,2,death,1866-11-02,Aldenvenne,deceased,Geertje,Velderhof,F,70
        late,2,death,1866-11-02,Aldenvenne,spouse,Teunis,Velderhof,M,
    """
    )
    assert groups(project) == [["bride", "widow"], ["groom", "late"]]
    assert project.query("MATCH (p:Person {sex: 'F'}) RETURN p.surname").item() == "Wielakker"


def test_unique_files_list_nobody_twice(link):
    header, row = "id,given,surname,birth_date\n", ",Teunis,Velderhof,1801-04-09\n"
    tables = {"first": f"{header}a{row}b,Teunis,Velderhoff,1802\n", "second": f"{header}c{row}"}
    assert groups(link(**tables)) == [["a", "b", "c"]]
    assert groups(link(**tables, unique=True)) == [["a", "c"]]
