"""Rotas against the oracle, which has no automaton and no flow."""

from collections import Counter
from functools import partial
from random import Random

import pytest

import shiftdsl
from shiftdsl._basics.calendar import clock, clock_minutes
from shiftdsl._plan.plan import RotaShift
from shiftdsl._plan.rota_rules import rota_breaches
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.rota.weeks import find_weeks
from tests.oracle.drawing_rotas import planted_cycle, week_with_rotas
from tests.oracle.loading import rota_rules_for, spec_for
from tests.oracle.rotas import OFF, Day, day_of, is_legal, rota_optimum
from tests.oracle.workplace import WEEK
from tests.support import PATIENCE, each_seed


def weeks_of(days):
    own = [
        RotaShift(day.template, clock(day.start), day.minutes, day.minutes - day.paid)
        if day != OFF
        else None
        for day in days
    ]
    return [tuple(own[first : first + 7]) for first in range(0, len(own), 7)]


def days_of(weeks):
    return [
        Day(day.template, clock_minutes(day.start), day.minutes, day.paid_minutes) if day else OFF
        for week in weeks
        for day in week
    ]


def counts_of(days):
    return Counter((n % 7, day) for n, day in enumerate(days) if day not in (OFF, None))


def has_the_counts(counts, programme):
    for key in {(WEEK.index(duty.day), day_of(duty)) for duty in programme.duties}:
        pairs = zip(programme.duties, programme.people, strict=True)
        own = (people for duty, people in pairs if (WEEK.index(duty.day), day_of(duty)) == key)
        programme.require(programme.sum(own) == counts[key])


def assert_finds_the_fewest(find, place, days):
    """`find` takes the rules and the head counts."""
    wanted = Counter((n, day) for week in weeks_of(days) for n, day in enumerate(week) if day)
    weeks, is_proven = find(rota_rules_for(place), wanted)
    best = rota_optimum(place, [partial(has_the_counts, counts_of(days))])
    assert (weeks and len(weeks), is_proven) == (best and best[1], True)
    if weeks:
        assert is_legal(place.rotas[0], days_of(weeks))
        assert counts_of(days_of(weeks)) == counts_of(days)


@each_seed
def test_the_scorer_agrees_on_which_cycles_are_legal(seed):
    pick, verdicts = Random(seed).choice, []
    for _ in range(150):
        place, days = planted_cycle(pick)
        verdicts.append(is_legal(place.rotas[0], days))
        breaches = list(rota_breaches(rota_rules_for(place), weeks_of(days)))
        assert verdicts[-1] == (not breaches), (place.rotas, days, breaches)
    assert 20 < sum(verdicts) < 130


@each_seed
@pytest.mark.parametrize("number", range(20))
def test_given_head_counts_get_the_fewest_people_or_no_rota(seed, number):
    place, days = planted_cycle(Random(f"{seed} {number}").choice)
    assert_finds_the_fewest(partial(find_weeks, attempt=Attempt(float("inf"))), place, days)


@each_seed
@pytest.mark.parametrize("number", [0, 1, 2, 3, 5, 7, 8, 9])
def test_auto_proves_the_optimum_with_the_fewest_people(seed, number):
    place = week_with_rotas(Random(f"{seed} {number}").choice)
    best = rota_optimum(place)
    try:
        spec = spec_for(place)
    except shiftdsl.SpecError as refusal:
        assert "no week of work" in str(refusal)
        assert best is None or place.skills[1:] or place.rotas[1:] or nobody_works(place)
        return
    plan = shiftdsl.solve(spec, time_limit=PATIENCE, threads=1)
    people = sum(rota.people for rota in plan.rotas)
    expected = ("optimal", float(best[0]), best[1]) if best else ("infeasible", None, 0)
    assert (plan.status, plan.objective, people, plan.broken) == (*expected, ())


def nobody_works(place):
    held = place.rotas[0].templates or [each.name for each in place.templates]

    def someone_does(programme):
        pairs = zip(programme.duties, programme.people, strict=True)
        programme.require(programme.sum(n for duty, n in pairs if duty.template in held) >= 1)

    return rota_optimum(place, [someone_does]) is None
