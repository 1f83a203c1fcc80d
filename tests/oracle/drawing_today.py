"""Draws today's plan, the limits on changing it, and the people on the books."""

from dataclasses import replace

from tests.oracle.duties import duties_of
from tests.oracle.picking import rarely, sometimes
from tests.oracle.workplace import Bounds, Posting


def with_today(pick, place):
    """The baseline is any few duties, so it may well break rules."""
    if sometimes(pick, 4):
        duties = [pick(duties_of(place)) for _ in range(pick([2, 3, 1, 4]))]
        baseline = {Posting.of(duty): pick([2, 1, 3, 5]) for duty in duties}
        changes, new_shifts = pick([1, 0, 2, None]), rarely(pick, 2, [0, 1], None)
        limits = replace(place.limits, changes=changes, new_shifts=new_shifts)
        place = replace(place, baseline=baseline, limits=limits)
    books = [Bounds(most=1), Bounds(3, 3), Bounds(4), Bounds(1, 2)]
    templates = (
        replace(each, people=rarely(pick, 3, books, None)) if each.works else each
        for each in place.templates
    )
    return replace(place, templates=tuple(templates))
