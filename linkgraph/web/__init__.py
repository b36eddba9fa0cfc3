"""The site: SPARQL, pages, reconciliation and review."""
