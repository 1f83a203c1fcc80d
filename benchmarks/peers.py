"""The plain model (1)-(12) in native HiGHS and in OR-Tools CP-SAT, with their default settings.

    python benchmarks/peers.py highs|cpsat|compact SPEC SECONDS THREADS

prints a line of JSON for each plan and for the final bound. Each peer needs a process of its
own: the two libraries cannot be loaded together, and HiGHS can overrun its limit.

`compact` is for the rules beyond the paper: our whole linear form, without cuts, in plain HiGHS.
"""

import json
import math
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

import shiftdsl
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.head_counts import most_people

Terms = list[tuple[int, int]]  # (variable, coefficient)
Report = Callable[[Sequence[float]], None]
PlanIn = Callable[[Sequence[float]], tuple[Staffing, JobMoves]]
Solve = Callable[[float, int, Report], float]  # takes seconds and threads, and gives a bound


@dataclass
class Model:
    """Whole variables from 0 up, and rows of (least, terms, most)."""

    most: list[int] = field(default_factory=list)
    costs: list[int] = field(default_factory=list)
    rows: list[tuple[float, Terms, float]] = field(default_factory=list)
    people: dict[tuple[int, int, int], int] = field(default_factory=dict)

    def variable(self, most: int, cost: int = 0) -> int:
        self.most.append(most)
        self.costs.append(cost)
        return len(self.most) - 1

    def staffing(self, values: Sequence[float]) -> Staffing:
        return {key: round(values[variable]) for key, variable in self.people.items()}


def plain_model(problem: Problem) -> Model:
    model, steps = Model(), problem.in_units
    used = [model.variable(1, steps(problem.shift_weight)) for _ in problem.shifts]
    cover: dict[tuple[int, int], Terms] = defaultdict(list)
    on_shift: dict[int, Terms] = defaultdict(list)
    big_m = most_people(problem_arrays(problem))
    for index, option in enumerate(problem.options):
        contract = problem.contract_of(index)
        for day, skill in sorted(contract.allowed):
            slots = problem.covered_slots(problem.shifts[option.shift], day)
            most = int(big_m[day * len(problem.skills) + skill, index])
            people = model.people[index, day, skill] = model.variable(
                most, steps(contract.wages[skill])
            )
            model.rows.append((-math.inf, [(people, 1), (used[option.shift], -most)], 0))
            on_shift[option.shift].append((people, 1))
            for slot in slots:
                cover[skill, slot].append((people, 1))
    for peak in problem.peaks:
        demand, cost = problem.demand[peak.skill], steps(problem.move_weight)
        moves = [(slot, model.variable(demand[slot], cost), 1) for slot in peak.slots]
        moves += [(slot, model.variable(peak.budget), -1) for slot in peak.window]
        for slot, variable, sign in moves:
            cover[peak.skill, slot].append((variable, sign))
        model.rows.append((0, [(variable, 1) for _, variable, _ in moves], 2 * peak.budget))
        model.rows.append((0, [(variable, sign) for _, variable, sign in moves], 0))
    for skill, demand in enumerate(problem.demand):
        for slot, needed in enumerate(demand):
            terms = cover[skill, slot]
            short = problem.highest_demand[skill][slot] * problem.understaffing_allowed
            under = model.variable(short, steps(problem.under_weights[skill]))
            spare = sum(model.most[variable] for variable, _ in terms)
            over = model.variable(spare, steps(problem.over_weights[skill]))
            model.rows.append((needed, [*terms, (under, 1), (over, -1)], needed))
    _add_limits(model, problem, used, on_shift)
    return model


def _add_limits(
    model: Model, problem: Problem, used: list[int], on_shift: dict[int, Terms]
) -> None:
    if problem.max_shifts is not None:
        model.rows.append((0, [(variable, 1) for variable in used], problem.max_shifts))
    if problem.short_share < 1:
        top, bottom = problem.short_share.as_integer_ratio()
        weights = (problem.is_short(shift) * bottom - top for shift in problem.shifts)
        model.rows.append((-math.inf, list(zip(used, weights, strict=True)), 0))
        model.rows += [(0, [*on_shift[s], (y, -1)], math.inf) for s, y in enumerate(used)]
    for limit in problem.linear_limits:
        counted = [
            (variable, 1)
            for (option, day, skill), variable in model.people.items()
            if limit.total.counts(problem.contract_of(option).templates[0], day, skill)
        ]
        model.rows.append((limit.least, counted, math.inf if limit.most is None else limit.most))


def solve_highs(model: Model, seconds: float, threads: int, report: Report) -> float:
    from shiftdsl._basics.checked_highs import CheckedHighs

    highs = CheckedHighs()
    count = len(model.most)
    highs.addVars(count, [0] * count, model.most)
    highs.changeColsCost(count, range(count), model.costs)
    highs.changeColsIntegrality(count, range(count), [1] * count)
    for least, terms, most in model.rows:
        highs.addRow(least, most, len(terms), [v for v, _ in terms], [c for _, c in terms])
    return run_highs(highs, seconds, threads, report)


def run_highs(highs: Any, seconds: float, threads: int, report: Report) -> float:
    highs.set(time_limit=seconds, threads=threads, mip_rel_gap=0.0)
    highs.subscribe("cbMipImprovingSolution", lambda news: report(news.mip_solution))
    highs.solve()
    return float(highs.getInfo().mip_dual_bound)


def solve_cpsat(model: Model, seconds: float, threads: int, report: Report) -> float:
    from ortools.sat.python import cp_model

    program: Any = cp_model.CpModel()
    variables = [program.new_int_var(0, most, "") for most in model.most]
    for least, terms, most in model.rows:
        total = cp_model.LinearExpr.weighted_sum(
            [variables[v] for v, _ in terms], [c for _, c in terms]
        )
        program.add_linear_constraint(total, int(max(least, -(2**50))), int(min(most, 2**50)))
    program.minimize(cp_model.LinearExpr.weighted_sum(variables, model.costs))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            report(list(self.response_proto.solution))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # With fewer than eight workers it leaves out its neighbourhood searches.
    solver.parameters.num_workers = max(8, threads)
    solver.solve(program, Listener())
    return float(solver.best_objective_bound)


def compact_model(problem: Problem) -> tuple[Solve, PlanIn]:
    from shiftdsl._solvers.highs.form.linear_form import LinearForm
    from shiftdsl._solvers.highs.form.people import columns_of
    from shiftdsl._solvers.highs.form.shift_rules import add_shift_rules
    from shiftdsl._solvers.highs.programme import Programme

    arrays = problem_arrays(problem)
    form, columns = LinearForm(arrays), columns_of(most_people(arrays))
    people = form.add_people(form.builder, columns)
    used, _ = add_shift_rules(form, columns, people.counts, with_cuts=False)
    programme = Programme(form.builder.piece())
    programme.make_integer(np.append(form.integers(people), used))

    def plan_in(values: Sequence[float]) -> tuple[Staffing, JobMoves]:
        crews, job_moves = form.draft(people, np.array(values))
        return arrays.staffing(crews), job_moves

    return partial(run_highs, programme.highs), plan_in


def main(peer: str, path: str, seconds: str, threads: str) -> None:
    problem = build_problem(shiftdsl.load(path))
    if peer == "compact":
        solve, plan_in = compact_model(problem)
    else:
        model = plain_model(problem)
        solve = partial({"highs": solve_highs, "cpsat": solve_cpsat}[peer], model)

        def plan_in(values: Sequence[float]) -> tuple[Staffing, JobMoves]:
            return model.staffing(values), ()

    started = time.monotonic()

    def say(**facts: float) -> None:
        print(json.dumps({"seconds": time.monotonic() - started, **facts}), flush=True)

    def report(values: Sequence[float]) -> None:
        scored = score_staffing(problem, *plan_in(values))
        if not scored.plan.broken:
            say(objective=float(scored.objective))

    say()
    bound = solve(float(seconds), int(threads), report)
    if math.isfinite(bound):
        say(bound=float(problem.proven_bound(bound)))


if __name__ == "__main__":
    main(*sys.argv[1:])
