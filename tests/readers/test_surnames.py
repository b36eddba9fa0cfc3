import pytest


@pytest.mark.parametrize(
    ("cells", "given", "birth_name", "others"),
    [
        (",Anna,,Kroeze geb. Brink", "Anna", "Brink", ["married Kroeze"]),
        (",Anna,,Kroeze (née de Brink)", "Anna", "de Brink", ["married Kroeze"]),
        (",Anna,van,KROEZE GEB.BRINK", "Anna", "BRINK", ["married van KROEZE"]),
        (",Anna,,geb. Brink", "Anna", "Brink", []),
        (",Anna geborene Brink,,Kroeze", "Anna", "Brink", ["married Kroeze"]),
        (",Anna,,Kroeze verw. Holt", "Anna", None, ["married Kroeze", "married Holt"]),
        (",Anna,,Brink verehel. Kroeze", "Anna", "Brink", ["married Kroeze"]),
        (
            ",Anna,,Kroeze verw. Holt geb. Brink",
            "Anna",
            "Brink",
            ["married Kroeze", "married Holt"],
        ),
        (",Jan,,Brink genannt Holt", "Jan", "Brink", ["other Holt"]),
        ("Anna Maria Kroeze geb. Brink,,,", "Anna Maria", "Brink", ["married Kroeze"]),
        ("Anna Maria geboren Brink,,,", "Anna Maria", "Brink", []),
        ('"Kroeze, Anna, geb. Brink",,,', "Anna", "Brink", ["married Kroeze"]),
        ('"Kroeze geb. Brink, Anna",,,', "Anna", "Brink", ["married Kroeze"]),
        ('"Anna Brink, weduwe van Jan ter Holt",,,', "Anna", "Brink", ["married ter Holt"]),
    ],
)
def test_the_birth_name_is_parted_from_the_others(read, cells, given, birth_name, others):
    collection = read(f"name,given,prefix,surname\n{cells}\n")
    record = collection.records.row(0, named=True)
    assert (record["name"], record["given"], record["surname"]) == (None, given, birth_name)
    assert [" ".join(row) for row in collection.names.select("use", "surname").rows()] == others


@pytest.mark.parametrize("name", ["Gebhard Gebauer", "Nee, John", "Gen. Brink", "Brink geb. 1801"])
def test_other_names_stay_as_written(read, name):
    collection = read(f'name\n"{name}"\n')
    assert collection.records["name"].item() == name
    assert collection.names.is_empty()


def test_the_name_as_written_is_kept(read):
    records = read("given,surname\nAnna,Kroeze geb. Brink\nJan,Holt\n").records
    assert records["extra:name as written"].to_list() == ["Anna Kroeze geb. Brink", None]
