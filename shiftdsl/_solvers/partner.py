"""What HiGHS does beside the search in `auto`: a bound, a proof where one is near, and polish."""

import math
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue

import numpy as np

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.anneal.chain import Candidate
from shiftdsl._solvers.anneal.search import Search
from shiftdsl._solvers.arrays import Arrays, Ints
from shiftdsl._solvers.exact.columns import Columns, columns_of
from shiftdsl._solvers.exact.feasibility import find_any_plan
from shiftdsl._solvers.exact.integer import solve_whole
from shiftdsl._solvers.exact.relaxation import Relaxed, can_relax, relax
from shiftdsl._solvers.exact.worker import Worker
from shiftdsl._solvers.interface import Bound, Infeasible, Job

# Columns up to which a proof is worth a try, for each second of the time limit: where the limit
# on shifts binds, where only their cost counts, and where the choice of shifts is free.
_PROVABLE_LIMITED, _PROVABLE_PRICED, _PROVABLE_FREE = 30, 40, 5_000
_ALWAYS_PROVABLE = 250
# Shares of the time limit: for a proof to show promise, for one polish, and for all that fail.
_TRIAL_SHARE, _POLISH_SHARE, _WASTE_SHARE = 0.2, 0.07, 0.1
_LONGEST_POLISH = 20.0
_TICK = 0.02


class Partner:
    """Works in a thread of its own, and puts crews, bounds and proofs in `results`."""

    def __init__(self, problem: Problem, arrays: Arrays, job: Job, search: Search) -> None:
        self._problem, self._arrays, self._job, self._search = problem, arrays, job, search
        self._seconds = min(job.seconds_left, 3600.0)
        self._random = np.random.default_rng(job.seed)
        self._bound = -math.inf
        self._last_sized: tuple[float, float] | None = None
        self._width = 8  # options that a polish may add to the best plan's
        self._is_closed = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self.worker = Worker()
        self.results: SimpleQueue[Ints | Bound | Infeasible] = SimpleQueue()
        self.failure: Exception | None = None

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._is_closed.set()
        if self._thread.is_alive():
            self._thread.join()
        self.worker.close()

    def relax(self) -> Relaxed | None:
        if not can_relax(self._arrays):
            return None
        return self.worker.call(
            relax, self._arrays, give_up=self._is_over, on_message=self._raise_bound
        )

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
            relaxed = self.relax()
            self.check_feasibility()
            if relaxed:
                self._improve(relaxed)
        except Exception as failure:
            self.failure = failure

    def _improve(self, relaxed: Relaxed) -> None:
        search, limit = self._search, self._arrays.max_shifts
        has_tried_support = limit is not None and len(relaxed.support) > limit
        has_tried_proof, rounds_seen = False, 0
        credit = _WASTE_SHARE * self._seconds
        while not self._is_over():
            best = search.best
            if best is None or not self.results.empty():
                self._is_closed.wait(_TICK)
            elif not has_tried_proof and (
                columns := self._provable(relaxed, best, has_tried_support)
            ):
                has_tried_proof = True
                self._prove(best, columns)
            elif not has_tried_support:
                has_tried_support = True
                self._polish(relaxed, best, relaxed.support)
            elif search.rounds > max(2, rounds_seen) or (credit > 0 and search.rounds > 2):
                rounds_seen, started = search.rounds, time.monotonic()
                is_finished = self._polish(relaxed, best, self._newcomers(relaxed, best))
                self._width = self._width * 5 // 4 + 1 if is_finished else self._width // 2
                is_fruitful = search.best is not best and search.best_is_from == "highs"
                credit = max(credit, 0) + (1 if is_fruitful else -1) * (time.monotonic() - started)
            else:
                self._is_closed.wait(_TICK)

    def _raise_bound(self, steps: float) -> None:
        if steps > self._bound:
            self._bound = steps
            self.results.put(Bound(self._problem.proven_bound(steps)))

    def _useful_people(self, relaxed: Relaxed, best: Candidate, options: Ints | slice) -> Ints:
        """More people than this would cost more than the best plan, by the relaxation's prices."""
        room = (best.cost - relaxed.bound) * (1 + 1e-6) + 1e-6 * best.cost + 1e-3
        affordable = room / np.maximum(relaxed.reduced_costs[:, options], 1e-9)
        most: Ints = np.minimum(relaxed.most[:, options], affordable).astype(np.int64)
        return most

    def _provable(self, relaxed: Relaxed, best: Candidate, may_be_large: bool) -> Columns | None:
        arrays = self._arrays
        used = len(np.unique(arrays.option_shifts[best.crews[:, 0]]))
        if arrays.max_shifts is not None and used >= arrays.max_shifts:
            rate = _PROVABLE_LIMITED
        else:
            rate = _PROVABLE_PRICED if arrays.shift_weight else _PROVABLE_FREE
        is_time = may_be_large and (self._search.rounds > 3 or not arrays.shifts_matter)
        most = max(_ALWAYS_PROVABLE, rate * self._seconds * is_time)
        if (best.cost, most) == self._last_sized:
            return None
        self._last_sized = best.cost, most
        people = self._useful_people(relaxed, best, slice(None))
        return columns_of(people) if np.count_nonzero(people) <= most else None

    def _prove(self, best: Candidate, columns: Columns) -> None:
        trial_ends, first_bound = time.monotonic() + _TRIAL_SHARE * self._seconds, self._bound

        def is_hopeless() -> bool:
            gap = (self._search.best or best).cost - first_bound
            return time.monotonic() > trial_ends and self._bound - first_bound < 0.7 * gap

        def on_message(message: Ints | float) -> None:
            if isinstance(message, float):
                # The columns that are left out cannot beat the best plan, but might equal it.
                self._raise_bound(min(message, best.cost))
            else:
                self.results.put(message)

        self._solve(columns, best, self._job.seconds_left, is_hopeless, on_message)

    def _polish(self, relaxed: Relaxed, best: Candidate, newcomers: Ints) -> bool:
        """Solves exactly over the best plan's options and some more. Says whether it finished."""
        options = np.union1d(best.crews[:, 0], newcomers)
        columns = columns_of(self._useful_people(relaxed, best, options))
        columns = columns._replace(options=options[columns.options])
        seconds = min(_POLISH_SHARE * self._seconds, _LONGEST_POLISH, 0.8 * self._job.seconds_left)
        overdue = time.monotonic() + 1.5 * seconds + 0.5

        def on_message(message: Ints | float) -> None:
            if not isinstance(message, float):
                self.results.put(message)

        is_finished = self._solve(
            columns, best, seconds, lambda: time.monotonic() > overdue, on_message
        )
        while not self.results.empty() and not self._is_over():
            self._is_closed.wait(_TICK)
        return is_finished

    def _solve(
        self,
        columns: Columns,
        start: Candidate,
        seconds: float,
        give_up: Callable[[], bool],
        on_message: Callable[[Ints | float], None],
    ) -> bool:
        arguments = (self._arrays, columns, start.crews, seconds)
        return bool(
            self.worker.call(
                solve_whole,
                *arguments,
                give_up=lambda: self._is_over() or give_up(),
                on_message=on_message,
            )
        )

    def _newcomers(self, relaxed: Relaxed, best: Candidate) -> Ints:
        """Options of other good plans first, then of the relaxation, then next to those in use."""
        random, used = self._random, np.unique(best.crews[:, 0])
        elites = list(self._search.elites)
        random.shuffle(elites)
        nearby = self._search.neighbours(used)
        sources = [
            *(np.unique(e.crews[:, 0]) for e in elites[:2]),
            np.union1d(relaxed.support, nearby),
        ]
        ranked = np.concatenate([random.permutation(source) for source in sources])
        fresh = dict.fromkeys(ranked[~np.isin(ranked, used)].tolist())
        return np.array(list(fresh)[: self._width], np.int64)
