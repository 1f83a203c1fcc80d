"""The annealing loop.

Each step draws an operator, which proposes a few edits. They are tried on the cover first, since
most proposals fail there and the cover is cheap to undo. Only a proposal that could still be
accepted is booked in the crew table, which counts the shifts and checks the rules.

A proposal is accepted if the energy rises by no more than a random threshold, −T·ln(u). That is
Metropolis's rule, in a form that lets both tests use one draw. The energy is the cost plus the
penalties for broken rules. Between steps, `values[COST]` is exactly the objective of the crews in
the table (leaving out understaffing where that is a broken rule), and the incumbent is the
cheapest plan seen that breaks no rule.
"""

import math
from typing import NamedTuple

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue
from shiftdsl._solvers.anneal.cover import Cover, transfer_people, undo
from shiftdsl._solvers.anneal.edits import (
    EDIT,
    IS_OPTIONAL,
    PEOPLE,
    SOURCE,
    SOURCE_DAY_ROLE,
    TARGET,
    TARGET_DAY_ROLE,
    Proposal,
)
from shiftdsl._solvers.anneal.operators import RESHAPE, propose
from shiftdsl._solvers.anneal.smoothing import Smoothing
from shiftdsl._solvers.anneal.staffing import (
    ROWS,
    SHIFTS,
    CrewTable,
    book,
    is_possible,
    rule_excess,
)
from shiftdsl._solvers.common.arrays import Floats, Ints
from shiftdsl._solvers.common.jit import below, compiled, inlined, pointers

# Entries of `Score.values`. The penalties are the price of a broken rule and of a missing person.
COST, BEST_COST, ENERGY, RULE_PENALTY, SHORT_PENALTY = range(5)

# A penalty rises fast while its rule is broken and sinks slowly while it is kept, so the search
# stays near the edge of what is allowed, and mostly inside it.
REVIEW_STEPS, _RISE, _SINK = 128, 1.02, 0.995
# A step that costs this many temperatures is as good as never taken.
_HOPELESS = 16


class Score(NamedTuple):
    shift_weight: float
    shift_pressure: float  # a penalty for each shift in use, in temperatures
    shifts_free_above: float  # a temperature: hotter steps ignore the cost of a shift
    is_strict: bool
    highest_penalty: float
    reshaping_heat: float
    values: Floats
    best_rows: Ints  # one number. These three hold the incumbent.
    best_options: Ints
    best_people: Ints


def anneal(
    catalogue: Catalogue,
    smoothing: Smoothing,
    cover: Cover,
    table: CrewTable,
    proposal: Proposal,
    score: Score,
    steps: int,
    temperature: float,
) -> None:
    """Takes so many steps. With none, it makes the edits that the proposal holds."""
    _anneal(
        pointers(catalogue),
        pointers(smoothing),
        pointers(cover),
        pointers(table),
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
    table: CrewTable,
    proposal: Proposal,
    score: Score,
    steps: int,
    temperature: float,
) -> None:
    values, heat = score.values, temperature
    shift_penalty = score.shift_pressure * temperature
    if temperature > score.shifts_free_above:
        shift_penalty -= score.shift_weight
    shift_price = score.shift_weight + shift_penalty
    excess, missing = rule_excess(table), _missing(catalogue, cover, score)
    for step in range(max(steps, 1)):
        if steps:
            if step % REVIEW_STEPS == 0:
                _review_penalties(catalogue, cover, score, excess, missing, temperature)
            operator = propose(proposal, catalogue, table)
            heat = temperature * (score.reshaping_heat if operator >= RESHAPE else 1.0)
            if proposal.size[0] <= 0:
                continue
        change, top = _try_edits(catalogue, smoothing, cover, proposal)
        # At best, the step also closes a shift and mends every rule.
        least_change = change - shift_price - values[RULE_PENALTY] * excess
        threshold = (
            _acceptance_threshold(proposal.random, least_change, heat) if steps else math.inf
        )
        if least_change > threshold or (steps and top == 0):
            undo(cover, top, 0)
            continue
        shifts = table.counts[SHIFTS]
        _book_edits(catalogue, table, proposal, 1)
        opened = table.counts[SHIFTS] - shifts
        change += score.shift_weight * opened
        penalty = values[RULE_PENALTY] * (rule_excess(table) - excess)
        penalty += shift_penalty * opened
        if change + penalty > threshold or not is_possible(table):
            _book_edits(catalogue, table, proposal, -1)
            undo(cover, top, 0)
            continue
        missed = missing
        excess, missing = rule_excess(table), _missing(catalogue, cover, score)
        values[COST] += change - values[SHORT_PENALTY] * (missing - missed)
        if values[COST] < values[BEST_COST] and excess + missing == 0:
            _keep_incumbent(catalogue, table, score)
    values[ENERGY] = values[COST] + values[RULE_PENALTY] * excess + values[SHORT_PENALTY] * missing


@inlined
def _acceptance_threshold(random: Ints, least_change: float, temperature: float) -> float:
    """Draws how far the energy may rise in this step."""
    if least_change > _HOPELESS * temperature:
        return 0.0
    return -temperature * math.log((below(random, 1 << 30) + 1) / (1 << 30))


@inlined
def _missing(catalogue: Catalogue, cover: Cover, score: Score) -> int:
    """Returns the understaffing, where that is forbidden."""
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
        source, target, day_role = (
            edits[edit + SOURCE],
            edits[edit + TARGET],
            edits[edit + SOURCE_DAY_ROLE],
        )
        # People who change their day-role leave in one pass and arrive in a second.
        passes = 1 if day_role == edits[edit + TARGET_DAY_ROLE] else 2
        arrival = target if passes == 1 else NOBODY
        change, mark = 0.0, top
        for _ in range(passes):
            part, top = transfer_people(
                cover, catalogue, smoothing, top, source, arrival, day_role, edits[edit + PEOPLE]
            )
            change += part
            source, arrival, day_role = NOBODY, target, edits[edit + TARGET_DAY_ROLE]
        if edits[edit + IS_OPTIONAL] and change > 0:
            undo(cover, top, mark)
            top, edits[edit + PEOPLE] = mark, 0
        else:
            total += change
    return total, top


@compiled
def _book_edits(catalogue: Catalogue, table: CrewTable, proposal: Proposal, sign: int) -> None:
    edits = proposal.edits
    for edit in range(0, proposal.size[0], EDIT):
        people = sign * edits[edit + PEOPLE]
        if people and edits[edit + TARGET] != NOBODY:
            book(table, catalogue, edits[edit + TARGET], edits[edit + TARGET_DAY_ROLE], people)
        if people and edits[edit + SOURCE] != NOBODY:
            book(table, catalogue, edits[edit + SOURCE], edits[edit + SOURCE_DAY_ROLE], -people)


@inlined
def _keep_incumbent(catalogue: Catalogue, table: CrewTable, score: Score) -> None:
    score.values[BEST_COST] = score.values[COST]
    rows = score.best_rows[0] = table.counts[ROWS]
    for row in range(rows):
        score.best_options[row] = table.options[row]
    for entry in range(rows * catalogue.day_role_count):
        score.best_people[entry] = table.people[entry]
