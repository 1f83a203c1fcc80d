"""The jobs across the day, before and after they move."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from shiftdsl._basics.calendar import clock_minutes
from shiftdsl._output.content.jobs import drawn_jobs, job_days_text, move_text, new_start
from shiftdsl._output.content.plan_facts import on_the_clock
from shiftdsl._output.plots.pictures import BLUE, MUTED, ORANGE, RULE, WIDTH
from shiftdsl._output.plots.time_axes import rows_across_the_day
from shiftdsl._plan.plan import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROW, _FRAME = 0.22, 0.95  # inches


def jobs_height(plan: Plan) -> float:
    return _FRAME + _ROW * len(drawn_jobs(plan)[0])


def draw_jobs_alone(figure: Figure, plan: Plan) -> None:
    figure.set_size_inches(WIDTH, jobs_height(plan))
    draw_jobs(figure.subplots(), plan)


def draw_jobs(axes: Axes, plan: Plan) -> None:
    def draw(y: int, start: int, minutes: int, height: float, **style: Any) -> None:
        pieces = [(first, end - first) for first, end in on_the_clock(start, minutes)]
        axes.broken_barh(pieces, (y - height / 2, height), **style)

    jobs, note = drawn_jobs(plan)
    for y, job in enumerate(jobs):
        draw(y, new_start(job), job.minutes, 0.5, fc=BLUE if job.moved_minutes else RULE, lw=0)
        edge = ORANGE if job.moved_minutes else MUTED
        draw(y, clock_minutes(job.start), job.minutes, 0.74, fc="none", ec=edge, lw=1)
    names = [f"{job_days_text(plan, job)}   {move_text(job)}".strip() for job in jobs]
    rows_across_the_day(axes, plan, names)
    axes.set_xlabel(note, color=MUTED)
