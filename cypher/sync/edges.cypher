// Bring the edges of one type that leave some nodes up to date on Neo4j: count, read, delete, create.
// Nodes are named by their element ids, which is much faster than looking up their uids.
// linkgraph fills in the words in double braces from its own labels and property names.

MATCH ()-[edge:{{label}}]->()
RETURN count(edge) AS edges;

UNWIND $sources AS source
MATCH (a) WHERE elementId(a) = source
MATCH (a)-[edge:{{label}}]->(b:{{target}})
WHERE b.project = $project
RETURN collect([source, elementId(b){{values}}]) AS rows;

UNWIND $rows AS row
MATCH (a) WHERE elementId(a) = row[0]
MATCH (a)-[edge:{{label}}]->(b) WHERE elementId(b) = row[1]
DELETE edge;

UNWIND $rows AS row
MATCH (a) WHERE elementId(a) = row[0]
MATCH (b) WHERE elementId(b) = row[1]
CREATE (a)-[:{{label}} { {{properties}} }]->(b)
