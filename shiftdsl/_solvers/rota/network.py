"""The automaton laid out over the seven weekdays, with Sunday's arcs leading back to Monday.

A node is a state before a weekday, with the week's paid time so far if that has a limit. A closed
walk that passes Monday N times is a legal cycle of N weeks, and every such cycle is one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._language.spec import RotaRules
from shiftdsl._plan.plan import RotaShift
from shiftdsl._solvers.common.arrays import Ints, ints
from shiftdsl._solvers.rota.automaton import (
    FORBIDDEN,
    OFF,
    SECOND_WEEKEND_COST,
    Automaton,
    build_automaton,
    check_states,
)

_SUNDAY = 6


class WeekNetwork(NamedTuple):
    shifts: Sequence[RotaShift]  # symbol n is shifts[n − 1]
    node_count: int
    # By arc.
    days: Ints
    tails: Ints
    heads: Ints
    symbols: Ints
    costs: Ints  # of unkindness
    frees_weekend: Ints  # 1 for a Sunday off after a Saturday off


class _Layer(NamedTuple):
    """One weekday. Both are by node and symbol."""

    targets: Ints  # among the next day's nodes, or FORBIDDEN
    marks: Ints  # twice the arc's cost, plus 1 if it frees a weekend


def build_network(
    rules: RotaRules, shifts: Sequence[RotaShift], is_open: NDArray[np.bool_], is_kind: bool
) -> WeekNetwork:
    """Returns the smallest network. `is_open` says, by day and shift, whether it may be worked.

    Only a kind one has costs. It is larger, since it must remember the last shift and weekend.
    """
    automaton = build_automaton(rules, shifts)
    layers = _minimised(_trimmed(_layers(rules, automaton, shifts, is_open, is_kind)))
    firsts = np.cumsum([0, *(len(layer.targets) for layer in layers)])
    arcs = []
    for day, (targets, marks) in enumerate(layers):
        nodes, symbols = where = np.nonzero(targets != FORBIDDEN)
        heads = firsts[(day + 1) % 7] + targets[where]
        arcs.append(
            [0 * nodes + day, firsts[day] + nodes, heads, symbols, *divmod(marks[where], 2)]
        )
    return WeekNetwork(shifts, int(firsts[-1]), *np.concatenate(arcs, axis=1))


def _layers(
    rules: RotaRules,
    automaton: Automaton,
    shifts: Sequence[RotaShift],
    is_open: NDArray[np.bool_],
    is_kind: bool,
) -> list[_Layer]:
    longest = rules.line("longest_week").most
    limit = 0 if longest is None else int(longest)
    paid = ints([0, *(shift.paid_minutes for shift in shifts)]) * (longest is not None)
    # To remember the last weekend doubles the network, so only a rota that cares for them does.
    counts_weekends = is_kind and bool(rules.line("weekends_off").least)
    shape = len(automaton.targets), 1 + counts_weekends, limit + 1
    # By node: its state, whether the last weekend was worked, and the week's paid minutes.
    states, was_worked = np.divmod(np.arange(shape[0] * shape[1]), shape[1])
    minutes, layers, count = 0 * states, [], 0
    for day in range(7):
        check_states(count := count + len(states), rules)
        targets, sums = automaton.targets[states], minutes[:, None] + paid
        is_arc = (targets != FORBIDDEN) & (sums <= limit) & np.append(True, is_open[day])
        costs, frees = automaton.costs[states] * is_kind, 0 * targets
        if day == _SUNDAY:
            frees[:, OFF] = automaton.is_off[states]
            costs += SECOND_WEEKEND_COST * was_worked[:, None] * (1 - frees)
            targets = targets * shape[1] + (1 - frees) * counts_weekends
        else:
            # Sums that can no longer reach the limit are all as good as one another.
            sums = np.maximum(sums, limit - (_SUNDAY - day) * paid.max())
            facts = targets[is_arc], was_worked[np.nonzero(is_arc)[0]], sums[is_arc]
            codes = np.ravel_multi_index(facts, shape)
            codes, targets[is_arc] = np.unique(codes, return_inverse=True)
            states, was_worked, minutes = np.unravel_index(codes, shape)
        layers.append(_Layer(np.where(is_arc, targets, FORBIDDEN), 2 * costs + frees))
    return layers


def _trimmed(layers: list[_Layer]) -> list[_Layer]:
    """Drops the nodes that no arc enters or none leaves, until no such node is left."""
    settled, day = 0, 0
    while settled < 7:
        entering = layers[day - 1].targets
        is_kept = (layers[day].targets != FORBIDDEN).any(axis=1)
        is_kept &= np.bincount(entering[entering != FORBIDDEN], minlength=len(is_kept)) > 0
        settled = settled + 1 if is_kept.all() else 0
        if not settled:
            _renumber(layers, day, np.where(is_kept, is_kept.cumsum() - 1, FORBIDDEN), is_kept)
        day = (day + 1) % 7
    return layers


def _minimised(layers: list[_Layer]) -> list[_Layer]:
    """Merges the nodes from which the same days may follow at the same costs, as Moore does."""
    classes = [np.zeros(len(layer.targets), np.int64) for layer in layers]
    settled, day = 0, _SUNDAY
    while settled < 7:
        targets, marks = layers[day]
        later = np.append(classes[(day + 1) % 7], FORBIDDEN)[targets]
        rows = np.column_stack([later, marks * (targets != FORBIDDEN)])
        seen: dict[bytes, int] = {}
        refined = ints(seen.setdefault(row.tobytes(), len(seen)) for row in rows)
        settled = settled + 1 if np.array_equal(refined, classes[day]) else 0
        classes[day], day = refined, (day - 1) % 7
    for day, own in enumerate(classes):
        _renumber(layers, day, own, np.unique(own, return_index=True)[1])
    return layers


def _renumber(
    layers: list[_Layer], day: int, numbers: Ints, kept: Ints | NDArray[np.bool_]
) -> None:
    before = layers[day - 1]
    layers[day - 1] = before._replace(targets=np.append(numbers, FORBIDDEN)[before.targets])
    layers[day] = _Layer(layers[day].targets[kept], layers[day].marks[kept])
