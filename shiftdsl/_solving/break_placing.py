"""Keeps a plan's shifts and people, and finds their best breaks.

They become a problem of their own, with a template for each team and limits that pin its people.
Only the limits on cover remain, since breaks affect no others. The result is scored under the spec.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, clock
from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import listed, plain_number, quoted
from shiftdsl._language.spec import Pay, Spec
from shiftdsl._plan.crews import Crew, fitting_templates, named_template, nearest_template
from shiftdsl._plan.finishing import finished
from shiftdsl._plan.jobs import job_moves_of
from shiftdsl._plan.matching import match_crews
from shiftdsl._plan.plan import Plan, PlannedShift, moved_jobs
from shiftdsl._plan.rules import shift_text
from shiftdsl._plan.scorer import score_shifts
from shiftdsl._planfiles.people import with_own_tours
from shiftdsl._problem.breaks import Placements, placements
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.limits import IN_EACH_SLOT, Limit, Total
from shiftdsl._problem.problem import Contract, Option, Problem, Template
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from shiftdsl._solving.watcher import Watcher

_ON_COVER = (*IN_EACH_SLOT, "service")
_LEAST_SECONDS = 2.0  # for a try with fewer limits, even where the time is up


class Team(NamedTuple):
    """People whose breaks are placed together: a staggered shift, or a crew on one pattern."""

    shift: Shift  # with its given breaks, unless it is staggered
    template: int | None
    name: str | None
    breaks: Placements | None  # None if the breaks stay as given
    is_staggered: bool = False


Teams = dict[Team, Counter[tuple[int, int]]]  # people by (day, role)


def with_best_breaks(spec: Spec, problem: Problem, given: Plan, request: Request) -> Plan:
    """Returns a scored plan with better breaks. Its `bound` holds for these shifts only."""
    started = time.monotonic()
    notes: list[str] = []
    teams = _find_teams(spec, problem, given.shifts, notes)
    if not teams:
        return given
    cover = [limit for limit in problem.limits if limit.total.measure in _ON_COVER]
    job_moves = job_moves_of(problem, given.jobs) or ()
    found = _solve(_pinned(problem.with_jobs_moved(job_moves), teams), cover, request, notes)
    if found.objective is None:
        notes.append("No placement of the breaks was found in time, so they are as given.")
        messages = (*given.messages, *notes, "It may help to give a longer --time-limit.")
        return replace(given, stopped_by=found.stopped_by, messages=messages)
    by_number = list(teams)
    rows = [_as_given(row, by_number[int(row.template or 0)]) for row in found.shifts]
    counts_alone = score_shifts(problem, given.shifts, job_moves)
    plan = _with_people_of(given, counts_alone, score_shifts(problem, rows, job_moves))
    bound = _bound(problem, teams, found, plan)
    if set(given.broken) <= set(plan.broken) and (given.objective or 0) <= (plan.objective or 0):
        plan = replace(given, messages=counts_alone.messages)
        notes.append("No better breaks were found, so they are as given.")
    if lacks_breaks(spec, problem, given):
        notes.append("The baseline is the plan as given, where people without breaks never stop.")
    on_reading = (message for message in given.messages if message not in counts_alone.messages)
    return replace(
        finished(plan, problem),
        baseline=replace(given, messages=()),
        bound=bound if bound is not None and bound <= (plan.objective or 0) else None,
        found_by=found.found_by,
        stopped_by=found.stopped_by,
        seconds=round(time.monotonic() - started, 3),
        messages=tuple(dict.fromkeys((*on_reading, *notes, *found.messages, *plan.messages))),
    )


def lacks_breaks(spec: Spec, problem: Problem, scored: Plan) -> bool:
    """Whether anyone works without a break, where their template has one."""
    rows = [row for row in scored.shifts if not row.breaks] if scored.broken else []
    if all(crew.option is not None for crew in match_crews(problem, rows)):
        return False
    return any(team.breaks and team.breaks.choices for team in _find_teams(spec, problem, rows, []))


def _find_teams(
    spec: Spec, problem: Problem, rows: Sequence[PlannedShift], notes: list[str]
) -> Teams:
    teams: Teams = defaultdict(Counter)
    for crew in match_crews(problem, rows, any_breaks=True):
        times = shift_text(crew.duty._replace(breaks=()))
        fitting = fitting_templates(problem, crew, any_breaks=True)
        if (number := named_template(problem, crew)) in fitting:
            reason = ""
        elif fitting:
            number = next(number for number, option in fitting.items() if option == crew.option)
            reason = "fits several templates, and" if len(fitting) > 1 else ""
        else:
            number, reason = nearest_template(problem, crew), "fits no template, and"
        team = _team(spec, crew, number)
        if team.breaks is None:
            notes.append(f"{times} has no room for its template's breaks, and was left as given.")
        elif reason:
            notes.append(f"{times} {reason} has the breaks of {quoted(team.name or '')}.")
        teams[team][crew.day, crew.role] += crew.people
    return teams


def _on_the_grid(shift: Shift, slot: int) -> Shift:
    """Returns the part of a shift that lies on the grid, which is all that gives cover."""
    lost = -shift.start % slot
    minutes = max(0, shift.minutes - lost) // slot * slot
    return Shift((shift.start + lost) % DAY_MINUTES, minutes, (), max(0, shift.handover - lost))


def _team(spec: Spec, crew: Crew, number: int | None) -> Team:
    start, minutes, *_ = _on_the_grid(crew.duty, spec.slot_minutes)
    if number is not None and minutes:
        template = spec.templates[number]
        if breaks := placements(template, start, minutes, spec.slot_minutes):
            is_staggered = template.is_staggered and bool(breaks.choices)
            shift = crew.duty._replace(breaks=()) if is_staggered else crew.duty
            shift = shift._replace(handover=template.handover)
            return Team(shift, number, template.name, breaks, is_staggered)
    return Team(crew.duty, number, crew.named, None)


def _with_people_of(given: Plan, counts_alone: Plan, placed: Plan) -> Plan:
    """Returns the placed plan with the given plan's people, and the rules that those break."""
    broken = (*placed.broken, *(rule for rule in given.broken if rule not in counts_alone.broken))
    status = "infeasible" if broken else placed.status
    placed = replace(with_own_tours(placed, given.tours), rotas=given.rotas, roster=given.roster)
    return replace(placed, broken=broken, status=status)


def _pinned(problem: Problem, teams: Teams) -> Problem:
    """Returns a problem in which only the breaks of these teams are left to choose.

    Each team gets its own copies of its shifts. Allowing only as many shifts as there are teams
    then keeps each team on one shift.
    """
    offers = sorted(
        (
            (shift, contract._replace(templates=(number,), allowed=frozenset(people)))
            for number, (team, people) in enumerate(teams.items())
            for shift, contract in _ways_to_work(problem, team)
        ),
        key=lambda offer: offer[0],
    )
    contracts = {contract: n for n, contract in enumerate(dict.fromkeys(c for _, c in offers))}
    return replace(
        problem,
        templates=tuple(
            replace(_template(problem, team), name=str(number), allowed=frozenset(people))
            for number, (team, people) in enumerate(teams.items())
        ),
        shifts=tuple(shift for shift, _ in offers),
        contracts=tuple(contracts),
        options=tuple(Option(n, contracts[contract]) for n, (_, contract) in enumerate(offers)),
        limits=tuple(
            Limit("the given plan", Total("people", day, role, number), count, count)
            for number, people in enumerate(teams.values())
            for (day, role), count in people.items()
        ),
        max_shifts=len(teams) if len(offers) > len(teams) else None,
        short_share=Fraction(1),
        shift_weight=Fraction(),
        rotas=(),
        baseline=None,
        jobs=tuple(job.fixed() for job in problem.jobs),
    )


def _template(problem: Problem, team: Team) -> Template:
    if team.template is None:
        return Template("", frozenset(), (Pay(Fraction(), False),) * len(problem.roles))
    return problem.templates[team.template]


def _ways_to_work(problem: Problem, team: Team) -> Iterator[tuple[Shift, Contract]]:
    def contract(duty: Shift, paid: tuple[bool, ...]) -> Contract:
        worked = team.shift._replace(breaks=duty.breaks)
        minutes, template = (
            (worked.paid_minutes(paid), worked.worked_minutes),
            _template(problem, team),
        )
        pay = template.wages(minutes[0]), template.rates if problem.premiums else ()
        return Contract((), frozenset(), *minutes, *pay, paid, stagger=None, tour=None)

    shift = _on_the_grid(team.shift, problem.calendar.slot_minutes)
    if team.breaks is None:
        yield team.shift, contract(team.shift, _template(problem, team).pays_for(team.shift))
    elif team.is_staggered:
        stagger = team.breaks.stagger()
        duty = stagger.duty(shift, [0] * len(stagger.windows))
        yield shift, contract(duty, team.breaks.paid)._replace(stagger=stagger)
    else:
        for breaks in team.breaks.patterns():
            duty = shift._replace(breaks=breaks)
            yield duty, contract(duty, team.breaks.paid)


def _solve(pinned: Problem, cover: list[Limit], request: Request, notes: list[str]) -> Plan:
    """Solves with all limits on cover, then with each one dropped in turn, and last with none."""
    deadline = time.monotonic() + request.seconds
    all_but_one = [[other for other in cover if other.rule != limit.rule] for limit in cover]
    tries = list(dict.fromkeys(map(tuple, (cover, *all_but_one, []))))
    is_certain = True
    for kept in tries:
        if kept and not is_certain:
            continue
        seconds = max(deadline - time.monotonic(), min(request.seconds, _LEAST_SECONDS))
        attempt = replace(request, time_limit=seconds, checks_feasibility=True)
        found = run(replace(pinned, limits=(*pinned.limits, *kept)), attempt, Watcher(), ()).plan
        if found.objective is not None:
            if len(kept) < len(cover):
                rules = listed(dict.fromkeys(limit.rule for limit in cover))
                dropped = listed(dict.fromkeys(x.rule for x in cover if x not in kept))
                reason = "No breaks let" if is_certain else "No breaks were found in time that let"
                without = "it" if len({limit.rule for limit in cover}) == 1 else dropped
                notes.append(f"{reason} these people keep {rules}: placed without {without}.")
            return found
        if found.stopped_by == "interrupt":
            raise KeyboardInterrupt
        is_certain = is_certain and found.status == "infeasible"
    if found.stopped_by == "error":
        raise EngineError("\n".join(("no placement of the breaks was found", *found.messages)))
    return found


def _as_given(row: PlannedShift, team: Team) -> PlannedShift:
    start = clock(team.shift.start)
    return replace(row, template=team.name, start=start, minutes=team.shift.minutes)


def _bound(problem: Problem, teams: Teams, found: Plan, scored: Plan) -> float | None:
    """Returns the solver's bound plus the costs of shifts and jobs, or None if wages differ."""
    if found.bound is None or found.costs["wages"] != scored.costs["wages"]:
        return None
    # Crews with the same times may end up with the same breaks, and so count as one shift.
    fewest = len({(team.shift.start, team.shift.minutes) for team in teams})
    fixed = problem.shift_weight * fewest + problem.job_weight * len(moved_jobs(scored))
    return plain_number(Fraction(str(found.bound)) + fixed)
