// Records whose fathers, mothers, spouses or children share a name. Two records of a group are a
// candidate pair if they are also somewhat alike themselves, which linkgraph tests afterwards.
//
// Members are collected and not matched against each other: that takes one pass instead of all
// pairs, and Ladybug 0.22.0 loses rows from the four-hop pattern.

MATCH (key:Key {project: $project})<-[:HAS_KEY]-(:Record)<-[kin:RELATIVE]-(record:Record)
WHERE key.uid >= $first AND key.uid <= $last AND key.names_relatives
  AND kin.role IN ['father', 'mother', 'spouse']
WITH key.uid AS shared, kin.role AS role, collect(record.uid) AS records
WHERE size(records) > 1
RETURN role, records

UNION ALL

MATCH (key:Key {project: $project})<-[:HAS_KEY]-(:Record)-[kin:RELATIVE]->(record:Record)
WHERE key.uid >= $first AND key.uid <= $last AND key.names_relatives
  AND kin.role IN ['father', 'mother']
WITH key.uid AS shared, kin.role AS role, collect(record.uid) AS records
WHERE size(records) > 1
RETURN role, records
