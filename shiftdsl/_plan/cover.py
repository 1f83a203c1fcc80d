"""The cover network: the best way to meet demand with the people who are at work.

Each unit of demand flows from the slot in which it arrives to one in which it is due: the same
slot, one in the window of its peak, or a later one of its backlog. There it either occupies a
person whose role covers it, who is then no longer surplus, or it counts as shortfall. A backlog's
work can count as shortfall only in the slot in which it arrives.

The costs rank the flows: first by shortfall that a rule forbids, then by the objective, then by
people who leave their own skill, then by the number of moves, and last by how far they go. Most
slots have no choice to make, and the others fall into small networks that are solved separately.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from math import lcm
from typing import NamedTuple

from shiftdsl._basics.groups import overlapping
from shiftdsl._plan.flow import SINK, SOURCE, Network
from shiftdsl._problem.backlogs import Backlog
from shiftdsl._problem.problem import Problem

Curves = Sequence[Sequence[int]]
_SkillSlot = tuple[int, int]  # a skill and a slot
_Reader = Callable[[], None]  # reads a choice's result from the solved network
_Choice = Callable[[Network, "_RankedCosts"], _Reader]


class Flows(NamedTuple):
    """How a solver meets the demand of one scenario. Each is an amount by its key and slot."""

    given: Counter[tuple[int, int]]  # by a peak
    received: Counter[tuple[int, int]]
    lent: Counter[tuple[int, int, int]]  # by a role to a skill
    deferred: Counter[tuple[int, int]]  # by a skill with a backlog
    resumed: Counter[tuple[int, int]]
    pile: Counter[tuple[int, int]]


class DemandCover(ABC):
    def __init__(self, problem: Problem, at_work: Curves) -> None:
        """Takes a problem without scenarios, and the people at work by role and slot."""
        self._problem, self._at_work = problem, at_work
        count = problem.calendar.slot_count
        self.staffed = [[0] * count for _ in problem.skills]
        self.smoothed = [list(demand) for demand in problem.demand]
        self.moves: list[Counter[int]] = [Counter() for _ in problem.peaks]  # the change by slot
        # For each role that covers several skills, its people on each of them.
        self.allocation: dict[int, dict[int, list[int]]] = {}
        self.waiting = {backlog.skill: [0] * count for backlog in problem.backlogs}  # by slot
        self.waited = 0
        for number, (role, people) in enumerate(zip(problem.roles, at_work, strict=True)):
            if len(role.skills) > 1:
                self.allocation[number] = {skill: [0] * count for skill in role.skills}
            else:
                self._add_staff(role.skills[0], people)
        self._choose()
        for curves in self.allocation.values():
            for skill, people in curves.items():
                self._add_staff(skill, people)

    @abstractmethod
    def _choose(self) -> None:
        """Moves and defers demand, and shares out the people of the roles."""

    def _add_staff(self, skill: int, people: Sequence[int]) -> None:
        self.staffed[skill] = [a + b for a, b in zip(self.staffed[skill], people, strict=True)]


class GivenCover(DemandCover):
    """A solver's cover, for a plan under constraints that may forbid the best one."""

    def __init__(self, problem: Problem, at_work: Curves, flows: Flows) -> None:
        self._flows = flows
        super().__init__(problem, at_work)

    def _choose(self) -> None:
        flows = self._flows
        for sign, of_peaks, of_backlogs in (
            (-1, flows.given, flows.deferred),
            (1, flows.received, flows.resumed),
        ):
            for (peak, slot), amount in of_peaks.items():
                self.moves[peak][slot] += sign * amount
                self.smoothed[self._problem.peaks[peak].skill][slot] += sign * amount
            for (skill, slot), amount in of_backlogs.items():
                self.smoothed[skill][slot] += sign * amount
        for (skill, slot), amount in flows.pile.items():
            self.waiting[skill][slot] = amount
        self.waited = flows.deferred.total()
        for role, curves in self.allocation.items():
            for slot, people in enumerate(self._at_work[role]):
                for skill, curve in curves.items():
                    curve[slot] = flows.lent[role, skill, slot]
                if role in curves:  # those who are not lent stay with their own skill
                    curves[role][slot] = people - sum(curve[slot] for curve in curves.values())


class BestCover(DemandCover):
    def _choose(self) -> None:
        problem, count = self._problem, self._problem.calendar.slot_count
        # Each choice: the (skill, slot) pairs that it links, and a function that adds its arcs.
        choices: list[tuple[list[_SkillSlot], _Choice]] = []
        for number, peak in enumerate(problem.peaks):
            skill_slots = [(peak.skill, slot) for slot in (*peak.slots, *peak.window)]
            choices.append((skill_slots, partial(self._add_peak, number)))
        for backlog in problem.backlogs:
            skill_slots = [(backlog.skill, slot) for slot in range(count)]
            choices.append((skill_slots, partial(self._add_backlog, backlog)))
        first_of_a_role = len(choices)
        for role in self.allocation:
            for slot in (slot for slot, people in enumerate(self._at_work[role]) if people):
                skill_slots = [(skill, slot) for skill in problem.roles[role].skills]
                choices.append((skill_slots, partial(self._add_role, role, slot)))
        for group in overlapping(skill_slots for skill_slots, _ in choices):
            skill_slots = list(
                dict.fromkeys(pair for number in group for pair in choices[number][0])
            )
            is_short = any(
                self.smoothed[k][slot] > self.staffed[k][slot] for k, slot in skill_slots
            )
            if is_short or group[-1] >= first_of_a_role:
                self._solve(skill_slots, [choices[number][1] for number in group])

    def _solve(self, skill_slots: list[_SkillSlot], choices: list[_Choice]) -> None:
        problem, network = self._problem, Network()
        work = sum(problem.demand[skill][slot] for skill, slot in skill_slots)
        costs = _RankedCosts(problem, {skill for skill, _ in skill_slots}, work)
        for skill, slot in skill_slots:
            arrives, due = ("arrives", skill, slot), ("due", skill, slot)
            short, most = arrives if skill in self.waiting else due, problem.most_short[skill]
            network.add(SOURCE, arrives, problem.demand[skill][slot])
            network.add(arrives, due, work)
            network.add(due, SINK, self.staffed[skill][slot], costs.taking[skill])
            network.add(short, SINK, most[slot] if most else work, costs.short[skill])
            if most:
                network.add(short, SINK, work, costs.forbidden)
        readers = [add(network, costs) for add in choices]
        network.fill()
        for read in readers:
            read()

    def _add_peak(self, number: int, network: Network, costs: "_RankedCosts") -> _Reader:
        peak, count = self._problem.peaks[number], self._problem.calendar.slot_count
        inlet, outlet = ("gives", number), ("receives", number)
        network.add(inlet, outlet, peak.budget, costs.move)
        divisible = self._problem.divisible_demand[peak.skill]
        arcs = [
            (t, -1, network.add(("arrives", peak.skill, t), inlet, min(peak.budget, divisible[t])))
            for t in peak.slots
        ]
        for slot in peak.window:
            distance = min((peak.slots[0] - slot) % count, (slot - peak.slots[-1]) % count)
            arcs.append(
                (slot, 1, network.add(outlet, ("due", peak.skill, slot), peak.budget, distance))
            )

        def read() -> None:
            for slot, sign, arc in arcs:
                self.moves[number][slot] += sign * network.flow(arc)
                self.smoothed[peak.skill][slot] += sign * network.flow(arc)

        return read

    def _add_backlog(self, backlog: Backlog, network: Network, costs: "_RankedCosts") -> _Reader:
        """Adds a backlog's arcs, those to earlier slots first, so that ties favour early work."""
        skill, demand = backlog.skill, self._problem.demand[backlog.skill]
        lanes, count, work = (
            backlog.lanes(t for t, n in enumerate(demand) if n),
            len(demand),
            sum(demand),
        )
        arcs = [
            (slot, 1, network.add(("arrives", skill, slot), (skill, node), work, costs.move))
            for slot, node in lanes.entries
        ]
        for tail, head in (step for step in lanes.steps if step[1] < step[0]):
            network.add((skill, tail), (skill, head), work)
        for node, slot in lanes.exits.items():
            arcs.append((slot, -1, network.add((skill, node), ("due", skill, slot % count), work)))
        for tail, head in (step for step in lanes.steps if step[1] > step[0]):
            network.add((skill, tail), (skill, head), work)

        def read() -> None:
            changes = [0] * (2 * count)
            for slot, sign, arc in arcs:
                changes[slot] += sign * network.flow(arc)
                self.smoothed[skill][slot % count] -= sign * network.flow(arc)
                self.waited += max(0, sign * network.flow(arc))
            for slot, waiting in enumerate(accumulate(changes)):
                self.waiting[skill][slot % count] += waiting

        return read

    def _add_role(self, role: int, slot: int, network: Network, costs: "_RankedCosts") -> _Reader:
        skills, people = self._problem.roles[role].skills, self._at_work[role][slot]
        # A spare person counts as surplus of the skill where that costs least. On a tie it is
        # one with a limit on service, and then their own.
        weights, served = self._problem.over_weights, self._problem.skills_with_service
        cheapest = min(skills, key=lambda skill: (weights[skill], skill not in served))
        network.add(("role", role, slot), SINK, people, costs.taking[cheapest])
        arcs = [
            network.add(
                ("due", skill, slot),
                ("role", role, slot),
                people,
                0 if skill == role else costs.away,
            )
            for skill in skills
        ]

        def read() -> None:
            for skill, arc in zip(skills, arcs, strict=True):
                self.allocation[role][skill][slot] = network.flow(arc)
            self.allocation[role][cheapest][slot] += people - sum(map(network.flow, arcs))

        return read


class _RankedCosts:
    """Integer arc costs for `work` units of flow. Each rank outweighs all those after it."""

    def __init__(self, problem: Problem, skills: set[int], work: int) -> None:
        one_move = (work + 1) * problem.calendar.slot_count
        self.away = (work + 1) * 2 * one_move
        over, under = problem.over_weights, problem.under_weights
        weights = (problem.move_weight, *(each[k] for k in skills for each in (over, under)))
        scale = (work + 1) * 2 * self.away * lcm(*(weight.denominator for weight in weights))
        self.move = int(problem.move_weight * scale) + one_move
        # Occupying a person saves their surplus cost. The largest such saving is added to every
        # unit of flow, so that no cost is negative.
        largest = max(int(over[skill] * scale) for skill in skills)
        self.taking = {skill: largest - int(over[skill] * scale) for skill in skills}
        self.short = {skill: largest + int(under[skill] * scale) for skill in skills}
        self.forbidden = (work + 1) * (max(self.short.values()) + self.move + scale)
