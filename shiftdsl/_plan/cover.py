"""The cover network: the best way to meet demand with the people who are at work.

Each unit of demand flows from the slot in which it arrives to one in which it is due: the same
slot, or one in the window of its peak. There it takes up a person, which saves that person's
surplus, or else it is shortfall.

The costs rank the flows: first by shortfall that a rule forbids, then by the objective, then by
the number of moves, and last by how far they go.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm

from shiftdsl._plan.flow import SINK, SOURCE, Network
from shiftdsl._problem.problem import Peak, Problem, linked_peaks

Curves = Sequence[Sequence[int]]  # [skill][slot]


def best_moves(problem: Problem, staffed: Curves) -> list[dict[int, int]]:
    """For each peak, the change in each slot."""
    changes: dict[Peak, Counter[int]] = defaultdict(Counter)
    for peaks in linked_peaks(problem.peaks):
        for peak, slot, change in _moves(problem, peaks, staffed[peaks[0].skill]):
            changes[peak][slot] += change
    return [{slot: n for slot, n in changes[peak].items() if n} for peak in problem.peaks]


def _moves(
    problem: Problem, peaks: list[Peak], staffed: Sequence[int]
) -> Iterator[tuple[Peak, int, int]]:
    skill, count = peaks[0].skill, len(staffed)
    demand = problem.demand[skill]
    if all(demand[slot] <= staffed[slot] for peak in peaks for slot in peak.slots):
        return
    slots = dict.fromkeys(slot for peak in peaks for slot in (*peak.slots, *peak.window))
    work = sum(demand[slot] for slot in slots)
    # Each rank outweighs all that the ranks after it can add up to.
    one_move = (work + 1) * count
    one_unit = (work + 1) * 2 * one_move
    saving = problem.over_weights[skill] + problem.under_weights[skill]
    short_cost, move_cost = (one_unit * n for n in _whole(saving, problem.move_weight))
    forbidden_cost = (work + 1) * (short_cost + move_cost + one_unit)
    most_short = problem.most_short[skill]

    network = Network()
    for slot in slots:
        network.add(SOURCE, ("arrives", slot), demand[slot])
        network.add(("arrives", slot), ("due", slot), demand[slot])
        network.add(("due", slot), SINK, staffed[slot])
        network.add(("due", slot), SINK, most_short[slot] if most_short else work, short_cost)
        if most_short:
            network.add(("due", slot), SINK, work, forbidden_cost)
    arcs = []
    for number, peak in enumerate(peaks):
        inlet, outlet = ("gives", number), ("receives", number)
        network.add(inlet, outlet, peak.budget, move_cost + one_move)
        for slot in peak.slots:
            arcs.append((peak, slot, -1, network.add(("arrives", slot), inlet, work)))
        for slot in peak.window:
            distance = min((peak.slots[0] - slot) % count, (slot - peak.slots[-1]) % count)
            arcs.append((peak, slot, 1, network.add(outlet, ("due", slot), work, distance)))
    network.fill()
    for peak, slot, sign, arc in arcs:
        yield peak, slot, sign * network.flow(arc)


def _whole(*weights: Fraction) -> list[int]:
    """Whole numbers in the same proportions."""
    scale = lcm(*(weight.denominator for weight in weights))
    return [int(weight * scale) for weight in weights]
