"""The best use of smoothing for a given staffing."""

from collections import Counter
from collections.abc import Sequence

from shiftdsl._plan.flow import SINK, SOURCE, Arc, Network
from shiftdsl._problem.problem import Problem


def best_moves(problem: Problem, staffed: Sequence[Sequence[int]]) -> list[dict[int, int]]:
    """For each peak, the change in each slot.

    The moves reach the least objective, are the fewest that do, and then stay nearest the peak.
    """
    changes: list[dict[int, int]] = [{} for _ in problem.peaks]
    for group in _linked_peaks(problem):
        skill = problem.peaks[group[0]].skill
        for index, moves in _group_moves(problem, group, skill, staffed[skill]).items():
            changes[index] = {slot: change for slot, change in moves.items() if change}
    return changes


def _linked_peaks(problem: Problem) -> list[list[int]]:
    """Peaks grouped so that no two groups touch the same slot of a skill."""
    groups: list[tuple[list[int], set[tuple[int, int]]]] = []
    for index, peak in enumerate(problem.peaks):
        members, cells = [index], {(peak.skill, slot) for slot in (*peak.slots, *peak.window)}
        apart = []
        for other_members, other_cells in groups:
            if cells.isdisjoint(other_cells):
                apart.append((other_members, other_cells))
            else:
                members, cells = other_members + members, other_cells | cells
        groups = [*apart, (members, cells)]
    return [members for members, _ in groups]


def _group_moves(
    problem: Problem, group: list[int], skill: int, staffed: Sequence[int]
) -> dict[int, Counter[int]]:
    """Demand flows from short slots, through one peak or a chain, to slots with surplus."""
    demand, count = problem.demand[skill], len(staffed)
    # One move outweighs any sum of distances along a path.
    move_cost = 8 * count * (len(group) + 1)
    network = Network()
    arcs: list[tuple[int, int, int, Arc]] = []
    for index in group:
        peak = problem.peaks[index]
        inlet, outlet = ("gives", index), ("receives", index)
        network.add(inlet, outlet, peak.budget, move_cost)
        arcs += [(index, slot, -1, network.add(slot, inlet, demand[slot])) for slot in peak.slots]
        for slot in peak.window:
            distance = min((peak.slots[0] - slot) % count, (slot - peak.slots[-1]) % count)
            arcs.append((index, slot, 1, network.add(outlet, slot, peak.budget, distance)))
    for slot in dict.fromkeys(slot for _, slot, _, _ in arcs):
        if demand[slot] > staffed[slot]:
            network.add(SOURCE, slot, demand[slot] - staffed[slot])
        else:
            network.add(slot, SINK, staffed[slot] - demand[slot])

    def pays(path_cost: int) -> bool:
        moves = (path_cost + move_cost // 2) // move_cost
        saving = problem.over_weights[skill] + problem.under_weights[skill]
        return not problem.understaffing_allowed or moves * problem.move_weight < saving

    network.fill(pays)
    changes: dict[int, Counter[int]] = {index: Counter() for index in group}
    for index, slot, sign, arc in arcs:
        changes[index][slot] += sign * arc.flow
    return changes
