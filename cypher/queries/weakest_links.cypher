// The accepted links that are least sure, for checking first.
// $below = 0.95: the probability under which a link is listed

MATCH (a:Record)-[link:SAME_AS]->(b:Record)
WHERE $project IN ['', a.project] AND link.probability < $below
WITH a, b, link.probability AS probability
MATCH (a)-[:RESOLVES_TO]->(p:Person)
RETURN probability, p.id AS id, p.caption AS person,
       a.collection + ':' + a.id AS record, b.collection + ':' + b.id AS other_record
ORDER BY probability, record, other_record
