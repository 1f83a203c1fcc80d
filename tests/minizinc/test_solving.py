"""The solvers as users reach them."""

import asyncio
import json
import math
import subprocess
import sys
from itertools import islice

import pytest

import shiftdsl
from shiftdsl._basics.errors import UsageError
from shiftdsl._cli.compile import compile
from shiftdsl._solvers.common.interface import Attempt, Found
from shiftdsl._solvers.minizinc import whole
from shiftdsl._solvers.minizinc.engine import locating
from shiftdsl._solvers.minizinc.engine.dialects import logged_bound
from shiftdsl._solvers.minizinc.engine.native import ask_minizinc, parse_backends
from shiftdsl._solvers.minizinc.solver import MiniZincSolver
from tests.minizinc.support import HARD, TINY, checked, first_two_plans, proven, quiet
from tests.support import EXAMPLES, ROOT, cli, environment, posix_only, problem_of


@pytest.mark.parametrize("solver", ["cbc", "chuffed"])
def test_a_published_optimum_from_cold_inside_an_event_loop(installed, solver):
    async def solve():
        spec = shiftdsl.load(EXAMPLES / "union-airways.shift")
        return shiftdsl.solve(spec, solver=solver, warm=False, time_limit=200)

    plan = asyncio.run(solve())
    assert (plan.objective, plan.status, plan.found_by) == (30610, "optimal", solver)
    assert plan.compile_seconds


STRICT = """slot 1h; days mon, tue
template day { start 06:00..12:00; length 6h..8h; cost 10 per hour }
template night { start 21:00..23:00; length 8h..9h; staff exactly 2 }
demand x { 07:00 2 3 5 5 4 6 6 4 3 3 2 }
peak x 12:00 { reach 2; share 50% }; peak x 13:00 { reach 2; share 50% }
limits { shifts 4; understaffing none }"""


@pytest.mark.parametrize("text", [HARD, STRICT], ids=["daily", "caps and no understaffing"])
def test_rounds_grow_a_plan_from_nothing_and_improve_it(native, text):
    problem, solver = problem_of(text), MiniZincSolver("gecode")
    assert solver.prepare(quiet).model == "places"
    events = solver.solve(problem, Attempt(math.inf))
    plans = list(islice((event for event in events if isinstance(event, Found)), 3))
    events.close()
    assert plans[0].objective > plans[1].objective > plans[2].objective
    assert checked(problem, plans).best.by == "gecode"


def test_the_table_of_the_webassembly_build_is_true(installed):
    command = locating.webassembly_engine("cbc").command
    real = {
        backend.id: backend for backend in parse_backends(ask_minizinc(command, "--solvers-json"))
    }
    for ours in locating.WEBASSEMBLY_BACKENDS:
        theirs = real.pop(ours.id)
        assert ours.version == theirs.version
        assert {*ours.tags} <= {*theirs.tags} and {*ours.flags} <= {*theirs.flags}
    assert not real


@pytest.mark.parametrize(
    ("typo", "meant"), [("gecod", "gecode"), ("aneal", "anneal"), ("CBC", "cbc")]
)
def test_a_mistyped_solver_fetches_nothing(tmp_path, monkeypatch, typo, meant):
    monkeypatch.setenv("SHIFTDSL_CACHE", str(tmp_path))
    with pytest.raises(UsageError, match=f'did you mean "{meant}".*SHIFTDSL_MINIZINC'):
        MiniZincSolver(typo).prepare(quiet)
    assert not list(tmp_path.glob("minizinc*"))


def fake_minizinc(folder, version):
    """Lists Gecode, and a MIP solver that does not load. It counts its launches."""
    solvers = [{"id": "org.gecode.gecode", "tags": ["cp"]}, {"id": "x.cplex", "tags": ["mip"]}]
    script = folder / "minizinc"
    script.write_text(
        f"""#!/bin/sh
        echo >> {folder}/launches
        case "$*" in
          --version) echo "MiniZinc, version {version}";;
          --solvers-json) echo '{json.dumps(solvers)}';;
          *gecode*) echo "n = 1;";;
        esac"""
    )
    script.chmod(0o755)
    return script


@posix_only
def test_the_order_of_choice_of_an_engine(tmp_path, monkeypatch):
    monkeypatch.setenv("SHIFTDSL_CACHE", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    script = fake_minizinc(tmp_path, "2.7.6")
    assert not locating.locate_engine("gecode").is_native
    fake_minizinc(tmp_path, "2.10.1")
    assert locating.locate_engine("gecode").command == (str(script),)
    assert not locating.locate_engine("cbc").is_native
    with pytest.raises(shiftdsl.EngineError, match="lists cplex, but cannot run it"):
        locating.locate_engine("cplex")
    launches = (tmp_path / "launches").read_text()
    monkeypatch.setenv("SHIFTDSL_MINIZINC", str(script))
    assert locating.locate_engine("gecode").is_native
    assert (tmp_path / "launches").read_text() == launches
    with pytest.raises(shiftdsl.EngineError, match="has no working cbc"):
        locating.locate_engine("cbc")
    monkeypatch.setenv("SHIFTDSL_MINIZINC", str(tmp_path / "absent"))
    with pytest.raises(shiftdsl.EngineError, match="is no executable"):
        locating.locate_engine("gecode")


def test_a_broken_minizinc_on_the_path_is_passed_over(installed, tmp_path):
    fake_minizinc(tmp_path, "unknown")
    (tmp_path / "a.shift").write_text(TINY)
    arguments = ("run", tmp_path / "a.shift", "--solver", "highs", "--cold", "--json")
    result = cli(*arguments, "--time-limit", "200", env={"PATH": str(tmp_path)})
    assert json.loads(result.stdout)["status"] == "optimal"


def test_no_bound_is_taken_from_cbcs_log(host_of, monkeypatch):
    """Its heuristics log the bounds of parts of the problem in the words of the main search."""
    flags_for, log = whole.flags_for, []
    verbose = {"--verbose-solving": True}
    monkeypatch.setattr(whole, "flags_for", lambda *given: flags_for(*given) | verbose)
    monkeypatch.setattr(whole, "logged_bound", lambda s: log.append(s) or logged_bound(s))
    problem = problem_of(
        "slot 2h; template a { start 06:00..12:00; length 4h..8h }\n"
        "demand x { 06:00 2 5 3 7 1 4 }; limits { shifts 2 }"
    )
    assert proven(host_of("cbc"), "paper", problem) == 6
    assert any("Search completed - best objective 7" in line for line in log)
    log.append("After 0 nodes, 1 on tree, 1e+50 best solution, best possible 101 (12.56 seconds)")
    assert set(map(logged_bound, log)) == {None}


def test_solving_goes_on_after_the_main_thread_has_ended(native, tmp_path):
    script = f"""if True:
        import shiftdsl, threading
        def solve():
            threading.main_thread().join()
            plan = shiftdsl.solve(shiftdsl.parse({TINY!r}), "gecode", 200, warm=False)
            print(plan.status, plan.objective, *plan.messages)
        threading.Thread(target=solve).start()"""
    # With an empty cache, MiniZinc is also asked for its version and solvers.
    variables = environment(SHIFTDSL_CACHE=str(tmp_path), SHIFTDSL_MINIZINC=native)
    done = subprocess.run([sys.executable, "-c", script], env=variables, capture_output=True)
    assert (done.stdout.split(), done.stderr) == ([b"optimal", b"1"], b"")


def test_a_logged_bound_allows_for_rounding():
    line = "L   12k   0   0   0.00%   1234570   1234999    0.03%   9  4  0   71  1.2s"
    assert 1234550 < logged_bound(line) < 1234565
    assert logged_bound("0       0         0   0.00%   -inf   inf   inf   0  0  0  0  0.1s") is None


@pytest.mark.parametrize("model", ["paper", "places"])
def test_compiled_files_run_as_they_are(native, tmp_path, model):
    (tmp_path / "a.shift").write_text(f'title "50% */ ""é"" \\"\n{TINY}\nweights {{ under 1.5 }}')
    assert (
        cli("compile", "a.shift", "--out", "new/dir", "--model", model, cwd=tmp_path).returncode
        == 0
    )
    files = sorted((tmp_path / "new/dir").iterdir())
    assert [file.suffix for file in files] == [".dzn", ".mzn"]
    output = subprocess.check_output([native, "--solver", "gecode", *files], text=True)
    assert "a,08:00,16:00,,x,3\n% objective: 2, in units of 0.5\n----------\n==========" in output
    (tmp_path / "found.txt").write_text(output)
    assert shiftdsl.score(tmp_path / "a.shift", tmp_path / "found.txt").objective == 1


def test_doctor_tries_a_chosen_minizinc_and_fetches_nothing(native, tmp_path):
    result = cli("doctor", "--install", "--json", env={"SHIFTDSL_CACHE": str(tmp_path)})
    report = json.loads(result.stdout)
    assert [row["state"] for row in report["engines"]] == ["found", "not fetched"]
    assert {row["name"]: row["state"] for row in report["solvers"]}["gecode"] == "ready"


@pytest.mark.parametrize("name", ["breaks-night", "breaks-by-length", "tours-in-a-row"])
def test_score_reads_the_table_of_a_compiled_model(native, tmp_path, name):
    spec = ROOT / "tests" / "rules" / f"{name}.shift"
    compile(spec, tmp_path)
    (tmp_path / "found.txt").write_text(output := first_two_plans(native, tmp_path))
    plan = shiftdsl.score(spec, tmp_path / "found.txt")
    assert plan.shifts and plan.broken == ()
    assert f"% objective: {plan.objective}, in units of 1" in output.splitlines()[-2]


def test_score_says_that_minizinc_found_nothing(tmp_path):
    (tmp_path / "found.txt").write_text("=====UNSATISFIABLE=====\n")
    with pytest.raises(shiftdsl.SpecError, match="MiniZinc's answer was unsatisfiable"):
        shiftdsl.score(shiftdsl.parse(TINY), tmp_path / "found.txt")
