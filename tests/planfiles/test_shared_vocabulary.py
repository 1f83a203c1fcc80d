"""What a demand file may say, a table of shifts may say too, with the same meaning."""

import pytest

from shiftdsl import SpecError
from shiftdsl._tables.cells import words
from tests.demand.support import Desk, lines
from tests.planfiles.support import DAY, SKILLS, WEEK, read

HOURS = "slot 1h"


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def plan(desk, text, problem=DAY, notes=None):
    return read(desk.folder, lines(text), problem, notes)


@pytest.mark.parametrize(
    "until", ["-", " – ", "—", "−", "~", "→", " -> ", "..", "...", " to ", " till ", " bis "]
)
@pytest.mark.parametrize("form", ["{}:00", "{}", "{}00", "{}.00", "{}h00"])
def test_stretches(desk, until, form):
    first, second = (until.join(map(form.format, pair)) for pair in ((13, 14), (14, 15)))
    text = f"time,staff / {first},3 / {second},5"
    assert desk.demand(lines(text), head=HOURS) == {"13:00": 3, "14:00": 5}
    assert plan(desk, text) == ["13:00-14:00 agent=3", "14:00-15:00 agent=5"]


@pytest.mark.parametrize(
    ("stretch", "start", "end"),
    [
        ("1→2pm", "13:00", "14:00"),
        ("23:00-00:00 (+1)", "23:00", "24:00"),
        ("11-12am next day", "23:00", "24:00"),
    ],
)
def test_the_end_of_a_stretch_settles_it(desk, stretch, start, end):
    text = f"time,staff / {stretch},3"
    assert desk.demand(lines(text), head=HOURS) == {start: 3}
    assert plan(desk, text) == [f"{start}-{end} agent=3"]


@pytest.mark.parametrize("empty", [*sorted(words.EMPTY), "Closed", "OFF", "Fermé"])
def test_empty_cells(desk, empty):
    text = f"time,Mon,Tue / 08:00-09:00,3,{empty} / 09:00-10:00,5,4"
    demand = desk.demand(lines(text), head=f"{HOURS}\ndays mon..tue")
    assert demand == {"mon 08:00": 3, "mon 09:00": 5, "tue 09:00": 4}
    assert plan(desk, text, WEEK) == [
        "08:00-09:00 agent=3,0,0,0,0,0,0",
        "09:00-10:00 agent=5,4,0,0,0,0,0",
    ]


def test_an_unknown_number_is_no_empty_cell(desk):
    text = "time,staff / 08:00-09:00,3 / 09:00-10:00,n/a"
    assert '"n/a", which is not a number' in desk.refusal(lines(text))
    with pytest.raises(SpecError, match='"n/a" is not a number'):
        plan(desk, text)


@pytest.mark.parametrize(
    ("monday", "tuesday", "first"),
    [
        ("02/03/2026", "03/03/2026", "day"),
        ("03/02/2026", "03/03/2026", "month"),
        ("02/03/2026", "17/03/2026", "day"),
        ("03/02/2026", "03/17/2026", "month"),
        ("02.03.2026", "10.03.2026", None),
    ],
)
def test_the_other_dates_settle_the_order(desk, monday, tuesday, first):
    text = f"date,time,staff / {monday},08:00-09:00,3 / {tuesday},08:00-09:00,5"
    demand = desk.demand(lines(text), head=f"{HOURS}\ndays mon..tue")
    assert demand == {"mon 08:00": 3, "tue 08:00": 5}
    notes = []
    assert plan(desk, text, WEEK, notes) == ["08:00-09:00 agent=3,5,0,0,0,0,0"]
    assert [f"{first} first" in note for note in notes] == ([True] if first else [])


@pytest.mark.parametrize("dates", [("02/03/2026", "10/03/2026"), ("26-03-02", "26-03-03")])
def test_dates_with_two_readings(desk, dates):
    text = "date,time,staff / {},08:00-09:00,3 / {},08:00-09:00,5".format(*dates)
    assert dates[0] in desk.refusal(lines(text), head="days mon..sat")
    with pytest.raises(SpecError, match="is unclear"):
        plan(desk, text, WEEK)


@pytest.mark.parametrize(
    "footer",
    ["Total,99", "Grand total,99", "Zwischensumme,99", "Итого,99", "Average,4", "Yhteensä,8", ",8"],
)
def test_totals_titles_and_repeated_headings(desk, footer):
    text = f"March / time,staff / 08:00-09:00,3 / ---,--- / time,staff / 09:00-10:00,5 / {footer}"
    assert desk.demand(lines(text), head=HOURS) == {"08:00": 3, "09:00": 5}
    assert plan(desk, text) == ["08:00-09:00 agent=3", "09:00-10:00 agent=5"]


def test_subtotals_without_a_label(desk):
    text = "time,staff / 08:00-09:00,1 / 09:00-10:00,2 / ,3 / 10:00-11:00,3 / 11:00-12:00,4 / ,7"
    assert sum(desk.demand(lines(text), head=HOURS).values()) == 10
    assert len(plan(desk, text)) == 4


def test_a_number_that_is_no_total(desk):
    text = "time,staff / 08:00-09:00,3 / lunch,3 / 09:00-10:00,5"
    assert '"lunch", which is not a time' in desk.refusal(lines(text))
    with pytest.raises(SpecError, match='"lunch" is not a start and an end'):
        plan(desk, text)


def test_a_row_that_repeats_the_only_other_is_never_dropped_in_silence(desk):
    text = "time,staff / 08:00-09:00,3 / late,3"
    assert "left out row 3" in desk.read(lines(text))[1]
    notes = []
    plan(desk, text, notes=notes)
    assert notes == ["Row 3 was taken for a total, and left out."]


@pytest.mark.parametrize("headings", ["Ende,Anfang", "Hasta,Desde", "Eind,Van", "EndTime,Begins"])
def test_headings_of_start_and_end(desk, headings):
    text = f"{headings},staff / 09:00,08:00,3 / 10:00,09:00,5"
    assert desk.demand(lines(text), head=HOURS) == {"08:00": 3, "09:00": 5}
    assert plan(desk, text) == ["08:00-09:00 agent=3", "09:00-10:00 agent=5"]


@pytest.mark.parametrize(
    "text",
    [
        "name,shift,hours / Suma,A,6-14",
        "start,end,Gesamt / 6:00,14:00,1",
        "start,end,Data / 6:00,14:00,1",
        "start,end,people,FTE / 6:00,14:00,1,0.8",
        "van,tot,tijd,aantal / 6:00,14:00,8,1",
    ],
)
def test_words_of_demand_files_that_mean_something_else_in_a_plan(desk, text):
    assert plan(desk, text) == ["06:00-14:00 agent=1"]


def test_a_person_called_max_is_no_total(desk):
    with pytest.raises(SpecError, match="row 3: it has no start"):
        plan(desk, "name,start,end / Ann,6:00,14:00 / Max,,14:00")


def test_a_column_of_totals_beside_the_skills(desk):
    text = "start,end,nurse,ward_aide,Summe / 6:00,14:00,2,1,3"
    assert plan(desk, text, SKILLS) == ["06:00-14:00 nurse=2 ward_aide=1"]


def test_a_column_of_time_worked_is_no_head_count(desk):
    notes = []
    assert plan(desk, "name,start,end,time / Ann,6:00,14:00,8", notes=notes) == [
        "06:00-14:00 agent=1"
    ]
    assert 'No use was made of column "time".' in notes
