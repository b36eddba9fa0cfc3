import csv
from datetime import date

YEAR = date.today().year
PEOPLE = f"""
    id,document,event,date,role,given,surname,birth_date
    a,old-birth,birth,{YEAR - 101}-01-02,child,Aal,Brook,
    b,birth,birth,{YEAR - 99}-01-02,child,Ben,Dorn,
    c,old-wedding,marriage,{YEAR - 76}-01-02,groom,Cor,Veld,
    d,wedding,marriage,{YEAR - 74}-01-02,groom,Dirk,Esker,{YEAR - 105}
    e,wedding,marriage,{YEAR - 74}-01-02,bride,Eva,Fokke,
    f,old-death,death,{YEAR - 51}-01-02,deceased,Floor,Gaal,
    g,old-death,death,{YEAR - 51}-01-02,informant,Gijs,Haver,
    h,death,death,{YEAR - 9}-01-02,deceased,Hanna,Imme,
    i,card,,,,Ida,Juffer,
"""


def table(project, name):
    with (project.path / "out" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def disclosed(project):
    project.export("disclosure")
    return {r["document"]: (r["open"], r["proof"]) for r in table(project, "disclosure.csv")}


def test_each_document_has_its_proof(link):
    project = link(people=PEOPLE)
    assert disclosed(project) == {
        "old-birth": ("yes", "the birth is over 100 years ago"),
        "birth": ("no", "no proof for b"),
        "old-wedding": ("yes", "the marriage is over 75 years ago"),
        "wedding": ("no", "no proof for e"),
        "old-death": ("yes", "the death is over 50 years ago"),
        "death": ("yes", "h is dead by people:h"),
        "card": ("no", "no proof for i"),
    }
    assert "Ida Juffer" in [row["name"] for row in table(project, "withheld.csv")]

    project.decide("e", "h", "same")
    proof = f"d was born by {YEAR - 105}; e is dead by people:h"
    assert disclosed(project)["wedding"] == ("yes", proof)

    with (project.path / "linkgraph.toml").open("a") as config:
        config.write("\n[privacy]\nbirth_document_years = 90\n")
    assert disclosed(project)["birth"] == ("yes", "the birth is over 90 years ago")
