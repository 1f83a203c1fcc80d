"""HiGHS's refusals are heard, and its threads are not the caller's affair."""

import subprocess
import sys

import numpy as np
import pytest

from shiftdsl import EngineError
from shiftdsl._basics.checked_highs import CheckedHighs
from tests.support import ROOT

SPEC = """slot 4h
template cheap { start 08:00; length 8h; cost 1; hours at most 8 }
template dear { start 08:00; length 8h; cost 2 }
demand a { 08:00 3 3 }; weights { under 9 }"""
CALLER = f"""
import sys, highspy, shiftdsl

def own():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 2)
    highs.addIntegral(1, 2, 1)
    assert highs.run() == highspy.HighsStatus.kOk

def ours():
    plan = shiftdsl.score(shiftdsl.parse({SPEC!r}), sys.argv[1])
    assert (plan.objective, plan.broken) == (5, ())
"""


@pytest.mark.parametrize("order", ["own(); ours()", "ours(); own()"])
def test_a_caller_may_run_highs_on_threads_of_their_own(order, tmp_path):
    (plan := tmp_path / "a.csv").write_text("start,end,people\n08:00,16:00,3\n")
    subprocess.run([sys.executable, "-c", CALLER + order, plan], cwd=ROOT, check=True)


def test_what_highs_refuses_is_an_error():
    with pytest.raises(EngineError, match="the option no_such = 1"):
        CheckedHighs(no_such=1)
    with pytest.raises(EngineError, match="refused addRow"):
        CheckedHighs().addRow(0, 1, 1, np.array([7], np.int32), np.ones(1))
