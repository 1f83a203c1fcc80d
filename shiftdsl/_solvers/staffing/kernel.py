"""The annealing loop of the staffing search.

Each step draws a move, books its edits in the network, gives new duties their best breaks, and is
undone unless Metropolis's rule accepts it. The energy is the cost plus the penalties for broken
rules. Each rule has a penalty of its own, which rises while it is broken. All of them sink while
the search meets legal plans, so it stays near the edge of what is allowed.
"""

import math
from typing import NamedTuple

from shiftdsl._basics.limits import MAX_JOB_STARTS
from shiftdsl._solvers.common.arrays import NO_BREAK, Floats, Ints
from shiftdsl._solvers.common.jit import below, bit_count, compiled, inlined, lowest_bit, pointers
from shiftdsl._solvers.staffing.breaks import book_breaks, place_breaks
from shiftdsl._solvers.staffing.flow import (
    add_run,
    add_to,
    begin_batch,
    begin_trial,
    change_level,
    route,
    settle,
    undo,
    violations,
)
from shiftdsl._solvers.staffing.jobs import book_move
from shiftdsl._solvers.staffing.moves import is_split, propose
from shiftdsl._solvers.staffing.network import (
    COST,
    JOB_SLOTS,
    JOBS_MOVED,
    PENALTY,
    SHIFTS,
    SPLIT_TOURS,
    CoverNetwork,
)
from shiftdsl._solvers.staffing.offers import Offers
from shiftdsl._solvers.staffing.staff import (
    EDITS,
    JOB_EDITS,
    NEWCOMERS,
    NOBODY,
    PEOPLE,
    UNPLACED,
    Staff,
    commit,
    first_break,
)
from shiftdsl._solvers.staffing.tuning import PenaltyRule

PLAN_COST, BEST_COST = range(2)  # entries of `Annealing.costs`
BEST_DUTIES, BEST_CHANGES, BEST_UNTIDINESS, UNTIL_REVIEW, WAS_LEGAL = range(5)  # of its `counts`

_HIGHEST_PENALTY = 1e6  # times the usual one
_NOISE = 1e-7
_A_CHANGE, _A_MOVED_JOB, _A_SLOT_MOVED = 2.0, 2.0, 0.2  # as untidy as so many shifts
_MOST_SHIFTS_RANKED = 50_000  # which keeps a rank within 63 bits
_GRAINS = 1 << 30  # of a random share


class Annealing(NamedTuple):
    menu_size: int
    menu: Ints  # the moves, each as often as it is to be drawn
    shift_cap: int  # no step goes beyond it. A legal plan keeps the limit on shifts besides.
    is_lenient: bool  # whether any plan counts as legal, at a cost of 1 for each violation
    pressure: float  # a penalty in temperatures, on each change, moved job, shift and split tour
    break_noise: float  # in temperatures
    review_steps: int
    penalty_rule: PenaltyRule
    costs: Floats
    counts: Ints
    best: Ints  # the best plan so far, as crews of one person
    best_moves: Ints  # of its jobs


def anneal_staffing(
    network: CoverNetwork,
    offers: Offers,
    staff: Staff,
    annealing: Annealing,
    steps: int,
    temperature: float,
) -> None:
    """Takes so many steps. With none, it makes the edits that `staff` holds."""
    _anneal(
        pointers(network),
        pointers(offers),
        pointers(staff),
        pointers(annealing),
        steps,
        temperature,
    )


@inlined
def _anneal(
    network: CoverNetwork,
    offers: Offers,
    staff: Staff,
    annealing: Annealing,
    steps: int,
    temperature: float,
) -> None:
    counts, costs, random = staff.counts, annealing.costs, staff.random
    for _ in range(max(steps, 1)):
        ceiling = math.inf
        if steps:
            annealing.counts[UNTIL_REVIEW] -= 1
            if annealing.counts[UNTIL_REVIEW] <= 0:
                _review_penalties(network, annealing)
            counts[EDITS] = counts[NEWCOMERS] = counts[JOB_EDITS] = 0
            move = annealing.menu[below(random, annealing.menu_size)]
            has_room = _count(network, SHIFTS) < annealing.shift_cap
            if not propose(move, staff, offers, network, has_room):
                continue
            ceiling = _NOISE - temperature * math.log((below(random, _GRAINS) + 1) / _GRAINS)
        begin_trial(network)
        if not _try_edits(network, offers, staff, annealing, ceiling, temperature):
            undo(network)
            continue
        commit(staff)
        costs[PLAN_COST] += network.change[COST]
        if violations(network) == 0 or annealing.is_lenient:
            annealing.counts[WAS_LEGAL] = 1
            cost = costs[PLAN_COST] + violations(network)
            rank = -network.state[network.changes_node], _rank_of_untidiness(network, staff)
            to_beat = annealing.counts[BEST_CHANGES], annealing.counts[BEST_UNTIDINESS]
            # Costs are integers. Among equal plans, the tidier one wins.
            margin = 0.5 if rank < to_beat else -0.5
            if cost < costs[BEST_COST] + margin and _count(network, SHIFTS) <= offers.most_shifts:
                costs[BEST_COST] = cost
                annealing.counts[BEST_CHANGES], annealing.counts[BEST_UNTIDINESS] = rank
                _keep_best(network, offers, staff, annealing)


@inlined
def _try_edits(
    network: CoverNetwork,
    offers: Offers,
    staff: Staff,
    annealing: Annealing,
    ceiling: float,
    temperature: float,
) -> bool:
    """Books the edits, and says whether the energy rose by no more than `ceiling`."""
    counts = staff.counts
    untidiness, new_shifts = _untidiness(network), network.new_shifts_node
    least_room = min(network.state[new_shifts], network.least[new_shifts])
    for number in range(counts[JOB_EDITS]):
        book_move(network, offers, staff.edited_jobs[number], staff.new_moves[number])
    for number in range(counts[EDITS]):
        for person, sign in ((staff.coming[number], 1), (staff.leaving[number], -1)):
            if person != NOBODY:
                _count_person(network, offers, staff, person, sign)
    is_too_new = network.state[new_shifts] < least_room and ceiling < math.inf
    if _count(network, SHIFTS) > annealing.shift_cap or is_too_new:
        return False
    counts[UNPLACED] = break_slots = 0
    for number in range(counts[EDITS]):
        old, new = staff.leaving[number], staff.coming[number]
        break_slots += _book_edit(network, offers, staff, old, new)
    untidier = _untidiness(network) - untidiness
    network.change[PENALTY] += untidier * annealing.pressure * temperature
    for number in range(counts[UNPLACED] + 1):
        if number:
            person, day = divmod(staff.unplaced[number - 1], offers.day_count)
            place_breaks(network, offers, staff, person, day, annealing.break_noise * temperature)
            book_breaks(network, offers, staff, person, day, 1)
            break_slots -= _break_slots(offers, offers.contracts[staff.options[person]])
        if not settle(network, ceiling, break_slots):
            return False
    return True


@inlined
def _count(network: CoverNetwork, entry: int) -> int:
    return int(network.state[network.counts + entry])


@inlined
def _untidiness(network: CoverNetwork) -> float:
    on_jobs = _A_MOVED_JOB * _count(network, JOBS_MOVED) + _A_SLOT_MOVED * _count(
        network, JOB_SLOTS
    )
    on_changes = -_A_CHANGE * network.state[network.changes_node]
    return float(on_changes) + on_jobs + _count(network, SHIFTS) + _count(network, SPLIT_TOURS)


@inlined
def _rank_of_untidiness(network: CoverNetwork, staff: Staff) -> int:
    """Orders plans by their moved jobs, how far those go, their shifts, and their split tours."""
    rank = _count(network, JOBS_MOVED) * MAX_JOB_STARTS + _count(network, JOB_SLOTS)
    rank = rank * _MOST_SHIFTS_RANKED + min(_count(network, SHIFTS), _MOST_SHIFTS_RANKED - 1)
    return rank * staff.row_count + _count(network, SPLIT_TOURS)


@inlined
def _count_person(
    network: CoverNetwork, offers: Offers, staff: Staff, person: int, sign: int
) -> None:
    """Books a person on their shift, which may open or close with that."""
    shift = offers.shifts[staff.options[person]]
    add_to(network, network.on_shift + shift, sign)
    if network.state[network.on_shift + shift] == (sign > 0):
        add_to(network, network.counts + SHIFTS, sign)
        change_level(network, network.short_node, sign * offers.short_room[shift])
        change_level(network, network.new_shifts_node, -sign * offers.is_new[shift])
        network.change[COST] += sign * offers.shift_weight
    days = staff.days[person]
    if bit_count(days) <= offers.longest_kind_run and is_split(offers, days):
        add_to(network, network.counts + SPLIT_TOURS, sign)


@inlined
def _book_edit(network: CoverNetwork, offers: Offers, staff: Staff, old: int, new: int) -> int:
    """Books the duties that differ, and returns the slots of the breaks that are yet to place."""
    same_work = same_duties = break_slots = 0
    if (
        old != NOBODY
        and new != NOBODY
        and staff.options[old] == staff.options[new]
        and staff.roles[old] == staff.roles[new]
    ):
        same_work = same_duties = staff.days[old] & staff.days[new]
    for person, sign in ((new, 1), (old, -1)):
        if person == NOBODY:
            continue
        option, days = staff.options[person], staff.days[person]
        contract = offers.contracts[option]
        while days:
            day, days = lowest_bit(days), days & (days - 1)
            if not same_work >> day & 1:
                _book_work(network, offers, option, staff.roles[person], day, sign)
            if offers.break_counts[contract] == 0:
                continue
            if staff.breaks[first_break(offers, person, day)] == NO_BREAK:
                staff.unplaced[staff.counts[UNPLACED]] = person * offers.day_count + day
                staff.counts[UNPLACED] += 1
                break_slots += _break_slots(offers, contract)
                same_duties &= ~(1 << day)
            elif not same_duties >> day & 1:
                book_breaks(network, offers, staff, person, day, sign)
    return break_slots


@inlined
def _book_work(
    network: CoverNetwork, offers: Offers, option: int, role: int, day: int, sign: int
) -> None:
    """Books a duty's cover, wage and limits, but not its staggered breaks."""
    shift, contract = offers.shifts[option], offers.contracts[option]
    for run in range(shift * offers.run_count, (shift + 1) * offers.run_count):
        first, end = offers.runs[2 * run], offers.runs[2 * run + 1]
        add_run(network, role, day * offers.slots_per_day + first, end - first, sign)
    terms = contract * offers.role_count + role
    network.change[COST] += sign * offers.wages[terms]
    if offers.has_premiums:
        units = offers.premium_units[option * offers.day_count + day]
        network.change[COST] += sign * offers.rates[terms] * units
    first = ((contract * offers.day_count + day) * offers.role_count + role) * offers.limit_count
    for entry in range(first, first + offers.limit_count):
        node = network.limit_nodes + 2 * offers.limit_rows[entry]
        is_of_today = offers.limit_weights[entry] and offers.is_baseline[offers.limit_rows[entry]]
        if is_of_today and network.state[node] - (sign < 0) < 0:
            change_level(network, network.changes_node, sign)
        change_level(network, node, sign * offers.limit_weights[entry])
        change_level(network, node + 1, -sign * offers.limit_weights[entry])


@inlined
def _break_slots(offers: Offers, contract: int) -> int:
    total = 0
    for own in range(contract * offers.most_breaks, (contract + 1) * offers.most_breaks):
        total += offers.break_lengths[own]
    return total


@compiled
def _review_penalties(network: CoverNetwork, annealing: Annealing) -> None:
    rule = annealing.penalty_rule
    factor = rule.fall if annealing.counts[WAS_LEGAL] else rule.drift
    begin_trial(network)
    for number in range(network.ruled_count):
        node, usual = network.ruled[number], network.usual_penalties[number]
        penalty = network.penalties[node]
        if network.state[node] >= network.least[node]:
            network.penalties[node] = max(penalty * factor, usual * rule.lowest)
            continue
        penalty = penalty * rule.rise + usual * rule.step
        network.penalties[node] = min(penalty, usual * _HIGHEST_PENALTY)
        # At the higher price, the node may draw a person from elsewhere.
        for sign in (1, -1):
            begin_batch(network)
            route(network, node, sign)
    annealing.costs[PLAN_COST] += network.change[COST]
    annealing.counts[UNTIL_REVIEW] = annealing.review_steps
    annealing.counts[WAS_LEGAL] = violations(network) == 0 or annealing.is_lenient


@compiled
def _keep_best(network: CoverNetwork, offers: Offers, staff: Staff, annealing: Annealing) -> None:
    for job in range(offers.job_count):
        annealing.best_moves[job] = network.state[network.job_moves + job]
    best, duties = annealing.best, 0
    for position in range(staff.counts[PEOPLE]):
        person = staff.rows[position]
        option, days = staff.options[person], staff.days[person]
        count = offers.break_counts[offers.contracts[option]]
        while days:
            day, days = lowest_bit(days), days & (days - 1)
            row, own = duties * (3 + offers.most_breaks), first_break(offers, person, day)
            best[row], best[row + 1] = option, day * offers.role_count + staff.roles[person]
            best[row + 2], duties = 1, duties + 1
            for number in range(offers.most_breaks):
                best[row + 3 + number] = staff.breaks[own + number] if number < count else NO_BREAK
    annealing.counts[BEST_DUTIES] = duties
