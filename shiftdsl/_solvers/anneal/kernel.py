"""The annealing loop."""

import math
from typing import NamedTuple

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue
from shiftdsl._solvers.anneal.cover import Cover, move_people, undo
from shiftdsl._solvers.anneal.edits import (
    EDIT,
    IS_OPTIONAL,
    PEOPLE,
    SOURCE,
    SOURCE_CELL,
    TARGET,
    TARGET_CELL,
    Proposal,
)
from shiftdsl._solvers.anneal.jit import below, compiled, inlined, pointers
from shiftdsl._solvers.anneal.moves import RESHAPE, propose
from shiftdsl._solvers.anneal.roster import PLACES, SHIFTS, Roster, book, is_possible, rule_excess
from shiftdsl._solvers.anneal.smoothing import Smoothing
from shiftdsl._solvers.common.arrays import Floats, Ints

# Entries of `Score.values`. The penalties are the price of a broken rule and of a missing person.
COST, BEST_COST, ENERGY, RULE_PENALTY, SHORT_PENALTY = range(5)

# A penalty rises fast while its rule is broken and sinks slowly while it is kept, so the search
# stays near the edge of what is allowed, and mostly inside it.
_REVIEW_STEPS, _RISE, _SINK = 128, 1.02, 0.995
# A move that costs this many temperatures is as good as never taken.
_HOPELESS = 16


class Score(NamedTuple):
    shift_weight: float
    is_strict: bool
    highest_penalty: float
    reshaping_heat: float
    values: Floats
    best_places: Ints  # one number
    best_options: Ints
    best_people: Ints


def anneal(
    catalogue: Catalogue,
    smoothing: Smoothing,
    cover: Cover,
    roster: Roster,
    proposal: Proposal,
    score: Score,
    steps: int,
    temperature: float,
) -> None:
    """Tries so many moves. With no steps, it makes the one that the proposal holds."""
    _anneal(
        pointers(catalogue),
        pointers(smoothing),
        pointers(cover),
        pointers(roster),
        pointers(proposal),
        pointers(score),
        steps,
        temperature,
    )


@inlined
def _anneal(
    catalogue: Catalogue,
    smoothing: Smoothing,
    cover: Cover,
    roster: Roster,
    proposal: Proposal,
    score: Score,
    steps: int,
    temperature: float,
) -> None:
    values, heat = score.values, temperature
    excess, missing = rule_excess(roster), _missing(catalogue, cover, score)
    for step in range(max(steps, 1)):
        if steps:
            if step % _REVIEW_STEPS == 0:
                _review_penalties(catalogue, cover, score, excess, missing, temperature)
            move = propose(proposal, catalogue, roster)
            heat = temperature * (score.reshaping_heat if move >= RESHAPE else 1.0)
            if proposal.size[0] <= 0:
                continue
        change, top = _try_edits(catalogue, smoothing, cover, proposal)
        # Shifts and rules are counted only for a move that they could still make acceptable.
        hope = change - score.shift_weight - values[RULE_PENALTY] * excess
        allowance = _allowance(proposal.random, hope, heat) if steps else math.inf
        if hope > allowance or (steps and top == 0):
            undo(cover, top, 0)
            continue
        shifts = roster.counts[SHIFTS]
        _book_edits(catalogue, roster, proposal, 1)
        change += score.shift_weight * (roster.counts[SHIFTS] - shifts)
        penalty = values[RULE_PENALTY] * (rule_excess(roster) - excess)
        if change + penalty > allowance or not is_possible(roster):
            _book_edits(catalogue, roster, proposal, -1)
            undo(cover, top, 0)
            continue
        missed = missing
        excess, missing = rule_excess(roster), _missing(catalogue, cover, score)
        values[COST] += change - values[SHORT_PENALTY] * (missing - missed)
        if values[COST] < values[BEST_COST] and excess + missing == 0:
            _keep(catalogue, roster, score)
    values[ENERGY] = values[COST] + values[RULE_PENALTY] * excess + values[SHORT_PENALTY] * missing


@inlined
def _allowance(random: Ints, hope: float, temperature: float) -> float:
    """How much worse a move may be and still be taken."""
    if hope > _HOPELESS * temperature:
        return 0.0
    return -temperature * math.log((below(random, 1 << 30) + 1) / (1 << 30))


@inlined
def _missing(catalogue: Catalogue, cover: Cover, score: Score) -> int:
    """The understaffing, where it is forbidden."""
    total = 0
    for skill in range(catalogue.skill_count * score.is_strict):
        total += cover.levels[cover.shortfalls + skill]
    return total


@inlined
def _review_penalties(
    catalogue: Catalogue, cover: Cover, score: Score, excess: int, missing: int, temperature: float
) -> None:
    for entry, is_broken in ((RULE_PENALTY, excess > 0), (SHORT_PENALTY, missing > 0)):
        penalty = score.values[entry] * (_RISE if is_broken else _SINK)
        score.values[entry] = min(max(penalty, temperature), score.highest_penalty)
    for skill in range(catalogue.skill_count * score.is_strict):
        cover.short_weights[skill] = cover.over_weights[skill] + score.values[SHORT_PENALTY]


@inlined
def _try_edits(
    catalogue: Catalogue, smoothing: Smoothing, cover: Cover, proposal: Proposal
) -> tuple[float, int]:
    edits = proposal.edits
    total, top = 0.0, 0
    for edit in range(0, proposal.size[0], EDIT):
        source, target, cell = edits[edit + SOURCE], edits[edit + TARGET], edits[edit + SOURCE_CELL]
        # People who change their cell leave in one pass and arrive in a second.
        passes = 1 if cell == edits[edit + TARGET_CELL] else 2
        arrival = target if passes == 1 else NOBODY
        change, mark = 0.0, top
        for _ in range(passes):
            part, top = move_people(
                cover, catalogue, smoothing, top, source, arrival, cell, edits[edit + PEOPLE]
            )
            change += part
            source, arrival, cell = NOBODY, target, edits[edit + TARGET_CELL]
        if edits[edit + IS_OPTIONAL] and change > 0:
            undo(cover, top, mark)
            top, edits[edit + PEOPLE] = mark, 0
        else:
            total += change
    return total, top


@compiled
def _book_edits(catalogue: Catalogue, roster: Roster, proposal: Proposal, sign: int) -> None:
    edits = proposal.edits
    for edit in range(0, proposal.size[0], EDIT):
        people = sign * edits[edit + PEOPLE]
        if people and edits[edit + TARGET] != NOBODY:
            book(roster, catalogue, edits[edit + TARGET], edits[edit + TARGET_CELL], people)
        if people and edits[edit + SOURCE] != NOBODY:
            book(roster, catalogue, edits[edit + SOURCE], edits[edit + SOURCE_CELL], -people)


@inlined
def _keep(catalogue: Catalogue, roster: Roster, score: Score) -> None:
    score.values[BEST_COST] = score.values[COST]
    places = score.best_places[0] = roster.counts[PLACES]
    for place in range(places):
        score.best_options[place] = roster.options[place]
    for entry in range(places * catalogue.cell_count):
        score.best_people[entry] = roster.people[entry]
