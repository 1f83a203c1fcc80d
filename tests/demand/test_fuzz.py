"""Seeded fuzzing: no table ends in a traceback, and no way of saving one changes its numbers."""

import csv
import io
import os
import random
import re
import zipfile
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from pathlib import Path

import shiftdsl
from shiftdsl._advice.starter import spec_for_file
from shiftdsl._basics.calendar import WEEKDAYS, Calendar
from shiftdsl._basics.cell_ranges import CellRange
from shiftdsl._basics.diagnostics import Source, Span, has_errors
from shiftdsl._demand.files import column_names, read_demand_files
from shiftdsl._language.spec import Calls, DemandFile, RowFilter
from tests.demand.support import lines, workbook
from tests.demand.test_layouts import DAYS, WEEKS

ROUNDS = int(os.environ.get("SHIFTDSL_FUZZ", "1"))
SPAN = Span(Source("spec", ""), 0, 0)
WEEK = Calendar(30, WEEKDAYS, tuple(range(7)))
CALENDARS = [Calendar(), WEEK, Calendar(1440, ("a", "b"), (0, 1)), Calendar(45)]
PIECES = [
    *',;\t \n\r"\x00-:./01²٣Z',
    *re.split(" ", " 24:00 47:59 0:00 8:00 2:00 12am 8:00-8:00 1e308 1e999 -1 1,351 46083 =A1"),
    *re.split(" ", "#N/A Mon Ma Total End a agents minute Date year,month,day sep="),
    *re.split(" ", "2026-10-25 9999-12-31 0000-00-00 29/02 03/04/26"),
]
OTHER_TABLES = [
    "start,end,talk / 2026-03-02 08:01:10,2026-03-02 08:09:00,5 / 2026-03-03 23:52,0:10,7",
    "id,at,q / a,8:01,x / b,8:01,y / c,9:17,x / d,9:18,x",
    "t,n,,d,m / 8:00,1,,Mon,4 / 9:00,2,,Tue,5 / 10:00,2 /  / t,k / 8:00,1 / 9:00,2",
]
LINES = [
    {"column": 2},
    {"column": "n"},
    {"where": (RowFilter(1, "Mon", SPAN),)},
    {"where": (RowFilter("t", "", SPAN),)},
    {"dates": (date(2026, 3, 2), date(9999, 12, 31))},
    {"date_order": "mdy"},
    {"decimal": ","},
    {"rows": "count"},
    {"rows": "count", "time": 1, "until": 2},
    {"rows": "count", "time": 2},
    {"rows": "add"},
    {"time": 1},
    {"time": "t"},
    {"serves": Fraction(1, 1000)},
    {"excepted": ((date(2026, 3, 2), date(2026, 3, 3)),)},
    {"cells": CellRange(1, 2, 2, 5)},
    {"typical": "mean"},
    {"typical": Fraction(9, 10)},
    {"calls": Calls(Fraction(180), (), Fraction(4, 5), Fraction(20))},
    {"calls": Calls(None, (3,), Fraction(4, 5), Fraction(0))},
]


def read(path, calendar, **options):
    file = DemandFile("agents", calendar.working_days, path, path.name, SPAN)
    (reading,) = read_demand_files([replace(file, **options)], calendar)
    assert len(reading.people) == calendar.slot_count
    assert min(reading.people) >= 0
    return reading


def spoilt(text, chance):
    for _ in range(chance.randint(1, 4)):
        rows = [row.split(",") for row in text.split("\n")]
        row, at = chance.choice(rows), chance.randrange(len(text) + 1)
        match chance.randrange(5):
            case 0:
                row[chance.randrange(len(row))] = chance.choice(PIECES)
            case 1:
                rows.insert(chance.randrange(len(rows)), row)
            case 2:
                rows.remove(row)
            case 3:
                rows = list(zip(*filter(any, rows), strict=False))
            case _:
                rows = [[text[:at] + chance.choice(PIECES) + text[at + chance.randrange(3) :]]]
        text = "\n".join(map(",".join, rows))
    return text


def test_spoilt_tables(desk):
    chance = random.Random(1)
    tables = [lines(text) for text in (*DAYS.values(), *WEEKS.values(), *OTHER_TABLES * 4)]
    outcomes = set()
    for _ in range(400 * ROUNDS):
        path = desk.save(spoilt(chance.choice(tables), chance))
        picked = chance.sample(LINES, chance.randrange(3))
        options = {key: value for line in picked for key, value in line.items()}
        outcomes.add(has_errors(read(path, chance.choice(CALENDARS), **options).diagnostics))
        if chance.random() < 0.15:
            column_names(path)
            text = None
            with suppress(shiftdsl.SpecError):
                text = spec_for_file(path, desk.folder).text
            if text:
                shiftdsl.load(desk.save(text, "first.shift"))
    assert outcomes == {False, True}


def test_spoilt_workbooks(desk):
    chance = random.Random(2)
    with zipfile.ZipFile(Path(__file__).parent / "samples/a-column-a-day/plan.xlsx") as packed:
        parts = {name: packed.read(name) for name in packed.namelist()}
    outcomes = set()
    for _ in range(25 * ROUNDS):
        stream, victim = io.BytesIO(), chance.choice([*parts, *["xl/worksheets/sheet2.xml"] * 9])
        with zipfile.ZipFile(stream, "w") as packed:
            for name, data in parts.items():
                at, piece = chance.randrange(len(data)), chance.choice(PIECES).encode()
                packed.writestr(
                    name, data[:at] + piece + data[at + 1 :] if name == victim else data
                )
        outcomes.add(has_errors(read(desk.save(stream.getvalue()), WEEK).diagnostics))
    assert outcomes == {False, True}


def random_rows(chance, days, times, people):
    """The demand as one of the layouts that planners use."""
    day = chance.choice(["%A", "%a", "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%a %d/%m/%y"])
    time = chance.choice(["%H:%M", "%H:%M:%S", "%I:%M %p", "%Hh%M"])
    names = {d: d.strftime(day) for d in days}
    clock = {t: (days[0] + t).strftime(time) for t in times}
    grid = [["Time", *names.values()], *([clock[t], *(people[d, t] for d in days)] for t in times)]
    long = [[names[d], clock[t], people[d, t]] for d in days for t in times]
    stamped = [[f"{day} {time}", number] for day, time, number in long]
    if chance.random() < 0.3:
        chance.shuffle(stamped)
    layouts = [grid, [*map(list, zip(*grid, strict=True))], [["Day", "Time", "Need"], *long]]
    rows = chance.choice([*layouts, long, stamped, [["When", "Need"], *stamped]])
    return [*chance.choice([[], [["Forecast"], []]]), *rows, *chance.choice([[], [[], ["Draft"]]])]


def test_any_way_of_saving_gives_the_same_demand(desk):
    chance = random.Random(3)
    for _ in range(60 * ROUNDS):
        monday = datetime(2026, 1, 12) + timedelta(weeks=chance.randrange(50))
        days = [monday + timedelta(day) for day in range(chance.randint(3, 7))]
        first = chance.randrange(44)
        slots = range(first, chance.randint(first + 2, 48))
        times = [timedelta(minutes=30 * slot) for slot in slots]
        people = {(d, t): chance.randrange(30) for d in days for t in times}
        rows = random_rows(chance, days, times, people)
        stream = io.StringIO()
        csv.writer(stream, delimiter=chance.choice(",;\t|")).writerows(rows)
        content = stream.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))
        reading = read(desk.save(workbook(*rows) if chance.random() < 0.1 else content), WEEK)
        cycle = [timedelta(minutes=30 * slot) for slot in range(48)]
        expected = [people.get((monday + timedelta(d), t), 0) for d in range(7) for t in cycle]
        assert list(reading.people) == expected, (reading.diagnostics, rows[:5])


def test_any_log_gives_what_counting_by_hand_does(desk):
    chance = random.Random(4)
    monday, week = datetime(2026, 3, 16), 7 * 1440
    for _ in range(12 * ROUNDS):
        starts = [day * 1440 + chance.randrange(1440) for day in list(range(7)) * 3]
        events = [(start, start + chance.choice([1, 30, 200, 2000])) for start in starts]
        form = chance.choice(["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M:%S %p"])
        rows = [[(monday + timedelta(minutes=m)).strftime(form) for m in pair] for pair in events]
        path = desk.save("\n".join(map(chance.choice(",;\t").join, [["start", "end"], *rows])))
        busy = Counter(minute % week for start, end in events for minute in range(start, end))
        most = [max(busy[at + minute] for minute in range(30)) for at in range(0, week, 30)]
        assert list(read(path, WEEK, rows="count", until="end").people) == most
        arrivals = Counter(start // 30 for start in starts)
        counts = read(path, WEEK, rows="count", serves=Fraction(2)).people
        assert list(counts) == [arrivals[slot] for slot in range(WEEK.slot_count)]
