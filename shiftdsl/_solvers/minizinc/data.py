"""Compiles a Problem to the data that both models read."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import printable
from shiftdsl._plan.rules import shift_text
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.minizinc import dzn
from shiftdsl._solvers.minizinc.rule_data import rule_data
from shiftdsl._solvers.minizinc.sizes import Ranges

_LONGEST_DENOMINATOR = 10**12  # that MiniZinc can multiply by a number of shifts


def problem_data(problem: Problem, arrays: Arrays) -> str:
    """A commented .dzn. With `solver_data`, it has all that a model needs."""
    parts = (part(problem) for part in (_sizes, _demand, _peaks, _shift_rules, _shifts, _options))
    return "\n".join(chain(*parts, rule_data(problem, arrays)))


def solver_data(ranges: Ranges, ceiling: int, *sections: Iterable[str]) -> str:
    """`sections` are those of the cuts and of the round."""
    lines = [
        "",
        "% For the solver.",
        f"is_mip = {str(ranges.is_mip).lower()};",
        f"most_people = {dzn.list_of(ranges.most_people.T.ravel().tolist())};",
        f"most_over = {ranges.most_over};  % some best plan has no greater surplus in a slot",
        f"ceiling = {ceiling};  % only plans with an objective up to this count",
        *chain(*sections),
    ]
    return "\n".join(lines) + "\n"


def _sizes(problem: Problem) -> Iterator[str]:
    calendar, step = problem.calendar, problem.step
    yield f"% {printable(problem.title)}"
    yield "% Data for shift_design.mzn or places.mzn. Days and slots count from 0, the rest from 1."
    yield f'step = "{float(step):.12g}";  % weights, wages and the objective count in these'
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
        return problem.in_steps(weight / len(labels))

    under = [
        weight if problem.understaffing_allowed else Fraction() for weight in problem.under_weights
    ]
    yield f"over_weight = {dzn.list_of(map(in_one_scenario, problem.over_weights))};"
    yield f"under_weight = {dzn.list_of(map(in_one_scenario, under))};"
    yield f"shift_weight = {problem.in_steps(problem.shift_weight)};"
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
