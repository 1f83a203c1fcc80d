"""The MIP worker: what HiGHS does beside the search. It bounds, polishes, and tries a proof."""

import math
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue

import numpy as np

from shiftdsl._basics.threads import start_thread
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.auto.bounds import LowerBounds
from shiftdsl._solvers.auto.tuning import MIP_WORK
from shiftdsl._solvers.common.arrays import Arrays, Ints
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.common.interface import MIP_LARGEST_WEIGHT, Attempt, Bound, Infeasible
from shiftdsl._solvers.common.search import Candidate, Draft, LocalSearch
from shiftdsl._solvers.highs.bounds.relaxation import Relaxed, useful_columns
from shiftdsl._solvers.highs.form.people import Columns
from shiftdsl._solvers.highs.process import HighsProcess, overdue_after
from shiftdsl._solvers.highs.search.exact import solve_exactly
from shiftdsl._solvers.highs.search.feasibility import find_any_plan

_TICK = 0.02


class MipWorker:
    """Works in a thread of its own, and puts plans, bounds and proofs in `results`."""

    def __init__(
        self, problem: Problem, arrays: Arrays, attempt: Attempt, search: LocalSearch
    ) -> None:
        self._problem, self._arrays, self._attempt, self._search = problem, arrays, attempt, search
        self._seconds = min(attempt.seconds_left, MIP_WORK.longest_planned_seconds)
        self._evaluate = search.evaluator()
        self._is_closed = threading.Event()
        self._thread: threading.Thread | None = None
        self.highs = HighsProcess()
        self.results: SimpleQueue[Draft | Bound | Infeasible] = SimpleQueue()
        self.bounds = LowerBounds(
            arrays,
            self._seconds,
            attempt.threads,
            self.highs,
            self._is_over,
            lambda units: self.results.put(Bound(problem.proven_bound(units))),
            search.suggest,
        )
        self.failure: Exception | None = None

    def start(self) -> None:
        self._thread = start_thread(self._run)

    def close(self) -> None:
        self._is_closed.set()
        if self._thread:
            self._thread.join()
        self.highs.close()

    def check_feasibility(self) -> None:
        def give_up() -> bool:
            return self._is_over() or self._search.best is not None

        exists = self.highs.call(
            find_any_plan, self._arrays, give_up=give_up, on_message=self.results.put
        )
        if exists is False:
            self.results.put(Infeasible())

    def _is_over(self) -> bool:
        return self._is_closed.is_set() or self._attempt.is_over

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
        has_tried_proof = self._try_proof(relaxed, first, MIP_WORK.always_provable)
        if limit is None or len(relaxed.support) <= limit:
            first = self._polish(relaxed, first, relaxed.support)[0]
        polishing = Polishing(search, relaxed.support, first, self._attempt.seed)
        turns = PolishTurns(search, self._seconds, shares_thread=self._attempt.threads == 1)
        head_start = min(MIP_WORK.head_start_share * self._seconds, MIP_WORK.head_start_seconds)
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
            return self._seconds * MIP_WORK.provable_limited
        return self._seconds * (
            MIP_WORK.provable_priced if self._arrays.shift_weight else MIP_WORK.provable_free
        )

    def _try_proof(self, relaxed: Relaxed, best: Candidate, most_columns: float) -> bool:
        """Solves the whole problem while its gap closes fast. Says whether it is small enough."""
        if self._arrays.limits.is_ratio.any():
            relaxed = relaxed._replace(most=most_people(self._arrays, best.cost))
        columns = useful_columns(relaxed, best.cost)
        size = len(columns.options) + MIP_WORK.break_weight * self._break_variables(columns.options)
        if size > most_columns or self._arrays.largest_weight > MIP_LARGEST_WEIGHT:
            return False
        trial = MIP_WORK.trial_share * self._seconds
        review_at, last_gap = time.monotonic() + trial, best.cost - self.bounds.highest

        def is_stuck() -> bool:
            nonlocal review_at, last_gap
            if time.monotonic() < review_at or (
                size <= MIP_WORK.never_given_up and self._attempt.threads > 1
            ):
                return False
            gap = min(best.cost, (self._search.best or best).cost) - self.bounds.highest
            review_at, earlier_gap, last_gap = review_at + trial, last_gap, gap
            return gap > earlier_gap * MIP_WORK.gap_left

        # The columns that are left out allow only plans that are worse than the best.
        self._solve(
            columns, best, math.inf, is_stuck, lambda b: self.bounds.raise_to(min(b, best.cost))
        )
        return True

    def _polish(self, relaxed: Relaxed, plan: Candidate, newcomers: Ints) -> tuple[Candidate, bool]:
        """Solves exactly over a plan's options and some more."""
        columns = useful_columns(relaxed, plan.cost, np.union1d(plan.crews[:, 0], newcomers))
        if self._break_variables(columns.options) > MIP_WORK.most_polished_breaks:
            self._is_closed.wait(_TICK * 10)
            return plan, False
        seconds = float(np.clip(MIP_WORK.polish_share * self._seconds, *MIP_WORK.polish_seconds))
        return self._solve(columns, plan, seconds, overdue_after(seconds), None)

    def _solve(
        self,
        columns: Columns,
        start: Candidate,
        seconds: float,
        give_up: Callable[[], bool],
        on_bound: Callable[[float], None] | None,
    ) -> tuple[Candidate, bool]:
        """Solves exactly over some columns. Returns the best plan, and whether HiGHS finished."""
        best = start

        def on_message(message: Draft | float) -> None:
            nonlocal best
            if isinstance(message, float):
                if on_bound:
                    on_bound(message)
            elif (found := self._evaluate(message)) and found.cost < best.cost:
                best = found
                self.results.put(message)

        seconds, is_lean = min(seconds, 0.9 * self._attempt.seconds_left), on_bound is None
        is_finished = self.highs.call(
            solve_exactly,
            *(self._arrays, columns, start, seconds, is_lean),
            give_up=lambda: self._is_over() or give_up(),
            on_message=on_message,
        )
        return best, bool(is_finished)


class Polishing:
    """Chooses what HiGHS polishes: a good plan, and some options that it might take up."""

    def __init__(self, search: LocalSearch, support: Ints, first: Candidate, seed: int) -> None:
        self._search, self._support = search, support
        self._random = np.random.default_rng(seed)
        self._plan = first
        self._polished: list[Candidate] = [first]
        self._taken: list[Candidate] = []  # of the search's plans
        self._width = MIP_WORK.first_width
        self._misses = 0
        self.has_settled = False  # some plan has had its whole turn

    @property
    def best(self) -> Candidate:
        return min(filter(None, [*self._polished, self._search.best]), key=lambda plan: plan.cost)

    def next_neighbourhood(self) -> tuple[Candidate, Ints]:
        if self.best.cost < min(plan.cost for plan in self._polished):
            self._take(self.best)
        elif self._misses >= MIP_WORK.patience:
            # A fresh plan often polishes to a better one than the best so far does.
            offers = filter(None, [self._search.latest, *self._search.elites])
            fresh = (offer for offer in offers if all(offer is not plan for plan in self._taken))
            self._take(next(fresh, self.best))
        random, used = self._random, np.unique(self._plan.crews[:, 0])
        others = [
            *self._polished[-MIP_WORK.other_plans :],
            self.best,
            *self._search.elites[: MIP_WORK.other_plans],
        ]
        tried = np.unique(np.concatenate([plan.crews[:, 0] for plan in others]))
        nearby = np.union1d(self._search.neighbours(used), tried)
        sources = (
            random.permutation(tried)[: len(used) + self._width // 2],
            nearby,
            self._support,
        )
        ranked = np.concatenate([random.permutation(source) for source in sources])
        newcomers = dict.fromkeys(ranked[~np.isin(ranked, used)].tolist())
        chosen = np.array(list(newcomers)[: self._width + self._width // 2], np.int64)
        return self._plan, random.permutation(chosen)[: self._width]

    def record(self, polished: Candidate, is_finished: bool) -> None:
        self._misses = 0 if polished.cost < self._plan.cost else self._misses + 1
        self.has_settled |= self._misses >= MIP_WORK.patience
        self._plan = self._polished[-1] = polished
        self._width = (
            min(int(self._width * MIP_WORK.widening) + 1, MIP_WORK.most_width)
            if is_finished
            else self._width // 2
        )

    def _take(self, plan: Candidate) -> None:
        self._plan, self._misses = plan, 0
        self._taken.append(plan)
        self._polished.append(plan)


class PolishTurns:
    """Decides when HiGHS may polish.

    Where the limit on shifts binds, the search mostly makes better use of a thread. Polishing then
    gets one turn after each cooling, and more only while it finds better plans.
    """

    def __init__(self, search: LocalSearch, seconds: float, shares_thread: bool) -> None:
        self._search = search
        self._rest = shares_thread * (MIP_WORK.long_rest if search.polishes_itself else 1)
        self._credit, self._coolings_seen = MIP_WORK.waste_share * seconds, MIP_WORK.rough_coolings
        self._not_before = 0.0

    def take(self, is_limited: bool) -> bool:
        coolings = self._search.coolings
        is_due = coolings > self._coolings_seen or (
            self._credit > 0 and coolings > MIP_WORK.rough_coolings
        )
        if (is_limited and not is_due) or time.monotonic() < self._not_before:
            return False
        self._coolings_seen = max(MIP_WORK.rough_coolings, coolings)
        return True

    def record(self, seconds: float, is_fruitful: bool) -> None:
        self._credit = max(self._credit, 0) + (seconds if is_fruitful else -seconds)
        # Poor plans are easy to polish, which must not keep the search from finding good ones.
        self._not_before = time.monotonic() + seconds * self._rest
