"""`jobs … from`, and what `init` takes for a list of jobs."""

import pytest

import shiftdsl
from shiftdsl._advice.starter import spec_for_file
from tests.demand.support import Desk, lines

HEAD = "Truck,Start,End,Crew,Slack / "
BLOCK = 'name "Truck"; time "Start"; until "End"; people "Crew"; later column "Slack"'


def load(folder, table, block=BLOCK, head="", **settings):
    Desk(folder).save(lines(table), "trucks.csv")
    text = f"""{head}
        template any {{ start 00:00..23:00 every 1h; length 4h }}
        jobs dock from "trucks.csv" {{ {block} }}"""
    return shiftdsl.parse(text, folder=folder, settings=settings)


def facts(spec):
    return [(j.name, j.days, *j.stretch, j.people, j.earlier, j.later) for j in spec.jobs]


def test_a_row_is_a_job_in_each_slot_that_it_touches(tmp_path):
    spec = load(tmp_path, HEAD + "A,06:10,06:40,2,1h / B,23:30,00:30,3, / C,09:00,09:30,1,45m")
    assert sorted(facts(spec)) == [
        ("A", (0,), 370, 30, 2, 0, 2),
        ("B", (0,), 1410, 60, 3, 0, 0),
        ("C", (0,), 540, 30, 1, 0, 1),
    ]
    busy = {slot: people for slot, people in enumerate(spec.demand["dock"]) if people}
    assert busy == {0: 3, 12: 2, 13: 2, 18: 1, 47: 3}


def test_rows_that_differ_only_in_their_day_are_one_job(tmp_path):
    table = "Day,Truck,Start / Mon,A,6:00 / Thu,A,6:00 / Mon,B,8:00 / Tue,B,9:00"
    spec = load(tmp_path, table, 'name "Truck"; length 1h; people 2', "days mon..fri")
    assert {job.name: job.days for job in spec.jobs} == {
        "A": (0, 3),
        "B (mon)": (0,),
        "B (tue)": (1,),
    }


@pytest.mark.parametrize(
    ("key", "value", "job"),
    [
        ("jobs.dock.later", "2h", (2, 0, 4)),
        ("jobs.dock.earlier", "Slack", (2, 2, 2)),
        ("jobs.dock.earlier", "column 5", (2, 2, 2)),
        ("jobs.*.people", "5", (5, 0, 2)),
        ("jobs.dock.later", "default", (2, 0, 0)),
    ],
)
def test_a_setting_gives_a_value_or_a_column(tmp_path, key, value, job):
    assert facts(load(tmp_path, HEAD + "A,06:00,07:00,2,1h", **{key: value}))[0][-3:] == job


@pytest.mark.parametrize("total", ["", " / Total,9:00,2:30 PM,1,1,1"])
def test_totals_halves_of_the_day_and_a_column_for_each_weekday(tmp_path, total):
    table = "Truck,Start,End,Mon,Tue,Wed / A,1:00,2:30 PM,x,,x / B,9:00,11:00 AM,,x,"
    block = 'name "Truck"; time "Start"; until "End"; people 2'
    spec = load(tmp_path, table + total, block, "days mon..fri")
    assert [job[:4] for job in facts(spec)] == [("A", (0, 2), 780, 90), ("B", (1,), 540, 120)]


@pytest.mark.parametrize(("heading", "slots"), [("Retard (heures)", 12), ("Slack (min)", 0)])
def test_a_bare_number_is_in_the_unit_of_its_heading(tmp_path, heading, slots):
    block = "length 1h; people 1; later column 2"
    assert facts(load(tmp_path, f"Start,{heading} / 6:00,6", block)) == [
        ("trucks row 2", (0,), 360, 60, 1, 0, slots)
    ]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Date,Start,Time (s) / 2026-03-02,6:00,600", "is not in hours or minutes"),
        ("Date,Start,Min / 2026-03-02,6:00,60 / 2026-03-10,6:00,60", "over a week apart"),
    ],
)
def test_other_units_and_other_weeks_are_refused(tmp_path, table, message):
    with pytest.raises(shiftdsl.SpecError, match=message):
        load(tmp_path, table, "time 2; length column 3; people 1", "days mon..sun")


def test_dates_choose_the_jobs_too(tmp_path):
    table = "Date,Truck,Start / 2026-03-02,A,6:00 / 2026-03-03,B,7:00"
    block = 'name "Truck"; length 1h; people 2'
    with pytest.raises(shiftdsl.SpecError, match="`dates`"):
        load(tmp_path, table, block)
    spec = load(tmp_path, table, block, **{"demand.*.dates": "2026-03-03"})
    assert [job.name for job in spec.jobs] == ["B"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,09:00,10:00,2,", 'are both job "A"'),
        ("B,09:00,10:00,,", 'job "B" in row 3 has no people'),
        ("B,09:00,10:00,0,", 'job "B" in row 3 has no people'),
        ("B,09:00,10:00,1.5,", 'job "B" in row 3 has 1.5 people'),
        ("B,10:00,09:00,2,", 'job "B" in row 3 ends before it starts'),
        ("B,10:00,,2,", 'job "B" in row 3 has no end'),
        ("B,10:00,10:00,2,", 'job "B" in row 3 takes no time'),
        ("B,09:00,10:00,2,2", 'job "B" in row 3 has "2", which has no unit'),
        ("B,11:30,1:00,2,", "ends at 1:00, which may be am or pm"),
        ("B,09:00,10:00,2,12:30", '"12:30", which may be a time of day'),
        (",09:00,10:00,2,", "row 3 has no name"),
    ],
)
def test_a_wrong_row_is_named(tmp_path, row, message):
    with pytest.raises(shiftdsl.SpecError, match=message):
        load(tmp_path, HEAD + "A,06:00,07:00,2, / " + row)


@pytest.mark.parametrize(
    ("table", "jobs", "hours"),
    [
        ("Lorry,In,Start,End,Crates,Crew / L1,x,6:00,7:00,20,2 / L2,y,6:30,8:30,33,3", 2, 8),
        ("Flight,Start,Duration (min),Staff / F1,6:00,30,4 / F2,6:00,60,1 / F3,9:00,90,2", 3, 6),
        ("Name,Start,Duration,Gang / Viking,06:30,1:30,4 / Skua,09:00,0:30,2", 2, 7),
        ("Trip,Start,End,Crew,Mon,Tue / A,06:30,08:00,4,x,x / B,07:30,08:30,3,,x", 2, 15),
        ("Meal,From,To,Staff / Lunch,11:30,14:00,2 / Dinner,17:00,22:00,1", 0, 10),
        ("Start,End,Staff / 6:00,7:00,2 / 7:00,8:00,3 / 8:00,9:00,1", 0, 6),
    ],
)
def test_init_tells_jobs_from_intervals(tmp_path, table, jobs, hours):
    text, *_ = spec_for_file(Desk(tmp_path).save(lines(table)), tmp_path)
    spec = shiftdsl.parse(text, folder=tmp_path)
    (demand,) = spec.demand.values()
    assert (len(spec.jobs), sum(demand) * spec.slot_minutes / 60) == (jobs, hours)
