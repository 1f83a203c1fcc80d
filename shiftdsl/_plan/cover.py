"""The cover network: the best way to meet demand with the people who are at work.

Each unit of demand flows from the slot in which it arrives to one in which it is due: the same
slot, or one in the window of its peak. There it takes up a person whose role covers it, which
saves that person's surplus, or else it is shortfall.

The costs rank the flows: first by shortfall that a rule forbids, then by the objective, then by
people who leave their own skill, then by the number of moves, and last by how far they go. Most
slots have no choice to make, and the others fall into small networks that are solved apart.
"""

from collections import Counter
from collections.abc import Sequence
from math import lcm

from shiftdsl._basics.groups import overlapping
from shiftdsl._plan.flow import SINK, SOURCE, Network
from shiftdsl._problem.problem import Problem

Curves = Sequence[Sequence[int]]
_Cell = tuple[int, int]  # a skill and a slot


class BestCover:
    def __init__(self, problem: Problem, at_work: Curves) -> None:
        """`at_work` is by role and slot."""
        self._problem, self._at_work = problem, at_work
        count = problem.calendar.slot_count
        self.staffed = [[0] * count for _ in problem.skills]
        self.smoothed = [list(demand) for demand in problem.demand]
        self.moves: list[Counter[int]] = [Counter() for _ in problem.peaks]  # the change by slot
        # For each role that covers several skills, its people on each of them.
        self.allocation: dict[int, dict[int, list[int]]] = {}
        for number, (role, people) in enumerate(zip(problem.roles, at_work, strict=True)):
            if len(role.skills) > 1:
                self.allocation[number] = {skill: [0] * count for skill in role.skills}
            else:
                self._add_staff(role.skills[0], people)
        self._solve_networks()
        for curves in self.allocation.values():
            for skill, people in curves.items():
                self._add_staff(skill, people)

    def _add_staff(self, skill: int, people: Sequence[int]) -> None:
        self.staffed[skill] = [a + b for a, b in zip(self.staffed[skill], people, strict=True)]

    def _solve_networks(self) -> None:
        peaks, roles = self._problem.peaks, self._problem.roles
        choosers = [
            (role, slot)
            for role in self.allocation
            for slot, n in enumerate(self._at_work[role])
            if n
        ]
        links = [[(p.skill, slot) for slot in (*p.slots, *p.window)] for p in peaks]
        links += [[(skill, slot) for skill in roles[role].skills] for role, slot in choosers]
        for group in overlapping(links):
            cells = list(dict.fromkeys(cell for link in group for cell in links[link]))
            own_choosers = [choosers[link - len(peaks)] for link in group if link >= len(peaks)]
            is_short = any(self.smoothed[k][slot] > self.staffed[k][slot] for k, slot in cells)
            if own_choosers or is_short:
                self._solve(cells, [link for link in group if link < len(peaks)], own_choosers)

    def _solve(self, cells: list[_Cell], peaks: list[int], choosers: list[tuple[int, int]]) -> None:
        problem, network = self._problem, Network()
        count, work = problem.calendar.slot_count, sum(problem.demand[k][t] for k, t in cells)
        costs = _RankedCosts(problem, {skill for skill, _ in cells}, work)
        for skill, slot in cells:
            arrives, due = ("arrives", skill, slot), ("due", skill, slot)
            most_short = problem.most_short[skill]
            network.add(SOURCE, arrives, problem.demand[skill][slot])
            network.add(arrives, due, work)
            network.add(due, SINK, self.staffed[skill][slot], costs.taking[skill])
            network.add(due, SINK, most_short[slot] if most_short else work, costs.short[skill])
            if most_short:
                network.add(due, SINK, work, costs.forbidden)
        moves = []
        for number in peaks:
            peak, inlet, outlet = problem.peaks[number], ("gives", number), ("receives", number)
            network.add(inlet, outlet, peak.budget, costs.move)
            for slot in peak.slots:
                arc = network.add(("arrives", peak.skill, slot), inlet, work)
                moves.append((number, slot, -1, arc))
            for slot in peak.window:
                distance = min((peak.slots[0] - slot) % count, (slot - peak.slots[-1]) % count)
                arc = network.add(outlet, ("due", peak.skill, slot), work, distance)
                moves.append((number, slot, 1, arc))
        tasks = []
        for role, slot in choosers:
            # A spare person is surplus of the skill where that costs least, their own first.
            cheapest = min(problem.roles[role].skills, key=problem.over_weights.__getitem__)
            network.add(
                ("role", role, slot), SINK, self._at_work[role][slot], costs.taking[cheapest]
            )
            self.allocation[role][cheapest][slot] = self._at_work[role][slot]
            for skill in problem.roles[role].skills:
                away = 0 if skill == role else costs.away
                arc = network.add(("due", skill, slot), ("role", role, slot), work, away)
                tasks.append((self.allocation[role], cheapest, skill, slot, arc))
        network.fill()
        for number, slot, sign, arc in moves:
            self.moves[number][slot] += sign * network.flow(arc)
            self.smoothed[problem.peaks[number].skill][slot] += sign * network.flow(arc)
        for curves, cheapest, skill, slot, arc in tasks:
            curves[cheapest][slot] -= network.flow(arc)
            curves[skill][slot] += network.flow(arc)


class _RankedCosts:
    """Whole costs for a network with so much work. Each rank outweighs all those after it."""

    def __init__(self, problem: Problem, skills: set[int], work: int) -> None:
        one_move = (work + 1) * problem.calendar.slot_count
        self.away = (work + 1) * 2 * one_move
        over, under = problem.over_weights, problem.under_weights
        weights = (problem.move_weight, *(each[k] for k in skills for each in (over, under)))
        scale = (work + 1) * 2 * self.away * lcm(*(weight.denominator for weight in weights))
        self.move = int(problem.move_weight * scale) + one_move
        # Taking up a person is a saving. Every unit pays the largest, so that no cost is negative.
        largest = max(int(over[skill] * scale) for skill in skills)
        self.taking = {skill: largest - int(over[skill] * scale) for skill in skills}
        self.short = {skill: largest + int(under[skill] * scale) for skill in skills}
        self.forbidden = (work + 1) * (max(self.short.values()) + self.move + scale)
