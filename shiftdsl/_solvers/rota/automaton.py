"""The rules on rest, runs and sequences, as a finite automaton that reads one day at a time.

Its symbols are 0 for a day off, and then the shifts. It starts knowing nothing of the days before,
so its first run is never too short. A cycle of days is legal if it can be read again and again.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shiftdsl._basics.calendar import DAY_MINUTES, clock_minutes
from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.limits import MAX_ROTA_SHIFTS, MAX_ROTA_STATES
from shiftdsl._language.spec import RotaLine, RotaRules
from shiftdsl._plan.plan import RotaShift
from shiftdsl._solvers.common.arrays import Ints, ints

OFF, FORBIDDEN = 0, -1
# What makes a rota unkind: a lone day on or off, another shift within a run, and a weekend of work
# that follows another.
LONE_DAY_COST, CHANGE_COST, SECOND_WEEKEND_COST = 6, 2, 1


class RotaTooLargeError(EngineError):
    """A rota's rules, with its shifts, are past the limit on size."""


class Automaton(NamedTuple):
    targets: Ints  # [state, symbol]: the next state, or FORBIDDEN. State 0 is the start.
    costs: Ints  # [state, symbol]: how unkind that day is
    is_off: Ints  # by state: whether the last day was off


class _Allowance(NamedTuple):
    """How many more days the present run must last, and how many more it may."""

    must: int
    may: float


class _History(NamedTuple):
    """All that the rules need to know of the days so far."""

    last: int | None  # the symbol
    begun: tuple[str | None, ...]  # the last two days' templates, if a `never` begins so
    run: _Allowance  # of days on or off
    template_run: _Allowance
    is_lone: bool  # the run is one day old
    rested_at: int  # the earliest start, from the coming midnight


_ANY = _Allowance(0, math.inf)
_START = _History(None, (), _ANY, _ANY, False, 0)


def build_automaton(rules: RotaRules, shifts: Sequence[RotaShift]) -> Automaton:
    check_shifts(len(shifts), rules)
    reader, numbers, states = _DayReader(rules, shifts), {_START: 0}, [_START]
    targets, costs = [], []
    for state in states:
        check_states(7 * len(states), rules)
        for symbol in range(len(shifts) + 1):
            if (after := reader.after(state, symbol)) and after not in numbers:
                numbers[after] = len(states)
                states.append(after)
            targets.append(numbers[after] if after else FORBIDDEN)
            costs.append(reader.cost(state, symbol) if after else 0)
    tables = (np.reshape(ints(table), (len(states), -1)) for table in (targets, costs))
    return Automaton(next(tables), next(tables), ints(state.last == OFF for state in states))


def check_shifts(count: int, rules: RotaRules) -> None:
    if count > MAX_ROTA_SHIFTS:
        raise RotaTooLargeError(
            f'the rota of "{rules.role}" would have {count:,} different shifts, and the limit is '
            f"{MAX_ROTA_SHIFTS}\nuse fewer, as with limits.shifts"
        )


def check_states(count: int, rules: RotaRules) -> None:
    if count > MAX_ROTA_STATES:
        raise RotaTooLargeError(
            f'the rota of "{rules.role}" would have more than {MAX_ROTA_STATES:,} states\n'
            "use fewer shifts or shorter runs, or leave out longest_week"
        )


def _begun(line: RotaLine) -> _Allowance:
    """Returns what a run of no days yet must and may last."""
    return _Allowance(int(line.least), math.inf if line.most is None else int(line.most))


def _extended(run: _Allowance, new: _Allowance | None, is_first: bool) -> _Allowance | None:
    """Adds a day to the run, or to the `new` one that follows it. None where that is illegal."""
    must, may = new or run
    if (new and run.must) or not may:
        return None
    return _Allowance(0 if is_first else max(0, must - 1), may - 1)


class _DayReader:
    def __init__(self, rules: RotaRules, shifts: Sequence[RotaShift]) -> None:
        self._templates = [None, *(shift.template for shift in shifts)]
        self._starts = [0, *(clock_minutes(shift.start) for shift in shifts)]
        self._minutes = [0, *(shift.minutes for shift in shifts)]
        self._rest, change = int(rules.line("rest").least), rules.line("start_change")
        self._may_follow = [[change.allows(abs(a - b)) for b in self._starts] for a in self._starts]
        self._days_on, self._days_off = (_begun(rules.line(k)) for k in ("days_on", "days_off"))
        self._in_a_row = {line.templates[0]: _begun(line) for line in rules.each("in_a_row")}
        self._never = {line.templates for line in rules.each("never")}
        self._beginnings = {days[:2] for days in self._never}

    def after(self, state: _History, symbol: int) -> _History | None:
        last, template, is_first = state.last, self._templates[symbol], state.last is None
        before = self._templates[last or OFF]
        pair = () if is_first else (before, template)
        if pair in self._never or (*state.begun, template) in self._never:
            return None
        if symbol and self._starts[symbol] < state.rested_at:
            return None
        if symbol and last and not self._may_follow[last][symbol]:
            return None
        turns = is_first or bool(last) != bool(symbol)
        new_run = (self._days_on if symbol else self._days_off) if turns else None
        run = _extended(state.run, new_run, is_first)
        changes = is_first or template != before
        new_template_run = self._in_a_row.get(template, _ANY) if changes else None
        template_run = _extended(state.template_run, new_template_run, is_first)
        if run is None or template_run is None:
            return None
        end = self._starts[symbol] + self._minutes[symbol]
        rested_at = max(0, (end + self._rest if symbol else state.rested_at) - DAY_MINUTES)
        begun = pair if pair in self._beginnings else ()
        return _History(symbol, begun, run, template_run, turns and not is_first, rested_at)

    def cost(self, state: _History, symbol: int) -> int:
        if bool(state.last) != bool(symbol):
            return LONE_DAY_COST * state.is_lone
        return CHANGE_COST * bool(state.last and state.last != symbol)
