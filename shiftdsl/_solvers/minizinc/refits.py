"""Which shift would join a plan best if all head counts could follow, and where they would go.

A constraint solver cannot search all head counts at once, so least squares says which are worth
freeing. Like `prospects`, this only decides what a round offers. It takes each day and skill for
a cycle of its own, and knows nothing of wages, limits or further smoothing.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.minizinc.round_problem import ShiftPlace

_MOST_TRIED = 4000  # shifts, drawn by chance where there are more
_SHORTLIST = 40  # of those, whose head counts are worked out
_DAMPING_BLUR = 0.7  # as the spread of its logarithm
_MISFIT_BLUR = 1.5  # in slots of one person
_SHIFTS_OFFERED = 2  # at scale 1
_MARGIN, _WIDEST_MARGIN = 0.3, 0.45  # in people, round a fitted head count; the first at scale 1


class _Fits(NamedTuple):
    """By the shift that joins. A curve is one skill's demand on one day."""

    joining: Ints
    people: Floats  # [joining, shift in use and last the joining one, curve]
    misfits: Floats  # what is left, in slots of one person


def refit_places(
    arrays: Arrays,
    places: Sequence[ShiftPlace],
    shortfall: Floats,
    offers: Sequence[tuple[ShiftPlace, Ints]],
    scale: float,
    noise: np.random.Generator,
) -> None:
    """Each offer is a place, in use or new, and the shifts that may come to it. The best offer's
    place gets a few of them, and every place the head counts between its own and the fitted."""
    slots = np.arange(arrays.slots_per_day)
    posts = list(product([0], range(arrays.day_count), range(arrays.skill_count)))
    curves = shortfall.reshape(arrays.skill_count, arrays.day_count, -1).T.reshape(len(slots), -1)
    people = np.array([[place.people.get(post, 0) for post in posts] for place in places], float)
    in_use = arrays.works_at(np.array([place.shifts[0] for place in places]), slots).astype(float)
    drawn = noise.permutation(len(arrays.starts))[:_MOST_TRIED]
    works = arrays.works_at(drawn, slots).astype(float)

    tried = []
    for place, shifts in offers:
        stays, is_offered = np.array([each is not place for each in places]), np.isin(drawn, shifts)
        short = curves + in_use[~stays].T @ people[~stays]
        damping = noise.lognormal(0, _DAMPING_BLUR)
        fits = _best_fits(in_use[stays], people[stays], short, works[is_offered], damping)
        misfits = fits.misfits - _MISFIT_BLUR * noise.gumbel(size=len(fits.misfits))
        best = np.argsort(misfits)[: max(1, round(_SHIFTS_OFFERED * scale))]
        if len(best):
            joining = drawn[is_offered][fits.joining[best]]
            tried.append((misfits[best[0]], place, joining, fits.people[best]))
    if not tried:
        return

    _, changing, joining, fitted = min(tried, key=lambda each: each[0])
    changing.shifts += joining.tolist()
    margin = min(_MARGIN * scale, _WIDEST_MARGIN)
    lows, highs = np.rint([fitted.min(axis=0) - margin, fitted.max(axis=0) + margin]).astype(int)
    in_order = [*(place for place in places if place is not changing), changing]
    for (row, place), (column, post) in product(enumerate(in_order), enumerate(posts)):
        counts = {*place.allowed(post), *range(lows[row, column], highs[row, column] + 1)}
        if len(counts) > 1:
            place.counts[post] = sorted(counts)


def _best_fits(
    in_use: Floats, people: Floats, shortfall: Floats, on_offer: Floats, damping: float
) -> _Fits:
    """`in_use` and `on_offer` say by shift and slot when they work. `people` is by shift in use
    and curve, and `shortfall` by slot and curve. `damping` holds head counts near their own."""
    normal = in_use @ in_use.T + damping * np.eye(len(in_use))
    fit = np.linalg.solve(normal, in_use)  # turns a curve into the changes that come nearest to it
    changes, displaced = fit @ shortfall, fit @ on_offer.T
    # What no shift in use can do: of the shortfall, and of each shift on offer.
    beyond = shortfall - in_use.T @ changes
    novelty = on_offer.sum(axis=1) - (displaced * (in_use @ on_offer.T)).sum(axis=0)
    newcomers = np.maximum(0, on_offer @ beyond / np.maximum(novelty, 1e-6)[:, None])
    joining = np.argsort(-novelty * (newcomers**2).sum(axis=1))[:_SHORTLIST]

    new = np.rint(newcomers[joining])[:, None, :]
    others = np.maximum(0, people + changes - displaced.T[joining, :, None] * new)
    left = shortfall - on_offer[joining, :, None] * new
    # The solver can round better than to the nearest number, and not as well as not at all.
    misfits = [
        np.abs(left - in_use.T @ (counts - people)).sum(axis=(1, 2))
        for counts in (others, np.rint(others))
    ]
    return _Fits(joining, np.concatenate([others, new], axis=1), np.mean(misfits, axis=0))
