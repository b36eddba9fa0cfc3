// The first degree of a profile: the facets of the title that names an author, or what an
// authority record is known for. The names of a title's authors are among its facets.
// The test of `uid` lets Neo4j use its index on project and uid.

MATCH (author:Record {project: $project})-[:AUTHOR_OF]->(:Record)-[:HAS_FACET]->(facet:Facet)
WHERE author.uid IS NOT NULL
RETURN author.uid AS author, facet.uid AS facet
UNION ALL
MATCH (author:Record {project: $project})-[:KNOWN_FOR]->(facet:Facet)
WHERE author.uid IS NOT NULL
RETURN author.uid AS author, facet.uid AS facet
