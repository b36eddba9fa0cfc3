// Bring the edges of one type that leave one range of uids up to date on Neo4j: read, delete, write.
// linkgraph fills in the words in double braces from its own labels and property names.

MATCH (a:{{source}} {project: $project})
WHERE $first <= a.uid <= $last
MATCH (a)-[edge:{{label}}]->(b:{{target}})
WHERE b.project = $project
RETURN collect([a.uid, b.uid{{values}}]) AS rows;

UNWIND $rows AS row
MATCH (a:{{source}} {project: $project, uid: row[0]})-[edge:{{label}}]->(b:{{target}})
WHERE b.project = $project AND b.uid = row[1]
DELETE edge;

UNWIND $rows AS group
MATCH (a:{{source}} {project: $project, uid: group[0]})
UNWIND group[1] AS row
MATCH (b:{{target}} {project: $project, uid: row[0]})
CREATE (a)-[:{{label}} {{properties}}]->(b)
