"""Population annealing in coolings of growing length, on all threads.

A cooling starts its walkers from nobody at work, and cools them side by side in stages. Before each
stage they are drawn anew, each with the weight exp(−Δ(1/T)·energy), which copies the better ones
over the worse and keeps the population near the equilibrium of the new temperature. Each cooling is
longer than the last, so a plan comes at once and the last cooling has the most time. Where shifts
have a cost, coolings take turns under the `ShiftCaps`.

A walk depends only on its walker and its seed, and not on the thread that takes it.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shiftdsl._basics.threads import in_parallel
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.anneal.catalogue import make_catalogue
from shiftdsl._solvers.anneal.chain import NO_CREWS, Chain, Walker
from shiftdsl._solvers.anneal.tuning import TUNING, Tuning, tune, tune_for_cap
from shiftdsl._solvers.common.arrays import Arrays, Ints
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.common.search import Candidate, Draft, Evaluate, LocalSearch

# The caps of one turn lie in these ranges, as multiples of the incumbent's shifts. A turn begins
# with a cooling that has none.
_RANGES = ((1.0, 1.45), (0.55, 1.0))


class _Setup(NamedTuple):
    tuning: Tuning
    chains: list[Chain]  # one for each thread


class PopulationSearch(LocalSearch):
    def __init__(self, problem: Problem, arrays: Arrays, attempt: Attempt) -> None:
        self._tuning, self._catalogue = tune(arrays), make_catalogue(arrays)
        super().__init__(problem, arrays, attempt)
        self._uncapped = self._setup(arrays, self._tuning)
        self._random = np.random.default_rng(attempt.seed)
        self._caps = ShiftCaps(arrays, self._random)
        # In steps a second. It is measured as the search goes.
        self._rate = TUNING.first_rate / arrays.day_role_count

    def _new_chain(self, arrays: Arrays, tuning: Tuning) -> Chain:
        return Chain(arrays, self._catalogue, tuning, lambda work, share: None)

    def _setup(self, arrays: Arrays, tuning: Tuning) -> _Setup:
        count = min(self._attempt.threads, TUNING.most_walkers)
        return _Setup(tuning, [self._new_chain(arrays, tuning) for _ in range(count)])

    def evaluator(self) -> Evaluate:
        chain = self._new_chain(self._arrays, self._tuning)
        return lambda draft: chain.evaluate(draft.crews)

    def neighbours(self, options: Ints) -> Ints:
        """Returns the options whose shifts are one slide from those of these options."""
        table = self._catalogue.neighbours.reshape(len(self._arrays.starts), -1)
        shifts = table[self._arrays.option_shifts[options]]
        return self._arrays.first_options[shifts[shifts >= 0]]

    def stages(self, deadline: float, steps: int | None) -> Iterator[None]:
        length, steps_left = TUNING.first_steps, steps or math.inf
        longest, is_cool = self._tuning.longest_cooling, False
        growth = TUNING.growth ** (1 / self._caps.coolings_a_turn)
        while steps_left > 0 and not self._is_over(deadline):
            left = steps_left if steps else (deadline - time.monotonic()) * self._rate
            # A cooling that would leave too little for a longer one takes all that is left.
            is_last = self.coolings and left < length * min(2 * growth, longest / length + 1)
            length = max(1, int(left)) if is_last else int(min(length, steps_left))
            until = deadline if is_last and not steps else None
            cap = self._caps.most_fruitful if is_last else self._caps.next(self.best)
            setup = self._uncapped if cap is None else self._capped(cap)
            hottest = setup.tuning.hottest
            if cap is None:
                # Heat favours the shifts that can be staffed in many ways, which are not always
                # the best. So every other long cooling starts cooler.
                is_cool = not (is_cool or is_last) and length >= self._tuning.steps_per_walker
                hottest /= TUNING.cool_start if is_cool else 1
            yield from self._cool(setup, length, hottest, until, deadline, bool(steps))
            self._caps.record(cap, self.latest)
            steps_left -= length
            length = int(min(length * growth, longest))

    def _capped(self, cap: int) -> _Setup:
        arrays = replace(self._arrays, max_shifts=cap)
        return self._setup(arrays, tune_for_cap(arrays))

    def _is_over(self, deadline: float) -> bool:
        return self._attempt.stop.is_set() or time.monotonic() >= deadline

    def _cool(
        self,
        setup: _Setup,
        steps: int,
        hottest: float,
        until: float | None,
        deadline: float,
        is_repeatable: bool,
    ) -> Iterator[None]:
        """Cools once: over so many steps, or by the clock if it has a time to end at."""
        (tuning, chains), started = setup, time.monotonic()
        count = min(TUNING.most_walkers, max(2, 2 * (steps // (2 * tuning.steps_per_walker))))
        if not is_repeatable:
            count = max(count - count % len(chains), len(chains))
        walkers = [Walker(NO_CREWS, tuning.first_penalty, tuning.first_penalty)] * count
        bests: list[Candidate | None] = []
        done, temperature = 0, hottest
        while not self._is_over(deadline) and (until or done < steps):
            share = (time.monotonic() - started) / (until - started) if until else done / steps
            before, temperature = temperature, hottest * (tuning.coldest / hottest) ** share
            walkers = self._resampled(walkers, 1 / temperature - 1 / before)
            most = TUNING.stage_steps if is_repeatable else self._rate * TUNING.stage_seconds
            each = math.ceil(min(steps / TUNING.stages, most) / count)
            walkers, bests = self._stage(
                chains, walkers, each, temperature, lambda: self._is_over(deadline)
            )
            done += each * count
            yield
        self._end_cooling(min(filter(None, bests), key=lambda found: found.cost, default=None))

    def _stage(
        self,
        chains: list[Chain],
        walkers: list[Walker],
        steps: int,
        temperature: float,
        is_over: Callable[[], bool],
    ) -> tuple[list[Walker], list[Candidate | None]]:
        started = time.perf_counter()  # on Windows, `monotonic` ticks slower than a stage
        seeds = self._random.integers(2**62, size=len(walkers)).tolist()
        idle = chains[::-1]

        def walk(index: int) -> tuple[Walker, Candidate | None]:
            chain = idle.pop()
            result = chain.walk(walkers[index], steps, temperature, seeds[index], is_over)
            idle.append(chain)
            return result

        results = in_parallel(walk, range(len(walkers)), min(self.threads, len(idle)))
        rate = steps * len(walkers) / max(1e-6, time.perf_counter() - started)
        self._rate += (rate - self._rate) * TUNING.rate_weight
        ended, bests = zip(*results, strict=True)
        best = min(filter(None, bests), key=lambda found: found.cost, default=None)
        if best and (self.best is None or best.cost < self.best.cost - 0.5):
            self.offer(Draft(best.crews), "anneal")
        return list(ended), list(bests)

    def _resampled(self, walkers: list[Walker], cooling: float) -> list[Walker]:
        energies = np.array([walker.energy for walker in walkers])
        weights = np.cumsum(np.exp(-cooling * (energies - energies.min())))
        marks = (np.arange(len(walkers)) + self._random.random()) / len(walkers) * weights[-1]
        return [walkers[min(index, len(walkers) - 1)] for index in np.searchsorted(weights, marks)]


class ShiftCaps:
    """Where shifts have a cost, some coolings search under a cap on their number instead.

    The number of shifts freezes while the staffing is still hot, and at that temperature their cost
    is a poor guide. With many days and skills, more shifts can be staffed in far more ways, so too
    many survive. Where a shift costs as much as many slots, the noise hides what one more would
    gain, so too few do. A cap settles the number, and the cooling is left to find the best shifts
    of that number. Caps are drawn around the incumbent's number. None stands for no cap.
    """

    def __init__(self, arrays: Arrays, random: np.random.Generator) -> None:
        self._arrays, self._random = arrays, random
        self._ranges = [None, *_RANGES] if arrays.shift_weight else [None]
        self._coolings, self._least_cost = 0, math.inf
        self.most_fruitful: int | None = None  # the cap of the best cooling

    @property
    def coolings_a_turn(self) -> int:
        return len(self._ranges)

    def next(self, incumbent: Candidate | None) -> int | None:
        factors = self._ranges[self._coolings % len(self._ranges)]
        if factors is None or incumbent is None:
            return None
        used = len(self._arrays.shifts_of(incumbent.crews))
        fewest, most = (math.ceil(max(1, used) * factor) for factor in factors)
        cap = int(self._random.integers(fewest, most + 1))
        return min(cap, self._arrays.max_shifts or len(self._arrays.starts))

    def record(self, cap: int | None, own_best: Candidate | None) -> None:
        self._coolings += 1
        if own_best and own_best.cost < self._least_cost:
            self._least_cost, self.most_fruitful = own_best.cost, cap
