"""The moves of the staffing search. Each proposes edits, and says whether it has a proposal.

A *crew* is everyone on one shift.
"""

from shiftdsl._solvers.common.jit import below, bit_count, compiled, inlined, lowest_bit
from shiftdsl._solvers.staffing.network import Network
from shiftdsl._solvers.staffing.offers import Offers
from shiftdsl._solvers.staffing.workforce import NOBODY, PEOPLE, Workforce, anyone, edit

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
) = range(14)

_TRIES = 12  # to draw someone or something that fits


@inlined
def propose(
    move: int, workforce: Workforce, offers: Offers, network: Network, has_room: bool
) -> bool:
    """`has_room` says whether another shift may be opened."""
    if move == HIRE or workforce.counts[PEOPLE] == 0:
        return _hire(workforce, offers, 0, has_room)
    person, random = anyone(workforce), workforce.random
    option, role, days = workforce.options[person], workforce.roles[person], workforce.days[person]
    if move <= SHARE_BREAKS:
        others = 1 + below(random, 2) if move == SHARE_BREAKS else 0
        return _new_breaks(workforce, offers, person, others)
    if move <= TRADE_DAYS:
        return _other_day(workforce, offers, person, move == TRADE_DAYS)
    if move == OTHER_ROLE:
        other = below(random, offers.role_count)
        return other != role and _reassign(workforce, offers, person, option, other, False)
    if move == OTHER_SHIFT:
        other = _some_option(workforce, offers, option, has_room)
        return other != option and _reassign(workforce, offers, person, other, role, False)
    if move == TRADE_SHIFTS:
        partner = anyone(workforce)
        other = workforce.options[partner]
        return (
            other != option
            and _reassign(workforce, offers, person, other, role, False)
            and _reassign(workforce, offers, partner, option, workforce.roles[partner], False)
        )
    if move <= REPLACE:
        edit(workforce, offers, person, NOBODY, 0, 0, 0)
        return move == DISMISS or _hire(workforce, offers, days * below(random, 2), has_room)
    return _change_crews(move, workforce, offers, network, offers.shifts[option], has_room)


@inlined
def _new_breaks(workforce: Workforce, offers: Offers, person: int, others: int) -> bool:
    day, partner = _one_of(workforce, workforce.days[person]), person
    for _ in range(_TRIES):
        option, days = workforce.options[partner], workforce.days[partner]
        if days & day and offers.break_counts[offers.contracts[option]]:
            if not edit(workforce, offers, partner, option, workforce.roles[partner], days, ~day):
                return False
            others -= 1
            if others < 0:
                return True
        # Going along the rows, nobody comes twice.
        position = workforce.positions[partner] + 1
        partner = workforce.rows[position if position < workforce.counts[PEOPLE] else 0]
        if partner == person:
            break
    return False


@inlined
def _other_day(workforce: Workforce, offers: Offers, person: int, is_trade: bool) -> bool:
    option, role, days = workforce.options[person], workforce.roles[person], workforce.days[person]
    contract = offers.contracts[option]
    if offers.is_in_a_row[contract]:
        later = (1, offers.day_count - 1, below(workforce.random, offers.day_count))
        new = _rotated(offers, days, later[below(workforce.random, 3)])
    else:
        free = offers.allowed_days[contract * offers.role_count + role] & ~days
        new = days ^ _one_of(workforce, days) ^ _one_of(workforce, free)
    if new == days or not _may_work(offers, option, role, new):
        return False
    if not edit(workforce, offers, person, option, role, new, days):
        return False
    if not is_trade:
        return True
    for _ in range(_TRIES):
        partner = anyone(workforce)
        option, role = workforce.options[partner], workforce.roles[partner]
        own = workforce.days[partner]
        traded = own & ~(new & ~days) | days & ~new
        if partner != person and traded != own and _may_work(offers, option, role, traded):
            return edit(workforce, offers, partner, option, role, traded, own)
    return False


@compiled
def _hire(workforce: Workforce, offers: Offers, days: int, has_room: bool) -> bool:
    random = workforce.random
    if workforce.counts[PEOPLE] == 0 or (has_room and below(random, 2)):
        option = _option_of(workforce, offers, below(random, offers.shift_count), NOBODY)
    else:
        option = _some_option(workforce, offers, workforce.options[anyone(workforce)], has_room)
    for _ in range(_TRIES):
        role = below(random, offers.role_count)
        new = _days_like(workforce, offers, option, role, days)
        if new:
            return edit(workforce, offers, NOBODY, option, role, new, 0)
    return False


@inlined
def _change_crews(
    move: int, workforce: Workforce, offers: Offers, network: Network, shift: int, has_room: bool
) -> bool:
    random, target = workforce.random, _neighbour(workforce, offers, shift)
    if move <= SLIDE_CREWS:
        other = offers.shifts[workforce.options[anyone(workforce)]]
        if not _send_crew(workforce, offers, shift, target, 1):
            return False
        if move == SLIDE_CREW or other == shift:
            return True
        return _send_crew(workforce, offers, other, _neighbour(workforce, offers, other), 1)
    if move == DISBAND or not has_room:
        small = _small_crew(workforce, offers, network)
        if not _send_crew(workforce, offers, small, NOBODY, 1):
            return False
        if move == DISBAND or small == shift:
            return True
    for _ in range(below(random, 4)):
        target = _neighbour(workforce, offers, target)
    return _send_crew(workforce, offers, shift, target, 2 + below(random, 2 << below(random, 4)))


@inlined
def _small_crew(workforce: Workforce, offers: Offers, network: Network) -> int:
    """Draws a shift in use, most likely one with few people."""
    best, least = NOBODY, 1 << 62
    for position in range(workforce.counts[PEOPLE]):
        shift = offers.shifts[workforce.options[workforce.rows[position]]]
        people = network.state[network.on_shift + shift]
        mark = people * people * below(workforce.random, 1 << 20)
        if mark < least:
            best, least = shift, mark
    return best


@compiled
def _send_crew(workforce: Workforce, offers: Offers, shift: int, target: int, one_in: int) -> bool:
    """Sends one in so many of a crew to another shift.

    With the target NOBODY, each goes to a near shift in use, or home where they cannot work it.
    """
    if target == shift:
        return False
    for position in range(workforce.counts[PEOPLE]):
        person = workforce.rows[position]
        option, role = workforce.options[person], workforce.roles[person]
        if offers.shifts[option] != shift or below(workforce.random, one_in):
            continue
        if target == NOBODY:
            new = _near_option_in_use(workforce, offers, option, _TRIES)
        else:
            new = _option_of(workforce, offers, target, option)
        if new == option or not _reassign(workforce, offers, person, new, role, True):
            if target != NOBODY:
                return False
            edit(workforce, offers, person, NOBODY, 0, 0, 0)
    return True


@compiled
def _reassign(
    workforce: Workforce, offers: Offers, person: int, option: int, role: int, keeps_breaks: bool
) -> bool:
    """Proposes another option or role for a person, at times as near as may be to their own."""
    old = workforce.days[person]
    before = offers.starts[offers.shifts[workforce.options[person]]]
    earlier = 2 * (before - offers.starts[offers.shifts[option]])
    wanted = old
    if abs(earlier) > offers.slots_per_day:  # 00:00 follows the day before's 23:00
        wanted = _rotated(offers, old, 1 if earlier > 0 else offers.day_count - 1)
    days = _days_like(workforce, offers, option, role, wanted)
    return edit(workforce, offers, person, option, role, days, old if keeps_breaks else 0)


@compiled
def _some_option(workforce: Workforce, offers: Offers, option: int, has_room: bool) -> int:
    """Draws an option to go to from this one: mostly of a shift in use, and mostly a near one."""
    roll = below(workforce.random, 8)
    if roll < (4 if has_room else 1):
        shift = _neighbour(workforce, offers, offers.shifts[option])
        return _option_of(workforce, offers, shift, option)
    other = _near_option_in_use(workforce, offers, option, 1 + roll % 4)
    if roll == 7:
        return _option_of(workforce, offers, offers.shifts[other], NOBODY)
    return other


@inlined
def _near_option_in_use(workforce: Workforce, offers: Offers, option: int, draws: int) -> int:
    """Returns the option of whoever, of a few people, starts nearest on another shift."""
    shift, best, least = offers.shifts[option], option, offers.slots_per_day
    for _ in range(draws):
        other = workforce.options[anyone(workforce)]
        apart = abs(offers.starts[offers.shifts[other]] - offers.starts[shift])
        apart = min(apart, offers.slots_per_day - apart)
        if offers.shifts[other] != shift and apart < least:
            best, least = other, apart
    return best


@compiled
def _neighbour(workforce: Workforce, offers: Offers, shift: int) -> int:
    """Draws a shift that is a slide or a few away, or any where that leads nowhere."""
    random, found = workforce.random, shift
    for _ in range(_TRIES):
        direction = below(random, offers.direction_count)
        slid = offers.neighbours[found * offers.direction_count + direction]
        found = slid if slid >= 0 else found
        if slid >= 0 and found != shift and below(random, 3):
            break
    return found if found != shift else below(random, offers.shift_count)


@inlined
def _option_of(workforce: Workforce, offers: Offers, shift: int, like: int) -> int:
    """Draws one of a shift's options: if it can, one with the template of the option `like`."""
    first, end = offers.first_options[shift], offers.first_options[shift + 1]
    for option in range(first, end if like != NOBODY else first):
        if offers.templates[offers.contracts[option]] == offers.templates[offers.contracts[like]]:
            return option
    return int(first + below(workforce.random, end - first))


@compiled
def _days_like(workforce: Workforce, offers: Offers, option: int, role: int, wanted: int) -> int:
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
        best, run = 0, _rotated(offers, (1 << count) - 1, below(workforce.random, offers.day_count))
        for _ in range(offers.day_count):
            is_better = best == 0 or bit_count(run & wanted) > bit_count(best & wanted)
            best = run if is_better and run & allowed == run else best
            run = _rotated(offers, run, 1)
        return best
    days = wanted & allowed
    while bit_count(days) != count:
        days ^= _one_of(workforce, days if bit_count(days) > count else allowed & ~days)
    return days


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
def _one_of(workforce: Workforce, days: int) -> int:
    """Draws one of these days, as a set; or none."""
    for _ in range(below(workforce.random, bit_count(days))):
        days &= days - 1
    return 1 << lowest_bit(days) if days else 0
