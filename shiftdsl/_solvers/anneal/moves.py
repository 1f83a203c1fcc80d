"""The changes that the search tries."""

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue, matching_cell, neighbour
from shiftdsl._solvers.anneal.choices import (
    a_few_of,
    any_in_use,
    any_part_of,
    compensation,
    opposite_pair,
    people_on,
    similar_in_use,
)
from shiftdsl._solvers.anneal.edits import Proposal, add_edit, exchange, move_all, split, transfer
from shiftdsl._solvers.anneal.jit import below, inlined
from shiftdsl._solvers.anneal.roster import PLACES, SHIFTS, Roster

# From RESHAPE on, a move changes a shift on all days at once.
RESIZE, TRANSFER, DOUBLE_TRANSFER, RESKILL, OPEN, CLOSE, CROSS = range(7)
RESHAPE, RESHAPE_PAIR, RESHAPE_AND_TRANSFER, RESHAPE_AND_REPAIR, REGROUP, JUMP = range(7, 13)
REPLACE, SPREAD = range(13, 15)


@inlined
def propose(proposal: Proposal, catalogue: Catalogue, roster: Roster) -> int:
    """Fills in the edits, and says which move they are."""
    random = proposal.random
    proposal.size[0] = 0
    move = int(proposal.menu[below(random, proposal.menu_size)])
    has_room = roster.counts[SHIFTS] < roster.most_shifts
    if roster.counts[PLACES] == 0 or (move == OPEN and has_room and below(random, 4) == 0):
        option, cell = below(random, catalogue.option_count), below(random, catalogue.cell_count)
        add_edit(proposal, catalogue, NOBODY, cell, option, cell, 1, False)
        return OPEN
    option = any_in_use(roster, random)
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
    there = people_on(catalogue, roster, option, cell)
    people = a_few_of(random, there)
    if move == RESIZE:
        is_more = there == 0 or below(random, 2) == 0
        source, target = (NOBODY, option) if is_more else (option, NOBODY)
        add_edit(proposal, catalogue, source, cell, target, cell, people, False)
    elif there and move == RESKILL:
        other = catalogue.cell_days[cell] * catalogue.skill_count + below(
            random, catalogue.skill_count
        )
        target = option if below(random, 2) else any_in_use(roster, random)
        add_edit(proposal, catalogue, option, cell, target, other, people, False)
    elif there:
        target = similar_in_use(catalogue, roster, random, option)
        transfer(proposal, catalogue, option, cell, target, people, False)
        if move == DOUBLE_TRANSFER:
            source, target = opposite_pair(catalogue, roster, random, option, target)
            cell = matching_cell(catalogue, option, cell, source)
            if people_on(catalogue, roster, source, cell) < people:
                proposal.size[0] = -1
            transfer(proposal, catalogue, source, cell, target, people, False)


@inlined
def _reshape(
    proposal: Proposal, catalogue: Catalogue, roster: Roster, move: int, option: int
) -> None:
    """A shift becomes another, and keeps its people."""
    random = proposal.random
    if move == JUMP:
        new = below(random, catalogue.option_count)
    elif move == REGROUP:
        new = similar_in_use(catalogue, roster, random, option)
    else:
        new = neighbour(catalogue, option, random)
    if new == option:
        return
    move_all(proposal, catalogue, roster, option, new)
    if move == RESHAPE_PAIR:
        other, changed = compensation(catalogue, roster, random, option, new)
        if other == NOBODY:
            proposal.size[0] = -1
        else:
            move_all(proposal, catalogue, roster, other, changed)
    elif move == RESHAPE_AND_TRANSFER:
        cell, other = (
            below(random, catalogue.cell_count),
            similar_in_use(catalogue, roster, random, option),
        )
        exchange(proposal, catalogue, roster, option, new, other, cell)
    elif move == RESHAPE_AND_REPAIR:
        source, target = opposite_pair(catalogue, roster, random, option, new)
        for cell in range(catalogue.cell_count):
            people = people_on(catalogue, roster, option, cell)
            cell = matching_cell(catalogue, option, cell, source)
            people = min(people, people_on(catalogue, roster, source, cell))
            transfer(proposal, catalogue, source, cell, target, any_part_of(random, people), True)
    elif move == REGROUP:
        # The place that this frees goes to some people of another shift.
        other = any_in_use(roster, random)
        if other != option:
            split(proposal, catalogue, roster, other, neighbour(catalogue, other, random))


@inlined
def _open_or_close(
    proposal: Proposal, catalogue: Catalogue, roster: Roster, move: int, option: int
) -> None:
    random = proposal.random
    if move == CLOSE:
        target = similar_in_use(catalogue, roster, random, option)
        if target == option:
            return
        move_all(proposal, catalogue, roster, option, target)
        source, other = opposite_pair(catalogue, roster, random, option, target)
        for cell in range(catalogue.cell_count):
            people = people_on(catalogue, roster, option, cell)
            cell = matching_cell(catalogue, option, cell, source)
            people = min(people, people_on(catalogue, roster, source, cell))
            transfer(proposal, catalogue, source, cell, other, people, True)
    elif (
        roster.counts[SHIFTS] < roster.most_shifts or catalogue.option_count > catalogue.shift_count
    ):
        new = neighbour(catalogue, option, random)
        if move == OPEN and below(random, 2):
            split(proposal, catalogue, roster, option, new)
            return
        cell = below(random, catalogue.cell_count)
        people = people_on(catalogue, roster, option, cell)
        if move == CROSS:
            other, changed = compensation(catalogue, roster, random, option, new)
            if other == NOBODY:
                return
            other_cell = matching_cell(catalogue, option, cell, other)
            people = min(people, people_on(catalogue, roster, other, other_cell))
            people = any_part_of(random, people)
            transfer(proposal, catalogue, other, other_cell, changed, people, False)
        else:
            people = any_part_of(random, people)
        transfer(proposal, catalogue, option, cell, new, people, False)


@inlined
def _replace(proposal: Proposal, catalogue: Catalogue, roster: Roster, option: int) -> None:
    """A shift goes, and any other is staffed afresh: it may be for other skills or days."""
    new = below(proposal.random, catalogue.option_count)
    for cell in range(catalogue.cell_count):
        people = people_on(catalogue, roster, option, cell)
        if people:
            add_edit(proposal, catalogue, option, cell, NOBODY, cell, people, False)
        add_edit(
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
    target, skills = (
        similar_in_use(catalogue, roster, proposal.random, option),
        catalogue.skill_count,
    )
    for cell in range(below(proposal.random, skills), catalogue.cell_count, skills):
        people = min(1, people_on(catalogue, roster, option, cell))
        transfer(proposal, catalogue, option, cell, target, people, False)
