"""The limits on service, against Erlang C as a textbook has it and a choice for each head count."""

from dataclasses import replace
from functools import partial
from itertools import count
from math import exp, factorial
from pathlib import Path
from random import Random

import pytest

import shiftdsl
from tests.oracle.drawing import small_draw
from tests.oracle.duties import duties_of
from tests.oracle.programme import programme_optimum
from tests.oracle.text import spec_text
from tests.oracle.workplace import HOUR
from tests.support import PATIENCE, each_seed

HANDLE, WAIT, TARGET, MOST_AGENTS = 240, 20, 0.8, 12
CALLS = f"calls {{ handle {HANDLE}s; answer {TARGET:.0%} in {WAIT}s }}"


def in_time(calls, agents):
    load = calls * HANDLE / (4 * HOUR * 60)
    if agents <= load:
        return 0
    waiting = load**agents / factorial(agents) * agents / (agents - load)
    waits = waiting / (waiting + sum(load**n / factorial(n) for n in range(agents)))
    return 1 - waits * exp((load - agents) * WAIT / HANDLE)


def agents_for(calls):
    return calls and next(n for n in count() if in_time(calls, n) >= TARGET)


def enough_is_answered(calls, groups, share, programme):
    place, answered = programme.workplace, {}
    for slot, offered in calls.items():
        crews = zip(programme.duties, programme.people, strict=True)
        agents = programme.sum(n for duty, n in crews if duty.skill == "x" and slot in duty.slots)
        is_so_many = {n: programme.whole_number(0, 1) for n in range(1, MOST_AGENTS)}
        programme.require(programme.sum(is_so_many.values()) <= 1)
        programme.require(agents - programme.sum(n * x for n, x in is_so_many.items()) >= 0)
        answered[slot] = sum(offered * in_time(offered, n) * x for n, x in is_so_many.items())
    for days in groups:
        slots = [slot for slot in calls if place.cycle[slot // place.slots_per_day] in days]
        least = share * sum(calls[slot] for slot in slots)
        programme.require(programme.sum(answered[slot] for slot in slots) >= least)


def drawn(pick):
    """Returns a workplace whose first skill answers calls wherever it has a shift."""
    place = small_draw(pick, is_plain=False, for_brute_force=True)
    if not place or place.roles or place.peaks:
        return None, {}
    slots = {slot for duty in duties_of(place) if duty.skill == "x" for slot in duty.slots}
    days = {day: [place.slot_at(day, n * place.slot) for n in range(6)] for day in place.days}
    calls = {s: pick([23, 71, 110, 200]) for own in days.values() for s in own if s in slots}
    rows = {("x", day): [agents_for(calls.get(s, 0)) for s in own] for day, own in days.items()}
    return replace(place, rows=place.rows | rows), calls


def spec_with(place, calls, line, folder):
    rows = (
        f"{day},{minute // HOUR:02}:00,{calls.get(place.slot_at(day, minute), 0)}\n"
        for day in place.days
        for minute in range(0, 24 * HOUR, place.slot)
    )
    Path(folder, "calls.csv").write_text("".join(["day,time,calls\n", *rows]), "utf-8")
    others = {key: row for key, row in place.rows.items() if key[0] != "x"}
    text = spec_text(replace(place, rows=others)).replace("limits { ", f"limits {{ {line}\n")
    return shiftdsl.parse(f'{text}\ndemand x from "calls.csv" {{ {CALLS} }}', folder=folder)


@each_seed
@pytest.mark.parametrize("each_day", [False, True])
@pytest.mark.parametrize("share", [0.55, 0.9])
def test_auto_proves_the_optimum_that_service_decides(share, each_day, seed, tmp_path):
    pick = Random(f"{share} {each_day} {seed}").choice
    while True:
        place, calls = drawn(pick)
        if calls and len(place.days) > 1:
            groups = [[day] for day in place.days] if each_day else [place.days]
            rule = partial(enough_is_answered, calls, groups, share)
            optimum = programme_optimum(place, more_rules=[rule])
            if optimum not in (None, programme_optimum(place)):
                break
    line = f"service {share:.0%}{' each day' * each_day} for x"
    plan = shiftdsl.solve(spec_with(place, calls, line, tmp_path), time_limit=PATIENCE, threads=1)
    assert (plan.status, plan.objective, plan.broken) == ("optimal", float(optimum), ())
