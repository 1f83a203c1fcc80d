import os

import shiftdsl
from shiftdsl._demand import book
from shiftdsl._demand.files import column_names, sheet_names
from tests.demand.support import lines, workbook


def settled(path):
    os.utime(path, (1e9, 1e9))
    return path


def test_a_file_is_read_again_only_once_it_changes(desk):
    spec = desk.spec(lines("t,n / 8:00,1"))
    path = settled(desk.folder / "demand.csv")
    assert book.open_book(path) is book.open_book(path)
    assert max(shiftdsl.load(spec).demand["agents"]) == 1
    for people in (2, 3):  # of the same size, and within one tick of the clock
        desk.save(lines(f"t,n / 8:00,{people}"))
        assert max(shiftdsl.load(spec).demand["agents"]) == people


def test_remembered_messages_follow_their_line(desk):
    path = desk.spec(lines("t,n / 8:00,1.5"))
    settled(desk.folder / "demand.csv")
    line = shiftdsl.load(path).warnings[0].line
    path.write_text("\n" + path.read_text())
    assert shiftdsl.load(path).warnings[0].line == line + 1


def test_skills_that_share_a_file_share_its_notes(desk):
    spec = desk.spec(lines("t,agents,sales / 8:00,1.5,2.5"), head='demand sales from "demand.csv"')
    assert [found.severity for found in shiftdsl.load(spec).warnings] == ["note"]


def test_old_files_are_forgotten(desk):
    paths = [settled(desk.save("8:00,1", f"{number}.csv")) for number in range(40)]
    first, *_ = map(book.open_book, paths)
    assert book.open_book(paths[0]) is not first


def test_names_for_an_editor(desk):
    path = desk.save(workbook(Notes=[["x"]], Need=[["Queue", "Time", "Calls"], ["A", "8:00", 1]]))
    assert sheet_names(path) == ["Notes", "Need"]
    assert column_names(path) == column_names(path, "Need") == ["Queue", "Calls"]
    assert column_names(path, "Notes") == sheet_names(desk.folder / "none.xlsx") == []
