// How many persons born in one place lived, died or were buried in another.

MATCH (person:Person)-[:BORN_IN]->(origin:Place)
WHERE $project IN ['', person.project]
WITH person, origin
MATCH (person)<-[:RESOLVES_TO]-(:Record)-[stay:AT]->(destination:Place)
WHERE stay.event IN ['residence', 'census', 'death', 'burial'] AND destination.uid <> origin.uid
WITH origin, destination, count(DISTINCT person.uid) AS persons
RETURN origin.caption AS born_in, destination.caption AS moved_to, persons
ORDER BY persons DESC, born_in, moved_to
