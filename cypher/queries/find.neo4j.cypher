// Persons whose name holds every one of some words.
// $name: the words, in any order

MATCH (person:Person)
WHERE $project IN ['', person.project]
  AND all(word IN split(toLower($name), ' ')
          WHERE person.search CONTAINS word OR toLower(person.name) CONTAINS word)
RETURN person.id AS id, person.name AS name, person.birth_date AS born,
       person.death_date AS died, person.records AS records
ORDER BY records DESC, name, id
