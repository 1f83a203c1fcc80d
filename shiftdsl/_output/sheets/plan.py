"""A plan's tables as spreadsheets and scripts read them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from shiftdsl._basics.limits import MAX_PLAN_ROWS
from shiftdsl._output.content import tables
from shiftdsl._output.content.backlogs import backlog_table
from shiftdsl._output.content.jobs import jobs_sheet
from shiftdsl._output.content.kept import people_to_tell, shift_changes, template_changes
from shiftdsl._output.content.limit_table import rule_name
from shiftdsl._output.content.plan_facts import (
    backlog_skills,
    has_placed_breaks,
    moves_in_order,
    scenario_noun,
    slots_per_day,
)
from shiftdsl._output.content.plan_tables import baseline_table, peak_text, totals_table
from shiftdsl._output.content.plan_words import lead, objective_sum
from shiftdsl._output.content.rotas import roster_sheet, rota_sheet
from shiftdsl._output.content.scenarios import scenarios_table
from shiftdsl._output.content.service import (
    assumptions,
    level_cell,
    real_service_table,
    service_table,
    slots_with_calls,
)
from shiftdsl._output.content.shift_rows import handover_note, has_staggered_breaks
from shiftdsl._output.content.skill_curves import skill_curves
from shiftdsl._output.content.tables import Cell, SheetChart, Table
from shiftdsl._output.content.tours import tours_table
from shiftdsl._output.content.verdict import closing_line
from shiftdsl._output.plots.pictures import BLUE, GREEN, INK, MUTED, ORANGE
from shiftdsl._output.sheets.shifts import (
    break_sheets,
    fingerprint_sheet,
    has_hand_out,
    shifts_sheet,
)
from shiftdsl._plan.plan import Coverage, LimitUse, PeakMoves, Plan
from shiftdsl._studies.measures import hired

_LINE_COLOURS = {
    "demand": ORANGE,
    "smoothed": INK,
    "staffed": BLUE,
    "waiting": GREEN,
    "lowest demand": MUTED,
    "highest demand": MUTED,
}
_NOISE = 1e-9  # rounding error from subtracting means


def plan_sheets(plan: Plan) -> Iterator[Table]:
    """Yields the sheets that apply to a plan: first for a manager, and last for the floor."""
    yield _summary(plan)
    if plan.baseline and plan.objective is not None:
        yield baseline_table(plan, plan.baseline)
        if not has_placed_breaks(plan):
            yield shift_changes(plan, plan.baseline)
            yield template_changes(plan, plan.baseline)
            if (names := people_to_tell(plan, plan.baseline)).rows:
                yield names
    yield shifts_sheet(plan)
    if plan.jobs:
        yield jobs_sheet(plan)
    if plan.rotas:
        yield rota_sheet(plan)
    if has_roster := bool(plan.roster) or 0 < hired(plan) < MAX_PLAN_ROWS:
        yield roster_sheet(plan)
    if plan.tours:
        yield tours_table(plan, names_persons=has_staggered_breaks(plan))
    if plan.roles:
        yield _roles(plan)
    if plan.totals:
        yield _limits(plan)
    if plan.scenarios:
        yield scenarios_table(plan)
    if backlog_skills(plan):
        yield replace(backlog_table(plan), title="Backlogs")
    if slots_with_calls(plan):
        yield service_table(plan)
    if (real := real_service_table(plan)).rows:
        yield real
    if (moves := _moves(plan)).rows:
        yield moves
    yield _coverage(plan)
    yield from break_sheets(plan)
    if has_staggered_breaks(plan) or plan.rotas or has_roster:
        yield fingerprint_sheet(plan)


def _place(plan: Plan, slot: int) -> list[Cell]:
    time = tables.clock_cell(slot * plan.slot_minutes)
    return [time] if len(plan.days) == 1 else [plan.days[slot // slots_per_day(plan)], time]


def _place_headings(plan: Plan) -> list[str]:
    return ["time"] if len(plan.days) == 1 else ["day", "time"]


def _by_slot(plan: Plan, series: Mapping[str, Sequence[Cell]]) -> list[list[Cell]]:
    by_slot = enumerate(zip(*series.values(), strict=False))
    return [[*_place(plan, slot), *values] for slot, values in by_slot]


def _coverage(plan: Plan) -> Table:
    keys = _place_headings(plan)
    every = slots_per_day(plan) if len(plan.days) > 1 else max(1, 120 // plan.slot_minutes)
    series: dict[str, Sequence[Cell]] = {}
    charts = []
    for skill in plan.skills:
        own = _series(plan, skill)
        columns = enumerate(own, len(keys) + len(series))
        lines = [(column, _LINE_COLOURS[name]) for column, name in columns if name in _LINE_COLOURS]
        charts.append(SheetChart(skill, 0, lines, "People", every))
        series |= {f"{skill} {name}": values for name, values in own.items()}
        if service := _service_series(plan.skills[skill]):
            level = len(keys) + len(series)
            lines = [(level, GREEN), (level + 1, INK)]
            charts.append(SheetChart(f"Service level of {skill}", 0, lines, "In time", every))
            series |= {f"{skill} {name}": values for name, values in service.items()}
    return Table("Coverage", [*keys, *series], _by_slot(plan, series), len(keys), charts=charts)


def _series(plan: Plan, skill: str) -> dict[str, Sequence[float]]:
    curves = skill_curves(plan, skill)
    movable = {peak.skill for peak in plan.peaks} | {job.skill for job in plan.jobs}
    can_move = curves.waiting or skill in movable
    if plan.objective is None:
        return {"demand": curves.demand}
    series = {
        "demand": curves.demand,
        "smoothed": curves.smoothed if can_move else (),
        "staffed": curves.staffed,
        "shortfall": curves.under,
        "surplus": curves.over,
        "done": curves.done if curves.waiting else (),
        "waiting": curves.waiting,
        "lowest demand": curves.low,
        "highest demand": curves.high,
        f"demand of the worst {scenario_noun(plan)}": curves.worst,
        f"share of {scenario_noun(plan)}s short": curves.short_share,
    }
    return {name: values for name, values in series.items() if values}


def _service_series(line: Coverage) -> dict[str, Sequence[Cell]]:
    if not (line.service_level and line.service_target and line.calls):
        return {}
    return {
        "service level": [level_cell(level) for level in line.service_level],
        "service target": [level_cell(target) for target in line.service_target],
        "calls": line.calls,
    } | ({"hang up": [tables.share_cell(s, 1) for s in line.abandoned]} if line.abandoned else {})


def _roles(plan: Plan) -> Table:
    keys = _place_headings(plan)
    series = {
        f"{role} on {skill}": people
        for role, skills in plan.roles.items()
        for skill, people in skills.items()
    }
    return Table("Roles", [*keys, *series], _by_slot(plan, series), len(keys))


def _limits(plan: Plan) -> Table:
    def amounts(use: LimitUse) -> Iterator[Cell]:
        for value in (use.used, use.least, use.most):
            yield tables.share_cell(value, 2) if use.unit == "share" else value

    def unit(use: LimitUse) -> str:
        return "mean hours" if use.unit == "length" else use.unit

    rows = [
        [rule_name(use), use.day if len(plan.days) > 1 else None, unit(use), *amounts(use)]
        for use in plan.totals
    ]
    return Table(
        "Limits", ["limit", "day", "unit", "used", "least", "most"], rows
    ).without_empty_columns()


def _moves(plan: Plan) -> Table:
    places = ["from", "to"] if len(plan.days) == 1 else ["from day", "from", "to day", "to"]
    rows: list[list[Cell]] = [
        [peak.skill, peak_text(plan, peak), *_place(plan, source), *_place(plan, to), people]
        for peak in plan.peaks
        for source, to, people in _transfers(plan, peak)
    ]
    return Table("Moves", ["skill", "peak", *places, "people"], rows)


def _transfers(plan: Plan, peak: PeakMoves) -> Iterator[tuple[int, int, float]]:
    """Yields (from, to, people). Pairing slots in time order moves the work the least distance."""
    moves = moves_in_order(plan, peak)
    room = {move.slot: move.change for move in moves if move.change > 0}
    for move in moves:
        left = -move.change
        while left > _NOISE and room:
            destination = next(iter(room))
            people = min(left, room[destination])
            yield move.slot, destination, people
            left -= people
            room[destination] -= people
            if room[destination] <= _NOISE:
                del room[destination]


def _summary(plan: Plan) -> Table:
    lines = [*lead(plan).splitlines(), *plan.broken, *plan.messages]
    lines += handover_note(plan).splitlines()
    if slots_with_calls(plan):
        lines += assumptions(plan).splitlines()
    if has_staggered_breaks(plan) and not has_hand_out(plan):
        lines.append("The people are too many for a sheet with a line for each.")
    rows: list[Sequence[Cell]] = [[line, None, None] for line in lines]
    if plan.objective is not None:
        totals = totals_table(plan)
        blank = [None] * 3
        rows += [blank, [totals.title, *totals.columns[1:]], *totals.rows]
        rows += [blank, [objective_sum(plan), None, None]]
    rows.append([closing_line(plan), None, None])
    return Table("Summary", [plan.title, "", ""], rows)
