import json
from pathlib import Path

import pytest

import shiftdsl
from shiftdsl._advice.starter import spec_for_file

EXPECTED = {
    path.parent: json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("*/expected.json"))
}


def each(key):
    cases = [pytest.param(p, own[key], id=p.name) for p, own in EXPECTED.items() if key in own]
    return pytest.mark.parametrize(("folder", "expected"), cases)


@each("demand")
def test_demand(folder, expected):
    demand = shiftdsl.load(folder / "spec.shift").demand
    assert {skill: list(people) for skill, people in demand.items()} == expected


@each("score")
def test_score(folder, expected):
    assert shiftdsl.score(folder / "spec.shift", folder / "plan.csv").objective == expected


@each("init")
def test_init(folder, expected):
    starter = spec_for_file(next(folder.glob("data.*")), folder)
    spec = shiftdsl.parse(starter.text, folder=folder)
    hours = sum(map(sum, spec.demand.values())) * spec.slot_minutes / 60
    assert (len(spec.skills), hours) == (expected["skills"], expected.get("hours", hours))
    assert "# CHECK" in starter.text or not expected.get("check")
