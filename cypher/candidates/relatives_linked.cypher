// Records whose fathers, mothers, spouses or children have been linked, whatever their own names.
// Any two records of a group are a candidate pair.
//
// $clusters holds lists of two or more linked records. The member at index 1 stands for its list;
// that is the first on one store and the second on the other, and either will do.
// Without the hint, Ladybug reads all relatives, however few clusters there are.

UNWIND $clusters AS members
UNWIND members AS member
WITH members[1] AS linked, member
MATCH (relative:Record {uid: member, project: $project})
MATCH (relative)<-[kin:RELATIVE]-(record:Record)
WHERE kin.role IN ['father', 'mother', 'spouse']
// only embedded: HINT (relative JOIN kin) JOIN record
WITH linked, kin.role AS role, collect(record.uid) AS records
WHERE size(records) > 1
RETURN records

UNION ALL

UNWIND $clusters AS members
UNWIND members AS member
WITH members[1] AS linked, member
MATCH (relative:Record {uid: member, project: $project})
MATCH (relative)-[kin:RELATIVE]->(record:Record)
WHERE kin.role IN ['father', 'mother']
// only embedded: HINT (relative JOIN kin) JOIN record
WITH linked, kin.role AS role, collect(record.uid) AS records
WHERE size(records) > 1
RETURN records
