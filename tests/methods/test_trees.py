"""`learned` on public family trees."""

import re
from itertools import combinations

from support import entity_of

from linkgraph import Project


def test_two_copies_of_a_tree_link_as_their_hidden_ids_say(shared, tmp_path):
    uids = {}
    for name, file in (("one", "EnglishTudorRoyalFamily"), ("two", "English+Tudor+Royal+Family")):
        content = (shared / "formats/gedcom/trees" / f"{file}.ged").read_bytes()
        for record in re.split(r"(?m)^0 ", content.decode("latin-1")):
            if person := re.match(r"@(\w+)@ INDI", record):
                uids[f"{name}:{person[1]}"] = re.findall(r"(?m)^1 _UID (\S+)", record)
        (tmp_path / f"{name}.ged").write_bytes(re.sub(rb"(?m)^\d _UID.*\n", b"", content))
    true = {(a, b) for a, b in combinations(sorted(uids), 2) if set(uids[a]) & set(uids[b])}
    assert len(true) == 271

    project = Project(tmp_path / "project")
    project.run(tmp_path / "one.ged", tmp_path / "two.ged", export=False)
    entities = {f"{row[0]}:{row[1]}": row[3] for row in project.entities().rows()}
    found = {(a, b) for a, b in combinations(sorted(entities), 2) if entities[a] == entities[b]}
    assert len(found & true) >= 0.99 * len(found)
    assert len(found & true) >= 0.95 * len(true)


def test_a_tree_without_copies_stays_as_it_is(shared, tmp_path):
    project = Project(tmp_path)
    project.run(shared / "formats/gedcom/trees/royal92.pre1901.ged", export=False)
    entities = entity_of(project)
    assert len(entities) - len(set(entities.values())) <= 10
    # A mother-in-law, two ancestors four generations back, and an undated stranger of one name.
    namesakes = [("I1833", "I1836"), ("I1346", "I1905"), ("I1349", "I1907"), ("I1431", "I1493")]
    assert [(a, b) for a, b in namesakes if entities[a] == entities[b]] == []


def test_two_children_or_spouses_of_one_person_in_a_tree_are_two_people(link):
    project = link(
        tree="""
        id,firstnameGiven,surnameGiven,sex,idFather,idSpouse1
        f,Wendel,Quandt,M,,
        son1,Eckart,Quandt,M,f,
        son2,Eckart,Quandt,M,f,
        wife1,Sidonie,Pelz,F,,f
        wife2,Sidonie,Pelz,F,,f
        """
    )
    for pair in (("son1", "son2"), ("wife1", "wife2")):
        assert "“side by side”" in project.explain(*pair).reason


def test_nobody_in_a_tree_is_both_wife_and_mother_of_one_man(link):
    project = link(
        tree="""
        id,firstnameGiven,surnameGiven,sex,deathday,idMother,idSpouse1
        mother,Sidonie,Pelz,F,1754,,
        man,Wendel,Quandt,M,,mother,
        wife,Sidonie,Pelz,F,1754,,man
        """
    )
    assert "“side by side”" in project.explain("mother", "wife").reason


def test_namesakes_in_one_tree_need_more_than_in_a_register(link):
    rows = "\na,Wendel,Quandt\nb,Wendel,Quandt\n"
    tree = link(people="id,firstnameGiven,surnameGiven" + rows)
    register = link(people="id,given,surname" + rows)
    assert tree.explain("a", "b").probability < 0.6 < register.explain("a", "b").probability


def test_a_word_for_a_burial_date_publishes_nobody(link):
    project = link(
        tree="""
        firstnameGiven,surnameGiven,birthday,burialday
        Wendel,Quandt,1990,nein
        Sidonie,Pelz,1990,2.3.2001
        """
    )
    exported = project.export("gedcom").files[0].read_text(encoding="utf-8")
    assert "Pelz" in exported
    assert "Quandt" not in exported
