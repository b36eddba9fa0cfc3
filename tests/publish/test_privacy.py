from dataclasses import replace
from datetime import date

import polars as pl
import pytest
from support import write_table

from linkgraph import Project
from linkgraph.project.cache import Cache
from linkgraph.project.folder import Folder
from linkgraph.publish.privacy import Screening
from linkgraph.publish.settings import PrivacySettings

TODAY = date(2026, 6, 1)
PEOPLE = """
    id,document,event,date,role,given,surname,age,birth_date,death_date,father,mother,spouse
    old,,,,,Aal,Brook,,1926-05-30,,,,
    not-quite,,,,,Ben,Dorn,,1926-06-03,,,,
    in-the-year,,,,,Cor,Veld,,1926,,,,
    dead,,,,,Dina,Esker,,1985,2020-03-04,,,
    undated,,,,,Evert,Fokke,,,,,,
    alive-until,,,,,Floor,Gaal,,1985,9999-12-31,,,
    dies-later,,,,,Gijs,Haver,,1985,2091-01-01,,,
    young-mother,,,,,Hanna,Imme,,1985,,,,
    her-child,,,,,Ida,Imme,,,,,young-mother,
    mistyped-child,,,,,Joost,Imme,,1015,,his-father,young-mother,
    his-father,,,,,Kees,Juffer,,,,,,
    groom,m,marriage,1790-05-02,groom,Lucas,Kamp,,,,,,
    wife,m,marriage,1790-05-02,bride,Maria,Loo,,,,,,
    their-child,,,,,Nel,Kamp,,,,groom,wife,
    second-wife,,,,,Olga,Meer,,,,,,groom
    born-1930,,,,,Piet,Noot,,1930,,,her-mother,
    her-mother,,,,,Roos,Oever,,,,,,
    late-mother,,,,,Saar,Paal,,1900,,,,
    late-child,,,,,Teun,Paal,,,,,late-mother,
    aged,c,census,1960-05-31,head,Udo,Riet,70,,,,,
    lodger,c,census,1960-05-31,lodger,Vera,Sluis,,,,,,
    deceased,,,,deceased,Wim,Tol,,,,,,
    long-dead,,probate,1990-01-01,deceased,Xavier,Uil,,,,,,
"""


def result_of(project):
    return Cache.linked(Folder(project.path)).result("person")


def reasons(result, **settings):
    withheld = Screening(result, PrivacySettings(**settings), TODAY).withheld
    return dict(result.records.join(withheld, "entity").select("id", "reason").rows())


@pytest.fixture(scope="module")
def people(tmp_path_factory):
    folder = tmp_path_factory.mktemp("people")
    project = Project(folder / "project")
    project.run(write_table(folder / "people.csv", PEOPLE), export=False)
    return result_of(project)


def test_who_is_published(people):
    assert set(people.records["id"]) - reasons(people).keys() == {
        *("old", "dead", "deceased", "long-dead", "aged", "late-mother", "her-mother"),
        *("groom", "wife", "their-child", "second-wife"),
    }


def test_the_reasons(people):
    found = reasons(people)
    assert found["undated"] == "no date tells when they lived"
    assert found["her-child"] == found["not-quite"] == "not shown dead or born over 100 years ago"


def test_the_period_after_birth_is_a_setting(people):
    assert reasons(people, years_after_birth=110).keys() - reasons(people) == {"old", "her-mother"}


def test_an_undated_death_may_have_been_yesterday(people):
    found = reasons(people, years_after_death=10)
    assert found.keys() - reasons(people) == {"dead", "deceased"}
    assert found["deceased"] == "not shown dead for over 10 years"
    assert reasons(people, years_after_death=5).keys() - reasons(people) == {"deceased"}


def test_only_documents_with_a_withheld_person_are_closed(people):
    public = Screening(people, PrivacySettings(), TODAY).public()
    [closed] = public.records.filter(pl.col("id").str.starts_with("closed")).to_dicts()
    assert (closed["given"], closed["date"], closed["age"]) == ("Udo", None, None)
    assert public.records.filter(id="wife")["date"].item() == "1790-05-02"
    born = public.entities.filter(given="Udo")["birth"].item()
    assert (born["start"], born["end"]) == (date(1889, 1, 1), date(1890, 12, 31))


def test_what_a_gedcom_file_marks_as_confidential(tmp_path):
    lines = ["0 HEAD", "1 GEDC", "2 VERS 7.0"]
    for n, mark in enumerate(("CONFIDENTIAL", "LOCKED")):
        lines += [f"0 @I{n}@ INDI", f"1 RESN {mark}", f"1 NAME {mark} /{mark}/", "1 DEAT Y"]
    (tmp_path / "tree.ged").write_text("\n".join([*lines, "0 TRLR"]))
    project = Project(tmp_path / "project")
    project.run(tmp_path / "tree.ged", export=False)
    assert reasons(result_of(project)) == {"I0": "marked confidential in their source"}


@pytest.fixture
def thrice(link):
    """One person in three records, of which only the first tells of a death."""
    rows = [
        {"id": name, "name": "Wessel Dornekamp", "birth_date": "1960-02-03", "death_date": died}
        for name, died in (("a", "2001-04-05"), ("b", None), ("c", None))
    ]
    return link(people=rows)


def relinked(result, *links):
    """With these `left`, `right`, `probability` and `round` in place of its links."""
    number = {name: n for n, name in enumerate(result.records["id"])}
    rows = [(number[a], number[b], *rest) for a, b, *rest in links]
    table = pl.DataFrame(rows, ["left", "right", "probability", "round"], orient="row")
    return replace(result, links=table.with_columns(status=pl.lit("accepted"), rule=None))


def test_proof_of_death_passes_along_sure_links_only(thrice):
    result = result_of(thrice)
    assert len(result.entities) == 1
    assert not reasons(relinked(result, ("a", "b", 0.999, 1), ("a", "c", 0.995, 2)))
    unsure = relinked(result, ("a", "b", 0.999, 1), ("a", "c", 0.9, 2))
    assert set(reasons(unsure).values()) == {"shown dead or old only through an unsure link"}
    assert not reasons(unsure, sure=0.9)


def test_a_sure_link_to_an_unsure_cluster_proves_nothing(thrice):
    result = relinked(result_of(thrice), ("a", "b", 0.8, 1), ("a", "c", 0.999, 2))
    dead = Screening(result, PrivacySettings(), TODAY).dead
    assert result.records["id"].filter(dead).to_list() == ["a"]


def test_a_confirmed_link_is_proof(link):
    project = link(people="id,name,death_date\na,Aal Brook,2001\nb,Alida Dorn,\n")
    assert project.export("turtle").withheld == {"no date tells when they lived": 1}
    project.decide("a", "b", "same")
    assert project.export("turtle").withheld == {}
