"""`shiftdsl sweep`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated

import typer

from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.text import quoted
from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._solving.request import Request


def sweep(
    paths: common.SpecsArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help="A key of --set and its values: 0..5, 25%,50% or '5..20 every 5'. May repeat.",
        ),
    ],
    solver: common.SolverOption = "auto",
    time_limit: common.TimeLimitOption = None,
    settings: common.SetOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    store: common.StoreOption = None,
    fresh: common.FreshOption = False,
    scheduler: common.SchedulerOption = None,
    warm: common.WarmOption = True,
    model: common.ModelOption = None,
    strategy: common.StrategyOption = None,
    threads: common.StudyThreadsOption = None,
    jobs: common.JobsOption = None,
    seed: common.SeedOption = 0,
    steps: common.StepsOption = None,
    baseline: common.BaselineOption = None,
    show: Annotated[
        str | None,
        typer.Option(
            metavar="FIGURE",
            help="What to plot: objective, wages, paid_hours, shortfall, service_level, to_hire "
            "or changes. By default the objective, unless the weights vary.",
        ),
    ] = None,
) -> None:
    """Solve a grid of settings, and show what each is worth."""
    from shiftdsl._output.terminal.progress import StudyLine
    from shiftdsl._studies.grid import lay_out
    from shiftdsl._studies.resuming import SweepSetup
    from shiftdsl._studies.sweep import run_sweep

    request = Request(solver, time_limit, warm, model, threads, seed, steps, strategy)
    fixed = common.parse_settings(settings, baseline=baseline)
    varied = _varied(vary, fixed)
    _refuse_stray_keys(paths)
    with StudyLine(common.stderr()) as line:
        grid = lay_out(paths, varied, fixed, None, line)
    common.report(grid.warnings)
    common.check_outputs(out, grid.specs)
    with StudyLine(common.stderr()) as line:
        result = run_sweep(grid, request, SweepSetup(jobs, scheduler, store, fresh), line, show)
    code = Exit.DONE
    if all(run.plan.status == "infeasible" for run in result.runs):
        code = Exit.NO_PLAN_EXISTS
    elif all(run.plan.objective is None for run in result.runs):
        code = Exit.NO_PLAN_FOUND
    if any(run.plan.stopped_by == "error" for run in (*result.runs, *result.baselines)):
        code = Exit.NO_PLAN_FOUND
    common.finish(result, out, as_json, Exit.INTERRUPTED if result.interrupted else code)


def _varied(assignments: Sequence[str], fixed: Mapping[str, str]) -> dict[str, str]:
    varied: dict[str, str] = {}
    for assignment in assignments:
        ((key, values),) = common.parse_settings([assignment], "--vary").items()
        if key in varied or key in fixed:
            raise UsageError(f"{quoted(key)} is given twice\nput all its values in one --vary")
        varied[key] = values
    return varied


def _refuse_stray_keys(paths: Sequence[Path]) -> None:
    for path in paths:
        if "=" in path.name and path.suffix != ".shift" and not path.exists():
            raise UsageError(f"{quoted(str(path))} is not a spec\ngive each key its own --vary")
