"""The parts of a plan's report, and their order."""

from collections.abc import Iterator
from itertools import accumulate

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import number_text
from shiftdsl._output.content import plan_tables as tables
from shiftdsl._output.content import plan_words as words
from shiftdsl._output.content.backlogs import backlog_note, backlog_table
from shiftdsl._output.content.break_tables import break_sheets, hand_out_tables
from shiftdsl._output.content.charts import PlanChart
from shiftdsl._output.content.jobs import JOBS_TO_MOVE, saving_note
from shiftdsl._output.content.kept import change_parts
from shiftdsl._output.content.limit_table import limits_table
from shiftdsl._output.content.plan_facts import backlog_skills, has_placed_breaks, totals
from shiftdsl._output.content.report import Notice, Part, Report
from shiftdsl._output.content.role_panels import staffed_roles
from shiftdsl._output.content.rotas import rota_walls
from shiftdsl._output.content.scenarios import scenario_parts
from shiftdsl._output.content.service import service_figures, service_parts
from shiftdsl._output.content.shift_rows import handover_note, has_staggered_breaks
from shiftdsl._output.content.tables import Table
from shiftdsl._output.content.tours import people_beyond_tours
from shiftdsl._output.content.verdict import closing_line
from shiftdsl._output.content.workforce_words import money_text
from shiftdsl._plan.plan import Plan, moved_jobs
from shiftdsl._studies.measures import hired, on_rotas, to_employ

_MOST_TERMINAL_BREAKS = 60  # lines of break sheets
_MOST_HAND_OUT_LINES = 5_000  # on a page
_TOURS = "The people of a row work that shift on each marked day, and are off on the others."
_SPARE_PEOPLE = "A spare person counts for the skill whose surplus costs least."
_MORE_DAYS = "For the other days' break sheets, add --out plan.html or --out plan.xlsx."


def plan_report(plan: Plan) -> Report:
    lead, closing = words.lead(plan), closing_line(plan)
    if plan.objective is None:
        demand = Part(PlanChart("Demand", "coverage", plan), page_only=True)
        reasons = Notice("What is known", plan.messages)
        return Report(plan.title, lead, (), [demand], method="", closing=closing, faults=reasons)
    return Report(
        title=plan.title,
        lead=lead,
        closing=closing,
        caveats=plan.messages,
        faults=Notice("Rules broken", plan.broken),
        figures=list(_key_figures(plan)),
        parts=list(_parts(plan)),
        method=words.objective_sum(plan),
    )


def _parts(plan: Plan) -> Iterator[Part]:
    if baseline := plan.baseline:
        assumed = "\n".join(f"Of the baseline: {message}" for message in baseline.messages)
        yield Part(tables.baseline_table(plan, baseline), assumed)
        yield from change_parts(plan, baseline) if not has_placed_breaks(plan) else ()
    if plan.shifts:
        note = "People by skill and day are too many to show here: --out plan.xlsx lists them."
        notes = filter(None, (handover_note(plan), note * tables.is_too_large(plan)))
        yield Part(PlanChart("Shifts", "shifts", plan), "\n".join(notes))
    if moved_jobs(plan):
        yield Part(PlanChart(JOBS_TO_MOVE, "jobs", plan), saving_note(plan))
    yield from rota_walls(plan)
    if plan.tours:
        yield Part(PlanChart("Tours", "tours", plan), _TOURS)
    if plan.totals:
        yield Part(limits_table(plan))
    yield Part(PlanChart("Demand and staffing", "coverage", plan))
    yield from scenario_parts(plan)
    if backlog_skills(plan):
        yield Part(backlog_table(plan), backlog_note(plan))
    yield from service_parts(plan)
    if staffed_roles(plan):
        yield Part(PlanChart("What each role covers", "roles", plan), _SPARE_PEOPLE)
    if plan.shifts:
        people = tables.people_table(
            plan, "People on each shift", tables.people_columns(plan), True
        )
        yield from (Part(t, page_only=True) for t in (people, *tables.tables_by_role(plan)))
    means = " They are means over the scenarios." if plan.scenarios else ""
    if (moves := tables.moves_table(plan)).rows:
        note = "Work taken out of a peak and done at another time; people in brackets."
        yield Part(moves, note + means)
    elif plan.peaks:
        yield Part(moves, "None: moving demand would not improve this staffing.")
    units = f"a slot is one person for {duration_text(plan.slot_minutes)}"
    yield Part(tables.totals_table(plan), f"Both are summed over people: {units}.{means}")
    if baseline and baseline.broken:
        yield Part(Notice("Rules that the baseline breaks", baseline.broken))
    if has_staggered_breaks(plan):
        yield from (part._replace(appendix="Break sheets") for part in _break_sheets(plan))
        yield from (part._replace(appendix="Lines to hand out") for part in _hand_out(plan))


def _break_sheets(plan: Plan) -> Iterator[Part]:
    """Yields the break sheets. A terminal shows the first, and more up to a limit on lines."""
    sheets = list(break_sheets(plan))
    lines = accumulate(len(sheet.rows) for sheet in sheets)
    shown = max(1, sum(count <= _MOST_TERMINAL_BREAKS for count in lines))
    for number, sheet in enumerate(sheets, 1):
        note = "When each break starts; people in brackets." if number == 1 else ""
        more = _MORE_DAYS if number == shown < len(sheets) else ""
        yield Part(sheet, note, page_only=number > shown, terminal_note=more)


def _hand_out(plan: Plan) -> Iterator[Part]:
    if sum(plan.people) > _MOST_HAND_OUT_LINES:
        note = "They are too many to show here: --out plan.xlsx has them."
        yield Part(Table("Lines to hand out", (), ()), note, page_only=True)
    else:
        yield from (Part(table, page_only=True) for table in hand_out_tables(plan))


def _key_figures(plan: Plan) -> Iterator[tuple[str, str]]:
    total = totals(plan)
    if wages := plan.costs.get("wages"):
        yield "Wages", money_text(wages, plan.currency)
    if plan.premiums:
        yield "Of that, premiums", money_text(plan.premiums, plan.currency)
    if plan.rotas:
        yield "On the rota" + "s" * (len(plan.rotas) > 1), f"{on_rotas(plan):,}"
    if to_employ(plan) > on_rotas(plan):
        yield "To employ", f"{to_employ(plan):,}"
    if plan.tours:
        to_hire = "To hire for tours" if people_beyond_tours(plan) else "People to hire"
        yield to_hire if plan.solver else "People on tours", f"{hired(plan):,}"
    yield "Shifts", f"{plan.shift_count:,}"
    yield "People" if len(plan.days) == 1 else "Most people a day", f"{max(plan.people):,}"
    yield "Paid time", f"{number_text(round(plan.paid_hours, 2))} h"
    yield "Mean shortfall" if plan.scenarios else "Shortfall", words.hours_text(plan, total.under)
    if skills := backlog_skills(plan):
        yield "Of that, late", words.hours_text(plan, sum(totals(plan, k).under for k in skills))
    yield "Mean surplus" if plan.scenarios else "Surplus", words.hours_text(plan, total.over)
    if plan.peaks:
        yield "Work moved", words.hours_text(plan, total.moved)
    if plan.jobs:
        yield "Jobs moved", f"{len(moved_jobs(plan)):,} of {len(plan.jobs):,}"
    if plan.changes is not None:
        yield "Changes", f"{plan.changes:,}"
    yield from service_figures(plan)
    if not wages:
        yield "Objective", number_text(plan.objective or 0)
