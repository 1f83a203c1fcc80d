"""What a round offers its solver. No solver runs here."""

from random import Random

import numpy as np
import pytest

from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.minizinc.rounds.estimates import refit_places
from shiftdsl._solvers.minizinc.rounds.neighbourhoods import (
    NeighbourhoodKind,
    Neighbourhoods,
    drawn_by_record,
)
from shiftdsl._solvers.minizinc.rounds.round_problem import ShiftPlace
from tests.minizinc.support import HARD
from tests.support import problem_of

POST = 0, 0, 0


def test_a_refit_offers_the_shift_that_fits_once_the_others_have_followed():
    """20 from 06:00 and 30 from 10:00 fit exactly. The 35 from 06:00 are a poor compromise."""
    problem = problem_of(
        """slot 1h
        template a { start 06:00..14:00; length 8h }
        demand x { 06:00..10:00 20; 10:00..14:00 50; 14:00..18:00 30 }"""
    )
    arrays, early, new = problem_arrays(problem), ShiftPlace([0], {POST: 35}), ShiftPlace([])
    cover = score_staffing(problem, {POST: 35}).plan.skills["x"]
    shortfall = np.subtract([cover.smoothed], [cover.staffed])
    refit_places(arrays, [early], shortfall, [(new, np.arange(1, 9))], 1, np.random.default_rng(0))
    assert problem.shifts[new.shifts[0]].start == 10 * 60
    # Each may stay as it is, or go most of the way.
    assert (min(early.allowed(POST)), max(early.allowed(POST))) == (pytest.approx(20, abs=5), 35)
    assert (min(new.allowed(POST)), max(new.allowed(POST))) == (0, pytest.approx(30, abs=5))


@pytest.mark.parametrize("is_mip", [False, True])
def test_short_shifts_are_not_offered_where_their_share_has_no_room(is_mip):
    problem = problem_of(
        """slot 1h
        template long { start 06:00..12:00; length 8h }
        template short { start 06:00..16:00; length 4h }
        demand x { 06:00..14:00 2; 16:00..20:00 9 }
        limits { shifts 3; short_share 25% }"""
    )
    is_short = problem_arrays(problem).is_short
    staffing = {(int(np.flatnonzero(~is_short)[0]), 0, 0): 2}
    plan, draws = score_staffing(problem, staffing).plan, Neighbourhoods(problem, 0, is_mip)
    offered = {s for _ in range(30) for p in draws.draw(staffing, plan).places for s in p.shifts}
    assert is_short.any()
    assert len(offered) > 1
    assert not is_short[list(offered)].any()


def test_tearing_a_plan_open_drops_a_few_shifts_and_keeps_the_others_whole():
    problem = problem_of(HARD)
    staffing = {(option, 0, role): 3 for option in range(0, 60, 10) for role in (0, 1)}
    left = Neighbourhoods(problem, 0, False).perturbed(
        staffing, score_staffing(problem, staffing).plan
    )
    options = {key[0] for key in left}
    assert 2 <= len(options) <= 4
    assert left == {key: people for key, people in staffing.items() if key[0] in options}


def test_once_no_kind_pays_the_one_that_has_paid_is_drawn_most():
    useful, useless = NeighbourhoodKind(print), NeighbourhoodKind(print)
    for number in range(60):
        useful.adapt(0.5, 0.1 if number < 30 else 0)
        useless.adapt(0.5, 0)
    random = Random(0)
    drawn = [drawn_by_record([useful, useless], random) for _ in range(200)]
    assert not useful.pays
    assert 0 < drawn.count(useless) < 30
