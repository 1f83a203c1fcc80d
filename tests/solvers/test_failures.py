"""Staffing nobody is a result only where nothing beats it."""

import json

import pytest
from typer.testing import CliRunner

import shiftdsl
from shiftdsl._cli.app import app
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.common.interface import Compiled, Found, SolverInfo
from shiftdsl._solving.request import Request

SPEC = "slot 1h; template t { start 08:00; length 2h; cost %s }; demand a { 08:00 3 3 }\n"
SPEC += "weights { under 10 }"

pytestmark = pytest.mark.any_speed  # the solver here answers at once


@pytest.fixture
def answering(monkeypatch):
    """Makes every solver hand in so many people, and no proof."""

    def answer(people):
        class Feeble:
            def prepare(self, announce, problems):
                return SolverInfo("feeble", "search", "1")

            def solve(self, problem, attempt):
                staffing = {(0, 0, 0): people}
                yield Compiled()
                yield Found(staffing, score_staffing(problem, staffing).objective, "feeble")

        monkeypatch.setattr(Request, "make_solver", lambda self: Feeble())

    return answer


@pytest.mark.parametrize("people", [0, 12])
def test_a_plan_that_does_not_beat_nobody_is_no_plan_and_exits_with_4(answering, people, tmp_path):
    answering(people)
    (tmp_path / "a.shift").write_text(SPEC % 5)
    result = CliRunner().invoke(app, ["run", str(tmp_path / "a.shift"), "--json"])
    plan, _ = json.JSONDecoder().raw_decode(result.stdout[result.stdout.index("{") :])
    assert (result.exit_code, plan["status"], plan["objective"]) == (4, "unknown", None)
    message, remedies, _ = plan["messages"]
    assert message.startswith(
        "No useful plan was found: none beats staffing nobody, which scores 60"
    )
    assert "--time-limit" in remedies


def test_a_poor_plan_that_beats_nobody_stands(answering):
    answering(1)
    assert shiftdsl.solve(shiftdsl.parse(SPEC % 5)).objective == 45


def test_nobody_stands_where_people_cost_more_than_they_save(answering):
    answering(0)
    plan = shiftdsl.solve(shiftdsl.parse(SPEC % 25))
    assert (plan.status, plan.objective, plan.shifts) == ("optimal", 60, ())
    assert "`weights.under` is the cost of one person missing for 1h" in plan.messages[0]


def test_a_study_shows_no_plan_either(answering):
    answering(0)
    (run,) = shiftdsl.compare(shiftdsl.parse(SPEC % 5), ["anneal"]).runs
    assert (run.plan.status, run.plan.objective) == ("unknown", None)


def test_a_failure_that_an_earlier_release_saved_is_reused_as_no_plan(
    answering, monkeypatch, tmp_path
):
    def sweep():
        spec, vary = shiftdsl.parse(SPEC % 5), {"limits.shifts": [1]}
        return shiftdsl.sweep(spec, vary, jobs=1, store=tmp_path)

    answering(0)
    with monkeypatch.context() as earlier:
        earlier.setattr("shiftdsl._solving.failures.is_useless", lambda *_: False)
        assert sweep().runs[0].objective == 60
    again = sweep()
    assert (again.solved, again.reused, again.runs[0].objective) == (0, 1, None)


def test_no_plan_leaves_earlier_files_but_tells_a_program_in_json(answering, tmp_path):
    answering(0)
    (tmp_path / "a.shift").write_text(SPEC % 5)
    table, data, new = (tmp_path / name for name in ("old.csv", "old.json", "new.csv"))
    table.write_text("earlier")
    data.write_text("earlier")
    outs = [f"--out={path}" for path in (table, data, new)]
    result = CliRunner().invoke(app, ["run", str(tmp_path / "a.shift"), *outs])
    assert (result.exit_code, table.read_text(), new.exists()) == (4, "earlier", True)
    assert json.loads(data.read_text())["status"] == "unknown"
    assert 'old.csv" is left as it was' in result.output
