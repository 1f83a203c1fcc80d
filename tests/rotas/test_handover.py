import pytest

import shiftdsl
from tests.output.plans import shown
from tests.rotas.support import solved

SPEC = """
slot 15m
template early { start 06:00..07:00; length 8h; handover 15m; cost 10 per hour }
demand nurse { 07:00..14:45 1 }
weights { under 100 }
"""


@pytest.fixture(scope="module")
def plan():
    return solved(shiftdsl.parse(SPEC))


def test_it_is_paid_gives_no_cover_and_is_no_break(plan):
    (shift,) = plan.shifts
    assert (shift.start, shift.handover, shift.breaks, plan.objective) == ("06:45", 15, (), 80)
    assert shiftdsl.parse(SPEC).warnings == ()
    assert "paid and gives no cover: the first 15m on early" in " ".join(shown(plan).split())


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_saved_plan_scores_the_same(plan, tmp_path, name):
    plan.save(tmp_path / name)
    again = shiftdsl.score(shiftdsl.parse(SPEC), tmp_path / name)
    assert (again.shifts, again.objective, again.broken) == (plan.shifts, 80, ())
