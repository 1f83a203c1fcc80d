"""Compiles a Problem to the data that both models read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, chain, pairwise

import numpy as np
from numpy.typing import NDArray

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import printable
from shiftdsl._plan.rules import shift_text
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.cuts import demand_jumps, needed_shifts
from shiftdsl._solvers.common.staggering import in_slots, work_edges
from shiftdsl._solvers.minizinc.data import dzn
from shiftdsl._solvers.minizinc.data.sizes import Ranges

_LONGEST_DENOMINATOR = 10**12  # that MiniZinc can multiply by a number of shifts
NO_CUTS = ("changing = [];", "jumps = [];", "needed_shifts = [];")


WHOLE_PROBLEM = (
    "% This is the whole problem, and no round of it.",
    "near_shifts = [];",
    "near_people = [];",
    "least_people = [];",
    "present_picks = [];",
    "present_people = [];",
    "kept_shifts = {};",
    "kept_at_work = array2d(R, T, [0 | k in R, t in T]);",
    "kept_total = [0 | l in L];",
    "kept_wages = 0;",
)


def problem_data(problem: Problem, arrays: Arrays) -> str:
    """Returns a commented .dzn. Together with `solver_data`, it has all that a model needs."""
    parts = (part(problem) for part in (_sizes, _demand, _peaks, _shift_rules, _shifts, _options))
    return "\n".join(chain(*parts, _rule_data(problem, arrays)))


def solver_data(ranges: Ranges, ceiling: int, *sections: Iterable[str]) -> str:
    """Returns the data that depends on the solver, with the sections of the cuts and the round."""
    lines = [
        "",
        "% For the solver.",
        f"is_mip = {str(ranges.is_mip).lower()};",
        f"has_own_constraints = {str(ranges.has_own_constraints).lower()};",
        f"most_people = {dzn.list_of(ranges.most_people.T.ravel().tolist())};",
        f"most_over = {ranges.most_over};  % some best plan has no greater surplus in a slot",
        f"ceiling = {ceiling};  % only plans with an objective up to this count",
        *chain(*sections),
    ]
    return "\n".join(lines) + "\n"


def _sizes(problem: Problem) -> Iterator[str]:
    calendar, unit = problem.calendar, problem.cost_unit
    yield f"% {printable(problem.title)}"
    yield "% Data for shift_design.mzn or places.mzn. Days and slots count from 0, the rest from 1."
    yield f'cost_unit = "{float(unit):.12g}";  % weights, wages and the objective count in it'
    yield f"slots_per_day = {calendar.slots_per_day};  % of {duration_text(calendar.slot_minutes)}"
    yield f"n_days = {len(calendar.days)};  % {printable(', '.join(calendar.days))}"
    yield f"n_skills = {len(problem.skills)};  % {printable(', '.join(problem.skills))}"
    yield f"n_roles = {len(problem.roles)};  % {printable(', '.join(problem.role_names))}"
    yield f"n_shifts = {len(problem.shifts)};"
    yield f"n_options = {len(problem.options)};"
    yield f"n_peaks = {len(problem.peaks)};"
    yield f"n_backlogs = {len(problem.backlogs)};"
    yield f"n_scenarios = {len(problem.each_scenario)};"
    yield f"n_contracts = {len(problem.contracts)};"


def _demand(problem: Problem) -> Iterator[str]:
    calendar = problem.calendar
    width = calendar.slots_per_day
    labels = [f"{scenario.name}, " for scenario in problem.scenarios] or [""]
    rows = [
        (demand[number * width : (number + 1) * width], f"{label}{skill}, {day}")
        for label, scenario in zip(labels, problem.each_scenario, strict=True)
        for skill, demand in zip(problem.skills, scenario.demand, strict=True)
        for number, day in enumerate(calendar.days)
    ]
    ranges = [f"1..{len(labels)}", f"1..{len(problem.skills)}", f"0..{calendar.slot_count - 1}"]
    yield "\n% People needed, by scenario, skill and slot."
    yield from dzn.table("r", ranges, rows)

    def in_one_scenario(weight: Fraction) -> int:
        return problem.in_units(weight / len(labels))

    under = [
        weight if problem.understaffing_allowed else Fraction() for weight in problem.under_weights
    ]
    yield f"over_weight = {dzn.list_of(map(in_one_scenario, problem.over_weights))};"
    yield f"under_weight = {dzn.list_of(map(in_one_scenario, under))};"
    yield f"shift_weight = {problem.in_units(problem.shift_weight)};"
    yield f"move_weight = {in_one_scenario(problem.move_weight)};"


def _peaks(problem: Problem) -> Iterator[str]:
    peaks, calendar = problem.peaks, problem.calendar
    yield "\n% Peaks: the slots that give demand, those that may receive it, and how much may move."
    for number, peak in enumerate(peaks, 1):
        skill = printable(problem.skills[peak.skill])
        yield f"% {number}: {skill}, {printable(calendar.stretches_text(peak.slots))}"
    yield f"peak_skill = {dzn.list_of(peak.skill + 1 for peak in peaks)};"
    yield f"peak_slots = {dzn.list_of(dzn.set_of(peak.slots) for peak in peaks)};"
    yield f"peak_window = {dzn.list_of(dzn.set_of(peak.window) for peak in peaks)};"
    scenarios = problem.each_scenario
    budgets = dzn.list_of(peak.budget for scenario in scenarios for peak in scenario.peaks)
    yield f"budget = array2d(1..{len(scenarios)}, 1..{len(peaks)}, {budgets});"


def _shift_rules(problem: Problem) -> Iterator[str]:
    share = problem.short_share
    if share.denominator > _LONGEST_DENOMINATOR:
        share = problem.simple_short_share
    short = (n for n, shift in enumerate(problem.shifts, 1) if problem.is_short(shift))
    yield "\n% Limits."
    yield f"max_shifts = {problem.most_shifts};"
    remark = "" if share == problem.short_share else ", which allows the same plans as this"
    yield f"% short_share is {float(problem.short_share):.15g}{remark}."
    yield f"short_numerator = {share.numerator};"
    yield f"short_denominator = {share.denominator};"
    yield f"short = {dzn.set_of(short)};"
    yield f"understaffing_allowed = {str(problem.understaffing_allowed).lower()};"


def _shifts(problem: Problem) -> Iterator[str]:
    size = problem.calendar.slot_minutes
    yield f"start_slot = {dzn.list_of(shift.start // size for shift in problem.shifts)};"
    runs = [shift.work_runs(size) for shift in problem.shifts]
    count = max([1, *map(len, runs)])
    rows = []
    for number, (shift, own) in enumerate(zip(problem.shifts, runs, strict=True), 1):
        edges = [edge for run in own for edge in run] or [shift.start // size]
        edges += edges[-1:] * (2 * count - len(edges))
        rows.append((edges, f"{number}: {shift_text(shift)}"))
    yield "\n% Each shift's runs of work, as pairs of a first slot and the slot after the last."
    yield f"n_runs = {count};"
    yield from dzn.table("edges", [f"1..{len(rows)}", f"1..{2 * count}"], rows)


def _options(problem: Problem) -> Iterator[str]:
    options = problem.options
    of_shift: list[list[int]] = [[] for _ in problem.shifts]
    for number, option in enumerate(options, 1):
        of_shift[option.shift].append(number)
    contracts = list(enumerate(problem.contracts, 1))
    rows = [
        ([dzn.set_of(n for n, c in contracts if (day, role) in c.allowed)], f"{day_name}, {name}")
        for day, day_name in enumerate(problem.calendar.days)
        for role, name in enumerate(problem.role_names)
    ]
    yield "\n% Options: a shift has several where templates give it on other contracts."
    if all(numbers == [shift] for shift, numbers in enumerate(of_shift, 1)):
        yield "shift_of = [s | s in S];"
        yield "options_of = [{s} | s in S];"
    else:
        yield f"shift_of = {dzn.list_of(option.shift + 1 for option in options)};"
        yield f"options_of = {dzn.list_of(map(dzn.set_of, of_shift))};"
    yield f"contract_of = {dzn.list_of(option.contract + 1 for option in options)};"
    yield "% The contracts on which people may work, for each day and role."
    days = f"0..{len(problem.calendar.days) - 1}"
    yield from dzn.table("allowed", [days, f"1..{len(problem.roles)}"], rows)
    yield ""


def _rule_data(problem: Problem, arrays: Arrays) -> Iterator[str]:
    yield from _pay(problem, arrays)
    yield from _tours_and_roles(arrays)
    yield from _backlogs(problem)
    yield from _jobs(problem, arrays)
    yield from _linear_limits(arrays)
    yield from _baseline(arrays)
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
    """Returns the units earned by option and day, and those lost by staggered break and slot."""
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


def _jobs(problem: Problem, arrays: Arrays) -> Iterator[str]:
    calendar, moves = problem.calendar, arrays.jobs.listed_moves()
    bringing, taking = (defaultdict[tuple[int, int], list[int]](list) for _ in range(2))
    moves_of = defaultdict(list)
    for number, (index, move) in enumerate(moves, 1):
        job = problem.jobs[index]
        before, after = set(job.slots(calendar)), set(job.slots(calendar, move))
        moves_of[index].append(number)
        for table, slots in ((bringing, after - before), (taking, before - after)):
            for slot in slots:
                table[job.skill, slot].append(number)
    yield "\n% Jobs, their moves, and the slots that each move changes."
    yield f"n_jobs = {len(problem.jobs)};"
    yield f"n_moves = {len(moves)};"
    yield f"job_weight = {problem.in_units(problem.job_weight)};"
    yield f"most_jobs_moved = {problem.most_jobs_moved};"
    yield f"job_people = {dzn.list_of(job.people for job in problem.jobs)};"
    yield f"moves_of = {dzn.list_of(dzn.set_of(moves_of[n]) for n in range(len(problem.jobs)))};"
    yield f"job_of = {dzn.list_of(index + 1 for index, _ in moves)};"
    work = arrays.scenarios[0].demand - arrays.scenarios[0].divisible
    values = dzn.list_of(work.ravel().tolist()) if problem.jobs else "[0 | k in K, t in T]"
    yield f"planned_work = array2d(K, T, {values});"
    for name, table in (("bringing", bringing), ("taking", taking)):
        sets = (dzn.set_of(table[place]) for place in np.ndindex(work.shape))
        yield f"{name} = array2d(K, T, {dzn.list_of(sets) if moves else '[{} | k in K, t in T]'});"


def _linear_limits(arrays: Arrays) -> Iterator[str]:
    table = arrays.limits
    terms: list[list[dzn.Row]] = [[] for _ in table.rules]
    for contract, day_role, n in zip(
        *np.nonzero(table.weights * arrays.allows[:, :, None]), strict=True
    ):
        day, role = divmod(day_role, arrays.role_count)
        row, weight = table.rows[contract, day_role, n], table.weights[contract, day_role, n]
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


def _baseline(arrays: Arrays) -> Iterator[str]:
    new = np.flatnonzero(arrays.is_new & (arrays.most_new_shifts is not None))
    yield "\n% Limits on the change from today's plan."
    crews = np.flatnonzero(arrays.limits.is_baseline)
    yield f"baseline_crews = {dzn.set_of((crews + 1).tolist())};"
    yield f"most_changes = {arrays.limits.most_changes};"
    yield f"new_shifts = {dzn.set_of((new + 1).tolist())};"
    yield f"most_new_shifts = {arrays.most_new_shifts or 0};"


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


def cut_data(arrays: Arrays) -> Iterator[str]:
    """Yields the data of cuts.mzn. There are no cuts where the choice of shifts is free."""
    if not (arrays.shifts_matter and len(arrays.starts)):
        yield from NO_CUTS
        return
    shifts = np.arange(len(arrays.starts))
    changing = (at_slot for side in work_edges(arrays, shifts) for at_slot in side.T)
    needed = () if arrays.max_shifts is None else needed_shifts(arrays, shifts)
    yield "% Cuts, for a MIP solver."
    yield f"changing = {_sets_of_shifts(changing)};"
    yield f"jumps = {dzn.list_of(_jumps(arrays))};"
    yield f"needed_shifts = {_sets_of_shifts(needed)};"


def _jumps(arrays: Arrays) -> Iterator[int]:
    for scenario, needs in enumerate(arrays.scenarios):
        for side in (0, 1):
            jumps = np.transpose(demand_jumps(arrays, needs, is_fall=bool(side)))
            for skill, low, high, time, size in jumps.tolist():
                edge = side * arrays.slots_per_day + time
                yield from (scenario + 1, skill + 1, low, high, edge + 1, size)


def _sets_of_shifts(masks: Iterable[NDArray[np.bool_]]) -> str:
    return dzn.list_of(dzn.set_of((np.flatnonzero(mask) + 1).tolist()) for mask in masks)
