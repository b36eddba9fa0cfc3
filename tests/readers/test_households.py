"""How the makers of census lists and indexes save ink."""

import pytest

HOUSEHOLD = """
    id,house,relation,name
    h,1,Husbonde,Niels Madsen
    w,1,Hans kone,Karen Jensdatter
    a,1,{child},Jens Pedersen
    l,1,Indsidder,Maren Olsdatter
    b,1,{child},Ole Hansen
    """


@pytest.mark.parametrize("child", ["Hendes søn", "vrouws zoon", "wife's son", "her daughter"])
def test_her_child_is_the_wifes_unless_another_adult_stands_between(read, kin, child):
    assert kin(read(HOUSEHOLD.format(child=child))) == {"h spouse w", "w spouse h", "a mother w"}


def test_a_dash_repeats_the_surname_and_not_the_trade(read):
    records = read("""
        Household,Surname,Forename,Relation,Age M,Age F,Occupation
        1,Kemp,William,Head,44,,Farmer
        -,-,Eliza,Wife,,41,-
        """).records
    assert records.select("document", "surname", "age", "occupation").rows() == [
        ("1", "Kemp", "44", "Farmer"),
        ("1", "Kemp", "41", "-"),
    ]


def test_a_dash_repeats_the_surname_in_a_sorted_index_only(read):
    table = "Surname,Forename\n{},John\n--,Mary\nBaines,Peter\n--,Susan\nCole,Ann\n"
    assert read(table.format("Abbot")).records["surname"][1] == "Abbot"
    assert read(table.format("Wood")).records["surname"][1] == "--"


def test_a_servant_without_a_surname_does_not_get_the_heads(read):
    records = read("House,Surname,Forename,Relation\n1,Kemp,Will,Head\n1,-,Tom,Servant\n").records
    assert records["surname"].to_list() == ["Kemp", "-"]
