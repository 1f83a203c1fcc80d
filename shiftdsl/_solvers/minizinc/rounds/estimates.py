"""Estimates which shifts and head counts would improve a plan, to decide what a round offers.

`GainEstimator` prices one shift against the plan's shortfall and surplus. `refit_places` lets all
head counts follow, by least squares, since a constraint solver cannot search them all at once. It
takes each day and skill for a cycle of its own, and ignores wages. Neither knows of limits, breaks
or further smoothing, and the solver is free to take none of it.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.minizinc.rounds.round_problem import ShiftPlace
from shiftdsl._solvers.minizinc.rounds.tuning import ROUNDS


class GainEstimator:
    def __init__(self, arrays: Arrays, shortfall: Floats) -> None:
        """Takes the plan's shortfall by skill and slot, which is negative for a surplus."""
        self._arrays, self._shortfall = arrays, shortfall

    def of_shifts(self, people: Mapping[int, int], donor: int | None = None) -> Floats:
        """Estimates, by shift, the saving for each person if these people came to work it.

        `people` is by day-role. They are new, or else leave the shift `donor`.
        """
        arrays = self._arrays
        saved = np.zeros(len(arrays.starts))
        for day_role, count in people.items():
            by_option = self._of_options(day_role, count, donor)
            best = np.maximum.reduceat(by_option, arrays.first_options[:-1])
            saved += count * np.where(np.isfinite(best), best, 0)
        return saved / max(1, sum(people.values()))

    def _of_options(self, day_role: int, count: int, donor: int | None) -> Floats:
        arrays = self._arrays
        day, role = divmod(day_role, arrays.role_count)
        skills = list(arrays.roles[role])
        short, midnight = self._shortfall[skills], day * arrays.slots_per_day
        for first, end in () if donor is None else arrays.runs[donor]:
            short[0, (midnight + np.arange(first, end)) % arrays.slot_count] += count
        useful = np.clip(short / count, 0, 1)
        over, under = arrays.over_weights[skills, None], self._under_weights[skills, None]
        prices = (useful * under - (1 - useful) * over).max(axis=0)
        two_days: Ints = (midnight + np.arange(2 * arrays.slots_per_day)) % arrays.slot_count
        before = np.concatenate([[0.0], np.cumsum(prices[two_days])])
        covered = (before[arrays.runs[:, :, 1]] - before[arrays.runs[:, :, 0]]).sum(axis=1)
        wages = arrays.wages_of(np.arange(len(arrays.option_shifts)), np.array(day_role))
        is_allowed = arrays.allows[arrays.option_contracts, day_role]
        return np.where(is_allowed, covered[arrays.option_shifts] - wages, -np.inf)

    @property
    def _under_weights(self) -> Floats:
        """The weights of shortfall. Where it is forbidden, avoiding it is worth a whole person."""
        arrays = self._arrays
        if not arrays.is_strict:
            return arrays.under_weights
        return arrays.over_weights + arrays.highest_wage + 1


class _Fits(NamedTuple):
    """By the shift that joins. A curve is one skill's demand on one day."""

    joining: Ints
    people: Floats  # [joining, shift in use and last the joining one, curve]
    residuals: Floats  # what is left, in slots of one person


def refit_places(
    arrays: Arrays,
    places: Sequence[ShiftPlace],
    shortfall: Floats,
    offers: Sequence[tuple[ShiftPlace, Ints]],
    scale: float,
    noise: np.random.Generator,
) -> None:
    """Picks the best offer, and frees the head counts that would have to follow it.

    An offer is a place, in use or new, and the shifts that may come to it. The best offer's place
    gets a few of those. Every place gets the head counts between its own and the fitted.
    """
    slots = np.arange(arrays.slots_per_day)
    posts = list(product([0], range(arrays.day_count), range(arrays.skill_count)))
    curves = shortfall.reshape(arrays.skill_count, arrays.day_count, -1).T.reshape(len(slots), -1)
    people = np.array([[place.people.get(post, 0) for post in posts] for place in places], float)
    in_use = arrays.works_at(np.array([place.shifts[0] for place in places]), slots).astype(float)
    drawn = noise.permutation(len(arrays.starts))[: ROUNDS.most_tried]
    works = arrays.works_at(drawn, slots).astype(float)

    tried = []
    for place, shifts in offers:
        stays, is_offered = np.array([each is not place for each in places]), np.isin(drawn, shifts)
        short = curves + in_use[~stays].T @ people[~stays]
        damping = noise.lognormal(0, ROUNDS.damping_blur)
        fits = _best_fits(in_use[stays], people[stays], short, works[is_offered], damping)
        residuals = fits.residuals - ROUNDS.residual_blur * noise.gumbel(size=len(fits.residuals))
        best = np.argsort(residuals)[: max(1, round(ROUNDS.shifts_offered * scale))]
        if len(best):
            joining = drawn[is_offered][fits.joining[best]]
            tried.append((residuals[best[0]], place, joining, fits.people[best]))
    if not tried:
        return

    _, changing, joining, fitted = min(tried, key=lambda each: each[0])
    changing.shifts += joining.tolist()
    margin = min(ROUNDS.margin * scale, ROUNDS.widest_margin)
    lows, highs = np.rint([fitted.min(axis=0) - margin, fitted.max(axis=0) + margin]).astype(int)
    in_order = [*(place for place in places if place is not changing), changing]
    for (row, place), (column, post) in product(enumerate(in_order), enumerate(posts)):
        counts = {*place.allowed(post), *range(lows[row, column], highs[row, column] + 1)}
        if len(counts) > 1:
            place.counts[post] = sorted(counts)


def _best_fits(
    in_use: Floats, people: Floats, shortfall: Floats, on_offer: Floats, damping: float
) -> _Fits:
    """Fits all head counts by least squares, for each of the most promising shifts on offer.

    `in_use` and `on_offer` say by shift and slot when they work. `people` is by shift in use
    and curve, and `shortfall` by slot and curve. `damping` holds head counts near their own.
    """
    normal = in_use @ in_use.T + damping * np.eye(len(in_use))
    fit = np.linalg.solve(normal, in_use)  # turns a curve into the changes that come nearest to it
    changes, displaced = fit @ shortfall, fit @ on_offer.T
    # What no shift in use can do: of the shortfall, and of each shift on offer.
    beyond = shortfall - in_use.T @ changes
    novelty = on_offer.sum(axis=1) - (displaced * (in_use @ on_offer.T)).sum(axis=0)
    newcomers = np.maximum(0, on_offer @ beyond / np.maximum(novelty, 1e-6)[:, None])
    joining = np.argsort(-novelty * (newcomers**2).sum(axis=1))[: ROUNDS.shortlist]

    new = np.rint(newcomers[joining])[:, None, :]
    others = np.maximum(0, people + changes - displaced.T[joining, :, None] * new)
    left = shortfall - on_offer[joining, :, None] * new
    # The solver can round better than to the nearest number, and not as well as not at all.
    residuals = [
        np.abs(left - in_use.T @ (counts - people)).sum(axis=(1, 2))
        for counts in (others, np.rint(others))
    ]
    return _Fits(joining, np.concatenate([others, new], axis=1), np.mean(residuals, axis=0))
