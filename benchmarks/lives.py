"""Count the entities of a result that no human could be, from the person tables alone.

This check shares no code with the linker. It reads the English headers, roles and events of the
person layout and ISO dates, and gives every vague date the benefit of the doubt.
"""

from pathlib import Path

import networkx as nx  # type: ignore[import-untyped]
import polars as pl

YEAR = 365.25
LONGEST_LIFE = 120 * YEAR
PREGNANCY = 310
REGISTRATION_DELAY = 60  # a mother may die before her child is registered or baptised

NAMES = {"given", "surname", "patronym", "name"}
COLUMNS = (
    "id", "document", "event", "date", "role", "sex", "age", "birth_date", "death_date",
    "father", "mother",
)  # fmt: skip
BIRTHS, DEATHS = ["birth", "baptism"], ["death", "burial"]
IN_PERSON = ["groom", "bride", "witness", "head", "godfather", "godmother"]
MALE_ROLE = r"^(groom|husband|widower|son|brother|.*father)$"
FEMALE_ROLE = r"^(bride|wife|widow|daughter|sister|.*mother)$"

role, event = pl.col("role"), pl.col("event")
is_born = (role == "child") & event.is_in(BIRTHS)
is_dead = (role == "deceased") & event.is_in(DEATHS)


def impossible_lives(folder: Path, entities_csv: Path) -> int:
    """How many entities break at least one rule."""
    return len(set().union(*broken_rules(folder, entities_csv).values()))


def broken_rules(folder: Path, entities_csv: Path) -> dict[str, set[str]]:
    """For each rule, the entities that break it."""
    records = _resolve(_read_tables(Path(folder)), Path(entities_csv))
    lives = _lives(records)
    male, female = pl.col("male"), pl.col("female")
    minority = pl.min_horizontal(male, female)
    rules = {
        # One slip in the sex column proves nothing; a role, or a third of the mentions, does.
        "both sexes": (pl.col("male_role") & pl.col("female_role"))
        | ((minority >= 2) & (3 * minority >= male + female)),
        "acts after death": pl.col("last_alive") > pl.col("dead_by"),
        "over 120 years": pl.col("last_alive") - pl.col("born_by") > LONGEST_LIFE,
    }
    return {name: set(lives.filter(rule)["entity"]) for name, rule in rules.items()} | {
        "twice on a document": _repeated(records.drop_nulls("document"), "collection", "document"),
        "born twice": _repeated(records.filter(is_born), "event"),
        "died twice": _repeated(records.filter(is_dead), "event"),
        "own ancestor": _own_ancestors(records),
    }


def _read_tables(folder: Path) -> pl.DataFrame:
    tables = []
    for path in sorted(folder.glob("*.csv")):
        table = pl.scan_csv(path, infer_schema=False, glob=False)
        present = set(table.collect_schema())
        if "id" in present and present & NAMES:
            columns = (
                pl.col(name).replace("", None)
                if name in present
                else pl.lit(None, pl.String).alias(name)
                for name in COLUMNS
            )
            tables.append(table.select(*columns, collection=pl.lit(path.stem)))
    if not tables:
        raise ValueError(f"{folder} holds no person table with an id column")
    return pl.concat(tables).with_columns(pl.col("role", "event").str.to_lowercase()).collect()


def _resolve(records: pl.DataFrame, entities_csv: Path) -> pl.DataFrame:
    """The records of the result, each with its entity. Rows that share an id prove nothing."""
    result = pl.read_csv(entities_csv, infer_schema=False, glob=False).rename({"record": "id"})
    if "kind" in result.columns:
        result = result.filter(kind="person")
    keys = [key for key in ("collection", "id") if key in result.columns]
    certain = records.unique(keys, keep="none")
    resolved = certain.join(result.select(*keys, "entity"), on=keys)
    if result.height - resolved.height > records.height - certain.height:
        raise ValueError(f"{entities_csv} names records that are not in the tables")
    return resolved.drop_nulls("entity")


def _repeated(records: pl.DataFrame, *keys: str) -> set[str]:
    return set(records.group_by("entity", *keys).len().filter(pl.col("len") > 1)["entity"])


def _with_days(records: pl.DataFrame, column: str) -> pl.DataFrame:
    """Add the first and last day that a year, month, day or interval can mean."""
    ends = pl.col(column).str.split("/")
    first, last = ends.list.first(), ends.list.last()

    def day(text: pl.Expr) -> pl.Expr:
        padded = (text + "-01-01").str.extract(r"^(\d{4}-\d\d-\d\d)")
        return padded.str.to_date("%Y-%m-%d", strict=False).cast(pl.Int32)

    vagueness = last.str.len_chars().replace_strict({4: 365, 7: 30}, default=0)
    days = records.select(pl.col(column).unique()).with_columns(
        day(first).alias(f"{column}_from"), (day(last) + vagueness).alias(f"{column}_to")
    )
    return records.join(days, on=column, how="left")


def _lives(records: pl.DataFrame) -> pl.DataFrame:
    """What the mentions of each entity prove about its sex and its span."""
    for column in ("date", "birth_date", "death_date"):
        records = _with_days(records, column)
    start, end = pl.col("date_from"), pl.col("date_to")
    alive = (
        pl.when(is_born | role.is_in(IN_PERSON) | (event == "census"))
        .then(start - is_born.fill_null(False) * REGISTRATION_DELAY)
        .when(event.is_in(BIRTHS) & (role == "mother"))
        .then(start - REGISTRATION_DELAY)
        .when(event.is_in(BIRTHS) & (role == "father"))
        .then(start - REGISTRATION_DELAY - PREGNANCY)
        .when(is_dead)
        .then(start - REGISTRATION_DELAY)
    )
    age = pl.col("age").cast(pl.Float64, strict=False).fill_null(0)
    male_role, female_role = role.str.contains(MALE_ROLE), role.str.contains(FEMALE_ROLE)
    sex = pl.col("sex").str.to_lowercase()
    facts = records.select(
        "entity",
        male_role=male_role,
        female_role=female_role,
        male=male_role | sex.is_in(["m", "male"]),
        female=female_role | sex.is_in(["f", "female"]),
        born_by=pl.min_horizontal(end - age * YEAR, "birth_date_to"),
        dead_by=pl.min_horizontal(pl.when(is_dead).then(end), "death_date_to"),
        last_alive=pl.max_horizontal(alive, pl.col("death_date_from") - REGISTRATION_DELAY),
    )
    return facts.group_by("entity").agg(
        pl.col("male_role", "female_role").any(),
        pl.col("male", "female").sum(),
        pl.col("born_by", "dead_by").min(),
        pl.col("last_alive").max(),
    )


def _descent(records: pl.DataFrame) -> pl.DataFrame:
    """Child and parent entities, from the columns or else from the roles on a document."""
    found = []
    for side in ("father", "mother"):
        parents = records.select("collection", "document", "id", "role", parent="entity")
        stated = records.select("collection", child="entity", id=side).join(
            parents, on=["collection", "id"]
        )
        parent_roles = {"child": side, "deceased": side}
        parent_roles |= {partner: f"{partner}_{side}" for partner in ("groom", "bride")}
        implied = (
            records.filter(pl.col(side).is_null(), role.is_in(list(parent_roles)))
            .select("collection", "document", role.replace(parent_roles), child="entity")
            .join(parents, on=["collection", "document", "role"])
        )
        found += [edges.select("child", "parent") for edges in (stated, implied)]
    return pl.concat(found).unique()


def _own_ancestors(records: pl.DataFrame) -> set[str]:
    edges, before = _descent(records), -1
    # No cycle passes through someone without parents or without children: peel those off first.
    while edges.height != before:
        before = edges.height
        edges = edges.join(edges, left_on="parent", right_on="child", how="semi")
        edges = edges.join(edges, left_on="child", right_on="parent", how="semi")
    graph = nx.DiGraph(edges.rows())
    cycles = (group for group in nx.strongly_connected_components(graph) if len(group) > 1)
    return set(nx.nodes_with_selfloops(graph)).union(*cycles)
