// Records that share a key. Any two records of a group are a candidate pair.
// Keys of more than $limit records have been split into smaller ones.

MATCH (key:Key {project: $project})<-[:HAS_KEY]-(record:Record)
WHERE key.size <= $limit
WITH key.uid AS shared, collect(record.uid) AS records
RETURN records
