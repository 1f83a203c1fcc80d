"""The service level of a plan, wherever a plan comes from."""

import json

import pytest

import shiftdsl
from shiftdsl._demand.erlang import answered
from tests.support import PATIENCE

RULES = "handle 3m; answer 80% in 20s"
CALLS = "time,calls\n08:00,100\n08:30,50\n09:00,0\n09:30,100\n"
DATES = "time,2026-03-02,2026-03-09\n08:00,100,50\n08:30,0,100\n"
EIGHT = 16  # the slot
OF_14, OF_HALF = 0.88835, 0.99973  # 14 agents for 100 calls, and for 50


def spec_of(folder, calls="", more="", block="", table=CALLS):
    (folder / "calls.csv").write_text(table)
    text = f"""
        slot 30m
        template day {{ start 08:00; length 2h }}
        demand phone from "calls.csv" {{ {block}; calls {{ {RULES}; {calls} }} }}
        {more}
    """
    return shiftdsl.parse(text, folder=folder)


def scored(spec, people, columns="phone"):
    path = spec.folder / "plan.csv"
    path.write_text(f"start,end,{columns}\n08:00,10:00,{people}\n")
    return shiftdsl.score(spec, path)


def levels(plan):
    return plan.skills["phone"].service_level[EIGHT : EIGHT + 4]


def near(*values):
    return pytest.approx(values, abs=1e-4)


@pytest.mark.parametrize(
    ("calls", "people"),
    [("", 14), ("shrinkage 30%", 20), ("shrinkage 30%", 21), ("concurrency 2", 7)],
)
def test_each_slot_has_its_level(tmp_path, calls, people):
    plan = scored(spec_of(tmp_path, calls), people)
    assert levels(plan) == near(OF_14, OF_HALF, None, OF_14)
    entry = plan.to_dict()["skills"]["phone"]
    assert entry["calls"][EIGHT : EIGHT + 3] == [100, 50, 0]
    assert entry["service_target"][EIGHT : EIGHT + 3] == [0.8, 0.8, None]


def test_a_queue_that_cannot_keep_up(tmp_path):
    assert levels(scored(spec_of(tmp_path), 10))[0] == 0
    assert levels(scored(spec_of(tmp_path, "patience 5m"), 13))[0] == pytest.approx(0.858, abs=5e-4)


def test_handle_times_and_targets_follow_each_statement(tmp_path):
    (tmp_path / "a.csv").write_text("time,calls,aht\n08:00,50,360\n08:30,100,180\n")
    text = """
        slot 30m
        days mon, tue
        template day { start 08:00; length 2h; staff exactly 14 }
        demand phone on mon from "a.csv" { calls { handle column "aht"; answer 70% in 40s } }
        demand phone on tue from "a.csv" { column 2; calls { handle 3m; answer 80% in 20s } }
    """
    (tmp_path / "plan.csv").write_text("start,end,mon,tue\n08:00,10:00,14,14\n")
    plan = shiftdsl.score(shiftdsl.parse(text, folder=tmp_path), tmp_path / "plan.csv")
    phone, slots = plan.skills["phone"], slice(EIGHT, EIGHT + 49, 48)
    assert phone.service_level[slots] == near(OF_14, OF_HALF)
    assert (phone.service_target[slots], phone.answer_seconds[slots]) == ((0.7, 0.8), (40, 20))


def test_scenarios_are_weighted_by_their_calls(tmp_path):
    plan = scored(spec_of(tmp_path, block="typical each", table=DATES), 14)
    assert [levels(each)[:2] for each in plan.scenarios] == [
        near(OF_14, None),
        near(OF_HALF, OF_14),
    ]
    assert levels(plan)[:3] == near((2 * OF_14 + OF_HALF) / 3, OF_14, None)
    assert plan.skills["phone"].calls[EIGHT] == 75
    plan.save(tmp_path / "plan.json")
    assert shiftdsl.load_plan(tmp_path / "plan.json") == plan


def test_a_typical_day_has_the_calls_that_made_its_demand(tmp_path):
    plan = scored(spec_of(tmp_path, block="typical mean", table=DATES), 10)
    assert levels(plan)[0] == pytest.approx(answered(10, 7.5, 180, 20).in_time)


def test_people_count_for_the_skill_that_they_are_given(tmp_path):
    more = "demand mail { 08:00..10:00 3 }\nrole both covers phone, mail"
    plan = scored(spec_of(tmp_path, more=more), "12,0,5", "phone,mail,both")
    assert levels(plan)[0] == pytest.approx(OF_14, abs=1e-4)
    assert "service_level" not in plan.to_dict()["skills"]["mail"]


def test_a_peak_moves_no_calls(tmp_path):
    plan = scored(spec_of(tmp_path, more="peak phone 08:00..08:30 { reach 2; share 50% }"), 10)
    assert plan.moved
    assert levels(plan)[0:3:2] == (0, None)


def test_a_saved_level_is_checked(tmp_path):
    data = scored(spec_of(tmp_path), 14).to_dict()
    data["skills"]["phone"]["service_level"][EIGHT] = 80
    (tmp_path / "plan.json").write_text(json.dumps(data))
    with pytest.raises(shiftdsl.SpecError, match=r"service_level\[16\] must be at most 1"):
        shiftdsl.load_plan(tmp_path / "plan.json")


def test_every_way_to_a_plan_gives_it(tmp_path):
    more = """
        limits { understaffing none }
        peak phone 08:30..09:00 { reach 1; share 10% }
        economics { monthly_salary 3000 }
    """
    spec = spec_of(tmp_path, more=more)
    payback = shiftdsl.payback(spec, time_limit=PATIENCE)
    placed = shiftdsl.score(spec, scored(spec, 14), place_breaks=True, time_limit=PATIENCE)
    plans = [
        shiftdsl.solve(spec, time_limit=PATIENCE),
        placed,
        placed.baseline,
        payback.without.plan,
        payback.with_smoothing.plan,
    ]
    plans += [run.plan for run in shiftdsl.compare(spec, "auto", PATIENCE).runs]
    assert [levels(plan) for plan in plans] == [near(OF_14, OF_HALF, None, OF_14)] * 6


def test_a_reused_plan_has_the_level_of_its_own_calls(tmp_path):
    def sweep(seconds):
        vary = {"demand.phone.calls.answer": [f"80% in {seconds}s"]}
        return shiftdsl.sweep(spec, vary, time_limit=PATIENCE, store=tmp_path / "store")

    spec = spec_of(tmp_path, more="limits { understaffing none }")
    first, second = sweep(20), sweep(21)
    assert (second.solved, second.reused) == (0, 1)
    assert levels(second.runs[0].plan)[0] > levels(first.runs[0].plan)[0] > 0.888
