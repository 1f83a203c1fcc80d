"""The shifts that a template allows: counted first, and only then built."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar
from shiftdsl._language.spec import Opening, Spec, TemplateSpec
from shiftdsl._problem.breaks import Placements, placements
from shiftdsl._problem.duties import Shift

# Once the count is over the limit, counting stops when it has seen this many break offsets in all.
_COUNTING_EFFORT = 500_000


class ShiftCount(NamedTuple):
    total: int
    is_exact: bool


class Frame(NamedTuple):
    """A start and a length that a template allows, with the ways to take its breaks."""

    start: int  # within the day
    minutes: int
    days: tuple[int, ...]  # on which it lies within the open hours
    breaks: Placements
    is_staggered: bool  # False for a shift without breaks

    def shifts(self, handover: int) -> list[Shift]:
        patterns = [()] if self.is_staggered else self.breaks.patterns()
        return [Shift(self.start, self.minutes, breaks, handover) for breaks in patterns]


def lengths_from(template: TemplateSpec, start: int) -> range:
    """Returns the lengths with which a shift from `start` meets the template's `end by`."""
    lengths = template.lengths
    if template.end_by is None:
        return lengths
    return range(lengths.start, min(lengths.stop, template.end_by - start + 1), lengths.step)


def frames(template: TemplateSpec, spec: Spec) -> Iterator[Frame]:
    slot, calendar = spec.slot_minutes, spec.calendar
    follows_clock = any(rule.follows_clock for rule in template.breaks)
    still_open = open_minutes(spec.openings, calendar)
    known = _known_placements(template, slot)
    for start in template.starts:
        by_length = known.setdefault(start if follows_clock else None, {})
        first_slot = start % DAY_MINUTES // slot
        room = {day: still_open[day * calendar.slots_per_day + first_slot] for day in template.days}
        least_room = min(room.values(), default=0)
        for length in lengths_from(template, start):
            days = template.days
            if length > least_room:
                days = tuple(day for day in days if length <= room[day])
            if days and length not in by_length:
                by_length[length] = placements(template, start, length, slot)
            if days and (breaks := by_length[length]):
                is_staggered = template.is_staggered and bool(breaks.choices)
                yield Frame(start % DAY_MINUTES, length, days, breaks, is_staggered)


@lru_cache(maxsize=16)
def _known_placements(
    template: TemplateSpec, slot: int
) -> dict[int | None, dict[int, Placements | None]]:
    """Returns a template's cache of placements, which the checks and the build share.

    It is keyed by start (None if no break depends on the time of day), and then by length.
    """
    return {}


@lru_cache(maxsize=1)
def open_minutes(openings: tuple[Opening, ...], calendar: Calendar) -> tuple[int, ...]:
    """Returns, for each slot, how long the workplace stays open from then, up to a day."""
    count = calendar.slot_count
    if not openings:
        return (DAY_MINUTES,) * count
    stretches = (calendar.slots(day, *line.stretch) for line in openings for day in line.days)
    is_open = set().union(*stretches)
    minutes = [0] * (2 * count + 1)
    for slot in reversed(range(2 * count)):
        if slot % count in is_open:
            minutes[slot] = min(DAY_MINUTES, minutes[slot + 1] + calendar.slot_minutes)
    return tuple(minutes[:count])


def count_shifts(template: TemplateSpec, spec: Spec, enough: int) -> ShiftCount:
    """Counts shifts without building them. It may stop once it is past `enough`."""
    total = effort = 0
    seen: set[Placements] = set()
    for frame in frames(template, spec):
        if total > enough and effort > _COUNTING_EFFORT:
            return ShiftCount(total, is_exact=False)
        total += 1 if frame.is_staggered else frame.breaks.pattern_count()
        effort += 1 if frame.breaks in seen else frame.breaks.offset_count()
        seen.add(frame.breaks)
    return ShiftCount(total, is_exact=True)
