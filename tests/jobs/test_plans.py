"""Which jobs move, how a plan says so, and that its files carry the moves."""

import openpyxl
import pytest

import shiftdsl
from shiftdsl._solvers.common.fewer_moves import with_fewer_moves
from shiftdsl._solvers.common.interface import Attempt, Found, SolverInfo
from shiftdsl._solving.request import Request
from tests.jobs.support import DOCK, dock, moves, solved
from tests.support import PATIENCE, cli_here, problem_of

SHIFTS = "start,end,people\n08:00,16:00,3\n"


@pytest.fixture(scope="module")
def plan():
    return solved(dock())


def scored(tmp_path, text, spec=None):
    (path := tmp_path / "plan.csv").write_text(text, "utf-8")
    return shiftdsl.score(spec or dock(), path)


def test_the_fewest_jobs_move_and_those_the_least(plan):
    assert (plan.status, plan.objective) == ("optimal", 300)
    assert moves(plan) == {"T05": 120, "T07": -60}
    cover = plan.skills["dock"]
    assert cover.demand[8:16] == (6, 6, 0, 0, 0, 0, 0, 5)
    assert cover.smoothed[8:16] == (3, 3, 3, 3, 0, 0, 2, 3)


def test_a_move_that_gains_nothing_is_taken_back_or_shortened():
    found = Found({(0, 0, 0): 5}, 500, "a test", job_moves=(0, 3, 0, -2))
    calmer = with_fewer_moves(problem_of(DOCK), found, Attempt(float("inf")), may_improve=False)
    assert calmer.job_moves == (0, 2, 0, 0)


def test_each_saving_is_what_the_scorer_finds_without_that_move(plan, tmp_path):
    savings = {job.name: (job.saving, job.averted) for job in plan.jobs if job.moved_minutes}
    assert savings == {"T05": (1200, 6), "T07": (400, 2)}
    assert scored(tmp_path, SHIFTS + "\njob,new start\nT07,14:00").objective == 300 + 1200


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_our_files_carry_the_moves(plan, tmp_path, suffix):
    plan.save(path := tmp_path / f"plan.{suffix}")
    again = shiftdsl.score(dock(), path)
    assert (again.objective, again.jobs, again.messages) == (300, plan.jobs, ())


def test_an_edited_sheet_of_jobs_is_read(plan, tmp_path):
    plan.save(path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    headings, first = list(book["Jobs"].rows)[:2]
    first[[cell.value for cell in headings].index("new start")].value = "11:00"
    book.save(path)
    assert moves(shiftdsl.score(dock(), path)) == {"T05": 180, "T07": -60}


def test_a_table_without_moves_leaves_each_job_and_says_so(tmp_path):
    given = scored(tmp_path, SHIFTS)
    assert (given.objective, moves(given)) == (300 + 8 * 200, {})
    assert "no job moves" in " ".join(given.messages)


def test_moves_that_the_spec_does_not_allow_are_broken_rules(tmp_path):
    table = SHIFTS + "\njob,new start\nT04,10:00\nT07,12:00"
    assert scored(tmp_path, table, dock("limits { jobs_moved 1 }")).broken == (
        "2 jobs moved, but limits.jobs_moved allows at most 1",
        'job "T04" is 2h later, but it has no later',
        'job "T07" is 3h earlier, but its earlier is 2h',
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [("T05,10:30", "moves by 2h30m from 08:00"), ("T05,10:00\nT05,11:00", "two new starts")],
)
def test_an_unclear_move_is_refused(tmp_path, rows, message):
    with pytest.raises(shiftdsl.SpecError, match=message):
        scored(tmp_path, f"{SHIFTS}\njob,new start\n{rows}")


def test_a_move_over_midnight_and_a_name_like_a_formula_survive_a_table(tmp_path):
    spec = shiftdsl.parse(
        """slot 1h; days mon..tue; template t { start 01:00; length 1h; on tue }
        job "=1+1" dock on mon 10:00 { people 2; later 15h }"""
    )
    solved(spec).save(path := tmp_path / "plan.csv")
    assert "\n'=1+1," in path.read_text("utf-8")
    assert moves(shiftdsl.score(spec, path)) == {"=1+1": 900}


def test_the_output_lists_the_moves_by_what_they_save(plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    (tmp_path / "dock.shift").write_text(DOCK, "utf-8")
    files = "--out", "plan.html", "--out", "plan.svg"
    text = cli_here("score", "dock.shift", "plan.json", *files, cwd=tmp_path).stdout
    assert "2 of 4 jobs move: T05 08:00 → 10:00 and T07 15:00 → 14:00." in " ".join(text.split())
    rows = [line.split()[:8] for line in text.splitlines() if line.startswith("T0")][-2:]
    assert rows == [
        ["T05", "08:00", "→", "10:00", "3", "1,200", "6", "h"],
        ["T07", "15:00", "→", "14:00", "2", "400", "2", "h"],
    ]
    for name in files[1::2]:
        assert "T05 08:00 → 10:00" in (tmp_path / name).read_text("utf-8")


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ('job "Late" dock 17:00 { people 1; earlier 1h }', 'all of job "Late", at any of its'),
        ("limits { staff 3; jobs_moved 1 }", "`limits.jobs_moved 1` is too low: 2 must move"),
    ],
)
def test_no_plan_names_the_job_or_the_limit(more, reason):
    refused = solved(dock(f"{more}\nlimits {{ understaffing none }}"))
    assert refused.status == "infeasible"
    assert reason in " ".join(refused.messages)


def test_a_sweep_says_what_each_move_is_worth(tmp_path):
    grid = shiftdsl.sweep(dock(), {"limits.jobs_moved": range(3)}, "auto", PATIENCE, store=tmp_path)
    assert [(run.objective, run.baseline_objective) for run in grid.runs] == [
        (600, 600),
        (500, 600),
        (300, 600),
    ]


def test_payback_keeps_a_crew_together_and_counts_a_job_as_one_move():
    spec = dock("days mon..fri; economics { monthly_salary 1000; move_cost 3000 }")
    result = shiftdsl.payback(spec, time_limit=PATIENCE)
    assert (result.without.fte, result.with_smoothing.fte) == (6, 3)
    assert (result.modifications, result.months) == (2, 2)


def test_a_move_saves_nothing_where_a_peak_could_give_way_instead(tmp_path):
    spec = shiftdsl.parse(
        """slot 1h; template t { start 08:00; length 2h }
        demand dock { 08:00 2 }; peak dock 08:00 { into 09:00; share 100% }
        job "A" dock 08:00 { people 2; later 1h }; limits { understaffing none }"""
    )
    (job,) = scored(tmp_path, "start,end,people\n8:00,10:00,2\n\njob,new start\nA,9:00", spec).jobs
    assert (job.moved_minutes, job.saving, job.averted, job.is_needed) == (60, 0, 0, False)


def test_a_solve_keeps_the_shorter_moves_of_the_same_staffing(monkeypatch):
    class Roaming:
        def prepare(self, announce, problems):
            return SolverInfo("roaming", "search", "1")

        def solve(self, problem, attempt):
            yield Found({(0, 0, 0): 3}, 300, "roaming", job_moves=(0, 3, 0, -2))

    monkeypatch.setattr(Request, "make_solver", lambda request: Roaming())
    assert moves(shiftdsl.solve(dock(), "cbc", PATIENCE, warm=False)) == {"T05": 120, "T07": -60}
