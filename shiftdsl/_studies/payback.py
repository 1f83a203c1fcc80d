"""Staffs all demand without and with smoothing, and prices the difference."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from shiftdsl._basics.diagnostics import Diagnostic, Source, Span, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import plain_number
from shiftdsl._language.spec import Economics, Shortfall, Spec, TemplateSpec, Weights
from shiftdsl._plan.finishing import with_exact_savings
from shiftdsl._plan.plan import Plan, moved_jobs, paid_minutes
from shiftdsl._plan.service import with_service_levels
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.limits import UNDERSTAFFING
from shiftdsl._problem.problem import Contract, Problem
from shiftdsl._solving.incumbent import as_start
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.refusals import reason_sentences
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from shiftdsl._solving.solve import solve_spec
from shiftdsl._studies.measures import head_count, moved_from_peaks, per_working_day
from shiftdsl._studies.payback_result import Payback, Workforce, payback_figures, plain
from shiftdsl._studies.pool import Task, was_never_run
from shiftdsl._studies.progress import Pace, StudyWatcher
from shiftdsl._studies.sharing import adopted

# Stands for the line that payback adds to every spec.
_OWN_RULE = Span(Source("payback", f"{UNDERSTAFFING}=none"), 0, 0)
_OWN_ADVICE = "payback always covers all demand: widen the templates, or loosen their limits"
_SOLVES = 4  # the least objective and the fewest people, without and with smoothing


@dataclass
class _Side:
    """The state of one of the two problems: without smoothing, or with it."""

    spec: Spec
    problem: Problem
    plan: Plan
    reasons: tuple[Diagnostic, ...] = ()
    # The objective and head count of a plan proven to have the fewest people for its objective.
    fewest: tuple[float | None, Fraction] | None = None

    @property
    def people(self) -> Fraction:
        return head_count(self.plan, self.problem)

    @property
    def has_fewest(self) -> bool:
        return self.fewest == (self.plan.objective, self.people)

    def offer(self, plan: Plan) -> None:
        if found := as_start(self.problem, plan):
            offered = adopted(self.problem, self.plan, found)
            if self.plan.objective is None or self._rank(offered) < self._rank(self.plan):
                self.plan = offered

    def moves_in(self, plan: Plan) -> Fraction:
        """A job is one move, on however many days. Those of peaks are by the working day."""
        return per_working_day(moved_from_peaks(plan), self.problem) + len(moved_jobs(plan))

    def _rank(self, plan: Plan) -> tuple[float, Fraction, Fraction, int]:
        people = head_count(plan, self.problem)
        return plan.objective or 0, people, self.moves_in(plan), paid_minutes(plan)


def check_payback(spec: Spec) -> None:
    """Raises SpecError where the spec lacks what a payback needs."""
    name = spec.path or "the spec"
    errors = []
    if not (spec.peaks or any(job.earlier or job.later for job in spec.jobs)):
        hint = 'add a line such as "peak SKILL 11:00..12:00"; "shiftdsl peaks" proposes some'
        if spec.jobs:
            hint = 'give a job a line such as "later 2h"'
        elif spec.backlogs:
            hint = 'a backlog is no smoothing; "shiftdsl sweep" shows what a deadline is worth'
        errors.append(
            error(
                f"{name} has no peaks and no job that may move, so smoothing saves nothing",
                hint=hint,
            )
        )
    if spec.economics.monthly_salary is None:
        hint = 'add "economics { monthly_salary 3875; move_cost 5000 }" with your own figures'
        errors.append(error(f"{name} has no monthly_salary, which payback needs", hint=hint))
    if errors:
        raise SpecError(*errors)


def run_payback(spec: Spec, request: Request, watcher: StudyWatcher) -> Payback:
    """Solves without and with smoothing, and prices the difference.

    After an interrupt, the result holds the plans found so far.
    """
    check_payback(spec)
    has_wages = any(map(_pays_anyone, spec.templates))
    strict = _covering_all_demand(spec, has_wages)
    fixed = tuple(replace(job, earlier=0, later=0) for job in spec.jobs)
    before, after = (
        _side(each, request) for each in (replace(strict, peaks=(), jobs=fixed), strict)
    )
    request.make_solver().prepare(watcher.announce, [before.problem, after.problem])
    pace = Pace(watcher, _SOLVES, request.seconds)
    with deferred_interrupts() as interrupted:
        # Both sides minimise the objective first, so that an interrupt loses the less useful half.
        for step in (_least_objective, _fewest_people):
            for side in (before, after):
                if not interrupted.is_set():
                    step(side, [before.plan, after.plan], request, pace)
                    before.offer(after.plan)
                    if not was_never_run(after.plan):
                        after.offer(before.plan)
    for side in (before, after):
        side.plan = with_exact_savings(with_service_levels(side.plan, side.problem), side.problem)
    payback = _priced(before, after, "objective" if has_wages else "overstaffing")
    return replace(payback, interrupted=interrupted.is_set())


def _pays_anyone(template: TemplateSpec) -> bool:
    return bool(template.cost) or any(pay.amount for pay in template.cost_for.values())


def _covering_all_demand(spec: Spec, has_wages: bool) -> Spec:
    limits = replace(spec.limits, understaffing={"": Shortfall(Fraction())})
    spec = replace(spec, limits=limits, spans={**spec.spans, UNDERSTAFFING: _OWN_RULE})
    if has_wages:
        return spec
    ones = dict.fromkeys(spec.skills, Fraction(1))
    return replace(spec, weights=Weights(ones, ones, Fraction(), Fraction()))


def _side(spec: Spec, request: Request) -> _Side:
    problem = build_problem(spec)
    return _Side(spec, problem, Task(problem, request).unsolved("interrupt"))


def _least_objective(side: _Side, known: list[Plan], request: Request, pace: Pace) -> None:
    side.plan, reasons = solve_spec(side.spec, side.problem, request, pace, known)
    side.reasons = tuple(map(_without_own_rule, reasons))
    if reasons:
        side.plan = replace(side.plan, messages=reason_sentences(side.reasons))
    pace.finish(side.plan.seconds)


def _without_own_rule(reason: Diagnostic) -> Diagnostic:
    related = tuple(label for label in reason.related if label.span is not _OWN_RULE)
    if reason.span is _OWN_RULE or related != reason.related:
        return replace(reason, span=None, hint=_OWN_ADVICE, related=related)
    return reason


def _fewest_people(side: _Side, known: list[Plan], request: Request, pace: Pace) -> None:
    """Solves again with a price on each person, and keeps only what is no worse in objective.

    Whatever the price, an optimal plan has the fewest people of all that share its objective.
    """
    # A solve with rotas looks for the fewest people by itself, and no wage can price those.
    if side.plan.objective is None or side.plan.stopped_by == "error" or side.problem.rotas:
        pace.total -= 1
        return
    problem, seconds = side.problem, 0.0
    request = replace(request, time_limit=request.seconds / 2)
    for price in _prices_of_a_person(side):
        other = run(_with_price(problem, price), request, pace, [side.plan, *known]).plan
        seconds += other.seconds
        side.offer(other)
        if other.status == "optimal" and (found := as_start(problem, other)):
            side.fewest = plain_number(found.objective), head_count(other, problem)
        if other.stopped_by == "error":
            failure = f"The search for fewer people failed: {' '.join(other.messages)}"
            side.plan = replace(side.plan, messages=(*side.plan.messages, failure))
        if side.has_fewest or other.stopped_by in ("error", "interrupt"):
            break
    pace.finish(seconds)


def _prices_of_a_person(side: _Side) -> Iterator[Fraction]:
    """Yields two prices for a person's day, to be tried in turn.

    The first is large enough to guide a search: half the cost of a slot of needless work. The
    second is so small that no saving in people makes up for one cost unit.
    """
    problem, plan = side.problem, side.plan
    worked = sum(sum(coverage.staffed) for coverage in plan.skills.values())
    a_slot = float(min(problem.over_weights)) + plan.costs["wages"] / max(1, worked)
    yield problem.cost_unit * max(1, int(a_slot / problem.cost_unit)) / 2
    yield problem.cost_unit / (side.people * len(problem.calendar.working_days) + 1)


def _with_price(problem: Problem, a_day: Fraction) -> Problem:
    """Returns the problem with `a_day` added to the wages, per person and working day.

    A person on a tour is charged for all working days, spread over the days of the tour.
    """
    cycle = len(problem.calendar.working_days)

    def priced(terms: Contract) -> Contract:
        price = a_day * cycle / terms.tour.days if terms.tour else a_day
        return terms._replace(wages=tuple(wage + price for wage in terms.wages))

    return replace(problem, contracts=tuple(map(priced, problem.contracts)))


def _priced(before: _Side, after: _Side, minimised: str) -> Payback:
    economics = after.spec.economics
    old, new = _fte(before, economics), _fte(after, economics)
    moved = None if after.plan.objective is None else after.moves_in(after.plan)
    return Payback(
        title=after.spec.title,
        without=_workforce(before, old, economics),
        with_smoothing=_workforce(after, new, economics),
        **payback_figures(
            None if old is None or new is None else old - new,
            moved,
            economics,
        ),
        currency=economics.currency,
        monthly_salary=plain(economics.monthly_salary) or 0,
        move_cost=plain(economics.move_cost),
        full_time_hours=plain(Fraction(economics.full_time, 60)) if economics.full_time else None,
        minimised=minimised,
        reasons=after.reasons or before.reasons,
    )


def _fte(side: _Side, economics: Economics) -> Fraction | None:
    if side.plan.objective is None:
        return None
    if economics.full_time:
        return Fraction(paid_minutes(side.plan), economics.full_time)
    return side.people


def _workforce(side: _Side, fte: Fraction | None, economics: Economics) -> Workforce:
    if fte is None:
        return Workforce(side.plan, None, None, None, False)
    return Workforce(
        side.plan,
        plain(side.people),
        plain(fte),
        plain(fte * (economics.monthly_salary or 0)),
        side.has_fewest,
    )
