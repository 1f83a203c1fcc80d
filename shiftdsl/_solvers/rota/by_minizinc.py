"""The rota for given head counts from a MiniZinc solver, by `models/rota.mzn`."""

import math
import time
from contextlib import closing
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from shiftdsl._basics.calendar import DAY_MINUTES, WEEK_MINUTES
from shiftdsl._language.spec import RotaRules
from shiftdsl._plan.rotas import Counts
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.minizinc.data import dzn
from shiftdsl._solvers.minizinc.data.model_files import file_text
from shiftdsl._solvers.minizinc.engine.dialects import flags_for
from shiftdsl._solvers.minizinc.engine.host import Host
from shiftdsl._solvers.minizinc.engine.launch import PLAN_WIDTH, Exhausted, Launch, Solution
from shiftdsl._solvers.minizinc.engine.locating import Engine
from shiftdsl._solvers.minizinc.engine.native import no_scratch
from shiftdsl._solvers.rota.automaton import build_automaton
from shiftdsl._solvers.rota.weeks import Answer, find_weeks, head_count_table, people_range

_OVERTIME_SECONDS = 1.5
_LONGEST_SEQUENCE = 3


def weeks_by_engine(
    name: str, engine: Engine, rules: RotaRules, counts: Counts, attempt: Attempt
) -> Answer:
    try:
        with TemporaryDirectory(prefix="shiftdsl-", ignore_cleanup_errors=True) as scratch:
            return weeks_by_minizinc(Host(name, engine, Path(scratch)), rules, counts, attempt)
    except OSError as failure:
        raise no_scratch(failure) from failure


def weeks_by_minizinc(host: Host, rules: RotaRules, counts: Counts, attempt: Attempt) -> Answer:
    """Tries each number of people in turn. Unless the spec fixes it, our relaxation bounds it."""
    line = rules.line("people")
    if not counts:
        return find_weeks(rules, counts, attempt)
    sizes = [int(line.least)] if line.least == line.most else people_range(rules, counts, attempt)
    paid = sum(shift.paid_minutes * people for (_, shift), people in counts.items())
    busiest = max(sum(n for (d, _), n in counts.items() if d == day) for day in range(7))
    for people in (size for size in sizes if size >= busiest and line.allows(size)):
        if rules.line("mean_week").allows(Fraction(paid, people)):
            answer = _solve(host, rules, counts, people, attempt)
            if answer.weeks or not answer.is_proven:
                return answer
    return Answer(None, True)


def _solve(host: Host, rules: RotaRules, counts: Counts, people: int, attempt: Attempt) -> Answer:
    files = host.write(
        {"rota.mzn": file_text("rota.mzn"), "a.dzn": rota_data(rules, counts, people)}
    )
    flags = flags_for(host.engine, attempt, attempt.seconds_left, math.inf)

    def must_stop() -> bool:
        return attempt.stop.is_set() or time.monotonic() > attempt.deadline + _OVERTIME_SECONDS

    days = [None, None, *head_count_table(rules, counts)[0]]
    with closing(iter(Launch(host, files, flags, must_stop, is_whole=False))) as messages:
        for message in messages:
            if isinstance(message, Solution):
                cycle = [days[number] for number in message.plan[2::PLAN_WIDTH]]
                return Answer(tuple(tuple(cycle[n : n + 7]) for n in range(0, len(cycle), 7)), True)
            # A MIP solver that runs out of time in preprocessing may say infeasible.
            if message == Exhausted(is_empty=True) and not attempt.is_over:
                return Answer(None, True)
    return Answer(None, False)


def rota_data(rules: RotaRules, counts: Counts, people: int) -> str:
    shifts, table = head_count_table(rules, counts)
    targets, weekends = build_automaton(rules, shifts).targets + 1, rules.line("weekends_off")
    longest = rules.line("longest_week").most
    runs = (line for k in ("days_on", "days_off", "in_a_row") for line in rules.each(k))
    reaches = [int(max(line.least, line.most or 0)) + 1 for line in runs]
    reaches += [_LONGEST_SEQUENCE, int(rules.line("rest").least) // DAY_MINUTES + 3]
    most_free = people if weekends.most is None else math.floor(weekends.most * people)
    values = {
        "n_weeks": people,
        "n_shifts": len(shifts),
        "people": f"array2d(DAY, SHIFT, {dzn.list_of(table.ravel().tolist())})",
        "paid_minutes": dzn.list_of([0, *(shift.paid_minutes for shift in shifts)]),
        "longest_week": WEEK_MINUTES if longest is None else int(longest),
        "fewest_free_weekends": math.ceil(weekends.least * people),
        "most_free_weekends": most_free,
        "n_states": len(targets),
        "next_state": f"array2d(1..n_states, 1..n_shifts + 1, {targets.ravel().tolist()})",
        "memory": max(reaches),
    }
    return "".join(f"{name} = {value};\n" for name, value in values.items())
