"""Rounds the head counts of a linear programme to whole people on legal tours."""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.search import FractionalPlan


def rounded_crews(arrays: Arrays, plan: FractionalPlan, random: np.random.Generator) -> Ints:
    """Returns crews without breaks. What one shift loses goes to the next to start, in its role."""
    days, roles = np.divmod(plan.cells, arrays.role_count)
    tour_days = arrays.tour_days[arrays.option_contracts[plan.options]]
    # Options are in the order of their starts. A tour's days are rounded as one.
    keys = np.column_stack([tour_days, roles, days * (tour_days == 0), plan.options])
    groups, group_of = np.unique(keys, axis=0, return_inverse=True)
    group_of = group_of.ravel()
    wanted = np.bincount(group_of, plan.people / np.maximum(1, tour_days), len(groups))
    hired = np.diff(np.floor(np.cumsum(wanted) + random.uniform(0.1, 0.9)), prepend=0)
    crews = []
    for group in np.flatnonzero(hired > 0):
        (_, role, day, option), count = groups[group], int(hired[group])
        by_day = np.zeros(arrays.day_count)
        by_day[days[group_of == group]] = plan.people[group_of == group]
        people = {day: count}
        if groups[group, 0]:
            people = dict(enumerate(_on_tours(arrays, option, role, by_day, count)))
        crews += [[option, day * arrays.role_count + role, n] for day, n in people.items() if n]
    return np.array(crews, np.int64).reshape(-1, 3)


def _on_tours(arrays: Arrays, option: int, role: int, wanted: Floats, hired: int) -> Ints:
    """Gives each person in turn the days that most lack people, and returns the people by day."""
    contract = arrays.option_contracts[option]
    rule, allowed = arrays.tours[contract], arrays.allows[contract, role :: arrays.role_count]
    assert rule is not None
    runs = np.array(rule.runs(np.flatnonzero(allowed).tolist(), arrays.day_count))
    lacking = np.where(allowed, wanted * hired * rule.days / wanted.sum(), -np.inf)
    people = np.zeros(arrays.day_count, np.int64)
    for _ in range(hired):
        left = lacking - people
        if rule.in_a_row:
            people[runs[left[runs].sum(axis=1).argmax()]] += 1
        else:
            people[np.argsort(-left, kind="stable")[: rule.days]] += 1
    return people
