// The shortest chain of parents, children and spouses between two persons, up to twenty steps.
// $person: an id, or a whole name
// $other: likewise

MATCH (p:Person)
WHERE (p.id = $person OR p.name = $person) AND $project IN ['', p.project]
MATCH (p)-[ties:CHILD_OF|MARRIED_TO* SHORTEST 1..20]-(q:Person)
WHERE (q.id = $other OR q.name = $other) AND q.uid <> p.uid
WITH p.id AS first, q.id AS last,
     list_concat(list_concat([p.uid], properties(nodes(ties), 'uid')), [q.uid]) AS uids
UNWIND range(1, size(uids) - 1) AS step
WITH first, last, step, uids[step] AS a, uids[step + 1] AS b
MATCH (one:Person {uid: a})
OPTIONAL MATCH (one)-[:CHILD_OF]->(up:Person)
WITH first, last, step, a, b, one.caption AS who, max(CASE WHEN up.uid = b THEN 1 ELSE 0 END) AS ups
MATCH (next:Person {uid: b})
OPTIONAL MATCH (next)-[:CHILD_OF]->(down:Person)
WITH first, last, step, who, ups, next.caption AS whom,
     max(CASE WHEN down.uid = a THEN 1 ELSE 0 END) AS downs
RETURN first AS person, last AS other, step, who,
       CASE WHEN ups > 0 THEN 'child of' WHEN downs > 0 THEN 'parent of' ELSE 'spouse of' END
       AS relation, whom
ORDER BY person, other, step
