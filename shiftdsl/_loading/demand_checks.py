"""Warns of demand, templates and peaks that do not line up, which is probably a mistake."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from shiftdsl._basics.calendar import clock, duration_text, end_clock
from shiftdsl._basics.diagnostics import Diagnostic, Label, warning
from shiftdsl._basics.text import listed, percent_text
from shiftdsl._language.spec import PeakSpec, Spec, TemplateSpec
from shiftdsl._loading.backlog_checks import check_deadlines, useful_slots
from shiftdsl._loading.jobs import check_jobs, slots_within_reach
from shiftdsl._problem.breaks import Placements
from shiftdsl._problem.build import daily_peak
from shiftdsl._problem.shifts import frames, open_minutes

# A peak gets a warning if it is at least this many reaches wide, and longer than these minutes.
_WIDE_PEAK_REACHES = 3
_WIDE_PEAK_MINUTES = 120


def check_demand(spec: Spec) -> Iterator[Diagnostic]:
    reached = {template.name: reached_slots(template, spec) for template in spec.templates}
    needed, for_jobs = useful_slots(spec), slots_within_reach(spec)
    backlogs = {backlog.skill: backlog for backlog in spec.backlogs}
    still_open = open_minutes(spec.openings, spec.calendar)
    closed = {slot for slot, minutes in enumerate(still_open) if not minutes}
    for skill in spec.skills:
        span = spec.spans.get(f"demand.{skill}") or spec.spans.get("skills")
        covered = _covered(spec, reached, skill)
        if not (needed[skill] or for_jobs[skill]):
            hint = f"give it some, as in: demand {skill} {{ 08:00..16:00 3 }}"
            yield warning(f'skill "{skill}" has no demand', span, hint)
        if skill in backlogs:
            yield from check_deadlines(backlogs[skill], covered, spec)
            continue
        if outside := needed[skill] & closed:
            yield warning(
                f'the demand for "{skill}" at {spec.calendar.stretches_text(outside)} lies '
                "outside the open hours",
                span,
                'widen "open", or add a line for the day; no shift can cover it',
                [Label(line.span, "the open hours") for line in spec.openings],
            )
        if missed := needed[skill] - covered - closed:
            times = spec.calendar.stretches_text(missed)
            hint = 'widen a template\'s "start" or "length", or add a template'
            if missed <= _spanned_slots(spec, skill):
                hint = "every shift there is on a break: let a break move, or add a template"
                if any(template.handover for template in spec.templates):
                    hint = "every shift there is on a break or a handover: let shifts overlap"
            yield warning(f'no shift covers the demand for "{skill}" at {times}', span, hint)
    if spec.jobs:
        yield from check_jobs(spec, {k: _covered(spec, reached, k) for k in spec.skills})
        needed = {skill: needed[skill] | for_jobs[skill] for skill in spec.skills}
    for template in spec.templates:
        slots = reached[template.name]
        idle = slots and all(slots.isdisjoint(needed[skill]) for skill in _skills(template, spec))
        if idle and not _is_called_for(template) and any(needed.values()):
            message = f'template "{template.name}" covers no demand'
            yield warning(message, template.span, "check its times, days and skills, or remove it")
    for peak in spec.peaks:
        yield from _check_peak(peak, spec)


def coverable_slots(spec: Spec) -> dict[str, set[int]]:
    """Returns, for each skill, the slots that some shift covers."""
    reached = {template.name: reached_slots(template, spec) for template in spec.templates}
    return {skill: _covered(spec, reached, skill) for skill in spec.skills}


def _skills(template: TemplateSpec, spec: Spec) -> set[str]:
    """Returns the skills that a template's people can cover."""
    return {skill for role in template.skills for skill in spec.covered_by(role)}


def _is_called_for(template: TemplateSpec) -> bool:
    """Whether one of a template's own limits requires people, whatever the demand."""
    totals = (template.staff_share, template.hours, template.hours_share, template.people)
    return template.least_staff > 0 or any(bounds and bounds.least for bounds in totals)


def _covered(spec: Spec, reached: dict[str, set[int]], skill: str) -> set[int]:
    return set().union(*(reached[t.name] for t in spec.templates if skill in _skills(t, spec)))


def _spanned_slots(spec: Spec, skill: str) -> set[int]:
    """Returns the slots that lie within some shift for a skill, breaks included."""
    longest: dict[tuple[int, int], int] = {}
    for template in spec.templates:
        for frame in frames(template, spec) if skill in _skills(template, spec) else ():
            for day in frame.days:
                longest[day, frame.start] = max(frame.minutes, longest.get((day, frame.start), 0))
    return set().union(*(spec.calendar.slots(*start, length) for start, length in longest.items()))


def reached_slots(template: TemplateSpec, spec: Spec) -> set[int]:
    calendar = spec.calendar
    slot = calendar.slot_minutes
    worked: dict[tuple[int, ...], int] = defaultdict(int)  # by days: slots from 00:00, as bits
    for frame in frames(template, spec):
        bits = _workable(frame.breaks, frame.minutes, template.handover)
        worked[frame.days] |= bits << frame.start // slot
    per_day, count = calendar.slots_per_day, calendar.slot_count
    reached: set[int] = set()
    for days, bits in worked.items():
        offsets = [offset for offset in range(bits.bit_length()) if bits >> offset & 1]
        reached.update((day * per_day + offset) % count for day in days for offset in offsets)
    return reached


@lru_cache(maxsize=1 << 12)
def _workable(breaks: Placements, length: int, handover: int) -> int:
    """Returns, as bits, the slots of a shift that are worked under some placement of its breaks."""
    indices = range(len(breaks.choices))
    starts = [handover, *map(breaks.earliest_end, indices)]
    ends = [*map(breaks.latest_start, indices), length]
    bits = 0
    for start, end in zip(starts, ends, strict=True):
        first, stop = -(-start // breaks.slot), end // breaks.slot
        if first < stop:
            bits |= (1 << stop) - (1 << first)
    return bits


def busiest_scenario(peak: PeakSpec, day: int, spec: Spec) -> Spec:
    """Returns the spec with the demand that gives this day's peak its largest budget."""
    if not spec.scenarios:
        return spec
    slots = spec.calendar.slots(day, *peak.stretch)
    demand = max(spec.scenarios.values(), key=lambda own: sum(own[peak.skill][s] for s in slots))
    return replace(spec, demand=demand)


def _check_peak(peak: PeakSpec, spec: Spec) -> Iterator[Diagnostic]:
    busiest = {day: busiest_scenario(peak, day, spec) for day in peak.days}
    days = {day: daily_peak(peak, day, own) for day, own in busiest.items()}
    if empty := [day for day, daily in days.items() if not daily.budget]:
        some = len(empty) < len(days)
        when = f" on {listed(spec.days[day] for day in empty)}" if some else ""
        total = sum(
            busiest[empty[0]].divisible_demand(peak.skill)[slot] for slot in days[empty[0]].slots
        )
        if total:
            reason = f"{percent_text(peak.share)} of {total} rounds down to 0"
            hint = 'raise "share", or widen the peak'
        else:
            times = f"{clock(peak.stretch.start)}..{end_clock(sum(peak.stretch))}"
            reason, hint = f"there is no demand at {times}", "check its times, days and skill"
        yield warning(f"this peak has no budget{when}: {reason}", peak.span, hint)
    elif not any(daily.window for daily in days.values()):
        yield warning("this peak has nowhere to move demand to", peak.span, 'raise "reach"')
    elif not peak.into:
        yield from _check_width(peak, peak.reach * spec.slot_minutes)


def _check_width(peak: PeakSpec, reach: int) -> Iterator[Diagnostic]:
    start, width = peak.stretch
    if width > _WIDE_PEAK_MINUTES and width >= _WIDE_PEAK_REACHES * reach:
        yield warning(
            f"a reach of {duration_text(reach)} counts from this peak's edges, so work at "
            f"{clock(start)} may move {duration_text(width)}, to {clock(start + width)}",
            peak.span,
            'split it into narrower peaks; if this is meant, name the times with "into"',
        )
