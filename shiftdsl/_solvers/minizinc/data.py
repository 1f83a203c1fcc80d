"""Compiles a Problem to the data that both models read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.resources import resource
from shiftdsl._basics.text import listed, printable, quoted
from shiftdsl._plan.rules import shift_text
from shiftdsl._problem.problem import Problem

_MODEL_FILES = {"paper": "shift_design.mzn", "places": "places.mzn"}
_OWN_INCLUDE = re.compile(r'^include "(problem\.mzn)";\n', re.MULTILINE)

# A row of a table, and the comment beside it.
_Row = tuple[Iterable[object], str]


class Neighbourhood(NamedTuple):
    """A part of the problem, for the places model."""

    shifts: Sequence[Sequence[int]] = ()  # by place
    people: Sequence[Sequence[int]] = ()  # by place, option of the shift, day and skill


WHOLE = Neighbourhood()


def model_file(model: str) -> str:
    if model not in _MODEL_FILES:
        models = listed(_MODEL_FILES, "or")
        raise UsageError(f"there is no model called {quoted(model)}: use {models}")
    return _MODEL_FILES[model]


def model_text(model: str) -> str:
    """The model as one file, with the declarations of its data in place of their `include`."""

    def read(name: str) -> str:
        return resource(f"models/{name}").read_text(encoding="utf-8")

    return _OWN_INCLUDE.sub(lambda match: read(match[1]), read(model_file(model)))


def problem_data(problem: Problem) -> str:
    """A commented .dzn. With `solver_data`, it has all that a model needs."""
    parts = (_sizes, _demand, _peaks, _limits, _caps, _shifts, _options)
    return "\n".join(line for part in parts for line in part(problem))


def solver_data(is_mip: bool, most_over: int, ceiling: int, near: Neighbourhood = WHOLE) -> str:
    lines = [
        "",
        "% For the solver.",
        f"is_mip = {str(is_mip).lower()};",
        f"most_over = {most_over};  % some best plan has no greater surplus in a slot",
        f"ceiling = {ceiling};  % only plans with an objective up to this count",
        "% A neighbourhood, for places.mzn. Empty lists are the whole problem.",
        f"near_shifts = {_list(_set(s + 1 for s in shifts) for shifts in near.shifts)};",
        f"near_people = {_list(map(_set, near.people))};",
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
    yield f"n_shifts = {len(problem.shifts)};"
    yield f"n_options = {len(problem.options)};"
    yield f"n_peaks = {len(problem.peaks)};"
    yield f"n_caps = {len(problem.caps)};"


def _demand(problem: Problem) -> Iterator[str]:
    calendar = problem.calendar
    width = calendar.slots_per_day
    rows = [
        (demand[number * width : (number + 1) * width], f"{skill}, {day}")
        for skill, demand in zip(problem.skills, problem.demand, strict=True)
        for number, day in enumerate(calendar.days)
    ]
    yield "\n% People needed in each slot."
    yield from _array("r", [f"1..{len(problem.skills)}", f"0..{calendar.slot_count - 1}"], rows)
    under = problem.under_weights if problem.understaffing_allowed else [Fraction()] * len(rows)
    yield f"over_weight = {_list(map(problem.in_steps, problem.over_weights))};"
    yield f"under_weight = {_list(map(problem.in_steps, under[: len(problem.skills)]))};"
    yield f"shift_weight = {problem.in_steps(problem.shift_weight)};"
    yield f"move_weight = {problem.in_steps(problem.move_weight)};"


def _peaks(problem: Problem) -> Iterator[str]:
    peaks, calendar = problem.peaks, problem.calendar
    yield "\n% Peaks: the slots that give demand, those that may receive it, and how much may move."
    for number, peak in enumerate(peaks, 1):
        skill = printable(problem.skills[peak.skill])
        yield f"% {number}: {skill}, {printable(calendar.stretches_text(peak.slots))}"
    yield f"peak_skill = {_list(peak.skill + 1 for peak in peaks)};"
    yield f"peak_slots = {_list(_set(peak.slots) for peak in peaks)};"
    yield f"peak_window = {_list(_set(peak.window) for peak in peaks)};"
    yield f"budget = {_list(peak.budget for peak in peaks)};"


def _limits(problem: Problem) -> Iterator[str]:
    share = problem.simple_short_share
    short = (n for n, shift in enumerate(problem.shifts, 1) if problem.is_short(shift))
    yield "\n% Limits."
    yield f"max_shifts = {problem.most_shifts};"
    yield f"short_numerator = {share.numerator};"
    yield f"short_denominator = {share.denominator};"
    yield f"short = {_set(short)};"
    yield f"understaffing_allowed = {str(problem.understaffing_allowed).lower()};"


def _caps(problem: Problem) -> Iterator[str]:
    caps = problem.caps
    skills = range(1, len(problem.skills) + 1)
    options: dict[int | None, list[int]] = {cap.template: [] for cap in caps}
    for number, option in enumerate(problem.options, 1):
        for template in {None, option.templates[0]} & options.keys():
            options[template].append(number)
    sets = {template: _set(numbers) for template, numbers in options.items()}
    yield "\n% Bounds on the people who start on a day. A most of -1 is no limit."
    yield f"cap_day = {_list(cap.day for cap in caps)};"
    yield f"cap_skills = {_list(_set(skills if c.skill is None else [c.skill + 1]) for c in caps)};"
    yield f"cap_options = {_list(sets[cap.template] for cap in caps)};"
    yield f"cap_least = {_list(cap.least for cap in caps)};"
    yield f"cap_most = {_list(-1 if cap.most is None else cap.most for cap in caps)};"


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
    yield from _array("edges", [f"1..{len(rows)}", f"1..{2 * count}"], rows)


def _options(problem: Problem) -> Iterator[str]:
    options = problem.options
    of_shift: list[list[int]] = [[] for _ in problem.shifts]
    by_allowed: dict[frozenset[tuple[int, int]], list[int]] = {}
    for number, option in enumerate(options, 1):
        of_shift[option.shift].append(number)
        by_allowed.setdefault(option.allowed, []).append(number)
    rows = []
    for day, day_name in enumerate(problem.calendar.days):
        for skill, name in enumerate(problem.skills):
            groups = (found for allowed, found in by_allowed.items() if (day, skill) in allowed)
            rows.append(([_set(n for group in groups for n in group)], f"{day_name}, {name}"))
    yield "\n% Options: a shift has several where templates give it at other wages or caps."
    if all(numbers == [shift] for shift, numbers in enumerate(of_shift, 1)):
        yield "shift_of = [s | s in S];"
        yield "options_of = [{s} | s in S];"
    else:
        yield f"shift_of = {_list(option.shift + 1 for option in options)};"
        yield f"options_of = {_list(map(_set, of_shift))};"
    has_wages = any(option.cost for option in options)
    wages = _list(problem.in_steps(o.cost) for o in options) if has_wages else "[0 | s in O]"
    yield f"wage = {wages};"
    yield "% The options that may be staffed, for each day and skill."
    days = f"0..{len(problem.calendar.days) - 1}"
    yield from _array("allowed", [days, f"1..{len(problem.skills)}"], rows)
    yield ""


def _array(name: str, ranges: Sequence[str], rows: Sequence[_Row]) -> Iterator[str]:
    yield f"{name} = array{len(ranges)}d({', '.join(ranges)}, ["
    for number, (values, comment) in enumerate(rows, 1):
        line = f"  {', '.join(map(str, values))}{',' if number < len(rows) else ''}"
        yield f"{line}  % {printable(comment)}" if comment else line
    yield "]);"


def _list(values: Iterable[object]) -> str:
    return f"[{', '.join(map(str, values))}]"


def _set(members: Iterable[int]) -> str:
    values = sorted(set(members))
    if len(values) > 1 and values[-1] - values[0] == len(values) - 1:
        return f"{values[0]}..{values[-1]}"
    return "{" + ", ".join(map(str, values)) + "}"
