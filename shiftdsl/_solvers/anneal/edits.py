"""A proposed change, as a short list of edits."""

from typing import NamedTuple

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue, is_allowed, matching_day_role
from shiftdsl._solvers.anneal.choices import a_few_of, any_part_of, people_on
from shiftdsl._solvers.anneal.staffing import CrewTable
from shiftdsl._solvers.common.arrays import Ints
from shiftdsl._solvers.common.jit import below, inlined

# Columns of an edit, which takes people from one option to another. An optional edit is kept only
# if it pays, so an operator can offer a repair to each day and skill.
SOURCE, SOURCE_DAY_ROLE, TARGET, TARGET_DAY_ROLE, PEOPLE, IS_OPTIONAL, EDIT = range(7)
EDITS_A_DAY_ROLE = 3  # at most, in one proposal


class Proposal(NamedTuple):
    random: Ints
    menu: Ints  # operators, each as often as it is to be tried
    menu_size: int
    edits: Ints
    size: Ints  # one number: how much of `edits` is filled; negative where an edit is not allowed


@inlined
def transfer_all(
    proposal: Proposal, catalogue: Catalogue, table: CrewTable, option: int, new: int
) -> None:
    for day_role in range(catalogue.day_role_count):
        people = people_on(catalogue, table, option, day_role)
        transfer(proposal, catalogue, option, day_role, new, people, False)


@inlined
def split(
    proposal: Proposal, catalogue: Catalogue, table: CrewTable, option: int, new: int
) -> None:
    for day_role in range(catalogue.day_role_count):
        people = any_part_of(proposal.random, people_on(catalogue, table, option, day_role))
        transfer(proposal, catalogue, option, day_role, new, people, True)


@inlined
def exchange(
    proposal: Proposal,
    catalogue: Catalogue,
    table: CrewTable,
    old: int,
    new: int,
    other: int,
    day_role: int,
) -> None:
    """Proposes that some people move between a shift that was just changed and another."""
    random = proposal.random
    if below(random, 2):
        people = people_on(catalogue, table, old, day_role)
        source, day_role, target = new, matching_day_role(catalogue, old, day_role, new), other
    else:
        people = people_on(catalogue, table, other, day_role)
        source, target = other, new
    people = min(people, a_few_of(random, people))
    transfer(proposal, catalogue, source, day_role, target, people, False)


@inlined
def transfer(
    proposal: Proposal,
    catalogue: Catalogue,
    source: int,
    day_role: int,
    target: int,
    people: int,
    is_optional: bool,
) -> None:
    if people and source != target:
        target_day_role = matching_day_role(catalogue, source, day_role, target)
        add_edit(
            proposal, catalogue, source, day_role, target, target_day_role, people, is_optional
        )


@inlined
def add_edit(
    proposal: Proposal,
    catalogue: Catalogue,
    source: int,
    source_day_role: int,
    target: int,
    target_day_role: int,
    people: int,
    is_optional: bool,
) -> None:
    edits, edit = proposal.edits, proposal.size[0]
    if edit < 0:
        return
    if target != NOBODY and not is_allowed(catalogue, target, target_day_role):
        proposal.size[0] = edit if is_optional else -1
        return
    edits[edit + SOURCE], edits[edit + SOURCE_DAY_ROLE] = source, source_day_role
    edits[edit + TARGET], edits[edit + TARGET_DAY_ROLE] = target, target_day_role
    edits[edit + PEOPLE], edits[edit + IS_OPTIONAL] = people, is_optional
    proposal.size[0] = edit + EDIT
