"""The people whom each row names, each as a row of their own with a role."""

from collections.abc import Callable

import polars as pl

from linkgraph.readers.collection import CHILD_ROLES, EXTRA, NAMES
from linkgraph.readers.tables.mapping import NAME_FIELDS
from linkgraph.readers.tables.name_cells import NameCells
from linkgraph.values.text import map_distinct, parse_distinct

RELATED = "related as"
"""The column that says what the row's principal is to the relative: `wife`, `son` and so on."""
_PARTNERS = {"wife": "husband", "widow": "husband", "husband": "wife", "widower": "wife"}
_SEXES = {"son": "M", "daughter": "F", "wife": "F", "widow": "F", "husband": "M", "widower": "M"}
_RELATIVES = {"relative": None, "male_relative": "M", "female_relative": "F"}
_WIVES = ("mother", "wife", "groom_mother", "bride_mother", "father_mother", "mother_mother")
_DESCRIBED = f"{EXTRA}name and description"
_UNTELLING = ("row", "role", "family_name", _DESCRIBED)
_TEXTS = dict.fromkeys(("before", "role", "after"), pl.String)


def with_relation(people: pl.DataFrame, names: NameCells) -> pl.DataFrame:
    """Reads the field `relation`. If it shares a cell with the name, the name stands first."""
    if "relation" not in people.columns:
        return people
    found = parse_distinct(people["relation"], names.relation, _TEXTS)
    sex = found["role"].replace_strict(_SEXES, default=None, return_dtype=pl.String)
    people = people.with_columns(
        found["role"].alias(RELATED),
        sex=pl.coalesce("sex", sex) if "sex" in people.columns else sex,
    )
    return people.with_columns(
        pl.when(pl.col(field) == pl.col("relation"))
        .then(found["before"])
        .otherwise(field)
        .alias(field)
        for field in {"name", "inverted_name", "given"} & set(people.columns)
    )


def holders(
    own: pl.DataFrame, role: str, related: pl.Series, names: NameCells, *, is_principal: bool
) -> pl.DataFrame:
    """From one set of columns and the `row`, a row for each person whom they name, with `role`.

    A father who is `unknown` is nobody, but an entry's principal is somebody even without a name.
    """
    if "names" in own.columns:
        texts = own["names"].drop_nulls().unique()
        lists = pl.Series([names.several(text) for text in texts], dtype=pl.List(pl.String))
        split = own["names"].replace_strict(texts, lists, default=None, return_dtype=lists.dtype)
        own = own.with_columns(name=split).drop("names").explode("name").drop_nulls("name")
    if role in _RELATIVES and "role" in own.columns:
        own = own.with_columns(pl.col("role").fill_null("relative"))
    elif role in _RELATIVES:
        own = _relatives(own.with_columns(related.alias(RELATED)), _RELATIVES[role], names)
    elif role.endswith("parents"):
        own = _parents(own, role.removesuffix("parents"), names)
    else:
        own = own.with_columns(role=pl.lit(role))
    if "name" in own.columns:
        own = _without_descriptions(own, names)
    own = _without_late(own, names)
    stated = [own[field] for field in own.columns if field not in _UNTELLING]
    if not is_principal:
        stated = [_without_placeholders(cells, names) for cells in stated]
    if role.endswith(("parents", "relative")) or "family_name" in own.columns:
        stated = [cells for cells in stated if cells.name in NAME_FIELDS] or stated
    return own.filter(pl.any_horizontal(pl.lit(False), *(cells.is_not_null() for cells in stated)))


def with_plain_names(people: pl.DataFrame, names: NameCells) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows with their names in the columns of records, and their married names."""
    extra = {"inverted_name", "birth_name", "married_name", "family_name", RELATED}
    if extra.isdisjoint(people.columns):
        return people, NAMES.to_frame()
    missing = (extra | {"name", "given", "surname", "role"}) - set(people.columns)
    people = people.with_columns(**dict.fromkeys(sorted(missing), pl.lit(None, pl.String)))
    inverted = map_distinct(people["inverted_name"], names.with_comma)
    people = _with_family_name(people.with_columns(pl.col("name").fill_null(inverted)), names)
    birth = _without_placeholders(people["birth_name"], names)
    is_wife = pl.col(RELATED).is_in(["wife", "widow"]).fill_null(False)
    is_married = birth.is_not_null() & (pl.col("surname") != birth) | is_wife & birth.is_null()
    people = people.with_columns(
        pl.col("married_name").fill_null(pl.when(is_married).then("surname")),
        surname=pl.coalesce(birth, pl.when(~is_wife).then("surname")),
    )
    married = people.drop_nulls("married_name").select(
        "id", use=pl.lit("married"), given=pl.lit(None, pl.String), surname="married_name"
    )
    return people.drop(extra), married


def _with_family_name(people: pl.DataFrame, names: NameCells) -> pl.DataFrame:
    """Who has given names alone bears the family's name. A wife bears it as her married name."""
    family = _without_placeholders(people["family_name"], names)
    is_bare = _test(people["name"].set(family.is_null(), None), names.lacks_surname)
    is_bare &= ~people.select(pl.col("name").str.ends_with(pl.lit(family)))["name"].fill_null(False)
    people = people.with_columns(
        pl.col("given").fill_null(pl.when(is_bare).then("name")),
        pl.when(~is_bare).then("name").alias("name"),
    )
    # Jens's daughter may be called Jensdatter, and he is not.
    stem = pl.col("given").str.to_lowercase().str.slice(0, 3)
    written = pl.col("family_name").str.to_lowercase()
    is_patronym = written.str.contains(r"(sen|son|sz|szn|zoon)$") & written.str.starts_with(stem)
    is_patronym |= written.str.contains(r"(d[ao]tter|dochter|sdr)$")
    is_kin = pl.col("role").str.contains("father|mother|husband|wife").fill_null(False)
    is_unusable = (is_patronym.fill_null(False) & is_kin).any().over("row", "family_name")
    lacks = pl.col("surname").is_null() & pl.col("name").is_null() & ~(is_unusable & is_kin)
    has_husband = pl.col("role").str.contains("father$|husband")
    has_husband = has_husband.any().over("row") | ~has_husband.any()
    is_wife = pl.col("role").is_in(_WIVES).fill_null(False) & has_husband
    return people.with_columns(
        pl.col("surname").fill_null(pl.when(lacks & ~is_wife).then(family)),
        pl.col("married_name").fill_null(pl.when(lacks & is_wife).then(family)),
    )


def _without_descriptions(own: pl.DataFrame, names: NameCells) -> pl.DataFrame:
    """In a column where commas mostly stand before a trade or a place, the name ends there."""
    has_comma = own["name"].str.contains(",", literal=True).fill_null(False)
    cells = own["name"].filter(has_comma)
    votes = [names.is_described(cell) for cell in cells.gather_every(len(cells) // 200 + 1)]
    if votes.count(True) <= max(votes.count(False) * 3, len(votes) * 0.3):
        return own
    return own.with_columns(
        pl.col("name").str.replace(r"(?s)\s*,.*", "").replace("", None),
        pl.when(has_comma).then("name").alias(_DESCRIBED),
    )


def _without_late(own: pl.DataFrame, names: NameCells) -> pl.DataFrame:
    """`fu Antonio` is Antonio. The word counts in small letters only, since Fu is a name too."""
    for field in {"name", "given"} & set(own.columns):
        if (is_late := own[field].str.contains(names.late)).any():
            written = pl.coalesce(pl.col(f"^{_DESCRIBED}$"), pl.when(is_late).then(field))
            own = own.with_columns(
                pl.col(field).str.replace(names.late, ""), written.alias(_DESCRIBED)
            )
    return own


def _relatives(own: pl.DataFrame, sex: str | None, names: NameCells) -> pl.DataFrame:
    """A relative's role follows from the relation: the relative of a `wife of` is her husband."""
    field = next((field for field in ("name", "given") if field in own.columns), None)
    is_child = own[RELATED].is_in(CHILD_ROLES).fill_null(False)
    partner = pl.col(RELATED).replace_strict(_PARTNERS, default="relative", return_dtype=pl.String)
    if field:
        own = own.with_columns(map_distinct(own[field], lambda text: _relative_in(text, names)))
    if sex or not field:
        role = (
            pl.when(is_child).then(pl.lit("mother" if sex == "F" else "father")).otherwise(partner)
        )
        return own.with_columns(role=role).drop(RELATED)
    others = own.filter(~is_child).with_columns(role=partner)
    return pl.concat([_parents(own.filter(is_child), "", names), others], how="diagonal").drop(
        RELATED
    )


def _relative_in(text: str, names: NameCells) -> str | None:
    found = names.relation(text)
    return found.after if found.role else text


def _parents(own: pl.DataFrame, prefix: str, names: NameCells) -> pl.DataFrame:
    """A father and a mother from one cell. A surname or trade is his, a birth name hers."""
    field = next((field for field in ("name", "given") if field in own.columns), None)
    if field is None:
        return own.with_columns(role=pl.lit(f"{prefix}father"))
    found = parse_distinct(own[field], names.parents, {"father": pl.String, "mother": pl.String})
    if "surname" in own.columns:
        own = own.with_columns(family_name="surname").drop("surname")
    fathers = own.with_columns(found["father"].alias(field), role=pl.lit(f"{prefix}father"))
    mothers = own.with_columns(found["mother"].alias(field), role=pl.lit(f"{prefix}mother"))
    mothers = mothers.drop("occupation", "age", strict=False)
    fathers = fathers.drop("birth_name", strict=False)
    return pl.concat([fathers, mothers], how="diagonal").drop_nulls(field)


def _without_placeholders(cells: pl.Series, names: NameCells) -> pl.Series:
    return cells.set(_test(cells, names.is_placeholder), None)


def _test(cells: pl.Series, test: Callable[[str], bool]) -> pl.Series:
    """For each cell, whether it is filled and passes the test."""
    passed = [text for text in cells.drop_nulls().unique() if test(text)]
    return cells.is_in(pl.Series(passed, dtype=pl.String).implode()).fill_null(False)
