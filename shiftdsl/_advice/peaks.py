"""Finds short spikes in demand that smoothing could flatten."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

from shiftdsl._advice.templates import on_text, stretch_text
from shiftdsl._basics.calendar import Calendar, duration_text
from shiftdsl._basics.limits import MAX_PEAKS
from shiftdsl._basics.text import number_text
from shiftdsl._language.formatting import format_text
from shiftdsl._language.spec import Spec

_LONGEST_MINUTES = 120  # a longer rise in demand can have its own shift
_AROUND_MINUTES = 90
_LEAST_RATIO = 1.35
_LEAST_RISE = 2  # people; a smaller rise may be due to rounding


@dataclass(frozen=True)
class ProposedPeak:
    skill: str
    days: tuple[int, ...]
    start: int  # minutes
    minutes: int
    people: int  # at its highest
    around: float  # the usual demand just before and after it


@dataclass(frozen=True)
class _Spike:
    first: int  # slot
    width: int
    people: int
    around: float
    rise: float


def propose_peaks(spec: Spec, most: int) -> list[ProposedPeak]:
    """Proposes up to `most` peaks for each skill and day. None overlaps a peak of the spec.

    Skills with a backlog are skipped, since they cannot have peaks.
    """
    calendar = spec.calendar
    found: dict[tuple[str, int, int], ProposedPeak] = {}
    room = MAX_PEAKS - sum(len(peak.days) for peak in spec.peaks)
    waiting = {backlog.skill for backlog in spec.backlogs}
    for skill in (skill for skill in spec.skills if skill not in waiting):
        own = [peak for peak in spec.peaks if peak.skill == skill]
        taken = {s for peak in own for day in peak.days for s in calendar.slots(day, *peak.stretch)}
        for spike in _strongest(spec.divisible_demand(skill), calendar, most):
            day, slot = divmod(spike.first, calendar.slots_per_day)
            start, minutes = slot * calendar.slot_minutes, spike.width * calendar.slot_minutes
            if room <= 0 or not taken.isdisjoint(calendar.slots(day, start, minutes)):
                continue
            room -= 1
            proposal = ProposedPeak(skill, (day,), start, minutes, spike.people, spike.around)
            if same := found.get((skill, start, minutes)):
                higher = max(same, proposal, key=lambda one: one.people)
                proposal = replace(higher, days=tuple(sorted((*same.days, day))))
            found[skill, start, minutes] = proposal
    return sorted(found.values(), key=lambda p: (spec.skills.index(p.skill), p.days[0], p.start))


def peak_lines(spec: Spec, proposals: Sequence[ProposedPeak]) -> str:
    """Returns `peak` lines to add to the spec, and any `smoothing` settings that it lacks."""
    if not proposals:
        return ""
    lines = [
        f"{peak_statement(p, spec.calendar)}  # {p.people:,} people, against "
        f"{number_text(round(p.around, 1))} around it"
        for p in proposals
    ]
    slot = spec.slot_minutes
    defaults = {"reach": duration_text(max(1, _AROUND_MINUTES // slot) * slot), "share": "50%"}
    missing = [
        f"{key} {value}" for key, value in defaults.items() if f"smoothing.{key}" not in spec.spans
    ]
    if missing:
        lines += ["", "smoothing {", *missing, "}"]
    return format_text("\n".join(lines) + "\n")


def peak_statement(proposal: ProposedPeak, calendar: Calendar) -> str:
    times = stretch_text(proposal.start, proposal.start + proposal.minutes)
    return f"peak {proposal.skill}{on_text(proposal.days, calendar)} {times}"


def _strongest(demand: Sequence[int], calendar: Calendar, most: int) -> Iterator[_Spike]:
    room = dict.fromkeys(calendar.working_days, most)
    used: set[int] = set()
    for spike in sorted(_spikes(demand, calendar.slot_minutes), key=lambda spike: -spike.rise):
        day = spike.first // calendar.slots_per_day
        slots = {(spike.first + step) % len(demand) for step in range(spike.width)}
        if room.get(day) and used.isdisjoint(slots):
            room[day] -= 1
            used |= slots
            yield spike


def _spikes(demand: Sequence[int], slot_minutes: int) -> Iterator[_Spike]:
    """Yields the stretches that are above both neighbours, and well above the demand around."""
    count = len(demand)
    reach = max(2, _AROUND_MINUTES // slot_minutes)
    widest = min(max(1, _LONGEST_MINUTES // slot_minutes), count - 2)
    for first in range(count):
        lowest = highest = demand[first]
        for width in range(1, widest + 1):
            last = first + width - 1
            lowest, highest = min(lowest, demand[last % count]), max(highest, demand[last % count])
            if lowest <= demand[first - 1]:
                break
            if lowest <= demand[(last + 1) % count]:
                continue
            sides = [(first - step, last + step) for step in range(1, reach + 1)]
            # Ignore slots without demand, or opening time would look like a peak.
            near = [people for slot in sides[0] if (people := demand[slot % count])]
            wide = [people for pair in sides for slot in pair if (people := demand[slot % count])]
            around = (fmean(near) + median(wide)) / 2 if near else lowest
            is_sudden = near and lowest >= _LEAST_RATIO * max(around, fmean(near))
            if is_sudden and lowest - around >= _LEAST_RISE:
                yield _Spike(first, width, highest, around, lowest - around)
