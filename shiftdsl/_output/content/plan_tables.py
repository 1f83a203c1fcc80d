"""A plan's tables as people read them, in a terminal or on a page."""

from collections.abc import Sequence
from itertools import groupby
from math import floor
from typing import NamedTuple

from shiftdsl._basics.calendar import clock, duration_text, end_clock
from shiftdsl._basics.text import number_text
from shiftdsl._output.content import plan_facts as facts
from shiftdsl._output.content.charts import label
from shiftdsl._output.content.plan_facts import amount_text, role_names
from shiftdsl._output.content.service import service_percentages
from shiftdsl._output.content.shift_rows import ShiftRow, shift_rows
from shiftdsl._output.content.tables import Cell, Formatted, Table
from shiftdsl._output.content.tours import people_beyond_tours
from shiftdsl._output.content.workforce_words import hired_by_template, mixes_money
from shiftdsl._plan.plan import PeakMoves, Plan, calendar_of, moved_jobs
from shiftdsl._studies.measures import hired, on_rotas


class StaffColumn(NamedTuple):
    heading: str
    day: int
    role: str | None  # None for all

    def people(self, row: ShiftRow) -> int:
        return row.people(self.day, self.role)


HEAD_COUNT = StaffColumn("People", 0, None)  # of a plan of one day
_SHORTEST_RUN = 4  # this many equal moves in a row are written as one stretch
_MOST_CELLS = 20_000  # in the tables of all roles together
_LONGEST_NAME = 18  # of a template, where another table has it in full
_ON_ROTAS = "People on rotas"
_ON_TOURS = "People on tours"
_NOBODY = Formatted(0, "·")


def people_cell(people: int) -> Cell:
    return people or _NOBODY


def by_day(plan: Plan, role: str | None = None) -> list[StaffColumn]:
    """Returns a column for each day on which anyone starts work."""
    used = (day for day, people in enumerate(plan.people) if people)
    return [StaffColumn(plan.days[day], day, role) for day in used]


def by_role(plan: Plan) -> list[StaffColumn]:
    """Returns a column for each role of a one-day plan."""
    return [StaffColumn(role, 0, role) for role in role_names(plan)]


def people_columns(plan: Plan) -> list[StaffColumn]:
    """Returns columns by role for a one-day plan, and by day for a longer plan."""
    if len(plan.days) > 1:
        return by_day(plan)
    return [*by_role(plan), HEAD_COUNT] if len(role_names(plan)) > 1 else [HEAD_COUNT]


def people_table(
    plan: Plan, title: str, columns: list[StaffColumn], in_full: bool = False
) -> Table:
    """Returns a table of the shifts with people in `columns`, numbered as among all shifts."""
    headings = ["#", "Template", "Time"] + (["Length", "Breaks"] if in_full else [])
    shifts = shift_rows(plan)
    people = [[column.people(shift) for column in columns] for shift in shifts]
    rows = []
    for number, (shift, counts) in enumerate(zip(shifts, people, strict=True), 1):
        name = shift.template if in_full else label(shift.template or "", _LONGEST_NAME)
        cells: list[Cell] = [number, name, shift.times_text]
        if in_full:
            breaks = ("staggered: " if shift.is_staggered else "") + ", ".join(shift.break_texts)
            cells += [duration_text(shift.minutes), breaks]
        if in_full or any(counts):
            rows.append([*cells, *map(people_cell, counts)])
    total = [None, "Total", *[None] * (len(headings) - 2), *map(sum, zip(*people, strict=True))]
    table = Table(title, [*headings, *(column.heading for column in columns)], rows, 3, total)
    return table.without_empty_columns() if rows else table


def tables_by_role(plan: Plan) -> list[Table]:
    """Returns a table of shifts by day for each role, if there are several days and roles."""
    if len(plan.days) == 1 or len(role_names(plan)) == 1 or is_too_large(plan):
        return []
    tables = (
        people_table(plan, f"People: {role}", by_day(plan, role)) for role in role_names(plan)
    )
    return [table for table in tables if table.rows]


def is_too_large(plan: Plan) -> bool:
    """Whether the plan is too large to show a table for each role."""
    roles = (
        {role for entry in row.entries for role, days in entry.staff.items() if any(days)}
        for row in shift_rows(plan)
    )
    cells = sum(map(len, roles)) * len(plan.days)
    return len(plan.days) > 1 and len(role_names(plan)) > 1 and cells > _MOST_CELLS


def moves_table(plan: Plan) -> Table:
    """A row for each peak that gave any demand away."""
    rows: list[list[Cell]] = [
        [
            peak.skill,
            peak_text(plan, peak),
            f"{amount_text(facts.moved(peak))} of {amount_text(peak.budget)}",
            _places(plan, peak, leaving=True),
            _places(plan, peak, leaving=False),
        ]
        for peak in plan.peaks
        if peak.moves
    ]
    return Table("Demand moved", ["Skill", "Peak", "Budget used", "From", "To"], rows, 2)


def peak_text(plan: Plan, peak: PeakMoves) -> str:
    if not peak.slots:
        return ""
    day, slot = divmod(peak.slots[0], facts.slots_per_day(plan))
    stretch = facts.stretch_text(slot * plan.slot_minutes, len(peak.slots) * plan.slot_minutes)
    return stretch if len(plan.days) == 1 else f"{plan.days[day]} {stretch}"


def _places(plan: Plan, peak: PeakMoves, leaving: bool) -> str:
    """Formats a peak's moves as `10:00 (3), 12:00 (1)`, naming any day other than the peak's."""
    per_day = facts.slots_per_day(plan)
    own_day = peak.slots[0] // per_day if peak.slots else None

    def place(slot: int) -> str:
        same_day = slot // per_day == own_day
        return clock(slot * plan.slot_minutes) if same_day else calendar_of(plan).slot_text(slot)

    moves = [move for move in facts.moves_in_order(plan, peak) if (move.change < 0) == leaving]
    texts = []
    for (_, change), pairs in groupby(enumerate(moves), lambda p: (p[1].slot - p[0], p[1].change)):
        slots = [move.slot for _, move in pairs]
        if len(slots) < _SHORTEST_RUN:
            texts += [f"{place(slot)} ({amount_text(abs(change))})" for slot in slots]
        else:
            end = end_clock((slots[-1] + 1) * plan.slot_minutes)
            texts.append(f"{place(slots[0])}–{end} ({amount_text(abs(change))} each)")
    return ", ".join(texts)


def totals_table(plan: Plan) -> Table:
    total = facts.totals(plan)
    amounts = {
        "Demand": total.demand,
        "Staffed": total.staffed,
        "Shortfall (under)": total.under,
        "Surplus (over)": total.over,
    }
    if plan.peaks:
        amounts["Demand moved"] = total.moved
    if facts.backlog_skills(plan):
        amounts["Done after a wait"] = facts.waited(plan)
    rows: list[list[Cell]] = [[k, round(n, 2), facts.hours(plan, n)] for k, n in amounts.items()]
    rows.append(["Paid time", None, round(plan.paid_hours, 2)])
    return Table("Totals", ["", "Slots", "Hours"], rows)


def baseline_table(plan: Plan, baseline: Plan) -> Table:
    templates = list(hired_by_template(baseline) | hired_by_template(plan))
    before, after = measures(baseline, templates), measures(plan, templates)
    # People who fit no tour are not counted, so fewer would not mean better.
    if baseline.broken and people_beyond_tours(baseline):
        after = {name: n for name, n in after.items() if not name.startswith(_ON_TOURS)}
    if not baseline.rotas:
        del after[_ON_ROTAS]
    rows: list[list[Cell]] = [
        [name, before[name], after[name], _change(after[name] - before[name])]
        for name in after
        if before[name] or after[name] or name == "Objective"
    ]
    if mixes_money(plan) or mixes_money(baseline):
        rows[-1][0] = "Objective: wages plus weighted slots"
    return Table("Against the baseline", ["", "Baseline", "This plan", "Change"], rows)


def measures(plan: Plan, templates: Sequence[str] = ()) -> dict[str, float]:
    total, on_tours = facts.totals(plan), hired_by_template(plan)
    return {
        "Wages": round(plan.costs.get("wages", 0), 2),
        "Of that, premiums": round(plan.premiums or 0, 2),
        "Paid hours": round(plan.paid_hours, 2),
        _ON_ROTAS: on_rotas(plan),
        _ON_TOURS: hired(plan),
        **{f"{_ON_TOURS} of {name}": on_tours[name] for name in templates if len(templates) > 1},
        "People, summed over the days" if len(plan.days) > 1 else "People": sum(plan.people),
        "Shifts": plan.shift_count,
        "Demand covered, %": floor(1000 * facts.covered_share(total.demand, total.under)) / 10,
        **service_percentages(plan),
        "Shortfall, hours": facts.hours(plan, total.under),
        "Surplus, hours": facts.hours(plan, total.over),
        "Demand moved, hours": facts.hours(plan, total.moved),
        **({"Jobs moved": len(moved_jobs(plan))} if plan.jobs else {}),
        "Rules broken": len(plan.broken),
        "Objective": plan.objective or 0,
    }


def _change(amount: float) -> Formatted:
    amount = round(amount, 4)
    return Formatted(amount, f"{'+' if amount > 0 else ''}{number_text(amount)}")
