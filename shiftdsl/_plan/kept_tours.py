"""Sets a plan beside its baseline, and lets as many people as it can keep their tours."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from shiftdsl._plan.plan import Plan, PlannedShift, Tour
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.tours import Days

_Team = tuple[str, str, int, str]  # a template, a start, a length and a role


def against(baseline: Plan | None, plan: Plan, problem: Problem) -> Plan:
    if baseline is None:
        return plan
    names = [template.name for template in problem.templates]
    rules = {names[each.templates[0]]: each.tour for each in problem.contracts}
    old, tours = _by_team(_todays_tours(baseline), plan), list[Tour]()
    for team, own in _by_team(plan.tours, plan).items():
        rule = rules[team[0]]
        # Crews that differ only in their breaks cannot trade days.
        shifts = {
            (s.breaks, s.handover) for s in plan.shifts if _is_on(team, s) and not s.staggered
        }
        if len(shifts) > 1:
            tours += (t for t in plan.tours if (t.template, t.start, t.minutes, t.skill) == team)
            continue
        if rule and team in old:
            counts = [
                sum(n for days, n in own.items() if day in days) for day in range(len(plan.days))
            ]
            own = Counter(rule.split_keeping(counts, old[team]))
        tours += (
            Tour(*team, tuple(plan.days[day] for day in days), people)
            for days, people in sorted(own.items())
        )
    return replace(plan, baseline=baseline, tours=tuple(tours))


def _todays_tours(baseline: Plan) -> Iterator[Tour]:
    """A roster has everyone's own, also where one person's leave spoils their team's tours."""
    yield from () if baseline.roster else baseline.tours
    for row in baseline.roster:
        worked = {day: shift for day, shift in zip(baseline.days, row.days, strict=True) if shift}
        for shift in set(worked.values()):
            days = tuple(day for day, own in worked.items() if own == shift)
            yield Tour(shift.template, shift.start, shift.minutes, row.skill, days, 1)


def _is_on(team: _Team, row: PlannedShift) -> bool:
    return (row.template, row.start, row.minutes) == team[:3] and any(row.staff[team[3]])


def _by_team(tours: Iterable[Tour], plan: Plan) -> dict[_Team, Counter[Days]]:
    teams: dict[_Team, Counter[Days]] = defaultdict(Counter)
    for tour in tours:
        days = tuple(sorted(map(plan.days.index, tour.days)))
        teams[tour.template, tour.start, tour.minutes, tour.skill][days] += tour.people
    return dict(teams)
