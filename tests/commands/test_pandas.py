"""pandas objects as demand and as plans, and results as rows for it."""

import subprocess
import sys
from datetime import time

import pandas as pd
import pytest

import shiftdsl
from tests.output.plans import DESK_SPEC, desk_plan
from tests.studies.specs import DESK, quick_sweep

TIMES = ["08:00", "12:00"]
BY_SKILL = pd.DataFrame({"a": [1, 2], "b": [3, 4]}, index=TIMES)
BY_DAY = pd.DataFrame({"Tue": [1, 2], "Mon": [3, 4]}, index=TIMES)


def read(demand, head="skills a"):
    text = f"slot 4h; {head}; template any {{ start 00:00..20:00; length 8h }}"
    found = shiftdsl.parse(text, demand=demand).demand
    return " ".join("".join(map(str, people[:12])) for people in found.values())


@pytest.mark.parametrize(
    "labels",
    [
        TIMES,
        [time(8), time(12)],
        pd.date_range("2026-03-02 08:00", periods=2, freq="4h", tz="Europe/Paris"),
        pd.period_range("2026-03-02 08:00", periods=2, freq="4h"),
        pd.to_timedelta([8, 12], unit="h"),
        pd.Index([8, 12], name="hour"),
    ],
)
def test_a_series_begins_where_its_labels_say(labels):
    assert read(pd.Series([1, 2], index=labels)) == "001200"


@pytest.mark.parametrize(
    ("demand", "people"),
    [
        (pd.DataFrame([[3] * 6]), "333333"),
        (pd.DataFrame([[3, 4]], columns=TIMES), "003400"),
        (pd.Series([1, 2, 3, 4, 5, 6]), "123456"),
        (pd.Series(range(-5, 7))[6:], "123456"),
        ([pd.Series([1, 2, 3, 4, 5, 6])], "123456"),
        (pd.Series([1, 2, 3, 4, 5, 6], [f"{h % 24}:00" for h in range(8, 32, 4)]), "561234"),
    ],
)
def test_one_day(demand, people):
    assert read(demand) == people


@pytest.mark.parametrize(
    "demand",
    [
        BY_SKILL,
        BY_SKILL[["b", "a"]].T,
        BY_SKILL.stack(),
        BY_SKILL.rename_axis("time").reset_index(),
        BY_SKILL.rename_axis("time").reset_index().melt("time", var_name="skill"),
        {"a": BY_SKILL["a"], "b": [0, 0, 3, 4, 0, 0]},
    ],
)
def test_skills_are_found_by_name(demand):
    assert read(demand, "skills a, b") == "001200 003400"


@pytest.mark.parametrize("demand", [BY_DAY, BY_DAY.T, BY_DAY.T.stack()])
def test_days_are_found_by_name(demand):
    assert read(demand, "skills a; days mon, tue") == "003400001200"


@pytest.mark.parametrize(
    ("demand", "head", "message"),
    [
        (pd.Series([1, 2], index=[8, 12]), "skills a", "labels are bare numbers"),
        (pd.Series([1, None], index=TIMES), "skills a", 'missing value in the row "12:00"'),
        (pd.Series([1, 2], index=["08:00"] * 2), "skills a", "both give 08:00"),
        (pd.Series([1, 2], index=TIMES), "skills a, b", "which skill it is for"),
        (BY_SKILL.rename(columns={"b": "bb"}), "skills a, b", 'no skill called "bb"'),
        (BY_SKILL, "skills crew", "several columns of numbers"),
        (BY_DAY, "skills a; days mon..wed", "nothing for wed"),
        (pd.DataFrame(), "skills a", "empty"),
        (pd.Series(1, index=range(2, 8)), "skills a", "bare numbers"),
        (pd.Series(1, index=range(4, 28, 4)), "skills a", "bare numbers"),
        (pd.Series(1, index=range(400, 2800, 400)), "skills a", "bare numbers"),
        (pd.DataFrame([[1] * 6] * 7)[::-1], "skills a; days mon..sun", "no times"),
        ([pd.Series(1, index=range(2, 8))], "skills a", "labels of their own"),
        (BY_SKILL.astype(str).rename(columns={"b": "bb"}), "skills a, b", 'called "bb"'),
    ],
)
def test_what_is_unclear_is_refused(demand, head, message):
    with pytest.raises(shiftdsl.SpecError, match=message):
        read(demand, head)


def test_a_plans_table_goes_to_pandas_and_back_to_score():
    spec, shifts = shiftdsl.parse(DESK_SPEC), pd.DataFrame(desk_plan().table("shifts"))
    assert shiftdsl.score(spec, shifts).shifts == desk_plan().shifts
    assert shiftdsl.score(spec, shifts.set_index("start")[::-1]).objective == 4
    shifts.loc[1, "phone"] = 4
    assert shiftdsl.score(spec, shifts).skills["phone"].staffed[13] == 4


def test_a_series_of_people_by_shift_is_a_plan():
    plan = shiftdsl.score(shiftdsl.parse(DESK), pd.Series({"08:00-16:00": 10}))
    assert (plan.people, plan.objective) == ((10,), 8)


def test_each_table_of_a_plan_or_a_study_has_plain_values():
    coverage = pd.DataFrame(desk_plan().table("coverage")).set_index("time")
    assert coverage.loc["12:00", ["phone demand", "phone staffed"]].tolist() == [4, 6]
    assert pd.DataFrame(desk_plan().table("Totals"))["Hours"].dtype.kind in "if"
    assert desk_plan().table("tours") == []
    assert {"measure": "Objective", "value": 4} in desk_plan().table("summary")
    grid = quick_sweep(shiftdsl.parse(DESK), {"smoothing.share": ["0%", "50%"]})
    assert pd.DataFrame(grid.table("cells"))["Objective"].tolist() == [12, 8]
    with pytest.raises(shiftdsl.UsageError, match=r'no table called "cover"\n.*"coverage"'):
        desk_plan().table("cover")


def test_pandas_is_not_imported():
    code = f"""import shiftdsl, sys
shiftdsl.parse({DESK!r}, demand=[1] * 24)
assert "pandas" not in sys.modules"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
