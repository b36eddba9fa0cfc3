// The shortest chain of parents, children and spouses between two persons, up to twenty steps.
// $person: an id, or a whole name
// $other: likewise

MATCH (p:Person)
WHERE (p.id = $person OR p.name = $person) AND $project IN ['', p.project]
MATCH (p)-[ties:CHILD_OF|MARRIED_TO* SHORTEST 1..20]-(q:Person)
WHERE (q.id = $other OR q.name = $other) AND q.uid <> p.uid
WITH p.id AS first, q.id AS last,
     list_concat([p.uid], properties(nodes(ties), 'uid'), [q.uid]) AS uids
UNWIND range(1, size(uids) - 1) AS step
WITH first, last, step, uids[step] AS a, uids[step + 1] AS b
MATCH (one:Person {uid: a})
MATCH (next:Person {uid: b})
RETURN first AS person, last AS other, step, one.caption AS who,
       CASE WHEN EXISTS { MATCH (one)-[:CHILD_OF]->(next) } THEN 'child of'
            WHEN EXISTS { MATCH (one)<-[:CHILD_OF]-(next) } THEN 'parent of'
            ELSE 'spouse of' END AS relation, next.caption AS whom
ORDER BY person, other, step
