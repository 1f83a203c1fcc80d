"""Backlogs (work that can wait), and the flow network that carries work to later slots.

An arc from each slot to each later one up to its deadline would be too many on a fine grid. But
deadlines never go backwards, so time can be cut into blocks such that every wait is the end of one
block and the beginning of the next. Each block has a lane that runs forwards and one that runs
backwards, and either can be left at any slot. Work enters the forward lane just after its arrival,
and the next block's backward lane at its deadline. That reaches exactly the slots that it may use.
"""

from collections.abc import Iterable
from typing import NamedTuple


class Lanes(NamedTuple):
    """A backlog's nodes and arcs. Nodes are numbers, and slots do not wrap at the cycle's end."""

    entries: list[tuple[int, int]]  # from the slot of arrival to a node
    steps: list[tuple[int, int]]  # from node to node
    exits: dict[int, int]  # from each node to its slot


class Backlog(NamedTuple):
    skill: int
    waits: tuple[int, ...]  # by slot of arrival: how many slots the work may wait

    def lanes(self, arrivals: Iterable[int]) -> Lanes:
        """Builds the lanes for work that arrives in these slots, which must be in order."""
        lanes, block_end = Lanes([], [], {}), -1

        def enter(slot: int, at: int, end: int, is_forward: bool) -> None:
            lanes.entries.append((slot, node := 2 * at + is_forward))
            way = 1 if is_forward else -1
            while node not in lanes.exits:
                lanes.exits[node] = at
                if at != end:
                    lanes.steps.append((node, node + 2 * way))
                    node, at = node + 2 * way, at + way

        for slot in (slot for slot in arrivals if self.waits[slot]):
            deadline = slot + self.waits[slot]
            if slot >= block_end:
                block_end = deadline
            enter(slot, slot + 1, block_end, is_forward=True)
            if deadline > block_end:
                enter(slot, deadline, block_end + 1, is_forward=False)
        return lanes
