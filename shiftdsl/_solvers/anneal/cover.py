"""Staffing minus demand in every slot. A change is tried in place, and undone from a trail."""

from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.anneal.catalogue import Catalogue, mask, wage
from shiftdsl._solvers.anneal.smoothing import Smoothing, group_count, useful_moves
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.jit import add_wrapping, inlined, lowest_bit


class Cover(NamedTuple):
    slot_count: int
    move_weight: float
    over_weights: Floats
    short_weights: Floats  # what one more person short adds, given the people at work
    # The surplus by skill and slot, then from these offsets: the shortfall left by skill, and each
    # group's moved demand and hops.
    levels: Ints
    shortfalls: int
    group_moves: int
    trail: Ints  # pairs of (index, old value)
    touched: Ints  # scratch: groups


def make_cover(arrays: Arrays, smoothing: Smoothing, most_edits: int) -> Cover:
    """Returns the cover of a plan with nobody at work."""
    skill_slots, skills, groups = arrays.demand.size, arrays.skill_count, group_count(smoothing)
    levels = [-arrays.demand.ravel(), arrays.demand.sum(axis=1), np.zeros(2 * groups, np.int64)]
    longest = int(arrays.worked_slots.max()) + 1
    return Cover(
        slot_count=arrays.slot_count,
        move_weight=arrays.move_weight,
        over_weights=arrays.over_weights,
        short_weights=arrays.over_weights + arrays.under_weights,
        levels=np.concatenate(levels),
        shortfalls=skill_slots,
        group_moves=skill_slots + skills,
        trail=np.empty(16 * longest * most_edits, np.int64),
        touched=np.empty(2 * longest, np.int64),
    )


@inlined
def _add(cover: Cover, top: int, index: int, amount: int) -> int:
    cover.trail[top], cover.trail[top + 1] = index, cover.levels[index]
    cover.levels[index] += amount
    return top + 2


@inlined
def undo(cover: Cover, top: int, mark: int) -> None:
    while top > mark:
        top -= 2
        cover.levels[cover.trail[top]] = cover.trail[top + 1]


@inlined
def transfer_people(
    cover: Cover,
    catalogue: Catalogue,
    smoothing: Smoothing,
    top: int,
    source: int,
    target: int,
    day_role: int,
    people: int,
) -> tuple[float, int]:
    """Moves people between two options. Returns the change in cost, and the top of the trail."""
    day = catalogue.day_role_days[day_role]
    skill = day_role - day * catalogue.skill_count
    first, row = day * catalogue.slots_per_day, skill * cover.slot_count
    shortfall = worked = touched = 0
    last_group = -1
    for word in range(catalogue.words):
        gained = mask(catalogue, target, word)
        changed = gained ^ mask(catalogue, source, word)
        while changed:
            bit = lowest_bit(changed)
            changed &= add_wrapping(changed, -1, 1)
            slot = first + 64 * word + bit
            skill_slot = row + (slot if slot < cover.slot_count else slot - cover.slot_count)
            amount = people if (gained >> bit) & 1 else -people
            level = cover.levels[skill_slot]
            top = _add(cover, top, skill_slot, amount)
            shortfall += min(level, 0) - min(level + amount, 0)
            worked += amount
            group = smoothing.group_at[skill_slot]
            cover.touched[touched] = group
            touched += (group >= 0) & (group != last_group)
            last_group = group
    more_hops = 0
    for number in range(touched):
        group = cover.touched[number]
        moved, hops = useful_moves(smoothing, group, cover.levels)
        entry = cover.group_moves + 2 * group
        more_moved, extra_hops = moved - cover.levels[entry], hops - cover.levels[entry + 1]
        top = _add(cover, _add(cover, top, entry, more_moved), entry + 1, extra_hops)
        shortfall -= more_moved
        more_hops += extra_hops
    top = _add(cover, top, cover.shortfalls + skill, shortfall)
    wages = wage(catalogue, target, day_role) - wage(catalogue, source, day_role)
    change = cover.over_weights[skill] * worked + cover.short_weights[skill] * shortfall
    return change + cover.move_weight * more_hops + wages * people, top
