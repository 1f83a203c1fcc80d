"""The changes that the search tries. Each is proposed as a short list of edits."""

from typing import NamedTuple

from shiftdsl._solvers.anneal.catalogue import (
    NOBODY,
    Catalogue,
    distance,
    is_allowed,
    mask,
    matching_cell,
    neighbour,
    with_fingerprint,
)
from shiftdsl._solvers.anneal.jit import below, bit_count, inlined
from shiftdsl._solvers.anneal.roster import PLACES, SHIFTS, Roster
from shiftdsl._solvers.arrays import Ints

# Columns of an edit, which moves people from one option to another. An optional edit is kept only
# if it pays, so a move can offer a repair to each day and skill.
SOURCE, SOURCE_CELL, TARGET, TARGET_CELL, PEOPLE, IS_OPTIONAL, EDIT = range(7)
EDITS_PER_CELL = 3  # at most, in one move

# From RESHAPE on, a move changes a shift on all days at once.
RESIZE, TRANSFER, DOUBLE_TRANSFER, RESKILL, OPEN, CLOSE, CROSS = range(7)
RESHAPE, RESHAPE_PAIR, RESHAPE_AND_TRANSFER, RESHAPE_AND_REPAIR, REGROUP, JUMP = range(7, 13)
REPLACE, SPREAD = range(13, 15)

_LONGEST_SCAN = 32
_FAR = 1 << 20  # more slots than any two shifts differ by


class Proposal(NamedTuple):
    random: Ints
    menu: Ints  # moves, each as often as it is to be tried
    menu_size: int
    edits: Ints
    size: Ints  # one number: how much of `edits` is filled; negative where the move is not allowed


@inlined
def propose(proposal: Proposal, catalogue: Catalogue, roster: Roster) -> int:
    """Fills in the edits, and says which move they are."""
    random = proposal.random
    proposal.size[0] = 0
    move = int(proposal.menu[below(random, proposal.menu_size)])
    has_room = roster.counts[SHIFTS] < roster.most_shifts
    if roster.counts[PLACES] == 0 or (move == OPEN and has_room and below(random, 4) == 0):
        option, cell = below(random, catalogue.option_count), below(random, catalogue.cell_count)
        _edit(proposal, catalogue, NOBODY, cell, option, cell, 1, False)
        return OPEN
    option = _in_use(roster, random)
    if move <= RESKILL:
        _restaff(proposal, catalogue, roster, move, option)
    elif move <= CROSS:
        _open_or_close(proposal, catalogue, roster, move, option)
    elif move <= JUMP:
        _reshape(proposal, catalogue, roster, move, option)
    elif move == REPLACE:
        _replace(proposal, catalogue, roster, option)
    else:
        _spread(proposal, catalogue, roster, option)
    return move


@inlined
def _restaff(
    proposal: Proposal, catalogue: Catalogue, roster: Roster, move: int, option: int
) -> None:
    random = proposal.random
    cell = below(random, catalogue.cell_count)
    there = _people(catalogue, roster, option, cell)
    people = _some(random, there)
    if move == RESIZE:
        is_more = there == 0 or below(random, 2) == 0
        source, target = (NOBODY, option) if is_more else (option, NOBODY)
        _edit(proposal, catalogue, source, cell, target, cell, people, False)
    elif there and move == RESKILL:
        other = catalogue.cell_days[cell] * catalogue.skill_count + below(
            random, catalogue.skill_count
        )
        target = option if below(random, 2) else _in_use(roster, random)
        _edit(proposal, catalogue, option, cell, target, other, people, False)
    elif there:
        target = _similar(catalogue, roster, random, option)
        _transfer(proposal, catalogue, option, cell, target, people, False)
        if move == DOUBLE_TRANSFER:
            source, target = _opposite_pair(catalogue, roster, random, option, target)
            cell = matching_cell(catalogue, option, cell, source)
            if _people(catalogue, roster, source, cell) < people:
                proposal.size[0] = -1
            _transfer(proposal, catalogue, source, cell, target, people, False)


@inlined
def _reshape(
    proposal: Proposal, catalogue: Catalogue, roster: Roster, move: int, option: int
) -> None:
    """A shift becomes another, and keeps its people."""
    random = proposal.random
    if move == JUMP:
        new = below(random, catalogue.option_count)
    elif move == REGROUP:
        new = _similar(catalogue, roster, random, option)
    else:
        new = neighbour(catalogue, option, random)
    if new == option:
        return
    _move_all(proposal, catalogue, roster, option, new)
    if move == RESHAPE_PAIR:
        other, changed = _compensation(catalogue, roster, random, option, new)
        if other == NOBODY:
            proposal.size[0] = -1
        else:
            _move_all(proposal, catalogue, roster, other, changed)
    elif move == RESHAPE_AND_TRANSFER:
        cell, other = (
            below(random, catalogue.cell_count),
            _similar(catalogue, roster, random, option),
        )
        _offer_exchange(proposal, catalogue, roster, option, new, other, cell, False)
    elif move == RESHAPE_AND_REPAIR:
        source, target = _opposite_pair(catalogue, roster, random, option, new)
        for cell in range(catalogue.cell_count):
            people = _people(catalogue, roster, option, cell)
            cell = matching_cell(catalogue, option, cell, source)
            people = min(people, _people(catalogue, roster, source, cell))
            _transfer(proposal, catalogue, source, cell, target, _any(random, people), True)
    elif move == REGROUP:
        # The place that this frees goes to some people of another shift.
        other = _in_use(roster, random)
        if other != option:
            _split(proposal, catalogue, roster, other, neighbour(catalogue, other, random))


@inlined
def _open_or_close(
    proposal: Proposal, catalogue: Catalogue, roster: Roster, move: int, option: int
) -> None:
    random = proposal.random
    if move == CLOSE:
        target = _similar(catalogue, roster, random, option)
        if target == option:
            return
        _move_all(proposal, catalogue, roster, option, target)
        source, other = _opposite_pair(catalogue, roster, random, option, target)
        for cell in range(catalogue.cell_count):
            people = _people(catalogue, roster, option, cell)
            cell = matching_cell(catalogue, option, cell, source)
            people = min(people, _people(catalogue, roster, source, cell))
            _transfer(proposal, catalogue, source, cell, other, people, True)
    elif (
        roster.counts[SHIFTS] < roster.most_shifts or catalogue.option_count > catalogue.shift_count
    ):
        new = neighbour(catalogue, option, random)
        if move == OPEN and below(random, 2):
            _split(proposal, catalogue, roster, option, new)
            return
        cell = below(random, catalogue.cell_count)
        people = _people(catalogue, roster, option, cell)
        if move == CROSS:
            other, changed = _compensation(catalogue, roster, random, option, new)
            if other == NOBODY:
                return
            other_cell = matching_cell(catalogue, option, cell, other)
            people = min(people, _people(catalogue, roster, other, other_cell))
            people = _any(random, people)
            _transfer(proposal, catalogue, other, other_cell, changed, people, False)
        else:
            people = _any(random, people)
        _transfer(proposal, catalogue, option, cell, new, people, False)


@inlined
def _replace(proposal: Proposal, catalogue: Catalogue, roster: Roster, option: int) -> None:
    """A shift goes, and any other is staffed afresh: it may be for other skills or days."""
    new = below(proposal.random, catalogue.option_count)
    for cell in range(catalogue.cell_count):
        people = _people(catalogue, roster, option, cell)
        if people:
            _edit(proposal, catalogue, option, cell, NOBODY, cell, people, False)
        _edit(
            proposal,
            catalogue,
            NOBODY,
            cell,
            new,
            cell,
            1 + below(proposal.random, people + 2),
            True,
        )


@inlined
def _spread(proposal: Proposal, catalogue: Catalogue, roster: Roster, option: int) -> None:
    """On every day, one person of a skill goes to a similar shift."""
    target, skills = _similar(catalogue, roster, proposal.random, option), catalogue.skill_count
    for cell in range(below(proposal.random, skills), catalogue.cell_count, skills):
        people = min(1, _people(catalogue, roster, option, cell))
        _transfer(proposal, catalogue, option, cell, target, people, False)


@inlined
def _in_use(roster: Roster, random: Ints) -> int:
    return int(roster.options[below(random, roster.counts[PLACES])])


@inlined
def _people(catalogue: Catalogue, roster: Roster, option: int, cell: int) -> int:
    return int(roster.people[roster.places[option] * catalogue.cell_count + cell])


@inlined
def _some(random: Ints, people: int) -> int:
    """Mostly one, and now and then any part of a crew."""
    return 1 + below(random, 1 + (max(people - 1, 0) >> below(random, 8 if people < 32 else 14)))


@inlined
def _any(random: Ints, people: int) -> int:
    return min(people, 1 + below(random, people))


@inlined
def _similar(catalogue: Catalogue, roster: Roster, random: Ints, option: int) -> int:
    """The nearest of a few options in use."""
    best, least = option, 4 * _FAR
    for _ in range(min(_LONGEST_SCAN, 2 + roster.counts[PLACES] // 4)):
        other = _in_use(roster, random)
        apart = distance(catalogue, option, other) + (other == option) * _FAR
        best, least = (other, apart) if apart < least else (best, least)
    return best


@inlined
def _opposite_pair(
    catalogue: Catalogue, roster: Roster, random: Ints, old: int, new: int
) -> tuple[int, int]:
    """Two options in use, such that a transfer between them best undoes one from old to new."""
    source, least = old, 4 * _FAR
    for _ in range(min(_LONGEST_SCAN, 2 + roster.counts[PLACES] // 3)):
        other = _in_use(roster, random)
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
def _compensation(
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


@inlined
def _move_all(
    proposal: Proposal, catalogue: Catalogue, roster: Roster, option: int, new: int
) -> None:
    for cell in range(catalogue.cell_count):
        _transfer(
            proposal, catalogue, option, cell, new, _people(catalogue, roster, option, cell), False
        )


@inlined
def _split(proposal: Proposal, catalogue: Catalogue, roster: Roster, option: int, new: int) -> None:
    for cell in range(catalogue.cell_count):
        people = _any(proposal.random, _people(catalogue, roster, option, cell))
        _transfer(proposal, catalogue, option, cell, new, people, True)


@inlined
def _offer_exchange(
    proposal: Proposal,
    catalogue: Catalogue,
    roster: Roster,
    old: int,
    new: int,
    other: int,
    cell: int,
    is_optional: bool,
) -> None:
    """After `old` has become `new`, some people go between it and another shift."""
    random = proposal.random
    if below(random, 2):
        people = _people(catalogue, roster, old, cell)
        cell = matching_cell(catalogue, old, cell, new)
        _transfer(
            proposal, catalogue, new, cell, other, min(people, _some(random, people)), is_optional
        )
    else:
        people = _people(catalogue, roster, other, cell)
        _transfer(
            proposal, catalogue, other, cell, new, min(people, _some(random, people)), is_optional
        )


@inlined
def _transfer(
    proposal: Proposal,
    catalogue: Catalogue,
    source: int,
    cell: int,
    target: int,
    people: int,
    is_optional: bool,
) -> None:
    if people and source != target:
        target_cell = matching_cell(catalogue, source, cell, target)
        _edit(proposal, catalogue, source, cell, target, target_cell, people, is_optional)


@inlined
def _edit(
    proposal: Proposal,
    catalogue: Catalogue,
    source: int,
    source_cell: int,
    target: int,
    target_cell: int,
    people: int,
    is_optional: bool,
) -> None:
    edits, edit = proposal.edits, proposal.size[0]
    if edit < 0:
        return
    if target != NOBODY and not is_allowed(catalogue, target, target_cell):
        proposal.size[0] = edit if is_optional else -1
        return
    edits[edit + SOURCE], edits[edit + SOURCE_CELL] = source, source_cell
    edits[edit + TARGET], edits[edit + TARGET_CELL] = target, target_cell
    edits[edit + PEOPLE], edits[edit + IS_OPTIONAL] = people, is_optional
    proposal.size[0] = edit + EDIT
