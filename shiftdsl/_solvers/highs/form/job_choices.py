"""Jobs in the linear form. Demand has each where it was planned, and a variable moves it away."""

import numpy as np

from shiftdsl._problem.jobs import JobMoves
from shiftdsl._solvers.common.arrays import Floats
from shiftdsl._solvers.common.job_table import JobTable
from shiftdsl._solvers.highs.programme import ProgrammeBuilder


class JobChoices:
    """`variables`, `jobs` and `moves` have an entry for each move that a job may make."""

    def __init__(self, table: JobTable, builder: ProgrammeBuilder) -> None:
        self.table, (self.jobs, self.moves) = table, table.each_move()
        costs, movable = np.full(len(self.jobs), table.weight), table.movable
        self.variables = builder.columns(costs, 1, "move_job", job=self.jobs, move=self.moves)
        rows = np.zeros(len(table.skills), np.int64)
        rows[movable] = builder.rows(-np.inf, np.ones(len(movable)), "one_start", job=movable)
        builder.put(rows[self.jobs], self.variables, 1)
        if table.most_moved < len(movable):
            builder.put(builder.rows(-np.inf, table.most_moved, "jobs_moved"), self.variables, 1)

    def values(self, moves: JobMoves) -> Floats:
        chosen = np.array(moves, np.int64)[self.jobs] if moves else 0
        return np.asarray(self.moves == chosen, np.float64)

    def rounded(self, values: Floats) -> JobMoves:
        """Gives each job that mostly moves its likeliest move, as far as the limit allows."""
        if not len(self.jobs):
            return ()
        shares, count = values[self.variables], len(self.table.skills)
        moves, away = np.zeros(count, np.int64), np.bincount(self.jobs, shares, count)
        order = np.argsort(shares, kind="stable")
        moves[self.jobs[order]] = self.moves[order]  # the last and largest counts
        stays = away < 0.5
        stays[np.argsort(-away, kind="stable")[self.table.most_moved :]] = True
        return tuple(np.where(stays, 0, moves).tolist())
