"""What the terminal, the tables and the plots all need to know about a plan."""

import math
from dataclasses import dataclass

from shiftdsl._basics.calendar import DAY_MINUTES, clock, clock_minutes, end_clock
from shiftdsl._basics.text import number_text
from shiftdsl._output.content.skill_curves import skill_curves
from shiftdsl._plan.plan import Move, PeakMoves, Plan
from shiftdsl._studies.measures import moved_from_peaks


@dataclass(frozen=True)
class Totals:
    """Amounts in slots (one person for one slot). With scenarios, they are means."""

    demand: float
    staffed: float
    under: float
    over: float
    moved: float  # out of peaks


def totals(plan: Plan, skill: str | None = None) -> Totals:
    """Returns the totals of one skill, or of all skills."""
    lines = [line for name, line in plan.skills.items() if skill in (None, name)]
    if skill is None and plan.scenarios:
        under, over = plan.under or 0, plan.over or 0
    else:
        curves = [skill_curves(plan, name) for name in plan.skills if skill in (None, name)]
        under, over = sum(sum(c.under) for c in curves), sum(sum(c.over) for c in curves)
    return Totals(
        demand=sum(sum(line.demand) for line in lines),
        staffed=sum(sum(line.staffed) for line in lines),
        under=under,
        over=over,
        moved=sum(moved(peak) for peak in plan.peaks if skill in (None, peak.skill)),
    )


def covered_share(demand: float, under: float) -> float:
    """Returns the share of demand covered, rounded down so that a plan is never flattered."""
    if not under:
        return 1
    # A mean carries rounding noise, which must not cost a tenth of a percent.
    return min(999, math.floor(round(1000 * (demand - under) / demand, 6))) / 1000


def backlog_skills(plan: Plan) -> list[str]:
    return [skill for skill, line in plan.skills.items() if line.waiting]


def waited(plan: Plan) -> float:
    """The work of backlogs that is done in a later slot than it arrives in."""
    return round((plan.moved or 0) - moved_from_peaks(plan), 6)


def scenario_noun(plan: Plan) -> str:
    return "date" if len(plan.days) == 1 else "scenario"


def role_names(plan: Plan) -> list[str]:
    """Returns the names of all roles: the skills first, and then the other roles."""
    return list(dict.fromkeys((*plan.skills, *(plan.shifts[0].staff if plan.shifts else ()))))


def role_heading(plan: Plan) -> str:
    return "Role" if len(role_names(plan)) > len(plan.skills) else "Skill"


def moved(peak: PeakMoves) -> float:
    return sum(move.change for move in peak.moves if move.change > 0)


def amount_text(amount: float) -> str:
    """Formats a number of people or slots, which may be fractional if it is a mean."""
    return number_text(round(amount, 2) or amount)


def hours(plan: Plan, slots: float) -> float:
    return round(slots * plan.slot_minutes / 60, 2)


def slots_per_day(plan: Plan) -> int:
    return DAY_MINUTES // plan.slot_minutes


def stretch_text(start: int, minutes: int) -> str:
    return f"{clock(start)}–{end_clock(start + minutes)}"


def on_the_clock(start: int, minutes: int) -> list[tuple[int, int]]:
    """A stretch as [first, end) minutes of the day: two pieces where it passes midnight."""
    first = start % DAY_MINUTES
    end = first + minutes
    return [(first, end)] if end <= DAY_MINUTES else [(first, DAY_MINUTES), (0, end - DAY_MINUTES)]


def busy_hours(plan: Plan) -> tuple[int, int]:
    """Returns the [first, end) minutes of the day with demand or shifts, widened to full hours."""
    slots = {
        slot % slots_per_day(plan)
        for line in plan.skills.values()
        for values in (line.demand, line.smoothed)
        for slot, value in enumerate(values)
        if value
    }
    pieces = [(slot * plan.slot_minutes, (slot + 1) * plan.slot_minutes) for slot in slots]
    for row in plan.shifts:
        pieces += on_the_clock(clock_minutes(row.start), row.minutes)
    first = min((first for first, _ in pieces), default=0)
    end = max((end for _, end in pieces), default=DAY_MINUTES)
    return first // 60 * 60, -(-end // 60) * 60


def moves_in_order(plan: Plan, peak: PeakMoves) -> list[Move]:
    """Returns a peak's moves in time order, even if its window wraps past the end of the cycle."""
    if not peak.moves:
        return []
    count = slots_per_day(plan) * len(plan.days)
    opposite = (peak.slots[0] if peak.slots else peak.moves[0].slot) + count // 2
    return sorted(peak.moves, key=lambda move: (move.slot - opposite) % count)


def has_placed_breaks(plan: Plan) -> bool:
    """Whether its baseline is the plan as it was given, before its breaks were placed."""
    return bool(plan.stopped_by and plan.baseline and not plan.solver)
