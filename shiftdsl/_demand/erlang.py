"""Works out the people that a queue of calls needs, and the service level that people reach.

It follows Erlang C, or Erlang A where callers hang up. A *line* takes one call at a time: it is
an agent, or one of an agent's chats. Loads are in erlangs, the lines that all calls would keep
busy on average, and times are seconds.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from shiftdsl._language.spec import Calls

# A tolerance, so that a float's rounding error does not add a person.
_SLACK = 1e-9
_MOST_REMEMBERED = 2**15
# A search starts from the cached answer for the load and handle time rounded to this many bits.
_ROUGH_BITS = 4
_PRECISION = 1e-14


class Answered(NamedTuple):
    """The shares of all calls that are answered in time, and at all."""

    in_time: float
    at_all: float


class _Goal(NamedTuple):
    """The rules as floats, which are far quicker than fractions."""

    in_time: float
    at_all: float
    occupancy: float
    wait: float
    patience: float | None


class CallQueue:
    """The queue of one `calls` block, in slots of `seconds`."""

    def __init__(self, rules: Calls, seconds: int) -> None:
        self._seconds = seconds
        self._present = (1 - rules.shrinkage).as_integer_ratio()
        self._chats = rules.concurrency.as_integer_ratio()
        self._goal = _Goal(
            float(rules.answer_share),
            float(1 - rules.most_abandoned),
            float(rules.occupancy),
            float(rules.answer_seconds),
            float(rules.patience_seconds) if rules.patience_seconds else None,
        )

    def people_needed(self, count: float, handle: float) -> int:
        load = count * handle / self._seconds
        people = _lines_needed(load, handle, self._goal) if load > 0 else 0
        for numerator, denominator in (self._chats, self._present):
            people = -(-people * denominator // numerator)
        return people

    def reached(self, count: float, handle: float, people: int) -> Answered:
        """Returns the shares of calls answered. They meet the targets at `people_needed`."""
        lines, goal = people, self._goal
        for numerator, denominator in (self._present, self._chats):
            lines = lines * numerator // denominator
        load = count * handle / self._seconds
        return answered(lines, load, handle, goal.wait, goal.patience)


def service_levels(load: float, handle: float, wait: float) -> Iterator[tuple[int, float]]:
    """Yields each number of agents above the load, with the share answered in `wait` (Erlang C)."""
    # The Erlang B recursion has no powers or factorials to overflow. An error in its first value
    # soon fades, so for a large load it may begin ten standard deviations below the load.
    agents = max(0, int(load - 10 * math.sqrt(load)))
    blocked = 1 - agents / load
    while True:
        agents += 1
        blocked = load * blocked / (agents + load * blocked)
        if agents > load + _SLACK:
            queued = blocked / (1 - load / agents * (1 - blocked))
            yield agents, 1 - queued * math.exp((load - agents) * wait / handle)


@lru_cache(_MOST_REMEMBERED)
def answered(
    lines: int, load: float, handle: float, wait: float, patience: float | None = None
) -> Answered:
    """Returns the steady-state shares. Without `patience`, both are 0 if the lines are too few."""
    if not lines or (patience is None and lines <= load + _SLACK):
        return Answered(0.0, 0.0)
    if load <= _SLACK:
        return Answered(1.0, 1.0)
    log_blocked = _log_poisson(lines, load) - log_gamma_shares(lines + 1, load)[1]  # Erlang B
    blocked = math.exp(log_blocked)
    if patience is None:
        queued = blocked / (1 - load / lines * (1 - blocked))
        return Answered(1 - queued * math.exp((load - lines) * wait / handle), 1.0)
    # The calls that can be served, and that arrive, during one mean patience.
    served, arriving = lines * patience / handle, load * patience / handle
    log_below = log_gamma_shares(served + 1, arriving)[0]
    log_late = log_gamma_shares(served + 1, arriving * math.exp(-wait / patience))[0]
    # The odds that the queue is not empty, and from them the shares answered at once and later.
    log_odds = log_blocked + log_below - _log_poisson(served, arriving)
    odds = math.exp(-abs(log_odds))
    waiting, empty = (1, odds) if log_odds > 0 else (odds, 1)
    at_once = empty / (1 + odds) * (1 - blocked)
    later = waiting / (1 + odds) * lines / load
    in_time = at_once - later * math.expm1(log_late - log_below)
    return Answered(min(1.0, max(0.0, in_time)), min(1.0, at_once + later))


def _log_poisson(count: float, mean: float) -> float:
    return count * math.log(mean) - mean - math.lgamma(count + 1)


@lru_cache(_MOST_REMEMBERED)
def _lines_needed(load: float, handle: float, goal: _Goal) -> int:
    if goal.patience is None:
        levels = service_levels(load, handle, goal.wait)
        lines = next(lines for lines, level in levels if level >= goal.in_time)
        return max(lines, math.ceil(load / goal.occupancy - _SLACK))

    def is_enough(lines: int) -> bool:
        in_time, at_all = answered(lines, load, handle, goal.wait, goal.patience)
        is_calm = goal.occupancy == 1 or load * at_all / goal.occupancy - _SLACK <= lines
        return is_calm and in_time >= goal.in_time and at_all >= goal.at_all

    rough_load, rough_handle = _rough(load), _rough(handle)
    guess = load
    if (rough_load, rough_handle) != (load, handle):
        guess = _lines_needed(rough_load, rough_handle, goal) * load / rough_load
    return _least(is_enough, max(1, round(guess)))


def _rough(value: float) -> float:
    mantissa, exponent = math.frexp(value)
    return math.ldexp(round(mantissa * 2**_ROUGH_BITS), exponent - _ROUGH_BITS)


def _least(is_enough: Callable[[int], bool], guess: int) -> int:
    """Returns the least number ≥ 1 that is enough. Doubles its steps from `guess`, then bisects."""
    step = 1
    if is_enough(guess):
        low, high = guess - 1, guess
        while low and is_enough(low):
            low, high, step = max(0, low - step), low, step * 2
    else:
        low, high = guess, guess + 1
        while not is_enough(high):
            low, high, step = high, high + step, step * 2
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high


def log_gamma_shares(shape: float, point: float) -> tuple[float, float]:
    """Returns ln P and ln Q, the regularised incomplete gamma functions, for `shape` ≥ 1.

    P and Q are the shares of a gamma distribution below and above `point`. Logarithms keep them
    within a float's range.
    """
    if point <= 0:
        return -math.inf, 0.0
    factor = shape * math.log(point) - point - math.lgamma(shape)
    if point < shape + 1:
        below = factor + math.log(_series(shape, point))
        return below, math.log1p(-math.exp(below))
    above = factor + math.log(_continued_fraction(shape, point))
    return math.log1p(-math.exp(above)), above


def _series(shape: float, point: float) -> float:
    """Returns Σ pointᵏ / (shape (shape + 1) … (shape + k))."""
    term = total = 1 / shape
    negligible = term * _PRECISION
    while term > negligible:
        shape += 1
        term *= point / shape
        total += term
    return total


def _continued_fraction(shape: float, point: float) -> float:
    """Evaluates Legendre's continued fraction for Q, by Lentz's method."""
    denominator = point + 1 - shape
    upper, lower = math.inf, 1 / denominator
    value, step = lower, 0
    while True:
        step += 1
        numerator = step * (shape - step)
        denominator += 2
        lower = 1 / (denominator + numerator * lower)
        upper = denominator + numerator / upper
        value *= upper * lower
        if abs(upper * lower - 1) < _PRECISION:
            return value
