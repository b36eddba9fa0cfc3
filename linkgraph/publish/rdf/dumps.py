"""Write the linked data as a file of Turtle, N-Triples or JSON-LD."""

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from linkgraph.linkage.result import Result
from linkgraph.publish.rdf.dataset import PREFIXES, stream_turtle, write_turtle
from linkgraph.publish.rdf.media import GRAPHS
from linkgraph.publish.settings import Dataset

if TYPE_CHECKING:
    import rdflib

MEDIA_TYPES = {syntax: GRAPHS[syntax] for syntax in ("turtle", "ntriples", "jsonld")}


def write_dump(results: Sequence[Result], dataset: Dataset, syntax: str, path: Path) -> None:
    write_turtle(results, dataset, path)
    convert(path, syntax)


def convert(path: Path, syntax: str) -> None:
    """Turn a file of Turtle into this syntax. All dumps are made so, and therefore agree."""
    if syntax != "turtle":
        from pyoxigraph import RdfFormat, parse, serialize

        turtle = path.replace(path.with_name(f"{path.name}.ttl"))
        try:
            triples = parse(path=turtle, format=RdfFormat.TURTLE, lenient=True)
            serialize(triples, path, RdfFormat.from_media_type(MEDIA_TYPES[syntax]))
        finally:
            turtle.unlink()


def rdflib_graph(results: Sequence[Result], dataset: Dataset) -> "rdflib.Graph":
    """The same triples as a dump has, with all prefixes bound. Nothing is written to disk."""
    import rdflib

    stream_turtle(results, dataset, turtle := BytesIO())
    graph = rdflib.Graph().parse(data=turtle.getvalue(), format="turtle")
    graph.bind("lg", PREFIXES["lg"])
    return graph
