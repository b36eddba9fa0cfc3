import io
import re
import zipfile
from contextlib import suppress
from textwrap import dedent

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from linkgraph import readers
from linkgraph.errors import InputError
from linkgraph.readers import opening


def gedcom(body, charset="UTF-8", version="5.5.1"):
    body = "".join(f"{line}\n" for line in re.split(r" *[|\n] *", dedent(body).strip()))
    return f"0 HEAD\n1 GEDC\n2 VERS {version}\n1 CHAR {charset}\n{body}0 TRLR\n"


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.ged", text)
    return buffer.getvalue()


ZOE = "0 @I1@ INDI | 1 NAME Zoë /Brink/"
TREE = gedcom("""
    0 @W@ INDI | 1 NAME Aaltje /Holt/ | 2 TYPE married | 1 NAME Aaltje /Brink/ | 2 TYPE birth
    1 SEX F | 1 _UID 77AB | 1 OCCU naaister
    1 BIRT | 2 DATE @#DJULIAN@ 29 FEB 1700 | 2 PLAC Oberau,,Sachsen | 3 _GOV OBEAU_JO61
    3 MAP | 4 LATI N51.34 | 4 LONG W12.37 | 2 SOUR @S@ | 3 PAGE fol. 3
    1 CHR | 2 DATE 1700 | 1 DEAT | 2 DATE 1764 | 2 AGE 64y | 1 ASSO @G@ | 2 RELA Godfather
    0 @H1@ INDI | 1 NAME Jan /Holt/ | 0 @H2@ INDI | 1 NAME Piet /Arend/ | 1 FAMS @F2@
    0 @G@ INDI | 1 NAME Gerrit
    0 @C@ INDI | 1 NAME Kees /Holt/ | 1 FAMC @F2@ | 2 PEDI adopted
    0 @D@ INDI | 1 NAME Dirk /Holt/
    0 @F1@ FAM | 1 HUSB @H1@ | 1 WIFE @W@ | 1 CHIL @C@ | 1 CHIL @GONE@
    1 MARR | 2 DATE 1720 | 2 WIFE | 3 AGE 20y | 2 ASSO @G@ | 3 ROLE WITN | 1 DIV | 2 DATE 1725
    0 @F2@ FAM | 1 WIFE @W@ | 1 CHIL @C@ | 1 CHIL @D@ | 2 _FREL Step | 1 MARR | 2 PLAC Au
    0 @S@ SOUR | 1 TITL Doopboek
""")


@pytest.mark.parametrize(
    "content",
    [
        *(gedcom(ZOE).encode(name) for name in ("utf-8", "utf-8-sig", "cp1252")),
        *(gedcom(ZOE, "UNICODE").encode(name) for name in ("utf-16", "utf-16-be", "utf-8")),
        *(gedcom(ZOE, "ANSI").encode(name) for name in ("cp1252", "utf-8")),
        *(gedcom(ZOE, "ANSEL").encode(name) for name in ("cp1252", "utf-8")),
        gedcom(ZOE, "IBMPC").encode("cp850"),
        gedcom(ZOE, "MACINTOSH").encode("mac-roman"),
        gedcom(ZOE, "ANSEL").encode().replace("ë".encode(), b"\xe8\r\n2 CONC e"),
        gedcom(ZOE).encode().replace(b"\xab", b"\n2 CONC \xab"),
        gedcom(ZOE).replace("ë", "e\n2 CONC \u0308"),
        *(gedcom(ZOE).replace("\n", end) for end in ("\r", "\r\n", " \n\n  ")),
        zipped(gedcom=gedcom(ZOE, version="7.0"), other=""),
    ],
    ids=range(19),
)
def test_f1_every_encoding_gives_the_same_name(read, content):
    assert read(content, "tree").records.select("id", "given", "surname").rows() == [
        ("I1", "Zoë", "Brink")
    ]


@pytest.mark.parametrize(
    "name",
    [
        "Roelof /ter Maalbeek/ | 2 SURN ter Maalbeek",
        "Roelof /ter Maalbeek/ | 2 SPFX ter | 2 SURN Maalbeek",
        "Roelof ter /Maalbeek/ | 2 SPFX ter",
        "Roelof ter Maalbeek | 2 SPFX ter | 2 SURN ter Maalbeek",
        "Dr. Roelof /ter Maalbeek/ jr. | 2 NPFX Dr.",
        "/ter Maalbeek/ Roelof",
        "| 2 GIVN Roelof | 2 SPFX ter | 2 SURN Maalbeek",
    ],
)
def test_n5_a_prefix_is_there_once(read, name):
    records = read(gedcom(f"0 @1@ INDI | 1 NAME {name}")).records
    assert records.select("given", "prefix", "surname").row(0) == ("Roelof", None, "ter Maalbeek")


def test_an_individual_is_a_record(read):
    collection = read(TREE)
    record = collection.records.row(0, named=True)
    assert (record["surname"], record["death_date"], record["age"]) == ("Brink", "1764", "64y")
    assert record["birth_date"] == "@#DJULIAN@ 29 FEB 1700"
    assert record["birth_place"] == (
        "Oberau, Sachsen <http://gov.genealogy.net/OBEAU_JO61> <geo:51.34,-12.37>"
    )
    assert (record["extra:_UID"], record["extra:source"]) == ("77AB", "Doopboek, fol. 3")
    assert collection.names.rows() == [("W", "married", None, "Holt")]
    assert collection.evidence == ()


def test_a_married_name_alone_is_no_birth_name(read):
    collection = read(gedcom("0 @1@ INDI | 1 NAME Eva /Holt/ | 2 TYPE MARRIED"))
    assert collection.records.select("given", "surname").row(0) == ("Eva", None)
    assert collection.names["surname"].item() == "Holt"


def test_each_marriage_is_an_event(read):
    assert read(TREE).events.filter(id="W").drop("id").rows() == [
        ("baptism", "1700", None, None, None),
        ("marriage", "1720", None, "20y", "H1"),
        ("divorce", "1725", None, None, "H1"),
        ("marriage", None, "Au", None, "H2"),
    ]


def test_only_birth_parents_are_parents(read, kin):
    collection = read(TREE)
    assert kin(collection) == {
        *("C father H1", "C mother W", "D mother W", "W godparent G", "W witness G"),
        *("H1 witness G", "W spouse H1", "H1 spouse W", "W spouse H2", "H2 spouse W"),
    }
    assert collection.problems["value"].to_list() == ["@GONE@", "W", "H2", "H2"]


@pytest.mark.parametrize(("version", "text"), [("5.5.1", "@a@b\nc"), ("7.0", "@a@@b\nc")])
def test_continued_lines_and_at_signs(read, version, text):
    tree = gedcom("0 @1@ INDI | 1 OCCU @@a@@b | 2 CONT c", version=version)
    assert read(tree).records["occupation"].item() == text


def test_a_file_that_was_cut_off_is_reported(read):
    assert "cut off" in read(gedcom(ZOE).removesuffix("0 TRLR\n")).problems["problem"].item()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        ("0 @1@ INDI\n", "does not begin with 0 HEAD"),
        (gedcom(f"{ZOE} | 2 CONC x | Brink"), "row 8: 'Brink' is not a GEDCOM line"),
        (gedcom(f"{ZOE} | 3 GIVN x"), "row 7: '3 GIVN x' skips a level"),
        (gedcom(f"{ZOE} | {ZOE}"), "row 7: the id 'I1' is in row 5 too"),
        (gedcom(ZOE + "x" * 1_000_000), "row 6: has over 1,000,000 characters"),
        (zipped(a="", b=""), "several GEDCOM files"),
        (zipped(gedcom=TREE)[:-30], "damaged"),
    ],
    ids=range(8),
)
def test_a_bad_file_gets_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "tree.ged")


def test_an_archive_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(opening, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="more than 1,000 bytes"):
        read(zipped(gedcom=" " * 5000))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sets(st.integers(1, TREE.count("\n")), max_size=12))
def test_a_tree_with_lines_missing_is_refused_or_sound(read, missing):
    with suppress(InputError):
        collection = read("\n".join(x for n, x in enumerate(TREE.split("\n")) if n not in missing))
        named = {*collection.relatives["id"], *collection.relatives["relative"]}
        assert named | {*collection.events["id"]} <= set(collection.records["id"])


def _records(path, kind):
    """The text of each record, found without the reader."""
    content = path.read_bytes()
    if path.suffix == ".gdz":
        content = zipfile.ZipFile(path).read("gedcom.ged")
    text = content.replace(b"\0", b"").decode("latin-1").replace("\r", "\n")
    return [part for part in text.split("\n0 ") if re.match(rf"(@\S+@ )?{kind}\s", part + "\n")]


def test_public_files_have_the_persons_and_families_that_their_text_shows(shared, lexicon):
    paths = sorted((shared / "formats" / "gedcom").rglob("*.g[ed][dz]"))
    assert len(paths) > 50
    for path in paths:
        collection, couples, children = readers.read(path, lexicon), set(), set()
        for family in _records(path, "FAM"):
            partners = re.findall(r"\n1 (?:HUSB|WIFE) @(?!VOID)(.+)@", family)
            couples |= {frozenset(partners)} if len(partners) == 2 else set()
            listed = re.findall(r"\n1 CHIL @(?!VOID)(.+)@", family)
            children |= {(child, parent) for child in listed for parent in partners}
        found = collection.relatives.rows()
        left_out = collection.problems.drop_nulls(["record", "value"]).select("record", "value")
        parents = {(id, other) for id, other, role in found if role in ("father", "mother")}
        assert len(collection.records) == len(_records(path, "INDI")), path
        assert {frozenset(row[:2]) for row in found if row[2] == "spouse"} == couples, path
        assert parents | set(left_out.rows()) == children, path


@pytest.mark.parametrize(
    ("lines", "deaths"),
    [("1 DEAT Y", 1), ("1 DEAT N", 0), ("1 DEAT", 0), ("1 DEAT | 2 DATE | 2 PLAC", 0)],
)
def test_a_death_without_details_must_be_asserted(read, lines, deaths):
    tree = read(gedcom(f"0 @I1@ INDI | 1 NAME Nora /Holt/ | {lines}"), "tree.ged")
    assert len(tree.events) == deaths


def test_a_married_name_without_slashes_may_repeat_the_given_name(read):
    tree = read(gedcom("0 @I1@ INDI | 1 NAME Nora /Holt/ | 2 _MARNM Nora ter Brink"), "tree.ged")
    assert tree.names.select("use", "surname").rows() == [("married", "ter Brink")]
