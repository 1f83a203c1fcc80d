"""The shifts that a template allows: counted first, and only then built."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._language.spec import BreakRule, TemplateSpec
from shiftdsl._problem.problem import Shift

# Counting stops after this many break positions, if the count is already too high.
_COUNTING_EFFORT = 500_000


class ShiftCount(NamedTuple):
    total: int
    is_exact: bool


def lengths_from(template: TemplateSpec, start: int) -> range:
    """The lengths that keep `end by`."""
    lengths = template.lengths
    if template.end_by is None:
        return lengths
    return range(lengths.start, min(lengths.stop, template.end_by - start + 1), lengths.step)


def earliest_offset(rule: BreakRule, start: int, after: int, slot: int) -> int | None:
    """The first offset on the grid, from `after` on, that keeps `not in first` and `between`."""
    offset = -(-max(after, rule.not_in_first) // slot) * slot
    if rule.between is None:
        return offset
    if rule.minutes > rule.between.minutes:
        return None
    into = (start + offset - rule.between.start) % DAY_MINUTES
    return offset if into + rule.minutes <= rule.between.minutes else offset + DAY_MINUTES - into


def least_length(template: TemplateSpec, start: int, slot: int, breaks: int | None = None) -> int:
    """The shortest shift from `start` that holds the first so many breaks; over 24h if none."""
    needed = after = 0
    for rule in template.breaks[:breaks]:
        offset = earliest_offset(rule, start, after, slot)
        if offset is None:
            return DAY_MINUTES + 1
        needed = max(needed, offset + rule.minutes + rule.not_in_last)
        after = offset + rule.minutes + template.break_gap
    return needed


def fitting_lengths(template: TemplateSpec, start: int, slot: int) -> range:
    lengths = lengths_from(template, start)
    return lengths[bisect_left(lengths, least_length(template, start, slot)) :]


def _break_offsets(template: TemplateSpec, start: int, length: int, slot: int) -> list[list[int]]:
    """For each break, the offsets that leave room for the breaks after it."""
    offsets: list[list[int]] = []
    latest_end = length
    for rule in reversed(template.breaks):
        last = min(latest_end, length - rule.not_in_last) - rule.minutes
        found, after = [], 0
        while (offset := earliest_offset(rule, start, after, slot)) is not None and offset <= last:
            found.append(offset)
            after = offset + slot
        offsets.append(found)
        latest_end = found[-1] - template.break_gap
    return offsets[::-1]


def _pattern_key(template: TemplateSpec, start: int, length: int) -> tuple[int, int]:
    """Only `between` makes the breaks depend on the start."""
    return (start if any(rule.between for rule in template.breaks) else 0), length


def _count_patterns(template: TemplateSpec, offsets: Sequence[list[int]]) -> int:
    ends, ways = [0], [1]
    for rule, found in zip(template.breaks, offsets, strict=True):
        totals = [0, *accumulate(ways)]
        ways = [totals[bisect_left(ends, offset + 1)] for offset in found]
        ends = [offset + rule.minutes + template.break_gap for offset in found]
    return sum(ways)


def count_shifts(template: TemplateSpec, slot: int, enough: int) -> ShiftCount:
    """Without building them. A count above `enough` may be cut short."""
    counts: dict[tuple[int, int], int] = {}
    total = effort = 0
    for start in template.starts:
        for length in fitting_lengths(template, start, slot):
            key = _pattern_key(template, start, length)
            if key not in counts:
                offsets = _break_offsets(template, start, length, slot)
                counts[key] = _count_patterns(template, offsets)
                effort += sum(map(len, offsets))
            total += counts[key]
            effort += 1
            if total > enough and effort > _COUNTING_EFFORT:
                return ShiftCount(total, is_exact=False)
    return ShiftCount(total, is_exact=True)


def _patterns(
    template: TemplateSpec, offsets: Sequence[list[int]]
) -> list[tuple[tuple[int, int], ...]]:
    patterns: list[tuple[tuple[int, int], ...]] = [()]
    for rule, found in zip(template.breaks, offsets, strict=True):
        breaks = [(offset, rule.minutes) for offset in found]
        patterns = [
            (*before, taken)
            for before in patterns
            for taken in breaks[
                bisect_left(found, sum(before[-1]) + template.break_gap) if before else 0 :
            ]
        ]
    return patterns


def template_shifts(template: TemplateSpec, slot: int) -> Iterator[Shift]:
    patterns: dict[tuple[int, int], list[tuple[tuple[int, int], ...]]] = {}
    for start in template.starts:
        for length in fitting_lengths(template, start, slot):
            key = _pattern_key(template, start, length)
            if key not in patterns:
                patterns[key] = _patterns(template, _break_offsets(template, start, length, slot))
            for breaks in patterns[key]:
                yield Shift(start % DAY_MINUTES, length, breaks)
