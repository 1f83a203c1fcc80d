"""What the terminal, the tables and the plots all need to know about a plan."""

from dataclasses import dataclass

from shiftdsl._basics.calendar import DAY_MINUTES, clock, clock_minutes, end_clock
from shiftdsl._plan.plan import Coverage, Move, PeakMoves, Plan


@dataclass(frozen=True)
class Totals:
    """In slots: one person for one slot."""

    demand: float
    staffed: float
    under: float
    over: float
    moved: float


def totals(plan: Plan, skill: str | None = None) -> Totals:
    """Of one skill, or of all."""
    lines = [line for name, line in plan.skills.items() if skill in (None, name)]
    gaps = [gap for line in lines for gap in differences(line)]
    return Totals(
        demand=sum(sum(line.demand) for line in lines),
        staffed=sum(sum(line.staffed) for line in lines),
        under=-sum(gap for gap in gaps if gap < 0),
        over=sum(gap for gap in gaps if gap > 0),
        moved=sum(moved(peak) for peak in plan.peaks if skill in (None, peak.skill)),
    )


def role_names(plan: Plan) -> list[str]:
    """Every kind of people: each skill's own, and then the other roles."""
    return list(dict.fromkeys((*plan.skills, *(plan.shifts[0].staff if plan.shifts else ()))))


def role_heading(plan: Plan) -> str:
    return "Role" if len(role_names(plan)) > len(plan.skills) else "Skill"


def differences(coverage: Coverage) -> list[float]:
    """Staffing minus smoothed demand, in each slot."""
    return [has - needs for has, needs in zip(coverage.staffed, coverage.smoothed, strict=False)]


def moved(peak: PeakMoves) -> float:
    return sum(move.change for move in peak.moves if move.change > 0)


def hours(plan: Plan, slots: float) -> float:
    return round(slots * plan.slot_minutes / 60, 2)


def slots_per_day(plan: Plan) -> int:
    return DAY_MINUTES // plan.slot_minutes


def highest(coverage: Coverage) -> float:
    return max((0, *coverage.demand, *coverage.smoothed, *coverage.staffed))


def stretch_text(start: int, minutes: int) -> str:
    return f"{clock(start)}–{end_clock(start + minutes)}"


def on_the_clock(start: int, minutes: int) -> list[tuple[int, int]]:
    """A stretch as [first, end) minutes of the day: two pieces where it passes midnight."""
    first = start % DAY_MINUTES
    end = first + minutes
    return [(first, end)] if end <= DAY_MINUTES else [(first, DAY_MINUTES), (0, end - DAY_MINUTES)]


def busy_hours(plan: Plan) -> tuple[int, int]:
    """The minutes of the day, in whole hours, outside which there is no demand and no shift."""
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
    """By time, also where the peak's window runs over the end of the cycle."""
    if not peak.moves:
        return []
    count = slots_per_day(plan) * len(plan.days)
    opposite = (peak.slots[0] if peak.slots else peak.moves[0].slot) + count // 2
    return sorted(peak.moves, key=lambda move: (move.slot - opposite) % count)
