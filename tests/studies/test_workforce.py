import shiftdsl
from shiftdsl._output.content.studies.payback import payback_report
from shiftdsl._studies.identity import DistinctProblems
from tests.studies.specs import DESK, QUICK
from tests.support import PATIENCE, problem_of

WEEK = """
slot 1h
days mon..sun
skills a, b
weights {{ under 50 }}
demand a {{ 08:00 1 }}
demand b {{ 08:00 1 }}
template t {{ start 08:00; length 2h; cost 10 per hour; {} }}
template rest {{ start 08:00; length 3h; cost 10 per hour }}
{}
"""


def test_specs_that_differ_in_one_rule_are_different_problems():
    inside = ["", "works 5 days", "works 4 days", "works 5 days in a row", "hours at most 50"]
    inside += ["hours at least 50", "hours at most 50%", "staff at most 50%", "cost 9 for b"]
    outside = ["premium 25% on sun", "premium 50% on sun", "premium 50% on sat"]
    outside += ["role a covers b", "role b covers a", "role c covers a, b", "role c covers a"]
    outside += ["limits { hours at most 50 }", "limits { hours at most 50 for a }"]
    outside += ["limits { mean_length 1h..2h }", "limits { mean_length 2h..3h }"]
    texts = [*(WEEK.format(x, "") for x in inside), *(WEEK.format("", x) for x in outside)]
    distinct = DistinctProblems()
    assert len({distinct.add(problem_of(text))[1] for text in texts}) == len(texts)


def test_payback_counts_a_hired_person_once():
    """10 a day on 5 days of 7 are 14 people, and 5 a day are 7. One more a day has no tour."""
    spec = shiftdsl.parse("""
        slot 1h
        days mon..sun
        template full { start 08:00; length 2h; works 5 days in a row }
        template extra { start 14:00; length 1h }
        demand clerk { 08:00 10 0; 14:00 1 }
        peak clerk 08:00 { reach 1; share 50% }
        economics { monthly_salary 1000 }
    """)
    result = shiftdsl.payback(spec, time_limit=PATIENCE, threads=1)
    assert (result.without.fte, result.with_smoothing.fte) == (15, 8)
    assert (result.monthly_saving, result.proven) == (7000, True)


def test_payback_says_how_long_its_full_timers_work(tmp_path):
    result = shiftdsl.payback(shiftdsl.parse(f"days mon..sun\n{DESK}"), **QUICK)
    assert result.to_dict()["without"]["fte_hours"] == 56
    result.save(tmp_path / "a.csv")
    assert "Hours of each a week,56,56" in (tmp_path / "a.csv").read_text("utf-8")
    assert any("56 hours a week" in caveat for caveat in payback_report(result).caveats)


def test_payback_doubts_a_days_full_time_in_a_week():
    spec = shiftdsl.parse(f"days mon..sun\n{DESK}", settings={"economics.full_time": "8h"})
    caveats = payback_report(shiftdsl.payback(spec, **QUICK)).caveats
    assert any("8 hours a week, so the saving may be too high" in each for each in caveats)
