"""The files here were written by releases, and every later version must open them.

Never write them again. They came from `run NAME.shift --out NAME.json`, likewise for the other
kinds, and from `sweep --store` with the arguments that the tests repeat. 8101b76 wrote
desk, depot and ward, and 694b36e wrote office and hotline.
"""

import json
import shutil
from pathlib import Path

import pytest

import shiftdsl
from tests.support import PATIENCE

HERE = Path(__file__).parent
NAMES = ["desk", "depot", "ward", "office", "hotline"]
SCORED_KEYS = ["objective", "costs", "over", "under", "moved", "broken"]


def saved(name):
    return json.loads((HERE / f"{name}.json").read_text())


def as_released(now, then):
    """Today's JSON without the keys that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_released(now[key], value) for key, value in then.items()}
    if isinstance(now, list) and isinstance(then, list):
        return [as_released(*pair) for pair in zip(now, then, strict=True)]
    return now


@pytest.mark.parametrize("name", NAMES)
def test_a_spec_keeps_its_optimum(name):
    plan = shiftdsl.solve(HERE / f"{name}.shift", time_limit=PATIENCE)
    assert (plan.status, plan.objective) == ("optimal", saved(name)["objective"])


@pytest.mark.parametrize("name", NAMES)
def test_a_json_plan_opens_whole(name):
    opened = shiftdsl.load_plan(HERE / f"{name}.json").to_dict()
    assert as_released(opened, saved(name)) == saved(name)


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("name", NAMES)
def test_a_plan_file_scores_the_same(name, kind):
    now, then = shiftdsl.score(HERE / f"{name}.shift", HERE / f"{name}.{kind}"), saved(name)
    for key in [*SCORED_KEYS, "shifts", "slot_minutes", "days"]:
        assert as_released(now.to_dict()[key], then[key]) == then[key], key
    for skill, rows in then["skills"].items():
        assert list(now.skills[skill].demand) == rows["demand"]
        assert list(now.skills[skill].staffed) == rows["staffed"]
    assert [peak.budget for peak in now.peaks] == [peak["budget"] for peak in then["peaks"]]
    assert now.messages == ()


@pytest.mark.parametrize(
    ("folder", "names", "vary", "seconds"),
    [
        ("desk-sweep", ["desk"], {"smoothing.reach": [1, 2]}, 10),
        ("sweep", ["ward", "depot"], {"limits.shifts": [5, 6]}, 60),
        ("office-sweep", ["office", "hotline"], {"limits.shifts": [2, 3]}, 60),
    ],
)
def test_a_saved_sweep_is_not_solved_again(folder, names, vary, seconds, tmp_path):
    store = shutil.copytree(HERE / folder, tmp_path / "store")
    cells = [json.loads(path.read_text())["content"]["plan"] for path in store.iterdir()]
    specs = [HERE / f"{name}.shift" for name in names]
    result = shiftdsl.sweep(specs, vary, "auto", seconds, store=store)
    assert (result.solved, result.reused) == (0, len(cells))
    found = {value for run in result.runs for value in (run.objective, run.baseline_objective)}
    assert found - {None} == {cell["objective"] for cell in cells}
