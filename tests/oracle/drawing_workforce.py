"""Draws totals, pay, tours and roles, often so that a shift needs more people than any demand."""

from dataclasses import replace
from fractions import Fraction

from tests.oracle.duties import duties_of
from tests.oracle.picking import rarely, sometimes
from tests.oracle.workforce import teams
from tests.oracle.workplace import DAY, HOUR, Bounds, Premium, Stretch

# Days that have runs, gaps between them, and a run round the end of the cycle.
TOUR_DAYS = [("a", "b", "c", "d"), ("mon", "tue", "thu", "sun"), ("a", "b", "c"), ("a", "b")]
ROLES = [
    {"both": ("x", "y")},
    {"x": ("y",)},
    {"x": ("y",), "y": ("x",)},
    {"x": ("y",), "cover": ("x",)},
]
SHARES = [
    Bounds(most=Fraction("0.1")),
    Bounds(most=Fraction("0.3")),
    Bounds(Fraction("0.8")),
    Bounds(most=Fraction("0.04")),
    Bounds(Fraction("0.25"), Fraction("0.4")),
    Bounds(Fraction("0.35"), Fraction("0.35")),
]
HOURS = [Bounds(most=24), Bounds(100), Bounds(40, 70), Bounds(48, 48), Bounds(most=7), Bounds(300)]


def with_tours(pick, place):
    def hired(template):
        tour = replace(template, works=pick([2, 2, 3, 1]), in_a_row=sometimes(pick, 2))
        alone = replace(place, templates=(tour,))
        is_possible = any(
            all(team.duties[day] for day in days)
            for team in teams(alone, duties_of(alone))
            for days in team.day_sets
        )
        return tour if is_possible and not sometimes(pick, 4) else template

    return replace(place, templates=tuple(map(hired, place.templates)))


def with_totals_and_pay(pick, place):
    for rule, one_in in ((_share, 2), (_mean_length, 3), (_hours, 3), (_pay, 3), (_free_people, 4)):
        if sometimes(pick, one_in):
            place = rule(pick, place)
    return place


def _with_one_changed(pick, place, **terms):
    chosen = pick(place.templates)
    templates = (replace(each, **terms) if each is chosen else each for each in place.templates)
    return replace(place, templates=tuple(templates))


def _share(pick, place):
    """Only among templates that have shifts every day. A share that cannot hold is bad input."""
    working = {(duty.template, duty.day) for duty in duties_of(place)}
    if len(place.templates) < 2 or len(working) < len(place.templates) * len(place.days):
        return place
    if sometimes(pick, 2):
        return _with_one_changed(pick, place, hours_share=pick(SHARES))
    return _with_one_changed(pick, place, staff_share=pick(SHARES))


def _mean_length(pick, place):
    """Near the shortest or the longest duty, where one of the other kind takes many to offset."""
    duties = duties_of(place)
    whom = pick([None, pick(duties).skill])
    if any(template.staff_share for template in place.templates):
        whom = pick(duties).skill  # a share could rule out the mean of everyone, which is bad input
    lengths = [duty.worked_minutes for duty in duties if whom in (None, duty.skill)]
    low, high, margin = min(lengths), max(lengths), pick([20, HOUR])
    if high - low < 2 * margin:
        return place
    bounds = [Bounds(high - margin, high), Bounds(most=low + margin)]
    bounds += [Bounds(low + margin, high - margin), Bounds(low + margin, low + margin)]
    return replace(place, limits=replace(place.limits, mean_length={whom: pick(bounds)}))


def _hours(pick, place):
    if sometimes(pick, 2):
        return _with_one_changed(pick, place, hours=pick(HOURS))
    whom = pick([None, pick(duties_of(place)).skill])
    return replace(place, limits=replace(place.limits, hours={whom: pick(HOURS)}))


def _pay(pick, place):
    def paid(template):
        pay = Fraction(pick(["0.2", "3", "0"])), not sometimes(pick, 3)
        own = rarely(
            pick, 2, [{kind: pay} for kind in template.skills or place.kinds_of_people], {}
        )
        is_all = len(template.skills or place.kinds_of_people) == 1
        cost = Fraction(pick(["0.1", "0.25"]))
        return replace(template, cost=cost, is_hourly=True, cost_for={} if is_all else own)

    def premium():
        stretch = Stretch(pick(range(0, DAY, place.slot)), pick([2, 1, 3]) * place.slot)
        days = (pick(place.days),)
        when = pick([(stretch, ()), (None, days), (stretch, days)])
        return Premium(Fraction(pick(["0.25", "1", "0.5"])), *when)

    return replace(
        place,
        templates=tuple(map(paid, place.templates)),
        premiums=tuple(premium() for _ in range(pick([1, 2, 0]))),
        weights=replace(place.weights, under=Fraction(pick([3, 10]))),
    )


def _free_people(pick, place):
    """Surplus costs nothing and shortfall much, so that it pays to make room in a share."""
    weights = replace(place.weights, over=Fraction(0), over_for={}, under=Fraction(pick([50, 5])))
    return replace(place, weights=weights)
