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
MATCH (next:Person {uid: b})
OPTIONAL MATCH (one)-[up:CHILD_OF]->(next)
WITH first, last, step, one, next, count(up) AS ups
OPTIONAL MATCH (next)-[down:CHILD_OF]->(one)
WITH first, last, step, one.caption AS who, next.caption AS whom, ups, count(down) AS downs
RETURN first AS person, last AS other, step, who,
       CASE WHEN ups > 0 THEN 'child of' WHEN downs > 0 THEN 'parent of' ELSE 'spouse of' END
       AS relation, whom
ORDER BY person, other, step
