"""One thread's workspace: it takes up a plan, anneals it for a while, and hands it back."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.anneal.catalogue import NOBODY, Catalogue
from shiftdsl._solvers.anneal.cover import make_cover
from shiftdsl._solvers.anneal.edits import (
    EDIT,
    EDITS_A_DAY_ROLE,
    IS_OPTIONAL,
    PEOPLE,
    SOURCE,
    SOURCE_DAY_ROLE,
    TARGET,
    TARGET_DAY_ROLE,
    Proposal,
)
from shiftdsl._solvers.anneal.kernel import (
    BEST_COST,
    COST,
    ENERGY,
    REVIEW_STEPS,
    RULE_PENALTY,
    SHORT_PENALTY,
    Score,
    anneal,
)
from shiftdsl._solvers.anneal.smoothing import make_smoothing
from shiftdsl._solvers.anneal.staffing import ROWS, make_table
from shiftdsl._solvers.anneal.tuning import Tuning
from shiftdsl._solvers.common.arrays import Arrays, Ints, ints
from shiftdsl._solvers.common.compilation import load_kernel
from shiftdsl._solvers.common.interface import Announce
from shiftdsl._solvers.common.search import Candidate

NO_CREWS = np.zeros((0, 3), np.int64)
# Steps times day-roles between two looks at the clock.
_CHUNK = 1 << 15
_LEAST_EDITS = 64  # at a time, in loading a plan


class Walker(NamedTuple):
    """A plan under way, which may break rules at a price."""

    crews: Ints
    rule_penalty: float
    short_penalty: float
    energy: float = 0.0  # its cost with the penalties


class Chain:
    def __init__(
        self, arrays: Arrays, catalogue: Catalogue, tuning: Tuning, announce: Announce
    ) -> None:
        self._arrays = arrays
        most_edits = max(_LEAST_EDITS, EDITS_A_DAY_ROLE * arrays.day_role_count)
        smoothing = make_smoothing(arrays)
        cover = self._cover = make_cover(arrays, smoothing, most_edits)
        table = self._table = make_table(arrays)
        edits = np.zeros(most_edits * EDIT, np.int64)
        self._proposal = Proposal(ints([0]), tuning.menu, len(tuning.menu), edits, ints([0]))
        self._score = Score(
            shift_weight=arrays.shift_weight,
            shift_pressure=tuning.shift_pressure,
            shifts_free_above=tuning.shifts_free_above,
            is_strict=arrays.is_strict,
            highest_penalty=tuning.highest_penalty,
            reshaping_heat=tuning.reshaping_heat,
            values=np.array(
                [arrays.under_weights @ arrays.demand.sum(axis=1), np.inf, 0.0, 0.0, 0.0]
            ),
            best_rows=ints([0]),
            best_options=np.zeros(len(table.options), np.int64),
            best_people=np.zeros(len(table.people), np.int64),
        )
        changing = (
            cover.levels,
            cover.short_weights,
            table.counts,
            table.limits,
            self._score.values,
        )
        self._when_empty = [(array, array.copy()) for array in changing]
        self._state = (catalogue, smoothing, cover, table, self._proposal, self._score)
        self._kernel = load_kernel(anneal, (*self._state, 0, 0.0), announce)

    def evaluate(self, crews: Ints) -> Candidate | None:
        """Returns the crews with their cost, or None if they break a rule."""
        is_valid = self._load(crews) and math.isfinite(self._score.values[BEST_COST])
        return Candidate(float(self._score.values[COST]), crews) if is_valid else None

    def walk(
        self, walker: Walker, steps: int, temperature: float, seed: int, is_over: Callable[[], bool]
    ) -> tuple[Walker, Candidate | None]:
        """Anneals a walker. Returns where it ends, and the best legal plan on its way.

        That plan's cost may have rounding errors.
        """
        score, values = self._score, self._score.values
        self._load(walker.crews)
        values[RULE_PENALTY], values[SHORT_PENALTY] = walker.rule_penalty, walker.short_penalty
        self._proposal.random[0] = seed
        chunk = max(REVIEW_STEPS, _CHUNK // self._arrays.day_role_count)
        if self._kernel is anneal:  # not compiled
            chunk = REVIEW_STEPS
        for done in range(0, steps, chunk):
            self._kernel(*self._state, min(chunk, steps - done), temperature)
            if is_over():
                break
        crews = self._crews(self._table.counts[ROWS], self._table.options, self._table.people)
        best = None
        if math.isfinite(values[BEST_COST]):
            found = self._crews(score.best_rows[0], score.best_options, score.best_people)
            best = Candidate(float(values[BEST_COST]), found)
        penalties = float(values[RULE_PENALTY]), float(values[SHORT_PENALTY])
        return Walker(crews, *penalties, float(values[ENERGY])), best

    def _crews(self, rows: int, options: Ints, people: Ints) -> Ints:
        used = people[: rows * self._arrays.day_role_count].reshape(
            rows, self._arrays.day_role_count
        )
        row, day_role = np.nonzero(used)
        return np.column_stack([options[row], day_role, used[row, day_role]])

    def _load(self, crews: Ints) -> bool:
        """Replaces the plan with these crews. Returns whether there was room for them all."""
        table, proposal = self._table, self._proposal
        rows = table.counts[ROWS]
        table.option_rows[table.options[:rows]] = -1
        table.shift_rows[self._arrays.option_shifts[table.options[:rows]]] = 0
        table.people[: rows * self._arrays.day_role_count] = table.staffed_day_roles[:rows] = 0
        for array, empty in self._when_empty:
            array[:] = empty
        options = np.unique(crews[:, 0])
        shifts = np.unique(self._arrays.option_shifts[options])
        if len(options) > table.most_rows or len(shifts) > table.most_shifts:
            return False
        edits = proposal.edits.reshape(-1, EDIT)
        for first in range(0, max(1, len(crews)), len(edits)):
            batch = crews[first : first + len(edits)]
            edits[:, [SOURCE, IS_OPTIONAL]] = NOBODY, 0
            edits[: len(batch), [TARGET, TARGET_DAY_ROLE, PEOPLE]] = batch
            edits[:, SOURCE_DAY_ROLE] = edits[:, TARGET_DAY_ROLE]
            proposal.size[0] = len(batch) * EDIT
            self._score.values[BEST_COST] = np.inf
            self._kernel(*self._state, 0, 0.0)
        return True
