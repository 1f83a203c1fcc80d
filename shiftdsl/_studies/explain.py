"""Finds what each rule costs: it solves a spec, and then again without each rule in turn."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.result import Result
from shiftdsl._basics.text import counted, plain_number
from shiftdsl._language.setting_lines import DEFAULT
from shiftdsl._language.spec import Spec
from shiftdsl._loading.analysis import changed
from shiftdsl._loading.baseline import scored_baseline
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.service import with_service_levels
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.conflicts import Rule
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.refusals import line_text
from shiftdsl._solving.request import Request
from shiftdsl._studies.figures import FIGURES, ManagerFigures, manager_figures
from shiftdsl._studies.identity import DistinctProblems
from shiftdsl._studies.progress import StudyWatcher
from shiftdsl._studies.resuming import SavedSolves, SweepSetup
from shiftdsl._studies.sharing import rescored, share_plans

EXPLANATION_FORMAT = 1
_OF_A_TEMPLATE = ("staff", "staff.share", "hours", "hours.share", "people", "works")
# Noise is so many times the spread of three solves, and at least a share of the objective.
_SPREADS, _LEAST_NOISE = 2, 0.001
_FAILED = "its solve failed"
_STAFFS_NOBODY = "without it, the cheapest plan staffs nobody"


@dataclass(frozen=True)
class RuleCost(ManagerFigures):
    """The plan without one rule."""

    rule: str  # its key for `--set`
    line: str
    gain: float | None  # the fall in the objective; None unless both have a plan
    may_be_noise: bool = False
    plan: Plan | None = None  # None where the spec cannot do without the rule
    reason: str | None = None  # why it cannot

    @property
    def objective(self) -> float | None:
        return self.plan.objective if self.plan else None

    def to_dict(self) -> dict[str, Any]:
        keys = ("rule", "line", "gain", "may_be_noise", "objective", *FIGURES, "reason")
        return {key: getattr(self, key) for key in keys} | {
            "plan": self.plan and self.plan.to_dict()
        }


@dataclass(frozen=True, repr=False)
class Explanation(ManagerFigures, Result):
    """The result of `explain`. Its figures are those of `plan`, which keeps every rule."""

    title: str
    plan: Plan
    rules: tuple[RuleCost, ...]  # the greatest gain first
    noise: float | None  # the greatest gain that chance could account for
    solver: str
    time_limit: float | None
    solved: int
    reused: int
    interrupted: bool = False
    messages: tuple[str, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()

    @property
    def objective(self) -> float | None:
        return self.plan.objective

    def to_dict(self) -> dict[str, Any]:
        """Returns the explanation as `--json` prints it."""
        keys = ("title", "solver", "time_limit", "solved", "reused", "interrupted")
        return {
            "format": EXPLANATION_FORMAT,
            **{key: getattr(self, key) for key in (*keys, "objective", *FIGURES, "noise")},
            "messages": list(self.messages),
            "rules": [rule.to_dict() for rule in self.rules],
            "plan": self.plan.to_dict(),
        }

    def __repr__(self) -> str:
        return f"<Explanation {self.title!r}: {counted(len(self.rules), 'rule')}>"


def has_failed(cost: RuleCost) -> bool:
    return (cost.reason or "").startswith(_FAILED)


def rule_keys(spec: Spec) -> Iterator[str]:
    yield from (k for k in spec.spans if k.startswith("limits.") and k != "limits.short_length")
    yield from dict.fromkeys(line.rule for rules in spec.rotas for line in rules.lines)
    for template in spec.templates:
        keys = (f"template.{template.name}.{line}" for line in _OF_A_TEMPLATE)
        yield from (key for key in keys if key in spec.spans)


def run_explain(
    spec: Spec, request: Request, setup: SweepSetup, watcher: StudyWatcher
) -> Explanation:
    catalogue, reasons = DistinctProblems(), dict[str, str]()
    problem, key = catalogue.add(build_problem(spec))
    variants: dict[str, tuple[Problem, str]] = {}
    for rule in rule_keys(spec):
        try:
            variants[rule] = catalogue.add(build_problem(_without(spec, rule)))
        except SpecError as failure:
            reasons[rule] = _why_needed(failure)
    solves, problems = SavedSolves(request, setup, watcher), catalogue.problems
    first = solves.plans({key: solves.task(problems[key], scored_baseline(spec, problem))})[key]
    tasks = {other: solves.task(own, first) for other, own in problems.items() if other != key}
    # The same rules once more, with the time that the others get, and once from scratch.
    starts = {f"{key} again": (first,), f"{key} anew": ()} if first.status == "feasible" else {}
    again = replace(solves.request, seed=(request.seed + 1) % 2**31)
    tasks |= {
        k: solves.task(problems[key], *own)._replace(request=again) for k, own in starts.items()
    }
    plans = {key: first} | solves.plans(tasks)
    with deferred_interrupts(solves.interrupted):
        shared = share_plans(
            {key: problems[key]} | {k: t.problem for k, t in tasks.items()}, plans, watcher
        )

        def finished(own: Problem, its_key: str) -> Plan:
            plan = shared[its_key].plan
            return with_service_levels(rescored(own, plan) or plan, own)

        plan = finished(problem, key)
        noise = _noise(plan, [plans[each].objective for each in (key, *starts)])
        costs = [
            _cost(spec, rule, plan, finished(*variant), variant[0], noise)
            for rule, variant in variants.items()
        ]
        costs += (
            RuleCost(rule, line_text(spec, Rule(rule)), None, reason=why)
            for rule, why in reasons.items()
        )
        return Explanation(
            title=spec.title,
            plan=plan,
            rules=tuple(sorted(costs, key=_rank)),
            noise=noise,
            solver=request.solver,
            time_limit=request.seconds if math.isfinite(request.seconds) else None,
            solved=solves.solved,
            reused=solves.reused,
            interrupted=any(each.stopped_by == "interrupt" for each in plans.values()),
            messages=tuple(solves.messages),
            warnings=spec.warnings,
            **manager_figures(plan, problem),
        )


def _without(spec: Spec, rule: str) -> Spec:
    # The setting must come last, after any with a `*`.
    others = {key: value for key, value in spec.settings.items() if key != rule}
    return changed(replace(spec, settings=others), {rule: DEFAULT})


def _why_needed(failure: SpecError) -> str:
    reason = next(d.message for d in failure.diagnostics if d.severity == "error")
    return _STAFFS_NOBODY if "staffing nobody" in reason else reason


def _noise(plan: Plan, objectives: list[float | None]) -> float | None:
    if plan.objective is None:
        return None
    spread = (
        max([plan.objective, *(each for each in objectives if each is not None)]) - plan.objective
    )
    # No search with these rules could fall below the bound.
    most = plan.objective - (plan.bound or 0)
    return round(min(most, max(_SPREADS * spread, _LEAST_NOISE * plan.objective)), 2)


def _cost(
    spec: Spec, rule: str, full: Plan, plan: Plan, problem: Problem, noise: float | None
) -> RuleCost:
    gain, line = None, line_text(spec, Rule(rule))
    if rule.endswith(".works") and f"{rule.removesuffix('works')}people" in spec.spans:
        line += ", with its people"
    if plan.stopped_by == "error":
        return RuleCost(rule, line, None, reason=f"{_FAILED}: {' '.join(plan.messages)}")
    if full.shifts and plan.objective is not None and not plan.shifts:
        return RuleCost(rule, line, None, reason=_STAFFS_NOBODY)
    if full.objective is not None and plan.objective is not None:
        gain = plain_number(Fraction(str(full.objective)) - Fraction(str(plan.objective)))
    may_be_noise = bool(gain and abs(gain) <= (noise or 0))
    return RuleCost(rule, line, gain, may_be_noise, plan, **manager_figures(plan, problem))


def _rank(cost: RuleCost) -> tuple[bool, float]:
    """Where the spec has no plan, the rules without which it has one come first."""
    return cost.objective is None, cost.objective or 0
