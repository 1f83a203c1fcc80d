"""How many people a stream of calls needs, by the Erlang C model of a queue."""

import math
from collections.abc import Iterator

from shiftdsl._language.spec import Calls

# Keeps the last bits of a float from adding a person.
_SLACK = 1e-9


def service_levels(load: float, handle: float, wait: float) -> Iterator[tuple[int, float]]:
    """Each number of agents that can keep up, with the share of calls answered within `wait`.

    `load` is in erlangs, the agents busy on average; `handle` and `wait` are seconds.
    """
    # The Erlang B recursion has no powers or factorials to overflow. It also forgets where it
    # began, so for a large load it may begin ten standard deviations below that.
    agents = max(0, int(load - 10 * math.sqrt(load)))
    blocked = 1 - agents / load
    while True:
        agents += 1
        blocked = load * blocked / (agents + load * blocked)
        if agents > load + _SLACK:
            queued = blocked / (1 - load / agents * (1 - blocked))
            yield agents, 1 - queued * math.exp((load - agents) * wait / handle)


def people_for_calls(count: float, handle: float, seconds: int, rules: Calls) -> int:
    """People for `count` calls of `handle` seconds each, which arrive over `seconds`."""
    load = count * handle / seconds
    if load <= 0:
        return 0
    target = float(rules.answer_share)
    levels = service_levels(load, handle, float(rules.answer_seconds))
    agents = next(agents for agents, level in levels if level >= target)
    agents = max(agents, math.ceil(load / float(rules.occupancy) - _SLACK))
    present = 1 - rules.shrinkage
    return -(-agents * present.denominator // present.numerator)
