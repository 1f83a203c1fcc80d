"""Builds the network that prices a plan's cover and its rules. `flow.py` keeps it up to date.

People flow from the slots in which they are at work to the demand that they meet. Each node has a
*level*, which counts the people who end there, and a table of what one more is worth at each level.

| Node | Its level |
| --- | --- |
| a skill's demand in a slot | people there, minus the demand |
| a role's people in a slot, or those on a backlog | those with nothing to do; never below 0 |
| a peak's budget, or a backlog's lane | always 0: people only pass through |
| a rule, such as the seats in a slot or a linear limit | the room that is left |
| a crew of the baseline | its people, minus those of today |

Every rule is a least level of some node, and so is a limit on shortfall. A node may fall below its
least, at a penalty for each unit. Each scenario has its own nodes, except for a skill whose people
and work stay where they are: one table then holds its mean cost over all scenarios.

Under a limit on service, a node of that skill's people also has a table of the calls that they
answer. People flow by the objective alone, as in the scorer, and the level of service follows.

A *line* is a node for each slot of the cycle, and is known by the first of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shiftdsl._problem.backlogs import Backlog
from shiftdsl._problem.problem import Peak
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, Needs, ints
from shiftdsl._solvers.common.service_table import NO_ROW, Answers

NO_LEAST = -(2**62)
NEVER = 1e200  # the cost of a level that a node cannot have
GRAINS_A_UNIT = 2**20  # of answered calls
_ANSWER_PRICE = 0.25  # of a unit of them, at first, as a share of a slot's
_UNLIMITED = 2**40  # the capacity of an arc
_LEAST_REACH, _REACH_A_WAIT, _MOST_REACH = 100, 8, 1_000

# Entries of `CoverNetwork.change` and of `CoverNetwork.counts`.
COST, PENALTY = range(2)
VIOLATIONS, SHIFTS, SPLIT_TOURS, JOBS_MOVED, JOB_SLOTS = _COUNTS = range(5)
SAVED, TRIAL, SEARCH, BATCH, TOUCHED = range(5)  # of `CoverNetwork.clock`


class CoverNetwork(NamedTuple):
    """Arc `a` has its reverse at `a ^ 1`, whose room is the flow on `a`."""

    slot_count: int
    reach: int  # the most nodes that one search for a path looks at
    # But for penalties, the most that is saved in one scenario by one more person in a slot, and
    # by one less; and in all scenarios by a slot of absence, whose premium may go unpaid.
    best_saving: float
    best_relief: float
    absence_saving: float
    has_seats: bool
    # All that a trial changes: the levels, then from `rooms` on the room on each arc, from
    # `on_shift` the people on each shift, from `job_moves` each job's move, and from `counts` the
    # counts named above.
    state: Ints
    rooms: int
    on_shift: int
    job_moves: int
    counts: int
    limit_nodes: int  # two for each row of the limit table: for its least, and for its most
    short_node: int
    changes_node: int
    new_shifts_node: int
    service_nodes: int  # one for each row of the service table
    # By node. At a level of −n, one more person is worth entry min(n, depth) of its table.
    least: Ints
    penalties: Floats
    depths: Ints
    tables: Ints  # where its table begins in `worths`
    worths: Floats
    # By node, under a limit on service: the grains that one more person answers.
    has_service: bool
    first_answers: Ints  # where its table begins in `answers`; one more at the end
    empty_levels: Ints  # its level without people
    service_rows: Ints  # [node, (all days, its day)]
    answers: Ints
    first_arcs: Ints  # where its arcs begin in `arcs`
    arcs: Ints
    heads: Ints  # by arc
    arc_costs: Floats
    # The lines that each role's people enter, from `first_lines[role]` on, and with which sign.
    # After the roles come the skills, whose lines a job enters as people who are missing.
    first_lines: Ints
    lines: Ints
    signs: Ints
    # The nodes that have a least, and for each the penalty that suits a unit of it.
    ruled_count: int
    ruled: Ints
    usual_penalties: Floats
    # The present trial: its COST and PENALTY, and the entries of `state` to restore.
    change: Floats
    clock: Ints
    saved_in: Ints  # by entry: the last trial that saved it
    saved_entries: Ints
    saved_values: Ints
    # People who have come or gone, by role and slot, and whom the levels do not show yet.
    pending: Ints
    is_touched: Ints
    touched: Ints
    # A search for a path, by node.
    seen_in: Ints
    came_by: Ints
    distances: Floats
    queue: Ints
    # What a search has shown a path from a node to cost at least, and in which batch.
    floors: Floats
    floored_in: Ints


class _Nodes(NamedTuple):
    levels: Ints
    least: Ints
    penalties: Floats
    depths: Ints
    worths: Floats  # the tables, one after another


def make_network(arrays: Arrays, slot_price: float, person_price: float) -> CoverNetwork:
    """Returns the network of a plan without people. The two prices set the first penalties."""
    builder = _Builder(arrays, slot_price)
    by_role = builder.add_cover()
    limit_nodes = builder.add_limits(person_price)
    short_node = builder.add_rules([0], 0, person_price / arrays.short_share.denominator)
    today = arrays.limits.low[arrays.limits.is_baseline].sum()
    changes_node = builder.add_rules([-today], -arrays.limits.most_changes, person_price)
    most_new = len(arrays.starts) if arrays.most_new_shifts is None else arrays.most_new_shifts
    new_shifts_node = builder.add_rules([0], -most_new, person_price)
    targets = np.ceil(arrays.service.least * GRAINS_A_UNIT)
    service_nodes = builder.add_rules(
        0 * targets, targets, slot_price * _ANSWER_PRICE / GRAINS_A_UNIT
    )
    nodes = _Nodes(*map(np.concatenate, zip(*builder.nodes, strict=True)))
    tails, heads, capacities, costs = map(np.concatenate, zip(*builder.arcs, strict=True))
    tails, heads = np.column_stack([tails, heads]).ravel(), np.column_stack([heads, tails]).ravel()
    arcs, count = np.argsort(tails, kind="stable").astype(np.int64), len(nodes.levels)
    rooms = np.column_stack([capacities, 0 * capacities]).ravel()
    violations = np.maximum(0, nodes.least - nodes.levels).sum()
    counts = [violations * (entry == VIOLATIONS) for entry in _COUNTS]
    state = np.concatenate([nodes.levels, rooms, 0 * arrays.starts, 0 * arrays.jobs.skills, counts])
    ruled = np.flatnonzero(nodes.least > NO_LEAST).astype(np.int64)
    longest_wait = max((max(backlog.waits) for backlog in arrays.backlogs), default=0)
    premium = arrays.rates.max() * np.diff(arrays.premiums_before).max()
    places = len(by_role) * arrays.slot_count
    sizes, service_rows, answers = builder.answer_tables()

    def zeros(size: int) -> Ints:
        return np.zeros(size, np.int64)

    return CoverNetwork(
        slot_count=arrays.slot_count,
        reach=min(_MOST_REACH, _LEAST_REACH + _REACH_A_WAIT * longest_wait),
        best_saving=float(arrays.under_weights.max()) / len(arrays.scenarios),
        best_relief=float(arrays.over_weights.max()) / len(arrays.scenarios),
        absence_saving=float(arrays.over_weights.max() + premium),
        has_seats=bool(arrays.seats),
        state=state,
        rooms=count,
        on_shift=count + len(rooms),
        job_moves=count + len(rooms) + len(arrays.starts),
        counts=len(state) - len(counts),
        limit_nodes=limit_nodes,
        short_node=short_node,
        changes_node=changes_node,
        new_shifts_node=new_shifts_node,
        service_nodes=service_nodes,
        has_service=bool(arrays.service),
        first_answers=np.append(0, np.cumsum(sizes)),
        empty_levels=nodes.levels,
        service_rows=service_rows.ravel(),
        answers=answers,
        least=nodes.least,
        penalties=nodes.penalties,
        depths=nodes.depths,
        tables=np.cumsum(nodes.depths + 1) - nodes.depths - 1,
        worths=nodes.worths,
        first_arcs=np.searchsorted(tails[arcs], np.arange(count + 1)).astype(np.int64),
        arcs=arcs,
        heads=heads,
        arc_costs=np.column_stack([costs, -costs]).ravel(),
        first_lines=np.cumsum([0, *map(len, by_role)], dtype=np.int64),
        lines=ints(line for own in by_role for line, _ in own),
        signs=ints(sign for own in by_role for _, sign in own),
        ruled_count=len(ruled),
        ruled=ruled,
        usual_penalties=nodes.penalties[ruled],
        change=np.zeros(2),
        clock=ints([0, 1, 0, 1, 0]),
        saved_in=zeros(len(state)),
        saved_entries=zeros(len(state)),
        saved_values=zeros(len(state)),
        pending=zeros(places),
        is_touched=zeros(places),
        touched=zeros(places),
        seen_in=zeros(count),
        came_by=zeros(count),
        distances=np.zeros(count),
        queue=zeros(count),
        floors=np.zeros(count),
        floored_in=zeros(count),
    )


class _Builder:
    def __init__(self, arrays: Arrays, slot_price: float) -> None:
        self._arrays, self._slot_price = arrays, slot_price
        self._slots = np.arange(arrays.slot_count)
        self._count = 0
        self.nodes: list[_Nodes] = []
        self.arcs: list[tuple[Ints, Ints, Ints, Floats]] = []
        self._answering: list[tuple[int, int, Answers]] = []  # lines, with their skills
        self._add_arcs(ints([]), ints([]))

    def add_cover(self) -> list[list[tuple[int, int]]]:
        """Returns the lines that each role and then each skill enters, with their signs."""
        arrays = self._arrays
        flexible = arrays.flexible_skills
        fixed = {
            skill: self._add_demand(skill, arrays.scenarios)
            for skill in range(arrays.skill_count)
            if skill not in flexible
        }
        by_role = [[(fixed[own[0]], 1)] if own[0] in fixed else [] for own in arrays.roles]
        by_skill = [[(fixed[k], 1)] if k in fixed else [] for k in range(arrays.skill_count)]
        for number, needs in enumerate(arrays.scenarios if flexible else ()):
            lines = {skill: self._add_flexible_demand(skill, needs, number) for skill in flexible}
            for skill, line in lines.items():
                by_skill[skill].append((line, 1))
            for entered, skills in zip(by_role, arrays.roles, strict=True):
                if skills[0] in flexible:
                    entered.append((self._add_role(skills, lines), 1))
        for role, most in arrays.seats:
            line = self.add_rules(np.full(arrays.slot_count, most), 0, self._slot_price)
            for entered in by_role if role is None else [by_role[role]]:
                entered.append((line, -1))
        for skill, answers in arrays.service.pooled.items():
            if skill not in arrays.shared_skills:
                line = (
                    fixed[skill] if skill in fixed else self.add_rules(0 * self._slots, NO_LEAST, 0)
                )
                self._answering.append((line, skill, answers))
                for entered, skills in zip(by_role, arrays.roles, strict=True):
                    entered += [(line, 1)] * (skills == (skill,) and skill in flexible)
        return by_role + by_skill

    def answer_tables(self) -> tuple[Ints, Ints, Ints]:
        """Returns each node's number of entries and its two rows, and all the entries."""
        arrays, entries = self._arrays, [ints([])]
        sizes, rows = np.zeros(self._count, np.int64), np.full((self._count, 2), NO_ROW)
        for line, skill, answers in sorted(self._answering, key=lambda each: each[0]):
            # Rounding down errs on the safe side.
            entries += (
                np.diff(own * GRAINS_A_UNIT // 1).astype(np.int64) for own in answers.curves
            )
            sizes[line + self._slots] = [len(own) - 1 for own in answers.curves]
            rows[line + self._slots] = arrays.service.rows_of(skill, arrays.slots_per_day)
        return sizes, rows, np.concatenate(entries)

    def add_limits(self, person_price: float) -> int:
        limits = self._arrays.limits
        today = np.where(limits.is_baseline, limits.low, 0)
        least = np.column_stack([np.where(today, NO_LEAST, limits.low), -limits.high]).ravel()
        penalties = (person_price / limits.heaviest_weights).repeat(2)
        return self.add_rules(np.column_stack([-today, 0 * today]).ravel(), least, penalties)

    def add_rules(self, levels: ArrayLike, least: ArrayLike, penalties: ArrayLike) -> int:
        return self._add_nodes(levels, least, penalties, 0, np.zeros(np.size(levels)))

    def _add_demand(self, skill: int, scenarios: tuple[Needs, ...]) -> int:
        """Adds a line whose levels count from the highest demand of these scenarios."""
        demands = np.array([needs.demand[skill] for needs in scenarios])
        top, depths = demands.max(axis=0), np.ptp(demands, axis=0) + 1
        starts = np.cumsum(depths + 1) - depths - 1
        # For each entry of each table, the scenarios in which one more person is of use.
        changes = np.bincount((starts + top - demands + 1).ravel(), minlength=(depths + 1).sum())
        short = np.cumsum(changes) - len(demands) * self._slots.repeat(depths + 1)
        over, under = self._arrays.over_weights[skill], self._arrays.under_weights[skill]
        worths = (short * under - (len(demands) - short) * over) / len(self._arrays.scenarios)
        least = np.max([needs.demand[skill] - needs.most_short[skill] for needs in scenarios], 0)
        return self._add_nodes(-top, least - top, self._slot_price, depths, worths)

    def _add_flexible_demand(self, skill: int, needs: Needs, scenario: int) -> int:
        line, answers = self._add_demand(skill, (needs,)), self._arrays.service.answers
        if skill in answers and skill in self._arrays.shared_skills:
            self._answering.append((line, skill, answers[skill][scenario]))
        for peak in needs.peaks:
            if peak.skill == skill:
                self._add_peak(peak, needs.divisible[skill], line)
        for backlog in self._arrays.backlogs:
            if backlog.skill == skill:
                return self._add_backlog(backlog, needs.demand[skill], line)
        return line

    def _add_role(self, skills: tuple[int, ...], lines: dict[int, int]) -> int:
        if len(skills) == 1:
            return lines[skills[0]]
        # The scorer counts spare people for the first skill whose surplus is cheapest.
        spare_skill = min(skills, key=self._arrays.over_weights.__getitem__)
        are_counted = spare_skill in self._arrays.service.answers
        line = self._add_junctions(len(self._slots)) if are_counted else self._add_people(skills)
        for skill in skills:
            self._add_arcs(line + self._slots, lines[skill] + self._slots)
        return line

    def _add_peak(self, peak: Peak, demand: Ints, line: int) -> None:
        budget, own = self._add_junctions(2), ints(peak.slots)
        self._add_arcs(line + ints(peak.window), budget)
        self._add_arcs([budget], budget + 1, peak.budget, is_move=True)
        self._add_arcs(budget + 1, line + own, demand[own])

    def _add_backlog(self, backlog: Backlog, demand: Ints, arrivals: int) -> int:
        """Adds a backlog's lanes, along which people flow back to the work's arrival."""
        line = self._add_people((backlog.skill,))
        self._add_arcs(line + self._slots, arrivals + self._slots, demand)
        lanes = backlog.lanes(np.flatnonzero(demand).tolist())
        nodes = np.zeros(max(lanes.exits, default=0) + 1, np.int64)
        nodes[ints(lanes.exits)] = self._add_junctions(len(lanes.exits)) + np.arange(
            len(lanes.exits)
        )
        done = ints(lanes.exits.values()) % len(self._slots)
        self._add_arcs(line + done, nodes[ints(lanes.exits)])
        earlier, later = np.array(lanes.steps, np.int64).reshape(-1, 2).T
        self._add_arcs(nodes[later], nodes[earlier])
        slots, entered = np.array(lanes.entries, np.int64).reshape(-1, 2).T
        self._add_arcs(nodes[entered], arrivals + slots, demand[slots], is_move=True)
        return line

    def _add_people(self, skills: tuple[int, ...]) -> int:
        """Adds a line at which a spare person is surplus of the cheapest of these skills."""
        over = self._arrays.over_weights[list(skills)].min() / len(self._arrays.scenarios)
        return self._add_alike(len(self._slots), [-over, NEVER])

    def _add_junctions(self, count: int) -> int:
        return self._add_alike(count, [-NEVER, NEVER])

    def _add_alike(self, count: int, table: list[float]) -> int:
        return self._add_nodes(np.zeros(count), NO_LEAST, 0, 1, np.tile(table, count))

    def _add_nodes(
        self,
        levels: ArrayLike,
        least: ArrayLike,
        penalties: ArrayLike,
        depths: ArrayLike,
        worths: Floats,
    ) -> int:
        """Returns the first of the new nodes."""
        whole = np.broadcast_arrays(levels, np.maximum(least, NO_LEAST), depths)
        levels, least, depths = (each.astype(np.int64) for each in whole)
        penalties = np.broadcast_to(penalties, levels.shape).astype(np.float64)
        self.nodes.append(_Nodes(levels, least, penalties, depths, worths))
        self._count += len(levels)
        return self._count - len(levels)

    def _add_arcs(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        capacities: ArrayLike = _UNLIMITED,
        is_move: bool = False,
    ) -> None:
        cost = is_move * self._arrays.move_weight / len(self._arrays.scenarios)
        tails, heads, capacities, costs = np.broadcast_arrays(tails, heads, capacities, cost)
        self.arcs.append((tails, heads, capacities, costs))
