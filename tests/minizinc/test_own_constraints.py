"""`--include`. A constraint that a spec can state too must give that spec's optimum."""

import json
import time
from itertools import cycle

import pytest
from hypothesis import given
from typer.testing import CliRunner

import shiftdsl
from shiftdsl._basics.diagnostics import Source
from shiftdsl._cli.app import app
from shiftdsl._output.content.verdict import closing_line
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.minizinc.export import model_and_data
from shiftdsl._solvers.minizinc.own_constraints import ConstrainedSearch, caveat
from tests.minizinc.support import SOLVERS, checked, first_two_plans
from tests.oracle.drawing import medium_workplaces
from tests.oracle.loading import problem_for
from tests.oracle.programme import programme_optimum
from tests.support import EXAMPLES, PATIENCE, cli, draws, problem_of

DESK = """slot 2h
template early { start 08:00; length 4h..6h; EARLY }
template late { start 12:00; length 4h; LATE }
demand crew { 08:00 1 4 1 1 }
peak crew 10:00 { reach 2h; share SHARE }
limits { LIMITS }
"""


def desk(early="", late="", share="50%", limits=""):
    words = {"EARLY": early, "LATE": late, "SHARE": share, "LIMITS": limits}
    text = DESK
    for word, value in words.items():
        text = text.replace(word, value)
    return text


def constrained(host, problem, text):
    attempt = Attempt(time.monotonic() + PATIENCE)
    return checked(
        problem, ConstrainedSearch(host, problem, attempt, [Source("mine.mzn", text)]).search()
    )


CASES = [
    ('people("late", 0) >= 3', desk(late="staff at least 3")),
    ('sum(s in shifts_of("late"))(people(s, 0)) >= 4', desk(late="staff at least 4")),
    ("forall(t in T)(m_up[1, 1, t] = 0)", desk(share="0%")),
    ("sum(y) <= 2 /\\ sum(u) = 0", desk(limits="shifts 2; understaffing none")),
    (
        "sum(s in S where end_of(s) = minutes(16, 0))(people(s, 0)) = 0",
        desk(late="staff at most 0"),
    ),
    ('forall(t in T)(assert(t >= 0, "\\(t)", m_up[1, skill("crew"), t] = 0))', desk(share="0%")),
    # More than the first guess at big M.
    ('people("late", 0, skill("crew")) >= 30', desk(late="staff at least 30")),
]


@pytest.mark.parametrize(("solver", "case"), [*zip(cycle(SOLVERS), CASES)])
def test_a_constraint_gives_the_optimum_of_its_spec(host_of, solver, case):
    constraint, same_spec = case
    expected = shiftdsl.solve(shiftdsl.parse(same_spec), time_limit=PATIENCE, threads=1)
    found = constrained(host_of(solver), problem_of(desk()), f"constraint {constraint};")
    assert found.has_proof and expected.status == "optimal"
    assert found.best.objective == expected.objective > 0


@draws(3)
@given(workplace=medium_workplaces(is_plain=False))
def test_the_solvers_own_moves_loans_and_piles_score_as_the_oracle_says(host_of, workplace):
    found = constrained(host_of("highs"), problem_for(workplace), "constraint sum(u) >= 0;")
    assert (found.best and found.best.objective) == programme_optimum(workplace)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("x[1, 0, 1] >= ", "syntax error"),
        ('people("lat", 0) >= 1', 'no template called "lat": use early, late'),
        ("x[1, 5, 1] >= 1 \\/ y[1] = 1", "out of bounds"),
    ],
)
def test_an_error_points_at_its_line(host_of, mistake, message):
    with pytest.raises(shiftdsl.SpecError, match=message) as raised:
        constrained(host_of("cbc"), problem_of(desk()), f"% é\n\nconstraint {mistake};")
    (found,) = raised.value.diagnostics
    assert (found.file, found.line) == ("mine.mzn", 3)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "desk.shift").write_text(desk())
    # Worse than staffing nobody, and with a shift that tidying would merge away.
    (tmp_path / "mine.mzn").write_text('constraint sum(y) = 3 /\\ people("late", 0) >= 9;')
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_nothing_of_ours_touches_the_plan(folder, native):
    (folder / "today.csv").write_text("start,end,people\n08:00,12:00,2\n12:00,16:00,1")
    options = "--solver gecode --include mine.mzn --baseline today.csv --json --time-limit 2m"
    plan = json.loads(cli("run", "desk.shift", *options.split()).stdout)
    assert (plan["status"], plan["found_by"], plan["shift_count"]) == ("optimal", "gecode", 3)
    assert plan["objective"] > plan["baseline"]["objective"]
    assert "only within big M" in plan["messages"][0]


def test_constraints_that_rule_out_every_plan_are_named(folder, native):
    (folder / "mine.mzn").write_text("constraint sum(y) > 5;")
    done = cli("run", "desk.shift", "--solver", "gecode", "--include", "mine.mzn")
    assert done.returncode == 3
    assert 'no plan keeps both the spec and "mine.mzn"' in done.stderr


@pytest.mark.parametrize(
    "options",
    ["", "--solver cbc --warm", "--solver cbc --strategy rounds", "--solver gecode --model places"],
)
def test_what_cannot_see_the_constraints_is_refused(folder, options):
    result = CliRunner().invoke(app, f"run desk.shift --include mine.mzn {options}".split())
    assert isinstance(result.exception, shiftdsl.UsageError)
    assert "cannot keep the constraints of --include" in str(result.exception)


def test_the_compiled_example_prints_a_plan_that_keeps_its_rules(tmp_path, native):
    spec, rules = EXAMPLES / "table2.shift", EXAMPLES / "table2-rules.mzn"
    CliRunner().invoke(app, ["compile", str(spec), "--include", str(rules), "--out", str(tmp_path)])
    (tmp_path / "found.txt").write_text(first_two_plans(native, tmp_path))
    plan = shiftdsl.score(spec, tmp_path / "found.txt")
    assert plan.messages == ("The file holds 2 plans of MiniZinc's, and the last was read.",)
    assert plan.broken == ()
    assert sum(row.staff["crew"][0] for row in plan.shifts if row.start == "06:00") >= 2


def test_x_is_said_to_be_by_option_where_that_matters():
    twice = problem_of(desk() + "template also { start 12:00; length 4h; staff at most 1 }")
    by_x, by_shift = ([Source("a", f"constraint {n} > 0;")] for n in ("x[1,0,1]", "people(1,0)"))
    assert "several options" in caveat(by_x, twice, 9)
    assert "several options" not in caveat(by_shift, twice, 9) + caveat(by_x, problem_of(desk()), 9)


def test_a_crew_at_big_m_widens_it(host_of):
    """Within the first guess, a dear second template must make up for the first."""
    dear = "template dear { start 12:00; length 4h; cost 50 }; weights { under 1 }"
    found = constrained(
        host_of("highs"),
        problem_of(desk() + dear),
        'constraint people("late", 0) + people("dear", 0) >= 19;',
    )
    assert found.has_proof and found.plan("highs", "proof", 0).costs["wages"] == 0
    assert closing_line(found.plan("highs", "proof", 0)).startswith("Proven optimal within big M")


def test_a_file_without_its_last_semicolon_can_be_compiled_with_another():
    sources = [Source("a", 'constraint "%" != ";" % ;'), Source("b", "constraint true;")]
    assert "% ;\n;\n" in model_and_data(problem_of(desk()), "paper", sources).model
