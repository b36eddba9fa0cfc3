// Records that share a key. Any two records of a group are a candidate pair.
// Keys of more than $limit records have been split into smaller ones.
// The test of `uid` lets Neo4j use its index on project and uid.

MATCH (key:Key {project: $project})<-[:HAS_KEY]-(record:Record)
WHERE key.uid IS NOT NULL AND key.size <= $limit
WITH key.uid AS shared, collect(record.uid) AS records
RETURN records
