import csv
import io
import json
from datetime import time, timedelta

from openpyxl import load_workbook
from rich.console import Console

from shiftdsl._output.content.tables import (
    Table,
    end_clock_cell,
    rounded_cell,
    share_cell,
)
from shiftdsl._output.pages.markup import html_table
from shiftdsl._output.saving import json_text
from shiftdsl._output.sheets.csv_file import csv_bytes
from shiftdsl._output.sheets.workbook import xlsx_bytes
from shiftdsl._output.terminal.tables import show_table
from tests.output.plans import desk_plan, hostile_plan, missing_plan, todays_plan, week_plan

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", "\r=1", "#N/A", "\x00\x1b\uffff\ud800"]


def sheets(tmp_path, plan):
    plan.save(tmp_path / "plan.xlsx")
    return load_workbook(tmp_path / "plan.xlsx")


def test_a_days_csv_has_a_column_a_skill(tmp_path):
    desk_plan().save(tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text().splitlines() == [
        "template,start,end,length,breaks,phone,chat",
        "early,08:00,13:00,5h,10:00-11:00,3,0",
        "late,10:00,14:00,4h,,3,1",
    ]


def test_a_weeks_csv_has_a_column_a_day(tmp_path):
    week_plan().save(tmp_path / "plan.csv")
    lines = (tmp_path / "plan.csv").read_text().splitlines()
    assert lines[0] == "template,start,end,length,breaks,skill,mon,tue,wed,thu,fri,sat,sun"
    assert lines[-1] == "night,22:00,06:00,8h,,aide,0,0,0,0,0,0,1"


def test_a_workbook_has_real_times_and_a_chart_for_each_skill(tmp_path):
    book = sheets(tmp_path, desk_plan(baseline=todays_plan()))
    assert book.sheetnames[:7] == [
        *("Summary", "Against the baseline", "Changes by shift", "Changes by template"),
        *("Shifts", "Moves", "Coverage"),
    ]
    early = ("early", time(8), time(13), timedelta(hours=5), "10:00-11:00", 3, 0)
    assert list(book["Shifts"].values)[1] == early
    assert list(book["Coverage"].values)[13][:6] == (time(12), 4, 5, 6, 0, 1)
    assert [row[2:] for row in book["Moves"].values] == [
        ("from", "to", "people"),
        (time(11), time(10), 1),
        (time(11), time(12), 1),
    ]
    # Only phone has a peak, and so a line for its smoothed demand.
    assert [len(chart.series) for chart in book["Charts"]._charts] == [3, 2]


def test_a_workbooks_summary_leads_with_the_answer(tmp_path):
    lines = [row[0] for row in sheets(tmp_path, desk_plan())["Summary"].values]
    assert lines[0] == "Help desk"
    assert lines[1].startswith("2 shifts with 7 people cover 96.2% of demand")
    assert lines[2] == "People by template: 3 on early and 4 on late."
    assert lines[3] == "Worst moment: no phone at 14:00–15:00 (1 needed)."
    assert lines[-1].startswith("Scored as given")
    assert "Paid time" in lines


def test_a_move_over_the_end_of_the_week_names_both_days(tmp_path):
    moves = list(sheets(tmp_path, week_plan())["Moves"].values)
    assert moves[1][2:] == ("mon", time(0), "sun", time(23, 30), 1)


def test_a_workbook_without_a_plan_claims_no_staffing(tmp_path):
    book = sheets(tmp_path, missing_plan())
    assert next(book["Coverage"].values) == ("time", "phone demand", "chat demand")
    assert "No plan exists" in str(list(book["Summary"].values))


def test_text_is_never_a_formula(tmp_path):
    table = Table("a/b: [c]?" * 9, ["=head", "n"], [[text, -1] for text in FORMULAS])
    fields = list(csv.reader(io.StringIO(csv_bytes(table).decode("utf-8-sig"))))
    assert not any(text.lstrip()[0] in "=+-@" for text, _ in fields)
    assert fields[1] == ["'=1+1", "-1"]
    books = load_workbook(io.BytesIO(xlsx_bytes("=t", [table]))), sheets(tmp_path, hostile_plan())
    cells = [cell for book in books for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "d"}
    assert "=1+1" in [cell.value for cell in cells]


def test_files_hold_values_where_people_see_them_rounded():
    table = Table("", ["a", "b", "c"], [[share_cell(0.226), rounded_cell(1.26), end_clock_cell(0)]])
    assert csv_bytes(table).splitlines()[1] == b"0.226,1.26,24:00"
    assert all(f">{text}<" in html_table(table) for text in ("23%", "1.3", "24:00"))


def test_a_wide_table_comes_in_parts_that_repeat_its_key():
    table = Table("", ["key", *map(str, range(30))], [["row", *range(1000, 1030)]])
    console = Console(file=io.StringIO(), width=80)
    show_table(console, table)
    for output, parts in ((console.file.getvalue(), 3), (html_table(table), 2)):
        assert output.count("row") == parts
        assert all(f"{number:,}" in output for number in range(1000, 1030))


def test_json_is_ascii_and_equals_to_dict():
    plan = hostile_plan()
    assert json_text(plan).isascii()
    assert json.loads(json_text(plan)) == plan.to_dict()
