"""Each rule of the language, and for each a drawn workplace whose optimum it decides.

A rule that is merely present may be dropped by a solver unnoticed. So a case counts for a rule only
where the workplace has a plan, and a different optimum without that rule.
"""

from dataclasses import fields, replace
from functools import cache
from random import Random

from tests.oracle.drawing import SMALL_DUTIES, small_draw
from tests.oracle.programme import programme_optimum
from tests.oracle.workplace import Break, Limits, Template, Weights, Workplace

_MOST_DRAWS = 50_000
_DRAWS_APART = 25  # so that common rules get different cases, while rare ones share their draws


def _reset(record, *names):
    """Returns a dataclass with these fields at their defaults."""
    defaults = {
        field.name: field.default_factory() if callable(field.default_factory) else field.default
        for field in fields(record)
    }
    return replace(record, **{name: defaults[name] for name in names})


def _without(kind, *names):
    """Returns a function that resets some fields in each such part of a workplace."""

    def template(own):
        if kind is Break:
            return replace(own, breaks=tuple(_reset(each, *names) for each in own.breaks))
        return _reset(own, *names)

    def without(place):
        if kind in (Template, Break):
            return replace(place, templates=tuple(map(template, place.templates)))
        if kind is Workplace:
            return _reset(place, *names)
        part = kind.__name__.lower()
        return replace(place, **{part: _reset(getattr(place, part), *names)})

    without.fields = {(kind, name) for name in names}
    return without


def _with_one_skill_a_role(place):
    own = {
        name: () if name in place.skills else covered[:1] for name, covered in place.roles.items()
    }
    return replace(place, roles=own)


def _with_one_scenario(place):
    return replace(place, scenarios=place.scenarios[:1])


def _with_fixed_jobs(place):
    return replace(place, jobs=tuple(_reset(job, "earlier", "later") for job in place.jobs))


# These are all that the annealer and the places model take.
PLAIN_RULES = {
    "break": _without(Template, "breaks"),
    "not in first": _without(Break, "not_in_first", "not_in_last"),
    "for": _without(Template, "skills"),
    "on": _without(Template, "days"),
    "template staff": _without(Template, "least_staff", "most_staff"),
    "template staff share": _without(Template, "staff_share"),
    "template hours": _without(Template, "hours"),
    "template hours share": _without(Template, "hours_share"),
    "cost": _without(Template, "cost", "is_hourly"),
    "cost for": _without(Template, "cost_for"),
    "premium": _without(Workplace, "premiums"),
    "peak": _without(Workplace, "peaks"),
    "limits shifts": _without(Limits, "shifts"),
    "short_share": _without(Limits, "short_share", "short_length"),
    "understaffing none": _without(Limits, "allows_understaffing"),
    "limits staff": _without(Limits, "staff", "staff_for"),
    "limits hours": _without(Limits, "hours"),
    "mean_length": _without(Limits, "mean_length"),
    "weights over and under": _without(Weights, "over", "under"),
    "weights for": _without(Weights, "over_for", "under_for"),
    "weights shift": _without(Weights, "shift"),
    "weights move": _without(Weights, "move"),
    "handover": _without(Template, "handover"),
}
RULES = PLAIN_RULES | {
    "break clauses": _without(Break, "between", "after", "at", "if_longer_than", "up_to"),
    "break paid": _without(Break, "is_paid"),
    "break spacing": _without(Template, "break_gap", "longest_stretch"),
    "breaks staggered": _without(Template, "is_staggered"),
    "open": _without(Workplace, "openings"),
    "works": _without(Template, "works", "in_a_row", "people"),
    "in a row": _without(Template, "in_a_row"),
    "at_work": _without(Limits, "at_work"),
    "understaffing at most": _without(Limits, "shortfall"),
    "role": _with_one_skill_a_role,
    "backlog": _without(Workplace, "backlogs"),
    "typical each": _with_one_scenario,
    "job": _without(Workplace, "jobs"),
    "earlier and later": _with_fixed_jobs,
    "jobs_moved": _without(Limits, "jobs_moved"),
    "weights job": _without(Weights, "job"),
    "changes": _without(Limits, "changes"),
    "new_shifts": _without(Limits, "new_shifts"),
    "people": _without(Template, "people"),
}


def deciding_case(rule, seed, is_plain=False, duties=SMALL_DUTIES):
    """Returns a small workplace in which a rule matters, and its optimum."""
    first = _DRAWS_APART * list(RULES).index(rule)
    for number in range(first, first + _MOST_DRAWS):
        draw = seed, number, is_plain, duties
        if (place := _drawn(*draw)) and (without := RULES[rule](place)) != place:
            optimum = _optimum(*draw)
            if optimum is not None and optimum != programme_optimum(without):
                return place, optimum
    raise AssertionError(f"no drawn workplace has an optimum that depends on `{rule}`")


@cache
def _drawn(seed, number, is_plain, duties):
    return small_draw(Random(f"{seed} {number}").choice, is_plain, duties)


@cache
def _optimum(*draw):
    return programme_optimum(_drawn(*draw))
