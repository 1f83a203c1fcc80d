"""Random workplaces over the whole language, in three sizes.

Hypothesis shrinks a failure towards the first option of each pick. A seed can stand in for
Hypothesis where a test wants a few varied cases.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from random import Random

from hypothesis import assume, note
from hypothesis import strategies as st

from tests.oracle import drawing_demand, drawing_rules, drawing_today, drawing_workforce
from tests.oracle.duties import duties_of, shifts_of
from tests.oracle.peaks import daily_peaks
from tests.oracle.picking import rarely, sometimes
from tests.oracle.text import baseline_text, demand_file_text, spec_text
from tests.oracle.workplace import (
    DAY,
    HOUR,
    Break,
    Limits,
    Peak,
    Stretch,
    Template,
    Weights,
    Workplace,
)

# What brute force gets through in a few hundredths of a second.
TINY_DUTIES = range(2, 8)
TINY_BUDGET = 6  # of all of a skill's peaks
SMALL_DUTIES = range(2, 25)
MEDIUM_SHIFTS = range(24, 61)
MEDIUM_DUTIES = range(20, 161)  # with staggered breaks, one shift has many
# With more duties, a limit on shifts can take minutes to prove.
MEDIUM_LIMITED_DUTIES = 60


def _numbers(text):
    return [Fraction(word) for word in text.split()]


def _steps(first, count, step):
    return range(first, first + count * step, step)


def _tiny(pick, is_plain):
    """Six slots a day. None where it is too much for brute force, or too little to tell."""
    days = pick([("day",)] * 3 + [("a", "b")] * 2 + [("sun",), ("mon", "sun")])
    place = Workplace(4 * HOUR, days, pick([("x",), ("x",), ("x", "y")]))
    return _filled(pick, place, is_plain, TINY_DUTIES, TINY_BUDGET)


def small_draw(pick, is_plain, duties=SMALL_DUTIES, budget=TINY_BUDGET, for_brute_force=False):
    """Like a tiny one, with totals and pay. Unless it is plain, it may have every other rule."""
    has_tours, has_roles = (not is_plain and sometimes(pick, 3) for _ in range(2))
    days = drawing_workforce.TOUR_DAYS if has_tours else [("day",), ("a", "b"), ("mon", "sun")]
    place = Workplace(4 * HOUR, pick(days), pick([("x",), ("x",), ("x", "y")]))
    if has_roles:
        place = replace(place, skills=("x", "y"), roles=pick(drawing_workforce.ROLES))
    place = _filled(pick, place, is_plain or sometimes(pick, 3), duties, budget, [2, 2, 1])
    if place and has_tours:
        place = drawing_workforce.with_tours(pick, place)
    place = place and drawing_workforce.with_totals_and_pay(pick, place)
    if place and not is_plain and not for_brute_force:
        place = drawing_demand.with_backlogs_jobs_and_scenarios(pick, place)
    place = place and drawing_rules.with_handover(pick, place)
    if place and not is_plain and not for_brute_force:
        return drawing_today.with_today(pick, place)
    return place


def _filled(pick, place, is_plain, duties, budget, templates=None):
    if is_plain:
        place = _with_templates(pick, place, _tiny_shape, pick(templates or [1, 2, 3]))
    else:
        place = _with_templates(pick, place, drawing_rules.tiny_shape, pick(templates or [1, 1, 2]))
        place = drawing_rules.with_openings(pick, place)
    if len(duties_of(place)) not in duties:
        return None
    limits = _limits(pick, place, shifts=[1, 2, 3], staff=[4, 2, 1], staff_for=[2, 1, 0])
    levels = [0, 1, 1, 2, 3] if limits.allows_understaffing else [0, 0, 0, 1, 2]
    rows = {
        (skill, day): tuple(pick(levels) for _ in range(place.slots_per_day))
        for skill in place.skills
        for day in place.days
    }
    peaks = tuple(_peaks(pick, place, starts=[0, 8 * HOUR, 20 * HOUR], widths=[1, 1, 2]))
    place = replace(place, rows=rows, peaks=peaks, limits=limits, weights=_weights(pick, place))
    if not is_plain:
        place = drawing_rules.with_cover_limits(pick, place, seats=[2, 3, 1], people=[2, 1])
    budgets = [sum(peak.budget for peak in daily_peaks(place, skill)) for skill in place.skills]
    has_demand = any(map(any, place.rows.values()))
    return place if has_demand and max(budgets) <= budget else None


def _tiny_shape(pick, name, slot):
    length = pick([1, 2, 2, 3, 3, 4, 5])
    breaks = ()
    if length == 5 and sometimes(pick, 2):
        breaks = (Break(HOUR, not_in_first=slot), Break(slot, not_in_last=slot))
    elif length > 2 and sometimes(pick, 2):
        breaks = (Break(pick([slot, 45]), not_in_first=slot, not_in_last=HOUR),)
    starts = _steps(pick(range(0, DAY, slot)), pick([1, 1, 2]), slot)
    return Template(name, starts, _steps(length * slot, pick([1, 1, 2]), slot), breaks=breaks)


def _medium(pick, is_plain):
    """48 to 96 slots. None unless it has dozens of shifts, and is quick to prove."""
    slot, days = pick(
        [
            (30, ("day",)),
            (20, ("day",)),
            (15, ("day",)),
            (60, ("a", "b")),
            (30, ("a", "b")),
            (60, ("a", "b", "c")),
        ]
    )
    place = Workplace(slot, days, pick([("x",), ("x",), ("x", "y")]))
    if is_plain:
        place = _with_templates(pick, place, _medium_shape, pick([2, 3]))
    else:
        place = _with_templates(pick, place, drawing_rules.medium_shape, pick([1, 2]))
        place = drawing_rules.with_openings(pick, place)
    duties = duties_of(place)
    if is_plain and len({duty.shift for duty in duties}) not in MEDIUM_SHIFTS:
        return None
    if not is_plain and len(duties) not in MEDIUM_DUTIES:
        return None
    limits = _limits(pick, place, shifts=[2, 3, 4], staff=[20, 12, 7], staff_for=[12, 8, 4])
    if limits.shifts and len(duties) > MEDIUM_LIMITED_DUTIES:
        return None
    rows = {}
    for skill in place.skills:
        covered = {slot for duty in duties if duty.skill == skill for slot in duty.slots}
        for day in days:
            rows[skill, day] = tuple(_wandering_demand(pick, place, day, covered))
    starts = [template.starts[0] // HOUR * HOUR + 2 * HOUR for template in place.templates]
    peaks = tuple(_peaks(pick, place, sorted({start % DAY for start in starts}), widths=[1]))
    peaks = tuple(replace(peak, stretch=Stretch(peak.stretch.start, HOUR)) for peak in peaks)
    place = replace(place, rows=rows, peaks=peaks, limits=limits, weights=_weights(pick, place))
    if is_plain:
        return place
    place = drawing_rules.with_cover_limits(pick, place, seats=[9, 6, 12], people=[4, 2])
    return drawing_demand.with_backlogs_jobs_and_scenarios(pick, place)


def _medium_shape(pick, name, slot):
    hours = pick([6, 8, 4, 3])
    starts = _steps(pick(range(0, DAY, HOUR)), pick([4, 3, 5]), pick([slot, HOUR]))
    lengths = _steps(hours * HOUR, pick([3, 2, 1]), pick([slot, HOUR]))
    template = Template(name, starts, lengths)
    if sometimes(pick, 4):
        template = replace(template, end_by=(starts[-2] + lengths[-1]) % DAY)
    if hours < 6:
        return template
    lunch = Stretch((starts[0] + 3 * HOUR) % DAY, 2 * HOUR)
    breaks = pick(
        [
            (),
            (Break(45, 2 * HOUR, HOUR, between=lunch),),
            (Break(HOUR, not_in_first=3 * HOUR, not_in_last=(hours - 4) * HOUR),),
            (Break(30, between=lunch), Break(10, not_in_last=(hours - 5) * HOUR)),
        ]
    )
    gap = rarely(pick, 2, [70, 90], None) if len(breaks) > 1 else None
    return replace(template, breaks=breaks, break_gap=gap)


def _wandering_demand(pick, place, day, covered):
    level = pick([3, 1, 6])
    for minute in range(0, DAY, place.slot):
        if place.slot_at(day, minute) in covered:
            level = min(max(level + pick([0, 0, 1, -1, 3, -3]), 0), 12)
            yield level
        else:
            yield 0


def _with_templates(pick, place, shape, count):
    has_wages = sometimes(pick, 3)
    templates = []
    for number in range(count):
        bare = shape(pick, f"t{number}", place.slot)
        if any(shifts_of(bare, place.slot)):
            templates.append(_with_terms(pick, place, bare, has_wages))
            if sometimes(pick, 6):
                twin = replace(bare, name=f"twin{number}")
                templates.append(_with_terms(pick, place, twin, has_wages))
    return replace(place, templates=tuple(templates))


def _with_terms(pick, place, template, has_wages):
    least, most = rarely(pick, 4, [(0, 1), (1, None), (2, 2), (1, 3), (5, None)], (0, None))
    wages = [("1", False), ("2.5", False), ("0.1", True), ("0.35", True), ("0", False)]
    cost, is_hourly = pick(wages) if has_wages else ("0", False)
    return replace(
        template,
        skills=rarely(pick, 4, [(kind,) for kind in place.kinds_of_people], ()),
        days=rarely(pick, 4, [(day,) for day in place.days], ()),
        least_staff=least,
        most_staff=most,
        cost=Fraction(cost),
        is_hourly=is_hourly,
    )


def _peaks(pick, place, starts, widths):
    slot = place.slot
    for skill in place.skills:
        for start in starts:
            if sometimes(pick, 3):
                minutes = min(pick(widths) * slot, DAY - start)
                peak = Peak(skill, Stretch(start, minutes), pick(_numbers("1 0.5 0.5 0.34")))
                peak = replace(peak, days=pick([(), *((day,) for day in place.days)]))
                if sometimes(pick, 4):
                    target = Stretch(pick(range(0, DAY, slot)), pick([1, 2]) * slot)
                    yield replace(peak, into=(target,))
                else:
                    yield replace(peak, reach=pick([1, 1, 2]))


def _limits(pick, place, shifts, staff, staff_for):
    limits = Limits(
        shifts=rarely(pick, 2, shifts, None),
        allows_understaffing=not sometimes(pick, 4),
        staff=rarely(pick, 6, staff, None),
        staff_for={pick(place.kinds_of_people): pick(staff_for)} if sometimes(pick, 6) else {},
    )
    if sometimes(pick, 3):
        share, length = pick(_numbers("0.5 0.34 0")), pick([4, 8]) * HOUR
        return replace(limits, short_share=share, short_length=length)
    return limits


def _weights(pick, place):
    has_wages = any(template.cost for template in place.templates)
    weights = Weights(
        over=rarely(pick, 3, _numbers("2 0.5 0"), Weights.over),
        under=rarely(pick, 1 if has_wages else 3, _numbers("3 10 1.25"), Weights.under),
        shift=rarely(pick, 3, _numbers("2 0.5"), Weights.shift),
        move=rarely(pick, 3, _numbers("2 0.7"), Weights.move),
    )
    if sometimes(pick, 5):
        skill = pick(place.skills)
        return replace(weights, over_for={skill: Fraction("0.1")}, under_for={skill: Fraction(5)})
    return weights


@st.composite
def _workplaces(draw, size, most_picks):
    # A byte for each pick. Given a draw for each, Hypothesis spends most of its examples on near
    # copies of earlier ones: 120 examples had 42 different sets of templates.
    picks = iter(draw(st.binary(min_size=most_picks, max_size=most_picks)))
    workplace = size(lambda options: options[next(picks, 0) % len(options)])
    assume(workplace)
    note(spec_text(workplace))
    if workplace.scenarios:
        note(demand_file_text(workplace))
    if workplace.baseline:
        note(baseline_text(workplace))
    return workplace


def tiny_workplaces(is_plain=True):
    """A plain one has only the rules that the annealer and the places model take."""
    return _workplaces(partial(_tiny, is_plain=is_plain), most_picks=120 if is_plain else 160)


def small_workplaces(is_plain=True, **sizes):
    return _workplaces(
        partial(small_draw, is_plain=is_plain, **sizes), most_picks=260 if is_plain else 400
    )


def medium_workplaces(is_plain=True):
    return _workplaces(partial(_medium, is_plain=is_plain), most_picks=320 if is_plain else 600)


def tiny_workplace(seed, is_plain=True):
    pick = Random(seed).choice
    while not (workplace := _tiny(pick, is_plain)):
        pass
    return workplace
