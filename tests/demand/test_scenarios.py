"""`typical each`: which dates become scenarios, and what each of them holds."""

import json
from datetime import date, timedelta

import pytest

import shiftdsl
from shiftdsl._cli.demand import demand as demand_command
from tests.demand.support import lines

TEMPLATE = "slot 1h; template any { start 00:00..23:00; length 2h }\n"
EACH = 'demand a from "a.csv" { typical each }\n'
MONDAY = date(2026, 3, 2)


def table(offsets):
    """The nth date from Monday needs n + 10 at 08:00, and 5 at 09:00."""
    rows = (
        f"{MONDAY + timedelta(n)},8:00,{n + 10} / {MONDAY + timedelta(n)},9:00,5" for n in offsets
    )
    return lines("date,time,people / " + " / ".join(rows))


def load(desk, text, settings=None, demand=None, **tables):
    for name, content in tables.items():
        desk.save(content, f"{name}.csv")
    return shiftdsl.load(desk.save(TEMPLATE + text, "spec.shift"), settings=settings, demand=demand)


def refusal(*arguments, **options):
    with pytest.raises(shiftdsl.SpecError) as failure:
        load(*arguments, **options)
    (error,) = (d for d in failure.value.diagnostics if d.severity == "error")
    return error


def at_eight(spec, skill="a"):
    return {name: own[skill][8::24] for name, own in spec.scenarios.items()}


def messages(spec):
    return "\n".join(warning.message for warning in spec.warnings)


def test_each_date_is_a_scenario_and_other_skills_are_the_same_in_each(desk):
    spec = load(desk, EACH + "demand b { 08:00 3 }", a=table([7, 0]))
    assert list(at_eight(spec).items()) == [("2026-03-02", (10,)), ("2026-03-09", (17,))]
    assert set(at_eight(spec, "b").values()) == {(3,)}
    assert (spec.demand["a"][8:10], spec.demand["b"][8], spec.warnings) == ((14, 5), 3, ())


def test_one_date_is_one_scenario_and_a_file_without_dates_is_none(desk):
    assert at_eight(load(desk, EACH, a=table([0]))) == {"2026-03-02": (10,)}
    spec = load(desk, EACH, a=lines("time,a / 8:00,2 / 9:00,2"))
    assert (spec.scenarios, spec.demand["a"][8]) == ({}, 2)
    assert "no dates for `typical each`" in messages(spec)


def test_weeks_that_lack_a_day_are_left_out(desk):
    spec = load(desk, "days mon, tue\n" + EACH, a=table([0, 1, 8, 14, 15]))
    assert {name: days[:2] for name, days in at_eight(spec).items()} == {
        "week of 2026-03-02": (10, 11),
        "week of 2026-03-16": (24, 25),
    }
    assert "the week of 2026-03-09 (no mon)" in messages(spec)
    assert spec.demand["a"][32] == 18
    error = refusal(desk, "days mon..wed\n" + EACH)
    assert "no whole week" in error.message
    assert "`demand a on mon, tue from" in error.hint


def test_a_skills_days_may_come_from_several_statements(desk):
    text = """days mon..wed
    demand a on mon from "a.csv" { typical each }
    demand a on tue from "b.csv" { typical each }
    demand a on wed { 08:00 1 }"""
    spec = load(desk, text, a=table([0, 7]), b=table([8, 15]))
    assert at_eight(spec) == {"week of 2026-03-09": (17, 18, 1, 0, 0, 0, 0)}
    assert "b.csv: left out the week of 2026-03-02" in messages(spec)
    assert "no scenario has all its days" in refusal(desk, text, b=table([15])).message


def test_days_with_other_names_make_cycles(desk):
    spec = load(desk, "days x, y\n" + EACH, a=table(range(5)))
    assert at_eight(spec) == {"cycle of 2026-03-02": (10, 11), "cycle of 2026-03-04": (12, 13)}
    assert "the cycle of 2026-03-06 (no y)" in messages(spec)


def test_dates_that_differ_are_named_with_both_lines(desk):
    text = EACH + 'demand b from "b.csv" { typical each }'
    error = refusal(desk, text, a=table([0, 1, 2]), b=table([1, 2, 3]))
    assert 'only "a" has 2026-03-02, and only "b" has 2026-03-05' in error.message
    assert (error.span.text, error.related[0].span.text) == ('"b.csv"', '"a.csv"')
    given = load(desk, text, demand={"a": [1] * 24})
    assert at_eight(given) == {"2026-03-03": (1,), "2026-03-04": (1,), "2026-03-05": (1,)}


@pytest.mark.parametrize(
    "block", ["serves 4 per hour", "calls { handle 20m; answer 80% in 20s }", "except 2026-03-03"]
)
@pytest.mark.parametrize("slot", ["30m", "2h"])
def test_a_scenario_is_what_its_date_alone_would_be(desk, block, slot):
    text = f'demand a from "a.csv" {{ typical each; {block} }}'
    settings = {"slot": slot, "template.any.start": "08:00"}
    spec = load(desk, text, settings, a=table(range(3)))
    assert len(spec.scenarios) == (2 if "except" in block else 3)
    for name, own in spec.scenarios.items():
        alone = {**settings, "demand.a.dates": name, "demand.a.typical": "default"}
        assert own == load(desk, text, alone).demand


def test_a_log_has_scenarios(desk):
    log = lines("received / 2026-03-02 08:05 / 2026-03-02 08:41 / 2026-03-03 08:12")
    spec = load(desk, EACH.replace("each", "each; rows count; serves 1 per hour"), a=log)
    assert at_eight(spec) == {"2026-03-02": (2,), "2026-03-03": (1,)}


def test_one_setting_chooses_the_dates_of_all_files_that_have_any(desk):
    text = EACH + 'demand b from "a.csv" { typical max }; demand c from "c.csv"'
    dates = {"demand.*.dates": "2026-03-03..2026-03-04"}
    spec = load(desk, text, dates, a=table(range(5)), c=lines("time,c / 8:00,2 / 9:00,2"))
    assert at_eight(spec) == {"2026-03-03": (11,), "2026-03-04": (12,)}
    assert (spec.demand["b"][8], spec.demand["c"][8]) == (12, 2)
    assert (
        "no demand file of this spec has dates"
        in refusal(desk, 'demand c from "c.csv"', dates).message
    )
    assert "has dates to choose from" in refusal(desk, "demand c { 08:00 1 }", dates).message


def test_a_peak_lacks_a_budget_only_if_it_does_in_every_scenario(desk):
    text = EACH + "peak a 08:00 { reach 1; share 5% }"
    assert load(desk, text, a=table([0, 10])).warnings == ()
    assert "5% of 19 rounds down to 0" in messages(load(desk, text, a=table([0, 9])))


def test_the_demand_command_shows_the_scenarios(desk, capsys):
    def shown(text, **options):
        demand_command(load(desk, text, a=table([0, 7])).path, **options)
        return " ".join(capsys.readouterr().out.split())

    day = shown(EACH)
    assert "08:00..09:00 14 10..17" in day
    assert "2026-03-02 15 10 2026-03-09 22 17" in day
    assert "08:00..09:00 10..17 09:00..10:00 5" in shown("days mon\n" + EACH)
    found = json.loads(shown(EACH, as_json=True))
    scenarios = {each["name"]: each["skills"]["a"][8] for each in found["_scenarios"]}
    assert (found["a"][8], scenarios) == (14, {"2026-03-02": 10, "2026-03-09": 17})


def test_the_limits_on_scenarios(desk):
    assert "501 scenarios are too many" in refusal(desk, EACH, a=table(range(501))).message
    skills = "skills a, " + ", ".join(f"s{n}" for n in range(49)) + "\n"
    error = refusal(desk, skills + EACH, {"slot": "15m"}, a=table(range(250)))
    assert "250 scenarios make 1,200,000 values" in error.message
