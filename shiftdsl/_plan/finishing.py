"""Adds to a finished plan the figures that are too slow to work out for each plan of a search."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from operator import gt, sub

from shiftdsl._basics.groups import overlapping
from shiftdsl._basics.text import plain_number
from shiftdsl._plan.cover import Curves
from shiftdsl._plan.jobs import Effect, job_moves_of
from shiftdsl._plan.plan import Plan, moved_jobs
from shiftdsl._plan.scorer import fit
from shiftdsl._plan.service import at_work_in, with_real_service
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.problem import Problem

_MOST_SLOTS_REFITTED = 20_000  # over all moves and scenarios
_SLOTS_A_READING = 10  # of the cycle, which cost as much as refitting one


def finished(plan: Plan, problem: Problem) -> Plan:
    return with_exact_savings(with_real_service(plan, problem), problem)


def with_exact_savings(plan: Plan, problem: Problem) -> Plan:
    """Prices the moves of jobs anew where peaks and roles could follow a job back."""
    moves = job_moves_of(problem, plan.jobs)
    if not (moves and any(moves) and (problem.peaks or problem.has_roles)):
        return plan
    at_work, jobs, left = at_work_in(plan, problem), list(plan.jobs), _MOST_SLOTS_REFITTED
    for number in map(plan.jobs.index, moved_jobs(plan)):
        slots = _linked_slots(problem, number, moves[number])
        work = len(slots) + problem.calendar.slot_count // _SLOTS_A_READING
        if (left := left - work * len(problem.each_scenario)) < 0:
            break
        back = (*moves[:number], 0, *moves[number + 1 :])
        now, then = (_outcome(problem, each, at_work, slots) for each in (moves, back))
        jobs[number] = replace(
            jobs[number],
            saving=plain_number(then.objective - now.objective - problem.job_weight),
            averted=plain_number(then.shortfall - now.shortfall),
            is_needed=then.breaks_a_rule and jobs[number].is_needed,
        )
    return replace(plan, jobs=tuple(jobs))


def _linked_slots(problem: Problem, number: int, move: int) -> set[int]:
    """Returns the slots whose cover may depend on a job's start."""
    if problem.backlogs and problem.has_roles:
        return set(range(problem.calendar.slot_count))
    job, calendar = problem.jobs[number], problem.calendar
    groups = [[*job.slots(calendar), *job.slots(calendar, move)]]
    groups += ([*peak.slots, *peak.window] for peak in problem.peaks)
    own = next(group for group in overlapping(groups) if 0 in group)
    return {slot for index in own for slot in groups[index]}


def _outcome(problem: Problem, moves: JobMoves, at_work: Curves, slots: set[int]) -> Effect:
    """Scores the cover with nobody at work outside these slots, which is far quicker."""
    there = [[people * (slot in slots) for slot, people in enumerate(own)] for own in at_work]
    scenarios = [
        replace(each, peaks=tuple(peak for peak in each.peaks if peak.slots[0] in slots))
        for each in problem.with_jobs_moved(moves).each_scenario
    ]
    fits = [fit(each, there) for each in scenarios]

    def too_short() -> Iterator[bool]:
        for scenario, own in zip(scenarios, fits, strict=True):
            for most, line in zip(scenario.most_short, own.skills.values(), strict=True):
                excess = list(map(gt, map(sub, line.smoothed, line.staffed), most or ()))
                yield from (excess[slot] for slot in slots if most)

    return Effect(
        sum(sum(own.costs.values()) for own in fits) / Fraction(len(fits)),
        Fraction(sum(own.amounts["under"] for own in fits), len(fits)),
        any(too_short()),
    )
