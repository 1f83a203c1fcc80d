"""The service that a plan gives callers. It is added to finished plans, and no solver sees it.

Each slot is a queue of its own, with the calls that came in it and the people whom the plan puts
on the skill. A peak or a backlog moves no calls.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import ceil

from shiftdsl._demand.erlang import CallQueue
from shiftdsl._language.spec import CallSource
from shiftdsl._plan.cover import BestCover, Curves
from shiftdsl._plan.plan import Coverage, Plan, RealService, shift_of
from shiftdsl._problem.problem import Problem

_DECIMALS = 9


def with_service_levels(plan: Plan, problem: Problem) -> Plan:
    """Adds the service levels to a plan that was scored for this problem, if it has calls."""
    if not (by_skill := _by_skill(problem)) or plan.objective is None:
        return plan
    seconds = plan.slot_minutes * 60

    def served(skills: Mapping[str, Coverage], scenario: str) -> dict[str, Coverage]:
        own = {k: _served(skills[k], v, scenario, seconds) for k, v in by_skill.items()}
        return {**skills, **own}

    scenarios = tuple(replace(s, skills=served(s.skills, s.name)) for s in plan.scenarios)
    skills = dict(plan.skills) if scenarios else served(plan.skills, "")
    for name, sources in by_skill.items():
        if scenarios:
            skills[name] = _pooled(skills[name], [each.skills[name] for each in scenarios])
        skills[name] = _with_targets(skills[name], sources, [s.name for s in scenarios] or [""])
    return replace(plan, skills=skills, scenarios=scenarios)


def with_real_service(plan: Plan, problem: Problem) -> Plan:
    """Adds the service levels, and also those on the real dates that `typical` merged."""
    plan, by_skill = with_service_levels(plan, problem), _by_skill(problem)
    names = dict.fromkeys(name for source in problem.calls for name in source.real)
    if not names or plan.objective is None:
        return plan
    real: dict[str, list[RealService]] = {skill: [] for skill in by_skill}
    at_work = at_work_in(plan, problem)
    for name in names:
        for skill, line in _as_staffed(plan, problem, at_work, name).items():
            own = (each for each in by_skill[skill] if name in each.real)
            sources = [replace(each, traffic={"": each.real[name]}) for each in own]
            line = _served(line, sources, "", plan.slot_minutes * 60)
            slots = list(zip(line.calls or (), line.service_level or (), strict=True))
            if (level := weighted_level(slots)) is not None:
                real[skill].append(RealService(name, sum(line.calls or ()), level))
    lines = {k: replace(plan.skills[k], real_service=tuple(own)) for k, own in real.items()}
    return replace(plan, skills={**plan.skills, **lines})


def _by_skill(problem: Problem) -> dict[str, list[CallSource]]:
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
    return round(in_time / calls, _DECIMALS) if calls else None


def _served(
    coverage: Coverage, sources: Sequence[CallSource], scenario: str, seconds: int
) -> Coverage:
    calls = [0.0] * len(coverage.staffed)
    levels: list[float | None] = [None] * len(calls)
    for source in sources:
        queue = CallQueue(source.rules, seconds)
        for slot, (count, handle) in enumerate(zip(*source.of(scenario), strict=True)):
            if count:
                level = queue.level_reached(count, handle, int(coverage.staffed[slot]))
                calls[slot], levels[slot] = count, round(level, _DECIMALS)
    return replace(coverage, calls=tuple(calls), service_level=tuple(levels))


def _pooled(coverage: Coverage, scenarios: Sequence[Coverage]) -> Coverage:
    calls = list(zip(*(each.calls or () for each in scenarios), strict=True))
    levels = zip(*(each.service_level or () for each in scenarios), strict=True)
    by_slot = (zip(*slot, strict=True) for slot in zip(calls, levels, strict=True))
    return replace(
        coverage,
        calls=tuple(sum(slot) / len(slot) for slot in calls),
        service_level=tuple(map(weighted_level, by_slot)),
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
