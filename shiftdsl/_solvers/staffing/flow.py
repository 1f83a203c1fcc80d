"""Keeps the network's flow cheap while people come and go, and undoes a trial that fails.

One more person in a slot takes the cheapest path to a node that can use them, and one person less
is made up for in the same way. A search for a path is breadth first and of limited reach, so the
flow is always valid, and nearly always the cheapest. The scorer can only find a lower cost.

A *batch* is a series of changes in one direction. Paths only get dearer within it, so what one
search learns of a node's cost spares the next.
"""

from shiftdsl._solvers.common.jit import compiled, inlined
from shiftdsl._solvers.common.service_table import NO_ROW
from shiftdsl._solvers.staffing.network import (
    BATCH,
    COST,
    NEVER,
    PENALTY,
    SAVED,
    SEARCH,
    TOUCHED,
    TRIAL,
    VIOLATIONS,
    CoverNetwork,
)

_NOISE = 1e-7


@inlined
def add_to(network: CoverNetwork, entry: int, amount: int) -> None:
    """Changes an entry of the state so that `undo` can restore it."""
    if network.saved_in[entry] != network.clock[TRIAL]:
        network.saved_in[entry] = network.clock[TRIAL]
        network.saved_entries[network.clock[SAVED]] = entry
        network.saved_values[network.clock[SAVED]] = network.state[entry]
        network.clock[SAVED] += 1
    network.state[entry] += amount


@inlined
def begin_trial(network: CoverNetwork) -> None:
    network.clock[TRIAL] += 1
    network.clock[SAVED] = 0
    network.change[COST] = network.change[PENALTY] = 0.0


@inlined
def begin_batch(network: CoverNetwork) -> None:
    network.clock[BATCH] += 1


@inlined
def undo(network: CoverNetwork) -> None:
    for index in range(network.clock[SAVED]):
        network.state[network.saved_entries[index]] = network.saved_values[index]
    _forget_pending(network)


@inlined
def violations(network: CoverNetwork) -> int:
    return int(network.state[network.counts + VIOLATIONS])


@inlined
def change_level(network: CoverNetwork, node: int, amount: int) -> None:
    """Moves a node's level, and charges its penalty but not its table."""
    missing = network.least[node] - network.state[node]
    if missing > 0 or missing > amount:
        more = max(0, missing - amount) - max(0, missing)
        add_to(network, network.counts + VIOLATIONS, more)
        network.change[PENALTY] += more * network.penalties[node]
    add_to(network, node, amount)


@inlined
def add_run(network: CoverNetwork, role: int, first: int, length: int, people: int) -> None:
    """Notes people of a role in a run of slots. Opposite changes cancel before `settle`."""
    slot = first
    for _ in range(length):
        while slot >= network.slot_count:
            slot -= network.slot_count
        place = role * network.slot_count + slot
        network.pending[place] += people
        if not network.is_touched[place]:
            network.is_touched[place] = 1
            network.touched[network.clock[TOUCHED]] = place
            network.clock[TOUCHED] += 1
        slot += 1


@compiled
def settle(network: CoverNetwork, ceiling: float, later: int) -> bool:
    """Routes the pending people, and gives up where the energy must rise by more than `ceiling`.

    `later` is the slots of absence that are still to follow.
    """
    removals = later
    for sign in (1, -1):
        role, first = 0, 0
        begin_batch(network)
        for index in range(network.clock[TOUCHED]):
            place = network.touched[index]
            people = sign * network.pending[place]
            if people <= 0:
                removals -= people if sign > 0 else 0
                continue
            if not first <= place < first + network.slot_count:
                role = place // network.slot_count
                first = role * network.slot_count
            if sign < 0:
                if _is_hopeless(network, ceiling, removals):
                    return False
                removals -= people
            for line in range(network.first_lines[role], network.first_lines[role + 1]):
                for _ in range(people):
                    route(network, network.lines[line] + place - first, sign * network.signs[line])
    _forget_pending(network)
    return not _is_hopeless(network, ceiling, removals)


@inlined
def _is_hopeless(network: CoverNetwork, ceiling: float, absences: int) -> bool:
    if absences and network.has_seats and violations(network):
        return False  # an absence may free a seat
    energy = network.change[COST] + network.change[PENALTY]
    return bool(energy - absences * network.absence_saving > ceiling)


@inlined
def _forget_pending(network: CoverNetwork) -> None:
    for index in range(network.clock[TOUCHED]):
        network.pending[network.touched[index]] = network.is_touched[network.touched[index]] = 0
    network.clock[TOUCHED] = 0


@inlined
def absence_price(network: CoverNetwork, role: int, slot: int) -> float:
    """Estimates what it costs to take one person of a role out of a slot."""
    price = 0.0
    for line in range(network.first_lines[role], network.first_lines[role + 1]):
        node, sign = network.lines[line] + slot, -network.signs[line]
        end, cost = _cheapest_path(network, node, sign)
        price += cost + (_answer(network, end, sign, False) if network.has_service else 0.0)
    return price


@inlined
def route(network: CoverNetwork, source: int, sign: int) -> None:
    """Adds one person at a node, or with a sign of −1 takes one away."""
    node = _cheapest_path(network, source, sign)[0]
    network.change[COST] -= sign * _worth(network, node, network.state[node] - (sign < 0))
    if network.has_service:
        _answer(network, node, sign, True)
    change_level(network, node, sign)
    while node != source:
        arc = network.came_by[node]
        used = arc ^ (sign < 0)
        add_to(network, network.rooms + used, -1)
        add_to(network, network.rooms + (used ^ 1), 1)
        network.change[COST] += network.arc_costs[used]
        node = network.heads[arc ^ 1]


@compiled
def _answer(network: CoverNetwork, node: int, sign: int, is_booked: bool) -> float:
    """Returns about what the calls of one person more or less at a node add to the energy.

    Calls beyond a target are worth as much as its penalty, too. Only so does a plan gather the
    room that it takes to send someone home.
    """
    people = network.state[node] - network.empty_levels[node] - (sign < 0)
    entry, price = network.first_answers[node] + people, 0.0
    if people < 0 or entry >= network.first_answers[node + 1]:
        return 0.0
    for row in (network.service_rows[2 * node], network.service_rows[2 * node + 1]):
        if row != NO_ROW:
            rule, grains = network.service_nodes + row, sign * network.answers[entry]
            worth = grains * network.penalties[rule]
            price -= worth * (1 + (network.state[rule] < network.least[rule]))
            if is_booked:
                change_level(network, rule, grains)
                network.change[PENALTY] -= worth
    return price


@inlined
def _worth(network: CoverNetwork, node: int, level: int) -> float:
    """Returns what one more person at a node saves at this level, without penalties."""
    return float(network.worths[network.tables[node] + min(max(-level, 0), network.depths[node])])


@inlined
def _cost_here(network: CoverNetwork, node: int, sign: int) -> float:
    level = network.state[node] - (sign < 0)
    penalty = network.penalties[node] if level < network.least[node] else 0.0
    return -sign * (_worth(network, node, level) + penalty)


@inlined
def _is_dead_end(network: CoverNetwork, node: int, sign: int, cost: float) -> bool:
    """Whether a person more and a person less have one price here, so no path beyond is better."""
    return cost == -_cost_here(network, node, -sign) and network.state[node] >= network.least[node]


@inlined
def _cheapest_path(network: CoverNetwork, source: int, sign: int) -> tuple[int, float]:
    """Returns the node at which a change is best absorbed, and the cost. `came_by` has the path."""
    cost = _cost_here(network, source, sign)
    has_arcs = network.first_arcs[source] < network.first_arcs[source + 1]
    if has_arcs and not _is_dead_end(network, source, sign, cost):
        return _search(network, source, sign, cost)
    return source, cost


@compiled
def _search(network: CoverNetwork, source: int, sign: int, cost_here: float) -> tuple[int, float]:
    best, best_cost = source, cost_here
    enough = _NOISE - (network.best_saving if sign > 0 else network.best_relief)
    if sign > 0 and violations(network):
        enough -= 2 * _NOISE
    batch = network.clock[BATCH]
    if network.floored_in[source] == batch:
        enough = max(enough, network.floors[source] + _NOISE)
    network.clock[SEARCH] += 1
    search = network.seen_in[source] = network.clock[SEARCH]
    network.queue[0], network.distances[source] = source, 0.0
    done, queued = 0, 1
    while done < queued and best_cost > enough and (done < network.reach or best_cost >= NEVER):
        node, done = network.queue[done], done + 1
        least = network.distances[node] + network.floors[node]
        if network.floored_in[node] == batch and least > best_cost - _NOISE:
            continue
        for index in range(network.first_arcs[node], network.first_arcs[node + 1]):
            arc = network.arcs[index]
            head, used = network.heads[arc], arc ^ (sign < 0)
            if network.state[network.rooms + used] == 0 or network.seen_in[head] == search:
                continue
            distance = network.distances[node] + network.arc_costs[used]
            network.seen_in[head], network.came_by[head] = search, arc
            here = _cost_here(network, head, sign)
            if distance + here < best_cost - _NOISE:
                best, best_cost = head, distance + here
                if best_cost <= enough:
                    break
            if not _is_dead_end(network, head, sign, here):
                network.queue[queued], network.distances[head] = head, distance
                queued += 1
    for index in range(done if best_cost > enough else 0):
        node = network.queue[index]
        network.floors[node], network.floored_in[node] = best_cost - network.distances[node], batch
    return best, best_cost
