"""What HiGHS does beside the search in `auto`: a bound, a proof where one is near, and polish."""

import math
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue

import numpy as np

from shiftdsl._basics.threads import start_thread
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.auto.bounds import LowerBounds
from shiftdsl._solvers.auto.polishing import Polishing, PolishTurns
from shiftdsl._solvers.common.arrays import Arrays, Ints
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.common.interface import MIP_LARGEST_WEIGHT, Bound, Infeasible, Job
from shiftdsl._solvers.common.search import Candidate, LocalSearch
from shiftdsl._solvers.highs.feasibility import find_any_plan
from shiftdsl._solvers.highs.integer import solve_whole
from shiftdsl._solvers.highs.people import Columns
from shiftdsl._solvers.highs.relaxation import Relaxed, useful_columns
from shiftdsl._solvers.highs.worker import Worker, overdue_after

# Columns up to which a proof is worth a try, for each second of the time limit: where the limit
# on shifts binds, where only their cost counts, and where the choice of shifts is free.
_PROVABLE_LIMITED, _PROVABLE_PRICED, _PROVABLE_FREE = 30, 300, 5_000
_ALWAYS_PROVABLE = 100
_NEVER_GIVEN_UP = 300  # the search needs no second thread for so few
_BREAK_WEIGHT = 0.2  # a variable of a staggered break counts as so many columns
_MOST_POLISHED_BREAKS = 1_500  # HiGHS finds nothing among more such variables
_TRIAL_SHARE = 0.1  # of the time limit, for a proof to shrink its gap
_POLISH_SHARE, _POLISH_SECONDS = 0.05, (0.3, 10.0)
# A proof goes on while each trial leaves no more than this share of its gap.
_GAP_LEFT = 0.6
# The dearer bounds wait so long, since the search may meet a quick one.
_HEAD_START_SHARE, _HEAD_START_SECONDS = 0.15, 4.0
_LONGEST_PLANNED_SECONDS = 3600.0
_TICK = 0.02


class Assistant:
    """Works in a thread of its own, and puts crews, bounds and proofs in `results`."""

    def __init__(self, problem: Problem, arrays: Arrays, job: Job, search: LocalSearch) -> None:
        self._problem, self._arrays, self._job, self._search = problem, arrays, job, search
        self._seconds = min(job.seconds_left, _LONGEST_PLANNED_SECONDS)
        self._evaluate = search.evaluator()
        self._is_closed = threading.Event()
        self._thread: threading.Thread | None = None
        self.worker = Worker()
        self.results: SimpleQueue[Ints | Bound | Infeasible] = SimpleQueue()
        self.bounds = LowerBounds(
            arrays,
            self._seconds,
            job.threads,
            self.worker,
            self._is_over,
            lambda steps: self.results.put(Bound(problem.proven_bound(steps))),
            search.suggest,
        )
        self.failure: Exception | None = None

    def start(self) -> None:
        self._thread = start_thread(self._run)

    def close(self) -> None:
        self._is_closed.set()
        if self._thread:
            self._thread.join()
        self.worker.close()

    def check_feasibility(self) -> None:
        def give_up() -> bool:
            return self._is_over() or self._search.best is not None

        exists = self.worker.call(
            find_any_plan, self._arrays, give_up=give_up, on_message=self.results.put
        )
        if exists is False:
            self.results.put(Infeasible())

    def _is_over(self) -> bool:
        return self._is_closed.is_set() or self._job.is_over

    def _run(self) -> None:
        try:
            relaxed = self.bounds.find_quick_ones()
            self.check_feasibility()
            while relaxed and not self._search.best and not self._is_closed.wait(_TICK):
                pass
            if relaxed and self._search.best:
                self._improve(relaxed, self._search.best)
        except Exception as failure:
            self.failure = failure

    def _improve(self, relaxed: Relaxed, first: Candidate) -> None:
        search, limit = self._search, self._arrays.max_shifts
        has_tried_proof = self._try_proof(relaxed, first, _ALWAYS_PROVABLE)
        if limit is None or len(relaxed.support) <= limit:
            first = self._polish(relaxed, first, relaxed.support)[0]
        polishing = Polishing(search, relaxed.support, first, self._job.seed)
        turns = PolishTurns(search, self._seconds, shares_thread=self._job.threads == 1)
        head_start = min(_HEAD_START_SHARE * self._seconds, _HEAD_START_SECONDS)
        bound_at, sized = time.monotonic() + head_start, None
        while not self._is_over():
            best, started = polishing.best, time.monotonic()
            is_limited = limit is not None and len(self._arrays.shifts_of(best.crews)) >= limit
            is_ripe = polishing.has_settled or not self._arrays.shifts_matter
            if not has_tried_proof and is_ripe and best is not sized:
                sized = best
                has_tried_proof = self._try_proof(relaxed, best, self._provable(is_limited))
            elif started > bound_at and (is_ripe or is_limited):
                bound_at = math.inf
                if not has_tried_proof:  # which begins with the same cuts
                    self.bounds.by_cuts(relaxed, best.cost)
                self.bounds.by_parts(relaxed, best.cost)
            elif turns.take(is_limited or search.polishes_itself):
                polished, is_finished = self._polish(relaxed, *polishing.next_neighbourhood())
                turns.record(time.monotonic() - started, polished.cost < polishing.best.cost)
                polishing.record(polished, is_finished)
            else:
                self._is_closed.wait(_TICK)

    def _break_variables(self, options: Ints) -> int:
        return int((self._arrays.variables_a_duty[options] - 1).sum())

    def _provable(self, is_limited: bool) -> float:
        if is_limited:
            return self._seconds * _PROVABLE_LIMITED
        return self._seconds * (_PROVABLE_PRICED if self._arrays.shift_weight else _PROVABLE_FREE)

    def _try_proof(self, relaxed: Relaxed, best: Candidate, most_columns: float) -> bool:
        """Solves the whole problem while its gap closes fast. Says whether it is small enough."""
        if self._arrays.limits.is_ratio.any():
            relaxed = relaxed._replace(most=most_people(self._arrays, best.cost))
        columns = useful_columns(relaxed, best.cost)
        size = len(columns.options) + _BREAK_WEIGHT * self._break_variables(columns.options)
        if size > most_columns or self._arrays.largest_weight > MIP_LARGEST_WEIGHT:
            return False
        trial = _TRIAL_SHARE * self._seconds
        review_at, last_gap = time.monotonic() + trial, best.cost - self.bounds.highest

        def is_stuck() -> bool:
            nonlocal review_at, last_gap
            if time.monotonic() < review_at or (size <= _NEVER_GIVEN_UP and self._job.threads > 1):
                return False
            gap = min(best.cost, (self._search.best or best).cost) - self.bounds.highest
            review_at, earlier_gap, last_gap = review_at + trial, last_gap, gap
            return gap > earlier_gap * _GAP_LEFT

        # The columns that are left out allow only plans that are worse than the best.
        self._solve(
            columns, best, math.inf, is_stuck, lambda b: self.bounds.raise_to(min(b, best.cost))
        )
        return True

    def _polish(self, relaxed: Relaxed, plan: Candidate, newcomers: Ints) -> tuple[Candidate, bool]:
        """Solves exactly over a plan's options and some more."""
        columns = useful_columns(relaxed, plan.cost, np.union1d(plan.crews[:, 0], newcomers))
        if self._break_variables(columns.options) > _MOST_POLISHED_BREAKS:
            self._is_closed.wait(_TICK * 10)
            return plan, False
        seconds = float(np.clip(_POLISH_SHARE * self._seconds, *_POLISH_SECONDS))
        return self._solve(columns, plan, seconds, overdue_after(seconds), None)

    def _solve(
        self,
        columns: Columns,
        start: Candidate,
        seconds: float,
        give_up: Callable[[], bool],
        on_bound: Callable[[float], None] | None,
    ) -> tuple[Candidate, bool]:
        """The best plan, and whether HiGHS finished."""
        best = start

        def on_message(message: Ints | float) -> None:
            nonlocal best
            if isinstance(message, float):
                if on_bound:
                    on_bound(message)
            elif (found := self._evaluate(message)) and found.cost < best.cost:
                best = found
                self.results.put(found.crews)

        seconds, is_lean = min(seconds, 0.9 * self._job.seconds_left), on_bound is None
        is_finished = self.worker.call(
            solve_whole,
            *(self._arrays, columns, start, seconds, is_lean),
            give_up=lambda: self._is_over() or give_up(),
            on_message=on_message,
        )
        return best, bool(is_finished)
