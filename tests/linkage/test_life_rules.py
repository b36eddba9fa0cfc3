"""Each rule on both sides of its bound."""

import pytest

NAME = {"given": "Teunis", "surname": "Velderhof"}


def on(event, date, role, **more):
    return {"event": event, "date": date, "role": role, **more}


DIED = {"death_date": "1850-06-01"}
BORN = {"birth_date": "1800-06-01"}

CASES = [
    ("sex", {"sex": "M"}, {"sex": "F"}),
    (None, {"sex": "M"}, {}),
    ("same document", {"document": "1"}, {"document": "1"}),
    ("relatives", {"father": "b"}, {}),
    ("births apart", BORN, {"birth_date": "1802-09-14"}),
    (None, BORN, {"birth_date": "1801-02-14"}),
    (None, BORN, {"birth_date": "1806-06-01"}),
    (None, {"birth_date": "about 1800"}, {"birth_date": "1801"}),
    ("births apart", {"birth_date": "about 1800"}, {"birth_date": "1810"}),
    (None, BORN, on("marriage", "1830-05-02", "groom", age="26")),
    ("births apart", BORN, on("marriage", "1830-05-02", "groom", age="20")),
    (None, BORN, on("death", "1870-05-02", "deceased", age="77")),
    ("births apart", BORN, on("death", "1870-05-02", "deceased", age="85")),
    ("two births", on("birth", "1800-06-01", "child"), on("birth", "1801-04-12", "child")),
    (None, on("birth", "1800-06-01", "child"), on("baptism", "1801-04-12", "child")),
    ("deaths apart", DIED, {"death_date": "1853-01-17"}),
    (None, DIED, on("burial", "1850-06-04", "deceased")),
    ("after death", DIED, on("marriage", "1851-05-02", "groom")),
    (None, DIED, on("marriage", "1871-05-02", "bride_father")),
    ("after death", DIED, {"birth_date": "1852"}),
    ("age", BORN, on("marriage", "1810-05-02", "groom")),
    (None, BORN, on("marriage", "1816-05-02", "groom")),
    ("age", BORN, {"death_date": "1925"}),
    (None, BORN, {"death_date": "1905"}),
]


def broken_rule(project):
    explanation = project.explain("a", "b")
    return (
        explanation.reason.split("“")[1].split("”")[0] if explanation.status == "vetoed" else None
    )


@pytest.mark.parametrize(("rule", "a", "b"), CASES)
def test_rule_between_two_records(link, rule, a, b):
    assert broken_rule(link(people=[NAME | {"id": "a"} | a, NAME | {"id": "b"} | b])) == rule


@pytest.mark.parametrize(
    ("rule", "role", "parent", "born"),
    [
        ("parent's age", "father", BORN, "1810-06-01"),
        (None, "father", BORN, "1816-06-01"),
        ("parent's age", "mother", BORN, "1864-06-01"),
        (None, "father", BORN, "1864-06-01"),
        ("dead parent", "mother", DIED, "1851-01-01"),
        (None, "father", DIED, "1851-01-01"),
        ("dead parent", "father", DIED, "1852-01-01"),
    ],
)
def test_rule_through_a_parent(link, rule, role, parent, born):
    rows = [
        NAME | {"id": "a", role: "p"},
        NAME | {"id": "b", "birth_date": born},
        {"id": "p", "given": "Marijn", "surname": "Brook"} | parent,
    ]
    assert broken_rule(link(people=rows)) == rule
