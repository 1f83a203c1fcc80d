"""A manager's two questions of the contact centre's week, each beside the way without its rule.

    python benchmarks/next_week.py changes
    python benchmarks/next_week.py service [--folder FOLDER]

The week has agents and no calls, so `service` gives each slot calls that need just those agents.
"""

import argparse
import re
import tempfile
from bisect import bisect_left
from fractions import Fraction
from functools import cache
from pathlib import Path

import shiftdsl
from shiftdsl._demand.erlang import CallQueue
from shiftdsl._language.spec import Calls
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.service import weighted_level

_CENTRE = Path(__file__).parent / "weeks" / "centre.shift"
_CALLS = "handle 3m; answer 80% in 20s"
_WEIGHTS = (3, 4, 5, 6, 7, 8, 10, 12, 15, 20)
_TARGET = 0.8


def replan(folder: Path) -> None:
    shiftdsl.solve(_CENTRE, time_limit=10).save(today := folder / "today.json")
    next_week = {"scale": "108%", "baseline": str(today)}
    print("| Most changes | Objective | Bound | Changes | Baseline |\n| --- |" + " ---: |" * 4)
    for most in (0, 30, "default"):
        for seed in range(3):
            settings = {**next_week, "limits.changes": most}
            plan = shiftdsl.solve(_CENTRE, time_limit=10, settings=settings, seed=seed)
            assert plan.baseline and (plan.gain or 0) >= 0, "worse than the baseline"
            figures = plan.objective, plan.bound, plan.changes, plan.baseline.objective
            print(f"| {most} | {' | '.join(f'{each:,.0f}' for each in figures)} |", flush=True)


@cache
def _calls_for(agents: int) -> float:
    """Returns the middle of the range of calls in a quarter hour that needs so many agents."""
    queue = CallQueue(Calls(Fraction(180), (), Fraction(4, 5), Fraction(20)), 900)
    tenths = range(1, 100_000)
    ends = (
        bisect_left(tenths, n, key=lambda c: queue.people_needed(c / 10, 180))
        for n in (agents, agents + 1)
    )
    return sum(ends) / 20 if agents else 0


def specs_with_calls(folder: Path) -> list[Path]:
    """Writes the week as it is, and with all calls in one queue whose agents have shrinkage."""
    spec, text = shiftdsl.load(_CENTRE), _CENTRE.read_text("utf-8")
    rows = [f"day,time,{','.join(spec.skills)},pooled"]
    for slot, agents in enumerate(zip(*spec.demand.values(), strict=True)):
        calls = list(map(_calls_for, agents))
        cells = (*spec.calendar.slot_text(slot).split(), *calls, round(sum(calls), 2))
        rows.append(",".join(map(str, cells)))
    (folder / "calls.csv").write_text("\n".join(rows), "utf-8")
    text = re.sub(r"demand \w+ on \w+ \{[^}]*\}\s*", "", text)
    queues = (f'demand {k} from "calls.csv" {{ calls {{ {_CALLS} }} }}' for k in spec.skills)
    pooled = re.sub(r"(?m)^(role|skills) .*|.* for (sales|claims)$", "", text)
    pooled += f'demand pooled from "calls.csv" {{ calls {{ {_CALLS}; shrinkage 20% }} }}'
    (folder / "three-queues.shift").write_text(text + "\n".join(queues), "utf-8")
    (folder / "one-queue.shift").write_text(pooled, "utf-8")
    return [folder / "one-queue.shift", folder / "three-queues.shift"]


def lowest_level(plan: Plan) -> float:
    slots = (
        zip(own.calls or (), own.service_level or (), strict=True) for own in plan.skills.values()
    )
    return min(weighted_level(each) or 0 for each in slots)


def meet_service(folder: Path) -> None:
    print("| Spec | Way | Wages | Lowest level |\n| --- | --- | ---: | ---: |")
    for path in specs_with_calls(folder):
        settings = {"limits.service": f"{_TARGET:.0%}", "weights.under": "default"}
        ways = [("service 80%", shiftdsl.solve(path, time_limit=30, settings=settings))]
        grid = shiftdsl.sweep(path, {"weights.under": _WEIGHTS}, time_limit=30, store=folder)
        enough = [run for run in grid.runs if lowest_level(run.plan) >= _TARGET]
        best = min(enough, key=lambda run: run.plan.costs["wages"])
        ways.append((f"under {best.settings['weights.under']}", best.plan))
        for way, plan in ways:
            figures = f"{plan.costs['wages']:,.0f} | {lowest_level(plan):.2%}"
            print(f"| {path.stem} | {way} | {figures} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("question", choices=("changes", "service"))
    parser.add_argument("--folder", type=Path, help="keeps the specs, and resumes the sweeps")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := given.folder or Path(scratch)).mkdir(parents=True, exist_ok=True)
        (replan if given.question == "changes" else meet_service)(folder)
