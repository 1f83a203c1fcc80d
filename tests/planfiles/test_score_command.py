import json

import pytest

from tests.output.plans import DESK_SPEC
from tests.support import EXAMPLES, cli

TODAY = "start,end,breaks,phone,chat\n8:00,13:00,10:00-11:00,3,\n10:00,14:00,,3,1\n"


@pytest.fixture
def score(tmp_path):
    (tmp_path / "desk.shift").write_text(DESK_SPEC)
    (tmp_path / "today.csv").write_text(TODAY)
    return lambda *more, **how: cli("score", "desk.shift", "today.csv", *more, cwd=tmp_path, **how)


def test_a_typed_plan_is_scored_with_the_best_moves(score, tmp_path):
    result = score("--json", "--out", "plan.json")
    plan = json.loads(result.stdout)
    assert result.returncode == 0
    assert (plan["objective"], plan["moved"], plan["broken"]) == (4, 2, [])
    assert (tmp_path / "plan.json").read_text() == result.stdout


def test_a_broken_rule_is_listed_and_exits_1(score):
    result = score("--set", "limits.shifts=1", env={"PYTHONIOENCODING": "ascii"})
    assert result.returncode == 1
    assert result.stdout.endswith(
        "Rules broken\n- 2 shifts used, but limits.shifts is 1\n\n"
        "Scored as given: objective 4. The plan breaks 1 rule.\n"
    )
    assert "?" not in result.stdout


def test_the_plan_is_not_written_over(score, tmp_path):
    result = score("--out", "today.csv")
    assert (result.returncode, result.stdout) == (1, "")
    assert (tmp_path / "today.csv").read_text() == TODAY


def test_a_wrong_row_is_named(score, tmp_path):
    (tmp_path / "today.csv").write_text(TODAY + "12:00,16:00,,lots,0")
    result = score("--json")
    assert (result.returncode, result.stdout) == (1, "")
    assert 'today.csv, row 4: "lots" is not a number of people' in result.stderr


def test_the_published_union_airways_plan_costs_30610(tmp_path):
    rows = "6am,2pm,48\n8am,4pm,31\nnoon,8pm,39\n4pm,midnight,43\n10pm,6am,15"
    (tmp_path / "plan.csv").write_text(f"start,end,people\n{rows}")
    result = cli("score", EXAMPLES / "union-airways.shift", tmp_path / "plan.csv")
    assert result.returncode == 0
    assert "Objective 30,610 = 30,610 for wages" in result.stdout
