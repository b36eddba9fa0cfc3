import pytest
from support import groups


def weight(project, a, b, evidence):
    return next(w for w in project.explain(a, b).weights if w.evidence == evidence)


def test_three_ways_to_write_one_name(link):
    project = link(
        people="""
        name,birth_date
        "Wielakker, Geertje van der",1801-04-09
        Geertje vd Wielakker,1801-04-09
        GEERTJE VAN DER WIELAKKER,1801-04-09
    """
    )
    assert groups(project) == [["1", "2", "3"]]
    assert {weight(project, "1", other, "surname").finding for other in "23"} == {"the same"}


def test_patronym_supports_the_fathers_name(link):
    project = link(
        people="""
        id,document,event,date,place,role,name
        child,1,baptism,1701-02-06,Aldenvenne,child,Trijntje
        father,1,baptism,1701-02-06,Aldenvenne,father,Harmen Egberts
        bride,2,marriage,1725-05-13,Aldenvenne,bride,Trijntje Harmensdr
        witness,2,marriage,1725-05-13,Aldenvenne,bride_father,Harmen Egberts
        other,3,marriage,1726-06-02,Aldenvenne,bride,Trijntje Lubbertsdr
    """
    )
    assert groups(project) == [["bride", "child"], ["father", "witness"]]
    # The other father's name speaks against, and does so once: as her patronym.
    weights = {w.evidence: w.weight for w in project.explain("child", "other").weights}
    assert weights["surname"] < 0
    assert "father's name" not in weights


@pytest.mark.parametrize(
    ("column", "name", "variants", "stranger"),
    [
        ("given", "Johann", ["Hans", "Johannes", "Joh."], "Georg"),
        ("given", "Catharina", ["Kaatje"], "Geertje"),
        ("surname", "Leijh", ["Leyh"], "Brook"),
        ("surname", "Müller", ["Mueller", "Müllerin"], "Meier"),
    ],
)
def test_variants_agree_for_less_than_equality(link, column, name, variants, stranger):
    names = [name, name, *variants, stranger]
    # One document keeps them from merging, so that each pair is weighed alone.
    project = link(people=[{"document": "1", "role": "witness", column: text} for text in names])
    evidence = {"given": "given names"}.get(column, column)
    same, *alike, other = (
        weight(project, "1", str(n + 2), evidence).weight for n in range(len(names) - 1)
    )
    assert all(same > bits > 0 > other for bits in alike)


def test_double_given_names(link):
    names = ["Johann Christoph", "Johann", "Christoph Johann", "J. C.", "Christoph Heinrich"]
    project = link(people=[{"document": "1", "role": "witness", "given": name} for name in names])
    *agreeing, hardly = (weight(project, "1", other, "given names").weight for other in "2345")
    assert min(agreeing) > 0 > hardly


def test_a_rare_name_weighs_more(link):
    surnames = ["Maalbeek"] * 2 + ["Jansen"] * 40
    project = link(people=[{"document": "1", "role": "witness", "surname": s} for s in surnames])
    assert (
        weight(project, "1", "2", "surname").weight
        > weight(project, "3", "4", "surname").weight + 4
    )


def test_a_project_can_teach_new_variants(link):
    project = link(people="document,given\n1,Wibbo\n1,Okkerus\n")
    assert weight(project, "1", "2", "given names").finding == "different"
    (project.path / "language").mkdir()
    (project.path / "language" / "own.toml").write_text(
        '[male_names]\nWibbo = ["Wibbo", "Okkerus"]'
    )
    project.link()
    assert weight(project, "1", "2", "given names").finding == "variants of one name"
