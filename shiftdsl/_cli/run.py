"""`shiftdsl run`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._problem.build import build_problem
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.request import Request
from shiftdsl._solving.solve import solve_spec


def run(
    path: common.SpecArgument,
    solver: common.SolverOption = "auto",
    time_limit: common.TimeLimitOption = None,
    settings: common.SetOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    baseline: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Today's shifts, to show the gain over.")
    ] = None,
    warm: common.WarmOption = True,
    model: common.ModelOption = None,
    threads: common.ThreadsOption = None,
    seed: common.SeedOption = 0,
    steps: common.StepsOption = None,
) -> None:
    """Find a plan and show it."""
    from shiftdsl._output.terminal.progress import SolveProgress

    request = Request(solver, time_limit, warm, model, threads, seed, steps)
    spec = common.load_spec(path, settings)
    common.check_outputs(out, [spec], *filter(None, [baseline]))
    problem = build_problem(spec)
    today = None
    if baseline:
        from shiftdsl._planfiles.reading import score_file

        today = score_file(baseline, problem)
    known = [today] if today and warm else []
    with SolveProgress(common.stderr(), solver, request.seconds) as progress:
        plan, reasons = solve_spec(spec, problem, request, progress, known)
    plan = replace(plan, baseline=today)
    # A second Ctrl-C must not lose the plan that the first one kept.
    with deferred_interrupts():
        all_written = common.save_outputs(plan, out)
        if as_json:
            common.print_json(plan)
        else:
            from shiftdsl._output.terminal.plan import show_plan

            is_explained = reasons or plan.stopped_by == "error"
            show_plan(common.stdout(), replace(plan, messages=()) if is_explained else plan)
    common.report(reasons)
    if plan.stopped_by == "error":
        common.report_failure("\n".join(plan.messages))
    raise typer.Exit(common.exit_code(plan) or (Exit.DONE if all_written else Exit.WRONG_INPUT))
