"""Breaks ties between plans with the same objective.

It prefers fewer changes from the baseline, then fewer and shorter moves of jobs, then fewer shifts,
then days off together, then the same staffing on equal days. Days are equal for a role if the
demand that it covers is the same. That is only a reason to try a change. The scorer judges each, so
nothing here needs to know the rules.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from heapq import nsmallest
from itertools import combinations

from shiftdsl._basics.threads import in_new_thread
from shiftdsl._plan.jobs import count_moved
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.limits import Limit, Total
from shiftdsl._problem.problem import Problem, Staffing, people_by_posting
from shiftdsl._solvers.common.fewer_moves import with_fewer_moves
from shiftdsl._solvers.common.interface import Attempt, Found
from shiftdsl._solvers.common.rules import lacking
from shiftdsl._solving.request import Request

_SHARE_OF_TIME, _MOST_SECONDS = 0.03, 1.5
_SHARE_OF_STEPS = 0.1
_ANNEALING_SHARE = 0.75  # of the tidying's time
_MOST_CREWS_SCORED = 15_000  # over all tries; bounds the work when there is no time limit
_MERGE_PARTNERS = 2  # the most similar shifts that one shift may be merged into

_Change = Callable[[Staffing], Staffing]


class Tidier:
    def __init__(self, problem: Problem, request: Request) -> None:
        self._problem, self._request = problem, request
        self.reserve = min(request.seconds * _SHARE_OF_TIME, _MOST_SECONDS)  # time to tidy

    def is_worth_time(self, best: Found | None) -> bool:
        """Whether tidying is worth ending the search early. Without a plan, judges the problem."""
        if best is None:
            return self._problem.max_shifts is None or bool(
                self._equal_days or self._problem.jobs or self._problem.baseline
            )
        shifts, split_tours, unlike_days = self._untidiness(best.staffing)
        return bool(split_tours or unlike_days or any(best.job_moves) or self._changes(best)) or (
            shifts > 1 and shifts != self._problem.max_shifts
        )

    def tidy(self, best: Found, attempt: Attempt, is_proven: bool, setup_seconds: float) -> Found:
        """Returns a tidier plan that is no worse, or the same one.

        `setup_seconds` is how long the solver took to start searching.
        """
        best = replace(best, staffing={key: n for key, n in best.staffing.items() if n})
        if not (is_proven or self.is_worth_time(best)):
            return best
        now = time.monotonic()
        seconds = (
            attempt.seconds_left if attempt.steps else min(attempt.seconds_left, _MOST_SECONDS)
        )
        if self._changes(best):
            best = self._judged(self._nearer_the_baseline(best, seconds / 2), best) or best
        shifts, split_tours, _ = self._untidiness(best.staffing)
        may_thin = shifts > 1 and (is_proven or shifts != self._problem.max_shifts)
        # A cold run must not wait for the search to be compiled.
        has_search = self._request.is_own or self._request.warm
        is_untidy = may_thin or split_tours or any(best.job_moves) or self._changes(best)
        if is_untidy and has_search and setup_seconds < seconds * _ANNEALING_SHARE:
            steps = attempt.steps and int(attempt.steps * _SHARE_OF_STEPS) + 1
            part = replace(attempt, deadline=now + seconds * _ANNEALING_SHARE, steps=steps)
            best = self._judged(self._annealed(best, part), best) or best
        best = self._descend(best, replace(attempt, deadline=now + seconds))
        calmer = with_fewer_moves(self._problem, best, attempt, self._request.is_own)
        if calmer != best:
            best = self._judged(calmer, best) or best
        return best

    def _annealed(self, best: Found, attempt: Attempt) -> Found:
        from shiftdsl._solvers.anneal.thinning import with_fewer_shifts
        from shiftdsl._solvers.staffing.tidying import tidier_plan

        if lacking("anneal", self._problem):
            return tidier_plan(self._with_no_more_changes(best), best, attempt)
        return replace(best, staffing=with_fewer_shifts(self._problem, best.staffing, attempt))

    def _changes(self, plan: Found) -> int:
        problem = self._problem
        crews = (
            (*problem.shift_of(key[0])[:2], key[1], key[2], n) for key, n in plan.staffing.items()
        )
        return (
            (problem.baseline_people - people_by_posting(crews)).total() if problem.baseline else 0
        )

    def _with_no_more_changes(self, best: Found) -> Problem:
        """Our solvers count changes only under a limit on them."""
        if not self._problem.baseline:
            return self._problem
        limit = Limit("limits.changes", Total("changes"), most=self._changes(best))
        return replace(self._problem, limits=(*self._problem.limits, limit))

    def _nearer_the_baseline(self, best: Found, seconds: float) -> Found:
        from shiftdsl._solvers.common.arrays import problem_arrays
        from shiftdsl._solvers.common.search import Candidate
        from shiftdsl._solvers.highs.search.fewer_changes import with_fewer_changes

        arrays = problem_arrays(self._with_no_more_changes(best))
        plan = Candidate(self._problem.in_units(best.objective), arrays.crews(best.staffing))
        search = partial(with_fewer_changes, arrays, plan, seconds, self._request.is_own)
        if seconds <= 0 or not (draft := in_new_thread(search)):
            return best
        return replace(best, staffing=arrays.staffing(draft.crews), job_moves=draft.job_moves)

    def _descend(self, best: Found, attempt: Attempt) -> Found:
        """Takes each change that the scorer accepts, until none is left."""
        tried: set[frozenset[tuple[tuple[int, ...], int]]] = set()
        tries_left, last_seconds = _MOST_CREWS_SCORED // (len(best.staffing) + 1), 0.0
        while True:
            before = best
            for changes in (self._copies, self._merges):
                for change in changes(best.staffing):
                    staffing = change(best.staffing)
                    if not tries_left or attempt.is_over or attempt.seconds_left < last_seconds:
                        return best
                    key = frozenset(staffing.items())
                    if key in tried or self._untidiness(staffing) >= self._untidiness(
                        best.staffing
                    ):
                        continue
                    tried.add(key)
                    started = time.perf_counter()
                    best = self._judged(replace(best, staffing=staffing), best) or best
                    tries_left, last_seconds = tries_left - 1, time.perf_counter() - started
            if best is before:
                return best

    def _judged(self, changed: Found, best: Found) -> Found | None:
        scored = score_staffing(self._problem, changed.staffing, changed.job_moves)
        if scored.plan.broken or scored.objective > best.objective:
            return None
        if scored.objective < best.objective:
            # Our own search found this improvement, so another solver must not get the credit.
            better = replace(changed, objective=scored.objective, by="anneal")
            return better if self._request.is_own else None
        return changed if self._rank(changed) < self._rank(best) else None

    def _rank(self, plan: Found) -> tuple[int, ...]:
        moves = count_moved(plan.job_moves), sum(map(abs, plan.job_moves))
        return self._changes(plan), *moves, *self._untidiness(plan.staffing)

    @cached_property
    def _equal_days(self) -> list[tuple[int, list[int]]]:
        """Pairs of a role and several days on which it has the same demand."""
        size = self._problem.calendar.slots_per_day
        days = defaultdict(list)
        for number, role in enumerate(self._problem.roles):
            curves = [self._problem.demand[skill] for skill in role.skills]
            for first in range(0, len(curves[0]), size):
                demand = tuple(curve[first : first + size] for curve in curves)
                days[number, demand].append(first // size)
        return [(role, same) for (role, _), same in days.items() if len(same) > 1]

    def _groups(self, staffing: Staffing) -> Iterator[tuple[int, list[list[int]]]]:
        """Yields each role's equal days, grouped by their staffing, the largest group first."""
        crews = defaultdict(set)
        for (option, day, role, *offsets), people in staffing.items():
            crews[day, role].add((option, people, *offsets))
        for role, days in self._equal_days:
            groups = defaultdict(list)
            for day in days:
                groups[frozenset(crews[day, role])].append(day)
            yield role, sorted(groups.values(), key=len, reverse=True)

    def _untidiness(self, staffing: Staffing) -> tuple[int, int, int]:
        """Counts the shifts in use, the people with split days off, and the pairs of equal days
        that are staffed differently."""
        pairs = sum(
            len(one) * len(other)
            for _, groups in self._groups(staffing)
            for one, other in combinations(groups, 2)
        )
        shifts = {self._problem.options[option].shift for option, *_ in staffing}
        return len(shifts), self._split_tours(staffing), pairs

    def _split_tours(self, staffing: Staffing) -> int:
        problem = self._problem
        by_day: dict[tuple[int, int], list[int]] = defaultdict(
            lambda: [0] * len(problem.calendar.days)
        )
        for (option, day, role, *_), people in staffing.items():
            by_day[option, role][day] += people
        rules = ((problem.contract_of(option).tour, own) for (option, _), own in by_day.items())
        return sum(rule.count_split(people) for rule, people in rules if rule)

    def _copies(self, staffing: Staffing) -> Iterator[_Change]:
        """Yields changes that copy one day's staffing to its equal days.

        A copy to all of them comes first, since a night shift ties each day to the next.
        """
        for role, groups in self._groups(staffing):
            everyone = [day for group in groups for day in group]
            for targets in (everyone, *reversed(groups)):
                for source, *_ in groups if len(groups) > 1 else ():
                    yield partial(self._copied, role, source, targets)

    def _copied(self, role: int, source: int, targets: list[int], staffing: Staffing) -> Staffing:
        """Copies a role's crews from one day to the target days on which they are all allowed."""
        crews = {key: people for key, people in staffing.items() if key[1:3] == (source, role)}
        allowed = [self._problem.contract_of(option).allowed for option, *_ in crews]
        days = [day for day in targets if all((day, role) in day_roles for day_roles in allowed)]
        kept = {key: n for key, n in staffing.items() if key[2] != role or key[1] not in days}
        return kept | {(key[0], day, *key[2:]): n for day in days for key, n in crews.items()}

    def _merges(self, staffing: Staffing) -> Iterator[_Change]:
        """Yields changes that drop an option or merge it into a similar one, smallest first."""
        problem, people = self._problem, Counter[int]()
        for (option, *_), count in sorted(staffing.items()):
            people[option] += count
        slots = {
            option: set(problem.covered_slots(problem.shift_of(option), 0)) for option in people
        }
        for source in sorted(people, key=people.__getitem__):
            apart = ((len(slots[source] ^ slots[o]), o) for o in people if o != source)
            for target in (None, *(option for _, option in nsmallest(_MERGE_PARTNERS, apart))):
                yield partial(_merged, source, target)


def _merged(source: int, target: int | None, staffing: Staffing) -> Staffing:
    merged = Counter[tuple[int, ...]]()
    for (option, *rest), people in staffing.items():
        if (new := target if option == source else option) is not None:
            merged[new, *rest] += people
    return dict(merged)
