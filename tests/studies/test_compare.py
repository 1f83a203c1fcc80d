import json
import signal
from dataclasses import astuple, replace

import pytest

import shiftdsl
from shiftdsl._output.content.reports import report_of
from shiftdsl._solving.request import core_count
from shiftdsl._studies.compare import default_solvers, equal_requests
from shiftdsl._studies.pool import job_count
from tests.studies.specs import DESK, objectives, written
from tests.support import cli


def test_cp_against_mip(tmp_path):
    solvers = ("--solver", "cbc", "--solver", "gecode")
    done = cli("compare", written(tmp_path), *solvers, "--time-limit", "2m", "--json")
    data = json.loads(done.stdout)
    assert (done.returncode, data["format"], data["warm"]) == (0, 1, False)
    assert [(run["solver"], run["kind"]) for run in data["runs"]] == [
        ("cbc", "MIP"),
        ("gecode", "CP"),
    ]
    for run in data["runs"]:
        plan = run["plan"]
        assert (plan["status"], plan["objective"], run["gap"]) == ("optimal", 8, 0)
        assert (plan["found_by"], run["settings"]) == (run["solver"], {})
        assert run["version"] and run["model"]
        # So small a problem is proven before any round.
        assert (run["asked_strategy"], run["strategy"]) == ("rounds", "whole")
        assert plan["strategy"] == "whole"
        assert 0 < run["first_plan_seconds"] <= run["best_plan_seconds"] <= plan["seconds"]
        assert 0 < plan["compile_seconds"] <= run["first_plan_seconds"]


def test_the_terms_are_equal():
    requests = equal_requests(default_solvers([]), None, False, ["paper"], None, [0])
    assert [request.solver for request in requests] == [
        *("cbc", "gecode", "chuffed", "highs", "anneal")
    ]
    assert {(request.seconds, request.threads) for request in requests} == {(30, 1)}
    assert [request.model for request in requests] == ["paper"] * 4 + [None]


def test_each_minizinc_solver_runs_with_each_strategy():
    requests = equal_requests(["cbc", "anneal"], None, False, [], None, [0], ["whole", "rounds"])
    assert [(request.solver, request.strategy) for request in requests] == [
        *(("cbc", "whole"), ("cbc", "rounds"), ("anneal", None))
    ]


@pytest.mark.parametrize(
    ("solver", "strategy", "message"),
    [("cbc", "round", 'no strategy called "round"'), ("auto", "whole", "auto is none")],
)
@pytest.mark.parametrize("function", [shiftdsl.solve, shiftdsl.compare, shiftdsl.payback])
def test_a_strategy_that_cannot_be(function, solver, strategy, message):
    with pytest.raises(shiftdsl.UsageError, match=message):
        function(shiftdsl.parse(DESK), solver, strategy=strategy)


def test_rows_say_which_strategy_ran():
    result = shiftdsl.compare(shiftdsl.parse(DESK), "auto", 120)
    (own,) = result.runs
    runs = [
        replace(own, solver=solver, asked_strategy=asked, plan=replace(own.plan, strategy=ran))
        for solver, asked, ran in [
            *(("cbc", "rounds", "rounds"), ("cbc", "whole", "whole"), ("highs", "rounds", "whole"))
        ]
    ]
    report = report_of(replace(result, runs=(*runs, own)))
    rows = [("cbc", "rounds"), ("cbc", "whole"), ("highs", "whole (asked: rounds)"), ("auto", None)]
    every_run, summary = report.sheets
    assert [tuple(row[:2]) for row in report.parts[0].content.rows] == rows
    assert [tuple(row[:2]) for row in summary.rows] == rows
    assert [row[-4] for row in every_run.rows] == ["rounds", "whole", "whole", None]
    assert [line.name for line in report.main_charts[0].series][:2] == ["cbc rounds", "cbc whole"]
    assert report.lead.startswith("cbc (rounds) found the best plan")


def test_no_more_threads_run_than_there_are_cores():
    cores = core_count()
    assert [job_count(1, None), job_count(1, cores + 5), job_count(1, 1)] == [cores, cores, 1]
    assert [job_count(cores, None), job_count(cores + 1, None)] == [1, 1]


def test_a_solver_that_fails_gets_a_row(tmp_path):
    solvers = ("--solver", "cbc", "--solver", "auto")
    missing = {"SHIFTDSL_MINIZINC": str(tmp_path / "absent")}
    done = cli("compare", written(tmp_path), *solvers, "--time-limit", "2m", env=missing)
    rows = [line.split()[:2] for line in done.stdout.splitlines()]
    assert done.returncode == 0
    assert ["cbc", "failed"] in rows and ["auto", "optimal"] in rows
    assert "SHIFTDSL_MINIZINC" in done.stdout


def test_several_specs_get_the_papers_summary():
    specs = [shiftdsl.parse(text) for text in (DESK, DESK.replace("18", "14"))]
    result = shiftdsl.compare(specs, "auto", 120)
    assert objectives(result.runs) == [8, 4]
    proven, other = result.runs
    unproven = replace(other.plan, status="feasible", bound=3)
    nothing = replace(other.plan, status="unknown", objective=None)
    runs = (proven, replace(proven, solver="cbc"), replace(other, plan=unproven))
    result = replace(result, runs=(*runs, replace(other, solver="cbc", plan=nothing)))
    assert [astuple(mean)[:8] for mean in result.summary] == [
        ("auto", 2, 2, 6, 1, proven.plan.history[-1].seconds, 0.25, None),
        ("cbc", 1, 1, None, 1, proven.plan.history[-1].seconds, None, None),
    ]
    assert report_of(result).lead.startswith(
        "auto reached the best objective most often, on 2 of 2"
    )


def test_an_interrupt_starts_nothing_more():
    def interrupt(now):
        signal.raise_signal(signal.SIGINT)

    spec = shiftdsl.parse(DESK)
    result = shiftdsl.compare(spec, ["anneal", "auto"], 1000, jobs=1, on_progress=interrupt)
    assert result.interrupted
    assert [row[1] for row in report_of(result).parts[0].content.rows] == ["interrupted", "not run"]


def test_each_solver_runs_with_each_seed_and_model():
    requests = equal_requests(["cbc", "anneal"], None, False, ["paper", "places"], None, [1, 2])
    assert [(request.solver, request.model, request.seed) for request in requests] == [
        *(("cbc", "paper", 1), ("cbc", "paper", 2), ("cbc", "places", 1), ("cbc", "places", 2)),
        *(("anneal", None, 1), ("anneal", None, 2)),
    ]


def test_seeds_are_ranges_and_lists(tmp_path):
    options = [
        "--solver",
        "anneal",
        "--seed",
        "1..2",
        "--seed",
        "7,1",
        "--time-limit",
        "2m",
        "--json",
    ]
    flat = written(tmp_path, "template t { start 08:00; length 1h }; demand a { 08:00..09:00 1 }")
    done = cli("compare", flat, *options)
    assert [run["seed"] for run in json.loads(done.stdout)["runs"]] == [1, 2, 7]
    assert "more than once" not in done.stderr
    assert "a range of up to 1,000" in cli("compare", flat, "--seed", "5..1").stderr


def test_several_seeds_give_a_mean_and_a_spread():
    result = shiftdsl.compare(shiftdsl.parse(DESK), "auto", 120)
    (own,) = result.runs
    runs = [replace(own, seed=n, plan=replace(own.plan, objective=n)) for n in (8, 10, 12)]
    result = replace(result, runs=tuple(runs))
    (mean,) = result.summary
    assert (mean.objective, mean.standard_deviation, mean.lowest, mean.highest) == (10, 2, 8, 12)
    (row,) = result.table("over the seeds")
    assert (row["Mean"], row["Spread"]) == (10, 2)
