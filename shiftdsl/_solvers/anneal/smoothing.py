"""How much demand the peaks can usefully move. The search needs no variables for it.

Moving a unit of demand from a short slot to one with a surplus saves the weights of both. So a
lone peak moves the least of its budget, its shortfall and its window's surplus.

Peaks that share slots form a group, in which demand may pass through several peaks. Its best use
is a minimum-cost flow: from a source to the short slots, through each peak's arc (whose capacity
is the budget and whose cost is one hop), to the slots with a surplus, and on to a sink. Slots that
play the same part for the same peaks are merged into a zone, which keeps the network small. The
answer depends only on each zone's shortfall and surplus, and is remembered under a hash of those.
"""

from collections import defaultdict
from itertools import chain
from math import ceil
from typing import NamedTuple

import numpy as np

from shiftdsl._problem.problem import Peak, linked_peaks
from shiftdsl._solvers.common.arrays import Arrays, Ints, ints
from shiftdsl._solvers.common.jit import add_wrapping, compiled, inlined, scrambled

_ENDLESS = 1 << 40
_SOURCE, _SINK = 0, 1
_MEMO_SIZE = 1 << 16

# Columns of `groups`, `members` and `arcs`.
_FIRST_MEMBER, _FIRST_ARC, _NODES, _BUDGET, _OWN, _MOST_HOPS, _GROUP = range(7)
_SKILL_SLOT, _SHORT_ARC, _SPARE_ARC, _SHORT_KEY, _SPARE_KEY, _MEMBER = range(6)
_TAIL, _HEAD, _CAPACITY, _HOPS, _ROOM, _FLOW, _ARC = range(7)


class Smoothing(NamedTuple):
    """A skill slot is `skill * slot_count + slot`. A hop is one unit moved by one peak."""

    group_at: Ints  # by skill slot; -1 outside every group
    groups: Ints  # with one more row, to end the last group's ranges
    members: Ints  # each group's skill slots; a lone peak's own come first
    arcs: Ints
    labels: Ints  # scratch: each node's distance, and the arc that reached it
    memo: Ints  # rows of (key, moved, hops)


def make_smoothing(arrays: Arrays) -> Smoothing:
    group_at = np.full(arrays.demand.size, -1, np.int64)
    random = np.random.default_rng(0)
    groups, members, arcs = [], list[list[int]](), list[list[int]]()
    for peaks in linked_peaks(arrays.scenarios[0].peaks):
        skill = peaks[0].skill
        saving = arrays.over_weights[skill] + arrays.under_weights[skill]
        is_free = arrays.is_strict or (saving and not arrays.move_weight)
        most_hops = _ENDLESS if is_free else saving and ceil(saving / arrays.move_weight) - 1
        if not most_hops:
            continue
        zones = _zones(peaks)
        is_lone = (
            len(peaks) == 1 and len(zones) == 2 and set(peaks[0].slots).isdisjoint(peaks[0].window)
        )
        nodes = 0 if is_lone else 2 + 2 * len(peaks) + 2 * len(zones)
        first = [len(members), len(arcs)]
        groups.append([*first, nodes, peaks[0].budget, len(peaks[0].slots), int(most_hops)])
        arcs += [[2 + 2 * p, 3 + 2 * p, peak.budget, 1, 0, 0] for p, peak in enumerate(peaks)]
        for number, ((givers, receivers), slots) in enumerate(zones.items()):
            inlet = 2 + 2 * (len(peaks) + number)
            keys = random.integers(-(2**62), 2**62, 2).tolist()
            skill_slots = [skill * arrays.slot_count + slot for slot in slots]
            group_at[skill_slots] = len(groups) - 1
            members += [
                [
                    skill_slot,
                    len(arcs),
                    len(arcs) + 1,
                    keys[0] * bool(givers),
                    keys[1] * bool(receivers),
                ]
                for skill_slot in skill_slots
            ]
            links = [(_SOURCE, inlet + 1, 0), (inlet, _SINK, 0)]
            if givers and receivers:
                links.append((inlet, inlet + 1, _ENDLESS))
            links += [(3 + 2 * p, inlet, _ENDLESS) for p in receivers]
            links += [
                (inlet + 1, 2 + 2 * p, int(arrays.demand[skill, slots].sum())) for p in givers
            ]
            arcs += [[*link, 0, 0, 0] for link in links]
    groups.append([len(members), len(arcs), 0, 0, 0, 0])
    return Smoothing(
        group_at,
        groups=ints(chain.from_iterable(groups)),
        members=ints(chain.from_iterable(members)),
        arcs=ints(chain.from_iterable(arcs)),
        labels=np.zeros(2 * max(group[_NODES] for group in groups), np.int64),
        memo=np.zeros(3 * _MEMO_SIZE, np.int64),
    )


def group_count(smoothing: Smoothing) -> int:
    return len(smoothing.groups) // _GROUP - 1


def _zones(peaks: list[Peak]) -> dict[tuple[tuple[int, ...], tuple[int, ...]], list[int]]:
    """Slots that are alike: the same peak gives from them, and the same peaks move into them."""
    roles: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for number, peak in enumerate(peaks):
        for role, slots in enumerate((peak.slots, peak.window)):
            for slot in slots:
                roles[slot][role].append(number)
    zones = defaultdict(list)
    for slot, (givers, receivers) in roles.items():
        zones[tuple(givers), tuple(receivers)].append(slot)
    return zones


@inlined
def useful_moves(smoothing: Smoothing, group: int, surplus: Ints) -> tuple[int, int]:
    """Returns the shortfall that a group's peaks remove, and the hops that it takes."""
    groups, members, row = smoothing.groups, smoothing.members, group * _GROUP
    first, end = groups[row + _FIRST_MEMBER], groups[row + _GROUP + _FIRST_MEMBER]
    if groups[row + _NODES] == 0:
        short = spare = 0
        for member in range(first, first + groups[row + _OWN]):
            short += max(0, -surplus[members[member * _MEMBER + _SKILL_SLOT]])
        for member in range(first + groups[row + _OWN], end):
            spare += max(0, surplus[members[member * _MEMBER + _SKILL_SLOT]])
        moved = min(short, spare, groups[row + _BUDGET])
        return moved, moved
    key = group + 1
    for member in range(first * _MEMBER, end * _MEMBER, _MEMBER):
        level = surplus[members[member + _SKILL_SLOT]]
        key = add_wrapping(key, max(0, -level), members[member + _SHORT_KEY])
        key = add_wrapping(key, max(0, level), members[member + _SPARE_KEY])
    memo, entry = smoothing.memo, 3 * (scrambled(key) & (_MEMO_SIZE - 1))
    if memo[entry] != key:
        memo[entry] = key
        memo[entry + 1], memo[entry + 2] = _flow(smoothing, row, surplus)
    return memo[entry + 1], memo[entry + 2]


@compiled
def _flow(smoothing: Smoothing, row: int, surplus: Ints) -> tuple[int, int]:
    """Moves demand along successive shortest paths, while a path's hops are worth their cost."""
    groups, members = smoothing.groups, smoothing.members
    arcs, labels = smoothing.arcs, smoothing.labels
    first, end = groups[row + _FIRST_ARC] * _ARC, groups[row + _GROUP + _FIRST_ARC] * _ARC
    for arc in range(first, end, _ARC):
        arcs[arc + _ROOM], arcs[arc + _FLOW] = arcs[arc + _CAPACITY], 0
    for member in range(groups[row + _FIRST_MEMBER], groups[row + _GROUP + _FIRST_MEMBER]):
        level = surplus[members[member * _MEMBER + _SKILL_SLOT]]
        arcs[members[member * _MEMBER + _SHORT_ARC] * _ARC + _ROOM] += max(0, -level)
        arcs[members[member * _MEMBER + _SPARE_ARC] * _ARC + _ROOM] += max(0, level)
    moved = hops = 0
    while True:
        _label_paths(arcs, first, end, labels, groups[row + _NODES])
        length = labels[2 * _SINK]
        if length >= _ENDLESS or length > groups[row + _MOST_HOPS]:
            return moved, hops
        amount, node = _ENDLESS, _SINK
        while node != _SOURCE:
            arc = labels[2 * node + 1]
            is_forward = arcs[arc + _HEAD] == node
            amount = min(amount, arcs[arc + (_ROOM if is_forward else _FLOW)])
            node = arcs[arc + (_TAIL if is_forward else _HEAD)]
        node = _SINK
        while node != _SOURCE:
            arc = labels[2 * node + 1]
            change = amount if arcs[arc + _HEAD] == node else -amount
            arcs[arc + _ROOM] -= change
            arcs[arc + _FLOW] += change
            node = arcs[arc + _TAIL] + arcs[arc + _HEAD] - node
        moved += amount
        hops += amount * length


@inlined
def _label_paths(arcs: Ints, first: int, end: int, labels: Ints, nodes: int) -> None:
    for node in range(nodes):
        labels[2 * node] = 0 if node == _SOURCE else _ENDLESS
    has_changed = True
    while has_changed:
        has_changed = False
        for arc in range(first, end, _ARC):
            tail, head, hops = 2 * arcs[arc + _TAIL], 2 * arcs[arc + _HEAD], arcs[arc + _HOPS]
            if arcs[arc + _ROOM] and labels[tail] + hops < labels[head]:
                labels[head], labels[head + 1], has_changed = labels[tail] + hops, arc, True
            elif (
                arcs[arc + _FLOW] and labels[head] < _ENDLESS and labels[head] - hops < labels[tail]
            ):
                labels[tail], labels[tail + 1], has_changed = labels[head] - hops, arc, True
