import json

from tests.support import cli_here

SPEC = """
slot 12h
template day { start 00:00; length 12h }
demand desk from "desk.csv" { typical each; dates 2026-03-02..2026-03-03 }
"""


def test_dates_score_a_plan_on_days_that_it_has_not_seen(tmp_path):
    rows = (f"2026-03-0{day} 00:00,{day}\n2026-03-0{day} 12:00,0\n" for day in range(2, 6))
    (tmp_path / "desk.csv").write_text("time,desk\n" + "".join(rows))
    (tmp_path / "desk.shift").write_text(SPEC)
    (tmp_path / "plan.csv").write_text("start,end,people\n00:00,12:00,3\n")
    dates = "--dates", "2026-03-04..2026-03-05"
    result = cli_here("score", "desk.shift", "plan.csv", *dates, "--json", cwd=tmp_path)
    plan = json.loads(result.stdout)
    assert {each["name"]: each["under"] for each in plan["scenarios"]} == {
        "2026-03-04": 1,
        "2026-03-05": 2,
    }
    assert plan["objective"] == 1.5
