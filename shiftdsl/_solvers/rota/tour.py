"""Turns a connected circulation into weeks, by an Euler tour that spreads the free weekends.

If each node keeps for last an arc that leads towards the start, a walk may take the others in any
order, and still uses them all (van Aardenne-Ehrenfest and de Bruijn).
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from shiftdsl._plan.plan import Week
from shiftdsl._solvers.common.arrays import Ints
from shiftdsl._solvers.rota.network import WeekNetwork

_MOST_DAYS_WALKED = 5_000  # over the tours that are compared
_MOST_TOURS = 6


def weeks_of(network: WeekNetwork, flow: Ints) -> tuple[Week, ...]:
    if not flow.any():
        return ()
    walker, count = _Walker(network, flow), min(_MOST_TOURS, 1 + _MOST_DAYS_WALKED // flow.sum())
    starts = np.unique(network.tails[(flow > 0) & (network.days == 0)])[:count]
    tours = (np.reshape(list(walker.tour(start)), (-1, 7)) for start in starts.tolist())
    best = min(tours, key=lambda tour: _unevenness(network.frees_weekend[tour[:, -1]]))
    days = [None, *network.shifts]
    return tuple(tuple(days[symbol] for symbol in week) for week in network.symbols[best].tolist())


def _unevenness(is_free: Ints) -> int:
    weeks = np.flatnonzero(is_free).tolist()
    return sum((b - a) ** 2 for a, b in pairwise([*weeks, *(w + len(is_free) for w in weeks[:1])]))


class _Walker:
    def __init__(self, network: WeekNetwork, flow: Ints) -> None:
        self._people = {arc: int(flow[arc]) for arc in np.flatnonzero(flow).tolist()}
        self._tails, self._heads = network.tails.tolist(), network.heads.tolist()
        self._frees = network.frees_weekend.tolist()
        self._share = (flow @ network.frees_weekend) / flow[network.days == 0].sum()
        self._leaving, self._entering = defaultdict(list), defaultdict(list)
        for arc in self._people:
            self._leaving[self._tails[arc]].append(arc)
            self._entering[self._heads[arc]].append(arc)

    def tour(self, start: int) -> Iterator[int]:
        """Yields the arcs. It heads for a free weekend whenever one is due."""
        left, last_exits, node, due = self._people.copy(), self._ways_back(start), start, 0.0

        def choices(node: int) -> list[int]:
            """The last is the least used, which spreads each kind of week round the cycle."""
            own = [arc for arc in self._leaving[node] if left[arc]]
            own.sort(key=lambda arc: left[arc] / self._people[arc])
            return [arc for arc in own if left[arc] > (arc in last_exits)] or own

        for _ in range(sum(left.values()) // 7):
            due += self._share
            week = self._week(node, choices, wants_free=due >= 0.5)
            for arc in week:
                left[arc] -= 1
            yield from week
            node, due = self._heads[week[-1]], due - self._frees[week[-1]]

    def _week(self, start: int, choices: Callable[[int], list[int]], wants_free: bool) -> list[int]:
        """Returns seven arcs, with the wanted kind of weekend if the choices allow it."""
        waiting, seen, weeks = [[arc] for arc in choices(start)], set(), []
        while waiting:
            *_, last = path = waiting.pop()
            if len(path) == 7:
                if self._frees[last] == wants_free:
                    return path
                weeks.append(path)
            elif (node := self._heads[last]) not in seen:
                seen.add(node)
                waiting += [[*path, arc] for arc in choices(node)]
        return weeks[0]

    def _ways_back(self, start: int) -> set[int]:
        """Returns, for each other node, an arc on a shortest way to the start."""
        nodes, arcs = [start], {start: -1}
        for node in nodes:
            for arc in self._entering[node]:
                if arcs.setdefault(self._tails[arc], arc) == arc:
                    nodes.append(self._tails[arc])
        return set(arcs.values())
