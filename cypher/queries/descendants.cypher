// Children, grandchildren and so on, up to fifteen generations on.
// $person: an id, or a whole name

MATCH (p:Person)
WHERE (p.id = $person OR p.name = $person) AND $project IN ['', p.project]
MATCH line = (p)<-[:CHILD_OF*1..15]-(relative:Person)
WITH p, relative, min(length(line)) AS generation
RETURN p.id AS person, generation, relative.id AS id, relative.caption AS descendant
ORDER BY person, generation, descendant, id
