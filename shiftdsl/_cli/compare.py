"""`shiftdsl compare`."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.text import quoted
from shiftdsl._cli import common
from shiftdsl._cli.common import Exit
from shiftdsl._solvers.common.interface import STRATEGIES
from shiftdsl._solving.request import MODELS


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
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model",
            metavar="NAME",
            autocompletion=lambda: list(MODELS),
            help="For the MiniZinc solvers: paper or places. Give both to set them side by side. "
            "By default the one that suits the solver.",
        ),
    ] = None,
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
    seeds: Annotated[
        list[str] | None,
        typer.Option(
            "--seed",
            metavar="SEEDS",
            help="One seed, or several, as in 1..5 or 1,7. Each solver runs with each. "
            "By default 0.",
        ),
    ] = None,
) -> None:
    """Solve the same problem with several solvers, on equal terms."""
    from shiftdsl._output.terminal.progress import StudyLine
    from shiftdsl._studies.compare import default_solvers, equal_requests, run_comparison

    specs = [common.load_spec(path, settings) for path in paths]
    names, numbers = solvers or default_solvers(specs), list(_seeds(_items(seeds) or ["0"]))
    requests = equal_requests(
        names, time_limit, warm, _items(models), threads, numbers, _items(strategies)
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


def _items(values: Sequence[str] | None) -> list[str]:
    """Returns the values of an option that may repeat, and may have commas."""
    return [item.strip() for value in values or () for item in value.split(",")]


def _seeds(items: Sequence[str]) -> Iterator[int]:
    from shiftdsl._studies.compare import MOST_SEEDS

    for item in items:
        first, dots, last = item.partition("..")
        try:
            seeds = range(int(first), int(last if dots else first) + 1)
        except ValueError:
            seeds = range(0)
        if not seeds or seeds[MOST_SEEDS:]:
            raise UsageError(
                f"--seed takes a number, or a range of up to {MOST_SEEDS:,} such as 1..5, "
                f"not {quoted(item)}"
            )
        yield from seeds
