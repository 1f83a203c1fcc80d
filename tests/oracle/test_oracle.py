"""The two halves of the oracle, against each other and against answers worked out on paper."""

import subprocess
import sys
from dataclasses import fields, replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.oracle.brute_force import FEW_PEOPLE, brute_force
from tests.oracle.drawing import TINY_DUTIES, small_workplaces, tiny_workplaces
from tests.oracle.programme import programme_optimum
from tests.oracle.rules import RULES
from tests.oracle.workplace import (
    HOUR,
    Backlog,
    Bounds,
    Break,
    Job,
    Limits,
    Opening,
    Peak,
    Premium,
    Stretch,
    Template,
    Weights,
    Workplace,
)
from tests.support import ROOT, draws


def template(name, hour, hours, /, **terms):
    starts, lengths = range(hour * HOUR, hour * HOUR + 1), range(hours * HOUR, hours * HOUR + 1)
    return Template(name, starts, lengths, **terms)


def day(demand, *templates, **rest):
    return Workplace(4 * HOUR, ("day",), ("x",), templates, {("x", "day"): demand}, **rest)


def peak(hour, hours, into):
    target = Stretch(into * HOUR, 4 * HOUR)
    return Peak("x", Stretch(hour * HOUR, hours * HOUR), Fraction(1), into=(target,))


PILED_UP = day((0, 0, 3, 3, 3, 0), template("a", 8, 4), peaks=(peak(12, 8, into=8),))
STAGGERED = template("a", 8, 8, breaks=(Break(HOUR),), is_staggered=True)
COVERING_BREAKS = day(
    (0, 0, 1, 1, 0, 0), STAGGERED, limits=Limits(shifts=1, allows_understaffing=False)
)
RARE = template("rare", 16, 4, staff_share=Bounds(most=Fraction("0.1")))
COVERED = Limits(allows_understaffing=False)
MONDAY_AND_WEDNESDAY = Workplace(
    4 * HOUR,
    ("mon", "tue", "wed"),
    ("x",),
    (template("a", 0, 4, works=2),),
    {("x", day): (1, 0, 0, 0, 0, 0) for day in ("mon", "wed")},
    limits=COVERED,
)
KNOWN = {
    "nine people make room for one": (
        day((0, 0, 1, 0, 1, 0), template("a", 8, 4), RARE, limits=COVERED),
        8,
    ),
    "seven long duties lift a short one to the mean": (
        day(
            (1, 0, 1, 1, 0, 0),
            template("short", 0, 4),
            template("long", 8, 8),
            limits=replace(COVERED, mean_length={None: Bounds(450)}),
        ),
        12,
    ),
    "least hours are rounded up to people": (
        day((0, 0, 1, 0, 0, 0), template("a", 8, 4, hours=Bounds(21))),
        5,
    ),
    "one person for any two days": (MONDAY_AND_WEDNESDAY, 0),
    "two people for two days in a row": (
        replace(MONDAY_AND_WEDNESDAY, templates=(template("a", 0, 4, works=2, in_a_row=True),)),
        2,
    ),
    "premiums add up, and Sunday's ends at midnight": (
        Workplace(
            4 * HOUR,
            ("sun",),
            ("x",),
            (template("a", 20, 8, least_staff=1, cost=Fraction(1), is_hourly=True),),
            weights=Weights(over=Fraction(0)),
            premiums=(
                Premium(Fraction("0.25"), Stretch(20 * HOUR, 8 * HOUR)),
                Premium(Fraction("0.5"), days=("sun",)),
            ),
        ),
        12,
    ),
    "cover does not chain": (
        Workplace(
            4 * HOUR,
            ("day",),
            ("x", "y"),
            (template("a", 0, 8, skills=("cover",), least_staff=1),),
            {("x", "day"): (1, 0, 0, 0, 0, 0), ("y", "day"): (0, 1, 0, 0, 0, 0)},
            roles={"x": ("y",), "cover": ("x",)},
        ),
        2,
    ),
    "nine people where no slot asks for more than three": (PILED_UP, 0),
    "six moves": (replace(PILED_UP, weights=Weights(move=Fraction("0.1"))), Fraction("0.6")),
    "seven people where one is needed": (
        day((0, 0, 1, 0, 0, 0), template("a", 8, 4, least_staff=7)),
        6,
    ),
    "an empty long shift makes no room for a short one": (
        day(
            (0, 3, 0, 0, 0, 0),
            template("long", 12, 8),
            template("short", 4, 4),
            limits=Limits(short_share=Fraction(1, 2)),
        ),
        2,
    ),
    "a night with an unpaid break that takes a whole slot": (
        day(
            (1, 1, 0, 0, 0, 1),
            template("a", 20, 12, breaks=(Break(45, HOUR, 4 * HOUR),), cost=4, is_hourly=True),
            weights=Weights(under=Fraction(100)),
        ),
        145,
    ),
    "a handover is paid, and takes the whole slot from the cover": (
        day(
            (0, 0, 1, 1, 0, 0),
            template("a", 8, 8, handover=15, cost=1, is_hourly=True),
            weights=Weights(under=Fraction(100)),
        ),
        108,
    ),
    "demand that no shift covers": (
        day((1, 0, 0, 0, 0, 0), template("a", 8, 4), limits=Limits(allows_understaffing=False)),
        None,
    ),
    "two people where one is needed, as each takes a break": (COVERING_BREAKS, 0),
    "a crew that breaks together is one shift for each time": (
        replace(COVERING_BREAKS, templates=(replace(STAGGERED, is_staggered=False),)),
        None,
    ),
    "a paid break is paid for": (
        day(
            (0, 0, 1, 0, 1, 0),
            template(
                "a", 8, 12, breaks=(Break(45, at=12 * HOUR, is_paid=True),), cost=1, is_hourly=True
            ),
            weights=Weights(under=Fraction(100)),
        ),
        12,
    ),
    "people on a break need no seat": (
        day((0, 0, 2, 2, 0, 0), STAGGERED, limits=Limits(at_work={None: 1})),
        2,
    ),
    "a share of demand is rounded down": (
        day(
            (0, 0, 3, 0, 0, 0),
            template("a", 8, 12),
            limits=Limits(shortfall={None: Fraction(1, 2)}),
        ),
        5,
    ),
    "a night lies in the open hours of two lines": (
        day(
            (1, 1, 0, 0, 0, 1),
            template("a", 20, 8),
            template("too_long", 20, 12),
            openings=(Opening(Stretch(20 * HOUR, 4 * HOUR)), Opening(Stretch(0, 4 * HOUR))),
        ),
        1,
    ),
}


@pytest.mark.parametrize("solve", [brute_force, programme_optimum])
@pytest.mark.parametrize("case", KNOWN)
def test_known_answers(case, solve):
    workplace, optimum = KNOWN[case]
    assert solve(workplace) == optimum


def mail(demand, hour, backlog, **rest):
    return day(demand, template("a", hour, 4), backlogs={"x": backlog}, **rest)


def varying(*demands, **rest):
    scenarios = tuple({("x", "day"): demand} for demand in demands)
    return replace(day((), template("a", 8, 4), **rest), rows={}, scenarios=scenarios)


LATE_JOB = Job("x", Stretch(20 * HOUR, 4 * HOUR), 3, later=4 * HOUR)
KNOWN_TO_THE_PROGRAMME = {
    "work waits up to its deadline, and is never early": (
        mail((1, 2, 0, 4, 0, 0), 8, Backlog(4 * HOUR)),
        5,
    ),
    "a long wait round the end of the cycle costs one move": (
        mail((0, 0, 0, 0, 2, 0), 4, Backlog(12 * HOUR), weights=Weights(move=Fraction("0.25"))),
        Fraction("0.5"),
    ),
    "a slot that begins at the deadline is too late": (
        mail((1, 0, 2, 4, 0, 0), 8, Backlog(by=8 * HOUR)),
        5,
    ),
    "one plan serves both days, and the objective is the mean": (
        varying((0, 0, 1, 0, 0, 0), (0, 0, 4, 0, 0, 0)),
        Fraction("1.5"),
    ),
    "each day has its own budget": (
        varying(
            (0, 0, 2, 0, 0, 0),
            (0, 0, 0, 4, 0, 0),
            peaks=(replace(peak(12, 4, into=8), share=Fraction("0.5")),),
        ),
        1,
    ),
    "a job moves whole, and round the end of the cycle": (
        day((0,) * 6, template("a", 0, 4, most_staff=2), jobs=(LATE_JOB,)),
        1,
    ),
    "a peak moves nothing of a job": (
        day(
            (0, 0, 0, 0, 0, 1),
            template("a", 8, 4),
            jobs=(LATE_JOB,),
            peaks=(peak(20, 4, into=8),),
        ),
        3,
    ),
    "a share of shortfall is of the jobs as first planned": (
        day(
            (0,) * 6,
            template("a", 0, 4, most_staff=2),
            jobs=(LATE_JOB,),
            limits=Limits(shortfall={None: Fraction(1)}),
        ),
        3,
    ),
}


@pytest.mark.parametrize("case", KNOWN_TO_THE_PROGRAMME)
def test_known_answers_with_backlogs_jobs_and_scenarios(case):
    workplace, optimum = KNOWN_TO_THE_PROGRAMME[case]
    assert programme_optimum(workplace) == optimum


@pytest.mark.parametrize("is_plain", [True, False])
@draws(25)
@given(data=st.data())
def test_the_programme_agrees_with_brute_force(is_plain, data):
    workplace = data.draw(tiny_workplaces(is_plain))
    assert programme_optimum(workplace) == brute_force(workplace)


@draws(40)
@given(small_workplaces(is_plain=False, duties=TINY_DUTIES, budget=2, for_brute_force=True))
def test_they_agree_on_the_workforce_with_few_people_on_each_duty(workplace):
    best = brute_force(workplace, most_on_a_duty=FEW_PEOPLE)
    assert programme_optimum(workplace, most_on_a_duty=FEW_PEOPLE) == best


def test_each_field_of_a_workplace_belongs_to_a_rule():
    """So a new rule cannot be left out of the solvers' tests."""
    parts = Workplace, Template, Break, Limits, Weights
    named = {field for without in RULES.values() for field in getattr(without, "fields", ())}
    others = {f.name for part in parts for f in fields(part) if (part, f.name) not in named}
    frame = "slot days skills templates rows limits weights name starts lengths end_by minutes"
    with_functions = "roles", "scenarios"
    assert others == {*frame.split(), *with_functions, "baseline", "rotas"}  # see test_rotas.py


def test_the_oracle_imports_nothing_of_the_product():
    script = (
        "import sys, tests.oracle.brute_force, tests.oracle.programme, tests.oracle.drawing\n"
        "assert 'shiftdsl' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
