"""A plan or a study as a page for someone who has not seen the spec."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from operator import attrgetter

from shiftdsl._output.content import role_panels
from shiftdsl._output.content.charts import PlanChart
from shiftdsl._output.content.jobs import moves_table
from shiftdsl._output.content.panels import WEEK, worth_showing
from shiftdsl._output.content.plan_words import skill_summary
from shiftdsl._output.content.report import Notice, Part, Report, one_line
from shiftdsl._output.content.shift_rows import has_staggered_breaks, shift_rows
from shiftdsl._output.content.tables import Table
from shiftdsl._output.content.tours import tours_table
from shiftdsl._output.pages import markup
from shiftdsl._output.pages.markup import Html, element, html_figure, note
from shiftdsl._output.plots.charts import draw_charts
from shiftdsl._output.plots.jobs import draw_jobs_alone
from shiftdsl._output.plots.plan import (
    draw_plan,
    draw_role,
    draw_skill,
    draw_timeline,
    skill_panels,
)
from shiftdsl._output.plots.service import draw_service, service_panels
from shiftdsl._plan.plan import Plan, moved_jobs

_SHIFTS_A_PAGE = 32


def fragment(report: Report) -> str:
    """Returns the report as HTML to embed in another page, without affecting that page's style."""
    lead = (element("p", line, css="lead") for line in report.lead.splitlines())
    top = element("header", element("h1", report.title), *lead)
    return str.__str__(element("div", markup.style(), top, *_body(report), css="shiftdsl"))


def page(report: Report) -> bytes:
    return markup.document(report.title, Html(fragment(report))).encode()


def _body(report: Report) -> Iterator[Html]:
    if report.figures:
        yield markup.key_figures(report.figures)
    for title, lines in filter(None, (report.faults, Notice("Keep in mind", report.caveats))):
        if lines:
            yield markup.callout(title, map(one_line, lines))
    yield from (_section(part) for part in report.parts if not part.appendix)
    if footnotes := list(filter(None, (report.method, report.closing))):
        yield markup.section("How this was worked out", *map(note, footnotes))
    for heading, parts in groupby(report.parts, attrgetter("appendix")):
        if heading:
            yield markup.folded(heading, *map(_section, parts))


def _section(part: Part) -> Html:
    content = part.content
    body = [note(line) for line in part.explanation.splitlines()]
    match content:
        case Notice(title, lines):
            return markup.callout(title, lines)
        case Table():
            if content.rows:
                body.append(markup.html_table(content))
        case PlanChart(_, "shifts", plan):
            body += _timelines(plan)
        case PlanChart(_, "coverage", plan):
            body += _skills(plan)
        case PlanChart(_, "jobs", plan):
            body.append(markup.html_table(moves_table(plan, moved_jobs(plan))))
            body.append(html_figure(partial(draw_jobs_alone, plan=plan), "Jobs, before and after"))
        case PlanChart(_, "tours", plan):
            body.append(markup.html_table(tours_table(plan, has_staggered_breaks(plan))))
        case PlanChart(_, "roles", plan):
            body += _roles(plan)
        case PlanChart(_, "service", plan):
            body += _service(plan)
        case PlanChart(title, _, plan):
            body.append(html_figure(partial(draw_plan, plan=replace(plan, title="")), title))
        case _:
            drawing = partial(draw_charts, charts=[replace(content, title="")])
            body.append(html_figure(drawing, content.title))
    return markup.section(content.title, *body)


def _timelines(plan: Plan) -> Iterator[Html]:
    if has_staggered_breaks(plan):
        yield note("The paler a part of a shift, the more of its people are on a break.")
    elif any(row.breaks for row in plan.shifts):
        yield note("The pale parts of a shift are its breaks.")
    shifts = shift_rows(plan)
    for first in range(0, len(shifts), _SHIFTS_A_PAGE):
        rows = shifts[first : first + _SHIFTS_A_PAGE]
        yield html_figure(partial(draw_timeline, plan=plan, rows=rows), "Shifts across the day")


def _skills(plan: Plan) -> Iterator[Html]:
    panels, omission = worth_showing([p for s in plan.skills for p in skill_panels(plan, s)])
    if omission:
        yield note(omission)
    for skill in plan.skills:
        summary = skill_summary(plan, skill)
        yield element("h3", skill)
        yield note(f"{summary.capitalize()}.")
        if own := [panel for panel in panels if panel.skill == skill]:
            yield html_figure(partial(draw_skill, plan=plan, panels=own), f"{skill}: {summary}")


def _roles(plan: Plan) -> Iterator[Html]:
    def panels_of(role: str) -> list[role_panels.RolePanel]:
        days = role_panels.role_day_panels(plan, role)
        return days if len(days) <= 2 * WEEK else role_panels.role_week_panels(plan, role)

    roles = role_panels.staffed_roles(plan)
    panels, omission = role_panels.few_enough([p for role in roles for p in panels_of(role)])
    if omission:
        yield note(omission)
    for role in roles:
        summary = role_panels.role_summary(plan, role)
        yield element("h3", role)
        yield note(f"{summary}.")
        if own := [panel for panel in panels if panel.role == role]:
            yield html_figure(partial(draw_role, plan=plan, panels=own), f"{role}: {summary}")


def _service(plan: Plan) -> Iterator[Html]:
    panels, omission = service_panels(plan)
    if omission:
        yield note(omission)
    for panel in panels:
        drawing = partial(draw_service, plan=plan, panel=panel)
        yield html_figure(drawing, f"Service level of {panel.slots[0].skill} in each slot")
