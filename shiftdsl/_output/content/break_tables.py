"""Who takes a break when: the break sheet, and a line for each person to hand out."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import count, product
from operator import attrgetter
from typing import NamedTuple

from shiftdsl._basics.calendar import clock
from shiftdsl._output.content.plan_facts import role_heading, role_names
from shiftdsl._output.content.shift_rows import (
    ShiftRow,
    Turn,
    break_times,
    people_of,
    shift_rows,
)
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._output.content.tours import Post, tour_rows
from shiftdsl._plan.plan import Plan, counted_shift
from shiftdsl._studies.measures import hired


class HandOutLine(NamedTuple):
    person: int
    row: ShiftRow
    role: str
    breaks: list[str]


def hand_out_days(plan: Plan) -> Iterator[list[HandOutLine]]:
    """Yields each day's lines. People on tours get the lowest numbers, the same on every day."""
    rows, tours, roles = shift_rows(plan), tour_rows(plan), role_names(plan)
    for day in range(len(plan.days)):
        on_tour: dict[Post, deque[int]] = defaultdict(deque)
        for tour in tours:
            if tour.is_on[day]:
                on_tour[tour.post].extend(tour.persons)
        lines, others = [], count(hired(plan) + 1)
        for row, role in product(rows, roles):
            persons = on_tour[Post(counted_shift(row.entries[0]), row.template, role)]
            for entry in row.entries:
                for _ in range(people_of(entry, day, role)):
                    person = persons.popleft() if persons else next(others)
                    lines.append(HandOutLine(person, row, role, break_times(entry)))
        yield sorted(lines, key=attrgetter("person"))


def hand_out_tables(plan: Plan) -> Iterator[Table]:
    """Yields a hand-out table for each day on which anyone works."""
    for day, lines in enumerate(hand_out_days(plan)):
        most = max((len(line.breaks) for line in lines), default=0)
        has_roles = len(role_names(plan)) > 1
        columns = ["Person", "Template", "Time", role_heading(plan)]
        columns += [f"Break {n + 1}" for n in range(most)]
        rows: list[list[Cell]] = [
            [
                person,
                row.template,
                row.times_text,
                role if has_roles else None,
                *breaks,
                *[None] * (most - len(breaks)),
            ]
            for person, row, role, breaks in lines
        ]
        if rows:
            yield Table(
                _titled("Lines to hand out", plan, day), columns, rows
            ).without_empty_columns()


def break_sheets(plan: Plan) -> Iterator[Table]:
    """Yields a break sheet for each day on which anyone works a staggered shift."""
    staggered = [row for row in shift_rows(plan) if row.is_staggered]
    who = [role_heading(plan)] if len(role_names(plan)) > 1 else []
    for day in range(len(plan.days)):
        rows = [line for row in staggered for line in _break_lines(plan, row, day)]
        if rows:
            columns = ["Shift", *who, "Break", "Who goes when"]
            yield Table(_titled("Break sheet", plan, day), columns, rows, len(columns) - 1)


def _break_lines(plan: Plan, row: ShiftRow, day: int) -> Iterator[list[Cell]]:
    """Yields a line for each role and break. Only a role's first line names the shift and role."""
    for role in role_names(plan):
        if not row.people(day, role):
            continue
        names = [row.times_text, role] if len(role_names(plan)) > 1 else [row.times_text]
        for kind, turns in zip(row.kinds, row.turns(day, role), strict=True):
            yield [*names, kind.text, turns_text(turns)]
            names = [""] * len(names)


def turns_text(turns: list[Turn]) -> str:
    """Formats break starts and their people as `10:15 (4), 10:30 (3)`."""
    return ", ".join(f"{clock(start)} ({people})" for start, people in turns)


def _titled(title: str, plan: Plan, day: int) -> str:
    return f"{title}: {plan.days[day]}" if len(plan.days) > 1 else title
