import re
from dataclasses import replace

import pytest
from rich.cells import cell_len

from shiftdsl._output.content.plan_words import share_text, worst_moment
from shiftdsl._plan.plan import Progress
from shiftdsl._plan.scorer import score_shifts
from tests.output.plans import (
    DESK,
    desk_plan,
    hostile_plan,
    many_skills_plan,
    missing_plan,
    row,
    shown,
    solved_plan,
    todays_plan,
    week_plan,
)
from tests.support import problem_of

DESK_AT_80 = """\
Help desk

2 shifts with 7 people cover 96.2% of demand, with 1 h of shortfall and 2 h of
surplus, after moving 2 h of work out of peaks.
People by template: 3 on early and 4 on late.
Worst moment: no phone at 14:00–15:00 (1 needed).

Shifts
Template  Time         Breaks       phone  chat  08:00   10:00   12:00
─────────────────────────────────────────────────┬───────┬───────┬───────┬───
early     08:00–13:00  10:00–11:00      3     ·  ▇▇▇▇▇▇▇▇░░░░▇▇▇▇▇▇▇▇
late      10:00–14:00                   3     1          ▇▇▇▇▇▇▇▇▇▇▇▇▇▇▇▇
─────────────────────────────────────────────────────────────────────────────
Total                                   6     1

Demand and staffing
█ demand met   x shortfall   ░ surplus   · moved away   ▓ moved here
Demand is █x·, smoothed demand █▓x, and staffing █▓░.
Below a chart are the people over (+) or short (-).

phone  demand 23 h, shortfall 1 h, surplus 2 h, moved 2 h
     8 ┤                        ········
       │                        ········
     6 ┤                        ████████░░░░░░░░
       │                        ████████▓▓▓▓▓▓▓▓
     4 ┤                        ████████████████
       │████████████████▓▓▓▓▓▓▓▓████████████████░░░░░░░░
     2 ┤████████████████████████████████████████████████
       │████████████████████████████████████████████████xxxxxxxx
       └┬───────┬───────┬───────┬───────┬───────┬───────┬───────
        08:00   09:00   10:00   11:00   12:00   13:00   14:00
   +/-                                     +1      +1      -1
 moved                     +1      -2      +1

chat  demand 4 h, shortfall 0 h, surplus 0 h
     1 ┤                ████████████████████████████████
       └┬───────┬───────┬───────┬───────┬───────┬───────┬───────
        08:00   09:00   10:00   11:00   12:00   13:00   14:00

Demand moved
Skill  Peak         Budget used  From       To
────────────────────────────────────────────────────────────────
phone  11:00–12:00  2 of 2       11:00 (2)  10:00 (1), 12:00 (1)
Work taken out of a peak and done at another time; people in brackets.

Totals
                   Slots  Hours
───────────────────────────────
Demand                27     27
Staffed               28     28
Shortfall (under)      1      1
Surplus (over)         2      2
Demand moved           2      2
Paid time                    28
Both are summed over people: a slot is one person for 1h.

Objective 4 = 2 for shortfall + 2 for surplus. Lower is better.

Best plan found: objective 4, bound 3. Solver cbc, 30.1 s.
"""


def words(output):
    return " ".join(output.split())


def test_a_whole_plan():
    assert shown(solved_plan()) == DESK_AT_80


@pytest.mark.parametrize(
    ("plan", "said", "unsaid"),
    [
        (solved_plan(status="optimal", stopped_by="proof", bound=4), "Proven optimal", "gap"),
        (solved_plan(bound=None), "Best plan found: objective 4, with no proof.", "bound"),
        (solved_plan(bound=3.9), "objective 4, bound 3.9, gap 2.5%.", "optimal"),
        (solved_plan(bound=1), "objective 4, bound 1.", "gap"),
        (solved_plan(bound=1, history=(Progress(29, 4, 1),)), "still improving", "75%"),
        (solved_plan(bound=1, history=(Progress(2, 4, 1),)), "cbc, 30.1 s.", "still improving"),
        (solved_plan(stopped_by="interrupt"), "cbc, interrupted after 30.1 s", "optimal"),
        (solved_plan(strategy="rounds"), "Solver cbc in rounds, 30.1 s.", "Found by"),
        (solved_plan(stopped_by="error", messages=("cbc died",)), "- cbc died", "optimal"),
        (solved_plan(found_by="anneal"), "Found by anneal, not by cbc", "optimal"),
        (solved_plan(solver="auto", found_by="anneal"), "Solver auto, 30.1 s.", "not by"),
        (missing_plan(messages=("08:00 needs 9",)), "No plan exists", "Totals"),
        (missing_plan("unknown", stopped_by="time"), "No plan was found", "No plan exists"),
        (desk_plan(), "keeps every rule", "Solver"),
        (todays_plan(), "Rules broken - no template allows 07:00..15:00", "No plan exists"),
        (score_shifts(DESK, []), "no shifts, and covers 0% of demand", "Template"),
        (week_plan(), "169 = 75 for shortfall + 14 for surplus + 80 for wages", "for moves"),
        (week_plan(), "00:00 (1) sun 23:30 (1)", "tue 00:00"),
        (week_plan(), "mon to sun", "tue to sun"),
        (desk_plan(baseline=todays_plan()), "scores 4, a gain of 15 (78.9%)", "loss"),
        (replace(todays_plan(), baseline=desk_plan()), "a loss of 15 (375%)", "gain of"),
        (desk_plan(baseline=desk_plan()), "this plan scores the same", "gain of"),
    ],
)
def test_the_status_is_in_plain_words(plan, said, unsaid):
    output = words(shown(plan))
    assert said in output
    assert unsaid not in output


@pytest.mark.parametrize(
    ("demand", "people", "expected"),
    [
        ("demand a { 08:00 2 2 }", 2, None),
        ("demand a { 08:00 3 8 8 4 }", 3, "a has 3 of 8 people at 09:00–11:00"),
        ("demand a { 00:00 1 2; 22:00 3 1 }", 0, "no a at 22:00–02:00 (3 needed)"),
        ("demand a { 00:00..24:00 1 }", 0, "no a at 00:00–24:00 (1 needed)"),
        (
            "demand a { 06:00 1; 09:00 9; 20:00 1 1 }",
            3,
            "no a at 20:00–22:00 (1 needed), one of 2 unstaffed stretches. "
            "Largest shortfall: a has 3 of 9 people at 09:00–10:00",
        ),
        (
            "days mon..sun\ndemand a on sun, mon { 00:00..24:00 1 }",
            (0,) * 7,
            "no a on sun 00:00–mon 24:00 (1 needed)",
        ),
    ],
)
def test_the_worst_moment(demand, people, expected):
    problem = problem_of(f"slot 1h\ntemplate t {{ start 8:00; length 4h }}\n{demand}")
    plan = score_shifts(problem, [row("08:00", 240, a=people)])
    assert worst_moment(plan) == (f"Worst moment: {expected}." if expected else "")


def test_of_too_many_charts_the_worst_are_shown(monkeypatch):
    output = shown(many_skills_plan())
    assert output.count("└") == 8
    assert "Of 126 charts, only the worst 8 are shown. --out plan.xlsx has" in output
    assert "\nthu\n" in output
    assert "s17  demand 63 h" in output
    assert "People: s17" in output
    monkeypatch.setattr("shiftdsl._output.content.plan_tables._MOST_CELLS", 100)
    output = shown(many_skills_plan())
    assert "People: s17" not in output
    assert "too many to show here: --out plan.xlsx" in output


def test_a_share_is_never_rounded_to_all_or_nothing():
    shares = (0, 0.00001, 0.064, 0.99999, 1)
    assert list(map(share_text, shares)) == ["0%", "under 0.1%", "6.4%", "99.9%", "100%"]


def test_a_week_is_shifts_by_days_and_a_night_wraps():
    output = shown(week_plan(), 140)
    assert re.search(r"mon +tue +wed +thu +fri +sat +sun", output)
    assert re.search(r"night +22:00–06:00 +(1 +){6}2 +▇+ +▇+\n", output)
    assert "People: aide" in output


@pytest.mark.parametrize("slot", ["5m", "45m", "2h"])
@pytest.mark.parametrize("width", [40, 80, 140])
def test_awkward_plans_fit_and_lose_no_number(slot, width):
    skills = ["看護師_夜勤の長い名前です", "a" * 70, *(f"skill_{n}" for n in range(6))]
    demand = "\n".join(f"demand {skill} {{ 00:00..24:00 12000 }}" for skill in skills)
    problem = problem_of(
        f"slot {slot}\ntemplate {'très_' * 20} {{start 6:00; length 12h}}\n{demand}"
    )
    staff = {skill: 12_340 + number for number, skill in enumerate(skills)}
    breaks = ("08:00", 5), ("10:00", 15), ("13:00", 60)
    output = shown(score_shifts(problem, [row("06:00", 720, *breaks, **staff)]), width)
    lines = output.splitlines()
    assert max(map(cell_len, lines)) <= width
    assert all(line == line.rstrip() for line in lines)
    assert all(f"{people:,}" in output for people in staff.values())
    assert "08:00–08:05" in output


def test_one_short_slot_shows_where_slots_share_a_column():
    text = "slot 5m\ntemplate all { start 0:00; length 24h }\n"
    problem = problem_of(text + "demand a { 00:00..12:05 4; 12:05 8; 12:10..24:00 4 }")
    output = shown(score_shifts(problem, [row("00:00", 1440, a=4)]))
    assert "A column is 20m" in output
    assert re.search(r"8 ┤ {36}x\n", output)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "shift_jis"])
def test_a_stream_that_is_not_utf8_keeps_the_layout(encoding):
    plan = solved_plan(title="Café 看護")
    plain, full = shown(plan, encoding=encoding), shown(plan)
    assert list(map(cell_len, plain.splitlines())) == list(map(cell_len, full.splitlines()))
    assert "########::::########" in plain
    assert "?" not in plain.split("\n", 1)[1]


def test_users_text_is_no_markup_and_no_control_code():
    output = shown(hostile_plan(), 140)
    assert output.count("[red]x[/] :smile:") == 3
    assert "\x1b" not in output


def test_colour_adds_nothing_that_the_characters_do_not_say():
    coloured = shown(solved_plan(), force_terminal=True, color_system="standard")
    assert "\x1b[34m" in coloured
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured) == DESK_AT_80
    assert "\x1b[34m" not in shown(solved_plan(), force_terminal=True, no_color=True)
