"""A plan's tables as spreadsheets and scripts read them. `_planfiles` reads the first one back."""

from shiftdsl._basics.calendar import clock_minutes
from shiftdsl._output.content.plan_facts import break_texts, slots_per_day, transfers
from shiftdsl._output.content.plan_tables import baseline_table, peak_text, totals_table
from shiftdsl._output.content.plan_words import lead, objective_sum, search_sentences
from shiftdsl._output.content.tables import (
    Cell,
    Chart,
    Table,
    clock_cell,
    duration_cell,
    end_clock_cell,
)
from shiftdsl._output.plots.pictures import BLUE, INK, ORANGE
from shiftdsl._plan.plan import Plan, PlannedShift

_TIMES = ("template", "start", "end", "length", "breaks")
_SERIES = {"demand": ORANGE, "smoothed": INK, "staffed": BLUE}


def plan_sheets(plan: Plan) -> list[Table]:
    sheets = [_shifts(plan), _coverage(plan), _moves(plan), _summary(plan)]
    if plan.baseline and plan.objective is not None:
        sheets.append(baseline_table(plan, plan.baseline))
    return sheets


def _shifts(plan: Plan) -> Table:
    """One day has a column for each skill. Several have a row for each skill, a column each."""
    if len(plan.days) == 1:
        rows = [
            [*_times(row), *(row.staff.get(skill, (0,))[0] for skill in plan.skills)]
            for row in plan.shifts
        ]
        return Table("Shifts", [*_TIMES, *plan.skills], rows)
    rows = [
        [*_times(row), skill, *people]
        for row in plan.shifts
        for skill, people in row.staff.items()
        if any(people)
    ]
    return Table("Shifts", [*_TIMES, "skill", *plan.days], rows)


def _times(row: PlannedShift) -> list[Cell]:
    start = clock_minutes(row.start)
    times = clock_cell(start), end_clock_cell(start + row.minutes), duration_cell(row.minutes)
    return [row.template, *times, " ".join(break_texts(row)).replace("–", "-") or None]


def _place(plan: Plan, slot: int) -> list[Cell]:
    time = clock_cell(slot * plan.slot_minutes)
    return [time] if len(plan.days) == 1 else [plan.days[slot // slots_per_day(plan)], time]


def _coverage(plan: Plan) -> Table:
    columns = ["time"] if len(plan.days) == 1 else ["day", "time"]
    keys = len(columns)
    every = slots_per_day(plan) if keys > 1 else max(1, 120 // plan.slot_minutes)
    rows = [_place(plan, slot) for slot in range(slots_per_day(plan) * len(plan.days))]
    charts = []
    for skill, line in plan.skills.items():
        if plan.objective is None:
            charts.append(Chart(skill, 0, [(len(columns), ORANGE)], "People", every))
            columns.append(f"{skill} demand")
            for cells, demand in zip(rows, line.demand, strict=False):
                cells.append(demand)
            continue
        lines = list(enumerate(_SERIES.values(), len(columns)))
        charts.append(Chart(skill, 0, lines, "People", every))
        columns += [f"{skill} {name}" for name in (*_SERIES, "shortfall", "surplus")]
        slots = zip(rows, line.demand, line.smoothed, line.staffed, strict=False)
        for cells, demand, needs, has in slots:
            cells += [demand, needs, has, max(needs - has, 0), max(has - needs, 0)]
    rows = [cells for cells in rows if len(cells) == len(columns)]
    return Table("Coverage", columns, rows, keys, charts=charts)


def _moves(plan: Plan) -> Table:
    places = ["from", "to"] if len(plan.days) == 1 else ["from day", "from", "to day", "to"]
    rows: list[list[Cell]] = [
        [peak.skill, peak_text(plan, peak), *_place(plan, source), *_place(plan, to), people]
        for peak in plan.peaks
        for source, to, people in transfers(plan, peak)
    ]
    return Table("Moves", ["skill", "peak", *places, "people"], rows)


def _summary(plan: Plan) -> Table:
    sentences = [
        None,
        plan.title,
        lead(plan),
        *search_sentences(plan),
        *plan.broken,
        *plan.messages,
    ]
    totals = totals_table(plan)
    rows = []
    if plan.objective is not None:
        rows += [*totals.rows, [None] * 3, [objective_sum(plan), None, None]]
    rows += [[sentence, None, None] for sentence in sentences]
    return Table("Summary", totals.columns, rows)
