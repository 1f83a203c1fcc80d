"""A payback in words, tables and its curve."""

import math
from collections.abc import Iterator
from fractions import Fraction

from shiftdsl._basics.calendar import LONGEST_DAY_HOURS, LONGEST_WEEK_HOURS, duration_text
from shiftdsl._basics.text import counted, number_text
from shiftdsl._output.content.charts import Curves, PlanChart, Point, Series
from shiftdsl._output.content.jobs import JOBS_TO_MOVE, saving_note
from shiftdsl._output.content.plan_facts import backlog_skills
from shiftdsl._output.content.plan_words import share_text
from shiftdsl._output.content.report import Notice, Part, Report
from shiftdsl._output.content.studies.words import status_word
from shiftdsl._output.content.tables import Cell, Formatted, Table
from shiftdsl._output.content.workforce_words import mixes_money, money_text
from shiftdsl._plan.plan import calendar_of, moved_jobs
from shiftdsl._studies.measures import hired, on_rotas
from shiftdsl._studies.payback_result import Payback, Workforce

_LONGEST_SHOWN = 18  # months on the curve, unless the spec's own cost takes longer


def payback_report(result: Payback) -> Report:
    charts = [_curve(result)] if result.max_move_cost[12] is not None else []
    parts = []
    impossible = [side.plan for _, side in _sides(result) if side.plan.status == "infeasible"]
    if impossible and impossible[-1].messages:
        # Page only: in a terminal, the command shows these messages with the spec's lines.
        parts.append(Part(Notice("Why there is no plan", impossible[-1].messages), page_only=True))
    if any(side.fte is not None for _, side in _sides(result)):
        parts.append(Part(_staff_table(result)))
    if result.monthly_saving is not None:
        parts.append(Part(Table("Payback", ("", ""), list(_returns(result)))))
    if moved_jobs(smoothed := result.with_smoothing.plan):
        parts.append(Part(PlanChart(JOBS_TO_MOVE, "jobs", smoothed), saving_note(smoothed)))
    parts += map(Part, charts)
    for name, side in _sides(result):
        if side.fte:
            parts.append(Part(PlanChart(f"The plan {name}", "all", side.plan), page_only=True))
    return Report(
        title=result.title,
        lead=_lead(result),
        caveats=list(dict.fromkeys(_caveats(result))),
        parts=parts,
        method=_method(result),
        main_charts=charts,
        sheets=[_sheet(result)],
        figures=list(_key_figures(result)),
    )


def _sides(result: Payback) -> tuple[tuple[str, Workforce], ...]:
    return ("without smoothing", result.without), ("with smoothing", result.with_smoothing)


def _has_tours(result: Payback) -> bool:
    return any(side.plan.tours or side.plan.rotas for _, side in _sides(result))


def _period(result: Payback) -> str:
    calendar = calendar_of(result.without.plan)
    days = len(calendar.days)
    return "a week" if calendar.is_week else "a day" if days == 1 else f"in {days} days"


def _amount(value: float | None) -> str:
    return number_text(round(value or 0, 2) + 0.0)


def _money(result: Payback, amount: float | None) -> str:
    return money_text(amount or 0, result.currency)


def _months(months: float) -> str:
    """Formats a number of months, rounded up so as not to promise too much."""
    shown = number_text(Fraction(math.ceil(round(months * 10, 6)), 10))
    return "1 month" if shown == "1" else f"{shown} months"


def _lead(result: Payback) -> str:
    before, after, saving = result.without, result.with_smoothing, result.monthly_saving
    if saving is None:
        return _no_answer(result)
    old, new = _amount(before.fte), _amount(after.fte)
    if saving == 0:
        return f"Smoothing saves nothing: it takes {old} full-time equivalents with it or without."
    if saving < 0:
        aim = "least overstaffing" if result.minimised == "overstaffing" else "best objective"
        return (
            f"Smoothing saves nothing: the plan with the {aim} takes {new} full-time "
            f"equivalents with it, against {old} without."
        )
    lead = (
        f"Smoothing cuts staff from {old} to {new} full-time equivalents, "
        f"and saves {_money(result, saving)} a month."
    )
    if result.months is not None:
        when = f"in {_months(result.months)}" if result.months else "at once"
        return f"{lead} At {_money(result, result.move_cost)} a move, it pays for itself {when}."
    most = _money(result, result.max_move_cost[12])
    return f"{lead} It pays for itself within a year if a move costs no more than {most}."


def _no_answer(result: Payback) -> str:
    before, after = result.without, result.with_smoothing
    if after.plan.status == "infeasible":
        return "No plan covers all demand, with smoothing or without, so there is no payback."
    if before.plan.status == "infeasible":
        lead = "No plan covers all demand without smoothing, so there is no saving to work out."
        staff = f" With smoothing, {_amount(after.fte)} full-time equivalents cover it."
        return lead if after.fte is None else lead + staff
    missing = " or ".join(name for name, side in _sides(result) if side.fte is None)
    return f"No plan that covers all demand was found {missing}, though one may exist."


def _caveats(result: Payback) -> Iterator[str]:
    if result.interrupted:
        yield "The work was interrupted; these are the best plans so far."
    for name, side in _sides(result):
        plan = side.plan
        if plan.status != "infeasible":
            yield from plan.messages
        if plan.status == "feasible":
            gap = f" (gap {share_text(plan.gap)})" if plan.bound and plan.gap else ""
            yield f"The plan {name} is not proven optimal{gap}, so the saving may differ."
        elif plan.status == "optimal" and not side.fewest_proven:
            yield f"The plan {name} is optimal, but not proven to have the fewest people."
    hours = max(side.fte_hours or 0 for _, side in _sides(result))
    is_low = hours > LONGEST_WEEK_HOURS
    is_high = 0 < (result.full_time_hours or 0) <= LONGEST_DAY_HOURS
    if _period(result) == "a week" and hours and (is_low or is_high):
        yield (
            f"A full-time equivalent here is paid for {_amount(hours)} hours a week, so the saving "
            f"may be too {'low' if is_low else 'high'}. "
            "Set \"full_time\" in the spec's economics to a full-timer's week."
        )
    if result.move_cost is None and (result.monthly_saving or 0) > 0:
        yield 'Add "move_cost" to the spec\'s economics to get the months to pay back.'


def _method(result: Payback) -> str:
    aim = "least overstaffing" if result.minimised == "overstaffing" else "spec's best objective"
    fte = "the people of a working day"
    if _has_tours(result):
        fte = "the people on tours and rotas (before absence), plus others of a mean working day"
    if result.full_time_hours:
        fte = f"paid hours divided by {number_text(result.full_time_hours)}"
    plan, smoothed = result.without.plan, result.with_smoothing.plan
    averaged = ["people"] * (not _has_tours(result)) + ["moves out of peaks"] * bool(smoothed.peaks)
    means = ""
    if averaged and len(plan.days) > 1:
        means = f" {' and '.join(averaged).capitalize()} are means over the working days."
    if plan.scenarios:
        means += " Demand is covered in every scenario, and moves and surplus are their means."
    if backlog_skills(plan):
        means += " Backlogs may wait in both plans, and a wait is no move."
    slot = duration_text(plan.slot_minutes)
    moves = ["a whole job on all its days"] if smoothed.jobs else []
    if smoothed.peaks or not moves:
        moves.append(f"one person's work of {slot} out of a peak")
    return (
        f"Both plans must cover all demand, with the {aim} and then the fewest people. "
        f"Full-time equivalents are {fte}, at {_money(result, result.monthly_salary)} a month. "
        f"A move shifts {', or '.join(moves)}, and is paid for once.{means}"
    )


def _cell(value: float | None, shown: str | None = None) -> Cell:
    return None if value is None else Formatted(value, shown or _amount(value))


def _staff_table(result: Payback) -> Table:
    people = ["People to hire", "Others a day"] if _has_tours(result) else ["People a day"]
    names = [
        "Full-time equivalents",
        f"Hours of each {_period(result)}",
        *people,
        "Monthly cost",
        "Paid hours",
    ]
    is_mixed = any(mixes_money(side.plan) for _, side in _sides(result))
    names += ["Surplus hours", "Shifts", f"Objective{': wages plus weighted slots' * is_mixed}"]

    def figures(side: Workforce) -> list[Cell]:
        plan = side.plan
        if plan.objective is None:
            return [None] * len(names)
        for_good = hired(plan) + on_rotas(plan)
        daily = _cell((side.people or 0) - for_good)
        return [
            *(_cell(side.fte), _cell(side.fte_hours)),
            *((for_good, daily) if _has_tours(result) else (daily,)),
            _cell(side.monthly_cost, _money(result, side.monthly_cost)),
            *(_cell(plan.paid_hours), _cell((plan.over or 0) * plan.slot_minutes / 60)),
            *(plan.shift_count, plan.objective),
        ]

    rows = zip(names, figures(result.without), figures(result.with_smoothing), strict=True)
    statuses = ("Status", *(status_word(side.plan) for _, side in _sides(result)))
    columns = ("", "Without smoothing", "With smoothing")
    return Table("Staff and cost", columns, list(rows), total=statuses)


def _returns(result: Payback) -> Iterator[tuple[str, Cell]]:
    yield "Monthly saving", _cell(result.monthly_saving, _money(result, result.monthly_saving))
    yield "Moves", _cell(result.modifications)
    if result.move_cost is not None:
        yield "Cost of a move", _cell(result.move_cost, _money(result, result.move_cost))
    if result.months is not None:
        yield "Months to pay back", _cell(result.months, _months(result.months))
    for months, cost in result.max_move_cost.items():
        if cost is not None:
            yield f"Most a move may cost, for {months} months", _cell(cost, _money(result, cost))


def _sheet(result: Payback) -> Table:
    staff = _staff_table(result)
    rows = [*staff.shown_rows, *((name, None, cell) for name, cell in _returns(result))]
    return Table("Payback", ("Figure", *staff.columns[1:]), rows)


def _key_figures(result: Payback) -> Iterator[tuple[str, str]]:
    if result.monthly_saving is None:
        return
    staff = f"{_amount(result.without.fte)} → {_amount(result.with_smoothing.fte)}"
    yield "Full-time equivalents", staff
    yield "Monthly saving", _money(result, result.monthly_saving)
    yield "Moves", _amount(result.modifications)
    if result.months is not None:
        yield "Pays back in", _months(result.months)


def _curve(result: Payback) -> Curves:
    cost_a_month = (result.monthly_saving or 0) / (result.modifications or 1)
    longest = max(_LONGEST_SHOWN, 1.3 * (result.months or 0))
    marks: list[tuple[Point, str]] = [
        ((months * cost_a_month, months), f"{counted(months, 'month')} at {_money(result, cost)}")
        for months, cost in result.max_move_cost.items()
    ]
    if result.move_cost and result.months:
        own = f"{_months(result.months)} at your {_money(result, result.move_cost)}"
        # Where two captions would overlap, the spec's own cost matters more.
        marks = [mark for mark in marks if abs(mark[0][1] - result.months) > longest / 20]
        marks.append(((result.move_cost, result.months), own))
    end = longest * cost_a_month
    unit = f" ({result.currency})" if result.currency else ""
    return Curves(
        "Months to pay back, against the cost of a move",
        f"Cost of a move{unit}",
        "Months",
        [Series("", [(0, 0), (end, longest)])],
        x_end=end,
        marks=marks,
    )
