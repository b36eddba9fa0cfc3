// Records whose fathers, mothers, spouses or children share a name. Two records of a group are a
// candidate pair if they are also somewhat alike themselves, which linkgraph tests afterwards.
//
// Members are collected and not matched against each other: that takes one pass instead of all
// pairs, and Ladybug 0.22.0 loses rows from the four-hop pattern. The hints make it read all
// relatives in one sweep, which is four times as fast as looking up those of each record.

MATCH (key:Key {project: $project})<-[has:HAS_KEY]-(relative:Record)<-[kin:RELATIVE]-(record:Record)
WHERE key.uid >= $first AND key.uid <= $last AND key.names_relatives
  AND kin.role IN ['father', 'mother', 'spouse']
// only embedded: HINT ((record JOIN kin) JOIN relative) JOIN (key JOIN has)
WITH key.uid AS shared, kin.role AS role, collect(record.uid) AS records
WHERE size(records) > 1
RETURN role, records

UNION ALL

MATCH (key:Key {project: $project})<-[has:HAS_KEY]-(relative:Record)-[kin:RELATIVE]->(record:Record)
WHERE key.uid >= $first AND key.uid <= $last AND key.names_relatives
  AND kin.role IN ['father', 'mother']
// only embedded: HINT ((record JOIN kin) JOIN relative) JOIN (key JOIN has)
WITH key.uid AS shared, kin.role AS role, collect(record.uid) AS records
WHERE size(records) > 1
RETURN role, records
