"""Random choices of shifts and head counts, of which the operators are made."""

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue, distance, mask, with_fingerprint
from shiftdsl._solvers.anneal.staffing import ROWS, CrewTable
from shiftdsl._solvers.common.arrays import Ints
from shiftdsl._solvers.common.jit import add_wrapping, below, bit_count, inlined

# A choice among the options in use looks at no more than this many, or twice as many in a row.
_LONGEST_SCAN = 32
_SIMILAR_ONE_IN, _OPPOSITE_ONE_IN = 4, 3  # how sparsely it samples them
# `a_few_of` halves a crew a random number of times, below these.
_HALVINGS, _LARGE_CREW, _LARGE_HALVINGS = 8, 32, 14
_FAR = 1 << 20  # more slots than any two shifts differ by


@inlined
def any_in_use(table: CrewTable, random: Ints) -> int:
    return int(table.options[below(random, table.counts[ROWS])])


@inlined
def people_on(catalogue: Catalogue, table: CrewTable, option: int, day_role: int) -> int:
    return int(table.people[table.option_rows[option] * catalogue.day_role_count + day_role])


@inlined
def a_few_of(random: Ints, people: int) -> int:
    """Draws a number of people: mostly one, and now and then any part of the crew."""
    halvings = below(random, _HALVINGS if people < _LARGE_CREW else _LARGE_HALVINGS)
    return 1 + below(random, 1 + (max(people - 1, 0) >> halvings))


@inlined
def any_part_of(random: Ints, people: int) -> int:
    return min(people, 1 + below(random, people))


@inlined
def similar_in_use(catalogue: Catalogue, table: CrewTable, random: Ints, option: int) -> int:
    """Draws a few options in use, and returns the nearest."""
    best, least = option, 4 * _FAR
    for _ in range(min(_LONGEST_SCAN, 2 + table.counts[ROWS] // _SIMILAR_ONE_IN)):
        other = any_in_use(table, random)
        apart = distance(catalogue, option, other) + (other == option) * _FAR
        best, least = (other, apart) if apart < least else (best, least)
    return best


@inlined
def opposite_pair(
    catalogue: Catalogue, table: CrewTable, random: Ints, old: int, new: int
) -> tuple[int, int]:
    """Returns two options in use whose transfer best undoes one from `old` to `new`."""
    source, least = old, 4 * _FAR
    for _ in range(min(_LONGEST_SCAN, 2 + table.counts[ROWS] // _OPPOSITE_ONE_IN)):
        other = any_in_use(table, random)
        misses = _misses(catalogue, other, old, new) + ((other == old) | (other == new)) * _FAR
        source, least = (other, misses) if misses < least else (source, least)
    target, least = source, 4 * _FAR
    rows = table.counts[ROWS]
    first = below(random, rows)
    for row in range(first, first + min(rows, 2 * _LONGEST_SCAN)):
        other = table.options[row if row < rows else row - rows]
        apart = ((other == source) | (other == old)) * _FAR
        for word in range(catalogue.words):
            before, after = mask(catalogue, old, word), mask(catalogue, new, word)
            wanted = (mask(catalogue, source, word) | (before & ~after)) & ~(after & ~before)
            apart += bit_count(wanted ^ mask(catalogue, other, word))
        target, least = (other, apart) if apart < least else (target, least)
    return source, target


@inlined
def _misses(catalogue: Catalogue, option: int, old: int, new: int) -> int:
    """Counts the slots that change from `old` to `new`, and that `option` cannot make up for."""
    total = 0
    for word in range(catalogue.words):
        after = mask(catalogue, new, word)
        total += bit_count(
            (mask(catalogue, old, word) ^ after) & (after ^ mask(catalogue, option, word))
        )
    return total


@inlined
def compensation(
    catalogue: Catalogue, table: CrewTable, random: Ints, old: int, new: int
) -> tuple[int, int]:
    """Finds an option in use that can make up for the change from `old` to `new`.

    Returns it, and the option that it must become.
    """
    difference = add_wrapping(catalogue.fingerprints[old], -1, catalogue.fingerprints[new])
    rows = table.counts[ROWS]
    first = below(random, rows)
    for row in range(first, first + min(rows, 2 * _LONGEST_SCAN)):
        other = table.options[row if row < rows else row - rows]
        if _misses(catalogue, other, old, new) == 0 and other != old:
            wanted = add_wrapping(catalogue.fingerprints[other], 1, difference)
            changed = with_fingerprint(catalogue, wanted)
            if changed != NOBODY:
                return other, changed
    return NOBODY, NOBODY
