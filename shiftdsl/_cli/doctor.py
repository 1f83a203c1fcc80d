"""`shiftdsl doctor`."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from shiftdsl._cli import common
from shiftdsl._output.content.tables import Table
from shiftdsl._output.terminal.console import show_prose
from shiftdsl._output.terminal.tables import show_table
from shiftdsl._solvers.common.interface import OWN_SOLVERS

if TYPE_CHECKING:
    from shiftdsl._solvers.minizinc.engine.survey import EngineSurvey


def doctor(
    install: Annotated[
        bool, typer.Option("--install", help="Fetch or mend what is missing.")
    ] = False,
    as_json: common.JsonOption = False,
) -> None:
    """Show the engines and solvers found, and try each of them."""
    from shiftdsl._output.terminal.progress import LiveLine
    from shiftdsl._solvers.minizinc.engine.survey import survey

    with LiveLine(common.stderr()) as line:
        found = survey(line.announce, fetch=install)
    if as_json:
        print(json.dumps({"format": 1, **asdict(found)}))
    else:
        _show(found)
    for problem in found.problems:
        common.report_failure(problem)
    raise typer.Exit(common.Exit.NO_PLAN_FOUND if found.problems else common.Exit.DONE)


def _show(found: "EngineSurvey") -> None:
    console = common.stdout()
    engines = [(e.source, e.version, e.state, e.path) for e in found.engines]
    show_table(console, Table("MiniZinc", ("Engine", "Version", "State", "Where"), engines))
    solvers = [(s.name, s.kind, s.version, s.engine, s.state) for s in found.solvers]
    show_table(console, Table("Solvers", ("Solver", "Kind", "Version", "Engine", "State"), solvers))
    show_prose(console, f"\nOur own solvers, {' and '.join(OWN_SOLVERS)}, need no engine.")
    if any(solver.state == "not fetched" for solver in found.solvers):
        show_prose(console, "The rest is fetched on first use, or by: shiftdsl doctor --install")
