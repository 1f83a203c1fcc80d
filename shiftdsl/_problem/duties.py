"""Shifts, and the duties by which people work them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

Breaks = tuple[tuple[int, int], ...]  # each an offset from the shift's start, and a length


class Shift(NamedTuple):
    """A shift or a duty. All values are in minutes, and `start` is a time of day.

    A *shift* is what the limits count, and a *duty* is one way of working it. They are the same
    where a crew breaks together. A staggered shift has no breaks here; its duties have them.
    """

    start: int
    minutes: int
    breaks: Breaks = ()
    handover: int = 0  # paid work at the start, which gives no cover

    @property
    def worked_minutes(self) -> int:
        return self.minutes - sum(minutes for _, minutes in self.breaks)

    def paid_minutes(self, paid: Sequence[bool]) -> int:
        """Returns the minutes without unpaid breaks. A break beyond the end of `paid` is unpaid."""
        pairs = zip(self.breaks, paid, strict=False)
        return self.worked_minutes + sum(minutes for (_, minutes), is_paid in pairs if is_paid)

    def work_runs(self, slot_minutes: int) -> list[tuple[int, int]]:
        """Returns the runs [first, end) of fully worked slots, from 00:00 of the starting day.

        They go on past midnight: the caller adds the day and wraps round the cycle.
        """
        runs = []
        resumed = self.handover
        for offset, minutes in (*self.breaks, (self.minutes, 0)):
            first = -(-(self.start + resumed) // slot_minutes)
            end = (self.start + offset) // slot_minutes
            if first < end:
                runs.append((first, end))
            resumed = max(resumed, offset + minutes)
        return runs


class Spacing(NamedTuple):
    """The least and the most minutes of work between two breaks."""

    least: int
    most: int

    def lags(self, minutes: int, slot: int) -> range:
        """Returns how many slots after the start of a break of this length the next may start."""
        return range(-(-(minutes + self.least) // slot), (minutes + self.most) // slot + 1)


class BreakWindow(NamedTuple):
    minutes: int
    offsets: tuple[int, ...]  # at which it may start


class Stagger(NamedTuple):
    """The break windows of a staggered shift, where each person has their own break times."""

    windows: tuple[BreakWindow, ...]
    spacing: Spacing

    def duty(self, shift: Shift, offsets: Sequence[int]) -> Shift:
        lengths = (window.minutes for window in self.windows)
        return shift._replace(breaks=tuple(zip(offsets, lengths, strict=False)))

    def admits(self, breaks: Breaks) -> bool:
        if len(breaks) != len(self.windows):
            return False
        pairs = zip(breaks, self.windows, strict=True)
        stretches = (after[0] - sum(before) for before, after in pairwise(breaks))
        return all(
            minutes == window.minutes and offset in window.offsets
            for (offset, minutes), window in pairs
        ) and all(self.spacing.least <= minutes <= self.spacing.most for minutes in stretches)
