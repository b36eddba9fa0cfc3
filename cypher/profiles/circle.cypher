// The second degree: what a co-author brings in turn, namely the names and venues on his or her
// other titles. Names on more than $titles titles lead everywhere, and so do titles with more than
// $authors authors: neither is followed.
// Each hop is a stage of its own, because the embedded store loses rows of a long pattern.

MATCH (via:Facet {project: $project, kind: 'co-author'})<-[has:HAS_FACET]-(title:Record)
WHERE via.uid IS NOT NULL AND via.size > 1 AND via.size <= $titles AND has.among <= $authors
WITH via, title
MATCH (title)-[:HAS_FACET]->(facet:Facet)
WHERE facet.kind IN ['co-author', 'venue'] AND facet.uid <> via.uid AND facet.size > 1
RETURN DISTINCT via.uid AS via, facet.uid AS facet
