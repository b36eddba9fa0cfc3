"""The historian's questions: one answer on both stores and by SPARQL, and a true one.

The simulated register is linked and then corrected by decisions, until all its links are right.
"""

import csv
import io
from collections import Counter, defaultdict
from datetime import date
from itertools import combinations, pairwise, product
from statistics import mean
from types import SimpleNamespace
from unittest import mock

import polars as pl
import pyoxigraph as ox
import pytest
from support import ROOT, entity_of, write_table

from benchmarks.simulator.register import Register, simulate
from linkgraph import LinkgraphError, Project
from linkgraph.graph.queries import named_queries
from linkgraph.publish.sparql.named import look_up_sparql

QUESTIONS = sorted(
    {file.stem for file in (ROOT / "sparql" / "person").iterdir()} & set(named_queries("embedded"))
)


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    """The `project`, the `rows` of its files with the true `person`, and the true `events`."""
    folder, events, enter = tmp_path_factory.mktemp("questions"), [], Register.enter

    def watched(register, event):
        before = len(register.truth)
        enter(register, event)
        if len(register.truth) > before:
            spouse = [event.person.spouse] if event.kind == "marriage" else []
            events.append((event.kind, date.fromordinal(event.day), [event.person, *spouse]))

    with mock.patch.object(Register, "enter", watched):
        simulate(folder, 1500, seed=5)
    truth = dict(pl.read_csv(folder / "truth.csv", infer_schema=False).rows())
    files = [folder / f"{kind}s.csv" for kind in ("birth", "marriage", "death")]
    rows = [row for file in files for row in csv.DictReader(file.read_text("utf-8").splitlines())]
    for row in rows:
        row |= {role: truth.get(row[role]) for role in ("father", "mother")}
        row["person"] = truth[row["id"]]
    project = Project(folder / "project")
    project.run(*files, export=False)
    correct(project, truth, folder / "decisions.csv")
    return SimpleNamespace(project=project, rows=rows, events=events)


def correct(project, truth, file):
    def groups(entities):
        found = defaultdict(list)
        for record, entity in sorted(entities.items()):
            found[entity].append(record)
        return sorted(found.values())

    decisions = [(*pair, "same") for group in groups(truth) for pair in pairwise(group)]
    for _ in range(5):
        decisions += [
            (*pair, "different")
            for group in groups(entity_of(project))
            for pair in combinations({truth[record]: record for record in group}.values(), 2)
        ]
        table = [{"left": a, "right": b, "verdict": verdict} for a, b, verdict in decisions]
        project.import_decisions(write_table(file, table))
        project.link()
        if groups(entity_of(project)) == groups(truth):
            return
    pytest.fail("The decisions did not make the links right.")


@pytest.fixture(scope="module")
def answers(world):
    return {name: world.project.query(name) for name in QUESTIONS}


def like(expected, text):
    return pl.read_csv(io.BytesIO(text), schema_overrides=expected.schema)


def test_there_are_a_dozen_and_each_finds_something(answers):
    assert len(answers) == 12
    assert all(len(table) > 1 for table in answers.values())


def test_sparql_gives_the_same_answers(world, answers, subtests):
    store = ox.Store()
    store.load(path=world.project.export("turtle", include_private=True).files[0])
    for name, expected in answers.items():
        with subtests.test(name):
            found = store.query(look_up_sparql(name)).serialize(format=ox.QueryResultsFormat.CSV)
            assert like(expected, found).to_dicts() == expected.to_dicts()


def test_neo4j_gives_the_same_answers(neo, world, answers, subtests):
    served = Project(world.project.path, store=neo.address)
    served.push()
    for name, expected in answers.items():
        with subtests.test(name):
            assert served.query(name).to_dicts() == expected.to_dicts()


def test_the_endpoint_takes_a_question_by_name(world, answers):
    found = world.project.sparql("age-at-marriage", include_private=True)
    assert like(answers["age_at_marriage"], found.encode()).equals(answers["age_at_marriage"])
    with pytest.raises(LinkgraphError, match=r"Choose from .*infant_deaths"):
        world.project.sparql("ages")


def counted(table):
    """The last column, by the others."""
    return {row[:-1]: row[-1] for row in table.rows()}


def decade(day):
    return day.year // 10 * 10


def year_of_birth(person):
    return date.fromordinal(person.born).year


def test_events_are_counted_once(world, answers):
    months = Counter((kind, day.month) for kind, day, _ in world.events)
    assert counted(answers["seasons"]) == months
    # Those born before the registers begin have a birth too, if a later record gives its place.
    decades = Counter((decade(day), kind) for kind, day, _ in world.events if kind != "birth")
    assert counted(answers["events_by_decade"].filter(pl.col("event") != "birth")) == decades
    weddings = Counter(p for kind, _, couple in world.events if kind == "marriage" for p in couple)
    assert counted(answers["remarriages"]) == Counter((p.sex, n) for p, n in weddings.items())


def assert_means(table, true_values, within):
    """The counts are exact. A mean may be off, since clerks misstate ages."""
    assert {row[:-2]: row[-2] for row in table.rows()} == {
        k: len(v) for k, v in true_values.items()
    }
    errors = [abs(row[-1] - mean(true_values[row[:-2]])) for row in table.rows()]
    assert mean(errors) <= within


def test_ages_are_near_the_true_ones(world, answers):
    at_marriage, at_death, gaps = defaultdict(list), defaultdict(list), defaultdict(list)
    for kind, day, persons in world.events:
        if kind == "marriage":
            groom, bride = persons
            gaps[decade(day),].append(year_of_birth(bride) - year_of_birth(groom))
            for person in persons:
                at_marriage[decade(day), person.sex].append(day.year - year_of_birth(person))
        elif kind == "death":
            at_death[decade(day), persons[0].sex].append(int(persons[0].age(day.toordinal())))
    assert_means(answers["age_at_marriage"], at_marriage, within=0.5)
    assert_means(answers["age_at_death"], at_death, within=0.5)
    assert_means(answers["age_gaps"], gaps, within=0.5)


def test_infant_deaths(world, answers):
    infants = Counter(
        (decade(date.fromordinal(person.born)),)
        for kind, day, (person, *_) in world.events
        if kind == "death" and person.age(day.toordinal()) < 1
    )
    found = answers["infant_deaths"].drop("births").filter(pl.col("infant_deaths") > 0)
    assert counted(found) == infants


def told(world, column):
    """What the files say of each true person."""
    values = defaultdict(list)
    for row in world.rows:
        if row[column]:
            values[row["person"]].append(row[column])
    return values


def test_children_per_couple(world, answers):
    fathers, mothers = told(world, "father"), told(world, "mother")
    children = Counter((fathers[child][0], mothers[child][0]) for child in {*fathers} & {*mothers})
    brides = {row["document"]: row["person"] for row in world.rows if row["role"] == "bride"}
    sizes = defaultdict(list)
    for row in world.rows:
        if row["role"] == "groom":
            size = children[row["person"], brides[row["document"]]]
            sizes[decade(date.fromisoformat(row["date"])),].append(size)
    assert_means(answers["children_per_couple"], sizes, within=0.05)


def test_occupations(world, answers):
    work = defaultdict(set, {p: set(found) for p, found in told(world, "occupation").items()})
    assert counted(answers["occupations"]) == Counter((o,) for own in work.values() for o in own)
    sexes = told(world, "sex")
    pairs = Counter(
        pair
        for son, (father, *_) in told(world, "father").items()
        if max(sexes[son], key=sexes[son].count) == "M"
        for pair in product(work[father], work[son])
    )
    assert counted(answers["sons_occupations"]) == pairs


def test_moves(world, answers):
    origins, homes = told(world, "birth_place"), told(world, "residence")
    for row in world.rows:
        if row["role"] in ("child", "deceased"):
            (origins if row["role"] == "child" else homes)[row["person"]].append(row["place"])
    born_in = {person: max(sorted(found), key=found.count) for person, found in origins.items()}
    moves = Counter((a, b) for person, a in born_in.items() for b in set(homes[person]) - {a})
    assert counted(answers["moves"]) == moves


def test_surnames(world, answers):
    """Clerks spell a name in several ways, and a person is counted under one of them."""
    spellings = defaultdict(set)
    for row in world.rows:
        if row["surname"]:
            spellings[row["person"]].add(row["surname"].split()[-1].lower())
    found = Counter()
    for surname, persons in answers["surnames"].rows():
        found[surname.split()[-1].lower()] += persons
    always = Counter(min(own) for own in spellings.values() if len(own) == 1)
    assert always <= found
    assert len(spellings) <= found.total() <= len({row["person"] for row in world.rows})
