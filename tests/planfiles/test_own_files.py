import json
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from shiftdsl import SpecError
from shiftdsl._plan.plan import Progress
from shiftdsl._plan.scorer import score_shifts, score_staffing
from shiftdsl._planfiles.json_plan import plan_from_dict
from shiftdsl._planfiles.reading import score_given
from tests.oracle.drawing import tiny_workplace
from tests.oracle.text import spec_text
from tests.output import plans
from tests.output.plans import DESK, desk_plan, missing_plan, shown, solved_plan, week_plan
from tests.planfiles.support import WEEK, read, rows_in
from tests.support import problem_of

# Written by version 0.1.0. Never regenerate it: every later version must open it.
FORMAT_1 = Path(__file__).with_name("format-1.json")
FIRST_KEYS = (
    "format title solver found_by status stopped_by objective bound seconds over under moved "
    "slot_minutes days shifts peaks skills"
)
AWKWARD = (
    "start end length breaks break template skill day people total mon A a été 月 none a-b a_b"
)


def test_a_stored_plan_still_opens():
    plan = plan_from_dict(json.loads(FORMAT_1.read_text()))
    assert (plan.objective, plan.bound, plan.gain, plan.people) == (4, 3, 15, (7,))
    assert score_given(FORMAT_1, DESK).shifts == plan.shifts


def test_the_first_keys_are_enough():
    data = {key: solved_plan().to_dict()[key] for key in FIRST_KEYS.split()}
    del data["peaks"][0]["slots"]
    assert "Objective 4. " in shown(plan_from_dict(data))


@pytest.mark.parametrize(
    "plan",
    [
        solved_plan(history=(Progress(0.5, None, 1), Progress(1.0, 4, 3)), compile_seconds=0.2),
        desk_plan(baseline=plans.todays_plan(), objective=0.1),
        plans.hostile_plan(),
        week_plan(),
        missing_plan(),
    ],
)
def test_from_dict_inverts_to_dict(plan):
    assert plan_from_dict(json.loads(json.dumps(plan.to_dict()))) == plan


JOB = {"name": "A", "skill": "phone", "days": ["day"], "start": "08:00", "minutes": 60}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"objective": []}, "objective must be a number"),
        ({"costs": []}, "costs must be an object"),
        ({"jobs": [{**JOB, "people": 0, "moved_minutes": 0}]}, "people must be at least 1"),
        ({"jobs": [{**JOB, "people": 1}]}, "moved_minutes is missing"),
    ],
)
def test_a_stored_plan_is_checked(changes, expected):
    with pytest.raises(SpecError, match=expected):
        plan_from_dict({**desk_plan().to_dict(), **changes})


def assert_round_trip(tmp_path, problem, plan, kind):
    plan.save(path := tmp_path / f"plan.{kind}")
    notes = []
    rows = rows_in(path, problem, notes)
    assert (rows, notes) == (plan.shifts, [])
    assert score_shifts(problem, rows).objective == plan.objective


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_random_plans_come_back_exactly(tmp_path, kind):
    chance = Random(3)
    for seed in range(15):
        problem = problem_of(spec_text(tiny_workplace(seed)))
        places = [
            (n, *place)
            for n in range(len(problem.options))
            for place in sorted(problem.contract_of(n).allowed)
        ]
        plan = score_staffing(problem, {place: chance.randint(0, 2) for place in places}).plan
        assert_round_trip(tmp_path, problem, plan, kind)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "days", ["", "days mon..sun", "days " + AWKWARD.replace(" mon A", "").replace(" ", ", ")]
)
def test_any_names_come_back_exactly(tmp_path, kind, days):
    names = AWKWARD.split()
    text = days + "".join(
        f"\ntemplate {name} {{ start {n}:00; length {24 - n}h; break 45m between 20:00..21:00 }}"
        f"\ndemand {name} {{ 08:00 1 }}"
        for n, name in enumerate(names)
    )
    problem = problem_of(text)
    count = len(problem.calendar.days)
    staffing = {(n, n % count, n): n + 1 for n in range(len(names))}
    assert_round_trip(tmp_path, problem, score_staffing(problem, staffing).plan, kind)


def test_a_label_that_looks_like_a_formula_comes_back(tmp_path):
    plan = plans.todays_plan()
    plan = replace(plan, shifts=(replace(plan.shifts[0], template="=A1"),))
    for kind in ("csv", "xlsx"):
        assert_round_trip(tmp_path, DESK, plan, kind)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_only_the_shifts_are_trusted(tmp_path, encoding):
    data = {**solved_plan().to_dict(), "objective": 0, "status": "optimal", "peaks": "?"}
    (tmp_path / "plan.txt").write_text(json.dumps(data), encoding)
    assert score_given(tmp_path / "plan.txt", DESK) == desk_plan()


def test_one_days_plan_serves_a_week(tmp_path):
    shift = {"start": "6:00", "minutes": 480, "staff": {"agent": [2]}}
    text, notes = json.dumps({"days": ["day"], "shifts": [shift]}), []
    assert read(tmp_path, text, WEEK, notes) == ["06:00-14:00 agent=2,2,2,2,2,2,0"]
    assert "every day" in notes[0]


def changed(**changes):
    data = desk_plan().to_dict()
    data["shifts"][0].update(changes)
    return json.dumps(data)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"format": 2, "shifts": 1}', "has format 2, and this version of shiftdsl reads format 1"),
        ('{"format": 1, "runs": []}', 'has no "shifts"'),
        ("[1]", "must be an object"),
        (changed()[:200], "damaged at line 1"),
        ("[" * 100_000, "not JSON that can be read"),
        (changed(start="25:00"), "shifts[0].start must be a time"),
        (changed(minutes=None), "shifts[0].minutes is missing"),
        (changed(minutes=float("nan")), "shifts[0].minutes must be a number"),
        (changed(staff={"phone": [-1]}), "shifts[0].staff.phone[0] must be at least 0"),
        (changed(staff={"phone": [1.5]}), "must be a whole number"),
        (changed(staff={"phone": [True]}), "must be a number"),
        (changed(staff={"phone": [1, 2]}), "one number a day"),
        (changed(staff={"fone": [1]}), 'did you mean "phone"'),
        (changed(breaks=[{"start": "15:00", "minutes": 30}]), "must be inside the shift"),
        (json.dumps(missing_plan().to_dict()), "from a run that found none"),
        (json.dumps(week_plan().to_dict()).replace("nurse", "chat"), "the spec has only one day"),
    ],
    ids=lambda value: value[:30],
)
def test_wrong_json_is_refused_with_its_place(tmp_path, text, expected):
    with pytest.raises(SpecError) as refusal:
        read(tmp_path, text, DESK, name="plan.json")
    assert "plan.json" in str(refusal.value)
    assert expected in str(refusal.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(SpecError, match=r"gone\.csv: there is no such file"):
        rows_in(tmp_path / "gone.csv", DESK)
