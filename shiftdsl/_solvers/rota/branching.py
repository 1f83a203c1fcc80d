"""Finds whole numbers for a programme with circulations, each of which must be connected.

A `dive` is quick, and proves nothing. `branch` is HiGHS's own search. Where its solution falls
apart, we take a node that is cut off, and try both what a rota can do: pass that node on its way
from a root, or not pass it at all.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shiftdsl._solvers.common.arrays import Floats, Ints
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.highs.programme import (
    CLOSED_GAP,
    LEAN_OPTIONS,
    WARM_OPTIONS,
    Piece,
    Programme,
    ProgrammeBuilder,
    Status,
)
from shiftdsl._solvers.rota.circulation import Circulation

_TOLERANCE = 1e-5
_NO_SOLUTION = (Status.kInfeasible, Status.kUnboundedOrInfeasible, Status.kObjectiveBound)
_JOINS, _JOINING_SOLVES = 3, 5
# Without a time limit: the most searches by HiGHS, and the most nodes in each.
_MOST_SEARCHES, _MOST_NODES = 500, 2_000


class Point(NamedTuple):
    cost: float
    values: Floats


class Verdict(NamedTuple):
    best: Point | None
    is_complete: bool  # nothing better exists


@dataclass(frozen=True)
class RotaProgramme:
    """An integer programme whose costs are integers, and not negative."""

    piece: Piece
    stages: Sequence[Ints]  # the integer variables, in the order in which a dive rounds them
    circulations: Sequence[Circulation] = ()  # whose arcs are among those
    held: Sequence[tuple[Ints, ArrayLike, ArrayLike]] = ()

    def holding(self, variables: Ints, least: ArrayLike, most: ArrayLike) -> "RotaProgramme":
        return replace(self, held=[*self.held, (variables, least, most)])

    def costing(self, variables: Ints, costs: ArrayLike) -> "RotaProgramme":
        """Returns the programme with no other costs than these."""
        own = np.zeros(len(self.piece.costs))
        own[variables] = costs
        return replace(self, piece=self.piece._replace(costs=own))

    def within(self, cost: float) -> "RotaProgramme":
        """Returns the programme of the solutions that cost no more than this."""
        builder, costs = ProgrammeBuilder.continuing(self.piece), self.piece.costs
        builder.put(builder.rows(-np.inf, cost + CLOSED_GAP / 2), np.arange(len(costs)), costs)
        return replace(self, piece=builder.piece())

    def relax(self, attempt: Attempt) -> Verdict:
        programme = self.loaded(attempt)
        if programme.solve():
            return Verdict(_point(programme), True)
        return Verdict(None, programme.status in _NO_SOLUTION)

    def dive(self, attempt: Attempt, solves: int, ceiling: float = math.inf) -> Point | None:
        """Searches depth first, for so many more solves once it has had to turn back.

        If its first solution is not connected, it returns that one.
        """
        programme, best = self.loaded(attempt, **WARM_OPTIONS), None
        variables = np.concatenate(self.stages)
        stages = np.arange(len(self.stages)).repeat(list(map(len, self.stages)))
        least, most = (bounds[variables] for bounds in self._bounds())
        waiting, has_turned = [(0.0, least, most)], False
        while waiting and solves >= 0 and not attempt.is_over:
            bound, least, most = waiting.pop()
            if not _beats(bound, ceiling):
                continue
            programme.hold(variables, least, most)
            point = _point(programme) if programme.solve() else None
            solves -= has_turned
            if point is None or not _beats(point.cost, ceiling):
                has_turned = True
            elif (chosen := _next_to_round(point.values[variables], stages)) is not None:
                value, raised, lowered = point.values[variables[chosen]], least.copy(), most.copy()
                raised[chosen], lowered[chosen] = math.ceil(value), math.floor(value)
                waiting += [(point.cost, least, lowered), (point.cost, raised, most)]
            elif self.is_connected(point):
                best, ceiling, has_turned = point, point.cost, True
            elif best is None:
                return point
        return best

    def branch(
        self,
        attempt: Attempt,
        ceiling: float = math.inf,
        on_better: Callable[[Point], object] = lambda point: None,
        options: Mapping[str, object] = LEAN_OPTIONS,
        searches: float = math.inf,
    ) -> Verdict:
        """Returns the best solution below the ceiling."""
        best: Point | None = None
        is_complete, waiting = True, [(0.0, self)]
        if math.isinf(attempt.deadline):
            searches, options = (
                min(searches, _MOST_SEARCHES),
                {**options, "mip_max_nodes": _MOST_NODES},
            )

        def offer(point: Point) -> None:
            nonlocal best, ceiling
            if _beats(point.cost, ceiling) and self.is_connected(point):
                best, ceiling = point, point.cost
                on_better(point)

        while waiting and searches and not attempt.is_over:
            (_, own), searches = waiting.pop(), searches - 1
            point, is_solved = own._branched(attempt, ceiling, offer, options)
            is_complete &= is_solved
            if point:
                offer(point)
                waiting += [(point.cost * is_solved, way) for way in own._ways_on(point)]
            waiting = [(bound, way) for bound, way in waiting if _beats(bound, ceiling)]
        return Verdict(best, is_complete and not waiting)

    def loaded(self, attempt: Attempt, **options: object) -> Programme:
        programme = Programme(self.piece, time_limit=attempt.seconds_left, **options)
        programme.hold(np.arange(len(self.piece.most)), *self._bounds())
        return programme

    def _bounds(self) -> tuple[Floats, Floats]:
        lows, highs = np.zeros(len(self.piece.most)), self.piece.most.copy()
        for variables, least, most in self.held:
            lows[variables], highs[variables] = least, most
        return lows, highs

    def is_connected(self, point: Point) -> bool:
        return not any(each.hubs(point.values) for each in self.circulations)

    def joined(
        self, point: Point | None, attempt: Attempt, ceiling: float = math.inf
    ) -> Point | None:
        """Dives again with paths between a solution's parts, until it is connected."""
        programme = self
        for _ in range(_JOINS):
            if point and not programme.is_connected(point):
                programme = programme._joining(point)
                point = programme.dive(attempt, _JOINING_SOLVES, ceiling)
        return point if point and programme.is_connected(point) else None

    def _joining(self, point: Point) -> "RotaProgramme":
        """Returns the programme of the solutions that link all of this one's parts."""
        builder, rooted = ProgrammeBuilder.continuing(self.piece), []
        for circulation in self.circulations:
            for node in circulation.hubs(point.values):
                circulation = circulation.require(builder, node)
            rooted.append(circulation)
        return replace(self, piece=builder.piece(), circulations=rooted)

    def _ways_on(self, point: Point) -> list["RotaProgramme"]:
        """Returns two programmes that hold all connected solutions, or none if this is one."""
        for number, circulation in enumerate(self.circulations):
            for node in circulation.hubs(point.values)[:1]:
                builder, rooted = ProgrammeBuilder.continuing(self.piece), list(self.circulations)
                rooted[number] = circulation.require(builder, node)
                passing = replace(self, piece=builder.piece(), circulations=rooted)
                avoiding = self.holding(circulation.arcs_from(node), 0, 0)
                # A new root alone rules nothing out.
                further = passing._ways_on(point) if circulation.root is None else [passing]
                return [avoiding, *further]
        return []

    def _branched(
        self,
        attempt: Attempt,
        ceiling: float,
        offer: Callable[[Point], None],
        options: Mapping[str, object],
    ) -> Verdict:
        programme = self.loaded(attempt, mip_rel_gap=0.0, mip_abs_gap=CLOSED_GAP, **options)
        programme.set(objective_bound=ceiling - CLOSED_GAP / 2)
        programme.make_integer(np.concatenate(self.stages))
        programme.highs.end_branching_when(attempt.stop.is_set)
        programme.highs.subscribe("cbMipImprovingSolution", partial(_pass_on, offer))
        is_solved = programme.solve() or programme.status in _NO_SOLUTION
        return Verdict(_point(programme) if programme.has_solution else None, is_solved)


def _beats(cost: float, ceiling: float) -> bool:
    return cost < ceiling - CLOSED_GAP


def _point(programme: Programme) -> Point:
    return Point(programme.highs.getObjectiveValue(), programme.values())


def _pass_on(offer: Callable[[Point], None], news: Any) -> None:
    offer(Point(news.objective_function_value, np.array(news.mip_solution)))


def _next_to_round(values: Floats, stages: Ints) -> int | None:
    """Returns the variable of the first stage with fractions that is nearest to rounding up."""
    fractions = values - np.floor(values + _TOLERANCE)
    if not (is_open := fractions > _TOLERANCE).any():
        return None
    return int(np.argmax(fractions * (stages == stages[is_open][0])))
