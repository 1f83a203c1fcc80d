"""The moves of the staffing search. Each proposes edits, and says whether it has a proposal.

A *crew* is everyone on one shift.
"""

from shiftdsl._solvers.common.jit import below, bit_count, compiled, inlined, lowest_bit
from shiftdsl._solvers.staffing.jobs import propose_starts
from shiftdsl._solvers.staffing.network import CoverNetwork
from shiftdsl._solvers.staffing.offers import Offers
from shiftdsl._solvers.staffing.staff import NOBODY, PEOPLE, Staff, anyone, edit

(
    NEW_BREAKS,  # for one duty
    SHARE_BREAKS,  # for a few duties on one day
    OTHER_DAY,
    TRADE_DAYS,  # two people change their days in opposite ways
    OTHER_ROLE,
    OTHER_SHIFT,
    TRADE_SHIFTS,
    HIRE,
    DISMISS,
    REPLACE,  # one person by a new one
    SLIDE_CREW,  # to a neighbouring shift
    SLIDE_CREWS,  # two of them
    DISBAND,  # a crew joins the others
    SPLIT,  # part of a crew goes to a new shift, and another crew disbands where there is no room
    MOVE_JOB,
    MOVE_JOBS,  # two that are near in time
) = range(16)

_TRIES = 12  # to draw someone or something that fits
_LONGEST_SLIDE = 16  # in one direction, so that a break can reach a dip in demand hours away


@inlined
def propose(move: int, staff: Staff, offers: Offers, network: CoverNetwork, has_room: bool) -> bool:
    """Proposes a move's edits, and says whether it has any.

    `has_room` says whether another shift may be opened.
    """
    if move >= MOVE_JOB:
        return propose_starts(staff, offers, network, 1 + move - MOVE_JOB)
    if move == HIRE or staff.counts[PEOPLE] == 0:
        return _hire(staff, offers, 0, has_room)
    person, random = anyone(staff), staff.random
    option, role, days = staff.options[person], staff.roles[person], staff.days[person]
    if move <= SHARE_BREAKS:
        others = 1 + below(random, 2) if move == SHARE_BREAKS else 0
        return _new_breaks(staff, offers, person, others)
    if move <= TRADE_DAYS:
        return _other_day(staff, offers, person, move == TRADE_DAYS)
    if move == OTHER_ROLE:
        other = below(random, offers.role_count)
        return other != role and _reassign(staff, offers, person, option, other, False)
    if move == OTHER_SHIFT:
        other = _some_option(staff, offers, option, has_room)
        return other != option and _reassign(staff, offers, person, other, role, False)
    if move == TRADE_SHIFTS:
        partner = anyone(staff)
        other = staff.options[partner]
        return (
            other != option
            and _reassign(staff, offers, person, other, role, False)
            and _reassign(staff, offers, partner, option, staff.roles[partner], False)
        )
    if move <= REPLACE:
        edit(staff, offers, person, NOBODY, 0, 0, 0)
        return move == DISMISS or _hire(staff, offers, days * below(random, 2), has_room)
    return _change_crews(move, staff, offers, network, offers.shifts[option], has_room)


@inlined
def _new_breaks(staff: Staff, offers: Offers, person: int, others: int) -> bool:
    day, partner = _one_of(staff, staff.days[person]), person
    for _ in range(_TRIES):
        option, days = staff.options[partner], staff.days[partner]
        if days & day and offers.break_counts[offers.contracts[option]]:
            if not edit(staff, offers, partner, option, staff.roles[partner], days, ~day):
                return False
            others -= 1
            if others < 0:
                return True
        # Going along the rows, nobody comes twice.
        position = staff.positions[partner] + 1
        partner = staff.rows[position if position < staff.counts[PEOPLE] else 0]
        if partner == person:
            break
    return False


@inlined
def _other_day(staff: Staff, offers: Offers, person: int, is_trade: bool) -> bool:
    option, role, days = staff.options[person], staff.roles[person], staff.days[person]
    contract = offers.contracts[option]
    if offers.is_in_a_row[contract]:
        later = (1, offers.day_count - 1, below(staff.random, offers.day_count))
        new = _rotated(offers, days, later[below(staff.random, 3)])
    else:
        free = offers.allowed_days[contract * offers.role_count + role] & ~days
        new = days ^ _one_of(staff, days) ^ _one_of(staff, free)
    if new == days or not _may_work(offers, option, role, new):
        return False
    if not edit(staff, offers, person, option, role, new, days):
        return False
    if not is_trade:
        return True
    for _ in range(_TRIES):
        partner = anyone(staff)
        option, role = staff.options[partner], staff.roles[partner]
        own = staff.days[partner]
        traded = own & ~(new & ~days) | days & ~new
        if partner != person and traded != own and _may_work(offers, option, role, traded):
            return edit(staff, offers, partner, option, role, traded, own)
    return False


@compiled
def _hire(staff: Staff, offers: Offers, days: int, has_room: bool) -> bool:
    random = staff.random
    if staff.counts[PEOPLE] == 0 or (has_room and below(random, 2)):
        option = _option_of(staff, offers, below(random, offers.shift_count), NOBODY)
    else:
        option = _some_option(staff, offers, staff.options[anyone(staff)], has_room)
    for _ in range(_TRIES):
        role = below(random, offers.role_count)
        new = _days_like(staff, offers, option, role, days)
        if new:
            return edit(staff, offers, NOBODY, option, role, new, 0)
    return False


@inlined
def _change_crews(
    move: int, staff: Staff, offers: Offers, network: CoverNetwork, shift: int, has_room: bool
) -> bool:
    random, target = staff.random, _neighbour(staff, offers, shift)
    if move <= SLIDE_CREWS:
        other = offers.shifts[staff.options[anyone(staff)]]
        if not _send_crew(staff, offers, shift, target, 1):
            return False
        if move == SLIDE_CREW or other == shift:
            return True
        return _send_crew(staff, offers, other, _neighbour(staff, offers, other), 1)
    if move == DISBAND or not has_room:
        small = _small_crew(staff, offers, network)
        if not _send_crew(staff, offers, small, NOBODY, 1):
            return False
        if move == DISBAND or small == shift:
            return True
    for _ in range(below(random, 4)):
        target = _neighbour(staff, offers, target)
    return _send_crew(staff, offers, shift, target, 2 + below(random, 2 << below(random, 4)))


@inlined
def _small_crew(staff: Staff, offers: Offers, network: CoverNetwork) -> int:
    """Draws a shift in use, most likely one with few people."""
    best, least = NOBODY, 1 << 62
    for position in range(staff.counts[PEOPLE]):
        shift = offers.shifts[staff.options[staff.rows[position]]]
        people = network.state[network.on_shift + shift]
        mark = people * people * below(staff.random, 1 << 20)
        if mark < least:
            best, least = shift, mark
    return best


@compiled
def _send_crew(staff: Staff, offers: Offers, shift: int, target: int, one_in: int) -> bool:
    """Sends one in so many of a crew to another shift.

    With the target NOBODY, each goes to a near shift in use, or home where they cannot work it.
    """
    if target == shift:
        return False
    for position in range(staff.counts[PEOPLE]):
        person = staff.rows[position]
        option, role = staff.options[person], staff.roles[person]
        if offers.shifts[option] != shift or below(staff.random, one_in):
            continue
        if target == NOBODY:
            new = _near_option_in_use(staff, offers, option, _TRIES)
        else:
            new = _option_of(staff, offers, target, option)
        if new == option or not _reassign(staff, offers, person, new, role, True):
            if target != NOBODY:
                return False
            edit(staff, offers, person, NOBODY, 0, 0, 0)
    return True


@compiled
def _reassign(
    staff: Staff, offers: Offers, person: int, option: int, role: int, keeps_breaks: bool
) -> bool:
    """Proposes another option or role for a person, at times as near as may be to their own."""
    old = staff.days[person]
    before = offers.starts[offers.shifts[staff.options[person]]]
    earlier = 2 * (before - offers.starts[offers.shifts[option]])
    wanted = old
    if abs(earlier) > offers.slots_per_day:  # 00:00 follows the day before's 23:00
        wanted = _rotated(offers, old, 1 if earlier > 0 else offers.day_count - 1)
    days = _days_like(staff, offers, option, role, wanted)
    return edit(staff, offers, person, option, role, days, old if keeps_breaks else 0)


@compiled
def _some_option(staff: Staff, offers: Offers, option: int, has_room: bool) -> int:
    """Draws an option to go to from this one: mostly of a shift in use, and mostly a near one."""
    roll = below(staff.random, 8)
    if roll < (4 if has_room else 1):
        shift = _neighbour(staff, offers, offers.shifts[option])
        return _option_of(staff, offers, shift, option)
    other = _near_option_in_use(staff, offers, option, 1 + roll % 4)
    if roll == 7:
        return _option_of(staff, offers, offers.shifts[other], NOBODY)
    return other


@inlined
def _near_option_in_use(staff: Staff, offers: Offers, option: int, draws: int) -> int:
    """Returns the option of whoever, of a few people, starts nearest on another shift."""
    shift, best, least = offers.shifts[option], option, offers.slots_per_day
    for _ in range(draws):
        other = staff.options[anyone(staff)]
        apart = abs(offers.starts[offers.shifts[other]] - offers.starts[shift])
        apart = min(apart, offers.slots_per_day - apart)
        if offers.shifts[other] != shift and apart < least:
            best, least = other, apart
    return best


@compiled
def _neighbour(staff: Staff, offers: Offers, shift: int) -> int:
    """Draws a shift that is a slide or a few away, or any where that leads nowhere."""
    random, found = staff.random, shift
    for _ in range(_TRIES):
        direction, before = below(random, offers.direction_count), found
        for _ in range(1 if below(random, 3) else 1 + below(random, _LONGEST_SLIDE)):
            slid = offers.neighbours[found * offers.direction_count + direction]
            found = slid if slid >= 0 else found
        if found != before and found != shift and below(random, 3):
            break
    return found if found != shift else below(random, offers.shift_count)


@inlined
def _option_of(staff: Staff, offers: Offers, shift: int, like: int) -> int:
    """Draws one of a shift's options: if it can, one with the template of the option `like`."""
    first, end = offers.first_options[shift], offers.first_options[shift + 1]
    for option in range(first, end if like != NOBODY else first):
        if offers.templates[offers.contracts[option]] == offers.templates[offers.contracts[like]]:
            return int(option)
    return int(first + below(staff.random, end - first))


@compiled
def _days_like(staff: Staff, offers: Offers, option: int, role: int, wanted: int) -> int:
    """Draws days that one person may work, with as many as possible of those wanted; or none."""
    if _may_work(offers, option, role, wanted):
        return wanted
    contract = offers.contracts[option]
    count, allowed = (
        offers.work_days[contract],
        offers.allowed_days[contract * offers.role_count + role],
    )
    if bit_count(allowed) < count:
        return 0
    if offers.is_in_a_row[contract]:
        best, run = 0, _rotated(offers, (1 << count) - 1, below(staff.random, offers.day_count))
        for _ in range(offers.day_count):
            is_better = best == 0 or bit_count(run & wanted) > bit_count(best & wanted)
            best = run if is_better and run & allowed == run else best
            run = _rotated(offers, run, 1)
        return best
    days = wanted & allowed
    while bit_count(days) != count:
        days ^= _one_of(staff, days if bit_count(days) > count else allowed & ~days)
    return int(days)


@inlined
def _may_work(offers: Offers, option: int, role: int, days: int) -> bool:
    contract = offers.contracts[option]
    if days & ~offers.allowed_days[contract * offers.role_count + role]:
        return False
    if offers.is_in_a_row[contract] and is_split(offers, days):
        return False
    return bool(bit_count(days) == offers.work_days[contract])


@inlined
def is_split(offers: Offers, days: int) -> bool:
    """Whether these days are not in a row, not even round the end of the cycle."""
    return bit_count(days & ~_rotated(offers, days, 1)) > 1


@inlined
def _rotated(offers: Offers, days: int, later: int) -> int:
    staying = offers.day_count - later
    return (days & ((1 << staying) - 1)) << later | days >> staying


@inlined
def _one_of(staff: Staff, days: int) -> int:
    """Draws one of these days, as a set; or none."""
    for _ in range(below(staff.random, bit_count(days))):
        days &= days - 1
    return 1 << lowest_bit(days) if days else 0
