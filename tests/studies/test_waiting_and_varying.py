"""The studies, with backlogs and scenarios."""

from dataclasses import replace

import shiftdsl
from shiftdsl._problem.build import build_problem
from shiftdsl._studies.compare import default_solvers
from shiftdsl._studies.identity import DistinctProblems

# Five people serve the desk once half of its peak moves. Two do the mail, half of which waits.
OFFICE = """
slot 1h
template day { start 08:00; length 2h }
demand desk { 08:00 10 0 }
demand mail { 08:00 4 0 }
peak desk 08:00 { reach 1; share 50% }
backlog mail { within 1h }
economics { monthly_salary 1000 }
"""
QUICK = {"steps": 2_000, "threads": 1}


def test_a_deadline_or_a_scenario_makes_another_problem():
    spec = shiftdsl.parse(OFFICE)
    quiet, other = ({**spec.demand, "mail": (0,) * 8 + (n,) + (0,) * 15} for n in (1, 2))
    specs = [
        spec,
        replace(spec, backlogs=()),
        shiftdsl.parse(OFFICE, settings={"backlog.mail.within": "2h"}),
        replace(spec, scenarios={"a": spec.demand, "b": quiet}),
        replace(spec, scenarios={"a": spec.demand, "b": other}),
    ]
    distinct = DistinctProblems()
    assert len({distinct.add(build_problem(each))[1] for each in specs}) == len(specs)


def test_a_sweep_keeps_the_backlog_without_smoothing_and_is_reused(tmp_path):
    spec, varied = shiftdsl.parse(OFFICE), {"weights.move": "0,0.5"}
    result = shiftdsl.sweep(spec, varied, store=tmp_path, **QUICK)
    assert [run.budget_use for run in result.runs] == [1, 1]
    assert [run.plan.objective for run in result.baselines] == [10, 11]
    assert shiftdsl.sweep(spec, varied, store=tmp_path, **QUICK).solved == 0


def test_a_comparison_has_auto_where_the_annealer_would_refuse():
    spec = shiftdsl.parse(OFFICE)
    assert default_solvers([spec])[-1] == "auto"
    assert default_solvers([replace(spec, backlogs=())])[-1] == "anneal"


def test_payback_does_not_pay_for_waits():
    result = shiftdsl.payback(shiftdsl.parse(OFFICE), **QUICK)
    assert (result.without.fte, result.with_smoothing.fte, result.modifications) == (12, 7, 5)
