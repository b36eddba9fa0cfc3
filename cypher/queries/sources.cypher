// The records of a person, and the documents that they are on.
// $person: an id, or a whole name

MATCH (p:Person)
WHERE (p.id = $person OR p.name = $person) AND $project IN ['', p.project]
MATCH (p)<-[:RESOLVES_TO]-(r:Record)<-[:MENTIONS]-(d:Document)
RETURN p.id AS person, r.collection AS collection, r.id AS record,
       r.caption AS name, r.role AS role, d.id AS document,
       d.caption AS about, d.url AS url
ORDER BY person, collection, record
