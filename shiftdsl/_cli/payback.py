"""`shiftdsl payback`."""

from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._solving.request import Request


def payback(
    path: common.SpecArgument,
    solver: common.SolverOption = "auto",
    time_limit: common.TimeLimitOption = None,
    settings: common.SetOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    warm: common.WarmOption = True,
    model: common.ModelOption = None,
    strategy: common.StrategyOption = None,
    threads: common.ThreadsOption = None,
    seed: common.SeedOption = 0,
    steps: common.StepsOption = None,
) -> None:
    """Work out what smoothing saves, and when it has paid for itself."""
    from shiftdsl._output.terminal.progress import StudyLine
    from shiftdsl._studies.payback import run_payback

    request = Request(solver, time_limit, warm, model, threads, seed, steps, strategy)
    spec = common.load_spec(path, settings)
    common.check_outputs(out, [spec])
    with StudyLine(common.stderr()) as line:
        result = run_payback(spec, request, line)
    codes = [common.exit_code(side.plan) for side in (result.without, result.with_smoothing)]
    code = Exit.INTERRUPTED if result.interrupted else min(filter(None, codes), default=Exit.DONE)
    common.finish(result, out, as_json, code, result.reasons)
