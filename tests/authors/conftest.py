import json
from itertools import count

import polars as pl
import pytest
from support import write_table

from linkgraph import Project

IRI = "https://authority.example/"


@pytest.fixture(scope="session")
def catalogue(tmp_path_factory):
    """Links a table of titles, or of persons, with authority persons as lobid describes them."""
    numbers = count()

    def catalogue(table, *persons, export=False):
        folder = tmp_path_factory.mktemp(f"catalogue{next(numbers)}")
        files = [write_table(folder / "titles.csv", table)]
        if persons:
            files.append(folder / "known.json")
            files[1].write_text(json.dumps([p | {"id": IRI + p["id"]} for p in persons]))
        project = Project(folder / "project")
        project.run(*files, export=export)
        project.log = lambda task: pl.read_csv(
            project.path / "out/proposals.csv", infer_schema=False
        ).filter(task=task)
        project.authorities = lambda: {
            record: iri and iri.removeprefix(IRI)
            for record, iri in project.entities().select("record", "authority").rows()
        }
        return project

    return catalogue
