// Couples who share an ancestor within four generations. `degree` counts the births between them:
// 4 for first cousins. A degree of 2 mostly betrays a false link.

MATCH (one:Person)-[:MARRIED_TO]->(other:Person)
WHERE $project IN ['', one.project]
MATCH up = (one)-[:CHILD_OF*1..4]->(ancestor:Person)
WITH one, other, ancestor, min(length(up)) AS steps
MATCH down = (other)-[:CHILD_OF*1..4]->(shared:Person)
WHERE shared.uid = ancestor.uid
WITH one, other, min(steps + length(down)) AS degree
RETURN one.id AS id, one.caption AS person, other.id AS spouse_id, other.caption AS spouse, degree
ORDER BY degree, id, spouse_id
