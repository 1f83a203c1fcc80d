"""The table of backlogs (work that can wait), and its note."""

from shiftdsl._basics.calendar import end_clock
from shiftdsl._output.content.plan_facts import backlog_skills, hours, slots_per_day
from shiftdsl._output.content.skill_curves import skill_curves
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._plan.plan import Plan


def backlog_table(plan: Plan) -> Table:
    columns = ("Skill", "Arrives, h", "In time, h", "Late, h", "Mean wait, min", "Largest pile")
    return Table("Work that can wait", columns, [_row(plan, k) for k in backlog_skills(plan)])


def backlog_note(plan: Plan) -> str:
    note = (
        "Late work is shortfall in the slot in which it arrived. "
        "The pile and the wait are of the work that is done in time."
    )
    return f"{note} The figures are means over the scenarios." if plan.scenarios else note


def _row(plan: Plan, skill: str) -> list[Cell]:
    curves = skill_curves(plan, skill)
    done, pile = sum(curves.done), max(curves.waiting)
    largest = "none"
    if pile:
        slot = curves.waiting.index(pile)
        day = f"{plan.days[slot // slots_per_day(plan)]} " if len(plan.days) > 1 else ""
        largest = f"{hours(plan, pile):,g} h at {day}{end_clock((slot + 1) * plan.slot_minutes)}"
    # Little's law: each unit in the pile at the end of a slot waits for one more slot.
    wait = round(sum(curves.waiting) * plan.slot_minutes / done) if done else None
    amounts = (sum(curves.demand), done, sum(curves.under))
    return [skill, *(hours(plan, amount) for amount in amounts), wait, largest]
