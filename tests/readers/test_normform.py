import polars as pl
import pytest

from linkgraph.errors import InputError

TABLE = pl.DataFrame(
    [
        {
            **{"id": "1", "source": "Karte 7", "firstnameGiven": "Dorothée", "sex": "F"},
            **{"surnameGiven": "Größel", "surnameMarriage1": "Holt", "surnameMarriage2": "Arend"},
            **{"birthday": "03.04.1700", "birthplace": "Oberau", "birthplaceGOV": "OBEAU_JO61"},
            **{"baptismday": "05.04.1700", "marriageday1": "1720", "idSpouse1": "2"},
            **{"divorceday1": "1725", "marriageplace2": "Au", "marriageplaceGOV2": "object_12"},
            **{"ageAtMarriage2": "30", "idSpouse2": "3", "ageAtDeath": "64", "idMother": "4"},
            **{"burialday": "ABT 1764", "causeOfDeath": "Fieber"},
        },
        {"id": "2", "source": "Karte 7", "firstnameGiven": "Jörg", "surnameChange": "Holz"},
        {"id": "3", "firstnameGiven": "Paul", "firstnameChange": "Paulus"},
        {"id": "4", "firstnameGiven": "Eva", "surnameUnknown": "Größel"},
    ]
)
TEXT = TABLE.write_csv(separator="\t")


def test_a_row_is_a_record_on_its_own_document(read, kin):
    collection = read(TEXT)
    first = collection.records.row(0, named=True)
    assert collection.records["document"].n_unique() == 4
    assert (first["surname"], first["birth_date"], first["age"]) == ("Größel", "03.04.1700", "64")
    assert first["birth_place"] == "Oberau <http://gov.genealogy.net/OBEAU_JO61>"
    assert (first["extra:source"], first["extra:causeOfDeath"]) == ("Karte 7", "Fieber")
    assert kin(collection) == {"1 spouse 2", "2 spouse 1", "1 spouse 3", "3 spouse 1", "1 mother 4"}


def test_events_and_names_survive(read):
    collection = read(TEXT)
    assert collection.events.rows() == [
        ("1", "baptism", "05.04.1700", None, None, None),
        ("1", "marriage", "1720", None, None, "2"),
        ("1", "divorce", "1725", None, None, "2"),
        ("1", "marriage", None, "Au <http://gov.genealogy.net/object_12>", "30", "3"),
        ("1", "burial", "ABT 1764", None, None, None),
    ]
    assert collection.names.rows() == [
        ("1", "married", None, "Holt"),
        ("1", "married", None, "Arend"),
        ("4", "unknown", None, "Größel"),
        ("2", "other", None, "Holz"),
        ("3", "other", "Paulus", None),
    ]


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_another_saving_gives_the_same(read, encoding):
    saved = "Normform\r\n\r\n" + TABLE.rename(str.upper).write_csv(separator=";")
    clean, other = read(TEXT), read(saved.encode(encoding))
    assert other.records.drop("row").rows() == clean.records.drop("row").rows()
    assert other.events.equals(clean.events)


def test_ids_are_made_where_absent(read):
    assert read("firstnameGiven\tburialday\nEva\t1700\n").events["id"].item() == "1"


def test_references_may_use_global_ids(read, kin):
    table = "idGlobal,id,firstnameGiven,idFather\nA1,1,Eva,A2\nA2,1,Paul,\n"
    assert kin(read(table)) == {"A1 father A2"}


def test_a_header_alone_is_an_empty_collection(read):
    assert read(TEXT.partition("\n")[0]).records.is_empty()


def test_a_dangling_spouse_names_its_column(read):
    with pytest.raises(InputError, match="row 2, column 'idSpouse2': no row has the id '9'"):
        read("id,firstnameGiven,idSpouse2\n1,Eva,9\n")


def test_fillers_tell_of_no_marriage(read, kin):
    people = read("""
        id,firstnameGiven,idSpouse1,idSpouse2,marriageday3
        1,Wendel,2.0,0,-
        2,Sidonie,1.0,0,-
        3,Eckart,0,unbekannt,-
    """)
    assert people.events.select("id", "spouse").rows() == [("1", "2"), ("2", "1")]
    assert kin(people) == {"1 spouse 2", "2 spouse 1"}
