import subprocess
import sys
import threading
import time
from fractions import Fraction

import shiftdsl
from shiftdsl._solvers.common import interface
from shiftdsl._solvers.common.interface import Compiled, Found, SolverInfo
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from tests.support import PATIENCE, ROOT, problem_of

DESK = "slot 1h; template t { start 08:00; length 1h }; demand a { 08:00 50 }"


def test_a_solve_may_outlive_the_main_thread():
    script = f"""
import threading, shiftdsl

def work():
    threading.main_thread().join()
    spec = shiftdsl.parse({DESK + "; weights { shift 1 }"!r})
    plan = shiftdsl.solve(spec, time_limit={PATIENCE}, threads=2)
    print(plan.status, plan.objective)

threading.Thread(target=work).start()
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("optimal 1\n", "")


def test_a_python_that_refuses_new_threads_is_reported(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(threading.main_thread(), "is_alive", lambda: False)
    plan = run(problem_of(DESK), Request("anneal", PATIENCE)).plan
    assert plan.stopped_by == "error"
    assert "Have the main thread join this one" in plan.messages[0]


def test_a_slow_scorer_skips_to_the_best_plan(monkeypatch):
    class Hasty:
        def prepare(self, announce, problems):
            return SolverInfo("hasty", "search", "1")

        def solve(self, problem, attempt):
            yield Compiled()
            for people in range(1, 41):
                yield Found({(0, 0, 0): people}, Fraction(50 - people), "hasty")

    scored, score = [], interface.score_staffing

    def slowly(problem, staffing, *_):
        scored.append(staffing[0, 0, 0])
        time.sleep(0.11)
        return score(problem, staffing)

    monkeypatch.setattr(interface, "score_staffing", slowly)
    monkeypatch.setattr(Request, "make_solver", lambda request: Hasty())
    assert shiftdsl.solve(shiftdsl.parse(DESK), time_limit=60).objective == 10
    assert scored[-1] == 40
    assert len(scored) < 10
