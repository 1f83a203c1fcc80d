"""Tells when two problems are the same one, in this run or in a saved one.

A saved sweep names its cells by digest, so a problem that an earlier release could state must
keep its digest for ever. `_described` therefore lists what is digested under the key names of
format 1, whatever the classes now look like. A new rule adds its keys only where a spec uses it.
"""

import hashlib
import json
from dataclasses import astuple, replace
from fractions import Fraction
from typing import Any

from shiftdsl._basics.calendar import Calendar
from shiftdsl._language.spec import CallSource
from shiftdsl._problem.jobs import Job
from shiftdsl._problem.limits import UNDERSTAFFING, Limit
from shiftdsl._problem.problem import Contract, Problem, Template


def digest(value: Any) -> str:
    """Returns a hash that is equal for equal content, on any machine."""
    text = json.dumps(value, default=_plain, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _plain(value: Fraction | frozenset[Any]) -> Any:
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, frozenset):
        return sorted(value)
    raise TypeError(f"{type(value).__name__} has no digest")


def without_smoothing(problem: Problem) -> Problem:
    scenarios = tuple(scenario._replace(peaks=()) for scenario in problem.scenarios)
    return _with_fixed_jobs(replace(problem, peaks=(), scenarios=scenarios))


def _with_fixed_jobs(problem: Problem) -> Problem:
    return replace(
        problem,
        jobs=tuple(job.fixed() for job in problem.jobs),
        job_weight=Fraction(),
        limits=tuple(limit for limit in problem.limits if limit.total.measure != "jobs_moved"),
    )


def simplified(problem: Problem) -> Problem:
    """Returns the problem without the parts that cannot affect its plans or their objectives."""
    kept = [n for n, peak in enumerate(problem.peaks) if peak.budget and peak.window]
    problem = replace(
        problem,
        peaks=tuple(problem.peaks[n] for n in kept),
        scenarios=tuple(
            s._replace(peaks=tuple(s.peaks[n] for n in kept)) for s in problem.scenarios
        ),
        move_weight=problem.move_weight if kept or problem.backlogs else Fraction(),
    )
    if not problem.most_jobs_moved:
        problem = _with_fixed_jobs(problem)
    if problem.short_share == 1 or not any(map(problem.is_short, problem.shifts)):
        return replace(problem, short_share=Fraction(1))
    return problem


class DistinctProblems:
    """The distinct problems of a study, by digest. Equal lists of shifts are stored once."""

    def __init__(self) -> None:
        self.problems: dict[str, Problem] = {}
        self._families: list[tuple[Problem, str]] = []

    def add(self, problem: Problem) -> tuple[Problem, str]:
        """Adds a problem. Returns an equal one that shares memory, and its simplified digest."""
        relative, family = self._family(problem)
        problem = replace(problem, shifts=relative.shifts, options=relative.options)
        core = simplified(problem)
        key = digest([family, _described(core)])
        self.problems.setdefault(key, core)
        return problem, key

    def _family(self, problem: Problem) -> tuple[Problem, str]:
        own = problem.shifts, problem.options, problem.contracts
        for relative, family in reversed(self._families):
            if (relative.shifts, relative.options, relative.contracts) == own:
                return relative, family
        self._families.append((problem, digest(_described_shifts(problem))))
        return self._families[-1]


def _described_shifts(problem: Problem) -> list[Any]:
    terms = list(map(_described_contract, problem.contracts))
    return [
        [shift if shift.handover else shift[:3] for shift in problem.shifts],
        [[option.shift, *terms[option.contract]] for option in problem.options],
    ]


def _described(problem: Problem) -> dict[str, Any]:
    """Returns the data to digest for a problem, leaving out its title and its shifts."""
    calendar, plain = problem.calendar, Calendar(30, ("day",), (0,))
    scenarios = [(s.demand, [peak.budget for peak in s.peaks]) for s in problem.scenarios]
    return {
        "title": "",
        "shifts": [],
        "options": [],
        "calendar": {
            key: value
            for key, value in _fields(calendar, "slot_minutes days working_days").items()
            if value != getattr(plain, key)
        },
        "templates": list(map(_described_template, problem.templates)),
        **_if_used(backlogs=problem.backlogs, scenarios=scenarios),
        **_if_used(premiums=problem.premiums, roles=problem.has_roles and problem.roles),
        **_if_used(limits=[astuple(x)[:5] for x in problem.limits if not _is_of_format_1(x)]),
        **_if_used(rotas=list(map(astuple, problem.rotas))),
        **_if_used(jobs=list(map(_described_job, problem.jobs))),
        **_if_used(job_weight=problem.job_weight),
        **_if_used(baseline=sorted(problem.baseline_people.items())),
        **_if_used(
            calls=problem.limits_on("service") and list(map(_described_calls, problem.calls))
        ),
        "peaks": [_fields(peak, "skill slots window budget") for peak in problem.peaks],
        "caps": [
            _described_limit(limit) for limit in problem.linear_limits if _is_of_format_1(limit)
        ],
        **_fields(problem, "skills demand max_shifts short_share short_minutes"),
        **_fields(problem, "understaffing_allowed over_weights under_weights"),
        **_fields(problem, "shift_weight move_weight"),
    }


def _described_template(template: Template) -> dict[str, Any]:
    """Returns the data to digest for a template. Pay that differs by role is in the contracts."""
    cost, is_hourly = template.pay[0]
    return {**_fields(template, "name allowed"), "cost": cost, "cost_is_hourly": is_hourly}


def _described_calls(source: CallSource) -> list[Any]:
    rules = _fields(source.rules, "answer_seconds shrinkage patience_seconds concurrency")
    return [source.skill, rules, list(source.traffic.values())]


def _described_job(job: Job) -> list[Any]:
    planned = _fields(job, "name skill days start minutes people").values()
    return [*planned, job.moves[0], job.moves[-1]]


def _described_contract(contract: Contract) -> list[Any]:
    later = _if_used(**_fields(contract, "paid_breaks stagger tour rates"))
    wages = str(contract.wages[0]) if len(set(contract.wages)) == 1 else contract.wages
    return [contract.templates, wages, sorted(contract.allowed), *later.items()]


def _is_of_format_1(limit: Limit) -> bool:
    is_head_count = limit.total.measure == "people" and limit.per is None
    return is_head_count or (limit.rule == UNDERSTAFFING and not limit.most)


def _if_used(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _described_limit(limit: Limit) -> dict[str, Any]:
    total = {**_fields(limit.total, "day template"), "skill": limit.total.role}
    return total | _fields(limit, "least most rule")


def _fields(record: object, names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names.split()}
