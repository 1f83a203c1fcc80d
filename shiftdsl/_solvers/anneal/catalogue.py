"""The shifts as the search looks them up: as bits, by their neighbours, and by what they cover.

A *mask* has a bit for each slot that a shift covers, so one XOR gives the slots in which two shifts
differ. A *fingerprint* is the sum of a random word for each of those slots (Zobrist hashing, with
addition). Fingerprints therefore add as cover does, and one look-up in a hash table answers "which
shift is A, plus the slots that B gave up, minus those that B took?".
"""

from typing import NamedTuple

import numpy as np

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.jit import below, bit_count, inlined
from shiftdsl._solvers.common.likeness import random_words, slid_shifts

NOBODY = -1  # in place of an option
_HASH_SHIFT = 20  # a fingerprint's bits from here on choose its entry in the table
# A neighbour is drawn with one roll below _ROLLS. Below _ALIKE, it first takes any breaks.
# From each of the next three numbers on, it slides once more, turning at random on an odd roll.
_ROLLS, _ALIKE = 64, 6
_ONE_SLIDE, _TWO_SLIDES, _THREE_SLIDES = 4, 44, 58
_DEAD_ENDS = 4  # directions without a neighbour that it may try


class Catalogue(NamedTuple):
    shift_count: int
    option_count: int
    skill_count: int
    day_count: int
    day_role_count: int
    slots_per_day: int
    words: int
    direction_count: int
    index_mask: int
    # By option. Its slots are bits from 00:00 of its day; a row of zeros for NOBODY comes first.
    masks: Ints
    shifts: Ints
    starts: Ints
    worked_slots: Ints
    wages: Floats  # [option, day-role], or by option alone where the day-roles do not differ
    wage_day_roles: int
    contracts: Ints
    fingerprints: Ints
    allows: Ints  # [contract, day-role]
    day_role_days: Ints
    # By shift.
    first_options: Ints
    alike: Ints  # the range of shifts with the same start and length
    neighbours: Ints  # [shift, direction]; -1 where there is none
    by_fingerprint: Ints  # an open hash table of options


def make_catalogue(arrays: Arrays) -> Catalogue:
    shifts = arrays.option_shifts
    masks, fingerprints = _masks(arrays)
    neighbours = slid_shifts(arrays)
    frames = arrays.starts * (DAY_MINUTES + 1) + arrays.lengths
    index = _index(fingerprints, arrays.first_options[:-1])
    day_roles_differ = arrays.premiums_before[-1] or (arrays.wages != arrays.wages[:, :1]).any()
    day_roles = np.arange(arrays.day_role_count if day_roles_differ else 1)
    wages = arrays.wages_of(np.arange(len(shifts))[:, None], day_roles)
    return Catalogue(
        shift_count=len(arrays.starts),
        option_count=len(shifts),
        skill_count=arrays.skill_count,
        day_count=arrays.day_count,
        day_role_count=arrays.day_role_count,
        slots_per_day=arrays.slots_per_day,
        words=masks.shape[1],
        direction_count=neighbours.shape[1],
        index_mask=len(index) - 1,
        masks=np.concatenate([np.zeros(masks.shape[1], np.int64), masks[shifts].ravel()]),
        shifts=shifts,
        starts=arrays.starts[shifts] // arrays.slot_minutes,
        worked_slots=arrays.worked_slots[shifts],
        wages=wages.ravel(),
        wage_day_roles=wages.shape[1],
        contracts=arrays.option_contracts,
        fingerprints=fingerprints[shifts],
        allows=arrays.allows.astype(np.int64).ravel(),
        day_role_days=np.arange(arrays.day_role_count, dtype=np.int64) // arrays.skill_count,
        first_options=arrays.first_options,
        alike=np.column_stack(
            [np.searchsorted(frames, frames, "left"), np.searchsorted(frames, frames, "right")]
        )
        .astype(np.int64)
        .ravel(),
        neighbours=neighbours.ravel(),
        by_fingerprint=index,
    )


def _masks(arrays: Arrays) -> tuple[Ints, Ints]:
    """Returns each shift's bits and fingerprint. With one day, a night wraps into the morning."""
    per_day = arrays.slots_per_day
    width = per_day if arrays.day_count == 1 else max(1, int(arrays.runs.max()))
    slots = np.arange(2 * per_day)
    bits = np.zeros((2 * per_day + 1, -(-width // 64)), np.int64)
    bits[slots + 1, slots % width // 64] = np.int64(1) << (slots % width % 64)
    # Sums up to each slot turn a run into one subtraction. They may overflow, and wrap back.
    bits_before = np.cumsum(bits, axis=0)
    keys_before = np.concatenate([[0], np.cumsum(random_words(per_day)[slots % per_day])])
    masks = np.zeros((len(arrays.runs), bits.shape[1]), np.int64)
    fingerprints = np.zeros(len(arrays.runs), np.int64)
    for first, end in arrays.runs.transpose(1, 2, 0):
        masks += bits_before[end] - bits_before[first]
        fingerprints += keys_before[end] - keys_before[first]
    return masks, fingerprints


def _index(fingerprints: Ints, options: Ints) -> Ints:
    table = np.full(1 << (4 * len(options)).bit_length(), NOBODY, np.int64)
    keys, first = np.unique(fingerprints, return_index=True)
    waiting, entries = options[first], keys >> _HASH_SHIFT
    while len(waiting):
        entries &= len(table) - 1
        is_free = table[entries] == NOBODY
        table[entries[is_free]] = waiting[is_free]
        is_left = table[entries] != waiting
        waiting, entries = waiting[is_left], entries[is_left] + 1
    return table


@inlined
def mask(catalogue: Catalogue, option: int, word: int) -> int:
    return int(catalogue.masks[(option + 1) * catalogue.words + word])


@inlined
def distance(catalogue: Catalogue, option: int, other: int) -> int:
    """Counts the slots that only one of two options covers."""
    total = 0
    for word in range(catalogue.words):
        total += bit_count(mask(catalogue, option, word) ^ mask(catalogue, other, word))
    return total


@inlined
def wage(catalogue: Catalogue, option: int, day_role: int) -> float:
    if option == NOBODY:
        return 0.0
    return float(
        catalogue.wages[
            option * catalogue.wage_day_roles + min(day_role, catalogue.wage_day_roles - 1)
        ]
    )


@inlined
def is_allowed(catalogue: Catalogue, option: int, day_role: int) -> bool:
    return bool(catalogue.allows[catalogue.contracts[option] * catalogue.day_role_count + day_role])


@inlined
def matching_day_role(catalogue: Catalogue, option: int, day_role: int, other: int) -> int:
    """Returns the day-role in which `other` starts nearest in time.

    For a shift at 00:00, that is the day after one at 23:00.
    """
    if catalogue.day_count == 1:
        return day_role
    apart = 2 * (catalogue.starts[option] - catalogue.starts[other])
    if abs(apart) <= catalogue.slots_per_day:
        return day_role
    step = catalogue.skill_count if apart > 0 else catalogue.day_role_count - catalogue.skill_count
    return (day_role + step) % catalogue.day_role_count


@inlined
def neighbour(catalogue: Catalogue, option: int, random: Ints) -> int:
    """Draws an option that is a slide or a few away. It may be the same one."""
    shift, roll = catalogue.shifts[option], below(random, _ROLLS)
    if roll < _ALIKE:
        first = catalogue.alike[2 * shift]
        shift = first + below(random, catalogue.alike[2 * shift + 1] - first)
    slides = (roll >= _ONE_SLIDE) + (roll >= _TWO_SLIDES) + (roll >= _THREE_SLIDES)
    direction = below(random, catalogue.direction_count)
    for _ in range(slides + _DEAD_ENDS):
        if slides == 0:
            break
        found = catalogue.neighbours[shift * catalogue.direction_count + direction]
        if found >= 0:
            shift, slides = found, slides - 1
        if found < 0 or roll & 1:
            direction = below(random, catalogue.direction_count)
    first = catalogue.first_options[shift]
    return int(first + below(random, catalogue.first_options[shift + 1] - first))


@inlined
def with_fingerprint(catalogue: Catalogue, fingerprint: int) -> int:
    entry = fingerprint >> _HASH_SHIFT
    while True:
        option = catalogue.by_fingerprint[entry & catalogue.index_mask]
        if option == NOBODY or catalogue.fingerprints[option] == fingerprint:
            return int(option)
        entry += 1
