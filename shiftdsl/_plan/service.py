"""The service that a plan gives callers.

Each slot is a queue of its own, with the calls that came in it and the people whom the plan puts
on the skill, less those whom its jobs take. A peak or a backlog moves no calls.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil

from shiftdsl._demand.erlang import CallQueue
from shiftdsl._language.spec import CallSource
from shiftdsl._plan.cover import BestCover, Curves
from shiftdsl._plan.jobs import job_moves_of
from shiftdsl._plan.plan import Coverage, Plan, RealService, cover_by_scenario, shift_of
from shiftdsl._problem.jobs import JobMoves, job_work
from shiftdsl._problem.limits import Limit, Total
from shiftdsl._problem.problem import Problem

DECIMALS = 9

Lines = Mapping[str, Coverage]  # by skill


def with_service_levels(plan: Plan, problem: Problem) -> Plan:
    """Adds the service levels to a plan that was scored for this problem, if it has calls."""
    if not problem.calls or plan.objective is None:
        return plan
    given = cover_by_scenario(plan)
    served = _each_served(problem, given, job_moves_of(problem, plan.jobs) or ())
    scenarios = tuple(
        replace(s, skills=own) for s, own in zip(plan.scenarios, served, strict=False)
    )
    skills, names = dict(plan.skills), [each.name for each in scenarios] or [""]
    for name, sources in sources_by_skill(problem).items():
        pooled = _pooled(skills[name], [own[name] for own in served])
        skills[name] = _with_targets(pooled, sources, names)
    return replace(plan, skills=skills, scenarios=scenarios)


def service_values(
    problem: Problem, scenarios: Sequence[Lines], job_moves: JobMoves
) -> dict[Limit, Fraction]:
    """Returns the level that each limit on service looks at, just as a plan reports it."""
    if not (limits := problem.limits_on("service")):
        return {}
    served, per_day = _each_served(problem, scenarios, job_moves), problem.calendar.slots_per_day

    @cache
    def slots_of(skill: int) -> list[tuple[float, float | None]]:
        lines = [own[problem.skills[skill]] for own in served]
        line = _pooled(lines[0], lines)
        return list(zip(line.calls or (), line.service_level or (), strict=True))

    def level(total: Total) -> Fraction:
        slots = slots_of(total.role or 0)
        own = slots if total.day is None else slots[total.day * per_day :][:per_day]
        return Fraction(str(1 if (share := weighted_level(own)) is None else share))

    return {limit: level(limit.total) for limit in limits}


def _each_served(problem: Problem, scenarios: Sequence[Lines], moves: JobMoves) -> list[Lines]:
    names, calendar = [each.name for each in problem.scenarios] or [""], problem.calendar
    work = job_work(problem.with_jobs_moved(moves).jobs, len(problem.skills), calendar)
    on_jobs, seconds = dict(zip(problem.skills, work, strict=True)), calendar.slot_minutes * 60
    sources = sources_by_skill(problem).items()

    def served(lines: Lines, name: str) -> Lines:
        return {**lines, **{k: _served(lines[k], v, name, seconds, on_jobs[k]) for k, v in sources}}

    return list(map(served, scenarios, names))


def with_real_service(plan: Plan, problem: Problem) -> Plan:
    """Adds the service levels, and also those on the real dates that `typical` merged."""
    plan, by_skill = with_service_levels(plan, problem), sources_by_skill(problem)
    names = dict.fromkeys(name for source in problem.calls for name in source.real)
    if not names or plan.objective is None:
        return plan
    real: dict[str, list[RealService]] = {skill: [] for skill in by_skill}
    at_work = at_work_in(plan, problem)
    moved = problem.with_jobs_moved(job_moves_of(problem, plan.jobs) or ())
    on_jobs = job_work(moved.jobs, len(problem.skills), problem.calendar)
    for name in names:
        for skill, line in _as_staffed(plan, problem, at_work, name).items():
            own = (each for each in by_skill[skill] if name in each.real)
            sources = [replace(each, traffic={"": each.real[name]}) for each in own]
            busy = on_jobs[problem.skills.index(skill)]
            line = _served(line, sources, "", plan.slot_minutes * 60, busy)
            slots = list(zip(line.calls or (), line.service_level or (), strict=True))
            if (level := weighted_level(slots)) is not None:
                real[skill].append(RealService(name, sum(line.calls or ()), level))
    lines = {k: replace(plan.skills[k], real_service=tuple(own)) for k, own in real.items()}
    return replace(plan, skills={**plan.skills, **lines})


def sources_by_skill(problem: Problem) -> dict[str, list[CallSource]]:
    by_skill: dict[str, list[CallSource]] = {}
    for source in problem.calls:
        by_skill.setdefault(source.skill, []).append(source)
    return by_skill


def at_work_in(plan: Plan, problem: Problem) -> list[list[int]]:
    at_work = [[0] * problem.calendar.slot_count for _ in problem.roles]
    for row, (role, name) in product(plan.shifts, enumerate(problem.role_names)):
        for day, people in enumerate(row.staff.get(name, ())):
            for slot in problem.covered_slots(shift_of(row), day) if people else ():
                at_work[role][slot] += people
    return at_work


def _as_staffed(plan: Plan, problem: Problem, at_work: Curves, name: str) -> dict[str, Coverage]:
    """Returns the coverage of the skills with calls, once roles have followed one week's calls."""
    lines = {source.skill: plan.skills[source.skill] for source in problem.calls}
    if not any(lines.keys() & skills.keys() for skills in plan.roles.values()):
        return lines
    demand = {skill: list(map(ceil, line.demand)) for skill, line in plan.skills.items()}
    for source in (each for each in problem.calls if name in each.real):
        needed = CallQueue(source.rules, plan.slot_minutes * 60).people_needed
        slots = zip(source.of("").counts, *source.real[name], strict=True)
        for slot, (usual, count, handle) in enumerate(slots):
            if usual or count:
                demand[source.skill][slot] = needed(count, handle)
    real = replace(problem, demand=tuple(map(tuple, demand.values())), scenarios=())
    staffed = dict(zip(problem.skills, BestCover(real, at_work).staffed, strict=True))
    return {skill: replace(line, staffed=tuple(staffed[skill])) for skill, line in lines.items()}


def weighted_level(slots: Iterable[tuple[float, float | None]]) -> float | None:
    """Returns the share of all these slots' calls that is answered in time."""
    calls = in_time = 0.0
    for count, level in slots:
        if level is not None:
            calls += count
            in_time += count * level
    return round(in_time / calls, DECIMALS) if calls else None


def _served(
    coverage: Coverage,
    sources: Sequence[CallSource],
    scenario: str,
    seconds: int,
    on_jobs: Sequence[int],
) -> Coverage:
    calls = [0.0] * len(coverage.staffed)
    levels: list[float | None] = [None] * len(calls)
    lost = list(levels)
    for source in sources:
        queue = CallQueue(source.rules, seconds)
        for slot, (count, handle) in enumerate(zip(*source.of(scenario), strict=True)):
            if count:
                people = max(0, int(coverage.staffed[slot]) - on_jobs[slot])
                in_time, at_all = queue.reached(count, handle, people)
                calls[slot], levels[slot] = count, round(in_time, DECIMALS)
                lost[slot] = round(1 - at_all, DECIMALS) if source.rules.patience_seconds else None
    abandoned = tuple(lost) if any(each.rules.patience_seconds for each in sources) else None
    return replace(coverage, calls=tuple(calls), service_level=tuple(levels), abandoned=abandoned)


def _pooled(coverage: Coverage, scenarios: Sequence[Coverage]) -> Coverage:
    calls = list(zip(*(each.calls or () for each in scenarios), strict=True))

    def pooled(curves: list[tuple[float | None, ...] | None]) -> tuple[float | None, ...] | None:
        if not curves[0] or not curves[1:]:
            return curves[0]
        shares = zip(*(curve or () for curve in curves), strict=True)
        return tuple(map(weighted_level, map(zip, calls, shares)))

    return replace(
        coverage,
        calls=tuple(sum(slot) / len(slot) for slot in calls),
        service_level=pooled([each.service_level for each in scenarios]),
        abandoned=pooled([each.abandoned for each in scenarios]),
    )


def _with_targets(
    coverage: Coverage, sources: Sequence[CallSource], scenarios: Sequence[str]
) -> Coverage:
    """Adds each slot's target. Targets can differ between a skill's demand statements."""
    shares: list[float | None] = [None] * len(coverage.staffed)
    waits = list(shares)
    for source in sources:
        target = float(source.rules.answer_share), float(source.rules.answer_seconds)
        counts = zip(*(source.of(name).counts for name in scenarios), strict=True)
        for slot, own in enumerate(counts):
            if any(own):
                shares[slot], waits[slot] = target
    typical = next((source.typical for source in sources if source.typical), None)
    return replace(
        coverage, service_target=tuple(shares), answer_seconds=tuple(waits), typical=typical
    )
