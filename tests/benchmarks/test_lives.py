import pytest

from benchmarks.lives import broken_rules, impossible_lives

HEADER = "id,document,event,date,role,sex,age,father,given"


def write(folder, rows):
    """Each row is an entity, then the columns from `document` on."""
    table, result = [HEADER], ["collection,record,kind,entity"]
    for number, row in enumerate(rows):
        entity, *values = row.split(",")
        table.append(",".join([f"r{number}", *values, *[""] * (7 - len(values)), "Kim"]))
        result.append(f"acts,r{number},person,{entity}")
    (folder / "acts.csv").write_text("\n".join(table))
    (folder / "entities.csv").write_text("\n".join(result))
    return folder, folder / "entities.csv"


DEATH = "A,d,death,1850-03-01,deceased"
IMPOSSIBLE = [
    ("twice on a document", ["A,1,marriage,1850,groom", "A,1,marriage,1850,witness"]),
    ("both sexes", ["A,1,marriage,1850,groom", "A,2,marriage,1880,groom_mother"]),
    ("both sexes", [f"A,{n},census,185{n},,{sex}" for n, sex in enumerate("MMFF")]),
    ("born twice", ["A,1,birth,1850-01-05,child", "A,2,birth,1850-01-05,child"]),
    ("died twice", [DEATH, "A,2,death,1850-03-02,deceased"]),
    ("acts after death", [DEATH, "A,2,marriage,1850-03-09,bride"]),
    ("acts after death", [DEATH, "A,2,birth,1850-09-01,mother"]),
    ("acts after death", [DEATH, "A,2,birth,1852,father"]),
    ("acts after death", [DEATH, "A,2,birth,1851-02,child"]),
    ("over 120 years", ["A,1,birth,1750,child", "A,2,death,1875,deceased"]),
    ("over 120 years", ["A,1,marriage,1800,groom,M,50", "A,2,marriage,1875,groom"]),
    ("own ancestor", ["A,1,,,,,,r1", "A,2"]),
]
POSSIBLE = [
    [DEATH, "A,2,birth,1850-10-01,father", "A,3,marriage,1990,bride_father"],
    [DEATH, "A,2,burial,1850-03-04,deceased"],
    [DEATH, "A,2,marriage,1849-12-01/1850-06-01,groom"],
    ["A,1,death,1850,deceased", "A,2,marriage,1850-12-30,groom"],
    ["A,1,birth,1850-01-05,child", "A,2,baptism,1850-01-09,child"],
    ["A,1,birth,1850,child,F", "A,2,marriage,1875,groom,M"],
    ["A,,census,1850", "A,,census,unreadable"],
]


@pytest.mark.parametrize(("rule", "rows"), IMPOSSIBLE)
def test_each_impossible_life_breaks_its_own_rule(tmp_path, rule, rows):
    broken = broken_rules(*write(tmp_path, [*rows, "B,other,birth,1850,child"]))
    assert {name: found for name, found in broken.items() if found} == {rule: {"A"}}


@pytest.mark.parametrize("rows", POSSIBLE)
def test_odd_but_possible_lives_pass(tmp_path, rows):
    assert impossible_lives(*write(tmp_path, rows)) == 0


def test_a_cycle_implied_by_roles_counts_its_members_only(tmp_path):
    rows = ["A,1,birth,,child", "B,1,birth,,father", "B,2,marriage,,groom"]
    rows += ["A,2,marriage,,groom_father", "C,3,birth,,child", "A,3,birth,,father"]
    assert broken_rules(*write(tmp_path, rows))["own ancestor"] == {"A", "B"}


def test_an_entity_counts_once(tmp_path):
    assert impossible_lives(*write(tmp_path, [DEATH, DEATH])) == 1


def test_ids_and_documents_belong_to_their_file(tmp_path):
    for name in ("early", "late"):
        (tmp_path / f"{name}.csv").write_text("id,document,name\n1,1,Kim Aal\n")
    result = tmp_path / "entities.csv"
    result.write_text("collection,record,entity\nearly,1,A\nlate,1,A\n")
    assert impossible_lives(tmp_path, result) == 0


def test_a_result_for_other_tables_is_refused(tmp_path):
    folder, result = write(tmp_path, [DEATH])
    result.write_text("record,entity\nstranger,A\n")
    with pytest.raises(ValueError, match="not in the tables"):
        impossible_lives(folder, result)


def test_rows_that_share_an_id_are_not_held_against_the_result(tmp_path):
    (tmp_path / "acts.csv").write_text("id,document,name\n1,1,Kim Aal\n1,1,Bo Aal\n")
    result = tmp_path / "entities.csv"
    result.write_text("record,entity\n1,A\n")
    assert impossible_lives(tmp_path, result) == 0
