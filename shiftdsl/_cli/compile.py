"""`shiftdsl compile`."""

from pathlib import Path
from typing import Annotated

import typer

from shiftdsl._cli import common
from shiftdsl._output.files import check_writable, explaining_failure, write_atomically
from shiftdsl._problem.build import build_problem


def compile(
    path: common.SpecArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the two files.")],
    model: Annotated[
        str,
        typer.Option(metavar="NAME", help="paper, or places, which suits Gecode and Chuffed."),
    ] = "paper",
    settings: common.SetOption = None,
) -> None:
    """Write the MiniZinc model and the spec's data, ready for the MiniZinc IDE."""
    from shiftdsl._solvers.common.arrays import problem_arrays
    from shiftdsl._solvers.common.rules import model_for, why_not_places
    from shiftdsl._solvers.minizinc.data import compiler, model_files
    from shiftdsl._solvers.minizinc.data.compiler import NO_CUTS, WHOLE_PROBLEM, cut_data
    from shiftdsl._solvers.minizinc.data.sizes import ranges_of

    spec = common.load_spec(path, settings)
    problem = build_problem(spec)
    used = model_for(problem, model)
    model_file = out / model_files.model_file(used)
    arrays = problem_arrays(problem)
    # The solver is unknown, so the data keeps to the narrower number range of constraint solvers.
    ranges = ranges_of(problem, arrays, "MiniZinc", is_mip=False)
    cuts = cut_data(arrays) if used == "paper" else NO_CUTS
    texts = {
        model_file: model_files.model_text(used),
        out / f"{path.stem}.dzn": compiler.problem_data(problem, arrays)
        + compiler.solver_data(ranges, ranges.ceiling, cuts, WHOLE_PROBLEM),
    }
    with explaining_failure(out):
        out.mkdir(parents=True, exist_ok=True)
    for file in texts:
        check_writable(file, [path, *(source.path for source in spec.demand_files)])
    for file, text in texts.items():
        write_atomically(file, text.encode())
        common.report_written(file)
    if used != model:
        common.stderr().print(why_not_places(problem), markup=False)
