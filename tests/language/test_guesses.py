""" "Did you mean" mends slips, and offers no word of another meaning."""

import pytest

from shiftdsl._basics.text import closest
from shiftdsl._language.grammar import keywords

SLIPS = """
nurce nurse, burse nurse, nrse nurse, nurrse nurse, nusre nurse, iade aide, fone phone,
NURSE nurse, nurses nurse, nurces nurse, weight weights, weigth weights, starting start,
ocupancy occupancy, ocuppancy occupancy, occ occupancy, mgr manager, tues tue, thurs thu,
maximum max, no none, cafe café, 看護 看護師, shortshare short_share, short-shar short_share,
salary monthly_salary, Chats Chats_offered, limit.shift limits.shifts, forecast forecast.csv
"""
OTHER_WORDS = """
concurrency occupancy, overstaffing understaffing, overtime over, time title, min max, sat sun,
cook book, inbound outbound, weekday weekend, morning evening, danish spanish, a b,
min_staff max_staff, mean_length length, weights.over weights.move, sales.csv calls.csv
"""


def pairs(text):
    return [pair.split() for pair in text.split(",")]


@pytest.mark.parametrize(("typed", "meant"), pairs(SLIPS))
def test_a_slip_is_mended(typed, meant):
    assert closest(typed, [meant, *keywords() - {typed, "not", "on"}]) == meant


@pytest.mark.parametrize(("typed", "other"), pairs(OTHER_WORDS))
def test_a_word_of_another_meaning_is_not_offered(typed, other):
    assert closest(typed, [other]) is None


def test_any_keyword_is_found_with_a_letter_dropped_doubled_or_swapped():
    for word in (word for word in keywords() if len(word) > 3):
        for at in range(len(word) - 1):
            head, (first, second), tail = word[:at], word[at : at + 2], word[at + 2 :]
            for middle in (second, first + first + second, second + first):
                assert closest(head + middle + tail, [word]) == word
