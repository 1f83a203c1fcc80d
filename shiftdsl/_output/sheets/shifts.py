"""The sheets that `_planfiles` reads back. Each holds the whole plan, so it can be saved alone."""

from collections.abc import Iterator

from shiftdsl._basics.limits import MAX_PLAN_ROWS
from shiftdsl._output.content import tables
from shiftdsl._output.content.break_tables import hand_out_days, turns_text
from shiftdsl._output.content.plan_facts import role_names
from shiftdsl._output.content.rotas import roster_rows
from shiftdsl._output.content.shift_rows import ShiftRow, has_staggered_breaks, shift_rows
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._plan.plan import Plan
from shiftdsl._planfiles.own_workbook import (
    FINGERPRINT_SHEET,
    ROSTER_OF_EVERYONE,
    people_fingerprint,
    plan_fingerprints,
)
from shiftdsl._tables.cells.headings import STAGGERED, WHICH_BREAK, WHO_GOES_WHEN

_TIMES = ("template", "start", "end")


def shifts_sheet(plan: Plan) -> Table:
    """Returns the Shifts sheet.

    A one-day plan has a column for each role. A longer plan has a row for each shift and role, and
    a column for each day.
    """
    has_turns = has_staggered_breaks(plan)

    def line(row: ShiftRow, names: list[str], cells: list[tuple[int, str]]) -> list[Cell]:
        breaks = STAGGERED if row.is_staggered else _breaks_cell(row.break_texts)
        people = [row.people(*cell) for cell in cells]
        turns = [_turns_cell(row, *cell) for cell in cells] if has_turns else []
        return [*_times(row), tables.duration_cell(row.minutes), breaks, *names, *people, *turns]

    if len(plan.days) == 1:
        keys, counts = [], list(role_names(plan))
        rows = [line(row, [], [(0, role) for role in role_names(plan)]) for row in shift_rows(plan)]
    else:
        keys, counts, days = ["skill"], list(plan.days), range(len(plan.days))
        rows = [
            line(row, [role], [(day, role) for day in days])
            for row in shift_rows(plan)
            for role in role_names(plan)
            if any(row.people(day, role) for day in days)
        ]
    turns = [f"{WHO_GOES_WHEN} {name}" for name in counts] if has_turns else []
    return Table("Shifts", [*_TIMES, "length", "breaks", *keys, *counts, *turns], rows)


def break_sheets(plan: Plan) -> Iterator[Table]:
    """Yields the Breaks and Hand-out sheets. Only staggered breaks need them."""
    if not has_staggered_breaks(plan):
        return
    day = ["day"] if len(plan.days) > 1 else []
    columns = [*day, "#", *_TIMES, "skill", WHICH_BREAK, "break start", "break end", "paid"]
    if len(turns := list(_turn_lines(plan))) < MAX_PLAN_ROWS:
        yield Table("Breaks", [*columns, "people"], turns)
    if has_hand_out(plan):
        yield Table("Hand-out", [*day, "person", *_TIMES, "skill", "breaks"], list(_people(plan)))


def has_hand_out(plan: Plan) -> bool:
    """Whether the Hand-out sheet is short enough to be read back."""
    return sum(plan.people) < MAX_PLAN_ROWS


def fingerprint_sheet(plan: Plan) -> Table:
    heading = "By these, shiftdsl score tells which sheet was edited"
    weeks = [(str(n), r.skill, week) for r in plan.rotas for n, week in enumerate(r.weeks, 1)]
    people = [(row.name, row.skill, row.days) for row in roster_rows(plan)]
    found = [*plan_fingerprints(plan), *map(people_fingerprint, filter(None, (weeks, people)))]
    found += [ROSTER_OF_EVERYONE] if plan.roster else []
    return Table(FINGERPRINT_SHEET, [heading], [[each] for each in found], is_hidden=True)


def _times(row: ShiftRow) -> list[Cell]:
    end = tables.end_clock_cell(row.start + row.minutes)
    return [row.template, tables.clock_cell(row.start), end]


def _breaks_cell(texts: list[str]) -> str | None:
    return " ".join(texts).replace("–", "-") or None


def _turns_cell(row: ShiftRow, day: int, role: str) -> str | None:
    if not row.is_staggered or not row.people(day, role):
        return None
    pairs = zip(row.kinds, row.turns(day, role), strict=True)
    return "; ".join(f"{kind.text}: {turns_text(turns)}" for kind, turns in pairs)


def _day(plan: Plan, day: int) -> list[Cell]:
    return [plan.days[day]] if len(plan.days) > 1 else []


def _turn_lines(plan: Plan) -> Iterator[list[Cell]]:
    rows = shift_rows(plan)
    for day in range(len(plan.days)):
        for number, row in enumerate(rows, 1):
            for role in role_names(plan):
                shift = [*_day(plan, day), number, *_times(row), role]
                yield from ([*shift, *cells] for cells in _turn_cells(row, day, role))


def _turn_cells(row: ShiftRow, day: int, role: str) -> Iterator[list[Cell]]:
    if not row.kinds and (everyone := row.people(day, role)):
        yield [None, None, None, None, everyone]
    for which, (kind, turns) in enumerate(zip(row.kinds, row.turns(day, role), strict=True), 1):
        for start, people in turns:
            times = tables.clock_cell(start), tables.clock_cell(start + kind.minutes)
            yield [which, *times, "paid" if kind.paid else None, people]


def _people(plan: Plan) -> Iterator[list[Cell]]:
    for day, lines in enumerate(hand_out_days(plan)):
        for person, row, role, breaks in lines:
            yield [*_day(plan, day), person, *_times(row), role, _breaks_cell(breaks)]
