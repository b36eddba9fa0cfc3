// Records that stand on a document with one and the same linked person: the members of a household
// from census to census, or the godparents and witnesses whom a family calls on again. Two records
// of a group are a candidate pair if they are also somewhat alike, which linkgraph tests afterwards.
//
// $clusters holds lists of linked records, as in relatives_linked.cypher.

UNWIND $clusters AS members
UNWIND members AS member
WITH members[-1] AS linked, member
MATCH (:Record {uid: member, project: $project})-[:HAS_KEY]->(gathering:Key)
WHERE gathering.context = 'document'
WITH DISTINCT linked, gathering
MATCH (gathering)<-[:HAS_KEY]-(record:Record)
WITH linked, collect(record.uid) AS records
RETURN records
