"""Takes back the moves of jobs that gain nothing, and shortens those that go too far."""

from dataclasses import replace

from shiftdsl._plan.jobs import JobLedger
from shiftdsl._plan.plan import cover_by_scenario
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import Attempt, Found


def with_fewer_moves(problem: Problem, found: Found, attempt: Attempt, may_improve: bool) -> Found:
    """Returns a plan that is no worse. Its `objective` is left for the scorer to correct."""
    if not any(found.job_moves):
        return found
    plan, moves = found.scored(problem).plan, list(found.job_moves)
    ledger = JobLedger(problem, cover_by_scenario(plan))
    before = None
    while before is None or (before != moves and not attempt.is_over):
        before = moves.copy()
        for number, job in enumerate(problem.jobs):
            now = moves[number]
            for nearer in sorted((move for move in job.moves if abs(move) < abs(now)), key=abs):
                rise, _, breaks_a_rule = ledger.effect(job, now, nearer)
                if not breaks_a_rule and (rise <= 0 if may_improve else not rise):
                    ledger.move(job, now, nearer)
                    moves[number] = nearer
                    break
    return replace(found, job_moves=tuple(moves))
