// Persons whose name holds every one of some words.
// $name: the words, in any order

MATCH (person:Person)
WHERE $project IN ['', person.project]
WITH person, string_split(toLower($name), ' ') AS words
UNWIND words AS word
WITH person, size(words) AS wanted, word
WHERE person.search CONTAINS word OR toLower(person.name) CONTAINS word
WITH person, wanted, count(*) AS found
WHERE found = wanted
RETURN person.id AS id, person.name AS name, person.birth_date AS born,
       person.death_date AS died, person.records AS records
ORDER BY records DESC, name, id
