"""The search for problems that `anneal` cannot take. Three kinds of task share the threads.

- The staffing search cools plans person by person, from nobody or from the incumbent. It gives the
  first plan, and the best ones where crews are small.
- The shift-set search chooses shifts by linear programming, which large crews need.
- Finishing rounds a linear programme's plan, and cools it a little in the staffing search.

Each task goes on a slice at a time. The linear tasks get most slices while the incumbent stems from
them, and few otherwise.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple

from shiftdsl._basics.threads import start_thread
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.auto.tuning import SHARING
from shiftdsl._solvers.common.arrays import Arrays, Ints
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.common.likeness import Likeness
from shiftdsl._solvers.common.search import (
    Candidate,
    Draft,
    Evaluate,
    FractionalPlan,
    LocalSearch,
    service_missed,
)
from shiftdsl._solvers.highs.process import HighsProcess, overdue_after
from shiftdsl._solvers.highs.search import shift_set_search
from shiftdsl._solvers.staffing.annealer import Effort
from shiftdsl._solvers.staffing.search import StaffingSearch

_TICK = 0.05
_NEIGHBOURS = 12


@dataclass(eq=False)
class _Task:
    slices: Iterator[None]
    is_linear: bool
    is_ready: Callable[[], bool] = lambda: True


class _Paused(NamedTuple):
    task: _Task
    has_more: bool


class CombinedSearch(LocalSearch):
    polishes_itself = True

    def __init__(self, problem: Problem, arrays: Arrays, attempt: Attempt) -> None:
        super().__init__(problem, arrays, attempt)
        shares_agents = not arrays.service.answers.keys().isdisjoint(arrays.shared_skills)
        missed = partial(service_missed, problem, arrays) if shares_agents else None
        self._likeness = Likeness(arrays)
        self._staffing = StaffingSearch(arrays, attempt.seed, missed)
        self._processes: list[HighsProcess] = []
        self._messages: SimpleQueue[_Paused | Exception] = SimpleQueue()
        self._running: dict[_Task, threading.Thread] = {}
        self._is_closed = False
        self._linear_credit, self._coolings = 0.0, 0
        self._taken: Candidate | None = None  # the staffing search's last incumbent
        self._finish_from = -math.inf
        if self.best:
            self._staffing.adopt(self.best)

    def evaluator(self) -> Evaluate:
        def evaluate(draft: Draft) -> Candidate | None:
            staffing = self._arrays.staffing(draft.crews)
            scored = score_staffing(self._problem, staffing, draft.job_moves)
            cost = float(scored.objective / self._problem.cost_unit)
            return None if scored.plan.broken else Candidate(cost, *draft)

        return evaluate

    def neighbours(self, options: Ints) -> Ints:
        times = self._likeness.times[self._arrays.option_shifts[options]]
        shifts = [shift for own in times for shift in self._likeness.nearest(own, _NEIGHBOURS)[0]]
        return self._arrays.first_options[shifts]

    def suggest(self, plan: FractionalPlan) -> None:
        size = self._staffing.group_size
        cost, people, shortfall = plan.cost / size, plan.people / size, plan.shortfall / size
        self._staffing.suggest_relaxed(plan._replace(cost=cost, people=people, shortfall=shortfall))

    def close(self) -> None:
        self._is_closed = True
        for thread in self._running.values():
            thread.join()
        for highs in self._processes:
            highs.close()

    def stages(self, deadline: float, steps: int | None) -> Iterator[None]:
        yield from self._in_turn(deadline, steps) if steps else self._side_by_side(deadline)
        self.close()
        self._exchange_incumbents(is_final=True)
        yield

    def _in_turn(self, deadline: float, steps: int) -> Iterator[None]:
        """Runs one task after another, so that no race decides the plan."""
        staffing, moves = self._staffing, steps / SHARING.steps_a_move
        tasks = [staffing.explore(0, Effort(moves, math.inf))]
        if self._suits_shift_sets(moves / 1e5):
            tries = 1 + steps / SHARING.steps_a_try
            tasks += (
                self._choose_shifts(0, tries, math.inf),
                staffing.finish(Effort(moves / 4, math.inf)),
            )
        for task in tasks:
            for _ in task:
                if self._is_over(deadline):
                    return
                self._exchange_incumbents()
                yield

    def _side_by_side(self, deadline: float) -> Iterator[None]:
        started, staffing = time.monotonic(), self._staffing
        seconds, count = deadline - started, min(self._attempt.threads, SHARING.most_tasks)
        effort, last_call = (
            Effort(math.inf, started + seconds * SHARING.annealing_end),
            started + seconds * SHARING.shift_sets_end,
        )
        waiting = [_Task(staffing.explore(number, effort), False) for number in range(count)]
        waiting.append(_Task(self._finish(effort, last_call), True, self._may_finish))
        for number in range(count if self._suits_shift_sets(seconds) else 0):
            slices = self._choose_shifts(number, None, last_call)
            waiting.append(_Task(slices, True, lambda: staffing.coolings > 0))
        order = {task: number for number, task in enumerate(waiting)}
        while (waiting or self._running) and not self._is_over(deadline):
            is_trial = time.monotonic() < started + seconds * SHARING.trial_end
            while len(self._running) < self.threads and (task := self._next(waiting, is_trial)):
                waiting.remove(task)
                self._running[task] = start_thread(self._slice, task, deadline)
            try:
                message = self._messages.get(timeout=_TICK)
            except Empty:
                pass
            else:
                if isinstance(message, Exception):
                    raise message
                self._running.pop(message.task).join()
                waiting = sorted(waiting + [message.task] * message.has_more, key=order.__getitem__)
            self._exchange_incumbents()
            yield

    def _next(self, waiting: list[_Task], is_trial: bool) -> _Task | None:
        """Returns the first task that is ready, if possible of the kind whose turn it is."""
        ready = [task for task in waiting if task.is_ready()]
        if len({task.is_linear for task in ready}) > 1:
            share = SHARING.trial_share if is_trial else SHARING.trailing_share
            crew, gap = self._staffing.daily_crew, self._staffing.gap
            share *= min(1.0, max(crew / SHARING.large_crew, gap / SHARING.wide_gap)) ** 2
            self._linear_credit += SHARING.leading_share if self._staffing.linear_leads else share
            is_linear = self._linear_credit >= 0.5
            self._linear_credit -= is_linear
            ready = [task for task in ready if task.is_linear == is_linear]
        return ready[0] if ready else None

    def _slice(self, task: _Task, deadline: float) -> None:
        until = time.monotonic() + SHARING.slice_seconds
        try:
            has_more = any(
                time.monotonic() >= until or self._is_over(deadline) or not task.is_ready()
                for _ in task.slices
            )
            self._messages.put(_Paused(task, has_more))
        except Exception as failure:
            self._messages.put(failure)

    def _is_over(self, deadline: float) -> bool:
        return self._is_closed or self._attempt.stop.is_set() or time.monotonic() >= deadline

    def _exchange_incumbents(self, is_final: bool = False) -> None:
        """Takes the staffing search's best plan, and gives it a better one from elsewhere."""
        staffing = self._staffing
        if not (staffing.coolings or is_final):
            return  # the first plan is still being built
        if (found := staffing.incumbent) and found is not self._taken:
            before, self._taken = self._taken, found
            if staffing.group_size == 1 and self._is_exact(found):
                self._keep(found, "anneal", is_no_worse=bool(self.best and self.best is before))
            else:
                crews = found.crews.copy()
                crews[:, 2] *= staffing.group_size
                self.offer(Draft(crews, found.job_moves), "anneal")
        if self.best:
            staffing.adopt(self.best)
        if self._coolings < staffing.coolings and self.best is not self.latest:
            self._end_cooling(self.best)  # it is worth polishing
        self._coolings = staffing.coolings

    def _may_finish(self) -> bool:
        return self._staffing.is_finishing and time.monotonic() >= self._finish_from

    def _finish(self, effort: Effort, last_call: float) -> Iterator[None]:
        """Rests after each plan, as a better one may be on its way, but not past `last_call`."""
        while True:
            started = time.monotonic()
            yield from self._staffing.finish(effort)
            now = time.monotonic()
            self._finish_from = min(now + (now - started) * SHARING.finishing_rest, last_call)
            yield

    def _suits_shift_sets(self, seconds: float) -> bool:
        arrays, most = self._staffing.arrays, SHARING.variables * math.sqrt(max(1.0, seconds))
        return arrays.shifts_matter and shift_set_search.usual_variables(arrays) <= most

    def _choose_shifts(self, number: int, tries: float | None, until: float) -> Iterator[None]:
        """Runs a shift-set search for so many tries, or else until a time."""
        staffing, highs = self._staffing, HighsProcess()
        self._processes.append(highs)
        patience = (until - time.monotonic()) * SHARING.longest_solve

        def call(task: Callable[..., bool | None], *arguments: object) -> bool | None:
            is_overdue = overdue_after(patience)
            return highs.call(
                task,
                *arguments,
                give_up=lambda: self._is_over(self._attempt.deadline) or is_overdue(),
                on_message=staffing.suggest,
            )

        if not call(shift_set_search.prepare, staffing.arrays, [self._attempt.seed, number]):
            return
        is_timed = tries is None
        call(shift_set_search.begin, until - time.monotonic() if is_timed else tries, is_timed)
        advance = partial(
            call, shift_set_search.advance, SHARING.slice_seconds if is_timed else math.inf
        )
        # Only the first follows the incumbent, so that not all end in the same local optimum.
        while advance(None if number else staffing.best_shifts()):
            yield
        highs.close()
