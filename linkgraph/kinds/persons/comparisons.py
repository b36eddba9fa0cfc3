"""The model for persons: every comparison, and every look-alike.

A comparison that is added here counts in linking, in `explain` and in reconciliation. Its `m` is
how often two records of one person are expected to agree; EM starts from that. Its `properties`
are those under which a reconciliation query states the value. The numbers were set by judgement,
and tried on the sets that docs/benchmarks.md marks as tuned on.
"""

from collections.abc import Sequence

from linkgraph.kinds.persons.model.declaration import Declaration, Size, Source, Text
from linkgraph.kinds.persons.model.identifiers import Uid
from linkgraph.kinds.persons.model.names import GivenName, Surname
from linkgraph.kinds.persons.model.places import AnyPlace, Place
from linkgraph.kinds.persons.model.relatives import (
    LinkedCompanion,
    LinkedRelative,
    RelativeName,
    Witness,
)
from linkgraph.kinds.persons.model.times import Day, Generation, WeddingDay, Year
from linkgraph.linkage.model.comparison import Expectation, LookAlike
from linkgraph.readers.collection import EXTRA

BORN, DIED, MARRIED = ("birthDate", "baptismDate"), ("deathDate", "burialDate"), ("marriageDate",)


def declarations(further_columns: Sequence[str]) -> list[Declaration]:
    """`further_columns` are those of the sources' own columns that count as evidence."""
    return [
        GivenName("given names", properties=("name", "givenName")),
        Surname("surname", properties=("name", "familyName")),
        Day("birth date", "birth", properties=BORN),
        Year("birth year", "birth", properties=BORN, unless=("birth date",)),
        Day("death date", "death", properties=DIED),
        Year("death year", "death", properties=DIED, unless=("death date",)),
        WeddingDay("wedding date", properties=MARRIED),
        Generation(
            "generation",
            properties=(*BORN, *MARRIED),
            unless=("birth date", "birth year", "wedding date"),
        ),
        Place("birth place", "birth_place", m=0.8, properties=("birthPlace",)),
        Place("death place", "death_place", m=0.8, properties=("deathPlace",)),
        AnyPlace(
            "place",
            "place",
            m=0.6,
            properties=("birthPlace", "deathPlace", "marriagePlace"),
            unless=("birth place", "death place"),
        ),
        Place("residence", "residence", m=0.5, properties=("homeLocation",)),
        Text("occupation", "occupation", m=0.5, properties=("hasOccupation",)),
        *(Text(f"column {c.removeprefix(EXTRA)}", c, m=0.7) for c in further_columns),
        LinkedRelative("father", "father"),
        RelativeName("father's name", "father", m=0.96, properties=("father",), unless=("father",)),
        LinkedRelative("mother", "mother"),
        RelativeName("mother's name", "mother", m=0.95, properties=("mother",), unless=("mother",)),
        LinkedRelative("spouse", "spouse"),
        RelativeName("spouse's name", "spouse", m=0.88, properties=("spouse",), unless=("spouse",)),
        LinkedRelative("child", "child"),
        RelativeName("child's name", "child", m=0.2, properties=("children",), unless=("child",)),
        Witness("witnesses", m=0.15),
        Uid("UID"),
        LinkedCompanion("stands with"),
        Source("sources"),
        Size("records"),
    ]


EXPECTATIONS = (
    Expectation("given names", most_unlike=0.25, most_unknown=0.5),
    Expectation("surname", least_same=0.1),
)

_NAMES = ("given names", "surname")
_OWN = ("spouse", "spouse's name", "stands with", "records")
_SURROUNDINGS = ("place", "residence", "generation", "witnesses", "stands with")
_PARENTS = ("father", "mother", "father's name", "mother's name")
_ORIGIN = ("surname", *_PARENTS, "birth place", *_SURROUNDINGS)
_MARRIAGE = ("spouse", "child", "spouse's name", "child's name", *_SURROUNDINGS)
_KIN = ("surname", "birth place", *_SURROUNDINGS)

# Kin are close in age, follow one trade and name children after the same grandparents. So these
# comparisons favour kin too, up to these match weights.
_TIMES = ("birth date", "birth year", "death date", "death year", "wedding date")
_OF_AN_AGE = dict.fromkeys(_TIMES, 1.5)
_AKIN = _OF_AN_AGE | {"occupation": 3.0, "child's name": 3.0}

LOOK_ALIKES = (
    LookAlike("kinsfolk", _KIN, 2.0, _AKIN),
    LookAlike("siblings", _ORIGIN, 2.0, _AKIN),
    LookAlike("children of the same parents", _ORIGIN, 0.5, _AKIN, shown_by=_PARENTS),
    LookAlike("twins", (*_ORIGIN, "birth date", "birth year"), 0.01, per_entity=0.005),
    LookAlike("namesakes within a family", ("given names", *_KIN), 0.01, _AKIN, per_entity=0.05),
    LookAlike("spouses of one person", _MARRIAGE, 0.1, _OF_AN_AGE),
    LookAlike("siblings who married one person", (*_ORIGIN, *_MARRIAGE), 0.005),
    # Groups. Whatever else they share, such as a day of death or a ticket, is found in the data.
    LookAlike("members of one group", (), 0.1, never_shares=(*_NAMES, *_OWN)),
    LookAlike(
        "members of one household",
        ("surname",),
        0.1,
        never_shares=("given names", *_OWN),
        avoids={"given names": 2},
    ),
    LookAlike(
        "namesakes",
        _NAMES,
        0.1,
        # Names are regional, so without a limit a whole country would count as one such group.
        per_entity=0.1,
        never_shares=(*_TIMES, "generation", *_OWN),
        is_namesake=True,
    ),
    LookAlike(
        "namesakes of two generations",
        _NAMES,
        0.01,
        never_shares=("birth date", "birth year", "generation", *_OWN),
        avoids={"birth date": 5, "birth year": 3},
        is_namesake=True,
    ),
)
