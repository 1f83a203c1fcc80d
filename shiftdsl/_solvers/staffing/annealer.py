"""One cooling of the staffing search: a plan is loaded, and annealed a moment at a time.

Temperatures, or *heats*, are in prices of a slot. Where the steps are cut into moments makes no
difference to the outcome, so without a deadline a cooling is the same on any machine.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.tours import Days
from shiftdsl._solvers.common.arrays import NO_BREAK, Arrays, Ints, ints
from shiftdsl._solvers.common.compilation import load_kernel, with_kernel_types
from shiftdsl._solvers.common.interface import Announce
from shiftdsl._solvers.common.search import Candidate, Draft
from shiftdsl._solvers.staffing import kernel, moves
from shiftdsl._solvers.staffing.kernel import (
    BEST_CHANGES,
    BEST_COST,
    BEST_DUTIES,
    BEST_UNTIDINESS,
    Annealing,
)
from shiftdsl._solvers.staffing.network import SHIFTS, VIOLATIONS, make_network
from shiftdsl._solvers.staffing.offers import Offers
from shiftdsl._solvers.staffing.staff import EDITS, JOB_EDITS, NEWCOMERS, NOBODY, PEOPLE, make_staff
from shiftdsl._solvers.staffing.tuning import BRISK, GENTLE, TUNING, scales_of, usual_menu

_MOMENT = 0.02  # seconds between two looks at the clock
_STAGES = 60  # temperatures in a cooling, at least
_RULES_A_STEP = 16  # a review of so many rules takes well under a step's time
_ANY_RISE = 1e100  # a heat at which every step is taken


class Effort(NamedTuple):
    """Work ends with the first of these. One of them may be infinite."""

    steps: float
    deadline: float = math.inf

    def part(self, share: float) -> "Effort":
        """Returns a share of the steps, and of the time that is left."""
        now = time.monotonic()
        return Effort(self.steps * share, now + (self.deadline - now) * share)

    def after(self, part: "Effort") -> "Effort":
        return self if math.isinf(self.steps) else self._replace(steps=self.steps - part.steps)


class StaffingAnnealer:
    def __init__(
        self,
        arrays: Arrays,
        offers: Offers,
        start: Draft,
        random: np.random.Generator,
        announce: Announce = lambda work, share: None,
    ) -> None:
        """Starts from crews whose counts make up tours, or from nobody if they are too many.

        A crew without its breaks gets some.
        """
        self._arrays, self._offers, self._scales = arrays, offers, scales_of(arrays)
        penalty = TUNING.first_penalty * self._scales.slot_price
        network = make_network(arrays, penalty, penalty * self._scales.duty_slots / 2)
        self._network, self._staff = with_kernel_types(network), make_staff(arrays)
        self._staff.random[0] = random.integers(2**62)
        menu = usual_menu(arrays, self._scales)
        unmet = [arrays.under_weights @ needs.demand.sum(axis=1) for needs in arrays.scenarios]
        duties = self._staff.row_count * int(offers.work_days.max())
        self._usual = Annealing(
            menu_size=len(menu),
            menu=menu,
            shift_cap=offers.most_shifts,
            is_lenient=False,
            pressure=0.0,
            break_noise=TUNING.break_noise,
            review_steps=TUNING.review_steps,
            penalty_rule=GENTLE,
            costs=np.array([np.mean(unmet), math.inf]),
            counts=np.zeros(5, np.int64),
            best=np.zeros(duties * (3 + arrays.most_breaks), np.int64),
            best_moves=np.zeros(offers.job_count, np.int64),
        )
        uncapped = self._usual._replace(shift_cap=offers.shift_count)
        arguments = self._network, offers, self._staff, uncapped, 0, 0.0
        self._kernel = load_kernel(kernel.anneal_staffing, arguments, announce)
        self._steps_a_moment = 1
        if start.crews[:, 2].sum() <= self._staff.row_count:
            self._propose_hiring(start.crews)
        self._propose_moves(start.job_moves)
        self._kernel(*arguments)

    @property
    def best_cost(self) -> float:
        """The cost of the best legal plan so far. Infinite where there was none."""
        return float(self._usual.costs[BEST_COST])

    @property
    def best_rank(self) -> tuple[float, ...]:
        """The best plan's cost, and then how untidy it is."""
        return self.best_cost, *self._usual.counts[[BEST_CHANGES, BEST_UNTIDINESS]].tolist()

    def best(self) -> Candidate | None:
        if math.isinf(self.best_cost):
            return None
        width = 3 + self._arrays.most_breaks
        duties = self._usual.best[: self._usual.counts[BEST_DUTIES] * width].reshape(-1, width)
        crews, people = np.unique(duties, axis=0, return_counts=True)
        crews[:, 2] = people
        return Candidate(self.best_cost, crews, tuple(self._usual.best_moves.tolist()))

    def anneal(self, effort: Effort, heat: float) -> Iterator[None]:
        """Takes the plan as it is to a legal one, if it can, and to a good one."""
        seconds = effort.deadline - time.monotonic()
        yield
        if not self._staff.counts[PEOPLE]:
            yield from self._construct()
        yield from self._thin_out(effort.part(TUNING.thinning_share))
        yield from self._cool(self._usual, effort, heat, TUNING.coldest)
        # Repair may take as long again.
        steps = min(effort.steps, TUNING.repair_sweeps * self._scales.duties)
        yield from self._repair(Effort(steps, time.monotonic() + seconds))

    def fit_breaks(self, effort: Effort) -> Iterator[None]:
        """Moves breaks alone. The rules are only aims here, so the best plan may break some."""
        annealing = self._with_moves(moves.NEW_BREAKS, moves.SHARE_BREAKS)
        annealing = annealing._replace(is_lenient=True, penalty_rule=BRISK)
        yield from self._cool(annealing, effort, TUNING.cool, TUNING.coldest)

    def tidy(self, effort: Effort, heat: float) -> Iterator[None]:
        """Cools under a penalty on all that is untidy, which fades with the heat."""
        annealing = self._usual._replace(pressure=TUNING.tidying_pressure)
        yield from self._cool(annealing, effort, heat, min(TUNING.tidying_heats))

    def _construct(self) -> Iterator[None]:
        """Hires people at random while that often pays, on more shifts than are allowed."""
        cap = TUNING.first_shifts * self._offers.most_shifts
        hiring = self._with_moves(moves.HIRE)._replace(shift_cap=cap)
        counts, batch = self._staff.counts, max(100, self._scales.duties // 4)
        before = -math.inf
        while counts[PEOPLE] > before + batch * TUNING.least_hired:
            before = counts[PEOPLE]
            yield from self._run(hiring, batch, 0.0)

    def _thin_out(self, effort: Effort) -> Iterator[None]:
        """Disbands small crews, a few at a time, until the limit on shifts is kept."""
        limit, heat = self._offers.most_shifts, TUNING.thinning_heat
        while (cap := self._count(SHIFTS)) > limit:
            part = effort.part(1 / (1 + math.log(cap / limit, 1 / TUNING.shifts_kept)))
            yield from self._cool(self._usual._replace(shift_cap=cap), part, heat, heat)
            effort = effort.after(part)
            disbanding = self._with_moves(moves.DISBAND)._replace(shift_cap=cap, break_noise=0.0)
            while self._count(SHIFTS) > max(limit, int(cap * TUNING.shifts_kept)):
                yield from self._run(disbanding, 1, _ANY_RISE)

    def _repair(self, effort: Effort) -> Iterator[None]:
        """Doubles the penalties again and again, until a plan is legal or the effort is spent."""
        annealing = self._usual._replace(penalty_rule=BRISK)
        for left in range(TUNING.doublings, 0, -1):
            if self.best_cost < math.inf:
                return
            self._network.penalties[:] *= 2
            part = effort.part(1 / left)
            yield from self._cool(annealing, part, TUNING.cool, TUNING.cool)
            effort = effort.after(part)

    def _cool(
        self, annealing: Annealing, effort: Effort, heat: float, coldest: float
    ) -> Iterator[None]:
        started, done = time.monotonic(), 0
        seconds = effort.deadline - started
        has_aims = any(np.isfinite(needs.most_short).any() for needs in self._arrays.scenarios)
        while done < effort.steps and (spent := time.monotonic() - started) < seconds:
            expected = min(effort.steps, self._steps_a_moment * seconds / _MOMENT)
            between = min(expected / TUNING.least_reviews, TUNING.review_steps)
            between = max(between, self._network.ruled_count / _RULES_A_STEP, 1)
            most = self._steps_a_moment if math.isfinite(seconds) else math.inf
            steps = math.ceil(min(effort.steps / _STAGES, most))
            now = heat * (coldest / heat) ** max(done / effort.steps, spent / seconds)
            yield from self._run(annealing._replace(review_steps=int(between)), steps, now)
            done += steps
            if annealing.is_lenient and has_aims and not self._count(VIOLATIONS):
                return  # every aim is met

    def _run(self, annealing: Annealing, steps: int, heat: float) -> Iterator[None]:
        state = self._network, self._offers, self._staff, annealing
        while steps > 0:
            count, started = min(steps, self._steps_a_moment), time.perf_counter()
            self._kernel(*state, count, heat * self._scales.slot_price)
            pace = count / max(1e-6, time.perf_counter() - started)
            self._steps_a_moment = max(1, min(2 * self._steps_a_moment, int(pace * _MOMENT)))
            steps -= count
            yield

    def _count(self, entry: int) -> int:
        return int(self._network.state[self._network.counts + entry])

    def _with_moves(self, *menu: int) -> Annealing:
        return self._usual._replace(menu=ints(menu), menu_size=len(menu))

    def _propose_moves(self, job_moves: JobMoves) -> None:
        self._staff.counts[JOB_EDITS] = count = len(job_moves)
        self._staff.edited_jobs[:count], self._staff.new_moves[:count] = range(count), job_moves

    def _propose_hiring(self, crews: Ints) -> None:
        arrays, staff = self._arrays, self._staff
        breaks = staff.breaks.reshape(staff.row_count, arrays.day_count, arrays.most_breaks)
        for row, (option, role, offsets) in enumerate(_people(arrays, crews)):
            staff.options[row], staff.roles[row] = option, role
            staff.days[row] = sum(1 << day for day in offsets)
            for day, own in offsets.items():
                breaks[row, day] = own or NO_BREAK
            staff.leaving[row], staff.coming[row] = NOBODY, row
            staff.counts[EDITS] = staff.counts[NEWCOMERS] = row + 1


def _people(arrays: Arrays, crews: Ints) -> Iterator[tuple[int, int, dict[int, list[int]]]]:
    """Yields each person's option and role, and the offsets of their breaks by day of work."""
    duties: dict[tuple[int, int], list[list[list[int]]]] = defaultdict(
        lambda: [[] for _ in range(arrays.day_count)]
    )
    for option, day_role, people, *offsets in crews.tolist():
        day, role = divmod(day_role, arrays.role_count)
        duties[option, role][day] += [offsets] * people
    for (option, role), by_day in duties.items():
        counts = list(map(len, by_day))
        tours: dict[Days, int] | None = {(day,): count for day, count in enumerate(counts)}
        if rule := arrays.tours[arrays.option_contracts[option]]:
            tours = rule.split(counts)
        assert tours is not None
        for days, people in tours.items():
            for _ in range(people):
                yield option, role, {day: by_day[day].pop() for day in days}
