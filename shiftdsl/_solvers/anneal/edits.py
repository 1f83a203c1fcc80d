"""A proposed change, as a short list of edits."""

from typing import NamedTuple

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue, is_allowed, matching_cell
from shiftdsl._solvers.anneal.choices import a_few_of, any_part_of, people_on
from shiftdsl._solvers.anneal.staffing import CrewTable
from shiftdsl._solvers.common.arrays import Ints
from shiftdsl._solvers.common.jit import below, inlined

# Columns of an edit, which takes people from one option to another. An optional edit is kept only
# if it pays, so an operator can offer a repair to each day and skill.
SOURCE, SOURCE_CELL, TARGET, TARGET_CELL, PEOPLE, IS_OPTIONAL, EDIT = range(7)
EDITS_PER_CELL = 3  # at most, in one proposal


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
    for cell in range(catalogue.cell_count):
        people = people_on(catalogue, table, option, cell)
        transfer(proposal, catalogue, option, cell, new, people, False)


@inlined
def split(
    proposal: Proposal, catalogue: Catalogue, table: CrewTable, option: int, new: int
) -> None:
    for cell in range(catalogue.cell_count):
        people = any_part_of(proposal.random, people_on(catalogue, table, option, cell))
        transfer(proposal, catalogue, option, cell, new, people, True)


@inlined
def exchange(
    proposal: Proposal,
    catalogue: Catalogue,
    table: CrewTable,
    old: int,
    new: int,
    other: int,
    cell: int,
) -> None:
    """After `old` has become `new`, some people go between it and another shift."""
    random = proposal.random
    if below(random, 2):
        people = people_on(catalogue, table, old, cell)
        source, cell, target = new, matching_cell(catalogue, old, cell, new), other
    else:
        people = people_on(catalogue, table, other, cell)
        source, target = other, new
    people = min(people, a_few_of(random, people))
    transfer(proposal, catalogue, source, cell, target, people, False)


@inlined
def transfer(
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
        add_edit(proposal, catalogue, source, cell, target, target_cell, people, is_optional)


@inlined
def add_edit(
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
