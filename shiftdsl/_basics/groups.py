"""Splits sets into independent groups (connected components)."""

from collections import defaultdict
from collections.abc import Hashable, Iterable


def overlapping(sets: Iterable[Iterable[Hashable]]) -> list[list[int]]:
    """Returns the indices of the sets, grouped so that sets with a common member are together."""
    leaders: list[int] = []

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = leaders[leaders[index]]
            index = leaders[index]
        return index

    first_with: dict[Hashable, int] = {}
    for index, members in enumerate(sets):
        leaders.append(index)
        for member in members:
            leaders[leader(first_with.setdefault(member, index))] = leader(index)
    groups = defaultdict(list)
    for index in range(len(leaders)):
        groups[leader(index)].append(index)
    return list(groups.values())
