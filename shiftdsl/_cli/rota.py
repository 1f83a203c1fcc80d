"""`shiftdsl rota`."""

from dataclasses import replace
from typing import Annotated

import typer

from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._problem.build import build_problem
from shiftdsl._solving.request import Request


def rota(
    path: common.SpecArgument,
    plan_path: common.PlanArgument,
    solver: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="auto, or through MiniZinc chuffed, gecode, cbc or highs."
        ),
    ] = "auto",
    time_limit: common.TimeLimitOption = None,
    settings: common.SetOption = None,
    read: common.ReadOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    full: common.FullOption = False,
) -> None:
    """Find the rota for a plan's head counts, which stay exactly as they are."""
    from shiftdsl._loading.baseline import lines_for
    from shiftdsl._output.terminal.progress import LiveLine
    from shiftdsl._plan.weeks import last_week
    from shiftdsl._planfiles.reading import score_given
    from shiftdsl._solving.rota_finding import check_has_rota, with_found_rotas

    spec, request = common.load_spec(path, settings), Request(solver, time_limit)
    check_has_rota(spec)
    common.check_outputs(out, [spec], plan_path)
    problem = build_problem(spec)
    lines = lines_for(spec, plan_path, "\n".join(read or ()), "--read")
    given = last_week(score_given(plan_path, problem, checks_rotas=False, lines=lines))
    with LiveLine(common.stderr()) as line:
        plan, reasons = with_found_rotas(spec, problem, given, request, line.announce)
    if plan.stopped_by == "interrupt":
        code = Exit.INTERRUPTED
    elif reasons:
        code = Exit.NO_PLAN_EXISTS
    elif plan.stopped_by == "time" and not plan.rotas:
        code = Exit.NO_PLAN_FOUND
    else:
        code = Exit.WRONG_INPUT if plan.broken else Exit.DONE
    shown = None
    if reasons or (not plan.rotas and plan.stopped_by != "proof"):
        shown = replace(plan, objective=None, messages=given.messages if reasons else plan.messages)
        out = common.to_write(shown, out or [], common.stderr())
    common.finish(plan, out, as_json, code, reasons, shown, full)
