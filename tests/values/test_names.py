import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from linkgraph.errors import InputError
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.names import NameParser
from linkgraph.values.phonetics import cologne
from linkgraph.values.text import fold

PARSER = NameParser(Lexicon())
COLUMNS = dict.fromkeys(("name", "given", "patronym", "prefix", "surname"), pl.String)


def parts(**written):
    return PARSER.parse(pl.DataFrame([written], COLUMNS)).select(list(COLUMNS)[1:]).row(0)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Wielakker, Geertje van der", ("Geertje", None, "van der", "Wielakker")),
        ("Geertje vd Wielakker", ("Geertje", None, "vd", "Wielakker")),
        ("GEERTJE VAN DER WIELAKKER", ("GEERTJE", None, "VAN DER", "WIELAKKER")),
        ("Trijntje Harmensdr", ("Trijntje", "Harmensdr", None, None)),
        ("Jan Harmensz de Boer", ("Jan", "Harmensz", "de", "Boer")),
        ("J. V. Dornekamp", ("J. V.", None, None, "Dornekamp")),
        ("N.N. Dornekamp", (None, None, None, "Dornekamp")),
        ("Dr. Wessel Dornekamp Jr.", ("Wessel", None, None, "Dornekamp")),
    ],
)
def test_whole_names(name, expected):
    assert parts(name=name) == expected


def test_prefix_within_the_surname_column():
    assert (
        parts(surname="Maalbeek, ter")
        == parts(surname="ter Maalbeek")
        == (None, None, "ter", "Maalbeek")
    )


@given(st.text(max_size=40))
def test_parts_invent_no_letters(name):
    assert set("".join(filter(None, parts(name=name)))) <= {*name, " "}


@pytest.mark.parametrize(
    ("word", "code"), [("Müller-Lüdenscheidt", "65752682"), ("Breschnew", "17863"), ("Meyer", "67")]
)
def test_cologne_phonetics(word, code):
    assert cologne(fold(word)) == code


def test_a_misspelt_section_is_refused(tmp_path):
    (tmp_path / "own.toml").write_text('[male_name]\nJan = ["Jan"]')
    with pytest.raises(InputError, match=r"own\.toml.*male_name"):
        Lexicon([tmp_path / "own.toml"])
