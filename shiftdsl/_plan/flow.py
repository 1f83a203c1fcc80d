"""An exact minimum-cost flow, for the scorer.

It is the primal-dual method. Dijkstra's algorithm gives each node a potential, at which the
cheapest paths have a reduced cost of 0, and all such paths are filled before it runs again. Costs
are integers of any size, and none is negative.
"""

import heapq
from collections import defaultdict
from collections.abc import Hashable

SOURCE, SINK = "source", "sink"
_SOURCE, _SINK = 0, 1


class Network:
    """A flow network. Arc `a` has its reverse at `a ^ 1`, whose residual capacity is `a`'s flow."""

    def __init__(self) -> None:
        self._nodes: dict[Hashable, int] = {SOURCE: _SOURCE, SINK: _SINK}
        self._leaving: dict[int, list[int]] = defaultdict(list)
        self._heads: list[int] = []
        self._room: list[int] = []
        self._costs: list[int] = []

    def add(self, tail: Hashable, head: Hashable, capacity: int, cost: int = 0) -> int:
        """Adds an arc. Among paths of equal cost, those along earlier arcs are filled first."""
        nodes, arc = self._nodes, len(self._heads)
        start = nodes.setdefault(tail, len(nodes))
        end = nodes.setdefault(head, len(nodes))
        self._leaving[start].append(arc)
        self._leaving[end].append(arc + 1)
        self._heads += end, start
        self._room += capacity, 0
        self._costs += cost, -cost
        return arc

    def flow(self, arc: int) -> int:
        return self._room[arc ^ 1]

    def fill(self) -> None:
        """Sends the maximum flow from SOURCE to SINK, at the least cost."""
        potentials = [0] * len(self._nodes)
        while self._update(potentials):
            self._fill_cheapest_paths(potentials)

    def _update(self, potentials: list[int]) -> bool:
        """Updates the potentials, and returns whether the sink can still be reached."""
        heads, room, costs = self._heads, self._room, self._costs
        settled: dict[int, int] = {}
        queue = [(0, _SOURCE)]
        while queue and _SINK not in settled:
            distance, node = heapq.heappop(queue)
            if node in settled:
                continue
            settled[node] = distance
            distance += potentials[node]
            for arc in self._leaving[node]:
                if room[arc] and (head := heads[arc]) not in settled:
                    heapq.heappush(queue, (distance + costs[arc] - potentials[head], head))
        if _SINK not in settled:
            return False
        for node, distance in settled.items():
            potentials[node] += distance - settled[_SINK]
        return True

    def _fill_cheapest_paths(self, potentials: list[int]) -> None:
        """Fills the cheapest paths by a depth-first search, which tries no dead end twice."""
        heads, room, costs = self._heads, self._room, self._costs
        tried = [0] * len(potentials)
        path: list[int] = []
        on_path, node = {_SOURCE}, _SOURCE
        while True:
            leaving = self._leaving[node]
            if node == _SINK:
                amount = min(room[arc] for arc in path)
                for arc in path:
                    room[arc] -= amount
                    room[arc ^ 1] += amount
                path, on_path, node = [], {_SOURCE}, _SOURCE
            elif tried[node] < len(leaving):
                arc = leaving[tried[node]]
                head = heads[arc]
                is_cheapest = costs[arc] + potentials[node] == potentials[head]
                if room[arc] and is_cheapest and head not in on_path:
                    path.append(arc)
                    on_path.add(node := head)
                else:
                    tried[node] += 1
            elif path:
                on_path.remove(node)
                node = heads[path.pop() ^ 1]
                tried[node] += 1
            else:
                return
