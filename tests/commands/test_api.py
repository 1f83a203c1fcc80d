import asyncio

import numpy as np
import pytest

import shiftdsl
from tests.support import EXAMPLES, PATIENCE

SPEC = "slot 4h; skills a; template t { start 08:00; length 8h }"


def test_it_prints_nothing_and_works_inside_an_event_loop(capfd):
    seen = []

    async def in_a_notebook():
        return shiftdsl.solve(
            EXAMPLES / "night.shift", time_limit=PATIENCE, on_progress=seen.append
        )

    plan = asyncio.run(in_a_notebook())
    assert plan.status == "optimal"
    assert plan.objective in [now.objective for now in seen]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "demand",
    [
        [0, 0, 3, 3, 0, 0],
        {"a": np.array([0, 0, 2.2, 3.0000000000000004, 0, 0])},
        np.array([[0, 0, 3, 3, 0, 0]]),
    ],
)
def test_demand_from_a_list_or_an_array(demand):
    plan = shiftdsl.solve(shiftdsl.parse(SPEC), "anneal", demand=demand, steps=20_000)
    assert (plan.objective, plan.shifts[0].staff) == (0, {"a": (3,)})


def test_given_demand_replaces_a_file_and_sets_the_budgets():
    text = SPEC + '; demand a from "none.csv"; peak a 08:00 { reach 1; share 50% }'
    spec = shiftdsl.parse(text, demand=[0, 0, 6, 0, 0, 0])
    plan = shiftdsl.solve(spec, "anneal", settings={"limits.shifts": 1}, steps=20_000)
    assert (plan.objective, plan.peaks[0].budget) == (0, 3)


@pytest.mark.parametrize(
    ("demand", "words"),
    [
        ([1, 2], "has 2 values"),
        ([[1, 2], [3, 4], [5, 6]], "wrong shape"),
        ([0, 0, -1, 0, 0, 0], "at 08:00 is -1"),
        ([0, 0, float("nan"), 0, 0, 0], "is nan"),
        ([0, 0, "3", 0, 0, 0], "is '3'"),
        ({"b": [0] * 6}, 'no skill called "b"'),
    ],
)
def test_wrong_demand_is_refused(demand, words):
    with pytest.raises(shiftdsl.SpecError, match=words):
        shiftdsl.solve(shiftdsl.parse(SPEC), demand=demand)


def test_a_plan_is_saved_opened_and_scored_under_another_spec(tmp_path):
    plan = shiftdsl.solve(EXAMPLES / "night.shift", "anneal", steps=50_000)
    plan.save(tmp_path / "plan.json")
    assert shiftdsl.load_plan(tmp_path / "plan.json") == plan
    assert (
        shiftdsl.score(EXAMPLES / "night.shift", tmp_path / "plan.json").objective == plan.objective
    )
    tighter = shiftdsl.load(EXAMPLES / "night.shift", settings={"limits.shifts": 1})
    assert "limits.shifts is 1" in shiftdsl.score(tighter, plan).broken[0]


def test_only_the_listed_names_are_public():
    public = {name for name in dir(shiftdsl) if not name.startswith("_")} - {"TYPE_CHECKING"}
    assert public == set(shiftdsl.__all__)
    assert all(getattr(shiftdsl, name) for name in public)
