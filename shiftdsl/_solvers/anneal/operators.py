"""The operators: the kinds of change that the search tries.

Near a good plan, nearly every lone change leaves a gap or a surplus. So most operators pair a
change with a second one that restores the cover in the slots concerned.
"""

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue, matching_day_role, neighbour
from shiftdsl._solvers.anneal.choices import (
    a_few_of,
    any_in_use,
    any_part_of,
    compensation,
    opposite_pair,
    people_on,
    similar_in_use,
)
from shiftdsl._solvers.anneal.edits import (
    Proposal,
    add_edit,
    exchange,
    split,
    transfer,
    transfer_all,
)
from shiftdsl._solvers.anneal.staffing import ROWS, SHIFTS, CrewTable
from shiftdsl._solvers.common.jit import below, inlined

RESIZE = 0  # a crew grows or shrinks
TRANSFER = 1  # some people go to a similar shift
DOUBLE_TRANSFER = 2  # and as many others go the opposite way, between two more shifts
RESKILL = 3  # some people become another skill's
OPEN = 4  # some people go to a neighbouring shift that may be new
CLOSE = 5  # all go to a similar shift, and others make up for it where that pays
CROSS = 6  # two crews swap parts of their shifts, which leaves the cover as it is
# From here on, an operator changes a shift on all days at once.
RESHAPE = 7  # a shift's start, end or breaks slide
RESHAPE_PAIR = 8  # and another shift takes over the slots that it leaves
RESHAPE_AND_TRANSFER = 9  # and a few people join or leave it
RESHAPE_AND_REPAIR = 10  # and others make up for it where that pays
REGROUP = 11  # two shifts merge, and a third splits
JUMP = 12  # a shift becomes any other
REPLACE = 13  # a shift goes, and any other is staffed afresh, perhaps for other skills or days
SPREAD = 14  # on every day, one person of a skill goes to a similar shift

_OPENINGS_PER_FRESH_START = 4  # one in so many takes any shift, and not a neighbour


@inlined
def propose(proposal: Proposal, catalogue: Catalogue, table: CrewTable) -> int:
    """Fills in the edits, and says which operator made them."""
    random = proposal.random
    proposal.size[0] = 0
    operator = int(proposal.menu[below(random, proposal.menu_size)])
    has_room = table.counts[SHIFTS] < table.most_shifts
    may_open = operator == OPEN and has_room
    if table.counts[ROWS] == 0 or (may_open and below(random, _OPENINGS_PER_FRESH_START) == 0):
        option, day_role = (
            below(random, catalogue.option_count),
            below(random, catalogue.day_role_count),
        )
        add_edit(proposal, catalogue, NOBODY, day_role, option, day_role, 1, False)
        return OPEN
    option = any_in_use(table, random)
    if operator <= RESKILL:
        _restaff(proposal, catalogue, table, operator, option)
    elif operator <= CROSS:
        _open_or_close(proposal, catalogue, table, operator, option)
    elif operator <= JUMP:
        _reshape(proposal, catalogue, table, operator, option)
    elif operator == REPLACE:
        _replace(proposal, catalogue, table, option)
    else:
        _spread(proposal, catalogue, table, option)
    return operator


@inlined
def _restaff(
    proposal: Proposal, catalogue: Catalogue, table: CrewTable, operator: int, option: int
) -> None:
    random = proposal.random
    day_role = below(random, catalogue.day_role_count)
    there = people_on(catalogue, table, option, day_role)
    people = a_few_of(random, there)
    if operator == RESIZE:
        is_more = there == 0 or below(random, 2) == 0
        source, target = (NOBODY, option) if is_more else (option, NOBODY)
        add_edit(proposal, catalogue, source, day_role, target, day_role, people, False)
    elif there and operator == RESKILL:
        skills = catalogue.skill_count
        other = catalogue.day_role_days[day_role] * skills + below(random, skills)
        target = option if below(random, 2) else any_in_use(table, random)
        add_edit(proposal, catalogue, option, day_role, target, other, people, False)
    elif there:
        target = similar_in_use(catalogue, table, random, option)
        transfer(proposal, catalogue, option, day_role, target, people, False)
        if operator == DOUBLE_TRANSFER:
            source, target = opposite_pair(catalogue, table, random, option, target)
            day_role = matching_day_role(catalogue, option, day_role, source)
            if people_on(catalogue, table, source, day_role) < people:
                proposal.size[0] = -1
            transfer(proposal, catalogue, source, day_role, target, people, False)


@inlined
def _reshape(
    proposal: Proposal, catalogue: Catalogue, table: CrewTable, operator: int, option: int
) -> None:
    """Proposes that a shift becomes another, and keeps its people."""
    random = proposal.random
    if operator == JUMP:
        new = below(random, catalogue.option_count)
    elif operator == REGROUP:
        new = similar_in_use(catalogue, table, random, option)
    else:
        new = neighbour(catalogue, option, random)
    if new == option:
        return
    transfer_all(proposal, catalogue, table, option, new)
    if operator == RESHAPE_PAIR:
        other, changed = compensation(catalogue, table, random, option, new)
        if other == NOBODY:
            proposal.size[0] = -1
        else:
            transfer_all(proposal, catalogue, table, other, changed)
    elif operator == RESHAPE_AND_TRANSFER:
        day_role = below(random, catalogue.day_role_count)
        other = similar_in_use(catalogue, table, random, option)
        exchange(proposal, catalogue, table, option, new, other, day_role)
    elif operator == RESHAPE_AND_REPAIR:
        source, target = opposite_pair(catalogue, table, random, option, new)
        for day_role in range(catalogue.day_role_count):
            people = people_on(catalogue, table, option, day_role)
            day_role = matching_day_role(catalogue, option, day_role, source)
            people = min(people, people_on(catalogue, table, source, day_role))
            transfer(
                proposal, catalogue, source, day_role, target, any_part_of(random, people), True
            )
    elif operator == REGROUP:
        # The row that this frees goes to some people of another shift.
        other = any_in_use(table, random)
        if other != option:
            split(proposal, catalogue, table, other, neighbour(catalogue, other, random))


@inlined
def _open_or_close(
    proposal: Proposal, catalogue: Catalogue, table: CrewTable, operator: int, option: int
) -> None:
    random = proposal.random
    if operator == CLOSE:
        target = similar_in_use(catalogue, table, random, option)
        if target == option:
            return
        transfer_all(proposal, catalogue, table, option, target)
        source, other = opposite_pair(catalogue, table, random, option, target)
        for day_role in range(catalogue.day_role_count):
            people = people_on(catalogue, table, option, day_role)
            day_role = matching_day_role(catalogue, option, day_role, source)
            people = min(people, people_on(catalogue, table, source, day_role))
            transfer(proposal, catalogue, source, day_role, other, people, True)
    elif table.counts[SHIFTS] < table.most_shifts or catalogue.option_count > catalogue.shift_count:
        new = neighbour(catalogue, option, random)
        if operator == OPEN and below(random, 2):
            split(proposal, catalogue, table, option, new)
            return
        day_role = below(random, catalogue.day_role_count)
        people = people_on(catalogue, table, option, day_role)
        if operator == CROSS:
            other, changed = compensation(catalogue, table, random, option, new)
            if other == NOBODY:
                return
            other_day_role = matching_day_role(catalogue, option, day_role, other)
            people = min(people, people_on(catalogue, table, other, other_day_role))
            people = any_part_of(random, people)
            transfer(proposal, catalogue, other, other_day_role, changed, people, False)
        else:
            people = any_part_of(random, people)
        transfer(proposal, catalogue, option, day_role, new, people, False)


@inlined
def _replace(proposal: Proposal, catalogue: Catalogue, table: CrewTable, option: int) -> None:
    new = below(proposal.random, catalogue.option_count)
    for day_role in range(catalogue.day_role_count):
        people = people_on(catalogue, table, option, day_role)
        if people:
            add_edit(proposal, catalogue, option, day_role, NOBODY, day_role, people, False)
        people = 1 + below(proposal.random, people + 2)
        add_edit(proposal, catalogue, NOBODY, day_role, new, day_role, people, True)


@inlined
def _spread(proposal: Proposal, catalogue: Catalogue, table: CrewTable, option: int) -> None:
    target = similar_in_use(catalogue, table, proposal.random, option)
    skills = catalogue.skill_count
    for day_role in range(below(proposal.random, skills), catalogue.day_role_count, skills):
        people = min(1, people_on(catalogue, table, option, day_role))
        transfer(proposal, catalogue, option, day_role, target, people, False)
