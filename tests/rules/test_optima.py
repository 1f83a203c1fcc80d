"""Each spec here opens with its optimum, which a separate integer programme has proven."""

import re
import threading
from pathlib import Path

import pytest

import shiftdsl
from shiftdsl._problem.build import build_problem
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from shiftdsl._solving.watcher import Watcher
from tests.support import PATIENCE

SPECS = sorted(Path(__file__).parent.glob("*.shift"))


class StopAt(Watcher):
    """The proof can take far longer than the plan."""

    def __init__(self, objective):
        self.objective, self.reached = objective, threading.Event()

    def progress(self, now):
        if now.objective is not None and now.objective <= self.objective:
            self.reached.set()


@pytest.mark.parametrize("path", SPECS, ids=lambda path: path.stem)
def test_auto_reaches_the_optimum(path):
    optimum = float(re.search(r"(?m)^# optimum (.+)", path.read_text("utf-8"))[1])
    watcher, problem = StopAt(optimum), build_problem(shiftdsl.load(path))
    plan = run(problem, Request(time_limit=PATIENCE), watcher, interrupted=watcher.reached).plan
    assert (plan.objective, plan.broken) == (optimum, ())
    assert plan.bound is None or plan.bound <= optimum
