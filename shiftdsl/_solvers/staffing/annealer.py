"""One thread's plan under way: it is loaded, and cooled by the kernel a little at a time."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shiftdsl._problem.tours import Days
from shiftdsl._solvers.common.arrays import NO_BREAK, Arrays, Ints, ints
from shiftdsl._solvers.common.compilation import load_kernel, with_kernel_types
from shiftdsl._solvers.common.interface import Announce
from shiftdsl._solvers.common.search import Candidate
from shiftdsl._solvers.staffing import moves
from shiftdsl._solvers.staffing.kernel import (
    BEST_COST,
    BEST_DUTIES,
    BEST_UNTIDINESS,
    Annealing,
    anneal_staffing,
)
from shiftdsl._solvers.staffing.network import SHIFTS, VIOLATIONS, make_network
from shiftdsl._solvers.staffing.offers import Offers
from shiftdsl._solvers.staffing.tuning import TUNING, scales_of
from shiftdsl._solvers.staffing.workforce import EDITS, NEWCOMERS, NOBODY, PEOPLE, make_workforce

_MOST_ROWS, _MOST_NUMBERS = 60_000, 8_000_000  # of people, and for all their duties
_CHUNK_SECONDS = 0.02  # between two looks at the clock
_MENU_GRAIN = 20  # entries of the menu for a move of weight 1
_BREAK_MOVES = ints([moves.NEW_BREAKS, moves.SHARE_BREAKS])
_STAGES = 60  # temperatures in a cooling
_RULES_A_STEP = 16  # a review of so many rules takes well under a step's time
_REPAIRS = 12
_ANY_RISE = 1e100  # a temperature at which every step is taken


class Effort(NamedTuple):
    """Work ends with the first of these. One of them may be infinite."""

    steps: float
    deadline: float = math.inf

    def part(self, share: float) -> "Effort":
        """Returns a share of the steps, and of the time that is left."""
        now = time.monotonic()
        return Effort(self.steps * share, now + (self.deadline - now) * share)


def most_people_held(arrays: Arrays) -> int:
    return min(_MOST_ROWS, _MOST_NUMBERS // (arrays.day_count * (3 + arrays.most_breaks)))


class StaffingAnnealer:
    def __init__(
        self, arrays: Arrays, offers: Offers, announce: Announce = lambda work, share: None
    ) -> None:
        self._arrays, self._offers = arrays, with_kernel_types(offers)
        self._scales = scales = scales_of(arrays)
        penalty = TUNING.first_penalty * scales.slot_price
        network = make_network(arrays, penalty, penalty * scales.duty_slots / 2)
        network = self._network = with_kernel_types(network)
        workforce = self._workforce = make_workforce(arrays, most_people_held(arrays))
        unmet = np.mean(
            [arrays.under_weights @ each.demand.sum(axis=1) for each in arrays.scenarios]
        )
        duties = workforce.row_count * int(offers.work_days.max())
        menu = self._usual_menu()
        self._annealing = Annealing(
            menu_size=len(menu),
            menu=menu,
            shift_cap=offers.most_shifts,
            is_lenient=False,
            pressure=0.0,
            break_noise=TUNING.break_noise,
            review_steps=TUNING.review_steps,
            penalty_rise=TUNING.penalty_rise,
            penalty_creep=TUNING.penalty_creep,
            penalty_fall=TUNING.penalty_fall,
            lowest_penalty=TUNING.lowest_penalty,
            costs=np.array([unmet, math.inf]),
            counts=np.zeros(4, np.int64),
            best=np.zeros(duties * (3 + arrays.most_breaks), np.int64),
        )
        changing = network.state, network.penalties, self._annealing.costs, self._annealing.counts
        self._when_empty = [(array, array.copy()) for array in changing]
        sample = network, self._offers, workforce, self._annealing, 0, 0.0
        self._kernel, self._chunk = load_kernel(anneal_staffing, sample, announce), 1

    @property
    def best_cost(self) -> float:
        """Of the legal plans since the last `load`. Infinite where there was none."""
        return float(self._annealing.costs[BEST_COST])

    @property
    def best_rank(self) -> tuple[float, int]:
        """Lower for a cheaper plan, and then for one with fewer shifts or fewer split tours."""
        return self.best_cost, int(self._annealing.counts[BEST_UNTIDINESS])

    def best(self) -> Candidate | None:
        if math.isinf(self.best_cost):
            return None
        width = 3 + self._arrays.most_breaks
        duties = self._annealing.best[: self._annealing.counts[BEST_DUTIES] * width]
        keys, people = np.unique(duties.reshape(-1, width), axis=0, return_counts=True)
        keys[:, 2] = people
        return Candidate(self.best_cost, keys)

    def load(self, crews: Ints, seed: int) -> bool:
        """Starts from crews whose counts make up tours. A crew without its breaks gets some.

        Returns False, and starts from nobody, where they are too many to hold.
        """
        workforce = self._workforce
        for array, empty in self._when_empty:
            array[:] = empty
        workforce.random[0] = seed
        workforce.counts[:] = 0
        fits = crews[:, 2].sum() <= workforce.row_count
        shape = workforce.row_count, self._arrays.day_count, self._arrays.most_breaks
        breaks, count = workforce.breaks.reshape(shape), 0
        for option, role, offsets in _people(self._arrays, crews) if fits else ():
            row = workforce.rows[count]
            workforce.options[row], workforce.roles[row] = option, role
            workforce.days[row] = sum(1 << day for day in offsets)
            for day, own in offsets.items():
                breaks[row, day] = own or NO_BREAK
            workforce.leaving[count], workforce.coming[count], count = NOBODY, row, count + 1
        workforce.counts[[EDITS, NEWCOMERS]] = count
        uncapped = self._annealing._replace(shift_cap=self._offers.shift_count)
        self._kernel(self._network, self._offers, workforce, uncapped, 0, 0.0)
        return bool(fits)

    def hire(self) -> Iterator[None]:
        """Adds people at random for as long as that often pays, on more shifts than are allowed."""
        counts, before = self._workforce.counts, -1
        batch, cap = (
            max(100, self._scales.duties // 4),
            TUNING.first_shifts * self._offers.most_shifts,
        )
        while counts[PEOPLE] > before + batch // 20 or before < 0:
            before = counts[PEOPLE]
            yield from self._run(self._with_menu(ints([moves.HIRE]), cap), batch, 0.0)

    def thin_out(self, effort: Effort) -> Iterator[None]:
        """Disbands small crews, a few at a time, until the limit on shifts is kept."""
        limit, heat = self._offers.most_shifts, TUNING.thinning_heat
        while (cap := self._shift_count) > limit:
            part = effort.part(1 / (1 + math.log(cap / limit, 1 / TUNING.shifts_kept)))
            yield from self._cool(self._with_menu(self._annealing.menu, cap), part, heat, heat)
            effort = Effort(
                effort.steps - part.steps if part.steps < math.inf else part.steps, effort.deadline
            )
            disbanding = self._with_menu(ints([moves.DISBAND]), cap)._replace(break_noise=0.0)
            while self._shift_count > max(limit, int(cap * TUNING.shifts_kept)):
                yield from self._run(disbanding, 1, _ANY_RISE)

    def cool(
        self, effort: Effort, heat: float, coldest: float, pressure: float = 0.0
    ) -> Iterator[None]:
        """Temperatures are in prices of a slot, and `pressure` towards a tidy plan in temperatures."""
        yield from self._cool(self._annealing._replace(pressure=pressure), effort, heat, coldest)

    def fit_breaks(self, effort: Effort) -> Iterator[None]:
        """Moves breaks alone until no rule is broken, as far as the effort goes.

        The rules are aims here, so the best plan afterwards may break some.
        """
        annealing = self._with_menu(_BREAK_MOVES, self._offers.most_shifts)._replace(
            is_lenient=True, penalty_rise=TUNING.aim_rise, penalty_fall=TUNING.aim_fall
        )
        for _ in self._cool(annealing, effort, TUNING.breaks_heat, TUNING.coldest):
            if not self._network.state[self._network.counts + VIOLATIONS]:
                return
            yield

    def repair(self, steps: int) -> Iterator[None]:
        """Doubles all penalties again and again, until a plan is legal or the steps run out."""
        for _ in range(_REPAIRS):
            if math.isfinite(self.best_cost):
                return
            self._network.penalties[:] *= 2
            yield from self._run(self._annealing, 1 + steps // _REPAIRS, self._scales.slot_price)

    @property
    def _shift_count(self) -> int:
        return int(self._network.state[self._network.counts + SHIFTS])

    def _with_menu(self, menu: Ints, shift_cap: int) -> Annealing:
        return self._annealing._replace(menu=menu, menu_size=len(menu), shift_cap=shift_cap)

    def _cool(
        self, annealing: Annealing, effort: Effort, heat: float, coldest: float
    ) -> Iterator[None]:
        started, done = time.monotonic(), 0
        seconds = effort.deadline - started
        expected = min(effort.steps, seconds * self._chunk / _CHUNK_SECONDS)
        review_steps = min(expected / TUNING.least_reviews, TUNING.review_steps)
        review_steps = max(review_steps, self._network.ruled_count // _RULES_A_STEP, 1)
        annealing = annealing._replace(review_steps=int(review_steps))
        while done < effort.steps and (spent := time.monotonic() - started) < seconds:
            share = max(done / effort.steps, spent / seconds)
            most = self._chunk if math.isfinite(seconds) else math.inf
            steps = math.ceil(min(effort.steps / _STAGES, most))
            temperature = heat * (coldest / heat) ** share * self._scales.slot_price
            yield from self._run(annealing, steps, temperature)
            done += steps

    def _run(self, annealing: Annealing, steps: int, temperature: float) -> Iterator[None]:
        """Where the steps are cut into chunks makes no difference to the outcome."""
        while steps > 0:
            count, started = min(steps, self._chunk), time.perf_counter()
            self._kernel(
                self._network, self._offers, self._workforce, annealing, count, temperature
            )
            pace = count / max(1e-6, time.perf_counter() - started)
            self._chunk = max(1, min(4 * self._chunk, int(pace * _CHUNK_SECONDS)))
            steps -= count
            yield

    def _usual_menu(self) -> Ints:
        arrays = self._arrays
        rarity = min(1.0, TUNING.usual_crew / self._scales.crew_duties)
        weights = TUNING.person_moves | {m: w * rarity for m, w in TUNING.crew_moves.items()}
        needs = {
            moves.NEW_BREAKS: arrays.most_breaks,
            moves.SHARE_BREAKS: arrays.most_breaks,
            moves.OTHER_DAY: arrays.day_count > 1,
            moves.TRADE_DAYS: arrays.day_count > 1,
            moves.OTHER_ROLE: arrays.role_count > 1,
        }
        counts = {m: math.ceil(w * _MENU_GRAIN) for m, w in weights.items() if needs.get(m, True)}
        return ints(counts).repeat(list(counts.values()))


def _people(arrays: Arrays, crews: Ints) -> Iterator[tuple[int, int, dict[int, list[int]]]]:
    """Yields each person's option and role, and the offsets of their breaks by day of work."""
    duties: dict[tuple[int, int], list[list[list[int]]]] = defaultdict(
        lambda: [[] for _ in range(arrays.day_count)]
    )
    for option, cell, people, *offsets in crews.tolist():
        day, role = divmod(cell, arrays.role_count)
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
