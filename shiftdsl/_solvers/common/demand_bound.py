"""A lower bound that takes no solve."""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays


def cost_of_demand(arrays: Arrays) -> float:
    """Returns what all demand costs at the cheapest wage, or as shortfall where that is cheaper."""
    slots = arrays.duty_slots
    contracts = arrays.option_contracts[slots > 0]
    may_work = arrays.allows.reshape(-1, arrays.day_count, arrays.role_count).any(axis=1)
    wages = np.where(may_work, arrays.wages, np.inf)[contracts] / slots[slots > 0, None]
    by_role, total = wages.min(axis=0, initial=np.inf), 0.0
    for skill, under in enumerate(arrays.under_weights):
        wage = min(
            own for own, skills in zip(by_role, arrays.roles, strict=True) if skill in skills
        )
        for needs in arrays.scenarios:
            demand = needs.demand[skill].sum()
            short = min(demand, np.minimum(needs.most_short[skill], needs.highest[skill]).sum())
            # Without a wage, nobody covers this skill: a plan has all of it short.
            total += short * min(wage, under) + (demand - short) * (
                wage if wage < np.inf else under
            )
    return float(total / len(arrays.scenarios) * (1 - 1e-12))
