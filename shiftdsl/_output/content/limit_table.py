"""How much of each limit on a total a plan uses. A daily limit is one row for all its days."""

import math
from collections import defaultdict
from collections.abc import Sequence

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import number_text
from shiftdsl._output.content.panels import days_text
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._plan.plan import LimitUse, Plan
from shiftdsl._problem.limits import Unit


def limits_table(plan: Plan) -> Table:
    by_rule: dict[str, list[LimitUse]] = defaultdict(list)
    for use in plan.totals:
        by_rule[use.rule].append(use)
    rows: list[list[Cell]] = [
        [rule_name(uses[0]), _allowed(plan, uses[0]), _used(uses), _standing(plan, uses)]
        for uses in by_rule.values()
    ]
    return Table("Limits", ["Limit", "Allowed", "Used", ""], rows)


def rule_name(use: LimitUse) -> str:
    return use.rule.removesuffix(".share") if use.unit == "share" else use.rule


def _amount(unit: Unit, value: float) -> str:
    if unit == "share":
        return f"{number_text(round(100 * value, 2))}%"
    if unit == "length":
        return duration_text(round(60 * value))
    return number_text(round(value, 2)) + (" h" if unit == "hours" else "")


def _allowed(plan: Plan, use: LimitUse) -> str:
    least, most = (_amount(use.unit, value or 0) for value in (use.least, use.most))
    if use.most is None:
        text = f"at least {least}"
    elif use.least is None:
        text = f"at most {most}"
    else:
        text = f"exactly {most}" if use.least == use.most else f"{least} to {most}"
    return f"{text} a day" if use.day and len(plan.days) > 1 else text


def _used(uses: Sequence[LimitUse]) -> str:
    if not (values := [use.used for use in uses if use.used is not None]):
        return "nobody"
    return " to ".join(dict.fromkeys(_amount(uses[0].unit, pick(values)) for pick in (min, max)))


def _standing(plan: Plan, uses: Sequence[LimitUse]) -> str:
    """Describes a limit's worst state (broken, reached or kept), and on which days."""
    days: dict[str, list[int]] = defaultdict(list)
    for use in uses:
        days[_state(use)].append(plan.days.index(use.day) if use.day else 0)
    for state in ("broken", "reached"):
        if days[state]:
            is_always = len(days[state]) == len(uses)
            return state if is_always else f"{state} on {days_text(plan, days[state])}"
    highest, most = max(use.used or 0 for use in uses), uses[0].most
    if most and uses[0].unit not in ("share", "length"):
        return f"{'up to ' if len(uses) > 1 else ''}{math.floor(100 * highest / most)}% used"
    return "kept"


def _state(use: LimitUse) -> str:
    if use.used is None:
        return "kept"
    if use.used < (use.least or 0) or (use.most is not None and use.used > use.most):
        return "broken"
    return "reached" if use.used in (use.least, use.most) else "kept"
