"""The relatives that the roles within a document imply."""

import polars as pl

from linkgraph.readers.collection import CHILD_ROLES, PARENT_BY_SEX, RELATIVES
from linkgraph.values.lexicon import Lexicon
from linkgraph.values.names import NameParser
from linkgraph.values.text import map_distinct

# A household is about its head, and a death entry about the deceased: the `principal`.
_HER_CHILDREN = ("wife_child", "wife_son", "wife_daughter")
_WITH_PARENTS = (
    *("groom", "bride", "father", "mother", "godfather", "godmother"),
    *("husband", "wife", "spouse"),
)
"""The roles whose parents have roles of their own, such as `bride_father`."""
_COUPLES = (
    ("groom", "bride"),
    *((f"{child}_father", f"{child}_mother") for child in _WITH_PARENTS),
    ("father", "mother"),
    ("bride", "former_husband"),
    ("groom", "former_wife"),
    ("godfather", "godfather_wife"),
    ("godmother", "godmother_husband"),
    *(("principal", partner) for partner in ("wife", "husband", "spouse", "widow", "widower")),
)
_PARENTS = (
    *((c, role, f"{c}_{role}") for c in _WITH_PARENTS for role in ("father", "mother")),
    *((child, role, role) for child in ("principal", "child") for role in ("father", "mother")),
)
SPONSORS = dict.fromkeys(("godfather", "godmother", "godparent"), "godparent") | {
    "witness": "witness"
}
"""The role among the relatives for each such role on a document."""
_SPONSORED = ("child", "groom", "bride", "principal")
_MOST_TWINS = 4


def implied_relatives(rows: pl.DataFrame, lexicon: Lexicon) -> pl.DataFrame:
    """The relatives that the roles imply, such as a child's father on a baptism.

    A role that several people on a document have names no parent or spouse.
    """
    # Numbers are several times as quick to join as texts.
    ids, rows = rows["id"], rows.drop("id").with_row_index("id")
    rows = rows.with_columns(document=pl.col("id").first().over("document"))
    people = _people(rows, lexicon)
    only = people.filter(pl.len().over("document", "part") == 1)
    others = only.select("document", other="part", relative="id", sex="sex")
    couples = [(a, "spouse", b) for couple in _COUPLES for a, b in (couple, couple[::-1])]
    found = []
    for holders, rules in ((only, couples), (people, _PARENTS)):
        table = pl.DataFrame(rules, ["part", "role", "other"], orient="row")
        found.append(holders.join(table, "part").join(others, ["document", "other"]))
    # The principal's wife may be a stepmother, so only the principal counts as a parent.
    by_sex = pl.col("sex").replace_strict(PARENT_BY_SEX, default=None)
    children = people.filter(part="principal's child").drop("sex")
    found.append(
        children.join(others.filter(other="principal"), "document").with_columns(role=by_sex)
    )
    found.append(_mothers_of_her_children(people))
    sponsors = people.select(
        "document", relative="id", role=pl.col("part").replace_strict(SPONSORS, default=None)
    )
    subjects = people.filter(
        pl.col("part").is_in(_SPONSORED), pl.len().over("document", "part") <= _MOST_TWINS
    )
    found.append(subjects.join(sponsors.drop_nulls(), "document"))
    relatives = pl.concat(part.select(RELATIVES.names()) for part in found).drop_nulls()
    return relatives.with_columns(id=ids[relatives["id"]], relative=ids[relatives["relative"]])


def _mothers_of_her_children(people: pl.DataFrame) -> pl.DataFrame:
    """`Her son` is that of the wife or female head, if only children stand between the two."""
    part = pl.col("part")
    if not people["part"].is_in(_HER_CHILDREN).any():
        return people.clear().with_columns(relative="id", role="part")
    is_child = part.is_in([*_HER_CHILDREN, "principal's child"]).fill_null(False)
    is_mother = (part == "wife") | (part == "principal") & (pl.col("sex") == "F")
    adult = {"relative": pl.col("id"), "is_mother": is_mother.fill_null(False)}
    last = {k: pl.when(~is_child).then(v).forward_fill().over("document") for k, v in adult.items()}
    hers = people.with_columns(**last).filter(part.is_in(_HER_CHILDREN), "is_mother")
    return hers.with_columns(role=pl.lit("mother"))


def _people(rows: pl.DataFrame, lexicon: Lexicon) -> pl.DataFrame:
    """The `part` that each one plays, on the documents that mention several people."""
    name = pl.concat_str(pl.lit(None, pl.String), pl.col("^(name|given)$"), ignore_nulls=True)
    surname = pl.coalesce(pl.col("^surname$"), pl.lit(""))
    rows = rows.select("id", "document", "role", "sex", name=name, surname=surname)
    rows = rows.filter(pl.col("document").is_duplicated())
    roles = lexicon.translate("roles", rows["role"])
    is_kept = ~_is_unknown_father(rows, roles, lexicon)
    rows, roles = rows.filter(is_kept), roles.filter(is_kept)
    heads = rows["name"].set((roles != "head").fill_null(True) | rows["sex"].is_not_null(), None)
    by_name = map_distinct(heads, NameParser.of(lexicon).sex)
    role, terms = pl.col("role"), roles

    def has(*roles: str) -> pl.Expr:
        """Whether somebody on the document has one of these roles."""
        return pl.lit(rows["document"].is_in(rows["document"].filter(terms.is_in(roles)).implode()))

    is_principal = role.is_in(["head", "deceased"]) | (role == "husband") & ~has("head", "deceased")
    is_child = role.is_in(CHILD_ROLES)
    is_unstated = pl.col("is_unstated") & (pl.col("is_unstated").sum().over("document") == 1)
    has_principal = has("head", "deceased", "husband")
    by_partner = (
        pl.when(has("wife", "widow"))
        .then(pl.lit("M"))
        .when(has("husband", "widower"))
        .then(pl.lit("F"))
    )
    return rows.with_columns(
        role=roles,
        sex=lexicon.translate("sexes", rows["sex"]).replace("unknown", None),
        is_unstated=role.is_null(),
    ).select(
        "id",
        "document",
        part=pl.when(is_principal)
        .then(pl.lit("principal"))
        .when(is_child & has_principal)
        .then(pl.lit("principal's child"))
        .when(is_child | is_unstated & ~has_principal & ~has(*CHILD_ROLES))
        .then(pl.lit("child"))
        .otherwise(role),
        sex=pl.coalesce("sex", pl.when(role == "husband").then(pl.lit("M")), by_partner, by_name),
    )


def _is_unknown_father(rows: pl.DataFrame, roles: pl.Series, lexicon: Lexicon) -> pl.Series:
    """A father written as `not recorded` is nobody's father or husband."""
    is_father = roles.eq_missing("father")
    name, surname = (
        lexicon.translate("placeholders", rows[part].set(~is_father, None)).eq_missing("unknown")
        for part in ("name", "surname")
    )
    return (name | surname) & (name | (rows["name"] == "")) & (surname | (rows["surname"] == ""))
