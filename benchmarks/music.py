"""An invented music catalogue: a few works in hundreds of editions, some catalogued twice."""

import random
from itertools import count

_WORKS = (
    ("Varnhold, Ottokar, 1771-1829", "Symphony no. 5 in C minor, op. 67", "Sinfonie Nr. 5 c-Moll"),
    ("Varnhold, Ottokar, 1771-1829", "Symphony no. 6 in F major, op. 68", "Sinfonie Nr. 6 F-Dur"),
    ("Varnhold, Ottokar, 1771-1829", "Mass in C major", "Messe C-Dur"),
    ("Varnhold, Ottokar, 1771-1829", "Mass in C minor", "Messe c-Moll"),
    ("Lindquast, Selma, 1840-1911", "The winter ferry", "Die Winterfähre"),
)
_HOUSES = {
    "score": ["Leipzig: Harnisch", "Wien: Dobler & Sohn", "London: Marlowe", "Mainz: Eschbach"],
    "recording": ["Hamburg: Polyhymnia", "London: Albion Records", "Baarn: Lyra", "Paris: Sirène"],
}
_PARTS = ("full score", "study score", "piano reduction", "vocal score")
_SYLLABLES = ("bar", "del", "kov", "lin", "mar", "nes", "pol", "rit", "sam", "tor", "vik", "zan")


def catalogue(editions: int, seed: int = 0) -> tuple[list[dict[str, object]], dict[str, int]]:
    """The rows, and for each id the number of its edition."""
    chance, ids = random.Random(seed), count(1)
    artists = ["".join(chance.sample(_SYLLABLES, 3)).capitalize() + ", A." for _ in range(40)]
    rows, truth = [], {}
    for number in range(editions):
        edition = _edition(chance, artists, number)
        for _ in range(chance.choices((1, 2, 3), (7, 2, 1))[0]):
            rows.append({"id": f"m{next(ids)}"} | _as_catalogued(chance, edition))
            truth[str(rows[-1]["id"])] = number
    return rows, truth


def _edition(chance: random.Random, artists: list[str], number: int) -> dict[str, object]:
    composer, english, german = chance.choices(_WORKS, (10, 3, 1, 1, 2))[0]
    material = chance.choice(list(_HOUSES))
    place, publisher = chance.choice(_HOUSES[material]).split(": ")
    is_score, year = material == "score", chance.randint(1955, 2015)
    return {
        "title": chance.choice((english, english, german)),
        "subtitle": chance.choice(_PARTS) if is_score else None,
        "uniform title": english,
        "authors": [composer, *chance.sample(artists, 1 if is_score else 2)],
        "year": year,
        "place": place,
        "publisher": publisher,
        "pages": f"1 score ({chance.randint(30, 220)} p.)" if is_score else "1 sound disc",
        "publisher number": f"{publisher[:2].upper()} {4000 + 7 * number}",
        "material": material,
        "carrier": "print" if is_score else "CD" if year > 1984 else "LP",
    }


def _as_catalogued(chance: random.Random, edition: dict[str, object]) -> dict[str, object]:
    row = dict(edition)
    for column in ("subtitle", "place", "pages", "publisher number", "carrier", "uniform title"):
        if chance.random() < 0.2:
            row[column] = None
    names = list(row["authors"])
    row["authors"] = "; ".join(names[:-1] if chance.random() < 0.15 else names)
    row["year"] = chance.choice(("{}", "{}", "c{}", "[{}]")).format(row["year"])
    row["publisher"] = chance.choice(("{}", "{}", "{} GmbH", "Edition {}")).format(row["publisher"])
    return row
