"""A study told once, for the terminal and for every kind of file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os.path import commonpath
from pathlib import PurePath
from typing import NamedTuple

from rich.console import Console

from shiftdsl._output.content.charts import Curves, HeatMap
from shiftdsl._output.content.tables import Table
from shiftdsl._output.pages.markup import (
    Html,
    callout,
    html_figure,
    html_table,
    key_figures,
    note,
    section,
)
from shiftdsl._output.plots.charts import draw_charts
from shiftdsl._output.plots.plan import draw_plan
from shiftdsl._output.report import Report
from shiftdsl._output.terminal.charts import show_curves, show_heat_map
from shiftdsl._output.terminal.console import show, show_prose, show_table, text
from shiftdsl._plan.plan import Plan
from shiftdsl._studies.pool import was_never_run

OBJECTIVE = "The objective adds up shortfall, surplus and any costs, so lower is better."
_NO_PLAN = {"interrupt": "interrupted", "error": "failed"}


class Part(NamedTuple):
    content: Table | Curves | HeatMap
    explanation: str = ""
    is_detail: bool = False  # for the page only


@dataclass(frozen=True)
class Story:
    title: str
    lead: str
    caveats: Sequence[str]
    parts: Sequence[Part]
    method: str  # how the figures were made
    main_charts: Sequence[Curves | HeatMap]
    sheets: Sequence[Table]  # the first is also the CSV
    figures: Sequence[tuple[str, str]] = ()
    reasons: Sequence[str] = ()  # why there is no plan; a command shows them with their lines
    plans: Sequence[tuple[str, Plan]] = ()  # to picture on the page, each under a heading


def show_story(console: Console, story: Story) -> None:
    show(console, text(story.title, "bold underline"), "")
    show_prose(console, story.lead, "bold")
    for caveat in story.caveats:
        show_prose(console, one_line(caveat), "yellow")
    for content, explanation, is_detail in story.parts:
        if is_detail:
            continue
        if isinstance(content, Table):
            show_table(console, content)
        elif isinstance(content, Curves):
            show_curves(console, content)
        else:
            show_heat_map(console, content)
        show_prose(console, explanation, "dim")
    show(console, "")
    show_prose(console, story.method, "dim")


def story_report(story: Story) -> Report:
    draw = partial(draw_charts, charts=story.main_charts, title=story.title)
    return Report(story.title, story.lead, lambda: story.sheets, draw, partial(_page, story))


def _page(story: Story) -> Iterator[Html]:
    if story.figures:
        yield key_figures(story.figures)
    if story.reasons:
        yield callout("Why there is no plan", story.reasons)
    if story.caveats:
        yield callout("Keep in mind", map(one_line, story.caveats))
    for content, explanation, _ in story.parts:
        if isinstance(content, Table):
            body = html_table(content)
        else:
            body = html_figure(
                partial(draw_charts, charts=[replace(content, title="")]), content.title
            )
        yield section(content.title, *[note(explanation)] * bool(explanation), body)
    for heading, plan in story.plans:
        drawing = partial(draw_plan, plan=replace(plan, title=""))
        yield section(heading, html_figure(drawing, heading))
    yield section("How this was worked out", note(story.method))


def one_line(message: str) -> str:
    """An error's first line, and the advice that follows it."""
    return "; ".join(line.strip().removeprefix("hint: ") for line in message.splitlines())


def status_word(plan: Plan) -> str:
    if was_never_run(plan):
        return "not run"
    if plan.status in ("optimal", "infeasible"):
        return plan.status
    return _NO_PLAN.get(plan.stopped_by or "", "no plan" if plan.objective is None else "feasible")


def short_names(specs: Sequence[str]) -> dict[str, str]:
    """Without the folder and the ending that they all have."""
    paths = [PurePath(spec) for spec in specs]
    if len({path.anchor for path in paths}) == 1 and all(".shift" in spec for spec in specs):
        folder = commonpath([path.parent for path in paths])
        paths = [path.relative_to(folder) for path in paths]
    names = [str(path).removesuffix(".shift") for path in paths]
    return dict(zip(specs, names if len(set(names)) == len(specs) else specs, strict=True))
