"""Staggered breaks in slots, and the cheapest way to take them at given prices."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._problem.duties import Stagger
from shiftdsl._solvers.common.arrays import NO_BREAK, Arrays, Floats, Ints, ints

# Crews whose breaks are placed at once. More would take too much memory.
_BATCH = 4_000


class Rhythm(NamedTuple):
    """What shifts of many starts and lengths have in common."""

    lengths: tuple[int, ...]  # the slots that each break touches
    lags: tuple[range, ...]  # from the start of each break to that of the next


@lru_cache(maxsize=1 << 14)
def in_slots(stagger: Stagger, slot: int) -> tuple[Rhythm, tuple[Ints, ...]]:
    """Returns a stagger's rhythm, and the offsets of each of its breaks, in slots."""
    windows = stagger.windows
    lengths = tuple(-(-window.minutes // slot) for window in windows)
    lags = tuple(stagger.spacing.lags(window.minutes, slot) for window in windows[:-1])
    return Rhythm(lengths, lags), tuple(ints(window.offsets) // slot for window in windows)


def work_edges(arrays: Arrays, shifts: Ints) -> NDArray[np.bool_]:
    """Says when someone may begin work, and when they may stop, by shift and slot of the day."""
    per_day, runs = arrays.slots_per_day, arrays.runs[shifts]
    edges = np.zeros((2, len(shifts), per_day), np.bool_)
    which, run = np.nonzero(runs[:, :, 1])
    for side in (0, 1):
        edges[side, which, runs[which, run, side] % per_day] = True
    for row, shift in enumerate(shifts if arrays.most_breaks else ()):
        start = arrays.starts[shift] // arrays.slot_minutes
        for contract in arrays.option_contracts[slice(*arrays.first_options[shift : shift + 2])]:
            if stagger := arrays.staggers[contract]:
                rhythm, offsets = in_slots(stagger, arrays.slot_minutes)
                for length, own in zip(rhythm.lengths, offsets, strict=True):
                    edges[0, row, (start + own + length) % per_day] = True
                    edges[1, row, (start + own) % per_day] = True
    return edges


class BreakPlacer:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        groups: dict[Rhythm, dict[int, tuple[Ints, ...]]] = defaultdict(dict)
        for contract, stagger in enumerate(arrays.staggers):
            if stagger:
                rhythm, offsets = in_slots(stagger, arrays.slot_minutes)
                groups[rhythm][contract] = offsets
        self._rhythms = list(groups)
        self._group_of, self._row_of = np.full((2, len(arrays.staggers)), -1)
        # For each rhythm, [contract, break, offset]: 0 where the break may start, else infinite.
        self._barriers: list[Floats] = []
        for number, (rhythm, members) in enumerate(groups.items()):
            width = 1 + max(offsets[-1][-1] for offsets in members.values())
            barriers = np.full((len(members), len(rhythm.lengths), width), np.inf)
            for row, (contract, offsets) in enumerate(members.items()):
                self._group_of[contract], self._row_of[contract] = number, row
                for barrier, allowed in zip(barriers[row], offsets, strict=True):
                    barrier[allowed] = 0
            self._barriers.append(barriers)

    def least_costs(self, prices: Floats, options: Ints, day_role: int) -> Floats:
        """Returns the least that one person's breaks cost on each option; 0 without any.

        `prices` are by slot, from 00:00 of the day-role's day. An unpaid break also saves its
        premium.
        """
        costs = np.zeros(len(options))
        for which, _, totals in self._totals(prices, options, day_role):
            costs[which] = totals[-1].min(axis=1)
        return costs

    def best_offsets(self, prices: Floats, options: Ints, day_role: int) -> Ints:
        """Returns where the cheapest breaks start, by option and break, padded with NO_BREAK."""
        offsets = np.full((len(options), self._arrays.most_breaks), NO_BREAK)
        for which, rhythm, totals in self._totals(prices, options, day_role):
            chosen = offsets[which, len(totals) - 1] = totals[-1].argmin(axis=1)
            for number in reversed(range(len(totals) - 1)):
                lag, lags = chosen[:, None] - np.arange(totals[0].shape[1]), rhythm.lags[number]
                fits = (lags.start <= lag) & (lag < lags.stop)
                chosen = np.where(fits, totals[number], np.inf).argmin(axis=1)
                offsets[which, number] = chosen
        return offsets

    def _totals(
        self, prices: Floats, options: Ints, day_role: int
    ) -> Iterator[tuple[Ints, Rhythm, list[Floats]]]:
        """Finds a shortest path through the breaks, for all options of a rhythm at once.

        Yields for each break, by option and offset, the least cost of it and those before it.
        """
        arrays = self._arrays
        contracts = arrays.option_contracts[options]
        day, role = np.divmod([day_role], arrays.role_count)
        groups, midnight = self._group_of[contracts], day * arrays.slots_per_day
        before = np.concatenate([[0.0], np.cumsum(prices)])
        for group in set(groups.tolist()) - {-1}:
            rhythm, members = self._rhythms[group], np.flatnonzero(groups == group)
            for first in range(0, len(members), _BATCH):
                which = members[first : first + _BATCH]
                barriers = self._barriers[group][self._row_of[contracts[which]]]
                starts = arrays.starts[arrays.option_shifts[options[which]]] // arrays.slot_minutes
                slots = starts[:, None] + np.arange(barriers.shape[2])
                totals: list[Floats] = []
                for number, length in enumerate(rhythm.lengths):
                    total = before.take(slots + length, mode="clip") - before[slots]
                    if arrays.premiums_before[-1]:
                        total -= arrays.break_refunds(
                            contracts[which, None], role, number, midnight + slots
                        )
                    if totals:
                        total += _least_before(totals[-1], rhythm.lags[number - 1])
                    totals.append(total + barriers[:, number])
                yield which, rhythm, totals


def _least_before(values: Floats, lags: range) -> Floats:
    """Returns, at each offset, the least of the values that lie one of the lags before it."""
    width = values.shape[1]
    least = np.full(values.shape, np.inf)
    least[:, lags.start :] = values[:, : max(0, width - lags.start)]
    if lags.stop >= width:
        return np.minimum.accumulate(least, axis=1)
    spread = 1
    while spread < len(lags):
        step = min(spread, len(lags) - spread)
        least[:, step:] = np.minimum(least[:, step:], least[:, :-step])
        spread += step
    return least
