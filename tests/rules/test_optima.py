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

    def __init__(self, best):
        self.best, self.reached = best, threading.Event()

    def progress(self, now):
        if not self.best[1] and now.objective is not None and now.objective <= self.best[0]:
            self.reached.set()

    def found(self, plan):
        if outcome(plan) <= self.best:
            self.reached.set()


def outcome(plan):
    return plan.objective, sum(rota.people for rota in plan.rotas)


@pytest.mark.parametrize("path", SPECS, ids=lambda path: path.stem)
def test_auto_reaches_the_optimum(path):
    stated = re.search(r"(?m)^# optimum ([\d.]+)(?:, with (\d+) people)?", path.read_text("utf-8"))
    best = float(stated[1]), int(stated[2] or 0)
    watcher, problem = StopAt(best), build_problem(shiftdsl.load(path))
    plan = run(problem, Request(time_limit=PATIENCE), watcher, interrupted=watcher.reached).plan
    assert (outcome(plan), plan.broken) == (best, ())
    assert plan.bound is None or plan.bound <= best[0]
