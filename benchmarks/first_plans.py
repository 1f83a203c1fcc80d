"""How soon MiniZinc solvers have a legal plan from cold, and whether `auto` reaches each optimum.

python benchmarks/first_plans.py tests/rules
"""

import re
import sys
import threading
from pathlib import Path

import shiftdsl
from shiftdsl._plan.plan import Plan, Progress
from shiftdsl._problem.build import build_problem
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from shiftdsl._solving.watcher import Watcher

_SECONDS = 10.0


class _Until(Watcher):
    def __init__(self, enough: float) -> None:
        self._enough, self.is_reached = enough, threading.Event()

    def progress(self, now: Progress) -> None:
        if now.objective is not None and now.objective <= self._enough:
            self.is_reached.set()


def solve_until(spec: Path, solver: str, enough: float) -> Plan:
    watcher, request = _Until(enough), Request(solver, _SECONDS, warm=False)
    return run(build_problem(shiftdsl.load(spec)), request, watcher, (), watcher.is_reached).plan


def cell(plan: Plan, enough: float) -> str:
    points = (p for p in plan.history if p.objective is not None and p.objective <= enough)
    return next((f"{point.seconds:.1f} s" for point in points), "none")


if __name__ == "__main__":
    print("| Spec | auto, optimum | cbc, a plan | chuffed, a plan |\n| --- | ---: | ---: | ---: |")
    for path in sorted(Path(sys.argv[1]).glob("*.shift")):
        optimum = float(re.findall(r"# optimum ([\d.]+)", path.read_text(encoding="utf-8"))[0])
        goals = {"auto": optimum, "cbc": float("inf"), "chuffed": float("inf")}
        cells = (cell(solve_until(path, name, goal), goal) for name, goal in goals.items())
        print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)
