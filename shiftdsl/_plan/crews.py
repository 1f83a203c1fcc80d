"""Matches the rows of a plan to the problem's options. A typed plan seldom names templates."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._plan.flow import SINK, SOURCE, Network
from shiftdsl._plan.plan import PlannedShift, shift_of
from shiftdsl._problem.problem import Option, Problem, Shift


class Crew(NamedTuple):
    """People of one skill on one shift on one day."""

    shift: Shift
    day: int
    skill: int
    people: int
    option: Option | None  # None where no template allows them
    named: str | None = None  # the template that the row names


def options_of(problem: Problem, shift: Shift) -> Sequence[Option]:
    index = bisect_left(problem.shifts, shift)
    if problem.shifts[index : index + 1] != (shift,):
        return ()
    return [problem.options[option] for option in problem.option_range(index)]


def match_crews(problem: Problem, rows: Sequence[PlannedShift]) -> list[Crew]:
    settled: list[Crew] = []
    open_choices: list[tuple[Crew, list[Option]]] = []
    for crew in _crews(problem, rows):
        options = [
            o for o in options_of(problem, crew.shift) if (crew.day, crew.skill) in o.allowed
        ]
        named = [
            o for o in options if crew.named in [problem.templates[t].name for t in o.templates]
        ]
        options = named or options
        if len(options) > 1:
            open_choices.append((crew, options))
        else:
            settled.append(crew._replace(option=options[0] if options else None))
    return settled + _best_choices(problem, open_choices, settled)


def _crews(problem: Problem, rows: Sequence[PlannedShift]) -> Iterator[Crew]:
    for row in rows:
        shift = shift_of(row)
        for name, by_day in row.staff.items():
            for day, people in enumerate(by_day):
                if people:
                    yield Crew(shift, day, problem.skills.index(name), people, None, row.template)


def _best_choices(
    problem: Problem, choices: list[tuple[Crew, list[Option]]], settled: list[Crew]
) -> list[Crew]:
    """Shares people among templates so that head counts hold if they can, at the least cost."""
    if not choices:
        return []
    everyone = sum(crew.people for crew, _ in choices)
    penalty = sum(problem.in_steps(o.cost) for _, options in choices for o in options) + 1
    caps = {(cap.day, cap.template): cap for cap in problem.caps}
    taken: Counter[tuple[int, int]] = Counter()
    for crew in settled:
        if crew.option:
            taken[crew.day, crew.option.templates[0]] += crew.people
    network = Network()
    arcs = []
    for index, (crew, options) in enumerate(choices):
        network.add(SOURCE, index, crew.people)
        for option in options:
            place, cost = (crew.day, option.templates[0]), problem.in_steps(option.cost)
            arcs.append((crew, option, network.add(index, place, crew.people, cost)))
    for place in dict.fromkeys((crew.day, option.templates[0]) for crew, option, _ in arcs):
        cap = caps.get(place)
        wanted = max(0, cap.least - taken[place]) if cap else 0
        room = everyone if cap is None or cap.most is None else cap.most - taken[place] - wanted
        network.add(place, SINK, wanted)
        network.add(place, SINK, max(0, room), penalty)
        network.add(place, SINK, everyone, 2 * penalty)
    network.fill()
    return [crew._replace(people=arc.flow, option=option) for crew, option, arc in arcs if arc.flow]


def nearest_template(problem: Problem, crew: Crew) -> int | None:
    """For people whom no template allows: the one they name, else the one most like their shift."""
    names = [template.name for template in problem.templates]
    if crew.named in names:
        return names.index(crew.named)

    def distance(option: Option) -> tuple[bool, int]:
        shift = problem.shifts[option.shift]
        apart = (shift.start - crew.shift.start) % DAY_MINUTES
        minutes = min(apart, DAY_MINUTES - apart) + abs(shift.minutes - crew.shift.minutes)
        return (crew.day, crew.skill) not in option.allowed, minutes

    return min(problem.options, key=distance).templates[0] if problem.options else None
