"""What compare, sweep and payback share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._basics.result import Result
from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._plan.plan import Plan
from shiftdsl._solving.interrupts import deferred_interrupts

ThreadsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Threads for one solve. By default 1.")
]
JobsOption = Annotated[
    int | None,
    typer.Option(metavar="N", help="Most solves at once. By default as many as the cores allow."),
]


def finish(
    result: Result,
    out: Sequence[Path] | None,
    as_json: bool,
    code: Exit,
    reasons: Iterable[Diagnostic] = (),
) -> NoReturn:
    # A second Ctrl-C must not lose what the first one kept.
    with deferred_interrupts():
        all_written = common.save_outputs(result, out)
        if as_json:
            common.print_json(result)
        else:
            from shiftdsl._output.studies.stories import story_of
            from shiftdsl._output.studies.story import show_story

            show_story(common.stdout(), story_of(result))
    common.report(reasons)
    raise typer.Exit(code or (Exit.DONE if all_written else Exit.WRONG_INPUT))


def any_plan(plans: Sequence[Plan], is_infeasible: bool) -> Exit:
    if any(plan.objective is not None for plan in plans):
        return Exit.DONE
    return Exit.NO_PLAN_EXISTS if is_infeasible else Exit.NO_PLAN_FOUND
