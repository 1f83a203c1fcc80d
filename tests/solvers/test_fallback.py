"""A cold solver's plan is its own, and our search stands in only where it has none of use."""

import json
import time
from fractions import Fraction

import pytest
from typer.testing import CliRunner

from shiftdsl import EngineError
from shiftdsl._cli.app import app
from shiftdsl._solvers.common.interface import Attempt, Compiled, Found, SolverInfo
from shiftdsl._solvers.minizinc import solver as minizinc
from shiftdsl._solving.fallback import Fallback
from tests.support import PATIENCE, problem_of

DESK = "slot 1h; template t { start 08:00; length 1h }; demand a { 08:00 50 }"
NOTE = "This plan is from our own search, and not from cbc, which had none of use"


@pytest.fixture
def run_with(tmp_path, monkeypatch):
    """Runs the command with a stand-in for CBC, which finds plans with these head counts."""

    def run(head_counts, *options):
        starts = []

        class StandIn:
            def __init__(self, *_):
                pass

            def prepare(self, announce, problems):
                return SolverInfo("cbc", "MIP", "1")

            def solve(self, problem, attempt):
                starts.append(attempt.start)
                yield Compiled()
                if head_counts is None:
                    raise EngineError("it cannot count so far")
                for people in head_counts:
                    yield Found({(0, 0, 0): people}, Fraction(abs(50 - people)), "cbc")

        monkeypatch.setattr(minizinc, "MiniZincSolver", StandIn)
        (tmp_path / "desk.shift").write_text(DESK)
        (tmp_path / "today.csv").write_text("start,end,people\n08:00,09:00,49")
        monkeypatch.chdir(tmp_path)
        command = f"run desk.shift --solver cbc --json --time-limit {PATIENCE}".split()
        result = CliRunner().invoke(app, [*command, *options])
        return result.exit_code, json.loads(result.stdout), starts

    return run


def test_a_poor_plan_of_the_solvers_is_shown_though_ours_and_the_baseline_are_better(run_with):
    code, plan, starts = run_with([40], "--baseline", "today.csv")
    assert (code, plan["objective"], plan["found_by"], plan["messages"]) == (0, 10, "cbc", [])
    assert starts == [None]


@pytest.mark.parametrize("head_counts", [[], [100]], ids=["none", "no better than nobody"])
def test_without_a_plan_of_use_ours_is_shown_and_named(run_with, head_counts):
    code, plan, starts = run_with(head_counts)
    assert (code, plan["objective"], plan["found_by"], starts) == (0, 0, "anneal", [None])
    assert any(message.startswith(NOTE) for message in plan["messages"])


def test_cold_does_without_our_search(run_with):
    code, plan, _ = run_with([], "--cold")
    assert (code, plan["objective"]) == (4, None)


@pytest.mark.parametrize("option", ["--warm", "--steps=1000"])
def test_a_warm_start_is_a_choice(run_with, option):
    code, plan, _ = run_with([40], option)
    assert (code, plan["objective"], plan["found_by"]) == (0, 0, "anneal")
    assert not any(NOTE in message for message in plan["messages"])


def test_a_solvers_failure_is_not_taken_for_want_of_time(run_with):
    assert "not from cbc, which failed: it cannot count so far." in run_with(None)[1]["messages"][0]


def test_under_a_very_short_limit_our_search_begins_at_once(monkeypatch):
    begun = []
    monkeypatch.setattr(Fallback, "_begin", lambda fallback: begun.append(True))
    Fallback(problem_of(DESK), Attempt(time.monotonic() + 0.3), None).begin_if_due()
    assert begun
