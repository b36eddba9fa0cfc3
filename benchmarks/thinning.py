"""Make poor sources of rich ones. The truth stays."""

import shutil
from pathlib import Path

import polars as pl

_WHOLE_NAME = pl.concat_str(pl.col("^(given|prefix|surname)$"), separator=" ", ignore_nulls=True)


def initials_and_wife(table: pl.DataFrame) -> pl.DataFrame:
    """Married men by initials and surname, and their wives by name. No dates and no places."""
    initials = pl.col("given").str.replace_all(r"(\w)\w*\.?", "$1.")
    couples = table.filter(pl.col("spouse") != pl.col("id"))
    given = pl.when(sex="M").then(initials).otherwise("given")
    return couples.select("id", "document", "sex", "^(prefix|surname)$", "spouse", given=given)


def name_role_date(table: pl.DataFrame) -> pl.DataFrame:
    """Not even the document, and so no relatives. A table without dates is left out."""
    if "date" not in table.columns:
        return table.clear()
    return table.select("id", "role", "date", name=_WHOLE_NAME.replace("", None)).drop_nulls("name")


WAYS = {"initials": initials_and_wife, "names": name_role_date}


def thin(source: Path, way: str, target: Path) -> Path:
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir(parents=True)
    kept = []
    for file in sorted(set(source.glob("*.csv")) - {source / "truth.csv"}):
        if len(table := WAYS[way](pl.read_csv(file, infer_schema=False))):
            table.write_csv(target / file.name)
            kept += table["id"].to_list()
    truth = pl.read_csv(source / "truth.csv", infer_schema=False)
    truth.filter(pl.col("record").is_in(kept)).write_csv(target / "truth.csv")
    return target
