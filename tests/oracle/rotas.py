"""A rota as a choice for each day of each week, with its rules as forbidden runs of days."""

from collections import defaultdict
from functools import partial
from itertools import product
from typing import NamedTuple

from tests.oracle.programme import programme_optimum
from tests.oracle.workplace import DAY, WEEK


class Day(NamedTuple):
    template: str
    start: int = 0
    minutes: int = 0
    paid: int = 0


OFF = Day("off")


def day_of(duty):
    return Day(duty.template, *duty.shift[:2], duty.paid_minutes)


def forbidden(rota, kinds):
    """Yields lists of sets. No days in a row may each be in their set."""
    off, on = {OFF}, set(kinds) - {OFF}

    def named(name):
        return {kind for kind in kinds if kind.template == name}

    for first, second in product(on, repeat=2):
        for between in range(7):
            if (between + 1) * DAY + second.start - first.start - first.minutes < rota.rest:
                yield [{first}, *[off] * between, {second}]
        if not _is_within(abs(first.start - second.start), rota.start_change):
            yield [{first}, {second}]
    runs = [(named(name), bounds) for name, bounds in rota.in_a_row.items()]
    for own, (least, most) in [(on, rota.days_on), (off, rota.days_off), *runs]:
        others = set(kinds) - own
        yield from ([others, *[own] * length, others] for length in range(1, least))
        if most is not None:
            yield [own] * (most + 1)
    yield from (list(map(named, days)) for days in rota.never)


def _is_within(value, bounds, times=1):
    return bounds.least * times <= value and (bounds.most is None or value <= bounds.most * times)


def is_legal(rota, days):
    """Whether a cycle of days keeps the rules."""
    weeks = [days[first : first + 7] for first in range(0, len(days), 7)]
    paid = [sum(day.paid for day in week) for week in weeks]
    return (
        _is_within(len(weeks), rota.people)
        and _is_within(sum(paid), rota.mean_week, len(weeks))
        and _is_within(sum(week[5:] == [OFF, OFF] for week in weeks), rota.weekends_off, len(weeks))
        and max(paid, default=0) <= (rota.longest_week or 7 * DAY)
        and not any(
            all(days[(first + n) % len(days)] in own for n, own in enumerate(run))
            for run in forbidden(rota, {OFF, *days})
            for first in range(len(days))
        )
    )


def _has_a_rota(rota, skill, size, programme):
    templates = rota.templates or [t.name for t in programme.workplace.templates if not t.works]
    staff = defaultdict(list)
    for duty, people in zip(programme.duties, programme.people, strict=True):
        if duty.skill == skill and duty.template in templates:
            staff[WEEK.index(duty.day), day_of(duty)].append(people)
    kinds = [OFF, *dict.fromkeys(kind for _, kind in staff)]
    days = [{kind: programme.whole_number(0, 1) for kind in kinds} for _ in range(7 * size)]
    total, require = programme.sum, programme.require

    def bound(amount, bounds):
        require(amount >= float(bounds.least * size))
        if bounds.most is not None:
            require(amount <= float(bounds.most * size))

    for weekday, kind in product(range(7), kinds[1:]):
        require(total(day[kind] for day in days[weekday::7]) - total(staff[weekday, kind]) == 0)
    for day in days:
        require(total(day.values()) == 1)
    for run, first in product(forbidden(rota, kinds), range(len(days))):
        chosen = (days[(first + n) % len(days)][kind] for n, own in enumerate(run) for kind in own)
        require(total(chosen) <= len(run) - 1)
    paid, free = [], []
    for first in range(0, len(days), 7):
        week = days[first : first + 7]
        paid.append(total(kind.paid * day[kind] for day in week for kind in kinds))
        require(paid[-1] <= (rota.longest_week or 7 * DAY))
        free.append(programme.whole_number(0, 1))
        require(week[5][OFF] + week[6][OFF] - 2 * free[-1] >= 0)
        require(week[5][OFF] + week[6][OFF] - free[-1] <= 1)
    bound(total(paid), rota.mean_week)
    bound(total(free), rota.weekends_off)


def rota_optimum(workplace, more_rules=()):
    """The least objective and then the fewest people on rotas, or None where no plan exists."""
    each = [(rota, k) for rota in workplace.rotas for k in rota.skills or workplace.kinds_of_people]
    found = []
    for sizes in product(*(range(rota.people.least, rota.people.most + 1) for rota, _ in each)):
        rules = [partial(_has_a_rota, *whose, n) for whose, n in zip(each, sizes, strict=True)]
        if (least := programme_optimum(workplace, more_rules=[*rules, *more_rules])) is not None:
            found.append((least, sum(sizes)))
    return min(found, default=None)
