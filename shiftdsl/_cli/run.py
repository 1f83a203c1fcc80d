"""`shiftdsl run`."""

import time
from dataclasses import replace
from typing import Annotated

import typer

from shiftdsl._cli import common
from shiftdsl._cli.run_order import RunOrder
from shiftdsl._solvers.common.interface import OWN_SOLVERS
from shiftdsl._solving.request import Request


def run(
    path: common.SpecArgument,
    solver: common.SolverOption = "auto",
    time_limit: common.TimeLimitOption = None,
    settings: common.SetOption = None,
    dates: common.DatesOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    baseline: common.BaselineOption = None,
    warm: Annotated[
        bool | None,
        typer.Option(
            "--warm/--cold",
            show_default=False,
            help="Start a MiniZinc solver from our plan, or use ours in no way. By default it "
            "starts cold, and ours is shown only if it finds no plan of use.",
        ),
    ] = None,
    model: common.ModelOption = None,
    strategy: common.StrategyOption = None,
    threads: common.ThreadsOption = None,
    seed: common.SeedOption = 0,
    steps: common.StepsOption = None,
    include: common.IncludeOption = None,
    full: common.FullOption = False,
    watch: Annotated[
        bool,
        typer.Option("--watch", help="Solve again whenever the spec or one of its files is saved."),
    ] = False,
) -> None:
    """Find a plan and show it."""
    from shiftdsl._output.terminal.progress import SolveProgress

    started = time.monotonic()
    is_warm = (solver in OWN_SOLVERS or bool(steps)) if warm is None else warm
    request = Request(solver, time_limit, is_warm, model, threads, seed, steps, strategy)
    request = replace(request, falls_back=warm is None and not is_warm and not include)
    changed = common.parse_settings(settings, dates=dates, baseline=baseline)
    order = RunOrder(path, changed, include or [], request)
    if watch:
        from shiftdsl._cli.watch import Watch

        Watch(order, out or [], as_json, full).run()
    spec = order.analyse().checked_spec()
    common.report(spec.warnings)
    common.check_outputs(out, [spec], *order.own_files)
    task = order.task(spec).after_loading(time.monotonic() - started)
    with SolveProgress(common.stderr(), solver, task.request.seconds) as progress:
        plan, reasons, shown = task.solve(progress)
    out = common.to_write(plan, out or [], common.stderr())
    common.finish(plan, out, as_json, common.exit_code(plan), reasons, shown, full)
