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
    common.finish(plan, out, as_json, Exit.WRONG_INPUT if plan.broken else Exit.DONE)
