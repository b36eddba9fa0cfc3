import pytest

from linkgraph.errors import InputError

HEADER = (
    "id;page;lastname;firstname;Rolle;Bezugsperson;Art der Beziehung;Geburtsdatum/Alter;Taufdatum;"
    "Heiratsdatum;Sterbedatum;Ort;GOV-Id\n"
)
FAMILY = f"""{HEADER}h;7;Größel;Paul;Familienoberhaupt;;;64 J.;;;2.3.1740;Oberau;OBEAU_JO61
w1;7;Holt;Eva;Ehefrau;;;;;4.5.1700;1705
c1;7;Größel;Anna;Kind;;;;6.7.1701;1722;ja
w2;7;Arend geb. Brink;Maria;Ehefrau;;;;;1706
c2;7;Größel;Hans;Kind;;;1708;;;3 T.
c3;7;Größel;Georg;Kind
s;7;Kunze;Veit;Drittperson;Anna;Ehemann
f;7;Holt;Urban;Drittperson;w1;Vater
x;7;Lang;Jost;Drittperson;Niemand;Vater
"""
WILLS = """
    id,page,lastname,firstname,Rolle,Band und Blatt,Geschlecht,Bezugsperson ID,Art der Beziehung,Ereignis 1
    1,a,Holt,Urban,Erblasser,3/17,m,,,Eröffnung 3.4.1750
    2,a,Holt,Eva,Drittperson / Verwandter,3/17,w,1,Ehefrau,
    3,b,Holt geb. Brink,Eva,Erblasserin,3/17,w,,,Hinterlegung 1748
    4,b,Holt,Urban,Drittperson / Verwandter,3/17,m,3,Ehemann,
    5,b,Holt,Jost,Drittperson / Verwandter,3/17,m,3,Sohn,
    6,c,Lang,Eva,Erblasserin,4/2,w,,,
"""  # noqa: E501


def test_roles_and_reference_persons_give_the_family(read, kin):
    found = kin(read(FAMILY))
    assert {text for text in found if "spouse" not in text} == {
        *("c1 father h", "c2 father h", "c3 father h", "w1 father f"),
        *("c1 mother w1", "c2 mother w2"),
    }
    assert {"h spouse w1", "h spouse w2", "s spouse c1"} < found


def test_a_marriage_date_holds_for_both_spouses(read):
    marriages = read(FAMILY).events.filter(event="marriage").select("id", "date", "spouse")
    assert marriages.filter(id="h").rows() == [("h", "4.5.1700", "w1"), ("h", "1706", "w2")]
    assert marriages.filter(id="s").rows() == [("s", "1722", "c1")]


def test_a_date_cell_may_hold_an_age_or_yes(read):
    records = read(FAMILY).records.select("id", "birth_date", "death_date", "age")
    assert records.filter(id="h").row(0) == ("h", None, "2.3.1740", "64 J.")
    assert records.filter(id="c2").row(0) == ("c2", "1708", None, "3 T.")
    assert records.filter(id="c1").row(0) == ("c1", None, "ja", None)


def test_a_wifes_bare_surname_is_of_unknown_use(read):
    collection = read(FAMILY)
    surnames = dict(collection.records.select("id", "surname").rows())
    assert (surnames["w1"], surnames["w2"], surnames["c1"]) == (None, "Brink", "Größel")
    assert collection.names.sort("id").rows() == [
        ("w1", "unknown", None, "Holt"),
        ("w2", "married", None, "Arend"),
    ]


def test_the_card_is_the_document_and_the_place_the_residence(read):
    first = read(FAMILY).records.select("document", "extra:source", "residence").row(0)
    assert first == ("7", "7", "Oberau <http://gov.genealogy.net/OBEAU_JO61>")


def test_a_reference_to_no_one_is_listed(read):
    assert read(FAMILY).problems.select("row", "value").rows() == [(10, "Niemand")]


def test_spouses_cards_for_one_will_are_merged(read, kin):
    collection = read(WILLS)
    assert collection.records["id"].to_list() == ["1", "3", "5", "6"]
    assert kin(collection) == {"1 spouse 3", "3 spouse 1", "5 mother 3"}
    assert collection.problems["value"].to_list() == ["2", "4"]


def test_the_opening_of_a_will_stands_in_for_the_death(read):
    assert read(WILLS).records["death_date"].to_list() == ["1750", None, None, None]


def test_a_header_alone_is_an_empty_collection(read):
    assert read(HEADER).records.is_empty()


def test_a_repeated_id_is_refused(read):
    with pytest.raises(InputError, match="row 3, column 'id': the id 'h' is in row 2 too"):
        read(FAMILY.replace("w1;7", "h;7"))


def test_name_beside_given_names_is_the_surname(read):
    cards = read("""
        Karte,Rolle,Bezugsperson,Vorname,Name
        1,Familienoberhaupt,,Wendel,Abel
        1,Ehefrau,,Sidonie,Abel
    """)
    assert cards.records["surname"].to_list() == ["Abel", None]
    assert cards.names.select("use", "surname").rows() == [("unknown", "Abel")]
