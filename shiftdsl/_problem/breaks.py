"""Where the breaks of one shift may fall.

A break's offsets are kept as the bits of an integer, one for each slot from the shift's start.
Each break first gets the offsets that its own clauses allow. One pass forwards and one backwards
then drop those that leave too little or too much work to the break before or after. What remains
is exact: every offset is part of some legal pattern, and no pattern has had to be listed.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._language.spec import BreakRule, TemplateSpec
from shiftdsl._problem.duties import Breaks, BreakWindow, Spacing, Stagger

# For each length that a break may have, its offsets as bits.
_Choices = tuple[tuple[int, int], ...]


class Placements(NamedTuple):
    """All the ways to take the breaks of one shift."""

    choices: tuple[_Choices, ...]  # by break
    paid: tuple[bool, ...]
    spacing: Spacing
    slot: int

    def pattern_count(self) -> int:
        return _count(self)

    def offset_count(self) -> int:
        return sum(offsets.bit_count() for own in self.choices for _, offsets in own)

    def patterns(self) -> list[Breaks]:
        return _patterns(self)

    def stagger(self) -> Stagger:
        return _stagger(self)

    # The next four methods take a break's index, and return minutes from the shift's start.

    def earliest_start(self, index: int) -> int:
        return min(_lowest(offsets) for _, offsets in self.choices[index]) * self.slot

    def latest_start(self, index: int) -> int:
        return max(_highest(offsets) for _, offsets in self.choices[index]) * self.slot

    def earliest_end(self, index: int) -> int:
        return min(_lowest(bits) * self.slot + minutes for minutes, bits in self.choices[index])

    def latest_end(self, index: int) -> int:
        return max(_highest(bits) * self.slot + minutes for minutes, bits in self.choices[index])


def _lowest(offsets: int) -> int:
    return _highest(offsets & -offsets)


def _highest(offsets: int) -> int:
    return offsets.bit_length() - 1


def placements(template: TemplateSpec, start: int, length: int, slot: int) -> Placements | None:
    """Returns where a template's breaks may fall in one shift, or None if they do not fit."""
    rules = template.breaks_of(length)
    spacing = Spacing(template.break_gap, template.longest_stretch or DAY_MINUTES)
    if not rules and length > spacing.most:
        return None
    own = []
    for rule in rules:
        free = _bits(template.handover, length, slot)
        choices = [(n, free & _own_offsets(rule, n, start, length, slot)) for n in rule.lengths]
        if not choices[0][1]:  # if the shortest length does not fit, no length does
            return None
        own.append(tuple(choices))
    paid = tuple([rule.is_paid for rule in rules])
    return _chained(Placements(tuple(own), paid, spacing, slot), length)


def _own_offsets(rule: BreakRule, minutes: int, start: int, length: int, slot: int) -> int:
    offsets = _bits(rule.not_in_first, length - rule.not_in_last - minutes, slot)
    if rule.after:
        offsets &= _bits(*rule.after, slot)
    if rule.at is not None:
        offsets &= _bits((rule.at - start) % DAY_MINUTES, (rule.at - start) % DAY_MINUTES, slot)
    if rule.between:
        first = (rule.between.start - start) % DAY_MINUTES
        last = first + rule.between.minutes - minutes
        # The shift may also begin inside the `between` window.
        offsets &= _bits(first, last, slot) | _bits(0, last - DAY_MINUTES, slot)
    return offsets


def _bits(first: int, last: int, slot: int) -> int:
    """Returns a bit for each offset on the grid from `first` to `last` minutes."""
    low, end = -(-max(0, first) // slot), last // slot + 1
    return (1 << end) - (1 << low) if low < end else 0


@lru_cache(maxsize=1 << 14)
def _chained(own: Placements, length: int) -> Placements | None:
    spacing, slot = own.spacing, own.slot
    forwards: list[_Choices] = []
    reached = _bits(0, spacing.most, slot)
    for choices in own.choices:
        forwards.append(tuple((minutes, offsets & reached) for minutes, offsets in choices))
        reached = 0
        for minutes, offsets in forwards[-1]:
            reached |= _later(offsets, spacing.lags(minutes, slot))
    backwards: list[_Choices] = []
    following = 0
    for choices in reversed(forwards):
        kept = []
        for minutes, offsets in choices:
            if backwards:
                lags = spacing.lags(minutes, slot)
                offsets &= _later(following, range(len(lags))) >> max(0, lags.stop - 1)
            else:
                offsets &= _bits(length - spacing.most - minutes, length, slot)
            if offsets:
                kept.append((minutes, offsets))
        if not kept:
            return None
        backwards.append(tuple(kept))
        following = 0
        for _, offsets in kept:
            following |= offsets
    return own._replace(choices=tuple(reversed(backwards)))


def _later(offsets: int, lags: range) -> int:
    """Returns, as bits, the offsets reached by adding any of `lags` to any of `offsets`."""
    spread = 1
    while spread < len(lags):
        step = min(spread, len(lags) - spread)
        offsets |= offsets << step
        spread += step
    return offsets << lags.start if lags else 0


@lru_cache(maxsize=1 << 14)
def _minutes(offsets: int, slot: int) -> tuple[int, ...]:
    return tuple(bit * slot for bit in range(offsets.bit_length()) if offsets >> bit & 1)


def _listed(choices: _Choices, slot: int) -> list[tuple[int, int]]:
    """Lists the choices for a break in order, as pairs of offset and minutes."""
    return sorted((at, minutes) for minutes, offsets in choices for at in _minutes(offsets, slot))


def _following(offsets: Sequence[int], before: tuple[int, int], spacing: Spacing) -> slice:
    """Returns the slice of the sorted offsets at which the break after `before` may start."""
    end = sum(before)
    return slice(
        bisect_left(offsets, end + spacing.least), bisect_right(offsets, end + spacing.most)
    )


@lru_cache(maxsize=1 << 12)
def _count(found: Placements) -> int:
    offsets: list[int] = []
    totals = [0, 1]  # prefix sums of the number of patterns from each choice of the next break
    for choices in reversed(found.choices):
        listed = _listed(choices, found.slot)
        spans = (_following(offsets, each, found.spacing) for each in listed)
        ways = [totals[span.stop] - totals[span.start] if offsets else 1 for span in spans]
        offsets, totals = [at for at, _ in listed], [0, *accumulate(ways)]
    return totals[-1]


@lru_cache(maxsize=1 << 8)
def _patterns(found: Placements) -> list[Breaks]:
    patterns: list[Breaks] = [()]
    for choices in found.choices:
        listed = _listed(choices, found.slot)
        offsets = [at for at, _ in listed]
        patterns = [
            (*before, taken)
            for before in patterns
            for taken in (
                listed[_following(offsets, before[-1], found.spacing)] if before else listed
            )
        ]
    return patterns


@lru_cache(maxsize=1 << 14)
def _stagger(found: Placements) -> Stagger:
    """Builds the windows of staggered breaks, each of which has a single length."""
    windows = (BreakWindow(m, _minutes(offsets, found.slot)) for ((m, offsets),) in found.choices)
    return Stagger(tuple(windows), found.spacing)
