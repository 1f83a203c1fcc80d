"""The jobs of a round: a few that are near in time may move, and the others stay put."""

from dataclasses import replace
from operator import add
from random import Random

from shiftdsl._plan.jobs import count_moved
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import Found
from shiftdsl._solvers.common.job_table import job_table
from shiftdsl._solvers.minizinc.rounds.tuning import ROUNDS


class FewJobs:
    def __init__(self, whole: Problem, moves: JobMoves, is_mip: bool, random: Random) -> None:
        movable = job_table(whole).movable.tolist()
        first = random.randrange(len(movable) or 1)
        free = set((movable * 2)[first : first + ROUNDS.free_jobs[is_mip]])
        self._kept = [0 if n in free or not moves else moves[n] for n in range(len(whole.jobs))]
        count = count_moved(self._kept)
        self.kept_cost, self.problem = count * whole.job_weight, whole
        if movable:
            placed = whole.with_jobs_moved(self._kept)
            jobs = (job if n in free else job.fixed() for n, job in enumerate(placed.jobs))
            limits = (
                replace(x, most=x.most_of(1) - count) if x.total.measure == "jobs_moved" else x
                for x in whole.limits
            )
            self.problem = replace(placed, jobs=tuple(jobs), limits=tuple(limits))

    def whole_plan(self, found: Found) -> Found:
        moves = tuple(map(add, found.job_moves, self._kept))
        return replace(found, objective=found.objective + self.kept_cost, job_moves=moves)
