"""The queries that the SPARQL page offers."""

from collections.abc import Sequence
from textwrap import dedent

_EXAMPLES = {
    "person": {
        "Persons with the most sources": """
            SELECT ?person ?name (COUNT(?record) AS ?sources) {
              ?person a picom:PersonReconstruction ;
                schema:name ?name ;
                prov:wasDerivedFrom ?record .
            }
            GROUP BY ?person ?name ORDER BY DESC(?sources) ?name LIMIT 20""",
        "Grandparents": """
            SELECT ?person ?name ?grandparent {
              ?person a picom:PersonReconstruction ;
                schema:name ?name ;
                schema:parent/schema:parent/schema:name ?grandparent .
            }
            LIMIT 50""",
        "Birthplaces": """
            SELECT ?place ?name (COUNT(?person) AS ?born) {
              ?person a picom:PersonReconstruction ; schema:birthPlace ?place .
              ?place schema:name ?name .
            }
            GROUP BY ?place ?name ORDER BY DESC(?born) LIMIT 20""",
    },
    "title": {
        "Works with the most editions": """
            SELECT ?work ?name (COUNT(?title) AS ?editions) {
              ?work schema:name ?name ; schema:workExample ?title .
            }
            GROUP BY ?work ?name ORDER BY DESC(?editions) LIMIT 20""",
    },
    "any": {
        "The weakest links": """
            SELECT ?link ?probability ?reason {
              ?link lg:probability ?probability ; lg:reason ?reason .
            }
            ORDER BY ?probability LIMIT 20""",
        "What there is": """
            SELECT ?type (COUNT(*) AS ?count) { [] a ?type }
            GROUP BY ?type ORDER BY DESC(?count)""",
        "The dataset": "DESCRIBE <dataset>",
    },
}


def examples_for(kinds: Sequence[str]) -> dict[str, str]:
    return {
        title: dedent(query).strip()
        for kind in (*kinds, "any")
        for title, query in _EXAMPLES.get(kind, {}).items()
    }
