"""The score of a roster of several weeks: a row for each, and their mean."""

from statistics import fmean

from shiftdsl._basics.text import counted, number_text
from shiftdsl._output.content.charts import HeatCell, HeatMap
from shiftdsl._output.content.plan_facts import covered_share, totals
from shiftdsl._output.content.plan_words import share_text
from shiftdsl._output.content.report import Notice, Part, Report
from shiftdsl._output.content.service import level_cell, level_of, slots_with_calls
from shiftdsl._output.content.studies.words import OBJECTIVE
from shiftdsl._output.content.tables import Cell, Table, share_cell
from shiftdsl._plan.plan import Plan

_COLUMNS = ("Objective", "Wages", "Paid hours", "Shortfall (h)", "Surplus (h)", "Broken rules")


def weeks_report(plan: Plan) -> Report:
    unit = "day" if len(plan.days) == 1 else "week"
    best, *_, worst = sorted(plan.weeks, key=lambda week: week.objective or 0)
    wages = plan.costs["wages"]
    money = f" Wages come to {number_text(round(wages, 2))} a {unit}." if wages else ""
    lead = (
        f"The roster has {counted(len(plan.weeks), unit)}. On average, it covers "
        f"{share_text(_cover(plan))} of demand, and its objective is "
        f"{number_text(plan.objective or 0)}.{money}"
    )
    if best.objective != worst.objective:
        ends = (f"{number_text(week.objective or 0)} ({week.title})" for week in (best, worst))
        lead += f" It ranges from {' to '.join(ends)}."
    rows = [_row(week.title.removeprefix("week of "), [week]) for week in plan.weeks]
    columns = (unit.capitalize(), *_COLUMNS, "Cover", "Service level")
    table = Table(f"{unit.capitalize()}s", columns, [*rows, _row("Mean", list(plan.weeks))])
    cells = [[HeatCell(week.objective, number_text(week.objective or 0))] for week in plan.weeks]
    names = [week.title for week in plan.weeks]
    return Report(
        title=plan.title,
        lead=lead,
        caveats=plan.messages,
        parts=[Part(table.without_empty_columns(), f"To see one {unit} in full, add --dates.")],
        method=f"Each {unit} was scored on its own, as if it repeated, against the spec's demand. "
        f"{OBJECTIVE}",
        faults=Notice("Broken rules", plan.broken) if plan.broken else None,
        main_charts=[HeatMap(f"The objective of each {unit}", "", "", ["Objective"], names, cells)],
        sheets=[table],
    )


def _cover(plan: Plan) -> float:
    return covered_share(totals(plan).demand, plan.under or 0)


def _row(name: str, weeks: list[Plan]) -> list[Cell]:
    def figures(week: Plan) -> tuple[float, ...]:
        hours = ((slots or 0) * week.slot_minutes / 60 for slots in (week.under, week.over))
        return week.objective or 0, week.costs["wages"], week.paid_hours, *hours, len(week.broken)

    objective, wages, *others = map(fmean, zip(*map(figures, weeks), strict=True))
    calls = [slot for week in weeks for own in slots_with_calls(week).values() for slot in own]
    return [
        name,
        round(objective, 2),
        round(wages, 2) or None,
        *(round(figure, 1) for figure in others),
        share_cell(fmean(map(_cover, weeks)), 1),
        level_cell(level_of(calls)) if calls else None,
    ]
