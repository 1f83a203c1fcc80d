"""`shiftdsl payback`."""

from typing import TYPE_CHECKING

from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._solving.request import Request

if TYPE_CHECKING:
    from shiftdsl._studies.payback_result import Payback


def payback(
    path: common.SpecArgument,
    solver: common.SolverOption = "auto",
    time_limit: common.TimeLimitOption = None,
    settings: common.SetOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    warm: common.WarmOption = True,
    model: common.ModelOption = None,
    threads: common.ThreadsOption = None,
    seed: common.SeedOption = 0,
    steps: common.StepsOption = None,
) -> None:
    """Work out what smoothing saves, and when it has paid for itself."""
    from shiftdsl._output.terminal.progress import StudyLine
    from shiftdsl._studies.payback import run_payback

    request = Request(solver, time_limit, warm, model, threads, seed, steps)
    spec = common.load_spec(path, settings)
    common.check_outputs(out, [spec])
    with StudyLine(common.stderr()) as line:
        result = run_payback(spec, request, line)
    common.finish(result, out, as_json, _exit_code(result), result.reasons)


def _exit_code(result: "Payback") -> Exit:
    if result.interrupted:
        return Exit.INTERRUPTED
    codes = [common.exit_code(side.plan) for side in (result.without, result.with_smoothing)]
    return min(filter(None, codes), default=Exit.DONE)
