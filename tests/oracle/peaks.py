"""Where a peak's work may go, and how much of it."""

from math import floor
from typing import NamedTuple


class DailyPeak(NamedTuple):
    slots: list[int]
    window: list[int]
    budget: int


def daily_peaks(workplace, skill):
    demand = workplace.demand(skill)
    for peak in workplace.peaks:
        if peak.skill == skill:
            for day in peak.days or workplace.days:
                slots = _slots(workplace, day, peak.stretch)
                budget = floor(peak.share * sum(demand[slot] for slot in slots))
                yield DailyPeak(slots, sorted(_window(workplace, peak, day, slots)), budget)


def _slots(workplace, day, stretch):
    minutes = range(stretch.start, stretch.start + stretch.minutes, workplace.slot)
    return [workplace.slot_at(day, minute) for minute in minutes]


def _window(workplace, peak, day, slots):
    if peak.into:
        return {slot for stretch in peak.into for slot in _slots(workplace, day, stretch)}
    steps = range(-peak.reach, peak.reach + 1)
    return {(slot + step) % workplace.slot_count for slot in slots for step in steps} - set(slots)
