from dataclasses import replace
from datetime import date

import polars as pl
import pytest
from support import write_table

from linkgraph import Project
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder
from linkgraph.publish.privacy.filter import PrivacyFilter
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
# Each is a living person whose record, read at face value, says otherwise.
SLIPS = """
    id,document,event,date,role,name,birth_date,death_date,father,mother,spouse
    access-zero,,,,,Aal Brook,,1899-12-30,,,
    excel-zero,,,,,Ben Dorn,,00.01.1900,,,
    unix-zero,,,,,Cor Veld,1950,1970-01-01,,,
    child-of-zero,,,,,Dina Esker,,,access-zero,,
    born-on-zero,,,,,Evert Fokke,1900-01-01,,,,
    wed-on-zero,,marriage,1900-01-01,bride,Floor Gaal,,,,,
    lost-digit,,,,,Gijs Haver,198,,,,
    dies-sometime,,,,,Hanna Imme,1985,BET 1990 AND 2100,,,
    died-unborn,,,,,Ida Juffer,1985,1915,,,
    died-unwed,,marriage,2005-05-05,bride,Jo Kamp,,1915,,,
    ancient-bride,,marriage,2005-05-06,bride,Kaat Loo,1085,,,,
    born-1995,,,,,Lucas Meer,1995,,ancient-father,ancient-mother,ancient-wife
    ancient-father,,,,,Nol Meer,1868,,,,
    ancient-mother,,,,,Olga Noot,1896,,,,
    ancient-wife,,,,,Pien Oever,1096,,,,
    informant,d1,death,2015-02-03,,Roos Paal,,,,,
    reporting-son,d2,death,2015-02-04,son,Teun Riet,,,,,
    DEAD-1,d1,death,2015-02-03,deceased,Udo Sluis,,,,,
    DEAD-2,d2,death,2015-02-04,,Vera Tol,,,,,
    DEAD-3,d3,burial,2015-02-05,child,Wim Uil,,2015-02-01,,,
    DEAD-4,d4,death,1900-01-01,deceased,Xavier Vink,,,,,
    OLD-1,,,,,Yvo Wolt,1820,1900-01-01,,,
    OLD-2,,marriage,1850-03-04,bride,Zus Zand,1900-01-01,,,,
    OLD-3,,,,,Abel Aker,1900,,,,
"""


def result_of(project):
    return Cache.linked(Folder(project.path)).result("person")


def reasons(result, **settings):
    withheld = PrivacyFilter(result, PrivacySettings(**settings), TODAY).withheld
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


def test_slips_and_stand_ins_for_a_date_prove_nothing(link):
    result = result_of(link(people=SLIPS))
    published = set(result.records["id"]) - reasons(result).keys()
    assert published == set(filter(str.isupper, result.records["id"]))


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
    public = PrivacyFilter(people, PrivacySettings(), TODAY).public()
    [closed] = public.records.filter(pl.col("id").str.starts_with("closed")).to_dicts()
    assert (closed["given"], closed["date"], closed["age"]) == ("Udo", None, None)
    assert public.records.filter(id="wife")["date"].item() == "1790-05-02"
    born = public.entities.filter(given="Udo")["birth"].item()
    assert (born["start"], born["end"]) == (date(1889, 1, 1), date(1890, 12, 31))


def test_who_is_withheld_from_a_gedcom_file(tmp_path):
    lines = ["0 HEAD", "1 GEDC", "2 VERS 7.0"]
    lines += ["0 @bare@ INDI", "1 NAME Aal /Brook/", "1 DEAT", "2 DATE"]
    lines += ["0 @no@ INDI", "1 NAME Ben /Dorn/", "1 DEAT N"]
    for n, mark in enumerate(("CONFIDENTIAL", "LOCKED")):
        lines += [f"0 @I{n}@ INDI", f"1 RESN {mark}", f"1 NAME {mark} /{mark}/", "1 DEAT Y"]
    (tmp_path / "tree.ged").write_text("\n".join([*lines, "0 TRLR"]))
    project = Project(tmp_path / "project")
    project.run(tmp_path / "tree.ged", export=False)
    assert reasons(result_of(project)) == {
        "I0": "marked confidential in their source",
        **dict.fromkeys(("bare", "no"), "no date tells when they lived"),
    }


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
    dead = PrivacyFilter(result, PrivacySettings(), TODAY).lives.dead
    assert result.records["id"].filter(dead).to_list() == ["a"]


def test_a_confirmed_link_is_proof(link):
    project = link(people="id,name,death_date\na,Aal Brook,2001\nb,Alida Dorn,\n")
    assert project.export("turtle").withheld == {"no date tells when they lived": 1}
    project.decide("a", "b", "same")
    assert project.export("turtle").withheld == {}
