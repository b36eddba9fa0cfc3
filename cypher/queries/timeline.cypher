// What the sources tell of a life, in the order of time.
// $person: an id, or a whole name

MATCH (p:Person)
WHERE (p.id = $person OR p.name = $person) AND $project IN ['', p.project]
MATCH (p)<-[:RESOLVES_TO]-(r:Record)
UNWIND r.timeline AS entry
RETURN p.id AS person, entry, r.collection AS collection, r.id AS record
ORDER BY person, entry, collection, record
