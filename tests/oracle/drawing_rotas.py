"""Draws weeks for a few people on rotas, and cycles of days with rules that they nearly keep."""

from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from tests.oracle.drawing_demand import with_jobs
from tests.oracle.duties import duties_of
from tests.oracle.picking import rarely, sometimes
from tests.oracle.rotas import OFF, day_of
from tests.oracle.workplace import (
    HOUR,
    WEEK,
    Bounds,
    Break,
    Limits,
    Peak,
    Rota,
    Stretch,
    Template,
    Weights,
    Workplace,
)

_SLOT = 4 * HOUR


def _template(pick, name):
    start, length = pick([8, 16, 20, 4, 12]) * HOUR, pick([8, 8, 12, 4]) * HOUR
    starts = range(start, start + pick([1, 1, 2]) * _SLOT, _SLOT)
    template = Template(name, starts, range(length, length + 1))
    if length > _SLOT and sometimes(pick, 4):
        return replace(template, breaks=(Break(HOUR),), is_staggered=sometimes(pick, 2))
    return replace(template, handover=rarely(pick, 6, [15], 0) * (length > _SLOT))


def _bare_week(pick):
    templates = tuple(_template(pick, name) for name in "abc"[: pick([2, 1, 2, 3])])
    return Workplace(_SLOT, rarely(pick, 5, [WEEK[:5], WEEK[:6]], WEEK), ("x",), templates)


def _rota(pick, names, most):
    def some(*options):
        return rarely(pick, 2, [Bounds(*each) for each in options], Bounds())

    days = [*names, "off"]
    return Rota(
        rarely(pick, 4, [Bounds(most, most), Bounds(1, most)], Bounds(0, most)),
        rest=pick([0, 11, 11, 16, 36]) * HOUR,
        days_on=some((2, 5), (0, 3), (3, None), (2, 2)),
        days_off=some((2, 4), (2, None), (0, 3)),
        in_a_row={pick(names): pick([Bounds(2, 3), Bounds(0, 1)])} if sometimes(pick, 3) else {},
        never=tuple(tuple(pick(days) for _ in range(pick([2, 3]))) for _ in range(pick([0, 0, 1]))),
        start_change=rarely(pick, 4, [Bounds(0, _SLOT), Bounds(0, 0)], Bounds()),
        mean_week=some((0, 30 * HOUR), (24 * HOUR, 36 * HOUR), (32 * HOUR, None)),
        longest_week=rarely(pick, 3, [36 * HOUR, 31 * HOUR], None),
        weekends_off=some((Fraction(3, 10), None), (Fraction(1, 2), None), (0, Fraction(1, 2))),
    )


def week_with_rotas(pick):
    place = _bare_week(pick)
    names, last = [each.name for each in place.templates], place.templates[-1]
    shape = pick(["one"] * 4 + ["two skills", "two blocks", "some outside", "tours"])
    rotas = (_rota(pick, names, pick([3, 2, 4])),)
    if shape == "two skills":
        roles = rarely(pick, 2, [{"x": ("y",)}], {})
        place, rotas = replace(place, skills=("x", "y"), roles=roles), (_rota(pick, names, 2),)
    elif shape != "one" and names[1:]:
        rotas = (replace(_rota(pick, names[:-1], 2), templates=tuple(names[:-1])),)
        if shape == "two blocks":
            rotas += (replace(_rota(pick, names[-1:], 2), templates=(last.name,)),)
        last = replace(last, works=3 if shape == "tours" else None, cost=Fraction(1))
    usual = {skill: [pick([1, 0, 1, 2]) for _ in range(6)] for skill in place.skills}
    rows = {
        (skill, day): tuple(rarely(pick, 6, [0, 2], people) for people in usual[skill])
        for skill in place.skills
        for day in place.days
    }
    peak = Peak("x", Stretch(2 * _SLOT, _SLOT), Fraction(1), reach=1)
    place = replace(
        place,
        templates=(*place.templates[:-1], last),
        rows=rows,
        rotas=rotas,
        peaks=rarely(pick, 5, [(peak,)], ()),
        limits=Limits(shifts=rarely(pick, 3, [1, 2], None)),
        weights=Weights(over=pick([1, Fraction(1, 2)]), under=pick([3, 2, 10])),
    )
    return with_jobs(pick, place) if sometimes(pick, 4) else place


def planted_cycle(pick):
    """Returns a week with one rota, and days for it. Its rules are tight, or just too tight."""
    place = replace(_bare_week(pick), days=WEEK)
    kinds, days = list(dict.fromkeys(map(day_of, duties_of(place)))), []
    count = 7 * pick([2, 3, 1, 4])
    while len(days) < count:
        days += [pick(kinds)] * pick([2, 3, 1]) + [OFF] * pick([2, 1, 0, 3])
    days = days[:count]

    def around(values, step=1):
        least = min(values, default=step) + step * sometimes(pick, 12)
        most = max(values, default=step) - step * sometimes(pick, 12)
        is_written = step <= most >= least and not sometimes(pick, 3)
        return Bounds(least, most) if is_written else Bounds()

    def runs(is_own):
        inner = [(own, len(list(run))) for own, run in groupby(days * 3, is_own)][1:-1]
        return around([length for own, length in inner if own])

    weeks = [days[first : first + 7] for first in range(0, count, 7)]
    paid = [sum(day.paid for day in week) for week in weeks]
    free = Fraction(100 * sum(week[5:] == [OFF, OFF] for week in weeks) // len(weeks), 100)
    names = [each.name for each in place.templates]
    rota = Rota(
        Bounds(pick([0, len(weeks)]), len(weeks)),
        rest=pick([0, 0, 8, 12, 30]) * HOUR,
        days_on=runs(lambda day: day != OFF),
        days_off=runs(lambda day: day == OFF),
        in_a_row={"a": own} if (own := runs(lambda day: day.template == "a")) != Bounds() else {},
        never=rarely(pick, 3, [((pick(names), "off", pick(names)),), ((pick(names), "a"),)], ()),
        start_change=rarely(pick, 4, [Bounds(0, _SLOT), Bounds(0, 2 * _SLOT)], Bounds()),
        mean_week=around([sum(paid) // len(weeks), -(-sum(paid) // len(weeks))], HOUR),
        longest_week=around(paid, HOUR).most,
        weekends_off=Bounds(min(1, free + Fraction(sometimes(pick, 12), 100))),
    )
    return replace(place, rotas=(rota,), rows={("x", "mon"): (1,) * 6}), days
