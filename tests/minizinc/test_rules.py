"""The rules that only the paper's model has, and what happens where the places model is wanted."""

from dataclasses import replace
from itertools import cycle

import pytest
from hypothesis import given

import shiftdsl
from shiftdsl._basics.errors import EngineError
from shiftdsl._cli.compile import compile
from shiftdsl._solvers.minizinc.data.sizes import check_size
from tests.minizinc.support import FEW_DUTIES, SOLVERS, TINY, proven, solver_for
from tests.oracle import rules as oracle_rules
from tests.oracle.drawing import medium_workplaces, small_workplaces
from tests.oracle.loading import problem_for
from tests.oracle.programme import programme_optimum
from tests.oracle.test_oracle import KNOWN_TO_THE_PROGRAMME
from tests.support import PATIENCE, ROOT, draws, each_seed, problem_of

RULES = ROOT / "tests" / "rules"
STAGGERED = """slot 4h
template a { start 08:00; length 8h; break 1h; breaks staggered }
demand x { 08:00 2 3 }"""
CAVEAT = "The places model lacks `breaks staggered`, so the paper's model was used."


def rule_problem(name):
    return problem_of((RULES / f"{name}.shift").read_text("utf-8"), folder=RULES)


@each_seed
@pytest.mark.parametrize("rule", oracle_rules.RULES)
def test_the_papers_model_proves_the_optimum_that_a_rule_decides(host_of, rule, seed):
    workplace, optimum = oracle_rules.deciding_case(rule, seed, duties=FEW_DUTIES)
    problem = problem_for(workplace)
    solver = solver_for(problem, SOLVERS, list(oracle_rules.RULES).index(rule) + seed)
    assert proven(host_of(solver), "paper", problem) == optimum


@draws(4)
@given(workplace=medium_workplaces(is_plain=False))
def test_counting_breaks_agrees_with_listing_them(host_of, workplace):
    problem = problem_for(workplace)
    assert proven(host_of("highs"), "paper", problem) == programme_optimum(workplace)


@pytest.mark.drawn
def test_native_gecode_agrees_with_the_oracle(native_host):
    @draws(8)
    @given(small_workplaces(is_plain=False, duties=FEW_DUTIES))
    def agrees(workplace):
        problem = problem_for(workplace)
        assert proven(native_host, "paper", problem) == programme_optimum(workplace)

    agrees()


@pytest.mark.parametrize(
    ("solver", "name", "optimum"),
    [("cbc", "roles", 668), ("highs", "totals-premiums", 4636), ("cbc", "tours-post-office", 115)],
)
def test_known_optima(host_of, solver, name, optimum):
    assert proven(host_of(solver), "paper", rule_problem(name)) == optimum


@pytest.mark.parametrize(("solver", "case"), [*zip(cycle(SOLVERS), KNOWN_TO_THE_PROGRAMME)])
def test_known_answers_with_backlogs_jobs_and_scenarios(host_of, solver, case):
    workplace, optimum = KNOWN_TO_THE_PROGRAMME[case]
    assert proven(host_of(solver), "paper", problem_for(workplace)) == optimum


@pytest.mark.parametrize(("solver", "model"), [("cbc", "paper"), ("chuffed", "places")])
@pytest.mark.parametrize("limit", ["", "understaffing none"])
def test_a_provisional_big_m_proves_nothing(host_of, solver, model, limit):
    """It takes 49 people, who cost nothing, to make room for the one who is needed."""
    problem = problem_of(
        f"""slot 4h
        template free {{ start 08:00; length 4h }}
        template rare {{ start 16:00; length 4h; staff at most 2%; cost 1 }}
        demand x {{ 08:00 1 0 1 }}
        limits {{ {limit} }}; weights {{ over 0; under 5 }}"""
    )
    assert proven(host_of(solver), model, problem) == 1


def test_the_papers_model_stands_in_and_the_output_says_so(installed):
    specs = [shiftdsl.parse(STAGGERED), shiftdsl.parse(TINY)]
    runs = shiftdsl.compare(specs, ["chuffed"], PATIENCE, model="places").runs
    found = [(run.model, run.plan.objective, run.plan.messages) for run in runs]
    assert found == [("paper", 0, (CAVEAT,)), ("places", 1, ())]


def test_compile_writes_the_papers_model_where_places_lacks_a_rule(tmp_path, capsys):
    (spec := tmp_path / "a.shift").write_text(STAGGERED, "utf-8")
    compile(spec, tmp_path, "places")
    assert [path.name for path in tmp_path.glob("*.mzn")] == ["shift_design.mzn"]
    assert CAVEAT in " ".join(capsys.readouterr().err.split())


@pytest.mark.parametrize("name", ["breaks-staggered", "backlog", "scenarios"])
def test_the_places_model_refuses_data_with_a_rule_that_it_lacks(host_of, name):
    with pytest.raises(EngineError, match=r"lacks staggered breaks.*backlogs and scenarios"):
        proven(host_of("gecode"), "places", rule_problem(name))


def test_the_size_of_a_model_counts_its_breaks():
    text = """slot 15m; days mon..sun
        template a { start 00:00..23:45; length 6h..9h; %s }
        demand x { 08:00..20:00 5 }"""
    check_size(problem_of(text % ""), "paper")
    with pytest.raises(EngineError, match="too big for MiniZinc"):
        check_size(problem_of(text % "break 30m; breaks staggered"), "paper")


def test_the_size_of_a_model_counts_its_scenarios_and_their_backlogs():
    problem = rule_problem("scenarios")
    many = replace(problem, scenarios=problem.scenarios[:1] * 1000)
    check_size(many, "paper")
    with pytest.raises(EngineError, match=r"too big for MiniZinc.* in 1,000 scenarios"):
        check_size(replace(many, backlogs=rule_problem("backlog").backlogs), "paper")
