import csv
import itertools
import json

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from typer.testing import CliRunner

import shiftdsl
from shiftdsl._basics.calendar import clock
from shiftdsl._cli.app import app
from shiftdsl._loading.demand_checks import coverable_slots
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.shifts import count_shifts
from tests.support import ROOT, draws, problem_of

DAILY = ROOT / "benchmarks/daily"
REFERENCE = list(csv.DictReader((DAILY / "reference.csv").read_text().splitlines()))
DEMAND = "\ndemand a { 08:00 1 }"


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: row["spec"])
def test_counts_match_the_reference(row):
    problem = problem_of((DAILY / f"{row['spec']}.shift").read_text())
    assert len(problem.shifts) == int(row["shifts"])


@draws(150)
@given(st.randoms(use_true_random=True))
def test_shifts_and_their_count_match_trying_every_placement(random):
    first, starts = random.randrange(24) * 60, random.randrange(5) * 60
    shortest, gap = random.randint(4, 9) * 60, random.choice([0, 45, 60, 120])
    rules = [
        (
            random.choice([15, 60, 75]),
            random.choice([0, 60, 90]),
            random.choice([0, 30, 120]),
            random.choice([None, (first + random.randint(1, 8) * 60, random.randint(1, 5) * 60)]),
        )
        for _ in range(random.randint(0, 3))
    ]
    lines = [
        f"break {minutes}m not in first {head}m or last {tail}m"
        + (f" between {clock(window[0])}..{clock(sum(window))}" if window else "")
        for minutes, head, tail, window in rules
    ]

    def fits(start, length, offsets):
        for (minutes, head, tail, window), at in zip(rules, offsets, strict=True):
            if at < head or at + minutes > length - tail:
                return False
            if window and (start + at - window[0]) % 1440 + minutes > window[1]:
                return False
        ends = [at + rule[0] + gap for rule, at in zip(rules, offsets, strict=True)]
        return all(end <= at for end, at in zip(ends, offsets[1:], strict=False))

    expected = {
        Shift(start % 1440, length, tuple((at, r[0]) for at, r in zip(offsets, rules, strict=True)))
        for start in range(first, first + starts + 1, 60)
        for length in range(shortest, shortest + 121, 60)
        for offsets in itertools.combinations(range(0, length, 60), len(rules))
        if fits(start, length, offsets)
    }
    text = (
        f"slot 1h; template t {{ start {clock(first)}..{clock(first + starts)}\n"
        f"length {shortest}m..{shortest + 120}m; break_gap {gap}m; {'; '.join(lines)} }}{DEMAND}"
    )
    if not expected:
        with pytest.raises(shiftdsl.SpecError, match="cannot fit"):
            shiftdsl.parse(text)
        assume(False)
    assert set(problem_of(text).shifts) == expected
    spec = shiftdsl.parse(text)
    assert count_shifts(spec.templates[0], spec, 10**6) == (len(expected), True)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("start 21:00..00:00; length 8h", [(0, 8), (21, 8), (22, 8), (23, 8)]),
        ("start 23:00..01:00; length 7h..8h; end by 07:00", [(0, 7), (23, 7), (23, 8)]),
        ("start 06:00..09:00 every 2h; length 4h..9h every 4h", [(6, 4), (6, 8), (8, 4), (8, 8)]),
        ("start 00:00..24:00 every 12h; length 24h", [(0, 24), (12, 24)]),
    ],
)
def test_starts_and_lengths(lines, expected):
    shifts = problem_of(f"slot 1h; template t {{ {lines} }}{DEMAND}").shifts
    assert [(shift.start // 60, shift.minutes // 60) for shift in shifts] == expected


def test_an_enormous_template_is_refused_without_being_built():
    breaks = "; ".join(["break 1m"] * 10)
    with pytest.raises(shiftdsl.SpecError, match=r'template "t" allows over [\d,]+ shifts'):
        shiftdsl.parse(
            f"slot 1m; template t {{ start 0:00..24:00; length 1h..24h; {breaks} }}{DEMAND}"
        )


@pytest.mark.parametrize(
    ("other", "options"), [("", 1), ("for a", 1), ("cost 5", 2), ("staff at most 3", 2)]
)
def test_the_same_shift_has_an_option_for_each_cost_and_cap(other, options):
    problem = problem_of(
        "template one { start 08:00; length 8h }; weights { under 9 }; demand b { 08:00 1 }\n"
        f"template two {{ start 08:00; length 8h; {other} }}{DEMAND}"
    )
    assert (len(problem.shifts), len(problem.options)) == (1, options)


@pytest.mark.parametrize("manner", ["staggered", "together"])
@pytest.mark.parametrize(
    ("breaks", "gaps"),
    [
        ("break 1h at 12:00", [12]),
        ("break 2h after 3h..4h", [12]),
        ("break 1h after 3h..4h", []),
        ("break 30m at 12:00 if longer than 8h", []),
        ("break 1h; break 1h; longest_stretch 2h", [10, 13]),
    ],
)
def test_a_slot_is_out_of_reach_only_if_every_placement_has_a_break_there(manner, breaks, gaps):
    spec = shiftdsl.parse(
        f"slot 1h; template t {{ start 08:00; length 8h; {breaks}; breaks {manner} }}{DEMAND}"
    )
    assert coverable_slots(spec)["a"] == set(range(8, 16)) - set(gaps)


def test_a_split_shift_has_each_length_of_break():
    template = "template t { start 08:00; length 8h; break 2h..4h after 3h }"
    shifts = problem_of(f"slot 1h; {template}{DEMAND}").shifts
    assert [shift.breaks for shift in shifts] == [((180, 120),), ((180, 180),), ((180, 240),)]


def test_the_command_lists_a_staggered_shift_once_with_its_windows(tmp_path):
    path = tmp_path / "desk.shift"
    lines = "start 08:00; length 8h; break 30m after 3h..5h; breaks staggered"
    path.write_text(f"template t {{ {lines} }}{DEMAND}")
    listed = CliRunner().invoke(app, ["shifts", str(path)]).stdout
    assert listed.splitlines()[0] == "08:00..16:00  8h      break 11:00..13:00 30m  t"
    (shift,) = json.loads(CliRunner().invoke(app, ["shifts", str(path), "--json"]).stdout)["shifts"]
    window = {"earliest": "11:00", "latest": "13:00", "minutes": 30}
    assert shift["staggered"] == [{"templates": ["t"], "breaks": [window]}]
