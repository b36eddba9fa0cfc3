// A person's parents, spouses and children as nodes, for Neo4j Browser to draw.
// $person: an id, or a whole name

MATCH (person:Person)
WHERE (person.id = $person OR person.name = $person) AND $project IN ['', person.project]
OPTIONAL MATCH (person)-[:CHILD_OF|MARRIED_TO]-(relative:Person)
RETURN person, relative
