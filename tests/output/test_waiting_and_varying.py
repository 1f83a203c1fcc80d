"""The displays of backlogs and scenarios."""

from dataclasses import replace

import pytest
from openpyxl import load_workbook

import shiftdsl
from shiftdsl._output.content.plan_words import lead
from shiftdsl._output.content.skill_curves import skill_curves
from shiftdsl._plan.scorer import score_shifts
from shiftdsl._problem.build import build_problem
from tests.output.plans import drawing_here, row, shown
from tests.support import problem_of

MAIL = """
slot 1h
template t { start 10:00; length 2h }
demand mail { 08:00 1 5 }
backlog mail { within 2h }
"""
DESK = "slot 1h\ntemplate t { start 08:00; length 2h }\ndemand desk { 08:00 1 }"


def mail_plan(people):
    return score_shifts(problem_of(MAIL), [row("10:00", 120, mail=people)])


def desk_plan(*dates, spec_text=DESK):
    """Three people from 08:00 to 10:00. Each date gives its demand in those two hours."""
    scenarios = {
        f"date {number}": {"desk": (0,) * 8 + demand + (0,) * 14}
        for number, demand in enumerate(dates, 1)
    }
    spec = replace(shiftdsl.parse(spec_text), scenarios=scenarios)
    return spec, score_shifts(build_problem(spec), [row("08:00", 120, desk=3)])


def test_work_that_only_waits_is_no_shortage_and_no_move():
    assert lead(mail_plan(3)).splitlines() == [
        "1 shift with 3 people covers all demand, with no surplus.",
        "Of 6 h of mail, 6 h is done after a wait, and none is late.",
    ]


def test_late_work_is_named_by_its_arrival():
    text = lead(mail_plan(1))
    assert "2 h is done after a wait, and 4 h is late" in text
    assert "h of mail that arrives at 09:00–10:00" in text
    assert "Worst moment" not in text


def test_the_terminal_shows_arrivals_work_done_and_the_pile():
    lines = [line.split() for line in shown(mail_plan(3)).splitlines()]
    assert ["arrive", "1", "5"] in lines
    assert ["done", "3", "3"] in lines
    assert ["pile", "1", "6", "3"] in lines
    assert ["mail", "6", "6", "0", "100", "6", "h", "at", "10:00"] in lines


def test_shortfall_does_not_cancel_out_between_dates():
    _, plan = desk_plan((1, 3), (5, 3))
    assert plan.skills["desk"].demand == plan.skills["desk"].staffed
    assert lead(plan).splitlines() == [
        "1 shift with 3 people covers 83.3% of demand, with 1 h of shortfall and 1 h of surplus.",
        "Those are means over 2 dates, with shortfall in 1 of them. "
        "The worst is date 2, with 75% covered and 2 h of shortfall.",
        "Worst moment: desk has 3 of 5 people at 08:00–09:00 on date 2.",
    ]
    curves = skill_curves(plan, "desk").part(slice(8, 10))
    assert (curves.low, curves.high, curves.worst) == ((1, 3), (5, 3), (5, 3))
    assert (curves.under, curves.over, curves.short_share) == ((1, 0), (1, 0), (0.5, 0))
    text = shown(plan, encoding="ascii")
    assert "The worst date: date 2" in text
    assert ["short", "5"] in [line.split() for line in text.splitlines()]


def test_many_scenarios_get_a_short_table():
    _, plan = desk_plan(*((number, 3) for number in range(1, 31)))
    lines = shown(plan).partition("\nScenarios\n")[2].splitlines()
    listed = [int(line.split()[1]) for line in lines if line.startswith("date ")]
    assert listed == [*range(30, 22, -1), 15, 3]


@pytest.mark.parametrize(
    "rule", ["", "backlog desk { within 1h }", "peak desk 08:00 { reach 1; share 50% }"]
)
def test_the_files_show_scenarios_and_read_back(tmp_path, rule):
    spec, plan = desk_plan((1, 3), (6, 1), (4, 2), spec_text=f"{DESK}\n{rule}")
    with drawing_here():
        for kind in ("xlsx", "json", "svg"):
            plan.save(tmp_path / f"plan.{kind}")
    for kind in ("xlsx", "json"):
        again = shiftdsl.score(spec, tmp_path / f"plan.{kind}")
        assert (again.objective, again.messages) == (plan.objective, ())
    book = load_workbook(tmp_path / "plan.xlsx")
    assert [cells[0] for cells in book["Scenarios"].values][1:] == ["date 1", "date 2", "date 3"]
    headings, *rows = book["Coverage"].values
    short = sum(cells[headings.index("desk shortfall")] for cells in rows)
    assert short == pytest.approx(plan.under, abs=1e-3)
    picture = (tmp_path / "plan.svg").read_text(encoding="utf-8")
    assert "Range of demand" in picture
    assert ("pile waiting" in picture) == ("Backlogs" in book) == rule.startswith("backlog")
