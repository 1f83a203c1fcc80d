"""The service that a plan gives callers. It is added to finished plans, and no solver sees it.

Each slot is a queue of its own, with the calls that came in it and the people whom the plan puts
on the skill. A peak or a backlog moves no calls.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from shiftdsl._demand.erlang import CallQueue
from shiftdsl._language.spec import CallSource
from shiftdsl._plan.plan import Coverage, Plan
from shiftdsl._problem.problem import Problem

_DECIMALS = 9


def with_service_levels(plan: Plan, problem: Problem) -> Plan:
    """Adds the service levels to a plan that was scored for this problem, if it has calls."""
    by_skill: dict[str, list[CallSource]] = {}
    for source in problem.calls:
        by_skill.setdefault(source.skill, []).append(source)
    if not by_skill or plan.objective is None:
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
    return replace(coverage, service_target=tuple(shares), answer_seconds=tuple(waits))
