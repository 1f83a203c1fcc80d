"""`shiftdsl score`."""

from pathlib import Path
from typing import Annotated

import typer

from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._problem.build import build_problem


def score(
    path: common.SpecArgument,
    plan_path: Annotated[
        Path,
        typer.Argument(
            metavar="PLAN",
            help="A plan's .json, .csv or .xlsx, or your own table of start, end, breaks, people.",
        ),
    ],
    settings: common.SetOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Score a plan, such as today's shifts, and list the rules that it breaks."""
    from shiftdsl._planfiles.reading import score_file

    spec = common.load_spec(path, settings)
    common.check_outputs(out, [spec], plan_path)
    plan = score_file(plan_path, build_problem(spec))
    all_written = common.save_outputs(plan, out)
    if as_json:
        common.print_json(plan)
    else:
        from shiftdsl._output.terminal.plan import show_plan

        show_plan(common.stdout(), plan)
    raise typer.Exit(Exit.DONE if all_written and not plan.broken else Exit.WRONG_INPUT)
