"""A plan as a page for someone who has not seen the spec."""

from collections.abc import Iterator
from functools import partial

from shiftdsl._basics.text import number_text
from shiftdsl._output.content.plan_facts import hours, shift_count, totals
from shiftdsl._output.content.plan_tables import (
    baseline_table,
    moves_table,
    people_columns,
    shifts_table,
    tables_by_skill,
    totals_table,
)
from shiftdsl._output.content.plan_words import (
    hours_text,
    lead,
    objective_sum,
    search_sentences,
    skill_summary,
    units_sentence,
    verdict,
)
from shiftdsl._output.pages.markup import (
    Html,
    callout,
    element,
    html_figure,
    html_table,
    key_figures,
    note,
    paragraph,
    section,
)
from shiftdsl._output.plots.plan import draw_plan, draw_skill, draw_timeline
from shiftdsl._output.report import Report
from shiftdsl._output.sheets.plan import plan_sheets
from shiftdsl._plan.plan import Plan

_SHIFTS_A_PAGE = 32


def plan_report(plan: Plan) -> Report:
    draw = partial(draw_plan, plan=plan)
    return Report(plan.title, lead(plan), partial(plan_sheets, plan), draw, partial(_page, plan))


def _page(plan: Plan) -> Iterator[Html]:
    if plan.objective is None:
        if reasons := [*plan.messages, *search_sentences(plan)]:
            yield callout("What is known", reasons)
        yield section("Demand", *_skills(plan))
        return
    yield key_figures(_key_figures(plan))
    if plan.broken:
        yield callout("Rules broken", plan.broken)
    if plan.messages:
        yield callout("Notes", plan.messages)
    if plan.baseline:
        yield _baseline(plan, plan.baseline)
    if plan.shifts:
        yield section("Shifts", *_timelines(plan))
    yield section("Demand and staffing", *_skills(plan))
    if plan.shifts:
        yield section("Who works when", *_people(plan))
    if (moves := moves_table(plan)).rows:
        explanation = "Work taken out of each peak and done at another time; people in brackets."
        yield section(moves.title, note(explanation), html_table(moves))
    yield _totals(plan)


def _key_figures(plan: Plan) -> Iterator[tuple[str, str]]:
    total = totals(plan)
    yield "Shifts", f"{shift_count(plan):,}"
    yield "People" if len(plan.days) == 1 else "Most people a day", f"{max(plan.people):,}"
    yield "Paid time", hours_text(plan.paid_hours)
    if wages := plan.costs.get("wages"):
        yield "Wages", number_text(round(wages, 2))
    yield "Shortfall", hours_text(hours(plan, total.under))
    yield "Surplus", hours_text(hours(plan, total.over))
    if plan.peaks:
        yield "Work moved", hours_text(hours(plan, total.moved))
    yield "Objective", number_text(plan.objective or 0)


def _baseline(plan: Plan, baseline: Plan) -> Html:
    table = baseline_table(plan, baseline)
    broken = [callout("Rules that the baseline breaks", baseline.broken)] if baseline.broken else []
    return section(table.title, html_table(table), *map(note, baseline.messages), *broken)


def _timelines(plan: Plan) -> Iterator[Html]:
    if any(row.breaks for row in plan.shifts):
        yield note("The pale parts of a shift are its breaks.")
    for first in range(0, len(plan.shifts), _SHIFTS_A_PAGE):
        rows = plan.shifts[first : first + _SHIFTS_A_PAGE]
        yield html_figure(partial(draw_timeline, plan=plan, rows=rows), "Shifts across the day")


def _skills(plan: Plan) -> Iterator[Html]:
    for skill in plan.skills:
        summary = skill_summary(plan, skill)
        yield element("h3", skill)
        yield note(f"{summary.capitalize()}.")
        yield html_figure(partial(draw_skill, plan=plan, skill=skill), f"{skill}: {summary}")


def _people(plan: Plan) -> Iterator[Html]:
    yield html_table(shifts_table(plan, people_columns(plan)))
    for table in tables_by_skill(plan):
        yield element("h3", table.title)
        yield html_table(table)


def _totals(plan: Plan) -> Html:
    return section(
        "Totals",
        note(units_sentence(plan)),
        html_table(totals_table(plan)),
        paragraph(f"{objective_sum(plan)}. Lower is better."),
        note(" ".join([verdict(plan), *search_sentences(plan)])),
    )
