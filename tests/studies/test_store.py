import json
import subprocess
from dataclasses import replace

import pytest

import shiftdsl
from shiftdsl._plan.plan import Plan
from shiftdsl._solving.request import Request
from shiftdsl._studies.pool import Task
from shiftdsl._studies.store import Store
from tests.studies.specs import (
    DESK,
    objectives,
    quick_sweep,
    saved_cells,
    written,
)
from tests.support import ROOT, cli, command_after, problem_of

VARY = {"smoothing.reach": [1, 2]}
RELEASED = ROOT / "tests" / "released"
FORMAT_1 = RELEASED / "desk-sweep"


def test_the_same_sweep_is_not_solved_again(tmp_path):
    def counts(**options):
        result = quick_sweep(spec, VARY, store=tmp_path / "store", **options)
        assert objectives(result.runs) == [8, 4]
        return result.solved, result.reused

    spec = written(tmp_path)
    assert [counts(), counts(), counts(fresh=True)] == [(3, 0), (0, 3), (3, 0)]
    assert counts(seed=1) == (3, 0)
    written(tmp_path, DESK.replace('"Desk"', '"Counter" # renamed'))
    result = quick_sweep(spec, VARY, store=tmp_path / "store")
    assert (result.reused, result.runs[0].plan.title) == (3, "Counter")
    assert not any("changed" in message for message in result.messages)


def test_only_a_strategy_that_is_given_sets_saved_cells_apart(tmp_path):
    problem, plan = problem_of(DESK), shiftdsl.solve(shiftdsl.parse(DESK), "anneal", steps=100)
    default, whole = (Store(tmp_path, Request("cbc", strategy=s), print) for s in (None, "whole"))
    default.save("desk", replace(plan, strategy="rounds"))
    (saved,) = tmp_path.glob("cell-*.json")
    assert "strategy" not in json.loads(saved.read_text())["content"]["solving"]
    assert default.load("desk", problem).strategy == "rounds"
    assert whole.load("desk", problem) is None


def test_a_changed_demand_file_is_noticed(tmp_path):
    def sweep(peak):
        rows = (f"{8 + n}:00,{people}" for n, people in enumerate([10, 10, 8, 9, peak, 9, 10, 10]))
        written(tmp_path, "\n".join(["time,clerk", *rows]), "demand.csv")
        return quick_sweep(spec, VARY, store=tmp_path / "store")

    spec = written(tmp_path, DESK.replace("{ 08:00  10 10 8 9 18 9 10 10 }", 'from "demand.csv"'))
    assert sweep(18).messages == ()
    changed = sweep(14)
    assert (objectives(changed.runs), changed.reused) == ([4, 0], 0)
    assert "has changed" in changed.messages[0]
    assert not any("has changed" in message for message in sweep(14).messages)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: text.replace('"bound": ', '"bound": 1', 1),
        lambda text: text.replace('"format": 1', '"format": 2', 1),
        lambda text: saved_cells(FORMAT_1)[1].read_text(),
    ],
)
def test_a_damaged_cell_is_redone(damage, tmp_path):
    spec, store = written(tmp_path), tmp_path / "store"
    quick_sweep(spec, VARY, store=store)
    cell = saved_cells(store)[0]
    cell.write_text(damage(cell.read_text()))
    result = quick_sweep(spec, VARY, store=store)
    assert (objectives(result.runs), result.solved, result.reused) == ([8, 4], 1, 2)
    assert "could not be read" in result.messages[0]


@pytest.mark.parametrize(("stopped_by", "is_kept"), [("time", 1), ("error", 0), ("interrupt", 0)])
def test_only_finished_solves_are_saved(stopped_by, is_kept, tmp_path):
    task = Task(problem_of(DESK), Request())
    store = Store(tmp_path, task.request, pytest.fail)
    store.save("key", task.unsolved(stopped_by))
    assert isinstance(store.load("key", task.problem), Plan) == is_kept


def test_a_store_that_cannot_be_written(tmp_path, monkeypatch):
    spec = written(tmp_path)
    with pytest.raises(shiftdsl.OutputError, match="cannot save finished cells"):
        quick_sweep(spec, VARY, store=spec)
    monkeypatch.setattr("shiftdsl._studies.store.cache_folder", lambda: spec)
    result = quick_sweep(spec, VARY)
    assert objectives(result.runs) == [8, 4]
    assert [message[:26] for message in result.messages] == ["cannot save finished cells"]


# Something befalls the command just after it has saved its first cell.
AFTER_A_CELL = """
import os, signal
from shiftdsl._studies.store import Store
save = Store.save
Store.save = lambda *arguments: (save(*arguments), %s)
"""
CTRL_C = "signal.raise_signal(signal.SIGINT)"


@pytest.mark.parametrize("how", [CTRL_C, "os._exit(9)"])
def test_the_same_command_resumes(how, tmp_path):
    store, out = tmp_path / "store", tmp_path / "out.json"
    command = ["sweep", written(tmp_path), "--vary", "weights.under=1..3", "--store", store]
    command += ["--solver", "anneal", "--steps", "20000", "--jobs", "1", "--out", out]
    process = subprocess.run(
        [*command_after(AFTER_A_CELL % how), *command], capture_output=True, encoding="utf-8"
    )
    saved = len(saved_cells(store))
    assert 0 < saved < 6
    if how == CTRL_C:
        partial = json.loads(out.read_text())
        assert (process.returncode, partial["interrupted"], partial["solved"]) == (130, True, saved)
        assert partial["runs"][0]["plan"]["objective"] == 8
        assert "was interrupted" in process.stdout
    again = cli(*command)
    whole = json.loads(out.read_text())
    assert (again.returncode, whole["reused"], whole["solved"]) == (0, saved, 6 - saved)
    assert f"Resuming: {saved} of 6" in again.stderr
