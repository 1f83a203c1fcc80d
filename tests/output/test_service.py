"""The service level in each medium."""

from dataclasses import replace

import openpyxl
import pytest

import shiftdsl
from shiftdsl._output.content.plan_words import lead
from shiftdsl._output.content.service import level_text
from tests.output.plans import drawing_here, shown

SPEC = """
slot 30m
days mon, tue
template day { start 08:00; length 2h }
demand phone from "calls.csv" { calls { handle 3m; answer 80% in 20s } }
demand mail { 08:00..10:00 1 }
role both covers phone, mail
"""
CALLS = "time,mon,tue\n08:00,100,100\n08:30,300,0\n09:00,0,100\n"


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "calls.csv").write_text(CALLS)
    return shiftdsl.parse(SPEC, folder=tmp_path)


@pytest.fixture
def plan(spec):
    """14 on the phones answer 88.835% of 100 calls in time, and none of 300."""
    (spec.folder / "plan.csv").write_text("start,end,skill,mon,tue\n08:00,10:00,both,15,15\n")
    plan = shiftdsl.score(spec, spec.folder / "plan.csv")
    assert plan.skills["phone"].staffed[16] == 14
    return plan


def test_the_terminal_has_the_whole_the_days_the_hours_and_the_worst(plan):
    words = " ".join(shown(plan).split())
    for expected in (
        "Service level of phone: 44.4% of calls are answered within 20 s, which misses the target "
        "of 80%.",
        "phone mon 400 22.2% 80% 1 of 2 phone tue 200 88.8% 80% 0 of 2 phone all 600 44.4%",
        "phone mon 22% phone tue 88% 88%",
        "phone mon 08:30 300 0.0%",
        "People with several skills count only where the plan puts them",
    ):
        assert expected in words


def test_the_baseline_has_its_level_too(plan):
    assert "the target of 80%. The baseline answers 44.4% in time." in lead(
        replace(plan, baseline=plan)
    )


def test_many_skills_share_a_sentence(plan):
    many = replace(plan, skills=dict.fromkeys("abcde", plan.skills["phone"]), roles={})
    assert "44.4% of all calls are answered in time; the target is missed for a, b" in lead(many)


def test_a_near_miss_is_not_rounded_to_the_target():
    assert [level_text(level) for level in (0.79999, 0.8, 0.57)] == ["79.9%", "80.0%", "57.0%"]


def test_the_workbook_has_each_slot_and_still_scores(spec, plan):
    path = spec.folder / "plan.xlsx"
    plan.save(path)
    book = openpyxl.load_workbook(path)
    columns = {column[0]: column[1:] for column in zip(*book["Coverage"].values, strict=True)}
    assert columns["phone service level"][16:19] == pytest.approx((0.88835, 0, None), abs=1e-5)
    assert list(book["Service level"].values)[-1][:4] == pytest.approx(
        ("phone", "all", 600, 0.88835 / 2), abs=1e-5
    )
    assert shiftdsl.score(spec, path) == plan


@pytest.mark.parametrize("kind", ["html", "svg"])
@drawing_here()
def test_the_plot(plan, tmp_path, kind):
    plan.save(tmp_path / f"plan.{kind}")
    assert "44.4% in all; target 80%, dashed" in (tmp_path / f"plan.{kind}").read_text("utf-8")


def test_a_target_met_on_the_mean_day_is_also_given_for_the_real_days(tmp_path):
    (tmp_path / "calls.csv").write_text(
        "time,2026-03-02,2026-03-03\n08:00,60,140\n08:30,60,140\n09:00,0,0\n"
    )
    (tmp_path / "plan.csv").write_text("start,end,people\n08:00,09:00,14\n")
    text = """template day { start 08:00; length 1h }
    demand phone from "calls.csv" { typical mean; calls { handle 3m; answer 80% in 20s } }"""
    mean, each = (
        shiftdsl.score(
            shiftdsl.parse(text.replace("mean", way), folder=tmp_path), tmp_path / "plan.csv"
        )
        for way in ("mean", "each")
    )
    assert [day.service_level for day in mean.skills["phone"].real_service] == [
        pytest.approx(day.skills["phone"].service_level[16]) for day in each.scenarios
    ]
    assert (
        "88.8% of calls are answered within 20 s, which meets the target of 80% on the mean day. "
        "On 2 real days this plan has 29.9%, which misses the target, "
        "and at worst 0.0% (2026-03-03)."
    ) in lead(mean)
    mean.save(tmp_path / "plan.json")
    assert shiftdsl.load_plan(tmp_path / "plan.json") == mean
