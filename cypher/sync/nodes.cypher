// Bring one range of uids of one label up to date on Neo4j: read, delete, write.
// linkgraph fills in the words in double braces from its own labels and property names.

MATCH (n:{{label}} {project: $project})
WHERE $first <= n.uid <= $last
RETURN collect(n.uid) AS uid, collect(coalesce(n.digest, 0)) AS digest;

UNWIND $rows AS row
MATCH (n:{{label}} {project: $project, uid: row[0]})
DETACH DELETE n;

UNWIND $rows AS row
MERGE (n:{{label}} {project: $project, uid: row[0]})
SET n += {{properties}}
