"""Both models, on the real solvers, against the oracle and known answers."""

import math
import subprocess
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shiftdsl._basics.errors import EngineError
from shiftdsl._cli.compile import compile
from shiftdsl._problem.limits import UNDERSTAFFING, Limit, Total
from shiftdsl._solvers.common.interface import Attempt, Bound, Found
from shiftdsl._solvers.minizinc.data.sizes import check_size
from shiftdsl._solvers.minizinc.whole import WholeSearch
from tests.minizinc.support import FEW_DUTIES, MODELS, SOLVERS, TINY, proven
from tests.oracle.drawing import small_workplaces, tiny_workplaces
from tests.oracle.programme import programme_optimum
from tests.oracle.rules import PLAIN_RULES, deciding_case
from tests.oracle.text import spec_text
from tests.support import draws, each_seed, problem_of


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("solver", SOLVERS)
@draws(3)
@given(data=st.data())
def test_each_solver_agrees_with_the_oracle(host_of, solver, model, data):
    # A MIP solver is slow on the places model's products once crews can be large.
    is_slow = model == "places" and solver in ("cbc", "highs")
    workplace = data.draw(tiny_workplaces() if is_slow else small_workplaces(duties=FEW_DUTIES))
    problem = problem_of(spec_text(workplace))
    assert proven(host_of(solver), model, problem) == programme_optimum(workplace)


@each_seed
@pytest.mark.parametrize("rule", PLAIN_RULES)
def test_the_places_model_proves_the_optimum_that_a_rule_decides(host_of, rule, seed):
    workplace, optimum = deciding_case(rule, seed, is_plain=True, duties=FEW_DUTIES)
    solver = ("gecode", "chuffed")[(list(PLAIN_RULES).index(rule) + seed) % 2]
    assert proven(host_of(solver), "places", problem_of(spec_text(workplace))) == optimum


@pytest.mark.drawn
def test_native_gecode_agrees_with_the_oracle(native_host):
    @draws(10)
    @given(small_workplaces(duties=FEW_DUTIES))
    def agrees(workplace):
        problem = problem_of(spec_text(workplace))
        best = programme_optimum(workplace)
        assert [proven(native_host, model, problem) for model in MODELS] == [best, best]

    agrees()


# Each with its optimum, and a comment on what the literal reading of the paper gives.
DIFFERENCES = {
    # With M = 1, only one person can be on the shift: 2.
    "big M": (
        """template a { start 08:00; length 4h }
        demand x { 08:00 1 2 }
        peak x 12:00 { into 08:00; share 100% }""",
        0,
    ),
    # An empty long shift would allow the short one: 0.
    "empty shifts": (
        """template long { start 12:00; length 8h }
        template short { start 04:00; length 4h }
        demand x { 04:00 3 }
        limits { short_share 50% }""",
        2,
    ),
    # 08:00 would give 3 that it does not have, to fill the long shift's idle slot for less: 4.
    "negative demand": (
        """template a { start 00:00; length 8h; staff exactly 3 }
        template b { start 12:00; length 4h; staff exactly 3 }
        demand x { 00:00 3 0 0 3 }
        peak x 08:00..16:00 { into 04:00; share 100% }
        weights { over 2; under 0 }""",
        6,
    ),
    # As two shifts, they would pass the limit, and one skill would go without: 2.
    "equal shifts": (
        """skills x, y
        template a { start 08:00; length 8h; for x; staff at most 5 }
        template b { start 08:00; length 8h; for y }
        demand x { 08:00 1 1 }
        demand y { 08:00 1 1 }
        limits { shifts 1 }""",
        0,
    ),
    # 08:00 passes on its own demand, to make room for that of 04:00.
    "chained peaks": (
        """template a { start 08:00; length 8h }
        demand x { 04:00 1 1 0 }
        peak x 04:00 { into 08:00; share 100% }
        peak x 08:00 { into 12:00; share 100% }""",
        0,
    ),
}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("row", DIFFERENCES)
def test_where_we_differ_from_the_paper(host_of, row, model):
    text, optimum = DIFFERENCES[row]
    assert proven(host_of("gecode"), model, problem_of(f"slot 4h\n{text}")) == optimum


@pytest.mark.parametrize("model", MODELS)
def test_degenerate_problems(host_of, native_host, model):
    tiny = problem_of(TINY)
    bare = replace(tiny, shifts=(), options=())
    for host in (host_of("cbc"), native_host):
        assert proven(host, model, bare) == 5
        assert (
            proven(
                host,
                model,
                replace(bare, limits=(Limit(UNDERSTAFFING, Total("shortfall"), most=0),)),
            )
            is None
        )
        assert proven(host, model, replace(tiny, max_shifts=0)) == 5
        assert proven(host, model, replace(tiny, demand=((0,) * 6,))) == 0


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_start_is_beaten_or_proven_but_never_claimed(host_of, solver):
    problem, model = problem_of(TINY), "paper" if solver in ("cbc", "highs") else "places"

    def events(people, objective):
        start = Found({(0, 0, 0): people}, Fraction(objective), "anneal")
        return list(
            WholeSearch(host_of(solver), model, problem, Attempt(math.inf, start=start)).search()
        )

    from_best, from_poor = events(2, 1), events(7, 9)
    assert all(event.value <= 1 for event in from_poor if isinstance(event, Bound))
    assert not any(isinstance(event, Found) for event in from_best)
    found = [event for event in from_poor if isinstance(event, Found)]
    assert (found[-1].objective, found[-1].by) == (1, solver)
    assert from_best[-1] == from_poor[-1] == Bound(1)


@pytest.mark.parametrize(("solver", "model"), [*zip(SOLVERS, 2 * MODELS, strict=True)])
def test_one_step_in_millions_counts(host_of, solver, model):
    problem = problem_of(
        """slot 4h
        template a { start 08:00; length 8h; cost 100.0002 }
        template b { start 08:00..12:00; length 4h..8h; cost 100.0001; staff at most 7 }
        demand x { 08:00 9 8 }
        weights { over 0; under 150 }"""
    )
    assert proven(host_of(solver), model, problem) == Fraction("900.0011")


def test_numbers_that_a_solver_cannot_hold_are_refused(host_of):
    fine = problem_of(f"{TINY}\nweights {{ over 0.0001; under 1000000 }}")
    for solver in ("cbc", "chuffed"):
        with pytest.raises(EngineError, match=r"weight or wage of 1,000,000 exactly.* 0\.0001"):
            proven(host_of(solver), "paper", fine)
    # No plan lies within 32 bits, which must not be taken to mean that none exists.
    vast = problem_of(f"{TINY}\ndemand y {{ 00:00 90000 }}\nweights {{ over 1; under 90000 }}")
    for solver, model in (("gecode", "places"), ("highs", "paper")):
        with pytest.raises(EngineError, match="so large an objective"):
            proven(host_of(solver), model, vast)


def test_what_is_too_big_to_flatten_is_refused():
    problem = problem_of(
        """slot 15m; days mon..sun
        template a { start 00:00..23:45; length 6h..9h; break 30m not in first 2h or last 2h }
        demand x { 08:00..20:00 5 }; demand y { 08:00..20:00 5 }"""
    )
    with pytest.raises(EngineError, match=r"too big for MiniZinc.*\n.*solver auto"):
        check_size(problem, "paper")
    check_size(problem, "round")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("limits", ["", "limits { understaffing none }"])
def test_no_search_is_over_an_empty_list(native, tmp_path, model, limits):
    """CP-SAT 9.6 cannot parse one."""
    (spec := tmp_path / "a.shift").write_text(f"{TINY}\n{limits}", "utf-8")
    compile(spec, tmp_path, model)
    files = [*tmp_path.glob("*.mzn"), tmp_path / "a.dzn"]
    command = [native, "-c", "-Gstd", "--solver", "gecode", "--output-fzn-to-stdout", *files]
    flat = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "int_search(" in flat
    assert "_search([]" not in flat
    assert "array [1..0]" not in flat


def test_the_compiled_model_opens_with_the_paper_and_its_data_has_the_specs_share(tmp_path):
    text = "slot 1h; template a { start 08:00..11:00; length 4h }; demand x { 08:00 1 }"
    (spec := tmp_path / "a.shift").write_text(f"{text}; limits {{ short_share 30% }}", "utf-8")
    compile(spec, tmp_path, "paper")
    opening = "".join((tmp_path / "shift_design.mzn").read_text("utf-8").splitlines(True)[:100])
    assert [n for n in range(1, 13) if f"% ({n}) " not in opening] == []
    assert "short_numerator = 3;\nshort_denominator = 10;" in (tmp_path / "a.dzn").read_text(
        "utf-8"
    )
