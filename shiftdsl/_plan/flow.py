"""A small exact minimum-cost flow, for the scorer."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass

SOURCE, SINK = "source", "sink"


@dataclass
class Arc:
    tail: Hashable
    head: Hashable
    capacity: int
    cost: int
    flow: int = 0


class Network:
    def __init__(self) -> None:
        # At each node, its arcs and the way along them: 1 forwards, -1 back.
        self._steps: dict[Hashable, list[tuple[Arc, int]]] = defaultdict(list)

    def add(self, tail: Hashable, head: Hashable, capacity: int, cost: int = 0) -> Arc:
        arc = Arc(tail, head, capacity, cost)
        self._steps[tail].append((arc, 1))
        self._steps[head].append((arc, -1))
        return arc

    def fill(self, is_worthwhile: Callable[[int], bool] = lambda cost: True) -> None:
        """Sends flow from SOURCE to SINK by the cheapest paths, while their cost is worthwhile."""
        while path := self._cheapest_path():
            if not is_worthwhile(sum(arc.cost * way for arc, way in path)):
                return
            amount = min(_room(arc, way) for arc, way in path)
            for arc, way in path:
                arc.flow += amount * way

    def _cheapest_path(self) -> list[tuple[Arc, int]]:
        costs: dict[Hashable, int] = {SOURCE: 0}
        reached_by: dict[Hashable, tuple[Arc, int]] = {}
        queue: deque[Hashable] = deque([SOURCE])
        waiting: set[Hashable] = {SOURCE}
        while queue:
            node = queue.popleft()
            waiting.remove(node)
            for arc, way in self._steps[node]:
                other = arc.head if way > 0 else arc.tail
                cost = costs[node] + arc.cost * way
                if _room(arc, way) and cost < costs.get(other, cost + 1):
                    costs[other], reached_by[other] = cost, (arc, way)
                    if other not in waiting:
                        waiting.add(other)
                        queue.append(other)
        path = []
        node = SINK
        while node in reached_by:
            arc, way = reached_by[node]
            path.append((arc, way))
            node = arc.tail if way > 0 else arc.head
        return path


def _room(arc: Arc, way: int) -> int:
    return arc.capacity - arc.flow if way > 0 else arc.flow
