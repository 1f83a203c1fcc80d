"""The records that all plan readers return."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from shiftdsl._plan.crews import Crew
from shiftdsl._plan.plan import PlannedShift, Rota, planned
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.problem import Problem


class Person(NamedTuple):
    """Who works, if the file says. Without a name, the place in the file identifies them."""

    name: str
    row: int = 0
    source: str = ""  # for messages: 'sheet "March", ' before a row, or 'tours[2]' without one
    days: tuple[int, ...] = ()  # that the file has, in the order of time; by default the cycle's
    week: int | None = None  # of a rota, where the row is no person but one of its weeks


class Work(NamedTuple):
    shift: Shift
    template: str | None
    role: int
    day: int
    people: int  # 0 stands for a rota's week without work
    is_guess: bool = False  # the file's breaks are missing, or are for another number of people
    person: Person | None = None
    date: datetime.date | None = None
    week: str = ""  # its name, where the file has several

    @property
    def crew(self) -> Crew:
        """One of its people, before any template is found for them."""
        return Crew(self.shift, self.day, self.role, 1, None, self.template)


class GivenPlan(NamedTuple):
    work: Sequence[Work]
    tours: Sequence[Work] = ()  # of a JSON, where they were edited
    rotas: Sequence[Rota] = ()  # of a JSON; a table's are in its work
    job_moves: JobMoves = ()


def planned_rows(work: Iterable[Work], problem: Problem) -> tuple[PlannedShift, ...]:
    """Merges the work into one row for each shift and template, in the order of the file."""
    staff: dict[tuple[Shift, str | None], list[list[int]]] = defaultdict(
        lambda: [[0] * len(problem.calendar.days) for _ in problem.roles]
    )
    for each in filter(lambda each: each.people, work):
        staff[each.shift, each.template][each.role][each.day] += each.people
    return tuple(
        planned(shift, template, dict(zip(problem.role_names, map(tuple, people), strict=True)))
        for (shift, template), people in staff.items()
    )
