"""Where a file is wrong, or has two readings, the message names the row, the cause and the cure."""

import io
import os
import zipfile

import pytest

import shiftdsl
from shiftdsl._advice.starter import spec_for_file
from shiftdsl._basics import limits as _limits
from tests.demand.support import WEEK, lines, workbook

# A table, the lines of its block, and what the message must say, with " + " between its parts.
REFUSALS = [
    ("t,n / 8:00,1 / 8:30,-2", "", "row 3 + negative"),
    ("t,n / 8:00,1 / 8:30,#DIV/0!", "", "row 3 + #DIV/0!"),
    ("t,n / 8:00,1 / 8:30,n/a", "", 'row 3 has "n/a"'),
    ("t,n / 8:00,1 / 8:30,100001", "", "row 3 + 100,000"),
    ("t,n / 8:00,1 / 8:3O,2 / 9:00,3", "", 'row 3 has "8:3O", which is not a time'),
    ("t,n / 8:0,1 / 8:30,2 / 9:00,3", "", 'row 2 has "8:0"'),
    ("t,n / 8:00,1 / 8:30,2 / 99:00,3", "", 'row 4 has "99:00"'),
    ("t,n / 8:00,1 / ,2 / 9:00,3", "", "row 3 has no time"),
    ("t,n / 8:00,1 / 8:30,2 / 8:30,2", "", "rows 3 and 4 both give 08:30"),
    ("t,n / 8:00-9:00,1 / 8:30-9:30,2", "", "rows 2 and 3 both give 08:30"),
    ("t,n / 8:00,1 / 8:30-12:00,2", "", "row 2 has no end"),
    ("t,n / 8:00,1 / 8:30;2 / 9:00,3", "", "row 3 + in one cell"),
    ("t,n / 8:00;1 / 8:30,2 / 9:00,3", "", "row 2 + in one cell"),
    ("t,n / 8:00,1 / 8:30,2 / 9:00 3", "", "row 4 + in one cell"),
    ("t,q,n / 8:00,Max,1 / ,Max,2 / 9:00,Max,3", "", "row 3 has no time"),
    ("t,a,t,b / 8:00,1,9:00,2 / 9:00,1,10:00,2 / 10:00,1,11:00,2", "column 4", "different times"),
    ("t,n / 9:00-8:00,1 / 9:00-9:30,2", "", "row 2 runs from 09:00 to 08:00"),
    ("t,n / 8:00,1 / 8:30,1 / 9:00,1 / 9:10,1", "", "row 5 + how long"),
    ("t,n / 11:00,1 / 12:00,1 / 1:00,1 / 2:00,1", "", "row 4 + am and pm"),
    ("t,n / 0:00,1 / 12:00,1 / 24:00,1", "", "24:00"),
    ("period,n / 1,5 / 2,7 / 3,6 / 4,8", "", "no times"),
    ("q,t,n / A,8:00,1 / B,8:00,2", "", 'rows 2 and 3 + `where "q" is "A"` or `where "q" is "B"`'),
    ("q,t,n / A,8:00,1 / Agents,8:00,2", "", 'add `where "q" is "Agents"`'),
    ("q,t,n / Sales,8:00,1", 'where "q" is "Sale"', 'did you mean "Sales"'),
    ("t,Need / 8:00,1", 'column "Ned"', 'did you mean "Need"'),
    ("t,n / 8:00,1", "column 3", "column 3 is empty"),
    ("t,n / 8:00,1", "column 1", "holds the times"),
    ("t,n / 8:00,1", 'sheet "A"', "no sheets"),
    ("t,n / 8:00,1", "dates 2026-03-02", "no dates"),
    ("t,n / 2026-03-02 8:00,1", "dates 2026-04-01", "`dates 2026-03-02..2026-03-02`"),
    ("8:00,1,2 / 8:30,1,2", "", "`column 2` or `column 3`"),
    ("t,agents,agents / 8:00,1,2", "", "columns 2 and 3"),
    ("t,calls,agents / 8:00,9, / 8:30,9,", "", '"agents" has no values'),
    ("t,calls,agents / 8:00,9,x / 8:30,9,y", "", 'row 2 has "x"'),
    ("t;n / 8:00;1,351 / 8:30;2", "", 'row 2 + `decimal "."` for 1351 + `decimal ","` for 1.351'),
    ("t;n / 8:00;1.351 / 8:30;2", "", "row 2 + decimal"),
    ("t;n / 8:00;1.5", 'decimal ","', "row 2 + 1.5"),
    ("t,agents / 8:00,1,5 / 8:30,2,5", "", "row 2 has more cells than row 1"),
    ("t,agents, / 8:00,1,5, / 8:30,2,", "", "row 2 has more cells than row 1"),
    ("t  a  agents / 8:00  1  2 / 8:30     2 / 9:00  1  2", "", "row 3 + line up"),
    ('t,n,note / 8:00,1,"open / 8:30,2,x / 9:00,3,y', "", "row 2 + quote"),
    ("t,a / 8:00,1 / 8:30,1 /  / t,b / 9:00,2 / 9:30,2", "", "row 5 begins a second table"),
    ("t,a,u,b / 8:00,1,14:00,2 / 8:30,1,15:00,2", "", "column 1 + column 3 + different times"),
    ("t,Mon,Tue / 8:00,1,2", "", "mon and tue + typical mean + days mon..sun"),
    ("", "", "empty"),
]
WEEKLY_REFUSALS = [
    ("d,t,n / 02/03/2026,8:00,1 / 09/03/2026,8:00,1", "row 2 + date_order"),
    ("d,t,n / 2026-02-30,8:00,1", "row 2 + no date"),
    ("d,t,n / 13/03/2026,8:00,1 / 03/14/2026,8:00,1", "row 3 + no date"),
    ("d,t,n / 26-03-02,8:00,1 / 26-03-03,8:00,1", "year"),
    ("w,d,t,n / Tue,2026-03-02,8:00,1", "row 2 + a Monday and not a Tuesday"),
    ("d,t,n / Mon,8:00,1 / Teu,8:00,1 / Wed,8:00,1", 'row 3 has "Teu"'),
    ("d,t,n / ,8:00,1 / Mon,8:30,1", "row 2 has no day"),
    ("day,t,n / 1,8:00,1 / 2,8:00,1", "which weekday"),
    ("d,t,n / 2 Mar,8:00,1", "which weekday + dates"),
    ("t,Mon,Tue,Wed / 8:00,1,2,x / 8:30,1,2,y", 'row 2 has "x"'),
    ("t,Mon,Mon / 8:00,1,2 / 8:30,1,2", "columns 2 and 3"),
    ("d,t,n / 2026-03-02,8:00,1 / 2026-03-09,8:00,1", "2026-03-02 and 2026-03-09 + typical"),
]


@pytest.mark.parametrize(("text", "block", "parts"), REFUSALS)
def test_refusal(desk, text, block, parts):
    message = desk.refusal(lines(text), block)
    assert all(part in message for part in parts.split(" + ")), message


@pytest.mark.parametrize(("text", "parts"), WEEKLY_REFUSALS)
def test_refusal_in_a_week(desk, text, parts):
    message = desk.refusal(lines(text), head=WEEK)
    assert all(part in message for part in parts.split(" + ")), message


@pytest.mark.parametrize(
    ("text", "block", "people"),
    [
        ('t,n / 8:00,"1,351"', "", 1351),
        ("t,n / 8:00,1.351", "", 2),
        ("t;n / 8:00;1,351", 'decimal ","', 2),
        ("t;n / 8:00;1,351", 'decimal "."', 1351),
        ("t;agents;x / 8:00;1.351;0,5", "", 1351),
        ("t;agents;x / 8:00;1.351;4.5%", "", 2),
    ],
)
def test_what_settles_a_decimal_mark(desk, text, block, people):
    assert desk.demand(lines(text), block) == {"08:00": people}


def test_full_years_on_the_same_day_of_the_month_are_clear(desk):
    text = lines("d,t,n / 01.12.2025,8:00,2 / 01.01.2026,8:00,4")
    assert desk.demand(text, "\ndate_order dmy\ntypical mean\n") == {"08:00": 3}


def test_a_message_points_at_the_line_that_is_wrong(desk):
    path = desk.spec(lines("a,b,t,n / x,y,8:00,1"), '\nwhere "a" is "x"\nwhere "b" is "z"\n')
    with pytest.raises(shiftdsl.SpecError) as failure:
        shiftdsl.load(path)
    assert failure.value.diagnostics[0].span.text == 'where "b" is "z"'


def test_likely_mistakes_are_warned_of(desk):
    assert "read as people" in desk.read(lines("t,Calls / 8:00,90"))[1]
    assert "left out row 4" in desk.read(lines("t,n / 8:00,1 / 8:30,2 / late,7"))[1]
    other = 'demand sales from "demand.csv"'
    desk.save(lines("t,Sales / 8:00,1"))
    warnings = shiftdsl.load(desk.spec(lines("t,Sales / 8:00,1"), head=other)).warnings
    assert "no column for agents" in warnings[0].message


def archive(**parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name, data in parts.items():
            packed.writestr(name, data)
    return stream.getvalue()


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as packed:
        return archive(**{name: packed.read(name).replace(old, new) for name in packed.namelist()})


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (archive(**{"content.xml": "<a/>"}), ".ods"),
        (archive(**{"demand.csv": ""}), "archive"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"<html><table>", "web page"),
        (bytes(range(256)) * 9, "neither text"),
        ("t,n".encode("utf-16")[:-1], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_kinds_of_file(desk, data, cause):
    assert cause in desk.refusal(data)


def test_formulas_count_only_once_computed(desk):
    path = desk.save(workbook(["t", "n"], ["8:00", "=1+2"], ["8:30", "=1+2"]))
    for empty in (b"<v />", b"<v/>", b"<v></v>"):
        path.write_bytes(rewritten(path, empty, b"<v>0</v>"))
    assert "formula that was never computed" in desk.refusal(path.read_bytes())
    assert desk.demand(rewritten(path, b"<v>0</v>", b"<v>3</v>")) == {"08:00": 3, "08:30": 3}


def test_what_is_no_file(desk):
    desk.save("", "demand.csv")
    cases = {"demnd.csv": 'did you mean "demand.csv"', ".": "a folder"}
    if hasattr(os, "mkfifo"):
        os.mkfifo(desk.folder / "pipe")
        cases |= {"pipe": "a pipe", "/dev/zero": "a device"}
    for name, cause in cases.items():
        with pytest.raises(shiftdsl.SpecError, match=cause):
            spec_for_file(desk.folder / name, desk.folder)


def test_limits_of_text(desk):
    assert "2,000,000 rows" in desk.refusal("1\n" * (_limits.MAX_TABLE_ROWS + 2))
    assert "2,000 columns" in desk.refusal("1," * (_limits.MAX_TABLE_COLUMNS + 1))
    assert "20,000,000 cells" in desk.refusal("1," * 1999 + "\n" + "1,1\n" * 10_001)
    path = desk.save("")
    os.truncate(path, _limits.MAX_TABLE_BYTES + 1)
    with pytest.raises(shiftdsl.SpecError, match="100 MB"):
        spec_for_file(path, desk.folder)


def test_limits_of_workbooks(desk):
    sheet = "xl/worksheets/sheet1.xml"
    packed = bytearray(archive(**{sheet: "x"}))
    size_field = packed.rindex(b"PK\x01\x02") + 24
    packed[size_field : size_field + 4] = (_limits.MAX_UNPACKED_BYTES + 1).to_bytes(4, "little")
    assert "unpacks to" in desk.refusal(bytes(packed))
    links = '<r><Relationship Type="worksheet" Target="worksheets/sheet1.xml"/></r>'
    book = {"xl/workbook.xml": "<workbook/>", "xl/_rels/workbook.xml.rels": links}
    cells = b"<c/>" * (_limits.MAX_WORKBOOK_CELLS + 1)
    assert "cells" in desk.refusal(archive(**book, **{sheet: cells}))
