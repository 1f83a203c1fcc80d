"""Each folder of samples/ has a file as a planner saved it, a spec, and what must come of them."""

import json
from pathlib import Path

import pytest

import shiftdsl

SAMPLES = sorted((Path(__file__).parent / "samples").iterdir())


@pytest.mark.parametrize("folder", SAMPLES, ids=lambda folder: folder.name)
def test_sample(folder):
    expected = json.loads((folder / "expected.json").read_text())
    if "demand" in expected:
        spec = shiftdsl.load(folder / "spec.shift")
        assert {skill: list(people) for skill, people in spec.demand.items()} == expected["demand"]
        return
    with pytest.raises(shiftdsl.SpecError) as refusal:
        shiftdsl.load(folder / "spec.shift")
    (error,) = (found for found in refusal.value.diagnostics if found.severity == "error")
    for word in expected["refusal"]:
        assert word in f"{error.message} {error.hint}"
