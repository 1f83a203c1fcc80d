"""Random choices of shifts and head counts, of which the moves are made."""

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue, distance, mask, with_fingerprint
from shiftdsl._solvers.anneal.jit import below, bit_count, inlined
from shiftdsl._solvers.anneal.roster import PLACES, Roster
from shiftdsl._solvers.common.arrays import Ints

_LONGEST_SCAN = 32
_FAR = 1 << 20  # more slots than any two shifts differ by


@inlined
def any_in_use(roster: Roster, random: Ints) -> int:
    return int(roster.options[below(random, roster.counts[PLACES])])


@inlined
def people_on(catalogue: Catalogue, roster: Roster, option: int, cell: int) -> int:
    return int(roster.people[roster.places[option] * catalogue.cell_count + cell])


@inlined
def a_few_of(random: Ints, people: int) -> int:
    """Mostly one, and now and then any part of a crew."""
    return 1 + below(random, 1 + (max(people - 1, 0) >> below(random, 8 if people < 32 else 14)))


@inlined
def any_part_of(random: Ints, people: int) -> int:
    return min(people, 1 + below(random, people))


@inlined
def similar_in_use(catalogue: Catalogue, roster: Roster, random: Ints, option: int) -> int:
    """The nearest of a few options in use."""
    best, least = option, 4 * _FAR
    for _ in range(min(_LONGEST_SCAN, 2 + roster.counts[PLACES] // 4)):
        other = any_in_use(roster, random)
        apart = distance(catalogue, option, other) + (other == option) * _FAR
        best, least = (other, apart) if apart < least else (best, least)
    return best


@inlined
def opposite_pair(
    catalogue: Catalogue, roster: Roster, random: Ints, old: int, new: int
) -> tuple[int, int]:
    """Two options in use, such that a transfer between them best undoes one from old to new."""
    source, least = old, 4 * _FAR
    for _ in range(min(_LONGEST_SCAN, 2 + roster.counts[PLACES] // 3)):
        other = any_in_use(roster, random)
        misses = _misses(catalogue, other, old, new) + ((other == old) | (other == new)) * _FAR
        source, least = (other, misses) if misses < least else (source, least)
    target, least = source, 4 * _FAR
    places = roster.counts[PLACES]
    first = below(random, places)
    for place in range(first, first + min(places, 2 * _LONGEST_SCAN)):
        other = roster.options[place if place < places else place - places]
        apart = ((other == source) | (other == old)) * _FAR
        for word in range(catalogue.words):
            before, after = mask(catalogue, old, word), mask(catalogue, new, word)
            wanted = (mask(catalogue, source, word) | (before & ~after)) & ~(after & ~before)
            apart += bit_count(wanted ^ mask(catalogue, other, word))
        target, least = (other, apart) if apart < least else (target, least)
    return source, target


@inlined
def _misses(catalogue: Catalogue, option: int, old: int, new: int) -> int:
    """Of the slots that change from old to new, those in which `option` cannot make up for it."""
    total = 0
    for word in range(catalogue.words):
        after = mask(catalogue, new, word)
        total += bit_count(
            (mask(catalogue, old, word) ^ after) & (after ^ mask(catalogue, option, word))
        )
    return total


@inlined
def compensation(
    catalogue: Catalogue, roster: Roster, random: Ints, old: int, new: int
) -> tuple[int, int]:
    """An option in use, and what it becomes to give up what `new` gains and take what it loses."""
    difference = catalogue.fingerprints[old] - catalogue.fingerprints[new]
    places = roster.counts[PLACES]
    first = below(random, places)
    for place in range(first, first + min(places, 2 * _LONGEST_SCAN)):
        other = roster.options[place if place < places else place - places]
        if _misses(catalogue, other, old, new) == 0 and other != old:
            changed = with_fingerprint(catalogue, catalogue.fingerprints[other] + difference)
            if changed != NOBODY:
                return other, changed
    return NOBODY, NOBODY
