"""Erlang A and chats, against the Markov chain of the queue itself."""

import math

import numpy as np
import pytest

import shiftdsl
from shiftdsl._demand.erlang import answered, service_levels
from shiftdsl._loading.analysis import analyse_file
from tests.demand.support import lines

RULES = "handle 3m; answer 80% in 20s"


def by_the_chain(agents, load, handle, wait, patience):
    """The shares answered in time and at all, from a birth-death chain and one caller's way on."""
    size = agents + int(2 * max(0, load - agents) * patience / handle + 30 * math.sqrt(load)) + 300
    present = np.arange(1, size)
    leaving = np.minimum(present, agents) / handle + np.maximum(present - agents, 0) / patience
    logs = np.concatenate([[0], np.cumsum(np.log(load / handle / leaving))])
    states = np.exp(logs - logs.max())
    states /= states.sum()
    ahead = states[agents:]
    advance = agents / handle + np.arange(len(ahead)) / patience
    at_all = 1 - (ahead * np.arange(len(ahead))).sum() / patience / (load / handle)
    # Uniformisation: events come at one rate, and each may move the caller up or end the call.
    rate, in_time = advance[-1] + 1 / patience, states[:agents].sum()
    mean, more = rate * wait, 1.0
    for events in range(int(mean + 10 * math.sqrt(mean) + 30) if wait else 0):
        more -= math.exp(events * math.log(mean) - mean - math.lgamma(events + 1))
        moving = ahead * advance / rate
        in_time += moving[0] * more
        ahead = ahead * (1 - 1 / patience / rate) - moving + np.append(moving[1:], 0)
    return in_time, at_all


def test_the_published_examples():
    in_time, at_all = answered(13, 10, 180, 20, 300)
    assert (round(in_time, 3), round(1 - at_all, 3)) == (0.858, 0.025)
    assert round(1 - answered(50, 48, 60, 20, 120).at_all, 3) == 0.031


@pytest.mark.parametrize("load", [0.01, 1, 9.5, 140, 5000])
@pytest.mark.parametrize(("wait", "patience"), [(20, 300), (0, 45), (60, 5), (10, 1800)])
def test_erlang_a_is_exact_at_any_size(load, wait, patience):
    for agents in {math.ceil(load * share) for share in (0.5, 0.97, 1, 1.02, 1.5)}:
        queue = agents, load, 180, wait, patience
        assert answered(*queue) == pytest.approx(by_the_chain(*queue), abs=1e-8)


@pytest.mark.parametrize("load", [0.3, 10, 5000])
def test_without_patience_it_is_erlang_c(load):
    for _, (agents, level) in zip(range(5), service_levels(load, 180, 20), strict=False):
        assert answered(agents, load, 180, 20) == pytest.approx((level, 1), abs=1e-9)
    assert answered(int(load), load, 180, 20).in_time == 0


def test_extremes_stay_shares():
    assert answered(1, 100_000, 1, 20, 86_400) == pytest.approx((0, 1e-5), abs=1e-9)
    assert answered(100_000, 1e-6, 3600, 86_400, 1) == (1, 1)
    assert answered(0, 3, 180, 20, 300) == (0, 0)


@pytest.mark.parametrize(
    ("more", "kept", "occupancy"),
    [("", 0, 1), ("abandon at most 1%", 0.99, 1), ("occupancy 70%", 0, 0.7)],
)
def test_the_people_are_the_fewest_that_will_do(desk, more, kept, occupancy):
    def will_do(agents, load):
        in_time, at_all = by_the_chain(agents, load, 180, 20, 120)
        return in_time >= 0.8 and at_all >= kept and load * at_all / agents < occupancy + 1e-9

    counts = [7, 33, 101, 977, 50_021]
    text = "t,calls\n" + "".join(f"{8 + n // 2}:{n % 2 * 3}0,{c}\n" for n, c in enumerate(counts))
    demand = desk.demand(text, f"calls {{ {RULES}; patience 2m; {more} }}")
    for count, agents in zip(counts, demand.values(), strict=True):
        assert will_do(agents, count / 10)
        assert not will_do(agents - 1, count / 10)


@pytest.mark.parametrize(
    ("more", "people"),
    [("concurrency 3", 5), ("concurrency 2.5", 6), ("concurrency 3; shrinkage 30%", 8)],
)
def test_chats_share_an_agent(desk, more, people):
    demand = desk.demand(lines("t,calls / 8:00,100 / 8:30,0"), f"calls {{ {RULES}; {more} }}")
    assert demand == {"08:00": people}


def test_the_lines_can_be_set_and_are_accounted_for(desk):
    path = desk.spec(lines("t,calls / 8:00,100 / 8:30,0"), f"calls {{ {RULES} }}")
    settings = {"patience": "5m", "abandon": "at most 1%", "concurrency": 2}
    found = analyse_file(path, {f"demand.agents.calls.{k}": v for k, v in settings.items()})
    assert max(found.checked_spec().demand["agents"]) == 8
    assert dict(found.readings[0].findings.facts)["calls"] == (
        "100, turned into people by Erlang A, with a patience of 300 s, at 2 chats an agent"
    )


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("abandon at most 5%", 'without "patience"'),
        ("patience 0s", "no patience"),
        ("patience 1m; abandon at most 0%", "every caller"),
        ("concurrency 0", "at least one chat"),
    ],
)
def test_lines_that_make_no_queue(desk, more, message):
    with pytest.raises(shiftdsl.SpecError, match=message):
        shiftdsl.load(desk.spec(lines("t,calls / 8:00,1 / 8:30,0"), f"calls {{ {RULES}; {more} }}"))
