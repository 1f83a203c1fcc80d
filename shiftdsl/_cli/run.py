"""`shiftdsl run`."""

import math
import time
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from shiftdsl._basics.text import quoted
from shiftdsl._cli import common
from shiftdsl._problem.build import build_problem
from shiftdsl._solving.request import Request
from shiftdsl._solving.solve import solve_spec

_FREE_LOADING_SECONDS = 1.0


def run(
    path: common.SpecArgument,
    solver: common.SolverOption = "auto",
    time_limit: common.TimeLimitOption = None,
    settings: common.SetOption = None,
    dates: common.DatesOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    baseline: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Today's shifts, to show the gain over.")
    ] = None,
    warm: common.WarmOption = True,
    model: common.ModelOption = None,
    strategy: common.StrategyOption = None,
    threads: common.ThreadsOption = None,
    seed: common.SeedOption = 0,
    steps: common.StepsOption = None,
) -> None:
    """Find a plan and show it."""
    from shiftdsl._output.terminal.progress import SolveProgress

    started = time.monotonic()
    request = Request(solver, time_limit, warm, model, threads, seed, steps, strategy)
    spec = common.load_spec(path, settings, dates)
    common.check_outputs(out, [spec], *filter(None, [baseline]))
    problem = build_problem(spec)
    today = None
    if baseline:
        from shiftdsl._planfiles.reading import score_file

        today = score_file(baseline, problem)
    request = _after_loading(request, time.monotonic() - started)
    known = [today] if today and warm else []
    with SolveProgress(common.stderr(), solver, request.seconds) as progress:
        plan, reasons = solve_spec(spec, problem, request, progress, known)
    plan = replace(plan, baseline=today)
    if plan.stopped_by == "error":
        reasons.append(common.as_error("\n".join(plan.messages)))
    # The reasons repeat the plan's messages and add the spec's lines, so show only the reasons.
    shown = replace(plan, messages=()) if reasons else plan
    if plan.objective is None:
        out = _without_earlier_plans(out or [])
    common.finish(plan, out, as_json, common.exit_code(plan), reasons, shown)


def _without_earlier_plans(paths: list[Path]) -> list[Path]:
    """Leaves out the files that exist, but not JSON: a program may read the status from it."""
    kept = [path for path in paths if path.is_file() and path.suffix.lower() != ".json"]
    for path in kept:
        said = f"There is no plan, so {quoted(str(path), 1000)} is left as it was."
        common.stderr().print(said, soft_wrap=True)
    return [path for path in paths if path not in kept]


def _after_loading(request: Request, seconds: float) -> Request:
    """Returns the request with slow loading deducted from its time limit, by at most half."""
    if seconds <= _FREE_LOADING_SECONDS or math.isinf(request.seconds):
        return request
    left = max(round(request.seconds + _FREE_LOADING_SECONDS - seconds, 1), request.seconds / 2)
    common.stderr().print(f"Loading took {seconds:.1f} s, which leaves {left:g} s to solve.")
    return replace(request, time_limit=left)
