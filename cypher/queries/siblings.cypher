// Brothers and sisters, with the number of parents that they are known to share.
// $person: an id, or a whole name

MATCH (p:Person)
WHERE (p.id = $person OR p.name = $person) AND $project IN ['', p.project]
MATCH (p)-[:CHILD_OF]->(parent:Person)<-[:CHILD_OF]-(relative:Person)
WHERE relative.uid <> p.uid
WITH p, relative, count(DISTINCT parent.uid) AS parents
RETURN p.id AS person, relative.id AS id, relative.caption AS sibling, parents
ORDER BY person, sibling, id
