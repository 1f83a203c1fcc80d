"""The two compact forms that stand in for long lists, against those lists."""

from collections import defaultdict
from itertools import combinations, combinations_with_replacement, product

import pytest

from shiftdsl._problem.backlogs import Backlog
from shiftdsl._problem.tours import TourRule


@pytest.mark.parametrize("in_a_row", [False, True])
@pytest.mark.parametrize(("cycle", "days"), [(4, 1), (4, 2), (4, 4), (5, 3), (6, 3), (6, 4)])
def test_daily_counts_split_into_tours_just_where_some_tours_make_them(cycle, days, in_a_row):
    runs = {tuple(sorted((first + n) % cycle for n in range(days))) for first in range(cycle)}
    legal = sorted(runs) if in_a_row else list(combinations(range(cycle), days))
    most_hired = min(4, 2 * cycle // days)
    possible = {
        tuple(sum(day in tour for tour in tours) for day in range(cycle))
        for hired in range(most_hired + 1)
        for tours in combinations_with_replacement(legal, hired)
    }
    for people in product(range(3), repeat=cycle):
        if sum(people) <= most_hired * days:
            tours = TourRule(days, in_a_row).split(people)
            assert (tours is not None) == (people in possible), people
            assert set(tours or ()) <= set(legal)


@pytest.mark.parametrize(("cycle", "days", "hired"), [(7, 5, 3), (6, 3, 3), (5, 2, 4), (4, 2, 5)])
def test_as_few_people_as_possible_have_split_days_off(cycle, days, hired):
    rule, fewest = TourRule(days, False), defaultdict(lambda: hired)
    runs = rule.runs(range(cycle), cycle)
    for tours in combinations_with_replacement(combinations(range(cycle), days), hired):
        people = tuple(sum(day in tour for tour in tours) for day in range(cycle))
        fewest[people] = min(fewest[people], sum(tour not in runs for tour in tours))
    for people, split in fewest.items():
        tours = rule.split(people)
        assert tuple(sum(n for own, n in tours.items() if d in own) for d in range(cycle)) == people
        assert ({len(own) for own in tours}, rule.count_split(people)) == ({days}, split)


@pytest.mark.parametrize("within", [1, 2, 5, 11])
@pytest.mark.parametrize("by", [None, 3, 11])
@pytest.mark.parametrize("arrivals", [range(12), (0, 1, 7, 8, 11)])
def test_lanes_lead_to_exactly_the_slots_up_to_the_deadline(within, by, arrivals):
    waits = tuple(within if by is None else min(within, (by - slot) % 12) for slot in range(12))
    lanes = Backlog(0, waits).lanes(arrivals)
    following, reached = dict(lanes.steps), defaultdict(set)
    for slot, node in lanes.entries:
        while node is not None:
            reached[slot].add(lanes.exits[node])
            node = following.get(node)
    for slot in arrivals:
        assert reached[slot] == set(range(slot + 1, slot + 1 + waits[slot]))


def test_a_fortnights_ten_days_are_not_put_in_a_row():
    rule = TourRule(10, False)
    assert not set(rule.split([5] * 14)) & set(rule.runs(range(14), 14))
