"""The jobs as arrays, for our own solvers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._problem.problem import Problem

_Ints = NDArray[np.int64]


class JobTable(NamedTuple):
    weight: float  # in cost units
    most_moved: int
    # By job. Moves and lengths are in slots.
    skills: _Ints
    people: _Ints
    lengths: _Ints
    earliest: _Ints
    latest: _Ints
    first_days: _Ints  # where its days begin in `starts`, and one more at the end
    starts: _Ints  # as first planned, in slots of the cycle

    @property
    def movable(self) -> _Ints:
        """The jobs that may move, in the order of their first starts."""
        (jobs,) = np.nonzero((self.earliest < self.latest) & (self.most_moved > 0))
        return np.asarray(jobs[np.argsort(self.starts[self.first_days[jobs]], kind="stable")])

    def each_move(self) -> tuple[_Ints, _Ints]:
        """Returns each move that is not 0, as its job and its slots."""
        jobs, moves = _runs(self.movable, self.earliest, self.latest + 1)
        return self.movable[jobs[moves != 0]], moves[moves != 0]

    def listed_moves(self) -> list[list[int]]:
        return list(np.transpose(self.each_move()).tolist())

    def each_day(self, jobs: _Ints) -> tuple[_Ints, _Ints]:
        """Returns each day of these jobs, as the job's place in `jobs` and the first slot."""
        places, days = _runs(jobs, self.first_days[:-1], self.first_days[1:])
        return places, self.starts[days]


def _runs(which: _Ints, firsts: _Ints, ends: _Ints) -> tuple[_Ints, _Ints]:
    """Lists these ranges one after another, each value with its range's place in `which`."""
    sizes = (ends - firsts)[which]
    places = np.arange(len(which)).repeat(sizes)
    return places, np.arange(sizes.sum()) + (firsts[which] - np.cumsum(sizes) + sizes)[places]


def job_table(problem: Problem) -> JobTable:
    calendar, jobs = problem.calendar, problem.jobs
    facts = [(j.skill, j.people, j.length(calendar), j.moves[0], j.moves[-1]) for j in jobs]
    skills, people, lengths, earliest, latest = np.array(facts, np.int64).reshape(-1, 5).T.copy()
    return JobTable(
        float(problem.in_units(problem.job_weight)),
        problem.most_jobs_moved,
        *(skills, people, lengths, earliest, latest),
        first_days=np.cumsum([0, *(len(job.days) for job in jobs)], dtype=np.int64),
        starts=np.array([slot for job in jobs for slot in job.first_slots(calendar)], np.int64),
    )
