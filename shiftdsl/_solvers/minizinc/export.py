"""A model and its data, for a MiniZinc of a user's own."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from shiftdsl._basics.diagnostics import Source
from shiftdsl._basics.text import printable
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.head_counts import ample_crew
from shiftdsl._solvers.common.rules import model_for, why_not_places
from shiftdsl._solvers.minizinc.data import compiler
from shiftdsl._solvers.minizinc.data.model_files import model_file, model_text
from shiftdsl._solvers.minizinc.data.names import name_data
from shiftdsl._solvers.minizinc.data.sizes import ranges_of, ranges_within
from shiftdsl._solvers.minizinc.own_constraints import caveat, open_model

_TEXT_OR_COMMENT = re.compile(r'"(?:\\.|[^"\\\n])*"|%.*|/\*[\s\S]*?\*/')


class Export(NamedTuple):
    model_file: str
    model: str
    data: str
    caveat: str


def model_and_data(problem: Problem, wanted: str, includes: Sequence[Source]) -> Export:
    model = model_for(problem, wanted)
    file, arrays = model_file(model), problem_arrays(problem)
    # The solver is unknown, so the data keeps to the narrower number range of constraint solvers.
    if includes:
        most = ample_crew(arrays)
        ranges = ranges_within(problem, arrays, "MiniZinc", is_mip=False, most=most)
        own = (f"% From {printable(source.name)}:\n{_ended(source.text)}\n" for source in includes)
        text, said = "\n".join([open_model(includes), *own]), caveat(includes, problem, most)
    else:
        ranges = ranges_of(problem, arrays, "MiniZinc", is_mip=False)
        text = model_text(model, has_names=True)
        said = "" if model == wanted else why_not_places(problem)
    cuts = compiler.cut_data(arrays) if model == "paper" else compiler.NO_CUTS
    sections = cuts, compiler.WHOLE_PROBLEM, name_data(problem)
    for_solver = compiler.solver_data(ranges, ranges.ceiling, *sections)
    return Export(file, text, compiler.problem_data(problem, arrays) + for_solver, said)


def _ended(text: str) -> str:
    """Adds the `;` that a file may leave off its last item, but the middle of a model may not."""
    code = _TEXT_OR_COMMENT.sub("", text).strip()
    return f"{text}\n;" if code and not code.endswith(";") else text
