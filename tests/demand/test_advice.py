"""`init` and `peaks`."""

import random
from pathlib import Path

import pytest

import shiftdsl
from shiftdsl._advice.peaks import peak_lines, propose_peaks
from shiftdsl._advice.starter import blank_spec, spec_for_file
from shiftdsl._language.formatting import format_text
from tests.demand.support import WEEK, lines, workbook

SAMPLES = Path(__file__).parent / "samples"
TEMPLATE = "template any { start 00:00..23:00 every 1h; length 4h }"


def first_spec(desk, path):
    """A starter, which must be formatted and have shifts for all its demand."""
    text, assumptions, _ = spec_for_file(path, desk.folder)
    assert format_text(text) == text
    spec = shiftdsl.load(desk.save(text, "first.shift"))
    assert [str(found) for found in spec.warnings if found.severity != "note"] == []
    assert text.count("# CHECK") == len(assumptions)
    return spec, " ".join(assumptions)


@pytest.mark.parametrize(
    ("name", "skills", "days", "assumed"),
    [
        ("plain/demand.csv", "agents", 1, ""),
        ("a-column-a-day/plan.xlsx", "staff", 7, ""),
        ("a-row-a-day/wide.csv", "staff", 7, "no heading says so"),
        ("three-mondays/history.csv", "agents", 1, ""),
        ("title-semicolons-total/bedarf.csv", "kräfte", 1, ""),
        ("calls-with-milliseconds/calls.csv", "agents", 1, "the values are calls"),
        ("day-or-month/one.csv", "agents", 1, "day first"),
        ("no-header-two-queues/import.csv", "claims sales", 1, "column 7"),
        ("which-column/week.csv", "required", 6, '"Required" is the demand'),
    ],
)
def test_a_spec_for_each_sample(desk, name, skills, days, assumed):
    spec, assumptions = first_spec(desk, SAMPLES / name)
    assert (" ".join(spec.skills), len(spec.calendar.working_days)) == (skills, days)
    assert assumed in assumptions if assumed else not assumptions


@pytest.mark.parametrize(
    ("text", "demand"),
    [
        ('t,Short haul,"2nd ""line""" / 8:00,1,2', {"short_haul": 1, "skill_2nd_line": 2}),
        ("t,Nurses,Support staff,Total / 8:00,1,2,3", {"nurses": 1, "support_staff": 2}),
        ("Team,8:00,9:00 / A,1,2 / B,3,4", {"a": 3, "b": 7}),
        ("Day,Team,8:00,9:00 / Mon,A,1,2 / Mon,B,3,4 / Tue,A,1,1", {"a": 5, "b": 7}),
        ("q,t,n / A,8:00,1 / B,8:00,2 / Total,8:00,3", {"a": 1, "b": 2}),
        ("Queue,t,n / 101,8:00,1 / 102,8:00,2", {"queue_101": 1, "queue_102": 2}),
        ("Day,t,n / 1,8:00,1 / 2,8:00,2", {"n": 3}),
        ("t;n / 8:00;1,351", {"n": 2}),
    ],
)
def test_skills_come_from_the_file(desk, text, demand):
    spec, _ = first_spec(desk, desk.save(lines(text)))
    assert {skill: sum(people) for skill, people in spec.demand.items()} == demand


def test_the_first_of_several_sheets(desk):
    rows = [["8:00", 1], ["9:00", 2]]
    assert 'sheet "A"' in first_spec(desk, desk.save(workbook(A=rows, B=rows)))[1]


def test_templates_cover_any_opening_hours(desk):
    chance = random.Random(0)
    for _ in range(25):
        step, days = chance.choice([15, 20, 30, 60, 120]), chance.sample(range(2, 9), 3)
        rows = ["Day,From,To,Need"]
        for day in days[: chance.randint(1, 3)]:
            start = chance.randrange(0, 1440, step)
            start, end = chance.choice(
                [(start, start + chance.randrange(step, 900, step)), (0, 1440)]
            )
            end = end if day == max(days) < 8 or end <= 1440 else 1440
            times = (f"{minutes // 60}:{minutes % 60:02}" for minutes in (start, end))
            rows.append(",".join([f"2026-03-{day:02}", *times, "2"]))
        first_spec(desk, desk.save("\n".join(rows)))


def test_days_that_differ_share_templates_and_get_open_hours(desk):
    text = lines("Day,From,To,Need / Mon,8:00,18:00,2 / Tue,8:00,18:00,2 / Sat,9:00,12:00,1")
    spec, _ = first_spec(desk, desk.save(text))
    hours = [(line.days, *line.stretch) for line in spec.openings]
    assert hours == [((0, 1), 480, 600), ((5,), 540, 180)]
    assert {t.name: t.is_staggered for t in spec.templates} == {"full": True, "short": False}


def test_templates_reach_the_end_of_a_long_night(desk):
    first_spec(desk, desk.save(lines("Time,Mon,Tue / 23:00-13:00,2,2")))


def test_a_spec_without_a_file():
    text = blank_spec().text
    assert format_text(text) == text
    assert shiftdsl.parse(text).warnings == ()


def proposed(demand, rest="", most=3):
    """The lines without their comments, once it is clear that they can be pasted."""
    text = f"{TEMPLATE}\n{demand}\n{rest}\n"
    spec = shiftdsl.parse(text)
    added = peak_lines(spec, propose_peaks(spec, most))
    assert propose_peaks(shiftdsl.parse(text + added), most) == []
    return [line.split("#")[0].strip() for line in added.splitlines() if line]


SPIKES = "demand a { 08:00 9 10 10 25 25 10 10 11 10 18 10 9 }"
SMOOTHING = "smoothing { reach 2; share 25% }"


def test_peaks_come_with_the_smoothing_that_the_spec_lacks():
    peaks = ["peak a 09:30..10:30", "peak a 12:30..13:00"]
    assert proposed(SPIKES) == [*peaks, "smoothing {", "reach 1h30m", "share 50%", "}"]
    assert proposed(SPIKES, "smoothing { reach 2 }") == [*peaks, "smoothing {", "share 50%", "}"]
    assert proposed(SPIKES, SMOOTHING, most=1) == peaks[:1]


def test_peaks_keep_clear_of_the_specs_own():
    assert proposed(SPIKES, f"{SMOOTHING}; peak a 10:00..11:00") == ["peak a 12:30..13:00"]


@pytest.mark.parametrize(
    "values", ["5 5 5 5", "2 8 15 20 21 20 16 9 3", "1 2 1", "9 9", "20 20 19 19"]
)
def test_what_is_no_peak(values):
    assert proposed(f"demand a {{ 08:00 {values} }}") == []


def test_peaks_name_their_days_and_may_pass_midnight():
    demand = f"{WEEK}; demand a on mon..wed, sun {{ 22:00 4 4 4 12 12 4 4 }}"
    assert proposed(demand, SMOOTHING) == ["peak a on mon..wed, sun 23:30..00:30"]
