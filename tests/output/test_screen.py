"""One screen, and the words for a manager."""

import io
import re
from dataclasses import replace

import pytest
from rich.cells import cell_len
from rich.console import Console

import shiftdsl
from shiftdsl._basics.text import offered, said_once
from shiftdsl._cli.common import show_result
from shiftdsl._output.content.plan_words import lead
from shiftdsl._plan.scorer import score_shifts
from tests.output.plans import (
    desk_plan,
    drawing_here,
    hostile_plan,
    many_skills_plan,
    missing_plan,
    row,
    shown,
    todays_plan,
    week_plan,
)
from tests.support import EXAMPLES, problem_of


class Terminal(io.StringIO):
    def isatty(self):
        return True


def screen(plan, width=80, in_full=False, file=Terminal):
    console = Console(file=file(), width=width, _environ={}, color_system=None)
    show_result(console, plan, in_full)
    return console.file.getvalue()


@pytest.fixture(scope="module")
def ward():
    return shiftdsl.solve(EXAMPLES / "ward.shift", steps=20_000)


def test_the_ward_fits_one_screen(ward):
    lines = screen(ward).splitlines()
    assert len(lines) <= 50
    assert all(any(f"{row.start}–{row.end}" in line for line in lines) for row in ward.shifts)
    assert [line[:3] for line in lines if re.match("(mon|sun) ", line)] == ["mon", "sun"]
    assert "--full shows the rota and the rest" in lines[-3]
    assert "Solver auto" in lines[-1]


def test_full_and_a_pipe_get_everything(ward):
    assert screen(ward, in_full=True) == screen(ward, file=io.StringIO) == shown(ward)
    assert "Break sheet: mon" in shown(ward)


def test_a_strip_has_the_people_short_in_each_hour():
    rows = [row("06:00", 480, nurse=(2, 1, 3, 2, 2, 2, 2))]
    week = problem_of(
        "slot 1h; days mon..sun; template day { start 06:00; length 8h }\n"
        "demand nurse { 06:00..14:00 2 }; demand nurse on sun { 14:00 12 }"
    )
    strips = {
        line[:3]: set(line[3:].replace(" ", ""))
        for line in screen(score_shifts(week, rows)).splitlines()
    }
    assert [strips[day] for day in ("mon", "tue", "wed", "sun")] == [
        {"▇"},
        {"1"},
        {"░"},
        {"▇", "x"},
    ]


@pytest.mark.parametrize("width", [40, 80, 200])
@pytest.mark.parametrize(
    "make", [desk_plan, week_plan, hostile_plan, many_skills_plan, missing_plan]
)
def test_a_screen_keeps_to_its_width_and_holds_no_control_code(make, width):
    output = screen(make(), width)
    assert max(map(cell_len, output.splitlines())) <= width
    assert "\x1b" not in output


def test_with_wages_money_leads_and_no_gain_is_taken_for_a_saving():
    shop = problem_of(
        "slot 1h; template day { start 08:00; length 2h; cost 100 }\n"
        'demand a { 08:00 3 4 }; weights { over 500; under 60 }; economics { currency "EUR" }'
    )
    today, plan = (score_shifts(shop, [row("08:00", 120, a=people)]) for people in (4, 3))
    plan = replace(plan, baseline=today)
    assert lead(plan).splitlines()[0] == (
        "Wages come to 300 EUR for 6 h of paid time. "
        "That is 100 EUR (25%) less than the baseline's 400 EUR."
    )
    assert "gain" not in lead(plan)
    assert "objective 360 (wages plus weighted slots)" in screen(plan)


def test_a_report_opens_with_the_baseline_and_folds_the_break_sheets_away(ward, tmp_path):
    with drawing_here():
        replace(ward, baseline=ward).save(tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert re.search("<h2>(.*?)</h2>", page)[1] == "Against the baseline"
    assert page.index("Solver auto") < page.index("<details>") < page.index("Break sheet: mon")


def test_legends_and_sheets_that_do_not_apply_are_left_out():
    plain = score_shifts(
        problem_of("template t { start 8:00; length 1h }; demand a { 8:00 1 }"), []
    )
    assert "moved" not in shown(plain)
    assert "a smoothed" not in plain.table("coverage")[0]
    assert "moved here" in shown(todays_plan())


def test_a_repeated_assumption_is_said_once_with_a_count():
    notes = [f'Row {n} has "{name}".' for n, name in enumerate("abc", 2)]
    assert said_once([*notes, "Another."]) == [
        'Row 2 has "a". The same goes for 2 more: 3 ("b") and 4 ("c").',
        "Another.",
    ]


def test_a_hint_keeps_the_likely_word():
    assert "zebra" in offered([*(f"name{n}" for n in range(99)), "zebra"], near="arbez")
    assert "more" not in offered(f"name{n}" for n in range(14))
