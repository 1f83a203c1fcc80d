"""`init` takes a column for people only on evidence, and says so where it guesses."""

from pathlib import Path

import pytest

import shiftdsl
from shiftdsl._advice.starter import spec_for_file
from shiftdsl._tables.columns.kinds import column_role
from tests.demand.support import lines

FILES = Path(__file__).parent / "init_samples"


def hours_and_guesses(desk, path):
    text, assumptions, _ = spec_for_file(path, desk.folder)
    assert text.count("# CHECK") == len(assumptions)
    spec = shiftdsl.load(desk.save(text, "first.shift"))
    hours = {skill: sum(people) * spec.slot_minutes / 60 for skill, people in spec.demand.items()}
    return hours, " ".join(assumptions)


@pytest.mark.parametrize(
    ("name", "hours", "guess"),
    [
        ("a-column-of-codes.csv", {"cashiers": 21}, ""),
        ("sites-by-number.csv", {"branch_21": 11, "branch_35": 6}, ""),
        ("a-bad-sheet-first.xlsx", {"agents": 17}, 'sheet "Forecast"'),
        ("offered-and-answered.csv", {"agents": 15}, 'not "Contacts handled"'),
        ("customers-for-init.csv", {"staff": 63}, "items of work"),
        ("events-for-init.csv", {"staff": 8.5}, "keeps one person busy"),
        ("../samples/a-table-beside/data.xlsx", {"required": 21}, "A1:C7 is read"),
        ("shares-are-no-skills.csv", {"required": 21}, "A1:C5 is read"),
    ],
)
def test_samples(desk, name, hours, guess):
    found, guesses = hours_and_guesses(desk, FILES / name)
    assert found == hours
    assert guess in guesses if guess else not guesses


@pytest.mark.parametrize(
    ("text", "hours", "guess"),
    [
        ("Filiale;Zeit;Mitarbeiter / 60;8:00;1 / 60;9:00;2", {"mitarbeiter": 3}, ""),
        ("x,t,y / 60,8:00,1 / 60,9:00,2", {"y": 3}, "no heading says so"),
        ("x,t,Staff / 7,8:00,1 / 9,8:00,2 / 7,9:00,1 / 9,9:00,2", {"x_7": 2, "x_9": 4}, ""),
        ("t,Staff,Staff cost,Staff % / 8:00,1,20,40 / 9:00,2,40,60", {"staff": 3}, ""),
        (",8:00,9:00 / Besucher,30,60 / Anteil,33%,67%", {"staff": 3}, "items of work"),
        ("Order,At,Value / A1,8:02,50 / A2,8:07,70 / A3,8:43,20", {"staff": 1}, "each row is one"),
        ("Name,At / Ax,8:00 / Bx,8:00 / Cx,8:30", {"staff": 1}, "each row is one"),
    ],
)
def test_other_headings_and_layouts(desk, text, hours, guess):
    found, guesses = hours_and_guesses(desk, desk.save(lines(text)))
    assert found == hours
    assert guess in guesses if guess else not guesses


def test_money_alone_is_no_demand(desk):
    with pytest.raises(shiftdsl.SpecError, match='"Revenue" holds money'):
        spec_for_file(desk.save(lines("t,Revenue / 8:00,900 / 9:00,700")), desk.folder)


@pytest.mark.parametrize(
    ("heading", "cell", "kind"),
    [
        ("hourly_wage", "15", "money"),
        ("Locker", "12", "codes"),
        ("employee_id", "3", "codes"),
        ("Staff number", "3", "codes"),
        ("Number of staff", "3", "people"),
        ("No. of agents", "3", "people"),
        ("Staff name", "Worker A", "names"),
        ("scheduled_hours", "6", "lengths"),
        ("Calls per hour", "6", "calls"),
        ("Orders required", "6", "items"),
        ("Avg ACD Time", "3:20", "lengths"),
        ("Staffing level", "6", "people"),
        ("Phone agents", "6", "people"),
        ("Service level", "80", "statistics"),
        ("Type A", "6", "numbers"),
        ("x", "6", "numbers"),
    ],
)
def test_roles(heading, cell, kind):
    assert column_role(heading, [cell]).kind == kind
