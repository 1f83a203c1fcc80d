"""`shiftdsl score`."""

from contextlib import nullcontext
from dataclasses import replace
from typing import Annotated

import typer

from shiftdsl._basics.errors import SpecError, UsageError
from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._loading.analysis import NO_DATES
from shiftdsl._problem.build import build_problem
from shiftdsl._solving.break_placing import lacks_breaks
from shiftdsl._solving.request import Request

_POINTER = "Some people have no breaks. --place-breaks keeps the shifts, and finds the best ones."


def score(
    path: common.SpecArgument,
    plan_path: common.PlanArgument,
    settings: common.SetOption = None,
    dates: common.DatesOption = None,
    read: common.ReadOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    place_breaks: Annotated[
        bool,
        typer.Option(
            "--place-breaks", help="Keep the shifts and people, and find the best breaks."
        ),
    ] = False,
    time_limit: Annotated[
        float | None,
        typer.Option(
            parser=common.parse_seconds,
            metavar="DURATION",
            help="For --place-breaks, as in 30s or 2m. By default 10s.",
        ),
    ] = None,
    full: common.FullOption = False,
    baseline: common.BaselineOption = None,
) -> None:
    """Score a plan, such as today's shifts, and list the rules that it breaks."""
    from shiftdsl._loading.baseline import lines_for
    from shiftdsl._solving.scoring import score_in_full

    if time_limit is not None and not place_breaks:
        raise UsageError("--time-limit is for placing breaks: add --place-breaks")
    try:
        spec = common.load_spec(path, settings, dates, baseline)
    except SpecError as failure:
        if dates is None or all(each.message != NO_DATES for each in failure.diagnostics):
            raise
        # Only the plan can have these dates, so it must.
        spec, read = common.load_spec(path, settings), [*(read or ()), f"dates {dates}"]
    lines = lines_for(spec, plan_path, "\n".join(read or ()), "--read")
    common.check_outputs(out, [spec], plan_path)
    problem = build_problem(spec)
    with common.stderr().status("Placing breaks") if place_breaks else nullcontext():
        placing = Request(time_limit=time_limit) if place_breaks else None
        plan = score_in_full(spec, problem, plan_path, lines, placing)
    if not place_breaks and lacks_breaks(spec, problem, plan):
        plan = replace(plan, messages=(*plan.messages, _POINTER))
    code = Exit.WRONG_INPUT if plan.broken else Exit.DONE
    code = Exit.INTERRUPTED if plan.stopped_by == "interrupt" else code
    common.finish(plan, out, as_json, code, in_full=full)
