"""The data of the rules beyond the paper: a function for each section of the model."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, pairwise

import numpy as np

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.staggering import in_slots
from shiftdsl._solvers.minizinc import dzn


def rule_data(problem: Problem, arrays: Arrays) -> Iterator[str]:
    yield from _linear_limits(problem, arrays)
    yield from _limits_in_each_slot(problem, arrays)
    yield from _staggered_breaks(problem)
    yield ""


def _linear_limits(problem: Problem, arrays: Arrays) -> Iterator[str]:
    table, limits = arrays.limits, problem.linear_limits
    terms: list[list[dzn.Row]] = [[] for _ in limits]
    for contract, cell, n in zip(
        *np.nonzero(table.weights * arrays.allows[:, :, None]), strict=True
    ):
        day, skill = divmod(cell, arrays.skill_count)
        row, weight = table.rows[contract, cell, n], table.weights[contract, cell, n]
        terms[row].append(((contract + 1, day, skill + 1, weight), limits[row].rule))
    count = sum(map(len, terms))
    yield "% Linear limits. A term is a contract, a day, a skill and the weight of their people."
    yield f"n_limits = {len(limits)};"
    yield f"low = {dzn.list_of(int(max(0, low)) for low in table.low)};"
    yield f"high = {dzn.list_of(int(high) if np.isfinite(high) else -1 for high in table.high)};"
    yield f"terms_of = {_consecutive(map(len, terms))};"
    yield f"n_terms = {count};"
    yield from dzn.table("term", [f"1..{count}", "1..4"], list(chain(*terms)))


def _limits_in_each_slot(problem: Problem, arrays: Arrays) -> Iterator[str]:
    # Where no skill may be short, the models have no shortfall to limit.
    curves = problem.most_short if problem.understaffing_allowed else ()
    guarded = {skill: curve for skill, curve in enumerate(curves, 1) if curve}
    everyone = range(1, len(problem.skills) + 1)
    seated = (everyone if skill is None else [skill + 1] for skill, _ in arrays.seats)
    yield "\n% Limits in each slot: on a skill's shortfall, and on the people at work."
    yield f"guarded = {dzn.set_of(guarded)};"
    yield f"most_short = {dzn.list_of(chain(*guarded.values()))};"
    yield f"seated = {dzn.list_of(map(dzn.set_of, seated))};"
    yield f"seats = {dzn.list_of(most for _, most in arrays.seats)};"


def _staggered_breaks(problem: Problem) -> Iterator[str]:
    staggers = [contract.stagger for contract in problem.contracts]
    lengths: list[int] = []
    offsets: list[str] = []
    lags: list[range] = []
    for stagger in filter(None, staggers):
        rhythm, own = in_slots(stagger, problem.calendar.slot_minutes)
        lengths += rhythm.lengths
        offsets += (dzn.set_of(each.tolist()) for each in own)
        lags += (*rhythm.lags, range(1))  # nothing follows the last break
    counts = (len(stagger.windows) if stagger else 0 for stagger in staggers)
    yield "\n% Staggered breaks, in slots. A lag runs from one break's start to that of the next."
    yield f"n_breaks = {len(lengths)};"
    yield f"breaks_of = {_consecutive(counts)};"
    yield f"break_length = {dzn.list_of(lengths)};"
    yield f"break_offsets = {dzn.list_of(offsets)};"
    yield f"least_lag = {dzn.list_of(each[0] for each in lags)};"
    yield f"most_lag = {dzn.list_of(each[-1] for each in lags)};"


def _consecutive(sizes: Iterable[int]) -> str:
    """Ranges of these sizes, one after another from 1."""
    ends = [0, *accumulate(sizes)]
    return dzn.list_of(f"{first + 1}..{last}" for first, last in pairwise(ends))
