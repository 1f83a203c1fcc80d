"""Draws the rules on breaks and cover, for the workplaces that are not plain."""

from dataclasses import replace
from fractions import Fraction

from tests.oracle.duties import duties_of
from tests.oracle.picking import rarely, sometimes
from tests.oracle.workplace import DAY, HOUR, Break, Opening, Stretch, Template


def tiny_shape(pick, name, slot):
    start, slots = pick(range(0, DAY, slot)), pick([3, 2, 3, 4, 4, 5, 6])
    starts = range(start, start + pick([1, 1, 2]) * slot, slot)
    lengths = range(slots * slot, min(DAY, (slots + pick([0, 0, 1])) * slot) + 1, slot)
    count = pick([1, 1, 2, 2, 0]) if slots > 3 else pick([1, 1, 1, 0])
    shape = Template(name, starts, lengths, is_staggered=not sometimes(pick, 4))
    sizes = [slot, 45, slot + HOUR] if count == 1 else [slot, 45]
    breaks = tuple(_break(pick, shape, slot, pick(sizes), n, count) for n in range(count))
    stretch = rarely(pick, 4, [2 * slot, 2 * slot - 45, 3 * slot, slot], None)
    gap = rarely(pick, 3, [HOUR, slot + HOUR], None) if count > 1 else None
    return replace(shape, breaks=breaks, break_gap=gap, longest_stretch=stretch)


def medium_shape(pick, name, slot):
    start, hours = pick(range(0, DAY, HOUR)), pick([4, 5, 6])
    starts = range(start, start + pick([2, 3]) * HOUR, HOUR)
    lengths = range(hours * HOUR, (hours + pick([2, 1])) * HOUR, HOUR)
    count = pick([1, 2, 2, 3])
    shape = Template(name, starts, lengths, is_staggered=not sometimes(pick, 4))
    breaks = tuple(_break(pick, shape, slot, pick([slot, 10, 45]), n, count) for n in range(count))
    stretch = rarely(pick, 2, [2 * HOUR, 100, 150, 3 * HOUR], None)
    gap = rarely(pick, 2, [HOUR, 50, 70], None) if count > 1 else None
    return replace(shape, breaks=breaks, break_gap=gap, longest_stretch=stretch)


def _break(pick, shape, slot, minutes, number, count):
    """Its clauses lie about where it would fall among evenly spread breaks."""
    shortest = shape.lengths[0]
    usual = shortest * (number + 1) // (count + 1) // slot * slot
    early = max(0, usual - slot)
    rule = Break(
        minutes,
        not_in_first=rarely(pick, 3, [slot, HOUR], 0),
        not_in_last=rarely(pick, 3, [slot, HOUR], 0),
        is_paid=sometimes(pick, 3),
        if_longer_than=shortest if len(shape.lengths) > 1 and sometimes(pick, 3) else 0,
    )
    if not shape.is_staggered and minutes == slot and sometimes(pick, 2):
        rule = replace(rule, up_to=2 * slot)
    clauses = [
        {},
        {"after": (max(slot, early), usual + slot)},
        {},
        {"between": Stretch((shape.starts[0] + early) % DAY, 3 * slot)},
        {"after": (usual, usual)},
        {"at": (shape.starts[0] + usual) % DAY},
    ]
    return replace(rule, **pick(clauses))


def with_handover(pick, place):
    """On the last template, where that leaves each of its shifts a slot of cover."""
    *others, last = place.templates
    last = replace(last, handover=rarely(pick, 6, [15, place.slot], 0))
    changed = replace(place, templates=(*others, last))
    own = [duty for duty in duties_of(changed) if duty.template == last.name]
    return changed if own and all(duty.slots for duty in own) else place


def with_openings(pick, place):
    """Lines that meet or overlap, where they leave each template some shift."""
    if not place.templates or not sometimes(pick, 3):
        return place
    lines = []
    for template in place.templates:
        start = template.starts[0] + pick([0, 0, place.slot])
        end = template.starts[-1] + template.lengths[-1] - pick([0, place.slot])
        middle = pick(range(start, end, place.slot)) if start < end else start
        for first, last in ((start, middle), (middle - pick([0, place.slot]), end)):
            if 0 < last - first < DAY:
                days = rarely(pick, 4, [(day,) for day in place.days], ())
                lines.append(Opening(Stretch(first % DAY, last - first), days))
    opened = replace(place, openings=tuple(lines))
    working = {duty.template for duty in duties_of(opened)}
    return opened if len(working) == len(place.templates) else place


def with_cover_limits(pick, place, seats, people):
    """Where shortfall is limited, demand stays only in slots that someone can cover."""
    whom = [None, *place.skills]
    at_work = {each: pick(seats) for each in (None, *place.kinds_of_people) if sometimes(pick, 6)}
    amounts = [Fraction(1, 2), *people, Fraction("0.34"), Fraction("0.7"), 0]
    shortfall = {each: pick(amounts) for each in whom if sometimes(pick, 4)}
    if not place.limits.allows_understaffing:
        shortfall.pop(None, None)  # one line cannot say both
    place = replace(place, limits=replace(place.limits, at_work=at_work, shortfall=shortfall))
    if place.limits.allows_understaffing and not shortfall:
        return place
    covered = {
        (skill, slot)
        for duty in duties_of(place)
        for skill in place.covered_by(duty.skill)
        for slot in duty.slots
    }
    rows = {
        (skill, day): tuple(
            needed if (skill, place.slot_at(day, n * place.slot)) in covered else 0
            for n, needed in enumerate(row)
        )
        for (skill, day), row in place.rows.items()
    }
    return replace(place, rows=rows)
