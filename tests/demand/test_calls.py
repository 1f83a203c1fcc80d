from fractions import Fraction
from math import exp, factorial

import pytest

from shiftdsl._demand.erlang import service_levels
from tests.demand.support import lines

RULES = "handle 3m; answer 80% in 20s"


def by_the_textbook(load, agents, handle, wait):
    """In whole numbers of any size, which cannot overflow."""
    top = factorial(agents)
    term, below = top, 0
    for k in range(agents):
        below += term
        term = term * load // (k + 1)
    queueing = Fraction(term * agents, agents - load)
    return 1 - float(queueing / (below + queueing)) * exp((load - agents) * wait / handle)


def test_the_published_example():
    levels = service_levels(10, 180, 20)
    agents, level = next(pair for pair in levels if pair[1] >= 0.8)
    assert (agents, round(level, 5)) == (14, 0.88835)


@pytest.mark.parametrize("load", [1, 7, 99, 150, 1000, 5000])
def test_levels_are_exact_at_any_size(load):
    for _, (agents, level) in zip(range(3), service_levels(load, 180, 20), strict=False):
        assert level == pytest.approx(by_the_textbook(load, agents, 180, 20), abs=1e-9)


@pytest.mark.parametrize(
    ("more", "people"),
    [("", 14), ("shrinkage 30%", 20), ("occupancy 50%", 20), ("occupancy 50%; shrinkage 20%", 25)],
)
def test_a_hundred_calls(desk, more, people):
    demand = desk.demand(lines("t,calls / 8:00,100 / 8:30,0"), f"calls {{ {RULES}; {more} }}")
    assert demand == {"08:00": people}


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("t,n / 8:00,30 / 8:15,70 / 8:30,100 / 8:45,0", ""),
        ("t,n / 8:00,200 / 9:00,0", ""),
        ("t,n / 8:00,60 / 8:20,80 / 8:40,60", ""),
        ("t,2026-03-02,2026-03-09 / 8:00,10,190 / 8:30,200,0", "typical mean"),
    ],
)
def test_calls_are_summed_shared_and_averaged_before_erlang(desk, text, block):
    assert desk.demand(lines(text), f"calls {{ {RULES} }}; {block}") == {"08:00": 14, "08:30": 14}


@pytest.mark.parametrize("long", ["420", "7:00", "00:07:00", "420s"])
def test_handle_times_are_weighted_by_calls(desk, long):
    text = lines(f"t,n,AHT / 8:00,80,120 / 8:15,20,{long} / 8:30,0,")
    assert desk.demand(text, 'calls { handle column "aht"; answer 80% in 20s }') == {"08:00": 14}


def test_calls_that_cannot_be_turned_into_people(desk):
    by_column = "calls { handle column 3; answer 80% in 20s }"
    assert "row 3 has calls but no handle" in desk.refusal(
        lines("t,n,h / 8:00,1,9 / 8:30,1,"), by_column
    )
    assert "100,000 people" in desk.refusal(lines("t,n / 8:00,999999999"), f"calls {{ {RULES} }}")
