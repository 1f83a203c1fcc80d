"""What every reader of a plan gives."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from shiftdsl._plan.plan import PlannedShift, planned
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem


class Person(NamedTuple):
    """Who works, where a file tells. Without a name, the same people on all days of one place."""

    name: str
    row: int = 0
    source: str = ""  # a sheet, as 'sheet "March", ', or without a row the whole of the place


class Work(NamedTuple):
    shift: Shift
    template: str | None
    role: int
    day: int
    people: int
    is_guess: bool = False  # the file's breaks are missing, or are for another number of people
    person: Person | None = None


def planned_rows(work: Iterable[Work], problem: Problem) -> tuple[PlannedShift, ...]:
    """One row for each shift and template, in the order of the file."""
    staff: dict[tuple[Shift, str | None], list[list[int]]] = defaultdict(
        lambda: [[0] * len(problem.calendar.days) for _ in problem.roles]
    )
    for each in work:
        staff[each.shift, each.template][each.role][each.day] += each.people
    return tuple(
        planned(shift, template, dict(zip(problem.role_names, map(tuple, people), strict=True)))
        for (shift, template), people in staff.items()
    )
