// The shortest chain of parents, children and spouses between two persons, up to twenty steps.
// $person: an id, or a whole name
// $other: likewise

MATCH (p:Person)
WHERE (p.id = $person OR p.name = $person) AND $project IN ['', p.project]
MATCH (q:Person)
WHERE (q.id = $other OR q.name = $other) AND q.project = p.project
  AND q.uid <> p.uid
MATCH line = shortestPath((p)-[:CHILD_OF|MARRIED_TO*..20]-(q))
UNWIND range(1, length(line)) AS step
WITH p, q, step, nodes(line)[step - 1] AS one, nodes(line)[step] AS next
RETURN p.id AS person, q.id AS other, step, one.caption AS who,
       CASE WHEN EXISTS { (one)-[:CHILD_OF]->(next) } THEN 'child of'
            WHEN EXISTS { (one)<-[:CHILD_OF]-(next) } THEN 'parent of'
            ELSE 'spouse of' END AS relation, next.caption AS whom
ORDER BY person, other, step
