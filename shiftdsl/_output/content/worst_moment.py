"""When a plan is at its worst, since a good total can hide an empty ward."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, end_clock
from shiftdsl._output.content.plan_facts import slots_per_day
from shiftdsl._plan.plan import Coverage, Plan, calendar_of


class Shortage(NamedTuple):
    skill: str
    slots: range  # may run past the end of the cycle
    has: float
    needs: float  # the most in any of the slots
    scenario: str

    @property
    def missing(self) -> float:
        return self.needs - self.has


def worst_moment(plan: Plan) -> str:
    """The least share of demand covered, and the most people missing if that is another time."""
    shortages = [
        shortage
        for scenario, skill, line in _lines(plan)
        if not line.waiting
        for shortage in _shortages(scenario, skill, line)
    ]
    if not shortages:
        return ""
    worst = max(shortages, key=lambda s: (s.missing / s.needs, s.missing, len(s.slots)))
    largest = max(shortages, key=lambda s: (s.missing, s.missing / s.needs, len(s.slots)))
    sentence = f"Worst moment: {_described(plan, worst)}"
    if (unstaffed := sum(s.has == 0 and s.scenario == worst.scenario for s in shortages)) > 1:
        sentence += f", one of {unstaffed:,} unstaffed stretches"
    if largest.missing > worst.missing:
        sentence += f". Largest shortfall: {_described(plan, largest)}"
    return f"{sentence}."


def most_late(plan: Plan) -> Shortage | None:
    """The slot with the most arrivals that miss their deadline."""
    late = (
        Shortage(skill, range(slot, slot + 1), has, needs, scenario)
        for scenario, skill, line in _lines(plan)
        if line.waiting
        for slot, (has, needs) in enumerate(zip(line.staffed, line.smoothed, strict=True))
        if has < needs
    )
    return max(late, key=lambda shortage: shortage.missing, default=None)


def _lines(plan: Plan) -> Iterator[tuple[str, str, Coverage]]:
    """Each scenario's own, as no date looks like the mean."""
    for name, skills in [(s.name, s.skills) for s in plan.scenarios] or [("", plan.skills)]:
        yield from ((name, skill, line) for skill, line in skills.items())


def _shortages(scenario: str, skill: str, line: Coverage) -> Iterator[Shortage]:
    """Runs of slots with the same people and need, or with nobody for any need."""
    states = [
        None if has >= needs else (has, needs if has else None)
        for has, needs in zip(line.staffed, line.smoothed, strict=False)
    ]
    count = len(states)
    # Starting where the state changes keeps a run whole over the end of the cycle.
    first = next((slot for slot in range(count) if states[slot] != states[slot - 1]), 0)
    for state, run in groupby(range(first, first + count), lambda slot: states[slot % count]):
        if state:
            slots = list(run)
            needs = max(line.smoothed[slot % count] for slot in slots)
            yield Shortage(skill, range(slots[0], slots[-1] + 1), state[0], needs, scenario)


def _described(plan: Plan, shortage: Shortage) -> str:
    skill, _, has, needs, _ = shortage
    when = when_text(plan, shortage)
    if has:
        return f"{skill} has {has:,} of {needs:,} people {when}"
    return f"no {skill} {when} ({needs:,} needed)"


def when_text(plan: Plan, shortage: Shortage) -> str:
    slots, calendar = shortage.slots, calendar_of(plan)
    start = calendar.slot_text(slots.start % calendar.slot_count)
    end = end_clock(slots.stop * plan.slot_minutes)
    if len(plan.days) == 1:
        return f"at {start}–{end}" + (f" on {shortage.scenario}" if shortage.scenario else "")
    if len(slots) * plan.slot_minutes >= DAY_MINUTES:
        end = f"{plan.days[slots[-1] // slots_per_day(plan) % len(plan.days)]} {end}"
    return f"on {start}–{end}" + (f", {shortage.scenario}" if shortage.scenario else "")
