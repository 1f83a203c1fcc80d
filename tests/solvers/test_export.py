"""`compile --format mps` and `lp`: a plain solver must find the oracle's optimum in the file."""

import highspy
import pytest
from typer.testing import CliRunner

from shiftdsl._cli.app import app
from shiftdsl._solvers.highs.export import programme_file
from tests.oracle.loading import problem_for
from tests.oracle.rules import RULES, deciding_case
from tests.support import each_seed

DESK = """slot 1h
template früh { start 08:00; length 2h; cost 0.25 }
demand clerk { 08:00 2 3 }
weights { under 1.5; shift 0.1 }
"""


def optimum_in(file):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(file)) == highspy.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return pytest.approx(highs.getInfo().objective_function_value, abs=1e-4)


@each_seed
@pytest.mark.parametrize("rule", RULES)
def test_the_file_has_the_optimum_that_a_rule_decides(tmp_path, rule, seed):
    workplace, optimum = deciding_case(rule, seed)
    suffix = ("mps", "lp")[(list(RULES).index(rule) + seed) % 2]
    (file := tmp_path / f"programme.{suffix}").write_bytes(
        programme_file(problem_for(workplace), suffix)
    )
    assert optimum_in(file) == (optimum and float(optimum))


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_names_are_readable_and_the_objective_is_in_the_specs_units(tmp_path, suffix):
    (spec := tmp_path / "desk.shift").write_text(DESK, encoding="utf-8")
    file = tmp_path / f"desk.{suffix}"
    CliRunner().invoke(app, ["compile", str(spec), "--format", suffix, "--out", str(file)])
    assert optimum_in(file) == 3 * 0.25 + 1 + 0.1
    words = file.read_text().replace(":", " ").split()
    assert {"x_fruh_0800_1000_clerk", "y_0800_1000", "cover_clerk_0900"} <= set(words)
    # CBC takes these headings for variables, and then solves without whole numbers.
    assert not {"bin", "gen", "semi"} & set(words)
