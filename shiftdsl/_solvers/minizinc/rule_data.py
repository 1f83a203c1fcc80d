"""The data of the rules beyond the paper: a function for each section of the model."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, chain, pairwise

import numpy as np

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.staggering import in_slots
from shiftdsl._solvers.minizinc import dzn


def rule_data(problem: Problem, arrays: Arrays) -> Iterator[str]:
    yield from _pay(problem, arrays)
    yield from _tours_and_roles(arrays)
    yield from _backlogs(problem)
    yield from _linear_limits(arrays)
    yield from _limits_in_each_slot(problem, arrays)
    yield from _staggered_breaks(problem)
    yield ""


def _pay(problem: Problem, arrays: Arrays) -> Iterator[str]:
    ranges = [f"1..{len(problem.contracts)}", f"1..{arrays.role_count}"]
    yield "% Pay, by contract and role: the wage for a day, and the rate for a unit of premium."
    for name, table in (("wage", arrays.wages), ("rate", arrays.rates)):
        yield from dzn.table(name, ranges, [(map(int, row), "") for row in table])
    earned, lost = _premium_units(arrays) if arrays.premiums_before[-1] else ([], [])
    yield f"shift_premium = {dzn.list_of(earned)};"
    yield f"break_premium = {dzn.list_of(lost)};"


def _premium_units(arrays: Arrays) -> tuple[list[int], list[int]]:
    """Those earned by option and day, and those lost by staggered break and slot."""
    counting = replace(arrays, wages=0 * arrays.wages, rates=np.ones_like(arrays.rates))
    options, slots = np.arange(len(arrays.option_shifts)), np.arange(arrays.slot_count)
    earned = counting.wages_of(options[:, None], np.arange(arrays.day_count) * arrays.role_count)
    lost = (
        counting.break_refunds(np.array(contract), np.array(0), number, slots)
        for contract, stagger in enumerate(arrays.staggers)
        for number in range(len(stagger.windows) if stagger else 0)
    )
    return list(map(int, earned.ravel())), list(map(int, chain(*lost)))


def _tours_and_roles(arrays: Arrays) -> Iterator[str]:
    in_a_row = (n for n, tour in enumerate(arrays.tours, 1) if tour and tour.in_a_row)
    skills = (dzn.set_of(skill + 1 for skill in own) for own in arrays.roles)
    yield "\n% The days that each contract's people work, and the skills that each role covers."
    yield f"tour_days = {dzn.list_of(arrays.tour_days)};"
    yield f"in_a_row = {dzn.set_of(in_a_row)};"
    yield f"skills_of = {dzn.list_of(skills)};"


def _backlogs(problem: Problem) -> Iterator[str]:
    rows = [(waits, problem.skills[skill]) for skill, waits in problem.backlogs]
    yield "\n% Backlogs: in how many later slots each slot's work may be done."
    yield f"backlog_skill = {dzn.list_of(skill + 1 for skill, _ in problem.backlogs)};"
    yield from dzn.table(
        "waits", [f"1..{len(rows)}", f"0..{problem.calendar.slot_count - 1}"], rows
    )


def _linear_limits(arrays: Arrays) -> Iterator[str]:
    table = arrays.limits
    terms: list[list[dzn.Row]] = [[] for _ in table.rules]
    for contract, cell, n in zip(
        *np.nonzero(table.weights * arrays.allows[:, :, None]), strict=True
    ):
        day, role = divmod(cell, arrays.role_count)
        row, weight = table.rows[contract, cell, n], table.weights[contract, cell, n]
        terms[row].append(((contract + 1, day, role + 1, weight), table.rules[row]))
    count = sum(map(len, terms))
    yield "\n% Linear limits. A term is a contract, a day, a role and the weight of their people."
    yield f"n_limits = {len(terms)};"
    for side, bounds in (("low", table.low), ("high", table.high)):
        is_closed = np.isfinite(bounds)
        yield f"{side} = {dzn.list_of(map(int, np.where(is_closed, bounds, 0)))};"
        yield f"with_{side} = {dzn.set_of(map(int, np.flatnonzero(is_closed) + 1))};"
    yield f"terms_of = {_consecutive(map(len, terms))};"
    yield f"n_terms = {count};"
    yield from dzn.table("term", [f"1..{count}", "1..4"], list(chain(*terms)))


def _limits_in_each_slot(problem: Problem, arrays: Arrays) -> Iterator[str]:
    # Where no skill may be short, the models have no shortfall to limit.
    curves = problem.most_short if problem.understaffing_allowed else ()
    guarded = [skill for skill, curve in enumerate(curves) if curve]
    most_short = (each.most_short[k] or () for each in problem.each_scenario for k in guarded)
    everyone = range(1, arrays.role_count + 1)
    seated = (everyone if role is None else [role + 1] for role, _ in arrays.seats)
    yield "\n% Limits in each slot: on a skill's shortfall, and on the people at work."
    yield f"guarded = {dzn.set_of(skill + 1 for skill in guarded)};"
    yield f"most_short = {dzn.list_of(chain(*most_short))};"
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
