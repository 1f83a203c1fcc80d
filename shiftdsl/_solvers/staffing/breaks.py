"""Gives one duty the staggered breaks that cost least now: a shortest path through its breaks."""

import math

from shiftdsl._solvers.common.jit import below, inlined
from shiftdsl._solvers.staffing.flow import absence_price, add_run, begin_batch
from shiftdsl._solvers.staffing.network import COST, CoverNetwork
from shiftdsl._solvers.staffing.offers import Offers
from shiftdsl._solvers.staffing.staff import Staff, first_break

_GRAINS = 1 << 20  # of the noise


@inlined
def start_slot(offers: Offers, option: int, day: int) -> int:
    return int(day * offers.slots_per_day + offers.starts[offers.shifts[option]])


@inlined
def book_breaks(
    network: CoverNetwork, offers: Offers, staff: Staff, person: int, day: int, sign: int
) -> None:
    """Takes a duty's breaks out of the cover, or with a sign of −1 gives them back."""
    option, role = staff.options[person], staff.roles[person]
    contract, start = offers.contracts[option], start_slot(offers, option, day)
    for number in range(offers.break_counts[contract]):
        own = contract * offers.most_breaks + number
        slot = start + staff.breaks[first_break(offers, person, day) + number]
        add_run(network, role, slot, offers.break_lengths[own], -sign)
        network.change[COST] -= sign * _refund(offers, contract, role, own, slot)


@inlined
def _refund(offers: Offers, contract: int, role: int, own: int, slot: int) -> float:
    """Returns the premium that an unpaid break saves."""
    if not offers.has_premiums:
        return 0.0
    first, before = slot * offers.slot_minutes, offers.premiums_before
    units = math.floor(before[first + offers.unpaid_minutes[own]] - before[first] + 0.5)
    return float(offers.rates[contract * offers.role_count + role] * units)


@inlined
def place_breaks(
    network: CoverNetwork, offers: Offers, staff: Staff, person: int, day: int, noise: float
) -> None:
    """Chooses the offsets of a duty that is in the cover without its breaks.

    Each offset costs up to `noise` more, by chance.
    """
    option, role = staff.options[person], staff.roles[person]
    contract, start = offers.contracts[option], start_slot(offers, option, day)
    first, count = contract * offers.most_breaks, offers.break_counts[contract]
    offsets, totals, before = offers.offsets, staff.totals, staff.prices_before
    base, priced = offers.first_offsets[first], 0
    before[0] = 0.0
    begin_batch(network)
    for own in range(first, first + count):
        length = offers.break_lengths[own]
        # The break before may start at the entries from `low` up to `high`, at best at `best`.
        low = high = best = offers.first_offsets[max(first, own - 1)]
        for index in range(offers.first_offsets[own], offers.first_offsets[own + 1]):
            offset = offsets[index]
            while priced < offset + length:
                slot = start + priced
                slot -= network.slot_count if slot >= network.slot_count else 0
                price = absence_price(network, role, slot) if priced >= offset else 0.0
                before[priced + 1] = before[priced] + price
                priced += 1
            total = before[offset + length] - before[offset]
            total -= _refund(offers, contract, role, own, start + offset)
            total += noise * below(staff.random, _GRAINS) / _GRAINS
            if own > first:
                end = offers.first_offsets[own]
                while low < end and offsets[low] < offset - offers.most_lags[own]:
                    low += 1
                if best < low:
                    best = high = low
                while high < end and offsets[high] <= offset - offers.least_lags[own]:
                    if totals[high - base] < totals[best - base]:
                        best = high
                    high += 1
                total += totals[best - base] if best < high else math.inf
                staff.choices[index - base] = best
            totals[index - base] = total
    best = offers.first_offsets[first + count - 1]
    for index in range(best, offers.first_offsets[first + count]):
        if totals[index - base] < totals[best - base]:
            best = index
    for number in range(count - 1, -1, -1):
        staff.breaks[first_break(offers, person, day) + number] = offsets[best]
        best = staff.choices[best - base]
