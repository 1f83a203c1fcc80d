"""Who takes a break when: the break sheet, and a line for each person to hand out."""

from collections.abc import Iterator
from typing import NamedTuple

from shiftdsl._basics.calendar import clock
from shiftdsl._output.content.shift_rows import (
    ShiftRow,
    Turn,
    break_times,
    people_of,
    shift_rows,
)
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._plan.plan import Plan


class HandOutLine(NamedTuple):
    person: int  # counted afresh on each day
    row: ShiftRow
    skill: str
    breaks: list[str]


def hand_out_lines(plan: Plan, day: int) -> Iterator[HandOutLine]:
    person = 0
    for row in shift_rows(plan):
        for skill in plan.skills:
            for entry in row.entries:
                for _ in range(people_of(entry, day, skill)):
                    person += 1
                    yield HandOutLine(person, row, skill, break_times(entry))


def hand_out_tables(plan: Plan) -> Iterator[Table]:
    """One for each day on which anyone works."""
    for day in range(len(plan.days)):
        lines = list(hand_out_lines(plan, day))
        most = max((len(line.breaks) for line in lines), default=0)
        columns = ["Person", "Template", "Time", "Skill", *(f"Break {n + 1}" for n in range(most))]
        rows: list[list[Cell]] = [
            [person, row.template, row.times_text, skill, *breaks, *[None] * (most - len(breaks))]
            for person, row, skill, breaks in lines
        ]
        if rows:
            yield Table(_titled("Lines to hand out", plan, day), columns, rows)


def break_sheets(plan: Plan) -> Iterator[Table]:
    """One for each day on which anyone works a staggered shift."""
    staggered = [row for row in shift_rows(plan) if row.is_staggered]
    skill_heading = ["Skill"] if len(plan.skills) > 1 else []
    for day in range(len(plan.days)):
        rows = [line for row in staggered for line in _break_lines(plan, row, day)]
        if rows:
            columns = ["Shift", *skill_heading, "Break", "Who goes when"]
            yield Table(_titled("Break sheet", plan, day), columns, rows, len(columns) - 1)


def _break_lines(plan: Plan, row: ShiftRow, day: int) -> Iterator[list[Cell]]:
    """The shift and the skill are named on their first line only."""
    for skill in plan.skills:
        if not row.people(day, skill):
            continue
        names = [row.times_text, skill] if len(plan.skills) > 1 else [row.times_text]
        for kind, turns in zip(row.kinds, row.turns(day, skill), strict=True):
            yield [*names, kind.text, turns_text(turns)]
            names = [""] * len(names)


def turns_text(turns: list[Turn]) -> str:
    """`10:15 (4), 10:30 (3)`."""
    return ", ".join(f"{clock(start)} ({people})" for start, people in turns)


def _titled(title: str, plan: Plan, day: int) -> str:
    return f"{title}: {plan.days[day]}" if len(plan.days) > 1 else title
