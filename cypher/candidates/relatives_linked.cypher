// Records whose fathers, mothers, spouses or children have been linked, whatever their own names.
// Any two records of a group are a candidate pair.
//
// $clusters holds lists of linked records. The last member stands for its list.
// Without the hint, Ladybug reads all relatives, however few clusters there are.

UNWIND $clusters AS members
UNWIND members AS member
WITH members[-1] AS linked, member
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
WITH members[-1] AS linked, member
MATCH (relative:Record {uid: member, project: $project})
MATCH (relative)-[kin:RELATIVE]->(record:Record)
WHERE kin.role IN ['father', 'mother']
// only embedded: HINT (relative JOIN kin) JOIN record
WITH linked, kin.role AS role, collect(record.uid) AS records
WHERE size(records) > 1
RETURN records
