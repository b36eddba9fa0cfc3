"""Search, and a page or RDF for every IRI. All of it is read from the triple store."""

from linkgraph.web.pages.routes import pages_router

__all__ = ["pages_router"]
