"""`shiftdsl compare`."""

from typing import Annotated

import typer

from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._solvers.common.interface import STRATEGIES


def compare(
    paths: common.SpecsArgument,
    solvers: Annotated[
        list[str] | None,
        typer.Option(
            "--solver",
            metavar="NAME",
            autocompletion=common.solver_names,
            help="May repeat. By default cbc, gecode, chuffed, highs, and anneal or else auto.",
        ),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(
            parser=common.parse_seconds,
            metavar="DURATION",
            help="For each solver on each spec. By default 30s.",
        ),
    ] = None,
    settings: common.SetOption = None,
    out: common.OutOption = None,
    as_json: common.JsonOption = False,
    warm: common.WarmOption = False,
    model: common.ModelOption = None,
    strategies: Annotated[
        list[str] | None,
        typer.Option(
            "--strategy",
            metavar="NAME",
            autocompletion=lambda: list(STRATEGIES),
            help="For the MiniZinc solvers: rounds or whole. Give both to set them side by side. "
            "By default rounds.",
        ),
    ] = None,
    threads: common.StudyThreadsOption = None,
    jobs: common.JobsOption = None,
    seed: common.SeedOption = 0,
) -> None:
    """Solve the same problem with several solvers, on equal terms."""
    from shiftdsl._output.terminal.progress import StudyLine
    from shiftdsl._studies.compare import default_solvers, equal_requests, run_comparison

    specs = [common.load_spec(path, settings) for path in paths]
    requests = equal_requests(
        solvers or default_solvers(specs), time_limit, warm, model, threads, seed, strategies or ()
    )
    common.check_outputs(out, specs)
    with StudyLine(common.stderr()) as line:
        result = run_comparison(specs, requests, jobs, line)
    # A failed solver is one of the comparison's results, so the command still succeeds.
    code = Exit.DONE
    if all(run.plan.objective is None for run in result.runs):
        impossible = {run.spec for run in result.runs if run.plan.status == "infeasible"}
        code = Exit.NO_PLAN_EXISTS if impossible == set(result.specs) else Exit.NO_PLAN_FOUND
    common.finish(result, out, as_json, Exit.INTERRUPTED if result.interrupted else code)
