"""A plan's jobs: where they are, which rules that breaks, and what each move is worth."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, clock, clock_minutes, duration_text
from shiftdsl._basics.text import plain_number, quoted
from shiftdsl._plan.plan import Coverage, PlannedJob
from shiftdsl._problem.jobs import Job, JobMoves
from shiftdsl._problem.problem import Problem


class Effect(NamedTuple):
    """What another start for one job adds. With scenarios, the figures are their means."""

    objective: Fraction = Fraction()
    shortfall: Fraction = Fraction()  # in slots
    breaks_a_rule: bool = False  # a slot would be shorter than it may be


class JobLedger:
    """Prices the move of one job while all else stays: the shifts, the roles and other moves."""

    def __init__(self, problem: Problem, scenarios: Sequence[Mapping[str, Coverage]]) -> None:
        self._problem = problem
        # By scenario, skill and slot: the people who are missing, or below 0 to spare.
        self._missing = [
            [[int(a - b) for a, b in zip(c.smoothed, c.staffed, strict=True)] for c in own.values()]
            for own in scenarios
        ]

    def effect(self, job: Job, now: int, then: int) -> Effect:
        problem, change = self._problem, self._change(job, now, then)
        over = under = 0
        breaks_a_rule = False
        for scenario, missing in zip(problem.each_scenario, self._missing, strict=True):
            own, most = missing[job.skill], scenario.most_short[job.skill]
            for slot, more in change.items():
                under += max(0, own[slot] + more) - max(0, own[slot])
                over += max(0, -own[slot] - more) - max(0, -own[slot])
                breaks_a_rule |= bool(most and more > 0 and own[slot] + more > most[slot])
        on_cover = over * problem.over_weights[job.skill] + under * problem.under_weights[job.skill]
        weight = problem.job_weight * (bool(then) - bool(now))
        count = len(self._missing)
        return Effect(on_cover / count + weight, Fraction(under, count), breaks_a_rule)

    def move(self, job: Job, now: int, then: int) -> None:
        for slot, more in self._change(job, now, then).items():
            for missing in self._missing:
                missing[job.skill][slot] += more

    def _change(self, job: Job, now: int, then: int) -> Counter[int]:
        change = Counter(dict.fromkeys(job.slots(self._problem.calendar, then), job.people))
        change.subtract(dict.fromkeys(job.slots(self._problem.calendar, now), job.people))
        return change


def planned_jobs(
    problem: Problem, moves: JobMoves = (), scenarios: Sequence[Mapping[str, Coverage]] = ()
) -> Iterator[PlannedJob]:
    calendar, ledger = problem.calendar, JobLedger(problem, scenarios if any(moves) else ())
    for job, move in zip_longest(problem.jobs, moves):
        saving, averted, is_needed = ledger.effect(job, move, 0) if move else Effect()
        days = tuple(calendar.days[day] for day in job.days)
        facts = job.name, problem.skills[job.skill], days, clock(job.start), job.minutes, job.people
        minutes = (job.made + (move or 0)) * calendar.slot_minutes
        yield PlannedJob(*facts, minutes, plain_number(saving), plain_number(averted), is_needed)


def nearest_move(job: Job, start: int) -> int:
    """Returns the minutes from a job's start to the nearest such time on the clock."""
    return (start - job.start + DAY_MINUTES // 2) % DAY_MINUTES - DAY_MINUTES // 2


def minutes_moved(job: Job, planned: PlannedJob) -> int:
    """Where the spec has since given the job another time, a move keeps its new start."""
    if not planned.moved_minutes or planned.start in ("", clock(job.start)):
        return planned.moved_minutes
    return nearest_move(job, clock_minutes(planned.start) + planned.moved_minutes)


def job_moves_of(problem: Problem, jobs: Iterable[PlannedJob]) -> JobMoves | None:
    """Returns a plan's moves for the jobs of these names, or None unless they are whole slots."""
    planned, slot = {job.name: job for job in jobs}, problem.calendar.slot_minutes
    own = [
        (minutes_moved(job, planned[job.name]) if job.name in planned else 0) - job.made * slot
        for job in problem.jobs
    ]
    return None if any(each % slot for each in own) else tuple(each // slot for each in own)


def job_breaches(problem: Problem, moves: JobMoves) -> Iterator[str]:
    slot = problem.calendar.slot_minutes
    for job, move in zip(problem.jobs, moves, strict=False):
        if move not in job.moves:
            way, most = ("later", job.moves[-1]) if move > 0 else ("earlier", -job.moves[0])
            allowed = f"its {way} is {duration_text(most * slot)}" if most else f"it has no {way}"
            moved = f"{duration_text(abs(move) * slot)} {way}"
            yield f"job {quoted(job.name)} is {moved}, but {allowed}"


def count_moved(moves: JobMoves) -> int:
    return sum(map(bool, moves))
