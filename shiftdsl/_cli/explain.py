"""`shiftdsl explain`."""

from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._solving.request import Request


def explain(
    path: common.SpecArgument,
    solver: common.SolverOption = "auto",
    time_limit: common.TimeLimitOption = None,
    settings: common.SetOption = None,
    dates: common.DatesOption = None,
    baseline: common.BaselineOption = None,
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
) -> None:
    """Solve without each rule in turn, and show what each costs."""
    from shiftdsl._output.terminal.progress import StudyLine
    from shiftdsl._studies.explain import has_failed, run_explain
    from shiftdsl._studies.resuming import SweepSetup

    request = Request(solver, time_limit, warm, model, threads, seed, steps, strategy)
    spec = common.load_spec(path, settings, dates, baseline)
    common.check_outputs(out, [spec])
    with StudyLine(common.stderr()) as line:
        result = run_explain(spec, request, SweepSetup(jobs, scheduler, store, fresh), line)
    code = common.exit_code(result.plan)
    if any(map(has_failed, result.rules)):
        code = Exit.NO_PLAN_FOUND
    common.finish(result, out, as_json, Exit.INTERRUPTED if result.interrupted else code)
