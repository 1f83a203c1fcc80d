import json
import signal
from dataclasses import replace
from fractions import Fraction
from itertools import count

import pytest

import shiftdsl
from shiftdsl._output.content.reports import report_of
from tests.oracle.brute_force import brute_force
from tests.oracle.drawing import tiny_workplace
from tests.oracle.text import spec_text
from tests.oracle.workplace import Weights
from tests.studies.specs import DESK, QUICK, written
from tests.support import PATIENCE, cli_here

TABLE_8 = """
slot 1h
template day { start 08:00; length 8h }
demand crew { 08:00  96 60 132 132 115 60 60 60 }
peak crew 10:00..13:00 { reach 3; share 50% }
economics { monthly_salary 3875; move_cost 5000 }
"""


def payback(text, **options):
    return shiftdsl.payback(shiftdsl.parse(text), **{**QUICK, **options})


def test_the_papers_table_8(tmp_path):
    done = cli_here(
        "payback", written(tmp_path, TABLE_8), "--json", "--solver=anneal", "--steps=20000"
    )
    data = json.loads(done.stdout)
    assert (done.returncode, data["without"]["fte"], data["with"]["fte"]) == (0, 132, 96)
    assert (data["modifications"], data["monthly_saving"]) == (91, 139_500)
    assert data["max_move_cost"] == {"6": 9_197, "12": 18_395}
    assert data["months"] == 91 * 5000 / 139_500
    plans = [data[side]["plan"] for side in ("without", "with")]
    assert [(p["objective"], p["over"], p["under"]) for p in plans] == [(341, 341, 0), (53, 53, 0)]


def test_the_papers_table_8_with_two_peaks():
    text = TABLE_8.replace("132 132 115 60", "144 60 60 141").replace("10:00..13:00", "10:00")
    result = payback(text + "peak crew 13:00 { reach 1; share 50% }")
    assert (result.without.fte, result.with_smoothing.fte) == (144, 96)
    assert (result.modifications, result.monthly_saving) == (93, 186_000)


@pytest.mark.parametrize("days", ["mon..sun", "mon..fri"])
def test_equal_days_give_the_answer_of_one(days):
    result = payback(f"{TABLE_8}days {days}")
    assert (result.without.fte, result.modifications, result.monthly_saving) == (132, 91, 139_500)


def test_full_time_counts_paid_hours():
    result = payback(f"{TABLE_8}days mon..fri", settings={"economics.full_time": "32h"})
    assert (result.without.fte, result.with_smoothing.fte) == (132 * 40 / 32, 96 * 40 / 32)
    assert (result.with_smoothing.people, result.modifications) == (96, 91)


def test_weights_count_only_with_wages():
    weights = "weights { over 0; under 1; move 1000 }"
    plain = payback(TABLE_8 + weights)
    assert (plain.with_smoothing.fte, plain.with_smoothing.plan.objective) == (96, 53)
    paid = payback(TABLE_8 + weights, settings={"template.day.cost": "100"})
    assert (paid.with_smoothing.plan.objective, paid.monthly_saving) == (13_200, 0)
    assert (paid.months, paid.max_move_cost) == (None, {6: None, 12: None})
    assert report_of(paid).lead.startswith("Smoothing saves nothing")


def test_among_equals_fewer_people_win():
    text = DESK.replace("start 08:00; length 8h", "start 08:00..15:00; length 1h..8h")
    result = payback(text, solver="auto", steps=None, time_limit=PATIENCE)
    assert (result.without.plan.objective, result.with_smoothing.plan.objective) == (0, 0)
    # Each rise in demand takes new people: 10 + 1 + 9 + 1, and at best 10 + 5 with smoothing.
    assert (result.without.people, result.with_smoothing.people) == (21, 14)
    assert result.proven


def test_least_overstaffing_may_take_more_staff():
    result = payback("""
        slot 1h
        template long { start 08:00; length 4h }
        template short { start 08:00..11:00 every 3h; length 1h }
        demand a { 08:00  1 1 0 0 }
        peak a 09:00 { into 11:00; share 100% }
        economics { monthly_salary 1000; move_cost 1 }
    """)
    assert (result.monthly_saving, result.months, result.max_move_cost[6]) == (-1000, None, None)
    assert report_of(result).lead.startswith("Smoothing saves nothing")


def test_both_plans_agree_with_brute_force():
    seeds, checked = count(), 0
    while checked < 6:
        workplace = tiny_workplace(next(seeds))
        text = spec_text(workplace) + "\neconomics { monthly_salary 1 }"
        strict = replace(workplace, limits=replace(workplace.limits, allows_understaffing=False))
        if not any(template.cost for template in strict.templates):
            strict = replace(strict, weights=Weights())
        if not strict.peaks or brute_force(strict) is None:
            continue
        checked += 1
        result, tiny = payback(text), Fraction(1, 10**9)
        for side, peaks in ((result.without, ()), (result.with_smoothing, strict.peaks)):
            best = brute_force(replace(strict, peaks=peaks))
            assert side.plan.objective == (None if best is None else float(best))
            if best is not None:
                counted = brute_force(replace(strict, peaks=peaks), extra_wage=tiny)
                assert sum(side.plan.people) == (counted - best) / tiny


def test_an_unproven_plan_is_said_to_be():
    result = payback(TABLE_8)
    assert not result.proven
    assert sum("not proven optimal" in line for line in report_of(result).caveats) == 2


def test_without_a_move_cost_there_is_still_the_most_it_may_be():
    result = payback(TABLE_8.replace("; move_cost 5000", ""))
    assert (result.months, result.max_move_cost[12]) == (None, 18_395)
    assert "no more than 18,395" in report_of(result).lead


def test_what_a_spec_lacks_is_named():
    with pytest.raises(shiftdsl.SpecError) as raised:
        payback(TABLE_8.split("peak")[0])
    assert ["no peaks" in str(raised.value), "monthly_salary" in str(raised.value)] == [True] * 2


def test_no_plan_exits_3_with_the_reason(tmp_path):
    done = cli_here(
        "payback",
        written(tmp_path, TABLE_8.replace("length 8h", "length 7h")),
        "--time-limit",
        "2m",
    )
    assert done.returncode == 3
    assert "with smoothing or without" in done.stdout
    assert ("15:00" in done.stderr, "15:00" in done.stdout) == (True, False)
    assert "understaffing allowed" not in done.stderr


def test_a_plan_that_only_smoothing_makes_possible():
    late = "peak crew 15:00 { reach 1; share 100% }"
    result = payback(TABLE_8.replace("length 8h", "length 7h").replace("60 }", "5 }") + late)
    assert (result.without.plan.status, result.monthly_saving) == ("infeasible", None)
    assert "With smoothing, 96 full-time equivalents cover it." in report_of(result).lead
    assert "15:00" in result.reasons[0].message
    assert "15:00" in result._repr_html_()


def test_an_interrupt_returns_what_there_is():
    def interrupt(now):
        signal.raise_signal(signal.SIGINT)

    result = payback(TABLE_8, steps=None, time_limit=1000, on_progress=interrupt)
    assert (result.interrupted, result.monthly_saving) == (True, None)
    assert "interrupted" in report_of(result).caveats[0]
