"""The kind `person`."""

from linkgraph.kinds.kind import Division, Kind
from linkgraph.kinds.persons.division import homes, own_share
from linkgraph.kinds.persons.features.parsing import parse_values
from linkgraph.kinds.persons.features.places import place_mentions
from linkgraph.kinds.persons.history import History
from linkgraph.kinds.persons.kind import Persons
from linkgraph.kinds.persons.methods.cbg import cbg
from linkgraph.kinds.persons.methods.leipzig import leipzig
from linkgraph.kinds.persons.rdf.persons import person_resources
from linkgraph.kinds.persons.result import PersonResult
from linkgraph.kinds.persons.search.persons import PersonIndex
from linkgraph.kinds.persons.search.places import PlaceIndex

PERSON = Kind(
    "person",
    reads="person",
    open=Persons,
    result=PersonResult,
    methods={"leipzig": leipzig, "cbg": cbg},
    problems=lambda collection, lexicon: parse_values(collection, lexicon).problems,
    places=place_mentions,
    resources=lambda result, iris, _: person_resources(result, iris),
    listed=("place",),
    indexes=lambda r, inputs, iris: (
        PersonIndex(r, inputs),
        PlaceIndex(History(r).addresses.places, iris),
    ),
    exports=(
        *("records.csv", "persons.csv", "families.csv", "annotated"),
        *("persons.ged", "persons7.ged", "normform.tsv", "disclosure.csv", "withheld.csv"),
    ),
    division=Division(homes, own_share),
    is_personal=True,
)
