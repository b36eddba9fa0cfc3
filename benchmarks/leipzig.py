"""Time `--method leipzig` on a simulated register, written as Normform."""

import argparse
import tempfile
from pathlib import Path

import polars as pl

from benchmarks.measuring import linkgraph, print_table
from benchmarks.simulator import simulate


def as_normform(mentions: pl.DataFrame) -> pl.DataFrame:
    """A row a mention, with what its certificate tells of that person."""

    def own(event: str, roles: list[str], column: str) -> pl.Expr:
        return pl.when(pl.col("role").is_in(roles), event=event).then(column)

    def day(iso: pl.Expr) -> pl.Expr:
        return iso.str.replace(r"^(\d{4})-(\d\d)-(\d\d)$", "$3.$2.$1")

    couple = ["groom", "bride"]
    return mentions.select(
        *("id", "sex", "occupation"),
        source="document",
        firstnameGiven="given",
        surnameGiven=pl.concat_str(
            "prefix", pl.coalesce("surname", "patronym"), separator=" ", ignore_nulls=True
        ),
        birthday=day(own("birth", ["child"], "date")),
        birthplace=pl.coalesce(own("birth", ["child"], "place"), "birth_place"),
        marriageday1=day(own("marriage", couple, "date")),
        marriageplace1=own("marriage", couple, "place"),
        ageAtMarriage1=own("marriage", couple, "age"),
        deathday=day(own("death", ["deceased"], "date")),
        ageAtDeath=own("death", ["deceased"], "age"),
        **{"idFather": "father", "idMother": "mother", "idSpouse1": "spouse"},
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.leipzig", description=__doc__)
    parser.add_argument("--rows", type=int, default=250_000, help="about how many")
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        simulate(scratch, rows)
        files = (file for file in sorted(scratch.glob("*.csv")) if file.name != "truth.csv")
        mentions = pl.concat((pl.read_csv(f, infer_schema=False) for f in files), how="diagonal")
        as_normform(mentions).write_csv(table := scratch / "normform.tsv", separator="\t")
        run = linkgraph(
            "run", table, "--method", "leipzig", "--no-export", "--project", scratch / "p"
        )
        entities = pl.read_csv(scratch / "p/out/entities.csv", infer_schema=False)["entity"]
    figures = {"rows": len(entities), "persons": entities.n_unique()}
    print_table([figures | {"seconds": round(run.seconds, 1), "MB": round(run.megabytes)}])


if __name__ == "__main__":
    main()
