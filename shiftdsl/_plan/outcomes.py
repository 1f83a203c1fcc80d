"""How people at work fare against the demand of each scenario, and on average."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import plain_number
from shiftdsl._plan.cover import BestCover, Curves
from shiftdsl._plan.plan import Coverage, Move, PeakMoves
from shiftdsl._problem.problem import Problem


class Fit(NamedTuple):
    """In one scenario."""

    cover: BestCover
    skills: dict[str, Coverage]
    amounts: dict[str, int]  # "over", "under" and "moves", in slots of one person
    costs: dict[str, Fraction]  # the same, weighted


def fit(problem: Problem, at_work: Curves) -> Fit:
    """For a problem without scenarios."""
    cover = BestCover(problem, at_work)
    over = [_excess(*pair) for pair in zip(cover.staffed, cover.smoothed, strict=True)]
    under = [_excess(*pair) for pair in zip(cover.smoothed, cover.staffed, strict=True)]
    moved = cover.waited + sum(n for moves in cover.moves for n in moves.values() if n > 0)
    costs = {
        "over": weighted(zip(problem.over_weights, over, strict=True)),
        "under": weighted(zip(problem.under_weights, under, strict=True)),
        "moves": problem.move_weight * moved,
    }
    skills = {
        name: Coverage(
            problem.demand[skill],
            tuple(cover.smoothed[skill]),
            tuple(cover.staffed[skill]),
            tuple(cover.waiting[skill]) if skill in cover.waiting else None,
        )
        for skill, name in enumerate(problem.skills)
    }
    return Fit(cover, skills, {"over": sum(over), "under": sum(under), "moves": moved}, costs)


def weighted(pairs: Iterable[tuple[Fraction, int]]) -> Fraction:
    return sum((weight * count for weight, count in pairs if weight), Fraction())


def mean(values: Sequence[int]) -> int | float:
    whole, rest = divmod(sum(values), len(values))
    return plain_number(Fraction(sum(values), len(values))) if rest else whole


def mean_curve(curves: Sequence[Sequence[int]]) -> tuple[float, ...]:
    return tuple(curves[0] if len(curves) == 1 else map(mean, zip(*curves, strict=True)))


def mean_skills(skills: Sequence[Mapping[str, Coverage]]) -> dict[str, Coverage]:
    def of(name: str) -> Coverage:
        curves = ([getattr(each[name], key.name) for each in skills] for key in fields(Coverage))
        return Coverage(*(own[0] and mean_curve(own) for own in curves))

    return {name: of(name) for name in skills[0]}


def mean_roles(problem: Problem, fits: Sequence[Fit]) -> dict[str, dict[str, tuple[float, ...]]]:
    return {
        problem.roles[role].name: {
            problem.skills[skill]: mean_curve([each.cover.allocation[role][skill] for each in fits])
            for skill in skills
        }
        for role, skills in fits[0].cover.allocation.items()
    }


def mean_moves(problem: Problem, fits: Sequence[Fit]) -> Iterable[PeakMoves]:
    minutes = problem.calendar.slot_minutes
    for number, peak in enumerate(problem.peaks):
        own = [each.cover.moves[number] for each in fits]
        changes = {slot: mean([each[slot] for each in own]) for slot in set().union(*own)}
        slots = sorted(filter(changes.get, changes), key=lambda slot: (changes[slot] > 0, slot))
        moves = tuple(Move(slot, clock(slot * minutes), changes[slot]) for slot in slots)
        budget = mean([each.peaks[number].budget for each in problem.each_scenario])
        yield PeakMoves(problem.skills[peak.skill], budget, moves, peak.slots)


def _excess(curve: Sequence[int], other: Sequence[int]) -> int:
    return sum(a - b for a, b in zip(curve, other, strict=True) if a > b)
